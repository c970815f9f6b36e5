//! The work in each frame, told apart from waiting for the next.

use std::fmt;

use pcjr_machine::inspect::{Action, Registers, Step, Transfer};
use pcjr_machine::{FRAME, Machine};

use super::CLOCK_TICKS;
use crate::DECODED_PORT_BITS;

/// The processor's clocks in a frame.
const BUDGET: u64 = FRAME / CLOCK_TICKS;
const VIDEO_STATUS: u32 = 0x3DA;
/// Longer than one turn of a waiting loop takes, even in shared RAM and with a call in it.
const LONGEST_TURN: u64 = 600;
/// The most that one instruction pushes.
const PUSHED_BYTES: u32 = 6;

/// The clocks of work between a program's waits for the next frame.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct FrameLoad {
    /// The clocks that a frame lasts.
    pub budget: u64,
    /// The program's frames. One that is over the budget lasts for several of the display's.
    pub frames: u64,
    /// The work of them all.
    pub work: u64,
    /// The most work in one.
    pub worst: u64,
    /// The processor's clock when that one ended.
    pub worst_end: u64,
    /// How many had more work than the budget.
    pub over: u64,
    /// The clocks that were spent waiting.
    pub waiting: u64,
}

impl FrameLoad {
    /// The work of an average frame.
    pub fn mean(&self) -> u64 {
        self.work / self.frames.max(1)
    }

    fn add(&mut self, work: u64, end: u64) {
        self.frames += 1;
        self.work += work;
        self.over += u64::from(work > BUDGET);
        if work > self.worst {
            (self.worst, self.worst_end) = (work, end);
        }
    }
}

impl fmt::Display for FrameLoad {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let share = |clocks| 100.0 * clocks as f64 / BUDGET as f64;
        let (mean, worst) = (self.mean(), self.worst);
        let (mean_share, worst_share) = (share(mean), share(worst));
        let (frames, over, waiting) = (self.frames, self.over, self.waiting);
        let worst_frame = self.worst_end / BUDGET;
        write!(
            formatter,
            "{frames:>12} frames, with a budget of {BUDGET} clocks each\n\
             {mean:>12} clocks of work in the mean frame, {mean_share:.1}% of the budget\n\
             {worst:>12} clocks of work in the worst, {worst_share:.1}%, which ended {worst_frame} frames after power-on\n\
             {over:>12} frames over the budget\n\
             {waiting:>12} clocks of waiting\n"
        )
    }
}

/// What has happened since a jump backwards.
#[derive(Debug, Default)]
struct Turn {
    /// At the jump.
    registers: Registers,
    clocks: u64,
    reads_status: bool,
    /// It has used another port, or written to memory other than by pushing.
    has_effect: bool,
}

#[derive(Debug, Default)]
pub struct Frames {
    load: FrameLoad,
    next_retrace: Option<u64>,
    /// The work since the last frame ended.
    work: u64,
    turn: Turn,
    /// When the program was last seen to wait.
    last_wait: Option<u64>,
    /// The stack and the clock at which an interrupt broke into a wait.
    interrupted: Option<((u16, u16), u64)>,
    /// When such an interrupt last returned.
    resumed: Option<u64>,
    has_missed_retrace: bool,
    /// The work up to the first wait after a missed retrace. It is a frame of its own if the next
    /// retrace is missed too, as in a program that keeps time by the timer.
    late_work: Option<u64>,
    has_whole_frames: bool,
}

impl Frames {
    pub fn note(&mut self, step: &Step, machine: &Machine) {
        let (end, stack) = (machine.clock(), (step.registers.ss, step.registers.sp));
        if self.interrupted.take_if(|it| it.0 == stack).is_some() {
            self.last_wait = Some(step.start);
            self.resumed = self.last_wait;
        }
        let waited = match step.action {
            Action::Resident => return,
            Action::Wait => Some(step.clocks),
            Action::Interrupt => {
                if self.interrupted.is_none() && self.has_just_waited(step.start) {
                    self.interrupted = Some((stack, step.start));
                }
                self.turn.has_effect = true;
                None
            }
            Action::Instruction => self.follow_loop(step, machine),
        };
        self.work += step.clocks;
        if let Some(clocks) = waited.map(|clocks| clocks.min(self.work)) {
            self.work -= clocks;
            self.load.waiting += clocks;
            (self.last_wait, self.interrupted) = (Some(end), None);
            if self.has_missed_retrace {
                self.late_work.get_or_insert(self.work);
            }
        }
        let due = *(self.next_retrace).get_or_insert_with(|| machine.next_retrace());
        if due <= end {
            for retrace in (due..=end).step_by(BUDGET as usize) {
                self.pass_retrace(retrace);
            }
            self.next_retrace = Some(machine.next_retrace());
        }
    }

    /// Gives the clocks of a turn of a loop that this step ends, if the turn only waited: it read
    /// the video status, or changed no register.
    fn follow_loop(&mut self, step: &Step, machine: &Machine) -> Option<u64> {
        let (turn, registers) = (&mut self.turn, step.registers);
        turn.clocks += step.clocks;
        let top = u32::from(registers.ss) * 16 + u32::from(registers.sp.wrapping_sub(1));
        for access in &step.accesses {
            match access.transfer {
                Transfer::Read => {}
                Transfer::Write if top.wrapping_sub(access.address) < PUSHED_BYTES => {}
                Transfer::Input if access.address & DECODED_PORT_BITS == VIDEO_STATUS => {
                    turn.reads_status = true;
                }
                _ => turn.has_effect = true,
            }
        }
        let is_jump = matches!(step.code[0], 0x70..=0x7F | 0xE0..=0xE3 | 0xE9 | 0xEB);
        if !is_jump || machine.next_instruction().offset > registers.ip {
            return None;
        }
        let next = Turn {
            registers,
            ..Turn::default()
        };
        let turn = std::mem::replace(turn, next);
        let is_same_jump = (turn.registers.cs, turn.registers.ip) == (registers.cs, registers.ip);
        let is_polling = turn.reads_status && is_same_jump && turn.clocks <= LONGEST_TURN;
        (!turn.has_effect && (is_polling || turn.registers == registers)).then_some(turn.clocks)
    }

    fn has_just_waited(&self, now: u64) -> bool {
        self.last_wait.is_some_and(|it| now <= it + LONGEST_TURN)
    }

    fn pass_retrace(&mut self, now: u64) {
        // A handler that has run for longer is where the program does its frame's work.
        let is_in_brief_handler = self.interrupted.is_some_and(|it| now < it.1 + BUDGET / 2);
        let late_work = self.late_work.take();
        // A key can hold the wait of a program that keeps time by the timer until the retrace.
        let is_held_up =
            is_in_brief_handler || self.resumed.is_some_and(|it| now <= it + LONGEST_TURN);
        let is_waiting = match is_held_up {
            true => late_work.is_none(),
            false => self.has_just_waited(now),
        };
        if let Some(work) = is_waiting.then_some(self.work).or(late_work) {
            let work = work.min(self.work);
            self.work -= work;
            if std::mem::replace(&mut self.has_whole_frames, true) || work > BUDGET {
                self.load.add(work, now);
            }
        }
        self.has_missed_retrace = !is_waiting;
    }

    /// The first and last frames are seen only in part, and count only if they are over already.
    pub fn load(&self) -> FrameLoad {
        let mut load = self.load;
        load.budget = BUDGET;
        let work = self.late_work.unwrap_or(self.work);
        if work > BUDGET {
            load.add(work, self.next_retrace.unwrap_or(0));
        }
        load
    }
}
