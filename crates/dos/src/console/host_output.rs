//! The host's standard output, standing beside the console.

use std::io::Write;

use super::CTRL_Z;
use super::sequences::{ESCAPE, Parser, Piece};

#[derive(Default)]
pub(crate) struct HostOutput {
    parser: Parser,
    owes_return: bool,
}

impl HostOutput {
    /// CR LF becomes LF, and ANSI.SYS's sequences are left out. Whoever owns the stream notices if it fails.
    pub fn write(&mut self, bytes: &[u8], shows_escapes: bool, sink: &mut dyn Write) {
        let mut shown = Vec::new();
        for piece in bytes.iter().filter_map(|&byte| self.parser.take(byte)) {
            match piece {
                Piece::AfterEscape(byte) if shows_escapes => shown.extend([ESCAPE, byte]),
                Piece::AfterEscape(byte) | Piece::Character(byte) => shown.push(byte),
                Piece::Sequence(..) => {}
            }
        }
        let mut text = String::new();
        for byte in shown.into_iter().filter(|byte| ![0, CTRL_Z].contains(byte)) {
            if std::mem::replace(&mut self.owes_return, byte == b'\r') && !b"\r\n".contains(&byte) {
                text.push('\r');
            }
            match byte {
                b'\r' => {}
                0x07..=0x0C => text.push(byte.into()),
                _ => text.push(pcjr_text::glyph(byte)),
            }
        }
        let _ = sink.write_all(text.as_bytes());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn output_has_the_hosts_line_ends_and_no_escapes() {
        let mut text = Vec::new();
        HostOutput::default().write(b"\x82\t\x1B\r\x1B[K\r\n1\r\x1B[1;31m2\x1A", true, &mut text);
        assert_eq!(text, "é\t←\n1\r2".as_bytes());
    }
}
