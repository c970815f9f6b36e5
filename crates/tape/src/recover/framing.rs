//! Finding the syncs and blocks among bits.

use std::collections::HashSet;
use std::ops::Range;

use super::bits::{Bits, EDGE_BITS};
use super::predictable;
use super::repair::{Checker, Edge, Misses};
use super::sound::Interval;
use crate::record::{BLOCK_BITS, TRAILER_BITS};
use crate::{Block, Health};

/// Two readings put one edge at times that differ by less than this. The shortest block takes 25 times as long.
pub(super) const SAME_TIME: f64 = 0.02;
/// A right CRC alone is believed this many bits from where a block was expected.
const NEAR: f64 = 16.0;
/// And this many blocks from a known one. Further on, the count of bits is too unsure.
const FURTHEST_BLOCKS: usize = 4;
/// Damage in one block gains or loses no more bits than this.
const MOST_SLIP: usize = 64;
/// Bits with less surprise than this are right 19 times in 20.
const MOST_SURPRISE: f32 = 0.05;
/// The slots that a bit of random data takes.
pub(super) const SLOTS_A_BIT: f64 = 1.5;

/// Enough parts to show wow.
const SPEED_PARTS: usize = 32;

/// A block whose CRC is right.
#[derive(Clone)]
pub(super) struct Found {
    pub block: Block,
    pub end: f64,
    /// Whether a trailer's ones follow it. They may also be the next block's data.
    pub has_trailer: bool,
    /// The tape's speed in each equal part of its bits.
    speeds: [f32; SPEED_PARTS],
}

impl Found {
    pub fn interval(&self) -> Interval {
        self.block.time..self.end
    }

    pub fn speed_at(&self, time: f64) -> f32 {
        let share = (time - self.block.time) / (self.end - self.block.time);
        self.speeds[((share * SPEED_PARTS as f64) as usize).min(SPEED_PARTS - 1)]
    }

    pub fn slot_seconds(&self) -> f64 {
        let slots: usize = self.block.bits().map(|bit| 1 + usize::from(bit)).sum();
        (self.end - self.block.time) / slots as f64
    }
}

/// The syncs and blocks of a take, each in the order of time, from any number of readings.
#[derive(Default)]
pub(super) struct Framing {
    /// When each sync ends.
    pub syncs: Vec<f64>,
    pub blocks: Vec<Found>,
    misses: Misses,
}

impl Framing {
    /// The blocks that lie in `interval` wholly or in part.
    pub fn blocks_in(&self, interval: &Interval) -> &[Found] {
        &self.blocks[self.indices_in(interval)]
    }

    fn indices_in(&self, interval: &Interval) -> Range<usize> {
        let first = self.blocks.partition_point(|it| it.end <= interval.start);
        first
            ..self
                .blocks
                .partition_point(|it| it.block.time < interval.end)
                .max(first)
    }

    pub fn syncs_in(&self, interval: &Interval) -> &[f64] {
        let later = &self.syncs[self.syncs.partition_point(|&it| it < interval.start)..];
        &later[..later.partition_point(|&it| it < interval.end)]
    }

    fn add_sync(&mut self, time: f64) {
        if self
            .syncs_in(&(time - SAME_TIME..time + SAME_TIME))
            .is_empty()
        {
            self.syncs
                .insert(self.syncs.partition_point(|&it| it < time), time);
        }
    }

    fn is_free(&self, bits: &Bits, extent: &Range<usize>) -> bool {
        let inside = bits.times[extent.start] + SAME_TIME..bits.times[extent.end] - SAME_TIME;
        self.blocks_in(&inside).is_empty()
    }

    /// Adds a block unless another is in its place, and says whether it did.
    fn add(&mut self, bits: &Bits, block: Block, extent: &Range<usize>) -> bool {
        if !self.is_free(bits, extent) {
            return false;
        }
        if bits.has_sync_before(extent.start) {
            self.add_sync(block.time);
        }
        let place = self.blocks.partition_point(|it| it.block.time < block.time);
        let (end, has_trailer) = (bits.times[extent.end], bits.has_trailer_at(extent.end));
        let edge = |part: usize| extent.start + extent.len() * part / SPEED_PARTS;
        let speeds = std::array::from_fn(|part| bits.speed(edge(part)..edge(part + 1)));
        self.blocks.insert(
            place,
            Found {
                block,
                end,
                has_trailer,
                speeds,
            },
        );
        true
    }

