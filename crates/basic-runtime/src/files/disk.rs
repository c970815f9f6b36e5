//! Files on a drive, through DOS's handle calls.

use super::channel::{BLOCK, END_OF_FILE, Mode};
use super::dos;
use crate::basic::{Basic, layout};
use crate::error::{Error, Failure, Result};

const TRANSFER: usize = (layout::STACK_BOTTOM - layout::SCRATCH) as usize;
const LONGEST_PATH: usize = 127;
const FROM_START: u16 = 0;
const FROM_HERE: u16 = 1;
const FROM_END: u16 = 2;

/// A name for DOS, in upper case.
#[derive(Clone)]
pub struct Path {
    /// The drive and the directories, with their marks.
    pub folder: Vec<u8>,
    pub name: Vec<u8>,
}

impl Path {
    pub fn new(text: &[u8]) -> Result<Path> {
        let mut folder = text.trim_ascii().to_ascii_uppercase();
        if folder.len() > LONGEST_PATH || folder.contains(&0) {
            return Err(Error::BAD_FILE_NAME.into());
        }
        let last_mark = folder.iter().rposition(|byte| b":\\/".contains(byte));
        let name = folder.split_off(last_mark.map_or(0, |mark| mark + 1));
        // Names may be padded as FILES shows them.
        let parts = name.split(|&byte| byte == b'.').map(<[u8]>::trim_ascii);
        let name = Vec::from_iter(parts).join(&b'.');
        Ok(Path { folder, name })
    }

    pub fn or_extension(mut self, extension: &[u8]) -> Path {
        if !self.name.contains(&b'.') {
            self.name.extend(extension);
        }
        self
    }

    /// The drive that it names, or else the current one, from 0 for A:.
    pub fn drive(&self, basic: &mut Basic) -> Result<u8> {
        Ok(match self.folder[..] {
            [letter @ b'A'..=b'Z', b':', ..] => letter - b'A',
            _ => basic.dos(dos::CURRENT_DRIVE, |_| {})?.ax as u8 % 26,
        })
    }

    pub fn terminated(&self) -> Vec<u8> {
        [&self.folder[..], &self.name, &[0]].concat()
    }

    fn check_name(&self) -> Result<()> {
        let is_bad = |byte: &u8| *byte < b' ' || b"\"*+,;<=>?[]|".contains(byte);
        if matches!(self.name[..], [] | [b'.', ..]) || self.name.iter().any(is_bad) {
            return Err(Error::BAD_FILE_NAME.into());
        }
        Ok(())
    }
}

pub struct DiskFile {
    handle: u16,
    /// From 0 for A:.
    pub drive: u8,
    pub name: Vec<u8>,
    /// The bytes read or written so far.
    pub moved: u32,
}

impl DiskFile {
    pub fn open(basic: &mut Basic, path: Path, mode: Mode) -> Result<DiskFile> {
        path.check_name()?;
        let drive = path.drive(basic)?;
        let mut call = |ax| basic.dos_with_path(ax, &path);
        let opened = match mode {
            Mode::Input => call(dos::OPEN_TO_READ),
            Mode::Output => call(dos::CREATE),
            Mode::Append | Mode::Random => match call(dos::OPEN_TO_UPDATE) {
                Err(Failure::Error(Error::FILE_NOT_FOUND)) => call(dos::CREATE),
                Err(Failure::Error(Error::PATH_ACCESS)) if mode == Mode::Random => {
                    call(dos::OPEN_TO_READ)
                }
                opened => opened,
            },
        };
        // DOS 2 does not tell a missing directory from a missing file.
        if matches!(opened, Err(Failure::Error(Error::FILE_NOT_FOUND)))
            && let [directory @ .., last, b'\\' | b'/'] = &path.folder[..]
            && !b":.".contains(last)
        {
            let directory = Path::new(&[directory, &[*last]].concat())?;
            if let Err(Failure::Error(_)) = basic.dos_with_path(dos::ATTRIBUTES, &directory) {
                return Err(Error::PATH_NOT_FOUND.into());
            }
        }
        let mut file = DiskFile {
            handle: opened?.ax,
            drive,
            name: path.name,
            moved: 0,
        };
        if mode == Mode::Append
            && let Err(failure) = file.go_to_end_of_text(basic)
        {
            return file.close(basic).and(Err(failure));
        }
        Ok(file)
    }

    /// Cuts off the Ctrl-Z, and the padding that early DOS left after it.
    fn go_to_end_of_text(&mut self, basic: &mut Basic) -> Result<()> {
        let start = self.length(basic)?.saturating_sub(1) / BLOCK as u32 * BLOCK as u32;
        self.seek(basic, start)?;
        let last = self.read(basic, BLOCK)?;
        self.moved = 0;
        if let Some(mark) = last.iter().position(|&byte| byte == END_OF_FILE) {
            self.seek(basic, start + mark as u32)?;
            self.transfer(basic, dos::WRITE, 0)?;
        }
        Ok(())
    }

    fn transfer(&mut self, basic: &mut Basic, ax: u16, length: usize) -> Result<usize> {
        let results = basic.dos(ax, |registers| {
            (registers.bx, registers.cx) = (self.handle, length as u16);
        })?;
        self.moved = self.moved.saturating_add(results.ax.into());
        Ok(results.ax.into())
    }

    pub fn read(&mut self, basic: &mut Basic, length: usize) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        while bytes.len() < length {
            let wanted = TRANSFER.min(length - bytes.len());
            let count = self.transfer(basic, dos::READ, wanted)?;
            bytes.extend(basic.read(layout::SCRATCH, count));
            if count < wanted {
                break;
            }
        }
        Ok(bytes)
    }

    pub fn write(&mut self, basic: &mut Basic, bytes: &[u8]) -> Result<()> {
        for chunk in bytes.chunks(TRANSFER) {
            basic.write(layout::SCRATCH, chunk);
            // A device such as NUL stops short at Ctrl-Z, and is not full.
            let count = self.transfer(basic, dos::WRITE, chunk.len())?;
            if count < chunk.len() && !self.is_device(basic)? {
                return Err(Error::DISK_FULL.into());
            }
        }
        Ok(())
    }

    fn is_device(&self, basic: &mut Basic) -> Result<bool> {
        const IS_DEVICE: u16 = 0x80;
        let results = basic.dos(dos::DEVICE_BITS, |registers| registers.bx = self.handle)?;
        Ok(results.dx & IS_DEVICE != 0)
    }

    fn move_pointer(&self, basic: &mut Basic, origin: u16, offset: u32) -> Result<u32> {
        let results = basic.dos(dos::SEEK | origin, |registers| {
            registers.bx = self.handle;
            (registers.cx, registers.dx) = ((offset >> 16) as u16, offset as u16);
        })?;
        Ok(u32::from(results.dx) << 16 | u32::from(results.ax))
    }

    pub fn seek(&self, basic: &mut Basic, offset: u32) -> Result<()> {
        self.move_pointer(basic, FROM_START, offset).map(drop)
    }

    pub fn length(&self, basic: &mut Basic) -> Result<u32> {
        let place = self.move_pointer(basic, FROM_HERE, 0)?;
        let length = self.move_pointer(basic, FROM_END, 0)?;
        self.seek(basic, place).map(|()| length)
    }

    pub fn close(self, basic: &mut Basic) -> Result<()> {
        let closed = basic.dos(dos::CLOSE, |registers| registers.bx = self.handle);
        closed.map(drop)
    }
}
