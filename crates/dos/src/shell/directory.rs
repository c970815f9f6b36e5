//! DIR and the other commands that work on names.

use super::line::{Arguments, split_where};
use super::storage::{Entry, or_say};
use super::{FILE_NOT_FOUND, INVALID_DIRECTORY, Outcome, PARAMETER_COUNT, Shell, names};
use crate::console::CTRL_Z;
use crate::error::granted;

const NAMES_ACROSS: usize = 5;
const LINES_ON_A_PAGE: usize = 23;

fn details(entry: &Entry) -> String {
    let size = match entry.is_directory {
        true => " <DIR>   ".to_owned(),
        false => format!("{:9}", entry.size),
    };
    let (date, time) = (entry.stamp >> 16, entry.stamp & 0xFFFF);
    let (year, month, day) = ((80 + (date >> 9)) % 100, date >> 5 & 15, date & 31);
    let (hour, minute) = (time >> 11, time >> 5 & 63);
    let (half, hour) = (if hour < 12 { 'a' } else { 'p' }, (hour + 11) % 12 + 1);
    match (date, time) {
        (0, _) => size,
        _ => format!("{size}  {month:2}-{day:02}-{year:02}  {hour:2}:{minute:02}{half}"),
    }
}

impl Shell<'_, '_> {
    /// The words of a command that takes just so many.
    fn exactly<const N: usize>(&mut self, tail: &[u8]) -> Outcome<[Vec<u8>; N]> {
        let words = Arguments::of(tail).words;
        for word in &words {
            self.drive_of(word)?;
        }
        words.try_into().or(Err(PARAMETER_COUNT.into()))
    }

    pub(super) fn volume(&mut self, tail: &[u8]) -> Outcome {
        let path = Arguments::of(tail).words.into_iter().next();
        let drive = self.drive_of(&path.unwrap_or_default())?;
        let label = match self.dos.label(drive)? {
            Some(label) => [b"is ", label.trim_ascii_end()].concat(),
            None => b"has no label".to_vec(),
        };
        self.say([b"\r\n Volume in drive ", &[b'A' + drive, b' '][..], &label].concat())
    }

    pub(super) fn list_directory(&mut self, tail: &[u8]) -> Outcome {
        let Arguments { words, switches } = Arguments::of(tail);
        let path = words.into_iter().next().unwrap_or_default();
        self.volume(&path)?;
        let pattern = self.pattern(&path)?;
        let (folder, name) = names::split(&pattern);
        let any_stem: &[u8] = if name.starts_with(b".") { b"*" } else { b"" };
        let any_extension: &[u8] = if name.contains(&b'.') { b"" } else { b".*" };
        let title = self.folder_name(folder)?.unwrap_or_default();
        self.say([b" Directory of  ", &title[..], b"\r\n"].concat())?;
        let entries = self.entries(&[folder, any_stem, name, any_extension].concat())?;
        if entries.is_empty() {
            return Err(FILE_NOT_FOUND.into());
        }
        let is_wide = switches.contains(&b'W');
        let rows = entries.chunks(if is_wide { NAMES_ACROSS } else { 1 });
        for (index, row) in rows.enumerate() {
            if switches.contains(&b'P') && index > 0 && index % LINES_ON_A_PAGE == 0 {
                self.pause()?;
            }
            let names = row.iter().map(|entry| names::in_columns(&entry.name));
            let mut line = names.collect::<Vec<_>>().join(&b'\t');
            if !is_wide {
                line.extend(details(&row[0]).bytes());
            }
            self.say(line)?;
        }
        let drive = self.drive_of(&path)?;
        let (count, free) = (entries.len(), self.free_bytes(drive)?);
        self.say(format!("{count:9} File(s) {free:9} bytes free"))
    }

    fn free_bytes(&mut self, drive: u8) -> Outcome<u64> {
        const FREE_SPACE: u16 = 0x3600;
        let space = self.call(FREE_SPACE, [0, u16::from(drive) + 1])?;
        Ok([space.ax, space.bx, space.cx]
            .map(u64::from)
            .iter()
            .product())
    }

    pub(super) fn type_file(&mut self, tail: &[u8]) -> Outcome {
        let Some(path) = Arguments::of(tail).words.into_iter().next() else {
            return Err(PARAMETER_COUNT.into());
        };
        self.drive_of(&path)?;
        let contents = self.read_file(&path)?;
        self.print(split_where(&contents, |byte| byte == CTRL_Z).0)
    }

    pub(super) fn erase(&mut self, tail: &[u8]) -> Outcome {
        let [path] = self.exactly(tail)?;
        let pattern = self.pattern(&path)?;
        let (folder, name) = names::split(&pattern);
        if names::padded(name) == names::padded(b"*.*") && !self.is_sure()? {
            return Ok(());
        }
        let mut outcome = Err(FILE_NOT_FOUND.into());
        for file in self.files(&pattern)? {
            if granted(self.dos.delete(&[folder, &file.name].concat()))?.is_some() {
                outcome = Ok(());
            }
        }
        outcome
    }

    fn is_sure(&mut self) -> Outcome<bool> {
        loop {
            self.print(b"Are you sure (Y/N)? ")?;
            let answer = self.read_line()?.unwrap_or_else(|| b"N".to_vec());
            if let [letter @ (b'Y' | b'N'), ..] = answer.to_ascii_uppercase().trim_ascii() {
                return Ok(*letter == b'Y');
            }
            self.say("")?;
        }
    }

    pub(super) fn rename(&mut self, tail: &[u8]) -> Outcome {
        const REFUSED: &str = "Duplicate file name or File not found";
        let [old, new] = self.exactly(tail)?;
        let (folder, files) = (names::split(&old).0, self.files(&old)?);
        for file in &files {
            let name = names::fill(names::split(&new).1, &file.name);
            let (from, to) = ([folder, &file.name].concat(), [folder, &name].concat());
            or_say(self.dos.rename(&from, &to), REFUSED)?;
        }
        files.first().map(drop).ok_or(REFUSED.into())
    }

    pub(super) fn change_directory(&mut self, tail: &[u8]) -> Outcome {
        let path = Arguments::of(tail).words.into_iter().next();
        let path = path.unwrap_or_default();
        self.drive_of(&path)?;
        if let [] | [_, b':'] = path[..] {
            let name = self.folder_name(&path)?.unwrap_or_default();
            return self.say(name);
        }
        or_say(self.dos.change_directory(&path), INVALID_DIRECTORY)
    }

    pub(super) fn make_directory(&mut self, tail: &[u8]) -> Outcome {
        let [path] = self.exactly(tail)?;
        or_say(self.dos.make_directory(&path), "Unable to create directory")
    }

    pub(super) fn remove_directory(&mut self, tail: &[u8]) -> Outcome {
        let [path] = self.exactly(tail)?;
        let refusal = "Invalid path, not directory,\r\nor directory not empty";
        or_say(self.dos.remove_directory(&path), refusal)
    }
}
