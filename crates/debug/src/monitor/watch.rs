//! The part of the monitor that works while the machine runs.

use std::collections::{BTreeMap, VecDeque};

use pcjr_machine::Machine;
use pcjr_machine::inspect::{Action, Step};

use super::breakpoint::Breakpoint;
use super::crash::CrashSigns;
use super::goal::Goal;
use super::time::Moment;
use crate::{Symbols, listing};

const HISTORY: usize = 0x1000;
const HISTORY_AT_A_CRASH: usize = 8;

#[derive(Debug, Default)]
pub struct Watch {
    /// By their numbers.
    pub breakpoints: BTreeMap<u16, Breakpoint>,
    pub output: String,
    goal: Option<Goal>,
    /// A stop is due, and the output says why.
    must_stop: bool,
    /// Until a step is taken, the place where the machine stood cannot stop it again.
    has_moved: bool,
    scan_line: u16,
    crash_signs: CrashSigns,
    history: VecDeque<Step>,
    instructions: u64,
    /// When the machine was last set going.
    pub departure: Moment,
}

impl Watch {
    pub fn now(&self, machine: &Machine) -> Moment {
        Moment {
            clock: machine.clock(),
            instructions: self.instructions,
        }
    }

    pub fn set_going(&mut self, goal: Goal, machine: &mut Machine) {
        (self.goal, self.must_stop, self.has_moved) = (Some(goal), false, false);
        (self.scan_line, self.departure) = (machine.scan_line(), self.now(machine));
        machine.resume();
    }

    pub fn history(&self, count: usize, symbols: &Symbols) -> String {
        let latest = self
            .history
            .iter()
            .skip(self.history.len().saturating_sub(count));
        latest.map(|step| listing::past(step, symbols)).collect()
    }

    pub fn is_timing(&self) -> bool {
        matches!(self.goal, Some(Goal::Time(_)))
            || self
                .breakpoints
                .values()
                .any(|it| matches!(it, Breakpoint::Line(_)))
    }

    fn stop(&mut self, reason: &str) {
        self.output += reason;
        self.must_stop = true;
    }

    fn stop_at_breakpoints(&mut self, hit: impl Fn(&Breakpoint) -> Option<String>) {
        for (number, breakpoint) in &self.breakpoints {
            if let Some(cause) = hit(breakpoint) {
                self.output += &format!("Breakpoint {number:X}: {cause}\n");
                self.must_stop = true;
            }
        }
    }

    pub fn note(&mut self, step: &Step, machine: &Machine, symbols: &Symbols) {
        self.has_moved = true;
        if step.action == Action::Instruction {
            self.instructions += 1;
        }
        if listing::is_listed(step) {
            self.remember(step);
        }
        if let Some(goal) = &mut self.goal {
            goal.note(step, machine, &mut self.output);
        }
        self.stop_at_breakpoints(|breakpoint| breakpoint.hit_by(step, machine, symbols));
        if let Some(crash) = self.crash_signs.find(step, machine, symbols) {
            let history = self.history(HISTORY_AT_A_CRASH, symbols);
            self.stop(&format!(
                "Crash: {crash}. The last instructions were:\n{history}"
            ));
        }
    }

    /// Without its accesses, of which one repeat can make a megabyte.
    fn remember(&mut self, step: &Step) {
        if self.history.len() == HISTORY {
            self.history.pop_front();
        }
        let mut kept = Step::default();
        (kept.action, kept.registers, kept.code) = (step.action, step.registers, step.code);
        (kept.start, kept.clocks, kept.vector) = (step.start, step.clocks, step.vector);
        self.history.push_back(kept);
    }

    pub fn pauses(
        &mut self,
        machine: &Machine,
        is_at_instruction: bool,
        is_at_entry: impl Fn() -> bool,
        symbols: &Symbols,
    ) -> bool {
        self.follow_beam(machine.scan_line());
        if is_at_instruction && self.has_moved {
            self.arrive(machine, is_at_entry, symbols);
        }
        self.must_stop || matches!(self.goal, Some(Goal::Time(end)) if machine.now() >= end)
    }

    fn follow_beam(&mut self, line: u16) {
        let before = std::mem::replace(&mut self.scan_line, line);
        if line != before {
            let begun = if line > before { before + 1 } else { 0 }..=line;
            self.stop_at_breakpoints(|breakpoint| match breakpoint {
                Breakpoint::Line(wanted) if begun.contains(wanted) => {
                    Some(format!("scan line {wanted}"))
                }
                _ => None,
            });
        }
    }

    fn arrive(&mut self, machine: &Machine, is_at_entry: impl Fn() -> bool, symbols: &Symbols) {
        let (next, now) = (machine.next_instruction(), self.now(machine));
        self.stop_at_breakpoints(|breakpoint| match *breakpoint {
            Breakpoint::Code(place) if place.linear() == next.linear() => {
                Some(symbols.describe(next))
            }
            _ => None,
        });
        let byte = |index| machine.peek(next.plus(index).linear());
        if matches!([byte(0), byte(1)], [0xCC, _] | [0xCD, 3]) {
            self.stop(&format!("INT 3 at {}\n", symbols.describe(next)));
        }
        let goal = self.goal.as_mut().filter(|_| !self.must_stop);
        if let Some(words) =
            goal.and_then(|goal| goal.reached(machine, now, is_at_entry, symbols, &mut self.output))
        {
            self.stop(&words);
        }
    }
}
