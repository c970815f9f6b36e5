//! Program segment prefixes, environments, and how a process ends.

use pcjr_machine::Address;

use crate::error::{Error, Failure, Result};
use crate::gates::{COMMAND, CRITICAL_ERROR, CTRL_C, JUMP_BYTES};
use crate::kernel::Dos;
use crate::memory::SYSTEM;
use crate::registers::{CARRY, INTERRUPTS, Parts, pair};

/// Offsets in a program segment prefix.
pub(crate) mod psp {
    pub const TOP: u16 = 0x02;
    pub const CPM_CALL: u16 = 0x05;
    pub const VECTORS: u16 = 0x0A;
    pub const PARENT: u16 = 0x16;
    pub const HANDLES: u16 = 0x18;
    pub const ENVIRONMENT: u16 = 0x2C;
    pub const STACK: u16 = 0x2E;
    pub const DOS_CALL: u16 = 0x50;
    pub const FCBS: [u16; 2] = [0x5C, 0x6C];
    pub const TAIL: u16 = 0x80;
    pub const PARAGRAPHS: u16 = 0x10;
}

/// How a process ended: the high byte of its return code.
pub(crate) mod ended {
    pub const NORMALLY: u8 = 0;
    pub const BY_BREAK: u8 = 1;
    pub const BY_ABORT: u8 = 2;
    pub const RESIDENT: u8 = 3;
}

/// INT 22h, 23h and 24h, which a process gives back when it ends.
const KEPT_VECTORS: Address = Address::new(0, 0x22 * 4);
const KEPT_BYTES: usize = 12;
const LONGEST_ENVIRONMENT: u16 = 0x8000;
/// A prefix, the jumps to its handlers, and a stack.
const SHELL_PARAGRAPHS: u16 = 0x50;
const SHELL_HANDLERS: [u8; 3] = [CTRL_C, CRITICAL_ERROR, COMMAND];
const FIRST_ENVIRONMENT_PARAGRAPHS: u16 = 0x20;
const LEAST_RESIDENT: u16 = 6;

// The code in a prefix.
const INT_20H: [u8; 2] = [0xCD, 0x20];
const FAR_CALL: u8 = 0x9A;
const INT_21H_AND_RETF: [u8; 3] = [0xCD, 0x21, 0xCB];

#[derive(Clone, Copy)]
pub(crate) enum Ending {
    Normal(u8),
    Break,
    Abort,
    /// With the return code, and the paragraphs to keep.
    Resident(u8, u16),
}

#[derive(Default)]
pub(crate) struct Processes {
    /// The first shell.
    first: u16,
    /// How the last one ended, and its code.
    pub return_code: u16,
    /// Each one that EXEC started, and how many gates were being answered as it ran.
    pub running: Vec<(u16, usize)>,
}

