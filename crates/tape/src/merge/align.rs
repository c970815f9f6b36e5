//! Finding which moments of two takes are the same place on the tape.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use super::combine::{conflict, start_together};
use crate::file::is_uniform;
use crate::timing::{HALF_A_BLOCK, SHORTEST_BLOCK};
use crate::{BLOCK, Block, Health, Record};

/// A block that pairs in more ways than this, as one of zeros may, says nothing of its place.
const MOST_PAIRINGS: usize = 64;
/// How many doubtful blocks are compared with all of the other take's, when the takes share no block.
const MOST_GUESSES: usize = 128;
/// So many bytes do not agree by chance.
const LEAST_RESEMBLANCE: usize = 8;
/// How many pairs back a chain looks for its previous one. This bounds the work on a long tape.
const CHAIN_REACH: usize = 2048;

/// How many chains are offered. A file that was saved several times pairs with each of its copies.
const MOST_CHAINS: usize = 4;

// A chain's score. A shared block outweighs one jump, so that a recording can be paused anywhere, but not two,
// so that like records are paired by their times. A block of one value may be in any file, and outweighs none.
const SHARED_BLOCK: isize = 40;
const UNIFORM_BLOCK: isize = 10;
const JUMP: isize = -30;
const SECOND_OF_DRIFT: f64 = -14.0;

/// The clocks have jumped if they drift by more than these seconds and this share of the time.
const DRIFT_SECONDS: f64 = 2.0;
const DRIFT_SHARE: f64 = 0.02;

/// A record's index, and a block's in it.
type Place = (usize, usize);

/// A moment that is the same in both takes.
#[derive(Clone, Copy)]
struct Anchor {
    /// The indices of the records that it lies in.
    ours: usize,
    theirs: usize,
    our_time: f64,
    their_time: f64,
    /// Our seconds in one of theirs.
    ratio: f64,
    score: isize,
}

impl Anchor {
    fn our_time_of(&self, their_time: f64) -> f64 {
        self.our_time + (their_time - self.their_time) * self.ratio
    }

    /// How much longer their take needs from here to `next` than ours, if drift cannot explain it.
    fn jump_to(&self, next: &Anchor) -> Option<f64> {
        let excess = self.our_time_of(next.their_time) - next.our_time;
        let drift = DRIFT_SECONDS + DRIFT_SHARE * (next.our_time - self.our_time).abs();
        (excess.abs() > drift).then_some(excess)
    }

    /// What it does to a chain's score to go on from here to `next`.
    fn score_to(&self, next: &Anchor) -> isize {
        let drift = (self.our_time_of(next.their_time) - next.our_time)
            .abs()
            .min(DRIFT_SECONDS);
        self.jump_to(next)
            .map_or((SECOND_OF_DRIFT * drift) as isize, |_| JUMP)
    }
}

/// The shared blocks of two records that may be the same.
type Pair = Vec<Anchor>;

/// How the clock of one take, theirs, maps to that of another, ours.
#[derive(Clone)]
pub(crate) struct Alignment {
    /// In the order of their times.
    anchors: Vec<Anchor>,
    score: isize,
}

struct Side<'a> {
    records: &'a [Record],
    /// Where each block that is not bad stands.
    places: HashMap<&'a [u8; BLOCK], Vec<Place>>,
}

impl<'a> Side<'a> {
    fn new(records: &'a [Record]) -> Side<'a> {
        let mut places = HashMap::<_, Vec<_>>::new();
        for (place, block) in blocks_of(records).filter(|(_, block)| !block.is_bad()) {
            places.entry(&block.data).or_default().push(place);
        }
        Side { records, places }
    }
}

fn blocks_of(records: &[Record]) -> impl Iterator<Item = (Place, &Block)> {
    records.iter().enumerate().flat_map(|(index, record)| {
        (record.blocks.iter().enumerate()).map(move |(at, block)| ((index, at), block))
    })
}

/// The bytes that agree, each with the three before it. Runs of one value say nothing, and are left out.
fn resemblance(a: &Block, b: &Block) -> usize {
    let pairs = a.data.windows(4).zip(b.data.windows(4));
    pairs.filter(|(a, b)| a[2] != a[3] && a == b).count()
}

struct Sides<'a> {
    ours: Side<'a>,
    theirs: Side<'a>,
}

