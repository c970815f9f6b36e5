//! How guest code enters the system, and how it goes on afterwards.
//!
//! A caller's registers are kept on its own stack, as DOS keeps them. So EXEC, the end of a program
//! and the calls of INT 23h and 24h are plain jumps, and the host's stack does not grow with them.

use pcjr_machine::Address;
use pcjr_machine::guest::{Guest, Registers, Service, Stop};

use crate::critical::Response;
use crate::error::{Failure, Result};
use crate::kernel::{Dos, MILLISECOND, layout};
use crate::process::{Ending, psp};
use crate::registers::{CARRY, Halves, INTERRUPTS, Parts, TRAP, pair};
use crate::shell::Shell;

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
const FAST_OUTPUT: u8 = 0x29;
const COMMAND: u8 = 0x2E;
const CPM_CALL: u8 = 0x30;
const AFTER_CTRL_C: u8 = 0x80;
const AFTER_CRITICAL_ERROR: u8 = 0x81;
pub(crate) const SHELL: u8 = 0x82;
pub(crate) const BASIC: u8 = 0x83;

const VECTORED: [u8; 11] = [
    DIVIDE_ERROR,
    CTRL_BREAK,
    END,
    CALL,
    CTRL_C,
    CRITICAL_ERROR,
    READ_SECTORS,
    WRITE_SECTORS,
    STAY_RESIDENT,
    FAST_OUTPUT,
    COMMAND,
];
const LAST_CPM_CALL: u8 = 0x24;
const FAR_JUMP: u8 = 0xEA;
const SAVED_WORDS: usize = 12;
const DEEPEST: usize = 64;
const CALL_TIME: u64 = MILLISECOND / 5;

