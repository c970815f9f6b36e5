//! One counter of the 8253, which moves from event to event rather than clock by clock.

use crate::describe::high_low;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Mode {
    TerminalCount,
    OneShot,
    RateGenerator,
    SquareWave,
    SoftwareStrobe,
    HardwareStrobe,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Access {
    Low,
    High,
    LowThenHigh,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Phase {
    AwaitingCount,
    AwaitingTrigger,
    /// The next clock loads the count.
    Loading,
    Counting,
    /// Past zero in a mode that fires once: the count wraps and the output rests.
    Expired,
}

/// How often an output has changed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Edges {
    pub rises: u64,
    pub falls: u64,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Counter {
    mode: Mode,
    access: Access,
    is_bcd: bool,
    phase: Phase,
    /// The count last written, with 0 as the full range.
    initial: u32,
    /// The count in force; a new one waits for a reload.
    loaded: u32,
    /// The counting element or, for a square wave, the clocks left of this half period.
    count: u32,
    output: bool,
    gate: bool,
    edges: Edges,
    low_byte: Option<u8>,
    latch: Option<u16>,
    reads_high_next: bool,
}

impl Counter {
    pub fn new() -> Counter {
        Counter {
            mode: Mode::TerminalCount,
            access: Access::LowThenHigh,
            is_bcd: false,
            phase: Phase::AwaitingCount,
            initial: 0x10000,
            loaded: 0x10000,
            count: 0,
            output: true,
            gate: true,
            edges: Edges::default(),
            low_byte: None,
            latch: None,
            reads_high_next: false,
        }
    }

    pub fn describe(&self) -> String {
        format!(
            "mode {}{}, count {:04X} of {:04X}, gate {}, output {}",
            self.mode as u8,
            if self.is_bcd { " in BCD" } else { "" },
            self.visible_count(),
            self.initial,
            high_low(self.gate),
            high_low(self.output)
        )
    }

    pub fn output(&self) -> bool {
        self.output
    }

    pub fn take_edges(&mut self) -> Edges {
        std::mem::take(&mut self.edges)
    }

    pub fn square_wave_period(&self) -> Option<u32> {
        let is_running = self.gate && self.phase != Phase::AwaitingCount;
        (self.mode == Mode::SquareWave && is_running).then_some(self.initial)
    }

    fn range(&self) -> u32 {
        if self.is_bcd { 10_000 } else { 0x10000 }
    }

    fn is_periodic(&self) -> bool {
        matches!(self.mode, Mode::RateGenerator | Mode::SquareWave)
    }

    fn is_triggered(&self) -> bool {
        matches!(self.mode, Mode::OneShot | Mode::HardwareStrobe)
    }

    fn is_counting(&self) -> bool {
        matches!(self.phase, Phase::Counting | Phase::Expired) && (self.gate || self.is_triggered())
    }

    fn set_output(&mut self, level: bool) {
        self.edges.rises += u64::from(level && !self.output);
        self.edges.falls += u64::from(!level && self.output);
        self.output = level;
    }

    pub fn set_gate(&mut self, is_high: bool) {
        let restarts = self.is_periodic() || self.is_triggered();
        if is_high && !self.gate && restarts && self.phase != Phase::AwaitingCount {
            self.phase = Phase::Loading;
        }
        if !is_high && self.is_periodic() {
            self.set_output(true);
        }
        self.gate = is_high;
    }

    pub fn write_control(&mut self, value: u8) {
        self.access = match value >> 4 & 3 {
            0 => {
                self.latch = self.latch.or(Some(self.visible_count()));
                return;
            }
            1 => Access::Low,
            2 => Access::High,
            _ => Access::LowThenHigh,
        };
        self.count = self.counting_element();
        self.mode = match value >> 1 & 7 {
            0 => Mode::TerminalCount,
            1 => Mode::OneShot,
            2 | 6 => Mode::RateGenerator,
            3 | 7 => Mode::SquareWave,
            4 => Mode::SoftwareStrobe,
            _ => Mode::HardwareStrobe,
        };
        self.is_bcd = value & 1 == 1;
        self.phase = Phase::AwaitingCount;
        (self.low_byte, self.latch, self.reads_high_next) = (None, None, false);
        self.set_output(self.mode != Mode::TerminalCount);
    }

    pub fn write_count(&mut self, value: u8) {
        if self.mode == Mode::TerminalCount {
            self.phase = Phase::AwaitingCount;
            self.set_output(false);
        }
        let written = match (self.access, self.low_byte.take()) {
            (Access::Low, _) => u16::from(value),
            (Access::High, _) => u16::from(value) << 8,
            (Access::LowThenHigh, Some(low)) => u16::from_le_bytes([low, value]),
            (Access::LowThenHigh, None) => {
                self.low_byte = Some(value);
                return;
            }
        };
        self.initial = match written {
            0 => self.range(),
            _ if self.is_bcd => rebase(written.into(), 16, 10),
            _ => written.into(),
        };
        self.phase = match self.phase {
            Phase::AwaitingCount if self.is_triggered() => Phase::AwaitingTrigger,
            Phase::AwaitingCount => Phase::Loading,
            _ if self.mode == Mode::SoftwareStrobe => Phase::Loading,
            phase => phase,
        };
    }

    pub fn read(&mut self) -> u8 {
        let [low, high] = self
            .latch
            .unwrap_or_else(|| self.visible_count())
            .to_le_bytes();
        let is_high = self.access == Access::High || self.reads_high_next;
        self.reads_high_next = self.access == Access::LowThenHigh && !is_high;
        if !self.reads_high_next {
            self.latch = None;
        }
        if is_high { high } else { low }
    }

    /// A square wave counts by twos; an odd count first drops by one when high, three when low.
    fn counting_element(&self) -> u32 {
        if self.mode != Mode::SquareWave || self.phase != Phase::Counting {
            self.count
        } else if self.count == self.half_period() {
            self.loaded
        } else {
            self.count * 2
        }
    }

    fn visible_count(&self) -> u16 {
        let count = self.counting_element() % self.range();
        (if self.is_bcd {
            rebase(count, 10, 16)
        } else {
            count
        }) as u16
    }

    fn half_period(&self) -> u32 {
        match (self.loaded + u32::from(self.output)) / 2 {
            0 => self.range() / 2,
            half => half,
        }
    }

    fn reload(&mut self) {
        self.loaded = self.initial;
        self.count = match self.mode {
            Mode::SquareWave => self.half_period(),
            _ => self.loaded,
        };
    }

    /// Clocks until the count is reloaded or the output changes.
    pub fn clocks_to_event(&self) -> Option<u64> {
        let is_strobing =
            !self.output && matches!(self.mode, Mode::SoftwareStrobe | Mode::HardwareStrobe);
        let clocks = match self.phase {
            Phase::Loading => 1,
            Phase::Expired if is_strobing => 1,
            Phase::Counting if self.is_counting() => match self.mode {
                // A count of 1 never pulses.
                Mode::RateGenerator if self.count == 1 && self.initial == 1 && self.output => {
                    return None;
                }
                Mode::RateGenerator if self.count > 1 => self.count - 1,
                _ => self.count,
            },
            _ => return None,
        };
        Some(clocks.into())
    }

    /// Clocks until a running square wave next changes, or with `only_rising` next rises.
    pub fn clocks_to_square_edge(&self, only_rising: bool) -> Option<u64> {
        let is_running =
            self.mode == Mode::SquareWave && self.phase == Phase::Counting && self.gate;
        let low_half = if only_rising && self.output {
            self.initial / 2
        } else {
            0
        };
        (is_running && self.initial > 1).then(|| u64::from(self.count + low_half))
    }

    #[inline]
    pub fn advance(&mut self, clocks: u64) {
        if self.clocks_to_event().is_some_and(|due| due <= clocks) {
            self.pass_events(clocks);
        } else {
            self.count_down(clocks);
        }
    }

    fn pass_events(&mut self, mut clocks: u64) {
        while let Some(to_event) = self.clocks_to_event().filter(|&due| due <= clocks) {
            clocks -= to_event;
            self.count_down(to_event);
            self.handle_event();
            let period = u64::from(self.initial);
            let repeats =
                self.is_periodic() && self.gate && self.loaded == self.initial && period > 1;
            if repeats && clocks >= period {
                self.edges.rises += clocks / period;
                self.edges.falls += clocks / period;
                clocks %= period;
            }
        }
        self.count_down(clocks);
    }

    fn count_down(&mut self, clocks: u64) {
        if !self.is_counting() {
            return;
        }
        self.count = match u64::from(self.count).checked_sub(clocks) {
            Some(left) if left > 0 || self.clocks_to_event().is_some() => left as u32,
            _ if self.is_periodic() => self.count,
            _ => (i64::from(self.count) - clocks as i64).rem_euclid(self.range().into()) as u32,
        };
    }

    fn handle_event(&mut self) {
        match (self.phase, self.mode) {
            (Phase::Loading, mode) => {
                self.phase = Phase::Counting;
                self.set_output(!matches!(mode, Mode::TerminalCount | Mode::OneShot));
                self.reload();
            }
            (Phase::Expired, _) => self.set_output(true),
            (_, Mode::RateGenerator) if self.count == 1 => self.set_output(false),
            (_, Mode::RateGenerator) => {
                self.set_output(true);
                self.reload();
            }
            (_, Mode::SquareWave) => {
                self.set_output(!self.output);
                self.reload();
            }
            (_, mode) => {
                self.phase = Phase::Expired;
                self.set_output(matches!(mode, Mode::TerminalCount | Mode::OneShot));
            }
        }
    }
}

/// Reads four digits in one base as the same digits in another.
fn rebase(value: u32, from: u32, to: u32) -> u32 {
    (0..4)
        .map(|place| value / from.pow(place) % from * to.pow(place))
        .sum()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn programmed(control: u8, count: u8) -> Counter {
        let mut counter = Counter::new();
        counter.write_control(0x10 | control);
        counter.write_count(count);
        counter
    }

    /// The output and count after each clock, as the data sheet's timing diagrams give them.
    fn trace(counter: &mut Counter, clocks: usize) -> String {
        let step = |_| {
            counter.advance(1);
            let level = if counter.output() { 'H' } else { 'L' };
            format!("{level}{:X}", counter.read())
        };
        (0..clocks).map(step).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn software_started_modes_follow_the_data_sheet() {
        assert_eq!(trace(&mut programmed(0, 3), 6), "L3 L2 L1 H0 HFF HFE");
        assert_eq!(trace(&mut programmed(2 << 1, 3), 7), "H3 H2 L1 H3 H2 L1 H3");
        assert_eq!(trace(&mut programmed(3 << 1, 4), 5), "H4 H2 L4 L2 H4");
        assert_eq!(trace(&mut programmed(3 << 1, 5), 6), "H5 H4 H2 L5 L2 H5");
        assert_eq!(trace(&mut programmed(4 << 1, 2), 5), "H2 H1 L0 HFF HFE");
        assert_eq!(trace(&mut programmed(1, 0x11), 3), "L11 L10 L9");
    }

    #[test]
    fn gate_started_modes_wait_for_an_edge() {
        for (mode, expected) in [(1, "L2 L1 H0 HFF"), (5, "H2 H1 L0 HFF")] {
            let mut counter = programmed(mode << 1, 2);
            counter.advance(10);
            assert!(counter.output());
            counter.set_gate(false);
            counter.set_gate(true);
            counter.set_gate(false);
            assert_eq!(trace(&mut counter, 4), expected);
        }
    }

    #[test]
    fn a_new_count_waits_for_the_end_of_the_half_period() {
        let mut counter = programmed(3 << 1, 6);
        counter.advance(1);
        counter.write_count(2);
        assert_eq!(trace(&mut counter, 5), "H4 H2 L2 H2 L2");
    }

    #[test]
    fn a_latched_count_holds_until_both_bytes_are_read() {
        let mut counter = Counter::new();
        counter.write_control(0x34);
        counter.write_count(0x01);
        counter.write_count(0x02);
        counter.advance(1);
        counter.write_control(0);
        counter.advance(2);
        assert_eq!([(); 4].map(|()| counter.read()), [0x01, 0x02, 0xFF, 0x01]);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(8253), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn a_jump_equals_single_clocks(actions in prop::collection::vec((0..4u8, any::<u8>(), 0..40u64), 40)) {
            let mut jumping = Counter::new();
            let mut stepping = Counter::new();
            for (action, value, clocks) in actions {
                for counter in [&mut jumping, &mut stepping] {
                    match action {
                        0 => counter.write_control(value & 0x1F),
                        1 => counter.set_gate(value > 80),
                        _ => counter.write_count(value % 8),
                    }
                }
                jumping.advance(clocks);
                (0..clocks).for_each(|_| stepping.advance(1));
                prop_assert_eq!(&jumping, &stepping);
            }
        }
    }
}
