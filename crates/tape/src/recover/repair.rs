//! Finding bits whose CRC is right: at any place, and among the near misses of a block.
//!
//! A CRC is linear. Let bit j stand for x^-j modulo the CRC's polynomial; then a block's CRC is right just when its
//! ones sum to a constant, and running sums give the sum of any stretch at once.
//!
//! Wrong bits have a right CRC once in 65,536 tries, so a search that accepts whatever it finds is often wrong. This
//! one knows how likely each candidate is. It goes on after a find, to see that the true bits are not among the others.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::bits::{Bits, Detour};
use crate::record::{BLOCK_BITS, CRC_POLYNOMIAL};
use crate::{Block, Health, Record};

/// The chance that wrong bits have a right CRC.
const FALSE_CRC: f32 = 1.0 / 65_536.0;
/// The greatest chance of error that a repair may have, on average over those that the same search could make.
const MOST_RISK: f32 = 4e-5;
/// The same for the likeliest bits, which are accepted from fewer tries.
const MOST_RISK_AT_ONCE: f32 = 1e-4;
/// The chance that is always left for the true bits being none of the candidates, as after a slip of the clock.
/// In hiss at the limit of reading that is so for one block in 230, but retries search such a block up to a dozen
/// times. This holds a search to about a hundred tries.
const LEAST_DOUBT: f32 = 0.025;
/// A search is a miss if it explored this much of the probability in vain.
const SURE_OF_FIND: f32 = 0.9;
/// Each search counts this share of the next one, and so many misses are assumed before any.
const REMEMBERED: f32 = 0.98;
const FIRST_MISSES: f32 = 0.05;
/// A second right CRC spoils a find if it is at least this share as likely. Most that pass are far less.
const RIVAL: f32 = 3e-4;
/// Bits that are right as they were read meet so many rivals at most, which spoil one such block in 250 by chance.
const MOST_RIVALS: usize = 256;
/// A search that has explored this much goes on even if it is too late to accept a find, to learn whether it misses.
const WORTH_FINISHING: f32 = 0.5;
/// At least this share of what a search has yet to explore stays unexplored. If that is too much, it gives up early.
const LEAST_LEFT: f32 = 0.02;
/// The bounds of a search: the cheapest detours, a bit of a `u64` each, and the candidates made of them.
const MOST_DETOURS: usize = 64;
const MOST_CANDIDATES: usize = 8192;

/// A known edge of a block.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Edge {
    Start(usize),
    End(usize),
}

fn times_x(sum: u16) -> u16 {
    sum << 1 ^ if sum & 0x8000 == 0 { 0 } else { CRC_POLYNOMIAL }
}

fn over_x(sum: u16) -> u16 {
    sum >> 1
        ^ if sum & 1 == 0 {
            0
        } else {
            0x8000 | CRC_POLYNOMIAL >> 1
        }
}

/// The sum of the same bits `places` later.
fn moved(sum: u16, places: isize) -> u16 {
    let step = if places < 0 { times_x } else { over_x };
    (0..places.abs()).fold(sum, |sum, _| step(sum))
}

/// The sum of bits whose first stands for `power`.
fn sum_of(bits: impl IntoIterator<Item = bool>, power: u16) -> u16 {
    let add = |(sum, power), bit| (if bit { sum ^ power } else { sum }, over_x(power));
    bits.into_iter().fold((0, power), add).0
}

#[derive(Clone, Copy)]
struct Place {
    /// What a one here stands for.
    power: u16,
    /// The sum of the bits before.
    sum: u16,
    /// The sum of a right block that begins here.
    wanted: u16,
}

/// How often the true bits were not among the candidates, though the costs said that they must be.
///
/// That happens when the noise is not as it was modelled, as in a room. Searches must then claim less.
#[derive(Default)]
pub(super) struct Misses {
    searches: f32,
    misses: f32,
}

impl Misses {
    pub fn note(&mut self, is_miss: bool) {
        self.searches = REMEMBERED * self.searches + 1.0;
        self.misses = REMEMBERED * self.misses + f32::from(is_miss);
    }

    fn share(&self) -> f32 {
        (self.misses + FIRST_MISSES) / (self.searches + 1.0)
    }
}

pub(super) struct Checker<'a> {
    pub bits: &'a Bits,
    places: Vec<Place>,
}

