//! Skips the turns of a loop that does nothing.
//!
//! Between two events, a processor that uses no port depends only on itself, on memory, and on the
//! phase of the RAM's slots. If all three come back to what they were, they will do so again and
//! again until the next event, so the clock can be moved on by whole periods.
//!
//! Looking for this means going an instruction at a time, so each vain search puts the next off
//! for longer. When searches are made has no effect on the machine.

use pcjr_cpu::{Clock, Cpu};

use crate::activity::BiosCalls;
use crate::board::Board;
use crate::inspect::Tap;
use crate::memory::{Memory, SLOT_PATTERN};
use crate::time::{CPU_CLOCK, Ticks};
use crate::vitals::Vitals;

/// How long a state is first waited for. This doubles, since the state may not be part of the loop.
const FIRST_PATIENCE: Clock = 256;
const LONGEST_SEARCH: Clock = 1 << 15;
/// Enough for the handler of an interrupt to finish.
const MOST_DISTURBANCES: u32 = 8;
const SHORTEST_REST: Clock = 1 << 15;
const LONGEST_REST: Clock = 1 << 22;
const LISTED: usize = 512;

/// See [`Config::shortcuts`](crate::Config::shortcuts).
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shortcuts {
    pub are_on: bool,
}

/// What the processor has done to the board since a [`Mark`] was made.
#[derive(Clone, Debug, Default)]
pub(crate) struct Journal {
    pub is_open: bool,
    /// It has done something that depends on the time, or that a chip or an observer remembers.
    pub is_disturbed: bool,
    /// The addresses of changed bytes, with what they held before.
    changes: Vec<(u32, u8)>,
    /// Some of those addresses, by their low bits, to keep most repeats out of the list.
    listed: Vec<Option<u32>>,
}

impl Journal {
    fn clear(&mut self) {
        self.listed.resize(LISTED, None);
        for (address, _) in self.changes.drain(..) {
            self.listed[address as usize % LISTED] = None;
        }
        self.is_disturbed = false;
    }

    pub fn note_write(&mut self, address: u32, value: u8, memory: &Memory) {
        let old = memory.read(address);
        let listed = &mut self.listed[address as usize % LISTED];
        if old != value && listed.replace(address) != Some(address) {
            self.changes.push((address, old));
        }
    }

    fn memory_is_as_it_was(&mut self, memory: &Memory) -> bool {
        // The sort is stable, so each byte's oldest value comes first.
        let place = |&(address, _): &(u32, u8)| memory.write_target(address);
        self.changes.sort_by_key(place);
        (self.changes.chunk_by(|a, b| place(a) == place(b)))
            .all(|changes| memory.read(changes[0].0) == changes[0].1)
    }
}

/// A state that may come again.
struct Mark {
    cpu: Cpu,
    bios_calls: BiosCalls,
    vitals: Vitals,
    string_source: Option<std::ops::Range<u32>>,
    quiet_until: Clock,
}

impl Mark {
    fn new(cpu: &Cpu, board: &mut Board) -> Mark {
        board.journal.clear();
        Mark {
            cpu: cpu.clone(),
            bios_calls: board.bios_calls.clone(),
            vitals: board.vitals,
            string_source: board.video.string_source(),
            quiet_until: board.quiet_until(cpu.clock()),
        }
    }

    fn has_recurred(&self, period: Clock, cpu: &Cpu, board: &mut Board) -> bool {
        period.is_multiple_of(SLOT_PATTERN)
            && cpu.repeats(&self.cpu)
            && board.bios_calls.repeats(&self.bios_calls)
            && board.vitals == self.vitals
            && board.video.string_source() == self.string_source
            && board.journal.memory_is_as_it_was(&board.memory)
    }
}

/// A loop that the processor is known to be in.
#[derive(Clone, Copy, Debug)]
struct Loop {
    period: Clock,
    until: Clock,
    calls_keyboard: bool,
}

impl Loop {
    /// Skips the whole periods that end before `end`. Any point of the loop will do as their start.
    fn skip(self, cpu: &mut Cpu, board: &mut Board, end: Clock) {
        let room = self.until.min(end).saturating_sub(cpu.clock() + 1);
        let skipped = room - room % self.period;
        cpu.postpone(skipped);
        if self.calls_keyboard {
            board.bios_calls.postpone(skipped * CPU_CLOCK);
        }
    }
}

/// Decides when to look for an idle loop.
#[derive(Clone, Debug)]
pub(crate) struct Skipper {
    next_search: Clock,
    rest: Clock,
    /// The period of the last loop found.
    period: Clock,
    known: Option<Loop>,
}

impl Skipper {
    pub fn new(is_on: bool) -> Skipper {
        Skipper {
            next_search: if is_on { 0 } else { Clock::MAX },
            rest: SHORTEST_REST,
            period: 0,
            known: None,
        }
    }

    /// The machine has been changed from outside, so its loop may no longer be idle.
    pub fn forget(&mut self) {
        self.known = None;
    }

    /// Runs to the first instruction boundary from `time` on, or until the guest exits.
    pub fn run(&mut self, cpu: &mut Cpu, board: &mut Board, time: Ticks) {
        let end = time.div_ceil(CPU_CLOCK);
        loop {
            if let Some(known) = self.known {
                known.skip(cpu, board, end);
            }
            board.stop_at(time.min(self.next_search.saturating_mul(CPU_CLOCK)));
            cpu.run(board);
            if cpu.clock() >= end || board.is_stopped() {
                return;
            }
            board.stop_at(time);
            board.journal.is_open = true;
            self.known = self.search(cpu, board, end);
            board.journal.is_open = false;
            if board.is_stopped() {
                // Running on from here stops at once.
                return cpu.run(board);
            }
        }
    }

    fn search(&mut self, cpu: &mut Cpu, board: &mut Board, end: Clock) -> Option<Loop> {
        let give_up = cpu.clock() + LONGEST_SEARCH;
        let mut patience = self.period.max(FIRST_PATIENCE);
        let mut disturbances = 0;
        let mut mark = Mark::new(cpu, board);
        while cpu.clock() < give_up && disturbances < MOST_DISTURBANCES && !cpu.is_halted() {
            cpu.step(board);
            let now = cpu.clock();
            let period = now - mark.cpu.clock();
            if now >= end || board.is_stopped() {
                return None;
            } else if board.journal.is_disturbed || now >= mark.quiet_until {
                disturbances += u32::from(board.journal.is_disturbed);
                mark = Mark::new(cpu, board);
            } else if period > 0 && mark.has_recurred(period, cpu, board) {
                let until = mark.quiet_until;
                self.next_search = until.min(now + LONGEST_REST);
                (self.rest, self.period) = (SHORTEST_REST, period);
                let calls_keyboard = board.bios_calls != mark.bios_calls;
                return Some(Loop {
                    period,
                    until,
                    calls_keyboard,
                });
            } else if period > patience {
                patience *= 2;
                mark = Mark::new(cpu, board);
            }
        }
        self.next_search = cpu.clock() + self.rest;
        self.rest = (self.rest * 2).min(LONGEST_REST);
        self.period = 0;
        None
    }
}

/// None is part of the machine's state.
macro_rules! always_equal {
    ($($name:ty),*) => {$(
        impl PartialEq for $name {
            fn eq(&self, _: &Self) -> bool {
                true
            }
        }
        impl Eq for $name {}
    )*};
}
always_equal!(Shortcuts, Journal, Skipper, Tap);