impl Sides<'_> {
    fn anchor(&self, (ours, our_block): Place, (theirs, their_block): Place) -> Anchor {
        let (our_record, their_record) = (&self.ours.records[ours], &self.theirs.records[theirs]);
        Anchor {
            ours,
            theirs,
            our_time: our_record.blocks[our_block].time,
            their_time: their_record.blocks[their_block].time,
            ratio: their_record.speed / our_record.speed,
            score: if is_uniform(&our_record.blocks[our_block].data) {
                UNIFORM_BLOCK
            } else {
                SHARED_BLOCK
            },
        }
    }

    fn equal_blocks(&self) -> Vec<(Place, Place)> {
        let mut matches = Vec::new();
        for (data, ours) in &self.ours.places {
            let theirs = self.theirs.places.get(data).map_or(&[][..], Vec::as_slice);
            if ours.len() * theirs.len() <= MOST_PAIRINGS {
                matches.extend(
                    ours.iter()
                        .flat_map(|&a| theirs.iter().map(move |&b| (a, b))),
                );
            }
        }
        matches.sort();
        matches
    }

    /// For takes that share no rare block: the guesses that are most like a block of the other take,
    /// or else the first of the common blocks.
    fn likest_blocks(&self) -> Vec<(Place, Place)> {
        let guesses = |records| {
            let doubtful = blocks_of(records).filter(|(_, block)| block.health != Health::Good);
            doubtful.take(MOST_GUESSES)
        };
        let (ours, theirs) = (self.ours.records, self.theirs.records);
        let candidates = (guesses(ours).flat_map(|a| blocks_of(theirs).map(move |b| (a, b))))
            .chain(guesses(theirs).flat_map(|b| blocks_of(ours).map(move |a| (a, b))));
        let alike = candidates.map(|((a, ours), (b, theirs))| (resemblance(ours, theirs), (a, b)));
        let alike: BTreeSet<_> = alike.filter(|it| it.0 >= LEAST_RESEMBLANCE).collect();
        let Some(&(most, _)) = alike.last() else {
            let common = self.ours.places.iter();
            let common =
                common.filter_map(|(data, a)| Some((a[0], self.theirs.places.get(data)?[0])));
            return Vec::from_iter(common.min());
        };
        let likest = alike.into_iter().filter(|it| it.0 == most);
        likest.map(|it| it.1).take(MOST_PAIRINGS).collect()
    }

    /// The pairs of records that have these blocks, in the tape's order.
    fn pairs(&self, matches: impl IntoIterator<Item = (Place, Place)>) -> Vec<Pair> {
        let mut pairs = BTreeMap::<_, Pair>::new();
        for (a, b) in matches.into_iter().filter(|&(a, b)| self.can_be_same(a, b)) {
            let shift = a.1 as isize - b.1 as isize;
            pairs
                .entry((a.0, b.0, shift))
                .or_default()
                .push(self.anchor(a, b));
        }
        pairs.retain(|&(ours, theirs, shift), _| !self.differ(ours, theirs, shift));
        let mut pairs: Vec<_> = pairs.into_values().collect();
        pairs.sort_by(|a, b| a[0].our_time.total_cmp(&b[0].our_time));
        pairs
    }

    /// Two blocks cannot be if each is known to lie at another count from its record's start, or from its end.
    fn can_be_same(&self, ours: Place, theirs: Place) -> bool {
        let [ours, theirs] =
            [(&self.ours, ours), (&self.theirs, theirs)].map(|(side, (record, at))| {
                let record = &side.records[record];
                let (before, after) = record.blocks.split_at(at);
                [(record.has_start, before), (record.has_end, after)].map(|(has_edge, blocks)| {
                    (has_edge && !blocks.iter().any(Block::is_bad)).then_some(blocks.len())
                })
            });
        ours.iter()
            .zip(&theirs)
            .all(|(a, b)| a.is_none() || b.is_none() || a == b)
    }

    /// Blocks that differ only because a dropout was miscounted are found elsewhere in the other record.
    fn differ(&self, ours: usize, theirs: usize, shift: isize) -> bool {
        let (ours, theirs) = (&self.ours.records[ours], &self.theirs.records[theirs]);
        let [our_data, their_data] = [ours, theirs]
            .map(|record| HashSet::<_>::from_iter(record.blocks.iter().map(|block| &block.data)));
        let both_whole = ours.is_whole() && theirs.is_whole();
        (ours.blocks.iter().skip(shift.max(0) as usize))
            .zip(theirs.blocks.iter().skip((-shift).max(0) as usize))
            .filter(|(a, b)| conflict(a, b))
            .any(|(a, b)| {
                both_whole || !their_data.contains(&a.data) && !our_data.contains(&b.data)
            })
    }

    /// The ways in which their take, with no pause or cut, is a part of ours that has each of its sound blocks.
    fn fits_within(&self) -> Vec<Vec<Anchor>> {
        let theirs = Vec::from_iter(blocks_of(self.theirs.records).filter(|it| !it.1.is_bad()));
        let places_of = |block: &Block| self.ours.places.get(&block.data).into_iter().flatten();
        let follow = |first: Anchor| {
            let mut anchors = vec![first];
            for &(place, block) in &theirs[1..] {
                let last = anchors[anchors.len() - 1];
                let expected = last.our_time_of(block.time);
                let error = |anchor: &Anchor| (anchor.our_time - expected).abs();
                let possible = places_of(block).filter(|&&ours| self.can_be_same(ours, place));
                let next = (possible.map(|&ours| self.anchor(ours, place)))
                    .min_by(|a, b| error(a).total_cmp(&error(b)))?;
                if error(&next) > HALF_A_BLOCK + DRIFT_SHARE * (expected - last.our_time) {
                    return None;
                }
                anchors.push(next);
            }
            Some(anchors)
        };
        let Some(&(place, block)) = theirs.first() else {
            return Vec::new();
        };
        let firsts = places_of(block).filter(|&&ours| self.can_be_same(ours, place));
        let firsts = firsts
            .take(MOST_PAIRINGS)
            .map(|&ours| self.anchor(ours, place));
        firsts.filter_map(follow).take(MOST_CHAINS).collect()
    }

    /// Takes that share nothing may still have begun together, and each have what the other lost.
    fn same_clock(&self) -> Option<Anchor> {
        let sound = |records| <[Record]>::iter(records).filter(|it| it.sound_blocks() > 0);
        let collide = sound(self.ours.records)
            .any(|a| sound(self.theirs.records).any(|b| a.overlap(b) > SHORTEST_BLOCK));
        let ratio =
            sound(self.theirs.records).next()?.speed / sound(self.ours.records).next()?.speed;
        (!collide).then_some(Anchor {
            ours: usize::MAX,
            theirs: usize::MAX,
            our_time: 0.0,
            their_time: 0.0,
            ratio,
            score: 0,
        })
    }
}