impl Checker<'_> {
    pub fn new(bits: &Bits) -> Checker<'_> {
        let mut place = Place {
            power: 1,
            sum: 0,
            wanted: sum_of(Record::new(&[0]).blocks[0].bits(), 1),
        };
        let mut places = vec![place];
        places.extend(bits.values.iter().map(|&bit| {
            place = Place {
                power: over_x(place.power),
                sum: place.sum ^ (u16::from(bit) * place.power),
                wanted: over_x(place.wanted),
            };
            place
        }));
        Checker { bits, places }
    }

    fn sum(&self, bits: Range<usize>) -> u16 {
        self.places[bits.start].sum ^ self.places[bits.end].sum
    }

    /// Every place at which the bits, as they are, have a right CRC. One in 32 blocks' worth has one by chance.
    pub fn starts(&self) -> impl Iterator<Item = usize> {
        (0..self.places.len().saturating_sub(BLOCK_BITS))
            .filter(|&start| self.sum(start..start + BLOCK_BITS) == self.places[start].wanted)
    }

    /// The chance that the right CRC at `start` is one of those.
    pub fn doubt_of(&self, start: usize) -> f32 {
        let by_chance = BLOCK_BITS as f32 * FALSE_CRC;
        by_chance / (by_chance + (-self.bits.surprise(start..start + BLOCK_BITS)).exp())
    }

    /// The bits that a block at `edge` takes with these detours, if they lie within it and apart.
    fn extent(&self, edge: Edge, detours: &[&Detour]) -> Option<Range<usize>> {
        let growth: isize = detours.iter().map(|detour| detour.growth()).sum();
        let length = BLOCK_BITS.checked_add_signed(-growth)?;
        let extent = match edge {
            Edge::Start(start) => start..start + length,
            Edge::End(end) => end.checked_sub(length)?..end,
        };
        let are_apart = detours
            .windows(2)
            .all(|two| two[0].slots.end <= two[1].slots.start);
        let is_inside =
            |it: &&Detour| extent.start <= it.replaced.start && it.replaced.end <= extent.end;
        (are_apart && detours.iter().all(is_inside) && extent.end <= self.bits.len())
            .then_some(extent)
    }

    fn is_right(
        &self,
        Candidate {
            extent, detours, ..
        }: &Candidate,
    ) -> bool {
        let (mut sum, mut place, mut growth) = (0, extent.start, 0);
        for detour in detours {
            let start = detour.replaced.start;
            let own = sum_of(detour.bits.iter().copied(), self.places[start].power);
            sum ^= moved(self.sum(place..start) ^ own, growth);
            (place, growth) = (detour.replaced.end, growth + detour.growth());
        }
        sum ^ moved(self.sum(place..extent.end), growth) == self.places[extent.start].wanted
    }

    fn block(
        &self,
        Candidate {
            extent, detours, ..
        }: &Candidate,
    ) -> Block {
        let mut bits = self.bits.values[extent.clone()].to_vec();
        for Detour {
            replaced,
            bits: other,
            ..
        } in detours.iter().rev()
        {
            bits.splice(
                replaced.start - extent.start..replaced.end - extent.start,
                other.clone(),
            );
        }
        let health = if detours.is_empty() {
            Health::Good
        } else {
            Health::Repaired
        };
        Block::from_bits(&bits, health, self.bits.times[extent.start])
    }

    /// The bits that a block at `edge` could be, the likeliest first.
    fn candidates(&self, edge: Edge, nominal: Range<usize>) -> impl Iterator<Item = Candidate<'_>> {
        let all = &self.bits.detours;
        let first_from = |place| all.partition_point(|it| it.replaced.start < place);
        let mut detours = Vec::from_iter(&all[first_from(nominal.start)..first_from(nominal.end)]);
        detours.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        detours.truncate(MOST_DETOURS);
        let costs = detours.iter().map(|detour| detour.cost).collect();
        let least_cost = self.bits.surprise(nominal);
        let candidate = move |(cost, set): (f32, u64)| {
            let mut chosen = Vec::from_iter(members(set).map(|index| detours[index]));
            chosen.sort_by_key(|detour| detour.slots.start);
            Some(Candidate {
                extent: self.extent(edge, &chosen)?,
                detours: chosen,
                cost,
                probability: (-least_cost - cost).exp(),
            })
        };
        (cheapest_sets(costs).take(MOST_CANDIDATES)).filter_map(candidate)
    }

    /// The block that begins at `start`, if its CRC is right as it was read and that of no likely other bits is.
    pub fn block_at(&self, start: usize) -> Option<Block> {
        let block = self.bits.block_at(start)?;
        let mut rivals = (self.candidates(Edge::Start(start), start..start + BLOCK_BITS))
            .take_while(|it| it.cost < -RIVAL.ln())
            .take(MOST_RIVALS);
        (!rivals.any(|it| self.is_right(&it) && self.block(&it).data != block.data))
            .then_some(block)
    }

    /// The block at `edge` and the bits that it takes, if one is found that can be trusted.
    ///
    /// `doubt` is the chance that no block is at `edge` at all. `far_edge` is its other edge, if that is known.
    pub fn search(
        &self,
        edge: Edge,
        doubt: f32,
        far_edge: Option<usize>,
        misses: &mut Misses,
    ) -> Option<(Block, Range<usize>)> {
        let nominal = self.extent(edge, &[])?;
        // In a dropout the costs are no longer probabilities, and say nothing of where the true bits are.
        let doubt = if self.bits.has_dropout(nominal.clone()) {
            1.0
        } else {
            doubt
        };
        let (least_doubt, is_modelled) = (doubt.max(misses.share()).max(LEAST_DOUBT), doubt == 0.0);

        let (mut explored, mut tries) = (0.0f32, 0.0f32);
        let mut find: Option<Find> = None;
        for candidate in self.candidates(edge, nominal) {
            explored += candidate.probability;
            let doubt = (1.0 - explored).max(least_doubt);
            let Range { start, end } = candidate.extent;
            let is_tried = far_edge.is_none_or(|far| far == start || far == end);
            tries += f32::from(is_tried);
            // The true bits are among those explored, or else each try has had its chance of a false CRC.
            let risk = if candidate.detours.is_empty() {
                MOST_RISK_AT_ONCE
            } else {
                MOST_RISK
            };
            let bearable_doubt = risk * explored / (tries.max(1.0) * FALSE_CRC);
            let can_rival = |first: &Find| candidate.cost - first.cost < -RIVAL.ln();
            let is_over = match &find {
                None => {
                    bearable_doubt < least_doubt.max(LEAST_LEFT * doubt)
                        && !(is_modelled && explored > WORTH_FINISHING)
                }
                Some(first) if first.bearable_doubt < least_doubt => true,
                Some(first) => doubt <= first.bearable_doubt && !can_rival(first),
            };
            if is_over {
                break;
            }
            if is_tried && self.is_right(&candidate) {
                let block = self.block(&candidate);
                match &find {
                    None => {
                        find = Some(Find {
                            block,
                            extent: start..end,
                            cost: candidate.cost,
                            bearable_doubt,
                        })
                    }
                    Some(first) if first.block.data != block.data && can_rival(first) => {
                        return None;
                    }
                    Some(_) => {}
                }
            }
        }
        if is_modelled && (find.is_some() || explored > SURE_OF_FIND) {
            misses.note(find.is_none());
        }
        let doubt = (1.0 - explored).max(least_doubt);
        let find = find.filter(|find| doubt <= find.bearable_doubt && !find.block.is_bad())?;
        Some((find.block, find.extent))
    }
}

