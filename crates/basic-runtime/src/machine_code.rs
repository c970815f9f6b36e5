//! Reaching the machine: memory, ports and machine-code routines.

use pcjr_basic::number_token::{TEN, ZERO};
use pcjr_machine::Address;

use crate::basic::{Basic, layout};
use crate::cost;
use crate::dispatch::{Function, Statement, Table};
use crate::error::{Error, Result, legal};
use crate::value::{Type, Value};
use crate::variables::Variable;

pub(crate) const STATEMENTS: Table<Statement> = &[
    ("POKE", |basic| {
        let (offset, byte) = word_and_byte(basic)?;
        basic.check_unprotected()?;
        basic.poke(Address::new(basic.machine_code.segment, offset), &[byte]);
        Ok(())
    }),
    ("OUT", |basic| {
        let (port, byte) = word_and_byte(basic)?;
        basic.guest().output(port, byte);
        Ok(())
    }),
    ("WAIT", wait),
    ("CALL", |basic| call(basic, false)),
    ("CALLS", |basic| call(basic, true)),
];

pub(crate) const FUNCTIONS: Table<Function> = &[
    ("PEEK", |basic| {
        let offset = basic.sole_argument()?.unsigned()?;
        basic.charge(cost::ACCESS);
        basic.check_unprotected()?;
        Ok(basic
            .peek(Address::new(basic.machine_code.segment, offset))
            .into())
    }),
    ("INP", |basic| {
        let port = basic.sole_argument()?.unsigned()?;
        basic.charge(cost::ACCESS);
        Ok(basic.guest().input(port).into())
    }),
    ("FRE", |basic| {
        if let Value::Text(_) = basic.sole_argument()? {
            basic.collect_garbage();
        }
        Ok(Value::single(basic.variables.free().into()))
    }),
    ("VARPTR", pointer),
    ("USR", user_routine),
];

/// The 8 bytes in which USR's argument and result are passed. A shorter float is at their end.
const ACCUMULATOR: u16 = layout::SCRATCH;
const USR_TEXT: u16 = layout::SCRATCH + 16;
const POLL_TIME: u64 = cost::microseconds(40);

pub(crate) struct MachineCode {
    /// As DEF SEG has set it.
    pub segment: u16,
    routines: [Option<u16>; 10],
}

impl MachineCode {
    pub fn new(segment: u16) -> MachineCode {
        MachineCode {
            segment,
            routines: [None; 10],
        }
    }
}

impl Basic<'_> {
    /// DEF SEG and DEF USR, after the DEF.
    pub fn define_address(&mut self) -> Result<()> {
        if self.take("USR") {
            let number = routine_number(self);
            self.expect("=")?;
            self.machine_code.routines[number] = Some(self.unsigned()?);
        } else {
            self.expect("SEG")?;
            self.machine_code.segment = if self.take("=") {
                self.unsigned()?
            } else {
                self.options.segment
            };
        }
        Ok(())
    }

    pub fn peek(&self, at: Address) -> u8 {
        self.guest_ref().byte(self.through_video_window(at))
    }

    /// Writes memory. A change to the program's text takes effect.
    pub fn poke(&mut self, at: Address, bytes: &[u8]) {
        for (index, &byte) in bytes.iter().enumerate() {
            let at = self.through_video_window(at.plus(index as i16));
            self.guest().write(at, &[byte]);
            let offset = at.linear().wrapping_sub(self.at(0).linear());
            if (self.program.start.into()..self.program.end.into()).contains(&offset) {
                self.program.patch(offset as u16, byte, &mut self.cursor);
                self.flow.loop_ends.clear();
            }
        }
    }

    /// A protected program cannot be looked into from the prompt.
    pub fn check_unprotected(&self) -> Result<()> {
        legal(!self.program.is_protected || self.cursor.line.is_some())
    }

    fn call_routine(
        &mut self,
        offset: u16,
        registers: pcjr_machine::guest::Registers,
    ) -> Result<()> {
        self.spend(0)?;
        self.host
            .call(Address::new(self.machine_code.segment, offset), registers)?;
        Ok(())
    }
}

