//! EXEC: starting programs, loading them for debuggers, and overlays.

use pcjr_machine::Address;
use pcjr_machine::guest::{Registers, Service};

use crate::error::{Error, Failure, Result};
use crate::image::Image;
use crate::kernel::Dos;
use crate::memory::SYSTEM;
use crate::process::psp;
use crate::registers::{CARRY, Halves, INTERRUPTS, Parts, ZERO, pair};
use crate::{files, gates};

const RUN: u8 = 0;
const LOAD: u8 = 1;
const OVERLAY: u8 = 3;
const LONGEST_COM: usize = 0xFF00;
const LONGEST_TAIL: usize = 126;
/// What a `.com` must have beyond its end, for a stack.
const LEAST_STACK: usize = 0x10;
const FCB_BYTES: usize = 12;

/// Offsets in the parameter block, which starts with the environment's segment or an overlay's.
mod parameter {
    pub const TAIL: i16 = 2;
    pub const FCBS: [i16; 2] = [6, 10];
    /// These two are filled in for a program that is only loaded.
    pub const STACK: i16 = 14;
    pub const ENTRY: i16 = 18;
    /// What an overlay's relocations add.
    pub const FACTOR: i16 = 2;
}

/// A program that is in no file.
#[derive(Clone, Copy)]
pub(crate) enum Code {
    /// A command's entry in a cartridge.
    Cartridge(Address),
    /// The shell, as the child of another program.
    Shell,
    Basic,
}

