//! The choice of repeats that gives the fewest bytes, and among those the fewest steps.

use crate::format::{COUNTED_LITERALS, COUNTED_REPEAT, FARTHEST, NEAR, Repeat, SHORTEST};
use crate::matches::Suffixes;

/// Bytes in the high half, and steps in the low.
type Cost = u64;
const BYTE: Cost = 1 << 32;
const TOKEN: Cost = BYTE + 1;

/// The greatest count that the token, a byte and a word can hold, and what each adds.
fn count_sizes(in_token: usize) -> [(usize, Cost); 3] {
    [(in_token, 0), (0xFF, BYTE), (usize::MAX, 3 * BYTE)]
}

/// Places, added from the last to the first. One is dropped once an earlier one is cheaper.
#[derive(Default)]
struct Places(Vec<(Cost, usize)>);

impl Places {
    fn add(&mut self, cost: Cost, place: usize) {
        while self.0.pop_if(|later| later.0 > cost).is_some() {}
        self.0.push((cost, place));
    }

    fn cheapest_up_to(&self, last: usize) -> Option<(Cost, usize)> {
        let index = self.0.partition_point(|&(_, place)| place > last);
        self.0.get(index).copied()
    }

    /// The cheapest place that is at most `most` bytes after `at`, with the cost of that count.
    fn cheapest(&self, at: usize, most: usize, in_token: usize) -> Option<(Cost, usize)> {
        let with_count = |(limit, extra): (usize, Cost)| {
            let (cost, place) = self.cheapest_up_to(at + most.min(limit))?;
            Some((cost + extra, place))
        };
        let choices = count_sizes(in_token).into_iter();
        choices.filter_map(with_count).min()
    }
}

/// The repeats for `text[start..]`, each with its place.
pub fn cheapest(text: &[u8], start: usize) -> Vec<(usize, Repeat)> {
    let (suffixes, end) = (Suffixes::of(text), text.len());
    let longest = [(NEAR, BYTE), (FARTHEST, 2 * BYTE)]
        .map(|(reach, cost)| (suffixes.longest_repeats(reach), cost));
    // For a step that begins at each place: the cost of all the rest, and where its literals end.
    let mut steps = vec![(0, end); end + 1];
    let mut repeats = vec![Repeat::default(); end];
    // A repeat's cost here includes all the bytes before it, as if they were literals.
    let (mut step_starts, mut repeat_starts) = (Places::default(), Places::default());
    repeat_starts.add(end as Cost * BYTE, end);
    for at in (start..end).rev() {
        if let Some(&(cost, _)) = steps.get(at + SHORTEST) {
            step_starts.add(cost, at + SHORTEST);
        }
        let choices = longest.iter().filter_map(|(longest, distance_cost)| {
            let Repeat { distance, length } = longest[at];
            let (cost, next) = step_starts.cheapest(at, length, SHORTEST + COUNTED_REPEAT - 1)?;
            Some((TOKEN + distance_cost + cost, distance, next - at))
        });
        if let Some((cost, distance, length)) = choices.min() {
            repeats[at] = Repeat { distance, length };
            repeat_starts.add(cost + at as Cost * BYTE, at);
        }
        if let Some((cost, next)) = repeat_starts.cheapest(at, end, COUNTED_LITERALS - 1) {
            steps[at] = (cost - at as Cost * BYTE, next);
        }
    }
    let (mut chosen, mut at) = (Vec::new(), steps[start].1);
    while at < end {
        chosen.push((at, repeats[at]));
        at = steps[at + repeats[at].length].1;
    }
    chosen
}
