//! The sequences that a tape can hold, and the likeliest ones for a stretch of signal.
//!
//! Time is cut into slots as long as a zero. A slot holds a zero (Z) or the first (A) or second
//! (B) half of a one. A branch is a slot with both its neighbours, which colour its shape, and a
//! state is the two slots that one branch shares with the next.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::record::BLOCK_BITS;

pub(super) const BRANCHES: usize = 8;
pub(super) const STATES: usize = 5;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Symbol {
    Z,
    A,
    B,
}

// The states are ZZ, ZA, AB, BZ and BA; the branches ZZZ, ZZA, ZAB, ABZ, ABA, BZZ, BZA and BAB.
pub(super) const FROM: [usize; BRANCHES] = [0, 0, 1, 2, 2, 3, 3, 4];
const TO: [usize; BRANCHES] = [0, 1, 2, 3, 4, 0, 1, 2];
pub(super) const SYMBOL: [Symbol; BRANCHES] = [
    Symbol::Z,
    Symbol::Z,
    Symbol::A,
    Symbol::B,
    Symbol::B,
    Symbol::Z,
    Symbol::Z,
    Symbol::A,
];
/// The state in the middle of a one, where no block begins.
pub(super) const MID_BIT: usize = 2;

/// The branches that leave each state.
const LEAVING: [[usize; 2]; STATES] = [[0, 1], [2, 2], [3, 4], [5, 6], [7, 7]];

/// The bounds of the search for a sequence with the right CRC: each try is a chance in 65,536 of a false one.
const MOST_TRIES: usize = 400;
const LEAST_PROBABILITY: f32 = 1e-4;

/// The cost of the best path to each state after one more slot, and the branch that it ends with.
#[inline]
pub(super) fn extend(
    costs: [f32; STATES],
    misfits: &[f32; BRANCHES],
) -> ([f32; STATES], [u8; STATES]) {
    let via: [f32; BRANCHES] = std::array::from_fn(|branch| costs[FROM[branch]] + misfits[branch]);
    let better = |first: u8, second: u8| {
        if via[usize::from(second)] < via[usize::from(first)] {
            second
        } else {
            first
        }
    };
    let branches = [better(0, 5), better(1, 6), better(2, 7), 3, 4];
    (branches.map(|branch| via[usize::from(branch)]), branches)
}

/// The bit that begins with a branch, if one does.
pub(super) fn bit_of(branch: usize) -> Option<bool> {
    (SYMBOL[branch] != Symbol::B).then_some(SYMBOL[branch] == Symbol::A)
}

/// Offers the likeliest blocks in turn, each with the slots that it fills, until `accept` takes one.
///
/// `noise` is the variance of a sample. The search ends where a block is so unlikely that a
/// right CRC would be poor evidence for it.
pub(super) fn search<T>(
    misfits: &[[f32; BRANCHES]],
    noise: f32,
    mut accept: impl FnMut(&[bool], usize) -> Option<T>,
) -> Option<T> {
    let mut to_end = vec![[0.0f32; STATES]; misfits.len() + 1];
    let cost_with = |to_end: &[[f32; STATES]], slot: usize, branch: usize| {
        misfits[slot][branch] / (2.0 * noise) + to_end[slot + 1][TO[branch]]
    };
    for slot in (0..misfits.len()).rev() {
        let cost = |branch| cost_with(&to_end, slot, branch);
        to_end[slot] = LEAVING.map(|[first, second]| cost(first).min(cost(second)));
    }
    let cost = |slot, branch| cost_with(&to_end, slot, branch);
    let start = (0..STATES)
        .filter(|&state| state != MID_BIT)
        .min_by(|&a, &b| to_end[0][a].total_cmp(&to_end[0][b]))?;

    // A path is the best one but for its detours. Costs are never negative, so sort as their bits.
    let mut paths = BinaryHeap::from([(Reverse(0u32), Vec::<usize>::new())]);
    let mut limit = -LEAST_PROBABILITY.ln();
    for _ in 0..MOST_TRIES {
        let (Reverse(extra), detours) = paths.pop()?;
        let extra = f32::from_bits(extra);
        if extra > limit {
            break;
        }
        let (mut state, mut slot, mut bits) = (start, 0, Vec::with_capacity(BLOCK_BITS));
        while slot < misfits.len() && (bits.len() < BLOCK_BITS || state == MID_BIT) {
            let [first, second] = LEAVING[state];
            let loss = cost(slot, second) - cost(slot, first);
            let branch = if (loss < 0.0) == detours.contains(&slot) {
                first
            } else {
                second
            };
            if first != second && detours.last().is_none_or(|&last| slot > last) {
                if detours.is_empty() {
                    // Each close call takes its share of the probability.
                    limit -= (-loss.abs()).exp().ln_1p();
                }
                if extra + loss.abs() <= limit {
                    paths.push((
                        Reverse((extra + loss.abs()).to_bits()),
                        [&detours[..], &[slot]].concat(),
                    ));
                }
            }
            bits.extend(bit_of(branch));
            (state, slot) = (TO[branch], slot + 1);
        }
        if extra <= limit
            && let Some(accepted) = accept(&bits, slot)
        {
            return Some(accepted);
        }
    }
    None
}
