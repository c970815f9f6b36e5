//! CONFIG.SYS: the settings that mean something here, and a warning for each of the others.

use super::line::{self, first_word, skip_delimiters};
use super::settings::on_or_off;
use super::{Outcome, Shell, batch, names};
use crate::drive::{DISKETTE, FOLDER, Place};
use crate::exec::is_shell;

const NAME: &[u8; 11] = b"CONFIG  SYS";
/// Many times what any has.
const LARGEST: usize = 0x4000;
/// A file of that name that holds something else gets no more warnings than this.
const MOST_WARNINGS: usize = 10;
/// What PC DOS has when it is not told, and the most that it can be told.
const FILES: std::ops::RangeInclusive<u16> = 8..=99;
const BAD_VALUE: &str = "its value is not valid";

#[derive(Debug, PartialEq, Eq)]
enum Setting<'a> {
    Break(bool),
    Files(u8),
    SwitchCharacter(u8),
    Ansi,
    /// A program and its arguments.
    Shell(&'a [u8]),
    /// A remark, or what holds anyway.
    Nothing,
}

/// Takes a line in upper case, or says why it is passed over.
fn parse(line: &[u8]) -> Result<Setting<'_>, &'static str> {
    let (command, rest) = first_word(line);
    let (value, number) = (first_word(rest).0, line::number(first_word(rest).0));
    let file = line::split_where(value, |byte| byte == b'/').0;
    Ok(match command {
        _ if line.trim_ascii_start().starts_with(b";") => Setting::Nothing,
        b"" | b"REM" => Setting::Nothing,
        b"BREAK" => Setting::Break(on_or_off(value).ok_or(BAD_VALUE)?),
        // The diskette is as fast as if all of it were in buffers.
        b"BUFFERS" => number.map(|_| Setting::Nothing).ok_or(BAD_VALUE)?,
        b"FILES" => {
            Setting::Files(number.ok_or(BAD_VALUE)?.clamp(*FILES.start(), *FILES.end()) as u8)
        }
        b"SWITCHAR" => Setting::SwitchCharacter(*value.first().ok_or(BAD_VALUE)?),
        b"AVAILDEV" if value.starts_with(b"T") => Setting::Nothing,
        b"DEVICE" | b"SHELL" if file.is_empty() => return Err("it names no file"),
        b"DEVICE" if names::split(file).1 == b"ANSI.SYS" => Setting::Ansi,
        b"DEVICE" => {
            return Err("the built-in DOS loads no drivers, and needs none for ANSI or for memory");
        }
        b"SHELL" if is_shell(file) => Setting::Nothing,
        b"SHELL" => Setting::Shell(skip_delimiters(rest)),
        _ => return Err("the built-in DOS has no such setting"),
    })
}

impl Shell<'_, '_> {
    /// Gives the command that is to run in place of AUTOEXEC.BAT, if the file names another shell.
    pub(super) fn configure(&mut self) -> Outcome<Option<Vec<u8>>> {
        let (mut other_shell, mut warnings) = (None, 0);
        for (line, number) in batch::lines(&self.configuration()?).iter().zip(1..) {
            match parse(&line.to_ascii_uppercase()) {
                Ok(Setting::Break(is_on)) => self.dos.checks_break = is_on,
                Ok(Setting::Files(count)) => self.dos.files.most_open = count,
                Ok(Setting::SwitchCharacter(mark)) => self.dos.switch_character = mark,
                Ok(Setting::Ansi) => self.dos.load_ansi(),
                Ok(Setting::Shell(command)) => other_shell = Some(command.to_vec()),
                Ok(Setting::Nothing) => {}
                Err(reason) => {
                    let shown = line.trim_ascii().iter().take(line::LONGEST);
                    let text = String::from_iter(shown.map(|&byte| pcjr_text::glyph(byte)));
                    warnings += 1;
                    self.dos.warn_once(match warnings {
                        ..=MOST_WARNINGS => {
                            format!("CONFIG.SYS, line {number}: `{text}` is passed over: {reason}")
                        }
                        _ => "CONFIG.SYS: more lines are passed over".into(),
                    });
                }
            }
        }
        Ok(other_shell)
    }

    /// The diskette's file, or else that of a folder which is started as a diskette would be.
    fn configuration(&mut self) -> Outcome<Vec<u8>> {
        let options = self.dos.options;
        let starts_folder = options.folder.is_some() && options.command.is_none();
        for drive in [DISKETTE]
            .into_iter()
            .chain(starts_folder.then_some(FOLDER))
        {
            // A drive that is empty or unreadable is no reason to ask the user anything yet.
            let file = self.dos.try_drive(drive, |drive| {
                let entries = drive.entries(Place {
                    directory: 0,
                    index: 0,
                })?;
                let found = entries.iter().find(|(_, slot)| slot.name == *NAME);
                Ok(found.map(|&(place, _)| drive.read(place, 0, LARGEST)))
            })?;
            match file {
                Ok(Some(Ok(bytes))) => return Ok(bytes),
                Ok(Some(Err(_))) => self.dos.warn_once("CONFIG.SYS cannot be read".into()),
                Ok(None) | Err(_) => {}
            }
        }
        Ok(Vec::new())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_are_read_as_dos_reads_them() {
        for (line, setting) in [
            (" BREAK = ON", Setting::Break(true)),
            ("FILES 20", Setting::Files(20)),
            ("FILES=1", Setting::Files(8)),
            ("SWITCHAR=-", Setting::SwitchCharacter(b'-')),
            ("DEVICE=A:\\DOS\\ANSI.SYS/X", Setting::Ansi),
            ("SHELL=A:\\COMMAND.COM A:\\ /P", Setting::Nothing),
            ("SHELL=MENU.COM ONE", Setting::Shell(b"MENU.COM ONE")),
            ("; DEVICE=X.SYS", Setting::Nothing),
        ] {
            assert_eq!(parse(line.as_bytes()), Ok(setting));
        }
        for line in [
            "BREAK=1",
            "FILES",
            "BUFFERS=X",
            "DEVICE=NOTANSI.SYS",
            "SHELL=",
            "FCBS=4",
        ] {
            assert!(parse(line.as_bytes()).is_err(), "{line}");
        }
    }
}
