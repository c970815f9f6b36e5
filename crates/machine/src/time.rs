//! The one clock: the 14.31818 MHz crystal, from which every chip's clock is divided.

/// A time since power-on, or a duration, in periods of the crystal.
pub type Ticks = u64;

/// Ticks in one second.
pub const SECOND: Ticks = 14_318_180;

/// Ticks in a frame of the display in any of the BIOS's modes: 262 lines of 912.
pub const FRAME: Ticks = 262 * 912;

/// The nearest whole number of ticks.
pub fn ticks_in(seconds: f64) -> Ticks {
    (seconds * SECOND as f64).round() as Ticks
}

/// Counts the changes to how long things take. Inputs at given ticks have the same effect only on
/// a machine of the same revision.
pub const TIMING_REVISION: u32 = 2;

/// Later than any run lasts, yet safe to add to.
pub(crate) const NEVER: Ticks = Ticks::MAX / 4;

pub(crate) const CPU_CLOCK: Ticks = 3;
pub(crate) const TIMER_CLOCK: Ticks = 12;

pub(crate) const fn microseconds(count: u64) -> Ticks {
    count * SECOND / 1_000_000
}

pub(crate) const fn milliseconds(count: u64) -> Ticks {
    count * SECOND / 1_000
}