/// The gates that are being answered.
#[derive(Default)]
pub(crate) struct Entries {
    pub depth: usize,
    /// How many of them are calls of INT 21h.
    calls: u16,
    /// Where the guest goes on, once the host has unwound to this depth.
    jump: Option<(Registers, usize)>,
    /// The stack pointer of the call that Ctrl-C last broke.
    broken_at: u16,
    /// A program's handler has said to ignore the critical errors of this call.
    pub ignores_faults: bool,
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
            self.set_vector(vector, layout::IRET);
        }
        for vector in VECTORED {
            let gate = self.guest.gate(vector);
            self.set_vector(vector, gate);
        }
        // The call at PSP:0005 lands among the vectors.
        let (jump, gate) = (Address::new(0, 0xC0), self.guest.gate(CPM_CALL));
        self.guest.write(jump, &[FAR_JUMP]);
        self.set_pointer(jump.plus(1), gate);
    }

    /// Stops the system until it is booted again.
    pub fn halt(&mut self, reason: &str) -> Stop {
        self.entries.depth = 0;
        self.set_vector(FAST_OUTPUT, layout::IRET);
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
            FAST_OUTPUT => self.show(caller.ax.low())?,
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
                let code = self.outside_calls(Dos::be_basic)?;
                return Err(self.terminate(Ending::Normal(code)));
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

    fn after_iret(&self, registers: Registers) -> Registers {
        let word = |index: i16| self.guest.word(registers.stack().plus(2 * index));
        Registers {
            ip: word(0),
            cs: word(1),
            flags: word(2),
            sp: registers.sp.wrapping_add(6),
            ..registers
        }
    }

    pub fn push(&mut self, registers: &mut Registers, words: &[u16]) {
        for &word in words {
            registers.sp = registers.sp.wrapping_sub(2);
            self.guest.set_word(registers.stack(), word);
        }
    }

    /// Gives the top of the stack.
    fn save(&mut self, mut saved: Registers) -> Address {
        let r = saved;
        let words: [u16; SAVED_WORDS] = [
            r.flags, r.cs, r.ip, r.es, r.ds, r.bp, r.di, r.si, r.dx, r.cx, r.bx, r.ax,
        ];
        self.push(&mut saved, &words);
        saved.stack()
    }

    /// The registers of the caller whose stack this is the top of.
    pub fn saved_at(&self, top: Address) -> Registers {
        let [ax, bx, cx, dx, si, di, bp, ds, es, ip, cs, flags]: [u16; SAVED_WORDS] =
            std::array::from_fn(|index| self.guest.word(top.plus(2 * index as i16)));
        let (ss, sp) = (top.segment, top.plus(2 * SAVED_WORDS as i16).offset);
        Registers {
            ax,
            bx,
            cx,
            dx,
            sp,
            bp,
            si,
            di,
            cs,
            ds,
            es,
            ss,
            ip,
            flags,
        }
    }

    fn use_own_stack(&mut self, number: u16) {
        self.guest.set_registers(Registers {
            ss: layout::SEGMENT,
            sp: layout::STACKS + (number + 1) * layout::STACK_BYTES,
            flags: INTERRUPTS,
            ..Registers::default()
        });
    }

    fn set_calls(&mut self, calls: u16) {
        self.entries.calls = calls;
        self.guest.write(layout::IN_DOS, &[calls as u8]);
    }

    fn system_call(&mut self, caller: Registers) -> Result<Registers> {
        let (top, calls) = (self.save(caller), self.entries.calls);
        if calls == 0 {
            self.set_pointer(Address::new(self.psp, psp::STACK), top);
        }
        let (ss, sp) = (top.segment, top.offset);
        self.guest.set_registers(Registers { ss, sp, ..caller });
        if calls < layout::STACK_COUNT {
            self.use_own_stack(calls);
        }
        self.set_calls(calls + 1);
        let mut results = caller;
        let outcome = self
            .take_time(CALL_TIME)
            .and_then(|()| self.dispatch(&mut results));
        self.set_calls(calls);
        self.entries.ignores_faults = false;
        match outcome {
            Ok(()) => {}
            Err(Failure::Error(error)) => {
                results.ax = error.0;
                results.set_flag(CARRY, true);
            }
            Err(Failure::Break) => {
                // The call is made again if the handler returns.
                let mut handler = caller;
                self.push(&mut handler, &[caller.flags, caller.cs, caller.ip]);
                self.entries.broken_at = handler.sp;
                handler.set_flag(CARRY, false);
                return Ok(self.call_handler(CTRL_C, AFTER_CTRL_C, handler));
            }
            Err(Failure::Critical(fault)) => {
                let handler = fault.describe(Registers { ss, sp, ..caller });
                return Ok(self.call_handler(CRITICAL_ERROR, AFTER_CRITICAL_ERROR, handler));
            }
            Err(failure) => return Err(failure),
        }
        Ok(results)
    }

    fn call_handler(&mut self, vector: u8, after: u8, mut registers: Registers) -> Registers {
        let (back, handler) = (self.guest.gate(after), self.vector(vector));
        registers.set_flag(TRAP, false);
        let flags = registers.flags;
        self.push(&mut registers, &[flags, back.segment, back.offset]);
        registers.set_flag(INTERRUPTS, false);
        (registers.cs, registers.ip) = (handler.segment, handler.offset);
        registers
    }

    /// A handler that ends with a far return, and not IRET, says by the carry whether to end the program.
    fn after_ctrl_c(&mut self, mut registers: Registers) -> Result<Registers> {
        if registers.sp != self.entries.broken_at {
            if registers.flags & CARRY != 0 {
                return Err(Failure::Break);
            }
            registers.sp = registers.sp.wrapping_add(2);
        }
        self.system_call(self.after_iret(registers))
    }

    fn after_critical_error(&mut self, registers: Registers) -> Result<Registers> {
        match Response::from(registers.ax.low()) {
            Response::Abort => return Err(Failure::Abort),
            response => self.entries.ignores_faults = response == Response::Ignore,
        }
        self.system_call(self.saved_at(registers.stack()))
    }

    /// A near call to PSP:0005, which made a far one, with the function in CL.
    fn cpm_call(&mut self, at_gate: Registers) -> Result<Registers> {
        let mut caller = self.after_iret(at_gate);
        (caller.ip, caller.flags) = (caller.flags, at_gate.flags);
        if caller.cx.low() > LAST_CPM_CALL {
            caller.ax.set_low(0);
            return Ok(caller);
        }
        caller.ax = pair(caller.cx.low(), caller.ax.low());
        self.system_call(caller)
    }
}
