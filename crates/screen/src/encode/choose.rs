//! Which two or four of the sixteen colours serve a picture best.

use std::collections::BTreeMap;

use super::Dither;
use super::light::{self, Shade, Vector, add, squared_distance};
use super::mix::{Ingredient, Mix, nearest};

/// How much of its contrast with its neighbours a dot keeps at a viewing distance, squared.
const SEEN_GRAIN: f32 = 0.06;
/// A wrong hue only tints a picture, but lightness out of the palette's reach takes detail with it.
const LOST_DETAIL_WEIGHT: f32 = 2.0;
/// Two colours cannot follow hues anyway.
const LOST_DETAIL_WEIGHT_OF_TWO: f32 = 12.0;

/// Dots of much the same colour.
struct Cluster {
    dots: f32,
    mean: Shade,
    ingredients: [Ingredient; 16],
}

/// The best of all sets of `count` colours, in rising order.
pub fn best(dots: impl Iterator<Item = [u8; 3]>, count: usize, dither: Dither) -> Vec<u8> {
    let clusters = clusters(dots);
    let (mut least, mut best) = (f32::INFINITY, Vec::new());
    for set in (0..=u16::MAX).filter(|set| set.count_ones() as usize == count) {
        let colours: Vec<u8> = (0..16).filter(|colour| set >> colour & 1 == 1).collect();
        let total = clusters.iter().try_fold(0.0, |total, cluster| {
            Some(total + cluster.dots * cluster.cost(&colours, dither)).filter(|&sum| sum < least)
        });
        if let Some(total) = total {
            (least, best) = (total, colours);
        }
    }
    best
}

impl Cluster {
    fn cost(&self, colours: &[u8], dither: Dither) -> f32 {
        let mut ingredients = [Ingredient::default(); 16];
        for (ingredient, &colour) in ingredients.iter_mut().zip(colours) {
            *ingredient = self.ingredients[usize::from(colour)];
        }
        let ingredients = &ingredients[..colours.len()];
        if dither == Dither::None {
            return ingredients[nearest(ingredients)].contrast;
        }
        let mix = Mix::best(ingredients, super::dither::GRAIN_WEIGHT);
        let (blend, wanted) = (Shade::new(mix.light).look, self.mean.look);
        let lost_detail_weight = match colours.len() {
            2 => LOST_DETAIL_WEIGHT_OF_TWO,
            _ => LOST_DETAIL_WEIGHT,
        };
        squared_distance(blend, wanted)
            + lost_detail_weight * (blend[0] - wanted[0]).powi(2)
            + SEEN_GRAIN * mix.grain
    }
}

/// Largest first, so that a poor set is given up early.
fn clusters(dots: impl Iterator<Item = [u8; 3]>) -> Vec<Cluster> {
    let mut cells = BTreeMap::<[u8; 3], (f32, Vector)>::new();
    for dot in dots {
        let (count, sum) = cells.entry(dot.map(|level| level >> 5)).or_default();
        *count += 1.0;
        *sum = add(*sum, 1.0, light::from_srgb(dot));
    }
    let rgbi: [Shade; 16] = std::array::from_fn(|colour| Shade::of_rgbi(colour as u8));
    let cluster = |(dots, sum): (f32, Vector)| {
        let mean = Shade::new(sum.map(|light| light / dots));
        let ingredients = rgbi.map(|colour| Ingredient::new(&colour, &mean));
        Cluster {
            dots,
            mean,
            ingredients,
        }
    };
    let mut clusters: Vec<_> = cells.into_values().map(cluster).collect();
    clusters.sort_by(|a, b| b.dots.total_cmp(&a.dots));
    clusters
}