    /// The edges in `bits` at which a block may be beside one that is known.
    fn known_edges(&mut self, bits: &Bits) -> Vec<Edge> {
        let (mut edges, indices) = (
            Vec::new(),
            self.indices_in(&(bits.times[0]..bits.times[bits.len()])),
        );
        for found in &mut self.blocks[indices] {
            let own: Vec<bool> = found.block.bits().collect();
            edges.extend(
                bits.locate(&own[..EDGE_BITS], 0, found.block.time)
                    .map(Edge::End),
            );
            if let Some(end) = bits.locate(&own[BLOCK_BITS - EDGE_BITS..], EDGE_BITS, found.end) {
                found.has_trailer |= bits.has_trailer_at(end);
                edges.push(Edge::Start(end));
            }
        }
        edges
    }

    /// Adds the blocks that follow a sync or a known block without a fault, and gives the places of the syncs that did.
    pub fn follow(&mut self, bits: &Bits) -> Vec<usize> {
        let follow_from = |framing: &mut Framing, mut start: usize| {
            let first = start;
            while start + BLOCK_BITS <= bits.len()
                && framing.is_free(bits, &(start..start + BLOCK_BITS))
                && let Some(block) = bits.block_at(start)
            {
                framing.add(bits, block, &(start..start + BLOCK_BITS));
                start += BLOCK_BITS;
            }
            start > first
        };
        for edge in self.known_edges(bits) {
            if let Edge::Start(start) = edge {
                follow_from(self, start);
            }
        }
        let mut syncs = bits.syncs();
        syncs.retain(|&start| bits.has_sync_before(start) && follow_from(self, start));
        syncs
    }

    /// Adds all syncs and blocks that can be found, at any place and with repairs.
    pub fn search(&mut self, bits: &Bits) {
        if bits.len() == 0 {
            return;
        }
        let checker = Checker::new(bits);
        let syncs = bits.syncs();
        syncs.iter().for_each(|&end| self.add_sync(bits.times[end]));
        let mut edges: Vec<_> = syncs.into_iter().map(Edge::Start).collect();
        edges.extend(self.known_edges(bits));
        let starts: Vec<usize> = checker.starts().collect();
        for run in runs(bits, &starts) {
            self.add_run(&checker, run, &mut edges);
        }
        let mut known: HashSet<Edge> = edges.iter().copied().collect();
        self.spread(&checker, &starts, &mut edges, &mut known);
        // A right CRC alone is no block, unless a repair beside it shows that its place is right.
        for &start in &starts {
            let is_free = self.is_free(bits, &(start..start + BLOCK_BITS));
            let mut has_neighbour = |edge| {
                checker
                    .search(edge, checker.doubt_of(start), None, &mut self.misses)
                    .is_some()
            };
            if is_free
                && (has_neighbour(Edge::Start(start + BLOCK_BITS))
                    || has_neighbour(Edge::End(start)))
            {
                self.add_run(&checker, start..start + BLOCK_BITS, &mut edges);
                known.extend(&edges);
                self.spread(&checker, &starts, &mut edges, &mut known);
            }
        }
    }

    /// Adds blocks whose CRCs are right as they were read, and notes their edges.
    fn add_run(&mut self, checker: &Checker, run: Range<usize>, edges: &mut Vec<Edge>) {
        let bits = checker.bits;
        for start in run.step_by(BLOCK_BITS) {
            let extent = start..start + BLOCK_BITS;
            if self.is_free(bits, &extent)
                && checker
                    .block_at(start)
                    .is_some_and(|block| self.add(bits, block, &extent))
            {
                edges.extend([Edge::End(extent.start), Edge::Start(extent.end)]);
                self.misses.note(false);
            }
        }
    }

    /// Adds the blocks that are alone between bad ones, if each is beyond doubt and about where it was expected.
    ///
    /// That is still dozens of places, so this comes after all other searches, whose finds it might keep out.
    pub fn add_lone_blocks(&mut self, bits: &Bits) {
        let mut edges: Vec<_> = bits.syncs().into_iter().map(Edge::Start).collect();
        edges.extend(self.known_edges(bits));
        for start in Checker::new(bits).starts() {
            let extent = start..start + BLOCK_BITS;
            let is_in_step = |edge: &Edge| {
                let between = match *edge {
                    Edge::Start(place) if place <= start => place..start,
                    Edge::End(place) if place >= extent.end => extent.end..place,
                    _ => return false,
                };
                between.len() < FURTHEST_BLOCKS * BLOCK_BITS
                    && (written_bits(bits, between) + NEAR) % BLOCK_BITS as f64 <= 2.0 * NEAR
            };
            let is_inside = |&(Edge::Start(place) | Edge::End(place)): &Edge| {
                start < place && place < extent.end
            };
            if bits.surprise(extent.clone()) < MOST_SURPRISE
                && !bits.has_dropout(extent.clone())
                && !edges.iter().any(is_inside)
                && (is_last(bits, extent.end) || edges.iter().any(is_in_step))
                && let Some(block) = bits.block_at(start)
            {
                self.add(
                    bits,
                    Block {
                        health: Health::Repaired,
                        ..block
                    },
                    &extent,
                );
            }
        }
    }

