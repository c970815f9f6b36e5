//! A text screen as characters and ANSI colour sequences.

use crate::Screen;
use crate::screen::BLINK;
use crate::text::to_unicode;

const RESET: &str = "\x1b[0m";
/// ANSI.SYS starts a new line by itself after this many characters.
const DOS_COLUMNS: usize = 80;

/// What is to show an ANSI file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AnsiDialect {
    /// A terminal of today: UTF-8, with sixteen colours for both character and background.
    Terminal,
    /// ANSI.SYS and art viewers: code page 437, with bold and blink for the bright colours.
    Dos,
}

impl Screen {
    /// The screen with its colours, if it is in a text mode.
    pub fn to_ansi(&self, dialect: AnsiDialect) -> Option<Vec<u8>> {
        let rows = self.mode.is_text().then(|| self.character_rows())?;
        Some(
            rows.flat_map(|row| self.ansi_row(row.collect(), dialect))
                .collect(),
        )
    }

    fn ansi_row(&self, mut row: Vec<[u8; 2]>, dialect: AnsiDialect) -> Vec<u8> {
        let is_empty = |&mut [code, attribute]: &mut [u8; 2]| {
            matches!(code, 0 | b' ') && self.background(attribute) == 0
        };
        while dialect == AnsiDialect::Dos && row.pop_if(is_empty).is_some() {}
        let mut line = Vec::new();
        for run in row.chunk_by(|left, right| left[1] == right[1]) {
            line.extend(self.sequence(run[0][1], dialect).bytes());
            let codes = run.iter().map(|&[code, _]| code);
            match dialect {
                AnsiDialect::Terminal => {
                    line.extend(to_unicode(&codes.collect::<Vec<_>>()).bytes())
                }
                AnsiDialect::Dos => line.extend(codes.map(printable_in_dos)),
            }
        }
        line.extend(RESET.bytes());
        line.extend(match dialect {
            AnsiDialect::Terminal => &b"\n"[..],
            AnsiDialect::Dos if row.len() == DOS_COLUMNS => b"",
            AnsiDialect::Dos => b"\r\n",
        });
        line
    }

    fn background(&self, attribute: u8) -> u8 {
        let mask = if self.blinks { 0x07 } else { 0x0F };
        self.palette.colour(attribute >> 4 & mask)
    }

    fn sequence(&self, attribute: u8, dialect: AnsiDialect) -> String {
        let (ink, paper) = (self.palette.colour(attribute), self.background(attribute));
        let blinks = self.blinks && attribute & BLINK != 0;
        // ANSI counts red, green, blue from the low bit; RGBI the other way.
        let hue = |colour: u8| colour.reverse_bits() >> 5;
        let (bold, blink, bright) = match dialect {
            AnsiDialect::Terminal => (false, blinks, 60),
            AnsiDialect::Dos => (ink >= 8, blinks || paper >= 8, 0),
        };
        format!(
            "\x1b[0;{}{}{};{}m",
            if bold { "1;" } else { "" },
            if blink { "5;" } else { "" },
            30 + hue(ink) + ink / 8 * bright,
            40 + hue(paper) + paper / 8 * bright
        )
    }
}

/// DOS obeys these codes in place of showing them, so each becomes the nearest shape.
fn printable_in_dos(code: u8) -> u8 {
    match code {
        0x00 => b' ',
        0x07 => 0xF9,
        0x08 | 0x0A => 0xDB,
        0x09 => b'o',
        0x0D => 0x0E,
        0x1A => 0x10,
        0x1B => 0x11,
        _ => code,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn screen() -> Screen {
        Screen::new("1".parse().unwrap(), b"A\x1E\x1B\x1E\xC9\xC3".to_vec())
    }

    #[test]
    fn a_terminal_gets_utf_8_and_bright_colours() {
        let mut screen = screen();
        let text = |screen: &Screen| {
            String::from_utf8(screen.to_ansi(AnsiDialect::Terminal).unwrap()).unwrap()
        };
        assert!(text(&screen).starts_with("\x1b[0;93;44mA←\x1b[0;5;36;41m╔\x1b[0;30;40m "));
        assert_eq!(text(&screen).lines().count(), 25);
        screen.blinks = false;
        assert!(text(&screen).contains("\x1b[0;36;101m╔"));
    }

    #[test]
    fn dos_gets_its_own_codes_and_none_that_it_would_obey() {
        let ansi = screen().to_ansi(AnsiDialect::Dos).unwrap();
        assert!(ansi.starts_with(b"\x1b[0;1;33;44mA\x11\x1b[0;5;36;41m\xC9\x1b[0m\r\n"));
        let full = Screen::new("3".parse().unwrap(), vec![b'x'; 4000]);
        assert!(!full.to_ansi(AnsiDialect::Dos).unwrap().contains(&b'\n'));
    }
}
