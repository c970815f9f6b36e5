//! Clocks between two points.

use pcjr_machine::SECOND;

/// The processor runs at a third of the crystal's rate.
const CLOCKS_A_SECOND: f64 = SECOND as f64 / 3.0;

/// A point in a run.
#[derive(Clone, Copy, Debug, Default)]
pub struct Moment {
    pub clock: u64,
    pub instructions: u64,
}

impl Moment {
    pub fn since(self, earlier: Moment) -> String {
        let (clocks, instructions) = (
            self.clock - earlier.clock,
            self.instructions - earlier.instructions,
        );
        let time = match clocks as f64 / CLOCKS_A_SECOND {
            seconds @ 1.0.. => format!("{seconds:.3} s"),
            seconds @ 0.001.. => format!("{:.3} ms", seconds * 1e3),
            seconds => format!("{:.1} us", seconds * 1e6),
        };
        let plural = if instructions == 1 { "" } else { "s" };
        format!("{clocks} clocks, {time}, {instructions} instruction{plural}")
    }
}
