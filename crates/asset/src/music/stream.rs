//! The player's format, which it reads in place.
//!
//! After a byte with a bit for each voice that is used come records. Offsets count from that byte.
//!
//! | First byte | Then | Means |
//! | --- | --- | --- |
//! | 00 | | the end |
//! | 20 | an offset | go on from there |
//! | `0wwnnnnn` | n bytes, 1 to 31 | write them, and wait w frames |
//! | `10wwwwww` | | wait w + 1 frames |
//! | `11nnnnnn` | an offset | play the n + 1 records there, all of which write or wait |

use std::collections::HashMap;

use super::writes::Write;
use crate::Error;
use crate::asset::word;

const END: u8 = 0x00;
const LOOP: u8 = 0x20;
const REST: u8 = 0x80;
const REPLAY: u8 = 0xC0;
const MOST_BYTES: usize = 31;
const MOST_WAIT: u64 = 3;
const MOST_REST: u64 = 64;
const MOST_REPLAYED: usize = 64;
const REPLAY_BYTES: usize = 3;
/// No stream within a segment can stand for more.
const MOST_RECORDS: usize = 0x10000 / REPLAY_BYTES * MOST_REPLAYED;
/// How many earlier places are tried for each replay, which bounds the time.
const MOST_CANDIDATES: usize = 128;
/// A short replay breaks up records that a later one could have covered whole. So several least
/// savings, in bytes, are tried.
const LEAST_SAVINGS: [usize; 8] = [1, 2, 3, 5, 8, 12, 18, 28];

/// A tune as records that write or wait.
#[derive(Default)]
pub struct Records {
    /// Each different record, with its number in `texts`.
    numbers: HashMap<Vec<u8>, usize>,
    texts: Vec<Vec<u8>>,
    played: Vec<usize>,
    loop_start: Option<usize>,
}

impl Records {
    fn push(&mut self, record: Vec<u8>) -> Result<(), Error> {
        let number = self.numbers.entry(record).or_insert_with_key(|record| {
            self.texts.push(record.clone());
            self.texts.len() - 1
        });
        self.played.push(*number);
        word(self.texts.len())?;
        (self.played.len() <= MOST_RECORDS)
            .then_some(())
            .ok_or(Error::TooLarge)
    }

    /// Adds writes, and the frames that follow them.
    pub fn add(&mut self, writes: &[Write], mut frames: u64) -> Result<(), Error> {
        let record =
            |bytes: &[u8], wait: u64| [&[(wait as u8) << 5 | bytes.len() as u8], bytes].concat();
        let mut bytes = Vec::new();
        for write in writes {
            if bytes.len() + write.bytes().count() > MOST_BYTES {
                self.push(record(&bytes, 0))?;
                bytes.clear();
            }
            bytes.extend(write.bytes());
        }
        if !bytes.is_empty() {
            let wait = frames.min(MOST_WAIT);
            self.push(record(&bytes, wait))?;
            frames -= wait;
        }
        while frames > 0 {
            let wait = frames.min(MOST_REST);
            self.push(vec![REST | (wait - 1) as u8])?;
            frames -= wait;
        }
        Ok(())
    }

    /// The tune is to return to the next record. At least one frame must follow.
    pub fn mark_loop(&mut self) {
        self.loop_start = Some(self.played.len());
    }

    /// The shortest stream that is found.
    pub fn to_stream(&self, voices: u8) -> Result<Vec<u8>, Error> {
        let streams = LEAST_SAVINGS.map(|least| self.encode(voices, least));
        (streams.into_iter().flatten().min_by_key(Vec::len)).ok_or(Error::TooLarge)
    }

    fn encode(&self, voices: u8, least_saving: usize) -> Result<Vec<u8>, Error> {
        let mut stream = vec![voices];
        // The offset of each record of the tune that is in the stream itself.
        let mut offsets = vec![None; self.played.len()];
        let mut places = vec![Vec::new(); self.texts.len()];
        let (mut at, mut loop_offset) = (0, None);
        while at < self.played.len() {
            if self.loop_start == Some(at) {
                loop_offset = Some(word(stream.len())?);
            }
            let end = self.loop_start.filter(|&start| start > at);
            let ahead = &self.played[at..end.unwrap_or(self.played.len())];
            let replay_from = |&from: &usize| {
                let pairs = (from..at).zip(ahead).take(MOST_REPLAYED);
                let alike = pairs.take_while(|&(earlier, &record)| {
                    offsets[earlier].is_some() && self.played[earlier] == record
                });
                let (bytes, count) = alike.fold((0, 0), |(bytes, count), (_, &record)| {
                    (bytes + self.texts[record].len(), count + 1)
                });
                Some((bytes, count, offsets[from]?))
            };
            let candidates = places[ahead[0]].iter().rev().take(MOST_CANDIDATES);
            match candidates.filter_map(replay_from).max() {
                Some((bytes, count, offset)) if bytes >= REPLAY_BYTES + least_saving => {
                    stream.push(REPLAY | (count - 1) as u8);
                    stream.extend(word(offset)?);
                    at += count;
                }
                _ => {
                    offsets[at] = Some(stream.len());
                    places[ahead[0]].push(at);
                    stream.extend(&self.texts[ahead[0]]);
                    at += 1;
                }
            }
            word(stream.len())?;
        }
        match loop_offset {
            Some([low, high]) => stream.extend([LOOP, low, high]),
            None => stream.push(END),
        }
        word(stream.len())?;
        Ok(stream)
    }
}
