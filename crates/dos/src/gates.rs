//! How guest code enters the system, and how it goes on afterwards.
//!
//! A caller's registers are kept on its own stack, as DOS keeps them. So EXEC, the end of a program
//! and the calls of INT 23h and 24h are plain jumps, and the host's stack does not grow with them.

use pcjr_machine::Address;
use pcjr_machine::guest::{Guest, Registers, Service, Stop};

use crate::error::{Failure, Result};
use crate::kernel::{Dos, layout};
use crate::process::Ending;
use crate::registers::Halves;
use crate::shell::Shell;
use crate::tables::header;

// A gate that a vector points to has that vector's number.
const DIVIDE_ERROR: u8 = 0x00;
pub(crate) const CTRL_BREAK: u8 = 0x1B;
const END: u8 = 0x20;
const CALL: u8 = 0x21;
pub(crate) const CTRL_C: u8 = 0x23;
pub(crate) const CRITICAL_ERROR: u8 = 0x24;
const READ_SECTORS: u8 = 0x25;
const WRITE_SECTORS: u8 = 0x26;
const STAY_RESIDENT: u8 = 0x27;
pub(crate) const FAST_OUTPUT: u8 = 0x29;
pub(crate) const COMMAND: u8 = 0x2E;
const CPM_CALL: u8 = 0x30;
pub(crate) const AFTER_CTRL_C: u8 = 0x80;
pub(crate) const AFTER_CRITICAL_ERROR: u8 = 0x81;
pub(crate) const SHELL: u8 = 0x82;
pub(crate) const BASIC: u8 = 0x83;
/// One for each device, in the order of their headers.
pub(crate) const FIRST_DRIVER: u8 = 0xC0;

const VECTORED: [u8; 8] = [
    DIVIDE_ERROR,
    CTRL_BREAK,
    END,
    CALL,
    READ_SECTORS,
    WRITE_SECTORS,
    STAY_RESIDENT,
    FAST_OUTPUT,
];
const FAR_JUMP: u8 = 0xEA;
pub(crate) const JUMP_BYTES: usize = 5;
const DEEPEST: usize = 64;

/// The gates that are being answered.
#[derive(Default)]
pub(crate) struct Entries {
    pub depth: usize,
    /// How many of them are calls of INT 21h.
    pub calls: u16,
    /// Where the guest goes on, once the host has unwound to this depth.
    jump: Option<(Registers, usize)>,
    /// The stack pointer of the call that Ctrl-C last broke.
    pub broken_at: u16,
    /// A program's handler has said to ignore the critical errors of this call.
    pub ignores_faults: bool,
    is_halted: bool,
}

impl Entries {
    pub fn is_in_call(&self) -> bool {
        self.calls > 0
    }

    /// Gives up whatever is under way above `depth`, and lets the guest go on from `registers`.
    pub fn jump(&mut self, registers: Registers, depth: usize) -> Failure {
        self.jump = Some((registers, depth));
        Stop::Unwind.into()
    }
}

impl Service for Dos<'_> {
    fn guest(&mut self) -> &mut dyn Guest {
        self.guest
    }

    fn guest_ref(&self) -> &dyn Guest {
        self.guest
    }

    fn enter(&mut self, gate: u8) -> std::result::Result<(), Stop> {
        // The last message goes through the BIOS, which a program may have led back here.
        if self.entries.is_halted {
            let caller = self.after_iret(self.guest.machine().registers());
            self.guest.set_registers(caller);
            return Ok(());
        }
        let depth = self.entries.depth;
        if depth > DEEPEST {
            return Err(self.halt("Calls are nested too deeply"));
        }
        self.entries.depth += 1;
        let outcome = match self.answer(gate) {
            Err(Failure::Break) => Err(self.terminate(Ending::Break)),
            Err(Failure::Abort | Failure::Critical(_) | Failure::Error(_)) => {
                Err(self.terminate(Ending::Abort))
            }
            outcome => outcome,
        };
        self.entries.depth = depth;
        let registers = match (outcome, self.entries.jump) {
            (Ok(registers), _) => registers,
            (Err(Failure::Stop(Stop::Unwind)), Some((registers, target))) if target >= depth => {
                self.entries.jump = None;
                registers
            }
            (Err(Failure::Stop(stop)), _) => return Err(stop),
            (Err(_), _) => return Err(Stop::Unwind),
        };
        self.guest.set_registers(registers);
        Ok(())
    }
}

