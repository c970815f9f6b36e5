//! When frames are due. Each is timed from one origin, so that lateness does not add up.

use std::time::{Duration, Instant};

use pcjr_machine::{FRAME, SECOND};

/// Time lost beyond this many frames is given up, not made up.
const MOST_BEHIND: u64 = 6;
const NANOSECONDS: u128 = 1_000_000_000;

#[derive(Default)]
pub struct Pacer {
    origin: Option<Instant>,
    /// The frames given out since the origin.
    frames: u64,
}

impl Pacer {
    /// When the next frame is due, once there has been one.
    pub fn next(&self) -> Option<Instant> {
        let nanoseconds = u128::from(self.frames * FRAME) * NANOSECONDS / u128::from(SECOND);
        Some(self.origin? + Duration::from_nanos(nanoseconds as u64))
    }

    /// How many frames to run now.
    pub fn take_due(&mut self, now: Instant) -> u64 {
        self.origin.get_or_insert(now);
        for due in 0..=MOST_BEHIND {
            if self.next() > Some(now) {
                return due;
            }
            self.frames += 1;
        }
        (self.origin, self.frames) = (Some(now), 1);
        1
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_hour_of_late_wakings_has_the_right_number_of_frames() {
        let (mut pacer, start) = (Pacer::default(), Instant::now());
        let wakings = (0..3_600_000).step_by(23).chain([3_600_000]);
        let due = wakings.map(|time| pacer.take_due(start + Duration::from_millis(time)));
        // 3600 s x 14318180 Hz / 238944 is 215721.9, and one frame is due at the start.
        assert_eq!(due.sum::<u64>(), 215_722);
    }

    #[test]
    fn a_short_stall_is_made_up_and_a_long_one_is_not() {
        let (mut pacer, start) = (Pacer::default(), Instant::now());
        let mut due = |time| pacer.take_due(start + Duration::from_millis(time));
        assert_eq!([due(0), due(16), due(17), due(70)], [1, 0, 1, 3]);
        assert_eq!([due(9_000_000), due(9_000_016), due(9_000_017)], [1, 0, 1]);
    }
}
