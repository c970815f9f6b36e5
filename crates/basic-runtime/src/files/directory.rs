//! FILES, KILL, NAME, and the statements about directories.

use super::disk::Path;
use super::dos;
use crate::basic::{Basic, layout};
use crate::error::{Error, Failure, Result};

/// Room for a second path, or for what a search finds.
const SECOND_HALF: u16 = layout::SCRATCH + 0x100;
const FOUND_ATTRIBUTES: usize = 21;
const FOUND_NAME: usize = 30;
const FOUND_BYTES: usize = 43;
const DIRECTORY: u8 = 0x10;
const COLUMN: usize = 18;

struct Entry {
    name: Vec<u8>,
    is_directory: bool,
}

fn path(basic: &mut Basic) -> Result<Path> {
    let text = Some(basic.string()?).filter(|text| !text.is_empty());
    Path::new(&text.ok_or(Error::BAD_FILE_NAME)?)
}

/// MKDIR, RMDIR or CHDIR.
pub fn call(basic: &mut Basic, ax: u16) -> Result<()> {
    let path = path(basic)?;
    basic.dos_with_path(ax, &path).map(drop)
}

/// Finds at least one.
fn search(basic: &mut Basic, pattern: &Path, attributes: u8) -> Result<Vec<Entry>> {
    let old = basic.dos(dos::GET_DTA, |_| {})?;
    basic.dos(dos::SET_DTA, |registers| registers.dx = SECOND_HALF)?;
    basic.write(layout::SCRATCH, &pattern.terminated());
    let mut entries = Vec::new();
    let failure = loop {
        let ax = if entries.is_empty() {
            dos::FIND_FIRST
        } else {
            dos::FIND_NEXT
        };
        if let Err(failure) = basic.dos(ax, |registers| registers.cx = attributes.into()) {
            break failure;
        }
        let found = basic.read(SECOND_HALF, FOUND_BYTES);
        entries.push(Entry {
            name: Vec::from_iter(
                found[FOUND_NAME..]
                    .iter()
                    .copied()
                    .take_while(|&byte| byte != 0),
            ),
            is_directory: found[FOUND_ATTRIBUTES] & DIRECTORY != 0,
        });
    };
    if !matches!(failure, Failure::Stop(_)) {
        basic.dos(dos::SET_DTA, |registers| {
            (registers.ds, registers.dx) = (old.es, old.bx)
        })?;
    }
    if failure == Error::FILE_NOT_FOUND.into() && !entries.is_empty() {
        return Ok(entries);
    }
    Err(failure)
}

impl Entry {
    fn label(&self) -> Vec<u8> {
        let dot = self.name.iter().rposition(|&byte| byte == b'.');
        let dot = dot.filter(|_| !self.name.starts_with(b"."));
        let (stem, extension) = self.name.split_at(dot.unwrap_or(self.name.len()));
        let mut label = vec![b' '; COLUMN];
        let mut place = |at: usize, text: &[u8]| {
            label.splice(at..at + text.len(), text.iter().copied());
        };
        place(if stem.starts_with(b".") { 8 } else { 0 }, stem);
        place(8, &extension[..extension.len().min(4)]);
        if self.is_directory {
            place(12, b"<DIR>");
        }
        label
    }
}

pub fn files(basic: &mut Basic) -> Result<()> {
    let mut pattern = basic.optional(path)?.unwrap_or(Path::new(b"*.*")?);
    basic.expect_end()?;
    if matches!(pattern.name[..], [] | [b'.']) {
        pattern.name = b"*.*".into();
    }
    let drive = pattern.drive(basic)?;
    let number = u16::from(drive) + 1;
    basic.dos(dos::CURRENT_DIRECTORY, |registers| {
        (registers.dx, registers.si) = (number, layout::SCRATCH)
    })?;
    let mut title = vec![b'A' + drive, b':', b'\\'];
    let directory = basic.read(layout::SCRATCH, 64);
    title.extend(directory.into_iter().take_while(|&byte| byte != 0));
    basic.write_screen(&[&title[..], b"\r"].concat())?;
    let entries = search(basic, &pattern, DIRECTORY)?;
    for row in entries.chunks((usize::from(basic.width()) / COLUMN).max(1)) {
        let labels = Vec::from_iter(row.iter().flat_map(Entry::label));
        basic.write_screen(&[labels.trim_ascii_end(), b"\r"].concat())?;
        basic.check_break()?;
    }
    let space = basic.dos(dos::FREE_SPACE, |registers| registers.dx = number)?;
    let free: u64 = [space.ax, space.bx, space.cx]
        .map(u64::from)
        .iter()
        .product();
    basic.write_screen(format!(" {free} Bytes free\r\r").as_bytes())
}

pub fn kill(basic: &mut Basic) -> Result<()> {
    let mut path = path(basic)?;
    for entry in search(basic, &path, 0)? {
        path.name = entry.name;
        basic.check_closed(&path)?;
        basic.expect_end()?;
        basic.dos_with_path(dos::DELETE, &path)?;
    }
    Ok(())
}

pub fn rename(basic: &mut Basic) -> Result<()> {
    let old = path(basic)?;
    basic.dos_with_path(dos::ATTRIBUTES, &old)?;
    basic.check_closed(&old)?;
    basic.expect("AS")?;
    let new = path(basic)?;
    basic.expect_end()?;
    match basic.dos_with_path(dos::ATTRIBUTES, &new) {
        Ok(_) => return Err(Error::FILE_ALREADY_EXISTS.into()),
        Err(Failure::Error(Error::FILE_NOT_FOUND)) => {}
        Err(failure) => return Err(failure),
    }
    basic.write(layout::SCRATCH, &old.terminated());
    basic.write(SECOND_HALF, &new.terminated());
    basic
        .dos(dos::RENAME, |registers| registers.di = SECOND_HALF)
        .map(drop)
}
