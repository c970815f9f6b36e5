//! Reading a line, with the function keys that copy from the line before.

use pcjr_machine::Address;

use super::{CTRL_Z, Via};
use crate::error::Result;
use crate::kernel::Dos;

const BELL: u8 = 0x07;
const BACKSPACE: u8 = 0x08;
const ESCAPE: u8 = 0x1B;
const RUBOUT: u8 = 0x7F;
const LONGEST_LINE: usize = 127;

const F1: u8 = 0x3B;
const F2: u8 = 0x3C;
const F3: u8 = 0x3D;
const F4: u8 = 0x3E;
const F5: u8 = 0x3F;
const F6: u8 = 0x40;
const F7: u8 = 0x41;
const LEFT: u8 = 0x4B;
const RIGHT: u8 = 0x4D;
const INSERT: u8 = 0x52;
const DELETE: u8 = 0x53;

struct Editor<'a, 'b> {
    dos: &'a mut Dos<'b>,
    via: Via,
    room: usize,
    margin: u8,
    line: Vec<u8>,
    /// The column at which each character's echo begins.
    columns: Vec<u8>,
    template: Vec<u8>,
    copied: usize,
    inserts: bool,
}

impl Editor<'_, '_> {
    fn run(mut self) -> Result<Vec<u8>> {
        loop {
            match self.dos.read_cooked(self.via)? {
                b'\r' => return self.dos.echo(self.via, b"\r").map(|()| self.line),
                // It ends the line before, in a file.
                b'\n' if self.line.is_empty() => {}
                b'\n' => self.dos.echo(self.via, b"\r\n")?,
                BACKSPACE | RUBOUT => self.erase()?,
                ESCAPE => self.start_again(b'\\')?,
                0 => self.function_key()?,
                key => self.add_typed(key)?,
            }
        }
    }

    fn function_key(&mut self) -> Result<()> {
        match self.dos.read_cooked(self.via)? {
            F1 | RIGHT => self.copy(1)?,
            F2 => {
                let distance = self.distance_to_key()?;
                self.copy(distance)?;
            }
            F3 => self.copy(usize::MAX)?,
            F4 => self.copied += self.distance_to_key()?,
            F5 => {
                self.template = self.line.clone();
                self.start_again(b'@')?;
            }
            F6 => self.add_typed(CTRL_Z)?,
            F7 => self.add_typed(0)?,
            LEFT => self.erase()?,
            INSERT => self.inserts ^= true,
            DELETE => self.copied = self.template.len().min(self.copied + 1),
            _ => {}
        }
        Ok(())
    }

    fn distance_to_key(&mut self) -> Result<usize> {
        let key = self.dos.read_cooked(self.via)?;
        let mut rest = self.template.iter().skip(self.copied + 1);
        Ok(rest.position(|&byte| byte == key).map_or(0, |at| at + 1))
    }

    fn copy(&mut self, count: usize) -> Result<()> {
        self.inserts = false;
        let rest = self.template.iter().skip(self.copied).copied();
        for byte in Vec::from_iter(rest.take(count.min(self.room - self.line.len()))) {
            self.add_typed(byte)?;
        }
        Ok(())
    }

    fn add_typed(&mut self, byte: u8) -> Result<()> {
        if self.line.len() == self.room {
            return self.dos.echo(self.via, &[BELL]);
        }
        if !self.inserts {
            self.copied = self.template.len().min(self.copied + 1);
        }
        self.line.push(byte);
        self.columns.push(self.dos.console.column);
        match byte {
            b'\t' | 0x14 | 0x15 | b' '.. => self.dos.echo(self.via, &[byte]),
            _ => self.dos.echo(self.via, &[b'^', byte + b'@']),
        }
    }

    fn erase(&mut self) -> Result<()> {
        if !self.inserts {
            self.copied = self.copied.saturating_sub(1);
        }
        self.line.pop();
        let column = self.dos.console.column;
        let width = column.saturating_sub(self.columns.pop().unwrap_or(column));
        (self.dos).echo(self.via, &[BACKSPACE, b' ', BACKSPACE].repeat(width.into()))
    }

    fn start_again(&mut self, mark: u8) -> Result<()> {
        (self.line, self.columns) = Default::default();
        (self.copied, self.inserts) = (0, false);
        self.dos.echo(self.via, &[mark, b'\r', b'\n'])?;
        self.dos.echo(self.via, &vec![b' '; self.margin.into()])
    }
}

impl Dos<'_> {
    /// A line of up to `room` characters. Its CR is echoed, but is not part of it.
    pub fn read_line(&mut self, via: Via, room: usize, template: &[u8]) -> Result<Vec<u8>> {
        Editor {
            via,
            room,
            margin: self.console.column,
            line: Vec::new(),
            columns: Vec::new(),
            template: template.to_vec(),
            copied: 0,
            inserts: false,
            dos: self,
        }
        .run()
    }

    /// What a cooked read of CON gets: a line with its CR LF, or nothing at the end of the host's input.
    pub fn read_console_line(&mut self) -> Result<Vec<u8>> {
        let mut line = Vec::new();
        if self.options.input.is_some() {
            // It acts as a file: any length, and no echo.
            while line.last() != Some(&b'\r') && line.len() < usize::from(u16::MAX) {
                let Some(key) = self.next_host_key()? else {
                    if line.is_empty() {
                        self.note_end_of_input();
                    }
                    return Ok(line);
                };
                line.push(key);
            }
            line.extend(line.ends_with(b"\r").then_some(b'\n'));
            return Ok(line);
        }
        let template = std::mem::take(&mut self.console.template);
        line = self.read_line(Via::Console, LONGEST_LINE, &template)?;
        self.echo(Via::Console, b"\n")?;
        self.console.template = line.clone();
        Ok([&line[..], b"\r\n"].concat())
    }

    /// Function 0Ah. The buffer holds its size, a length and the text, which is also the template.
    pub fn buffered_input(&mut self, buffer: Address) -> Result<()> {
        let Some(room) = usize::from(self.guest.byte(buffer)).checked_sub(1) else {
            return Ok(());
        };
        let length = usize::from(self.guest.byte(buffer.plus(1)));
        let old = self.guest.read(buffer.plus(2), length + 1);
        let template = old.strip_suffix(b"\r").filter(|_| length <= room);
        let line = self.read_line(Via::Handles, room, template.unwrap_or_default())?;
        self.guest.write(
            buffer.plus(1),
            &[&[line.len() as u8], &line[..], b"\r"].concat(),
        );
        Ok(())
    }
}