impl Dos<'_> {
    /// Runs a program for the shell. Gives how it ended in the high byte, and its code in the low.
    pub fn exec(&mut self, path: &[u8], tail: &[u8]) -> Result<u16> {
        let tail = &tail[..tail.len().min(LONGEST_TAIL)];
        let fcbs = files::default_fcbs(tail);
        let mut registers = self.guest.machine().registers();
        let mut place = |bytes: &[u8]| {
            registers.sp = registers
                .sp
                .wrapping_sub(bytes.len().next_multiple_of(2) as u16);
            self.guest.write(registers.stack(), bytes);
            registers.stack()
        };
        let path = place(&[&path[..path.len().min(127)], &[0]].concat());
        let tail = place(&[&[tail.len() as u8], tail, b"\r"].concat());
        let mut block = vec![0; 2];
        for pointer in [tail, place(&fcbs[0]), place(&fcbs[1])] {
            block.extend(
                [pointer.offset, pointer.segment]
                    .map(u16::to_le_bytes)
                    .concat(),
            );
        }
        let block = place(&block);
        registers.ax = pair(0x4B, RUN);
        (registers.ds, registers.dx) = (path.segment, path.offset);
        (registers.es, registers.bx) = (block.segment, block.offset);
        // From the shell's own segment, where the program will then see that it returns to.
        let results = self.call(self.in_psp(psp::DOS_CALL), registers);
        self.next_code = None;
        match results? {
            results if results.flags & CARRY != 0 => Err(Error(results.ax).into()),
            _ => Ok(self.processes.return_code),
        }
    }

    /// The same for a program that is in no file.
    pub fn exec_code(&mut self, code: Code, tail: &[u8]) -> Result<u16> {
        self.next_code = Some(code);
        self.exec(b"", tail)
    }

    pub fn exec_call(&mut self, caller: &mut Registers) -> Result<()> {
        let (mode, block) = (caller.ax.low(), Address::new(caller.es, caller.bx));
        if ![RUN, LOAD, OVERLAY].contains(&mode) {
            return Err(Error::INVALID_FUNCTION.into());
        }
        let path = self.path_at(caller.ds_dx());
        let (file, code) = match self.next_code.take() {
            Some(code) => (Vec::new(), Some(code)),
            None => match self.read_program(&path) {
                Err(Failure::Error(Error::FILE_NOT_FOUND)) if mode == RUN && is_shell(&path) => {
                    (Vec::new(), Some(Code::Shell))
                }
                file => (file?, None),
            },
        };
        let image = Image::parse(&file)?;
        if mode == OVERLAY {
            let (segment, factor) = (
                self.guest.word(block),
                self.guest.word(block.plus(parameter::FACTOR)),
            );
            image.load(self.guest, segment, factor);
            return Ok(());
        }
        if code.is_none() && file.is_empty() {
            return Err(Error::BAD_FORMAT.into());
        }

        let mut child = self.create_process(&image, block, caller)?;
        let depth = self.entries.depth - 1;
        self.processes.running.retain(|&(psp, _)| psp != self.psp);
        self.processes.running.push((self.psp, depth));
        let entry = match code {
            Some(Code::Cartridge(entry)) => {
                child.ax = 0xFFFF;
                entry
            }
            Some(Code::Shell) => self.guest.gate(gates::SHELL),
            Some(Code::Basic) => self.guest.gate(gates::BASIC),
            None => Address::new(child.cs, child.ip),
        };
        (child.cs, child.ip) = (entry.segment, entry.offset);
        if mode == RUN {
            return Err(self.entries.jump(child, depth));
        }
        let ax = child.ax;
        self.push(&mut child, &[ax]);
        self.guest
            .set_pointer(block.plus(parameter::STACK), child.stack());
        self.guest.set_pointer(block.plus(parameter::ENTRY), entry);
        Ok(())
    }

    /// Gives the segment and size of the program's block.
    fn make_room(&mut self, image: &Image) -> Result<(u16, u16)> {
        let largest = usize::from(self.largest_free()?);
        let loaded = usize::from(psp::PARAGRAPHS) + image.paragraphs;
        let (least, most) = match image.header {
            Some(header) if header.most_extra == 0 => (header.least_extra, largest),
            Some(header) => (
                header.least_extra,
                header.most_extra.max(header.least_extra),
            ),
            None if image.length() > LONGEST_COM => return Err(Error::NOT_ENOUGH_MEMORY.into()),
            None => (LEAST_STACK, largest),
        };
        if loaded + least > largest {
            return Err(Error::NOT_ENOUGH_MEMORY.into());
        }
        let size = largest.min(loaded + most) as u16;
        Ok((self.allocate(size, SYSTEM)?, size))
    }

    /// Makes the process current, and gives the registers that it starts with.
    fn create_process(
        &mut self,
        image: &Image,
        block: Address,
        caller: &Registers,
    ) -> Result<Registers> {
        let strings = self.environment_at(match self.guest.word(block) {
            0 => self.guest.word(self.in_psp(psp::ENVIRONMENT)),
            given => given,
        })?;
        let tail = self
            .guest
            .read(self.guest.pointer(block.plus(parameter::TAIL)), 0x80);
        let fcbs = parameter::FCBS.map(|at| {
            self.guest
                .read(self.guest.pointer(block.plus(at)), FCB_BYTES)
        });
        let environment = self.allocate(strings.len().div_ceil(16) as u16, SYSTEM)?;
        let room = self.make_room(image);
        self.set_owner(environment, room.map_or(0, |(segment, _)| segment))?;
        let (segment, size) = room?;
        self.set_owner(segment, segment)?;
        self.guest.write(Address::new(environment, 0), &strings);

        self.guest
            .set_vector(0x22, Address::new(caller.cs, caller.ip));
        self.make_child_psp(segment, Some(segment + size));
        self.guest
            .set_word(self.in_psp(psp::ENVIRONMENT), environment);
        self.guest.write(self.in_psp(psp::FCBS[0]), &[0; 0x24]);
        for (offset, fcb) in psp::FCBS.into_iter().zip(&fcbs) {
            self.guest.write(self.in_psp(offset), fcb);
        }
        self.guest.write(self.in_psp(psp::TAIL), &tail);
        self.files.dta = self.in_psp(psp::TAIL);

        let start = match image.header {
            Some(header) if header.most_extra == 0 => segment + size - image.paragraphs as u16,
            _ => segment + psp::PARAGRAPHS,
        };
        image.load(self.guest, start, start);
        let [first, second] = fcbs.map(|fcb| {
            if fcb[0] == 0 || self.has_drive(fcb[0] - 1) {
                0
            } else {
                0xFF
            }
        });
        let mut child = Registers {
            ax: pair(second, first),
            cx: 0xFF,
            dx: segment,
            cs: segment,
            ds: segment,
            es: segment,
            ss: segment,
            ip: 0x100,
            si: 0x100,
            di: 0x100,
            sp: size.checked_mul(16).unwrap_or(0),
            flags: INTERRUPTS | ZERO,
            ..Registers::default()
        };
        match image.header {
            Some(header) => {
                (child.ss, child.sp) = (start.wrapping_add(header.ss), header.sp);
                (child.cs, child.ip) = (start.wrapping_add(header.cs), header.ip);
                (child.si, child.di) = (child.ip, child.sp);
            }
            // A near return leads to the INT 20h at the start of the prefix.
            None => self.push(&mut child, &[0]),
        }
        Ok(child)
    }
}

pub(crate) fn is_shell(path: &[u8]) -> bool {
    let name = path.rsplit(|byte| b":\\/".contains(byte)).next();
    name.is_some_and(|name| name.eq_ignore_ascii_case(b"COMMAND.COM"))
}
