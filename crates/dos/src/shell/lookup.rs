//! From a command's name to what it does.

use super::batch::{Batch, LARGEST_BATCH};
use super::line::{self, is_delimiter, skip_delimiters, split_where};
use super::{Outcome, Shell, cartridges, names};
use crate::exec::Code;

/// Takes the rest of the line.
type Action = fn(&mut Shell, &[u8]) -> Outcome;

/// These come before cartridges and files.
const INTERNAL: &[(&str, Action)] = &[
    ("BREAK", |shell, tail| shell.break_checks(tail)),
    ("CD", |shell, tail| shell.change_directory(tail)),
    ("CHDIR", |shell, tail| shell.change_directory(tail)),
    ("CLS", |shell, _| Ok(shell.dos.clear_screen()?)),
    ("COPY", |shell, tail| shell.copy(tail)),
    ("CTTY", |shell, tail| shell.change_console(tail)),
    ("DATE", |shell, tail| shell.date(tail)),
    ("DEL", |shell, tail| shell.erase(tail)),
    ("DIR", |shell, tail| shell.list_directory(tail)),
    ("ECHO", |shell, tail| shell.echo(tail)),
    ("ERASE", |shell, tail| shell.erase(tail)),
    ("EXIT", |shell, _| shell.exit()),
    ("FOR", |shell, tail| shell.for_each(tail)),
    ("GOTO", |shell, tail| shell.goto(tail)),
    ("IF", |shell, tail| shell.if_then(tail)),
    ("MD", |shell, tail| shell.make_directory(tail)),
    ("MKDIR", |shell, tail| shell.make_directory(tail)),
    ("PATH", |shell, tail| shell.path(tail)),
    ("PAUSE", |shell, _| shell.pause()),
    ("PROMPT", |shell, tail| shell.set_prompt(tail)),
    ("RD", |shell, tail| shell.remove_directory(tail)),
    ("REM", |_, _| Ok(())),
    ("REN", |shell, tail| shell.rename(tail)),
    ("RENAME", |shell, tail| shell.rename(tail)),
    ("RMDIR", |shell, tail| shell.remove_directory(tail)),
    ("SET", |shell, tail| shell.set(tail)),
    ("SHIFT", |shell, _| shell.shift()),
    ("TIME", |shell, tail| shell.time(tail)),
    ("TYPE", |shell, tail| shell.type_file(tail)),
    ("VER", |shell, _| shell.version()),
    ("VERIFY", |shell, tail| shell.verify(tail)),
    ("VOL", |shell, tail| shell.volume(tail)),
];

/// These come last, so a cartridge or a file of the same name takes their place.
const STAND_INS: &[(&str, Action)] = &[
    ("BASIC", |shell, tail| shell.basic(tail)),
    ("BASICA", |shell, tail| shell.basic(tail)),
    ("COMMAND", |shell, tail| shell.nested(tail)),
];

const EXTENSIONS: [&[u8]; 3] = [b"COM", b"EXE", b"BAT"];

fn action(table: &[(&str, Action)], name: &[u8]) -> Option<Action> {
    let is_named = |row: &&(&str, Action)| name.eq_ignore_ascii_case(row.0.as_bytes());
    table.iter().find(is_named).map(|row| row.1)
}

impl Shell<'_, '_> {
    /// Runs one command, which has no redirections left in it.
    pub(super) fn command(&mut self, text: &[u8]) -> Outcome {
        let text = skip_delimiters(&text[..text.len().min(line::LONGEST)]);
        let ends_name = |byte| is_delimiter(byte) || b"/+\"[]".contains(&byte);
        let (typed, tail) = split_where(text, ends_name);
        let path = typed.to_ascii_uppercase();
        match path[..] {
            [] if tail.is_empty() => return Ok(()),
            [b':', ..] => return Ok(()),
            [_, b':'] => {
                let drive = self.drive_of(&path)?;
                self.dos.select_drive(drive);
                return Ok(());
            }
            _ => {}
        }
        let (word, rest) = split_where(text, |byte| ends_name(byte) || b".\\:".contains(&byte));
        // `CD\` is a command, but `DIR\TOOL` may be a program in a folder of that name.
        let is_path = rest.starts_with(b"\\") && self.program(&path)?.is_some();
        if let Some(action) = action(INTERNAL, word).filter(|_| !is_path) {
            return action(self, rest);
        }
        let (folder, name) = names::split(&path);
        let stem = names::stem_and_extension(name).0;
        let mut commands = cartridges::commands(&*self.dos.guest).into_iter();
        if !folder.contains(&b'\\')
            && let Some((_, entry)) = commands.find(|(name, _)| name == stem)
        {
            let code = self.dos.exec_code(Code::Cartridge(entry), tail);
            return self.ended(code);
        }
        if let Some(file) = self.program(&path)? {
            return self.run_file(&file, typed, tail);
        }
        if let Some(action) = action(STAND_INS, stem) {
            return action(self, tail);
        }
        self.status = 1;
        self.drive_of(&path)?;
        Err("Bad command or file name".into())
    }

    /// Runs a program or a batch file, which gets `typed` as its `%0`.
    pub(super) fn run_file(&mut self, file: &[u8], typed: &[u8], tail: &[u8]) -> Outcome {
        let file = file.to_ascii_uppercase();
        if file.ends_with(b".BAT") {
            self.start_batch(&file, typed, tail)
        } else if self.needs_absent_rom(&file)? {
            self.basic(tail)
        } else {
            let code = self.dos.exec(&file, tail);
            self.ended(code)
        }
    }

    /// IBM's BASIC.COM and BASICA.COM are only extensions of the BASIC in its ROM.
    fn needs_absent_rom(&mut self, file: &[u8]) -> Outcome<bool> {
        let is_basic = matches!(names::split(file).1, b"BASIC.COM" | b"BASICA.COM");
        // DOS 3.3's BASIC.COM only starts the other.
        let is_ibms = |text: &[u8]| text.starts_with(b"IBM") || text == b"BASICA";
        Ok(is_basic
            && !self.dos.options.has_rom_basic
            && self.read_file(file)?.windows(6).any(is_ibms))
    }

    /// The file that a name stands for: where it says, or else here or along the PATH.
    fn program(&mut self, path: &[u8]) -> Outcome<Option<Vec<u8>>> {
        let (folder, name) = names::split(path);
        let (stem, typed) = names::stem_and_extension(name);
        if stem.is_empty() || names::is_wild(path) || names::is_device(path) {
            return Ok(None);
        }
        let search = self.variable(b"PATH").filter(|_| !folder.contains(&b'\\'));
        let search = search.unwrap_or_default();
        for folder in [folder].into_iter().chain(line::words(&search)) {
            for extension in EXTENSIONS {
                let file = [&names::as_prefix(folder), stem, b".", extension].concat();
                if (typed.is_empty() || typed == extension) && !self.files(&file)?.is_empty() {
                    return Ok(Some(file));
                }
            }
        }
        Ok(None)
    }

    /// One batch file takes the place of another, and does not return to it.
    pub(super) fn start_batch(&mut self, file: &[u8], name: &[u8], tail: &[u8]) -> Outcome {
        let text = self.read_file(file)?;
        if text.len() > LARGEST_BATCH {
            return Err("Batch file is over the limit of 1 MB".into());
        }
        let batch = Batch::new(
            self.full_name(file)?,
            self.dos.files.batch_writes,
            &text,
            name,
            tail,
        );
        self.rounds.clear();
        if self.batch.replace(batch).is_none() {
            self.echoed_before_batch = self.echoes;
        }
        Ok(())
    }
}
