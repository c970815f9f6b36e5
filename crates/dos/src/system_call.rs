//! What surrounds a function of INT 21h: the stack, its errors, and the handlers of INT 23h and 24h.

use pcjr_machine::Address;
use pcjr_machine::guest::Registers;

use crate::critical::Response;
use crate::error::{Failure, Result};
use crate::gates::{AFTER_CRITICAL_ERROR, AFTER_CTRL_C, CRITICAL_ERROR, CTRL_C};
use crate::kernel::{Dos, MILLISECOND, layout};
use crate::process::psp;
use crate::registers::{CARRY, Halves, INTERRUPTS, Parts, TRAP, pair};

const LAST_CHARACTER_CALL: u8 = 0x0C;
const LAST_CPM_CALL: u8 = 0x24;
const CALL_TIME: u64 = MILLISECOND / 5;

impl Dos<'_> {
    pub fn system_call(&mut self, caller: Registers) -> Result<Registers> {
        let (top, calls) = (self.save(caller), self.entries.calls);
        if calls == 0 {
            self.guest
                .set_pointer(Address::new(self.psp, psp::STACK), top);
        }
        let (ss, sp) = (top.segment, top.offset);
        self.guest.set_registers(Registers { ss, sp, ..caller });
        if calls < layout::STACK_COUNT {
            self.use_own_stack(calls);
        }
        self.set_calls(calls + 1);
        // A handler of INT 24h may use only the character functions, so it has gone back to its program.
        if caller.ax.high() > LAST_CHARACTER_CALL {
            self.guest.write(layout::IN_CRITICAL_ERROR, &[0]);
        }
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
                self.guest.write(layout::IN_CRITICAL_ERROR, &[1]);
                let handler = fault.describe(Registers { ss, sp, ..caller });
                return Ok(self.call_handler(CRITICAL_ERROR, AFTER_CRITICAL_ERROR, handler));
            }
            Err(failure) => return Err(failure),
        }
        Ok(results)
    }

    fn set_calls(&mut self, calls: u16) {
        self.entries.calls = calls;
        self.guest.write(layout::IN_DOS, &[calls as u8]);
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
    pub fn after_ctrl_c(&mut self, mut registers: Registers) -> Result<Registers> {
        if registers.sp != self.entries.broken_at {
            if registers.flags & CARRY != 0 {
                return Err(Failure::Break);
            }
            registers.sp = registers.sp.wrapping_add(2);
        }
        self.system_call(self.after_iret(registers))
    }

    pub fn after_critical_error(&mut self, registers: Registers) -> Result<Registers> {
        self.guest.write(layout::IN_CRITICAL_ERROR, &[0]);
        match Response::from(registers.ax.low()) {
            Response::Abort => return Err(Failure::Abort),
            response => self.entries.ignores_faults = response == Response::Ignore,
        }
        self.system_call(self.saved_at(registers.stack()))
    }

    /// A near call to PSP:0005, which made a far one, with the function in CL.
    pub fn cpm_call(&mut self, at_gate: Registers) -> Result<Registers> {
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