/// Takes out the pairs that score best together, each later than the last in both takes, and gives their anchors
/// and their score.
fn take_best_chain(pairs: &mut Vec<Pair>) -> Option<(Vec<Anchor>, isize)> {
    let mut best: Vec<(isize, Option<usize>)> = Vec::new();
    for (at, pair) in pairs.iter().enumerate() {
        let first = &pair[0];
        let after = |before: usize| {
            let last = pairs[before].last()?;
            let is_later = last.our_time < first.our_time && last.their_time < first.their_time;
            is_later.then(|| (best[before].0 + last.score_to(first), Some(before)))
        };
        let ways = (at.saturating_sub(CHAIN_REACH)..at).filter_map(after);
        let (score, before) = ways.chain([(0, None)]).max()?;
        best.push((
            score + pair.iter().map(|it| it.score).sum::<isize>(),
            before,
        ));
    }
    let last = (0..pairs.len()).rev().max_by_key(|&at| best[at].0)?;
    let chain = std::iter::successors(Some(last), |&at| best[at].1);
    let chain: Vec<Pair> = chain.map(|at| pairs.remove(at)).collect();
    Some((chain.into_iter().rev().flatten().collect(), best[last].0))
}

impl Alignment {
    /// The ways in which the takes may cover the same part of a tape, the likeliest first.
    pub fn candidates<'a>(
        ours: &'a [Record],
        theirs: &'a [Record],
    ) -> impl Iterator<Item = Alignment> {
        let sides = Sides {
            ours: Side::new(ours),
            theirs: Side::new(theirs),
        };
        let mut pairs = sides.pairs(sides.equal_blocks());
        if pairs.is_empty() {
            pairs = sides.pairs(sides.likest_blocks());
        }
        let chains = std::iter::from_fn(move || take_best_chain(&mut pairs));
        let same_clock = sides.same_clock().map(|anchor| (vec![anchor], isize::MIN));
        let with_score = |anchors: Vec<Anchor>| {
            let score = anchors.iter().map(|it| it.score).sum();
            (anchors, score)
        };
        (sides.fits_within().into_iter().map(with_score))
            .chain(chains.take(MOST_CHAINS))
            .chain(same_clock)
            .map(move |(anchors, score)| {
                let mut alignment = Alignment { anchors, score };
                alignment.add_starts(&sides);
                alignment
            })
    }

    /// Whether it rests on no block, but on the takes having begun together.
    pub fn is_guess(&self) -> bool {
        self.score == isize::MIN
    }

    /// Whether the blocks that the takes share speak about as much for `other`.
    pub fn is_rivalled_by(&self, other: &Alignment) -> bool {
        other.score > self.score.saturating_sub(UNIFORM_BLOCK)
    }

    /// Anchors records that start together, working outwards from the anchors so that no drift builds up.
    fn add_starts(&mut self, sides: &Sides) {
        let theirs = sides.theirs.records;
        let distance = |record: &Record| {
            let time = record.first_block_time();
            (nearest(&self.anchors, time).their_time - time).abs()
        };
        let mut order: Vec<_> = theirs.iter().map(distance).zip(0..).collect();
        order.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (_, index) in order {
            let record = self.moved(index, theirs[index].clone());
            let is_same = |ours: &Record| {
                start_together(ours, &record) && !conflict(&ours.blocks[0], &record.blocks[0])
            };
            if let Some(ours) = sides.ours.records.iter().position(is_same) {
                let anchor = sides.anchor((ours, 0), (index, 0));
                let at = (self.anchors).partition_point(|it| it.their_time < anchor.their_time);
                self.anchors.insert(at, anchor);
            }
        }
    }

    /// Where a recording was paused or cut, the takes disagree about the time between two anchors. The one
    /// with more records there is believed, or else the shorter, and `ours` is moved to suit.
    pub(super) fn make_room(&mut self, ours: &mut [Record], theirs: &[Record]) {
        let mut delays = vec![0.0; ours.len()];
        for pair in self.anchors.windows(2) {
            let [a, b] = [pair[0], pair[1]];
            if let Some(excess) = a
                .jump_to(&b)
                .filter(|_| a.ours < b.ours && a.theirs < b.theirs && b.ours < ours.len())
            {
                let count =
                    |between: &[Record]| between.iter().filter(|it| it.sound_blocks() > 0).count();
                let our_count = count(&ours[a.ours + 1..b.ours]);
                let their_count = count(&theirs[a.theirs + 1..b.theirs]);
                // Records that only the longer one has need their room.
                let is_theirs_right = if excess > 0.0 {
                    their_count > our_count
                } else {
                    a.ours + 1 == b.ours
                };
                if is_theirs_right {
                    delays[b.ours..].iter_mut().for_each(|it| *it += excess);
                }
            }
        }
        for anchor in &mut self.anchors {
            anchor.our_time += delays.get(anchor.ours).unwrap_or(&0.0);
        }
        for (record, delay) in ours.iter_mut().zip(delays) {
            record.retime(|time| time + delay);
        }
    }

    /// Our times for a stretch of theirs; `None` if the anchors around it leave it no room.
    pub fn our_times_of(&self, start: f64, end: f64) -> Option<[f64; 2]> {
        let [first, next] =
            [start, end].map(|time| self.anchors.partition_point(|it| it.their_time < time));
        if first < next {
            return Some([
                self.anchors[first].our_time_of(start),
                self.anchors[next - 1].our_time_of(end),
            ]);
        }
        let (before, after) = (self.anchors[..first].last(), self.anchors.get(next));
        let place = |anchor: &Anchor| {
            let [from, to] = [start, end].map(|time| anchor.our_time_of(time));
            let drift =
                HALF_A_BLOCK + DRIFT_SHARE * (end - start + (start - anchor.their_time).abs());
            let has_room = before.is_none_or(|it| from > it.our_time - drift)
                && after.is_none_or(|it| to < it.our_time + drift);
            has_room.then_some([from, to])
        };
        let nearer = nearest(&self.anchors, (start + end) / 2.0);
        [Some(nearer), before, after]
            .into_iter()
            .flatten()
            .find_map(place)
    }

    /// Their record of this index, on our clock.
    pub fn moved(&self, index: usize, mut record: Record) -> Record {
        let mut anchors: Vec<_> = self
            .anchors
            .iter()
            .filter(|it| it.theirs == index)
            .copied()
            .collect();
        if anchors.is_empty() {
            anchors.push(*nearest(&self.anchors, record.first_block_time()));
        }
        record.retime(|time| nearest(&anchors, time).our_time_of(time));
        record.speed /= anchors[0].ratio;
        record
    }
}

/// Of anchors in order, of which there is at least one.
fn nearest(anchors: &[Anchor], their_time: f64) -> &Anchor {
    let next = anchors.partition_point(|anchor| anchor.their_time < their_time);
    let [before, after] =
        [next.saturating_sub(1), next.min(anchors.len() - 1)].map(|at| &anchors[at]);
    if their_time - before.their_time <= after.their_time - their_time {
        before
    } else {
        after
    }
}
