//! The 8253 timer, at ports 40h to 43h.
//!
//! Counter 0 drives IRQ0. Counter 1 is a stopwatch, clocked like the others or, by port A0h,
//! from counter 0's output. Counter 2 is gated by port 61h and feeds the beeper and the cassette.

mod counter;

use counter::Counter;

use crate::time::{NEVER, TIMER_CLOCK, Ticks};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Pit {
    counters: [Counter; 3],
    /// The input clocks counted so far.
    clock: u64,
    is_cascaded: bool,
    irq_has_risen: bool,
}

impl Pit {
    pub fn new() -> Pit {
        Pit {
            counters: [Counter::new(), Counter::new(), Counter::new()],
            clock: 0,
            is_cascaded: false,
            irq_has_risen: false,
        }
    }

    /// Every other method acts at the time last given here.
    pub fn catch_up(&mut self, now: Ticks) {
        let elapsed = (now / TIMER_CLOCK).saturating_sub(self.clock);
        self.clock += elapsed;
        self.change_counter_0(|counter| counter.advance(elapsed));
        if !self.is_cascaded {
            self.counters[1].advance(elapsed);
        }
        self.counters[2].advance(elapsed);
    }

    fn change_counter_0(&mut self, change: impl FnOnce(&mut Counter)) {
        change(&mut self.counters[0]);
        let edges = self.counters[0].take_edges();
        self.irq_has_risen |= edges.rises > 0;
        if self.is_cascaded {
            self.counters[1].advance(edges.falls);
        }
    }

    pub fn describe(&self) -> String {
        let [a, b, c] = self.counters.each_ref().map(Counter::describe);
        let source = if self.is_cascaded {
            ", clocked by counter 0"
        } else {
            ""
        };
        format!("counter 0: {a}\ncounter 1: {b}{source}\ncounter 2: {c}")
    }

    pub fn read(&mut self, port: u16) -> u8 {
        self.counters
            .get_mut(usize::from(port & 3))
            .map_or(0xFF, Counter::read)
    }

    pub fn write(&mut self, port: u16, value: u8) {
        let (index, write): (_, fn(&mut Counter, u8)) = match port & 3 {
            3 => (usize::from(value >> 6), Counter::write_control),
            index => (usize::from(index), Counter::write_count),
        };
        match index {
            0 => self.change_counter_0(|counter| write(counter, value)),
            1 | 2 => write(&mut self.counters[index], value),
            _ => {}
        }
    }

    pub fn set_cascaded(&mut self, is_cascaded: bool) {
        self.is_cascaded = is_cascaded;
    }

    pub fn set_gate_2(&mut self, is_high: bool) {
        self.counters[2].set_gate(is_high);
    }

    pub fn output(&self, counter: usize) -> bool {
        self.counters[counter].output()
    }

    /// Whether counter 0's output has risen since the last call.
    pub fn take_irq_pulse(&mut self) -> bool {
        std::mem::take(&mut self.irq_has_risen)
    }

    /// When counter 0's output next changes, or with `only_rising` next rises.
    pub fn next_irq_change(&self, only_rising: bool) -> Ticks {
        if let Some(clocks) = self.counters[0].clocks_to_square_edge(only_rising) {
            return (self.clock + clocks) * TIMER_CLOCK;
        }
        let mut changes = self.changes(0);
        let change = changes.find(|&(_, is_high)| is_high || !only_rising);
        change.map_or(NEVER, |(time, _)| time)
    }

    /// The times and levels of the coming changes of an output, if nothing is written meanwhile.
    pub fn changes(&self, counter: usize) -> impl Iterator<Item = (Ticks, bool)> + use<> {
        let mut counter = self.counters[counter].clone();
        let mut clock = self.clock;
        std::iter::from_fn(move || {
            let level = counter.output();
            while counter.output() == level {
                let clocks = counter.clocks_to_event()?;
                counter.advance(clocks);
                clock += clocks;
            }
            Some((clock * TIMER_CLOCK, counter.output()))
        })
    }

    /// The period in input clocks of counter 2, if it is making a square wave.
    pub fn square_wave_2(&self) -> Option<u32> {
        self.counters[2].square_wave_period()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counter_1_can_count_the_periods_of_counter_0() {
        let mut pit = Pit::new();
        for (port, value) in [(0x43, 0x16), (0x40, 100), (0x43, 0x50), (0x41, 200)] {
            pit.write(port, value);
        }
        pit.set_cascaded(true);
        pit.catch_up(1000 * TIMER_CLOCK);
        // The first of the ten periods only loads the count.
        assert_eq!(pit.read(0x41), 191);
        assert!(pit.take_irq_pulse());
        assert_eq!(pit.next_irq_change(true), 1001 * TIMER_CLOCK);
    }
}