impl Dos<'_> {
    pub fn start_first_process(&mut self) {
        self.psp = self.allocate(SHELL_PARAGRAPHS, SYSTEM).unwrap_or_default();
        self.processes.first = self.psp;
        let environment = (self.set_owner(self.psp, self.psp))
            .and_then(|()| self.allocate(FIRST_ENVIRONMENT_PARAGRAPHS, self.psp))
            .unwrap_or_default();
        let drive = char::from(b'A' + self.files.drive);
        let strings = format!("PATH=\0COMSPEC={drive}:\\COMMAND.COM\0\0");
        self.guest
            .write(Address::new(environment, 0), strings.as_bytes());
        self.own_handlers(&SHELL_HANDLERS);
        let after_exec = self.in_psp(psp::DOS_CALL + 2);
        self.guest.set_pointer(KEPT_VECTORS, after_exec);
        self.guest.write(self.in_psp(0), &[0; 0x100]);
        self.fill_psp(self.psp, self.psp + SHELL_PARAGRAPHS);
        self.guest.set_word(self.in_psp(psp::PARENT), self.psp);
        self.guest
            .set_word(self.in_psp(psp::ENVIRONMENT), environment);
        self.use_shell_stack();
    }

    /// Programs find the shell by the segment of these vectors, so each leads through a jump there.
    fn own_handlers(&mut self, vectors: &[u8]) {
        for (index, &vector) in vectors.iter().enumerate() {
            let jump = self.in_psp(psp::PARAGRAPHS * 16 + (index * JUMP_BYTES) as u16);
            self.put_jump(jump, vector);
            self.guest.set_vector(vector, jump);
        }
    }

    fn use_shell_stack(&mut self) {
        self.use_stack_at(SHELL_PARAGRAPHS);
    }

    /// Shrinks a process that has just started to what a shell needs, and gives its command tail.
    pub fn become_shell(&mut self) -> Result<Vec<u8>> {
        if self.resize_block(self.psp, SHELL_PARAGRAPHS)? < SHELL_PARAGRAPHS {
            return Err(Error::NOT_ENOUGH_MEMORY.into());
        }
        self.own_handlers(&[CTRL_C, CRITICAL_ERROR]);
        self.use_shell_stack();
        Ok(self.command_tail())
    }

    pub fn command_tail(&self) -> Vec<u8> {
        let length = self.guest.byte(self.in_psp(psp::TAIL)).min(0x7F);
        self.guest.read(self.in_psp(psp::TAIL + 1), length.into())
    }

    pub fn as_first_process<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let stack = Address::new(self.processes.first, psp::STACK);
        let (current, waiting_at) = (self.psp, self.guest.pointer(stack));
        self.psp = self.processes.first;
        let result = self.outside_calls(work);
        self.psp = current;
        self.guest.set_pointer(stack, waiting_at);
        result
    }

    pub fn in_psp(&self, offset: u16) -> Address {
        Address::new(self.psp, offset)
    }

    fn fill_psp(&mut self, segment: u16, top: u16) {
        let at = |offset| Address::new(segment, offset);
        self.guest.write(at(0), &INT_20H);
        self.guest.set_word(at(psp::TOP), top);
        // The call's offset is also the room in the segment, and its address wraps to 000C0.
        let room = top.wrapping_sub(segment).min(0xFFF);
        self.guest.write(at(psp::CPM_CALL), &[FAR_CALL]);
        let call = Address::new(0x0C_u16.wrapping_sub(room), room * 16);
        self.guest.set_pointer(at(psp::CPM_CALL + 1), call);
        let vectors = self.guest.read(KEPT_VECTORS, KEPT_BYTES);
        self.guest.write(at(psp::VECTORS), &vectors);
        self.guest.write(at(psp::DOS_CALL), &INT_21H_AND_RETF);
    }

    pub fn copy_psp(&mut self, segment: u16) {
        let current = self.guest.read(self.in_psp(0), 0x100);
        self.guest.write(Address::new(segment, 0), &current);
        self.fill_psp(segment, self.guest.word(self.in_psp(psp::TOP)));
    }

    /// Makes a prefix that inherits from the current one, and makes it current.
    pub fn make_child_psp(&mut self, segment: u16, top: Option<u16>) {
        self.copy_psp(segment);
        if let Some(top) = top {
            self.fill_psp(segment, top);
        }
        self.guest
            .set_word(Address::new(segment, psp::PARENT), self.psp);
        self.bequeath_handles(segment);
        self.psp = segment;
    }

    /// The strings of an environment, with their NULs and the last one.
    pub fn environment_at(&self, segment: u16) -> Result<Vec<u8>> {
        let at = |offset| Address::new(segment, offset);
        if segment == 0 || self.guest.byte(at(0)) == 0 {
            return Ok(vec![0; 2]);
        }
        let end = (0..LONGEST_ENVIRONMENT).find(|&offset| self.guest.word(at(offset)) == 0);
        Ok(self
            .guest
            .read(at(0), usize::from(end.ok_or(Error::BAD_ENVIRONMENT)?) + 2))
    }

    /// The current process's `NAME=value` strings.
    pub fn environment(&self) -> Vec<Vec<u8>> {
        let bytes = self.environment_at(self.guest.word(self.in_psp(psp::ENVIRONMENT)));
        let bytes = bytes.unwrap_or_default();
        let strings = bytes
            .split(|&byte| byte == 0)
            .take_while(|text| !text.is_empty());
        strings.map(<[u8]>::to_vec).collect()
    }

    pub fn set_environment(&mut self, strings: &[Vec<u8>]) -> Result<()> {
        let bytes = [strings.join(&0), vec![0; 2]].concat();
        if bytes.len() > LONGEST_ENVIRONMENT.into() {
            return Err(Error::NOT_ENOUGH_MEMORY.into());
        }
        let size = bytes.len().div_ceil(16) as u16;
        let mut segment = self.guest.word(self.in_psp(psp::ENVIRONMENT));
        let room = self.guest.word(Address::new(segment.wrapping_sub(1), 3));
        if size > room && self.resize_block(segment, size)? < size {
            let old = std::mem::replace(&mut segment, self.allocate(size, self.psp)?);
            self.free(old)?;
            self.guest.set_word(self.in_psp(psp::ENVIRONMENT), segment);
        }
        self.guest.write(Address::new(segment, 0), &bytes);
        Ok(())
    }

    /// Ends the current process. The failure unwinds to where its parent goes on.
    pub fn terminate(&mut self, ending: Ending) -> Failure {
        let (child, parent) = (self.psp, self.guest.word(self.in_psp(psp::PARENT)));
        let freed = match ending {
            Ending::Resident(_, size) => {
                self.resize_block(child, size.max(LEAST_RESIDENT)).map(drop)
            }
            // A shell or debugger that is its own parent lives on.
            _ if parent == child => Ok(()),
            _ => {
                // Whatever cannot be closed now never will be.
                self.entries.ignores_faults = true;
                let closed = self.close_all();
                self.entries.ignores_faults = false;
                if let Err(stop @ Failure::Stop(_)) = closed {
                    return stop;
                }
                self.free_all_of(child)
            }
        };
        if freed.is_err() {
            return self.halt("Memory allocation error").into();
        }
        self.processes.return_code = match ending {
            Ending::Normal(code) => pair(ended::NORMALLY, code),
            Ending::Break => pair(ended::BY_BREAK, 0),
            Ending::Abort => pair(ended::BY_ABORT, 0),
            Ending::Resident(code, _) => pair(ended::RESIDENT, code),
        };
        let vectors = self.guest.read(self.in_psp(psp::VECTORS), KEPT_BYTES);
        self.guest.write(KEPT_VECTORS, &vectors);
        self.psp = parent;

        let mut registers = self.saved_at(self.guest.pointer(self.in_psp(psp::STACK)));
        let next = self.guest.pointer(KEPT_VECTORS);
        (registers.cs, registers.ip) = (next.segment, next.offset);
        registers.flags = INTERRUPTS;
        registers.set_flag(CARRY, false);
        let running = &mut self.processes.running;
        let place = running.iter().rposition(|&(psp, _)| psp == child);
        let started = place.and_then(|place| running.drain(place..).next());
        let depth = started.map_or(self.entries.depth.saturating_sub(1), |(_, depth)| depth);
        self.entries.jump(registers, depth)
    }
}