fn word_and_byte(basic: &mut Basic) -> Result<(u16, u8)> {
    basic.charge(cost::ACCESS);
    let word = basic.unsigned()?;
    basic.expect(",")?;
    Ok((word, basic.byte()?))
}

fn wait(basic: &mut Basic) -> Result<()> {
    let (port, mask) = word_and_byte(basic)?;
    let inverted = basic
        .take(",")
        .then(|| basic.byte())
        .transpose()?
        .unwrap_or(0);
    basic.expect_end()?;
    for polls in 0_u64.. {
        if (basic.guest().input(port) ^ inverted) & mask != 0 {
            break;
        }
        basic.spend(POLL_TIME)?;
        if polls % 4096 == 4095 {
            basic.idle()?;
        }
    }
    Ok(())
}

fn routine_number(basic: &mut Basic) -> usize {
    let number = match basic.cursor.rest().first() {
        Some(token @ ZERO..TEN) => token - ZERO,
        Some(digit @ b'0'..=b'9') => digit - b'0',
        _ => return 0,
    };
    basic.cursor.offset += 1;
    number.into()
}

fn pointer(basic: &mut Basic) -> Result<Value> {
    let is_text = basic.take("$");
    basic.expect("(")?;
    if !is_text && basic.take("#") {
        let address = basic.file_pointer()?;
        return basic.expect(")").map(|()| address.cast_signed().into());
    }
    let (name, subscripts) = (basic.name()?, basic.subscripts()?);
    basic.expect(")")?;
    legal(!subscripts.is_empty() || basic.variables.scalars.contains_key(&name))?;
    let Variable { address, kind } = basic.element(&name, &subscripts)?;
    let [low, high] = address.to_le_bytes();
    Ok(if is_text {
        Value::Text(vec![kind.size() as u8, low, high])
    } else {
        address.cast_signed().into()
    })
}

/// The routine finds its arguments' addresses on the stack, and removes them.
fn call(basic: &mut Basic, with_segments: bool) -> Result<()> {
    let name = basic.name()?;
    let routine = basic
        .scalar(&name)
        .map(|scalar| basic.load(scalar))?
        .number()?;
    let mut words = Vec::new();
    if basic.take("(") {
        basic.each(|basic| {
            words.extend(with_segments.then_some(basic.options.segment));
            basic
                .variable()
                .map(|variable| words.push(variable.address))
        })?;
        basic.expect(")")?;
    }
    let offset = routine.to_f64().round() as i32;
    if !(-0x8000..=0xFFFF).contains(&offset) || words.len() > 128 {
        return Err(Error::OVERFLOW.into());
    }
    // Interrupts that come while the statement's time passes use the stack below SP.
    basic.spend(0)?;
    let mut registers = basic.registers();
    for word in words {
        registers.sp = registers.sp.wrapping_sub(2);
        basic
            .guest()
            .set_word(Address::new(registers.ss, registers.sp), word);
    }
    basic.call_routine(offset as u16, registers)
}

fn user_routine(basic: &mut Basic) -> Result<Value> {
    let number = routine_number(basic);
    let argument = basic.sole_argument()?;
    let offset = basic.machine_code.routines[number].ok_or(Error::ILLEGAL_FUNCTION_CALL)?;
    let kind = argument.kind();
    let address = if kind == Type::DOUBLE {
        ACCUMULATOR
    } else {
        ACCUMULATOR + 4
    };
    let holder = Variable { address, kind };
    match &argument {
        Value::Text(text) => {
            basic.write(USR_TEXT, text);
            basic.set_descriptor(holder, USR_TEXT, text.len() as u8);
        }
        Value::Number(_) => basic.put(holder, argument)?,
    }
    let mut registers = basic.registers();
    (registers.ax, registers.bx, registers.dx) = (kind.size(), ACCUMULATOR + 4, address);
    basic.call_routine(offset, registers)?;
    Ok(basic.load(holder))
}