impl Dos<'_> {
    pub fn set_gate_vectors(&mut self) {
        for vector in [1, 3, 4].into_iter().chain(0x20..0x40) {
            self.guest.set_vector(vector, layout::IRET);
        }
        for vector in VECTORED {
            let gate = self.guest.gate(vector);
            self.guest.set_vector(vector, gate);
        }
        // The call at PSP:0005 lands among the vectors.
        self.put_jump(Address::new(0, 0xC0), CPM_CALL);
    }

    fn jump_to(&mut self, gate: u8) -> Vec<u8> {
        let gate = self.guest.gate(gate);
        let address = [gate.offset, gate.segment].map(u16::to_le_bytes);
        [&[FAR_JUMP], address.as_flattened()].concat()
    }

    pub fn put_jump(&mut self, at: Address, gate: u8) {
        let jump = self.jump_to(gate);
        self.guest.write(at, &jump);
    }

    /// Whether a vector points to the gate of its number, or to a jump there.
    pub fn leads_to_gate(&mut self, vector: u8) -> bool {
        let handler = self.vector(vector);
        handler == self.guest.gate(vector)
            || self.jump_to(vector) == self.guest.read(handler, JUMP_BYTES)
    }

    /// Stops the system until it is booted again.
    pub fn halt(&mut self, reason: &str) -> Stop {
        self.entries.is_halted = true;
        let own_output = self.guest.gate(FAST_OUTPUT);
        self.guest.set_vector(FAST_OUTPUT, own_output);
        self.use_own_stack(0);
        let message = format!("\r\n{reason}\r\nSystem halted\r\n");
        if let Err(Failure::Stop(stop)) = self.write_console(message.as_bytes()) {
            return stop;
        }
        if self.options.exits {
            self.guest.exit(u8::MAX);
        }
        let mut bare: &mut dyn Guest = self.guest;
        bare.spend(u64::MAX / 2).err().unwrap_or(Stop::Unwind)
    }

    fn answer(&mut self, gate: u8) -> Result<Registers> {
        let at_gate = self.guest.machine().registers();
        let mut caller = self.after_iret(at_gate);
        match gate {
            CALL => return self.system_call(caller),
            END => return Err(self.terminate(Ending::Normal(0))),
            STAY_RESIDENT => {
                return Err(self.terminate(Ending::Resident(0, caller.dx.div_ceil(16))));
            }
            CPM_CALL => return self.cpm_call(at_gate),
            CTRL_BREAK => self.console.is_break_pending = true,
            CTRL_C => return Err(Failure::Break),
            AFTER_CTRL_C => return self.after_ctrl_c(at_gate),
            CRITICAL_ERROR => {
                let response = self.ask_about(at_gate.into())?;
                caller.ax.set_low(response as u8);
            }
            AFTER_CRITICAL_ERROR => return self.after_critical_error(at_gate),
            DIVIDE_ERROR => {
                self.write_cooked(b"\r\nDivide overflow\r\n")?;
                return Err(Failure::Break);
            }
            READ_SECTORS | WRITE_SECTORS => {
                self.sector_call(gate == WRITE_SECTORS, &mut caller)?;
                // The flags stay on the stack.
                caller.sp = caller.sp.wrapping_sub(2);
            }
            FAST_OUTPUT => self.fast_output(caller.ax.low())?,
            COMMAND => {
                let at = Address::new(caller.ds, caller.si);
                let line = self.guest.read(at.plus(1), self.guest.byte(at).into());
                self.as_first_process(|dos| Shell::new(dos).run_line(&line))?;
                caller.ax = 0;
            }
            SHELL => {
                let tail = self.become_shell()?;
                let code = self.outside_calls(|dos| Shell::new(dos).run_tail(&tail))?;
                return Err(self.terminate(Ending::Normal(code)));
            }
            BASIC => {
                let code = self.outside_calls(Dos::run_basic)?;
                return Err(self.terminate(Ending::Normal(code)));
            }
            _ if crate::mouse::GATES.contains(&gate) => caller = self.answer_mouse(gate, at_gate),
            FIRST_DRIVER.. => {
                let request = Address::new(at_gate.es, at_gate.bx);
                self.driver_call(header((gate - FIRST_DRIVER).into()), request)?;
                // It was a far call.
                (caller.flags, caller.sp) = (at_gate.flags, caller.sp.wrapping_sub(2));
            }
            _ => {}
        }
        Ok(caller)
    }

    /// Runs the shell's code, which answers for itself when something goes wrong.
    pub fn outside_calls<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let calls = std::mem::take(&mut self.entries.calls);
        let result = work(self);
        self.entries.calls = calls;
        result
    }
}
