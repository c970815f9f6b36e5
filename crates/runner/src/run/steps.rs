//! Taking a run's steps: starting each, and telling when it is done or has failed.

use std::sync::Arc;

use pcjr_machine::{SECOND, Ticks};
use pcjr_screen::TextScreen;

use super::{Input, Run, Task};
use crate::step::{Condition, Step};
use crate::stillness::Stillness;

impl<A: Clone> Run<A> {
    /// When the current step's time is up.
    pub(super) fn deadline(&self) -> Option<Ticks> {
        match self.steps.get(self.steps_done)? {
            Task::Step(Step::Sleep(time) | Step::Until(_, time)) => {
                Some(self.step_start?.saturating_add(*time))
            }
            Task::Step(Step::At(time)) => Some(*time),
            _ => None,
        }
    }

    /// Takes steps until one needs time to pass, or is an action of the caller's.
    pub(super) fn take_steps(&mut self) -> Result<Option<A>, String> {
        let is_check = |task: &Task<A>| match task {
            Task::Step(step) => matches!(step, Step::Until(..) | Step::Expect(_)),
            Task::Action { outlasts_guest, .. } => *outlasts_guest,
        };
        while let Some(index) = self.unfinished_step() {
            let tasks = Arc::clone(&self.steps);
            let is_new = self.step_start.is_none();
            self.step_start.get_or_insert(self.machine.now());
            let step = match &tasks[index] {
                Task::Step(step) => step,
                Task::Action { action, .. } => return Ok(Some(action.clone())),
            };
            let time = if self.try_step(step, is_new)? {
                self.step_time(index)
            } else if self.machine.exit_code().is_none() || !tasks[index..].iter().any(is_check) {
                break;
            } else if matches!(step, Step::Wait(_) | Step::Until(..)) {
                return Err("the guest exited first".into());
            } else {
                // The checks that are left still apply to the stopped machine.
                None
            };
            self.finish_step(time);
        }
        Ok(None)
    }

    pub(super) fn finish_step(&mut self, time: Option<Ticks>) {
        self.step_times.push(time);
        self.steps_done += 1;
        self.step_start = None;
    }

    /// Starts the current step if it is new, and says whether it is done.
    fn try_step(&mut self, step: &Step, is_new: bool) -> Result<bool, String> {
        let is_time_up = self.deadline().is_some_and(|end| self.machine.now() >= end);
        if is_new {
            self.start(step)?;
        }
        Ok(match step {
            Step::Wait(text) => self.has_shown(is_new, |screen| screen.contains(text)),
            Step::Sleep(_) | Step::At(_) => is_time_up,
            Step::Type(_) | Step::Press(_) => self.typist.is_done(&self.machine),
            Step::Hold(_) | Step::Release(_) => self.typist.has_moved_keys(&self.machine),
            Step::Until(condition, timeout) => {
                let is_met = self.has_happened(condition, is_new);
                if !is_met && is_time_up {
                    let seconds = (*timeout as f64 / SECOND as f64) as f32;
                    let found = self.found(condition).unwrap_or_default();
                    return Err(format!("timed out after {seconds} seconds{found}"));
                }
                is_met
            }
            _ => true,
        })
    }

    fn start(&mut self, step: &Step) -> Result<(), String> {
        let machine = &mut self.machine;
        match step {
            Step::Wait(_) | Step::Sleep(_) | Step::At(_) | Step::Call => {}
            Step::Until(..) => self.stillness = Stillness::default(),
            Step::Expect(condition) => {
                if !self.holds(condition) {
                    let found = self.found(condition).unwrap_or_default();
                    return Err(format!("it is not so{found}"));
                }
            }
            Step::Type(keystrokes) => self.typist.type_text(keystrokes),
            Step::Press(chord) => self.typist.press(chord),
            Step::Hold(chord) => self.typist.move_keys(chord.down()),
            Step::Release(Some(chord)) => self.typist.move_keys(chord.up()),
            Step::Release(None) => self.typist.release_all(),
            Step::ScanCodes(codes) => codes.iter().for_each(|&code| self.send_scan_code(code)),
            Step::Joystick(index, stick) => machine.set_joystick(*index, *stick),
            Step::Pen(pen) => machine.set_light_pen(*pen),
            Step::Cartridges(cartridges) => self.insert_cartridges(cartridges),
            Step::Tape(edges) => machine.insert_tape(edges.clone()),
            Step::Reset => self.reset(),
        }
        if step.acts_at_once() {
            self.note(Input::Step(self.steps_done));
        }
        Ok(())
    }

    /// Whether the text that a wait looks at passes the test.
    fn has_shown(&mut self, is_new: bool, test: impl Fn(&TextScreen) -> bool) -> bool {
        self.text_watcher.finds(&self.machine, is_new, test)
    }

    /// Like `holds`, but text counts even if it has gone again.
    fn has_happened(&mut self, condition: &Condition, is_new: bool) -> bool {
        match condition {
            Condition::Text(_) | Condition::Matches(_) => {
                self.has_shown(is_new, |screen| condition.is_on(screen))
            }
            _ => self.holds(condition),
        }
    }

    fn holds(&mut self, condition: &Condition) -> bool {
        let has_exited = self.machine.exit_code().is_some();
        match condition {
            Condition::Text(_) | Condition::Matches(_) => {
                condition.is_on(&self.machine.screen_text())
            }
            Condition::Still(time) => has_exited || self.stillness.look(&self.machine) >= *time,
            Condition::Memory(address, bytes) => self.memory(*address, bytes.len()) == *bytes,
            Condition::Exited => has_exited,
            Condition::Number(check) => check.holds(&self.machine) == Some(true),
            Condition::Not(condition) => match &**condition {
                Condition::Number(check) => check.holds(&self.machine) == Some(false),
                condition => !self.holds(condition),
            },
        }
    }

    fn memory(&self, address: u32, length: usize) -> Vec<u8> {
        let byte = |offset| self.machine.peek(address.wrapping_add(offset));
        (0..).take(length).map(byte).collect()
    }

    /// What the screen will not tell the reader of a failure.
    fn found(&self, condition: &Condition) -> Option<String> {
        let (address, bytes) = match condition {
            Condition::Memory(address, bytes) => (address, bytes),
            Condition::Number(check) => {
                return Some(format!(": {}", check.describe(&self.machine)));
            }
            Condition::Not(condition) => return self.found(condition),
            _ => return None,
        };
        let value = self.memory(*address, bytes.len());
        let digits: String = value
            .iter()
            .rev()
            .map(|byte| format!("{byte:02X}"))
            .collect();
        Some(format!(": the value is {digits}"))
    }
}
