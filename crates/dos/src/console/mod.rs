//! The console, through the BIOS: its state, and output.

mod calls;
mod host_output;
mod input;
mod keys;
mod line_editor;
mod screen;
mod sequences;

use pcjr_text::KeyStream;

use crate::error::{Result, granted};
use crate::files::standard::OUTPUT;
use crate::gates::FAST_OUTPUT;
use crate::kernel::Dos;
use host_output::HostOutput;
use keys::Keys;
use screen::Screen;

pub(crate) const CTRL_Z: u8 = 0x1A;

#[derive(Default)]
pub(crate) struct Console {
    pub column: u8,
    pub is_break_pending: bool,
    echoes_to_printer: bool,
    /// The last line that was read through a handle.
    template: Vec<u8>,
    /// The second byte of an extended key.
    scan_code: Option<u8>,
    keys: Keys,
    screen: Screen,
    input: KeyStream,
    output: HostOutput,
    ends_given: u32,
}

/// Whether characters pass through the standard handles, or straight to and from the console.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Via {
    Handles,
    Console,
}

impl Dos<'_> {
    /// As in PC DOS, a program that hooks INT 29h gets all that the console is to show.
    fn show(&mut self, byte: u8) -> Result<()> {
        if self.leads_to_gate(FAST_OUTPUT) {
            return self.put_on_screen(byte);
        }
        self.bios(FAST_OUTPUT, byte.into(), |_| {})?;
        Ok(())
    }

    /// INT 29h. What comes here through a hook has been copied to the host already.
    pub fn fast_output(&mut self, byte: u8) -> Result<()> {
        if self.leads_to_gate(FAST_OUTPUT) {
            self.copy_to_host(&[byte]);
        }
        self.put_on_screen(byte)
    }

    fn copy_to_host(&mut self, bytes: &[u8]) {
        if let Some(sink) = &self.options.output {
            let shows_escapes = self.console.screen.shows_escapes;
            (self.console.output).write(bytes, shows_escapes, &mut *sink.borrow_mut());
        }
    }

    /// Raw output.
    pub fn write_console(&mut self, bytes: &[u8]) -> Result<()> {
        self.copy_to_host(bytes);
        bytes.iter().try_for_each(|&byte| self.show(byte))
    }

    /// Output to the console with tabs expanded, heeding Ctrl-C, Ctrl-S and Ctrl-P.
    pub fn write_cooked(&mut self, bytes: &[u8]) -> Result<()> {
        self.put(Via::Console, bytes)
    }

    /// The same to standard output, wherever that leads.
    pub fn print(&mut self, bytes: &[u8]) -> Result<()> {
        self.put(Via::Handles, bytes)
    }

    fn put(&mut self, via: Via, bytes: &[u8]) -> Result<()> {
        for piece in bytes.chunks(4) {
            self.check_break()?;
            self.echo(via, piece)?;
        }
        Ok(())
    }

    /// Leaves keys that were typed ahead alone.
    pub fn echo(&mut self, via: Via, bytes: &[u8]) -> Result<()> {
        let mut expanded = Vec::new();
        for &byte in bytes {
            let column = self.console.column;
            let width = if byte == b'\t' { 8 - column % 8 } else { 1 };
            expanded.extend(vec![if byte == b'\t' { b' ' } else { byte }; width.into()]);
            self.console.column = match byte {
                b'\r' => 0,
                0x08 => column.saturating_sub(1),
                b'\t' | b' '..=0x7E | 0x80.. => column.wrapping_add(width),
                _ => column,
            };
        }
        if via == Via::Handles && !self.is_console(OUTPUT) {
            return ignoring_errors(self.write(OUTPUT, &expanded)).map(drop);
        }
        self.copy_to_host(bytes);
        for byte in expanded {
            self.show(byte)?;
            if self.console.echoes_to_printer {
                self.console.echoes_to_printer = self.try_printer(0, byte)?;
            }
        }
        Ok(())
    }
}

/// The character calls have no way to tell of a closed handle or a full disk.
fn ignoring_errors<T: Default>(result: Result<T>) -> Result<T> {
    granted(result).map(Option::unwrap_or_default)
}