    /// Seeks a block at each edge, and then beyond each block that it finds.
    fn spread(
        &mut self,
        checker: &Checker,
        starts: &[usize],
        edges: &mut Vec<Edge>,
        known: &mut HashSet<Edge>,
    ) {
        let bits = checker.bits;
        while let Some(edge) = edges.pop() {
            let middle = match edge {
                Edge::Start(start) => start + BLOCK_BITS / 2,
                // Before a sync there is a leader.
                Edge::End(end) if bits.has_sync_before(end) => continue,
                Edge::End(end) => end.saturating_sub(BLOCK_BITS / 2),
            };
            let is_taken = |&time: &f64| !self.blocks_in(&(time..time)).is_empty();
            if bits.times.get(middle).is_none_or(is_taken) {
                continue;
            }
            let doubt = if is_sure(bits, edge) { 0.0 } else { 1.0 };
            let find = checker.search(edge, doubt, far_edge(edge, known, starts), &mut self.misses);
            if let Some((block, extent)) = find.or_else(|| predictable::block_at(bits, edge))
                && self.add(bits, block, &extent)
            {
                let beyond = [Edge::End(extent.start), Edge::Start(extent.end)];
                edges.extend(beyond.into_iter().filter(|&edge| known.insert(edge)));
            }
        }
    }
}

/// Where the block at `edge` has its other edge, if a known block or a right CRC is about there.
fn far_edge(edge: Edge, known: &HashSet<Edge>, starts: &[usize]) -> Option<usize> {
    let is_start = |place: usize| starts.binary_search(&place).is_ok();
    let near =
        |place: usize| (0..=MOST_SLIP).flat_map(move |by| [place + by, place.saturating_sub(by)]);
    match edge {
        Edge::Start(start) => {
            near(start + BLOCK_BITS).find(|&it| known.contains(&Edge::End(it)) || is_start(it))
        }
        Edge::End(end) => near(end.checked_sub(BLOCK_BITS)?).find(|&it| {
            known.contains(&Edge::Start(it)) || it.checked_sub(BLOCK_BITS).is_some_and(is_start)
        }),
    }
}

/// Whether a block must be at `edge`. One that begins with ones may be a leader, or a trailer and the gap after it.
fn is_sure(bits: &Bits, edge: Edge) -> bool {
    match edge {
        Edge::Start(start) if bits.has_trailer_at(start) => {
            let crc = bits
                .values
                .iter()
                .skip(start + BLOCK_BITS - EDGE_BITS)
                .take(EDGE_BITS);
            crc.clone().zip(crc.skip(1)).filter(|(a, b)| a != b).count() > 2
        }
        // An error in a sync may have moved its end.
        Edge::Start(start) => bits.has_sync_before(start) || !bits.has_leader_before(start),
        Edge::End(end) => !bits.has_trailer_at(end.saturating_sub(BLOCK_BITS)),
    }
}

/// Whether a trailer begins at `end`, and then the signal stops.
fn is_last(bits: &Bits, end: usize) -> bool {
    let after = bits
        .is_live
        .iter()
        .skip(end + 2 * TRAILER_BITS)
        .take(TRAILER_BITS);
    bits.has_trailer_at(end) && after.filter(|&&is_live| is_live).count() < TRAILER_BITS / 2
}

/// How many bits were written where these were read. Where the signal is gone, they are told by the slots.
fn written_bits(bits: &Bits, range: Range<usize>) -> f64 {
    let written = |bit: usize| match bits.is_live[bit] {
        true => 1.0,
        false => f64::from(1 + u8::from(bits.values[bit])) / SLOTS_A_BIT,
    };
    range.map(written).sum()
}

/// The runs of blocks that vouch for each other, or for which a sync does; the surest first.
///
/// A run of like blocks can have right CRCs at another offset too, but that run is shorter.
fn runs(bits: &Bits, starts: &[usize]) -> Vec<Range<usize>> {
    let is_start = |start: &usize| starts.binary_search(start).is_ok();
    let firsts = starts.iter().filter(|start| {
        !start
            .checked_sub(BLOCK_BITS)
            .is_some_and(|it| is_start(&it))
    });
    let run = |&first: &usize| {
        first..first + BLOCK_BITS * (first..).step_by(BLOCK_BITS).take_while(is_start).count()
    };
    let witnesses =
        |run: &Range<usize>| run.len() / BLOCK_BITS + usize::from(bits.has_sync_before(run.start));
    let mut runs: Vec<_> = firsts.map(run).filter(|run| witnesses(run) > 1).collect();
    runs.sort_by_key(|run| {
        std::cmp::Reverse(witnesses(run) + usize::from(bits.has_trailer_at(run.end)))
    });
    runs
}