/// The bits as they were read, but for some detours.
struct Candidate<'a> {
    /// In the order of their places.
    detours: Vec<&'a Detour>,
    /// The bits that the block then takes.
    extent: Range<usize>,
    /// The sum of the detours' costs.
    cost: f32,
    probability: f32,
}

/// A candidate whose CRC is right.
struct Find {
    block: Block,
    extent: Range<usize>,
    cost: f32,
    /// It is accepted once the probability that is still unexplored is down to this.
    bearable_doubt: f32,
}

fn members(mut set: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let member = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(member)
    })
}

/// All sets of some ascending costs, with their totals, the cheapest first.
fn cheapest_sets(costs: Vec<f32>) -> impl Iterator<Item = (f32, u64)> {
    // Totals are never negative, so sort as their bits.
    let mut heap = BinaryHeap::from([Reverse((0u32, 0u64))]);
    std::iter::from_fn(move || {
        let Reverse((total, set)) = heap.pop()?;
        let (total, next) = (
            f32::from_bits(total),
            (u64::BITS - set.leading_zeros()) as usize,
        );
        if let Some(cost) = costs.get(next) {
            heap.push(Reverse(((total + cost).to_bits(), set | 1 << next)));
            if let Some(last) = next.checked_sub(1) {
                heap.push(Reverse((
                    (total + (cost - costs[last])).to_bits(),
                    set ^ 3 << last,
                )));
            }
        }
        Some((total, set))
    })
}
