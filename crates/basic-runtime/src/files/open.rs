//! Names of files and devices, OPEN and CLOSE.

use pcjr_tape::FileType;

use super::channel::{BLOCK, Channel, Device, Mode, check_mode};
use super::disk::{DiskFile, Path};
use super::ports::Serial;
use super::records::Record;
use super::tape::{self, TapeName};
use crate::basic::Basic;
use crate::error::{Error, Result, legal};

/// What a name stands for.
pub enum Place {
    Screen,
    Keyboard,
    Printer,
    /// With its number from 0, and its options.
    Serial(usize, Vec<u8>),
    Tape(TapeName),
    Disk(Path),
}

impl Basic<'_> {
    pub(super) fn place_of(&self, name: &[u8]) -> Result<Place> {
        let colon = name.iter().position(|&byte| byte == b':');
        let (device, rest) = name.split_at(colon.map_or(0, |colon| colon + 1));
        let has_dos = self.options.has_dos;
        Ok(match &device.trim_ascii_start().to_ascii_uppercase()[..] {
            b"SCRN:" => Place::Screen,
            b"KYBD:" => Place::Keyboard,
            b"LPT1:" => Place::Printer,
            b"COM1:" => Place::Serial(0, rest.to_ascii_uppercase()),
            b"COM2:" if self.serial_port(1) != 0 => Place::Serial(1, rest.to_ascii_uppercase()),
            b"LPT2:" | b"LPT3:" | b"COM2:" => return Err(Error::DEVICE_UNAVAILABLE.into()),
            b"CAS1:" => Place::Tape(tape::name(rest)),
            _ if matches!(name, [] | [0, ..]) => return Err(Error::BAD_FILE_NUMBER.into()),
            [] if !has_dos => Place::Tape(tape::name(rest)),
            [] | [_, _] if has_dos => Place::Disk(Path::new(name)?),
            _ => return Err(Error::BAD_FILE_NUMBER.into()),
        })
    }

    /// The same for a program or a memory image, whose extension is .BAS unless it has another.
    pub(super) fn place_of_program(&self, name: &[u8]) -> Result<Place> {
        Ok(match self.place_of(name)? {
            Place::Disk(path) => Place::Disk(path.or_extension(b".BAS")),
            place => place,
        })
    }

    /// `text_type` is what a new file on tape is marked as.
    pub(super) fn open(
        &mut self,
        place: Place,
        mode: Mode,
        text_type: FileType,
    ) -> Result<Channel> {
        let device = match (place, mode) {
            (Place::Screen, Mode::Output) => Device::Screen,
            (Place::Keyboard, Mode::Input | Mode::Random) => Device::Keyboard,
            (Place::Printer, Mode::Output | Mode::Random) => Device::Printer,
            (Place::Serial(index, options), Mode::Input | Mode::Output | Mode::Random) => {
                self.check_not_open(
                    |device| matches!(device, Device::Serial(it) if it.index == index),
                )?;
                Device::Serial(Serial::open(self, index, &options)?)
            }
            (Place::Tape(name), Mode::Input) => {
                self.find_on_tape(name, &[FileType::Data, FileType::Ascii])?;
                Device::Tape { has_more: true }
            }
            (Place::Tape(name), Mode::Output) => {
                self.write_header(name, text_type, self.at(0), 0)?;
                Device::Tape { has_more: false }
            }
            (Place::Disk(path), _) => {
                if matches!(mode, Mode::Output | Mode::Append) {
                    self.check_closed(&path)?;
                }
                Device::Disk(DiskFile::open(self, path, mode)?)
            }
            _ => return Err(Error::BAD_FILE_MODE.into()),
        };
        let mut channel = Channel::new(device, mode);
        channel.carriage.width = match &channel.device {
            Device::Screen => self.width(),
            Device::Printer => self.files.printer.width,
            Device::Serial(serial) => self.files.serial_widths[serial.index],
            _ => channel.carriage.width,
        };
        Ok(channel)
    }

    pub(super) fn check_file_number(&self, number: u8) -> Result<()> {
        self.record_address(number).map(drop)
    }

    pub(super) fn check_not_open(&self, is_it: impl Fn(&Device) -> bool) -> Result<()> {
        if self.files.channels.values().any(|file| is_it(&file.device)) {
            return Err(Error::FILE_ALREADY_OPEN.into());
        }
        Ok(())
    }

    /// Many paths lead to one file, so Microsoft's BASIC compares only the drive and the name.
    pub(super) fn check_closed(&mut self, path: &Path) -> Result<()> {
        let drive = path.drive(self)?;
        self.check_not_open(|device| matches!(device, Device::Disk(file) if file.drive == drive && file.name == path.name))
    }

    /// Opens a file that has no number, for as long as `work` takes.
    pub(super) fn with_own_file<T>(
        &mut self,
        place: Place,
        mode: Mode,
        work: impl FnOnce(&mut Channel, &mut Self) -> Result<T>,
    ) -> Result<T> {
        let mut channel = self.open(place, mode, FileType::Ascii)?;
        let result = work(&mut channel, self);
        let closed = channel.close(self);
        result.and_then(|value| closed.map(|()| value))
    }
}

/// `OPEN name [FOR mode] AS number [LEN=n]` or `OPEN letter, number, name [,n]`.
pub fn open(basic: &mut Basic) -> Result<()> {
    let mut name = basic.string()?;
    let (mode, number, length);
    if basic.take(",") {
        mode = match name.first().map(u8::to_ascii_uppercase) {
            Some(b'I') => Mode::Input,
            Some(b'O') => Mode::Output,
            Some(b'A') => Mode::Append,
            Some(b'R') => Mode::Random,
            None => return Err(Error::BAD_FILE_NUMBER.into()),
            _ => return check_mode(false),
        };
        number = basic.file_number()?;
        basic.expect(",")?;
        name = basic.string()?;
        length = basic.further(Basic::integer)?;
    } else {
        mode = named_mode(basic)?;
        basic.expect("AS")?;
        number = basic.file_number()?;
        let length_follows = basic.take("LEN") && basic.take("=");
        length = length_follows.then(|| basic.integer()).transpose()?;
    }
    basic.expect_end()?;
    let longest = basic.options.record_size;
    let length = length.map_or(longest.min(BLOCK as u16), i16::cast_unsigned);
    legal(length > 0 && (length <= longest || mode != Mode::Random))?;
    let record = Record::new(basic.record_address(number)?, length);
    if basic.files.channels.contains_key(&number) {
        return Err(Error::FILE_ALREADY_OPEN.into());
    }
    let mut channel = basic.open(basic.place_of(&name)?, mode, FileType::Data)?;
    if mode == Mode::Random {
        record.fill(basic, Vec::new());
        (channel.record, channel.has_returns) = (Some(record), true);
    }
    basic.files.channels.insert(number, channel);
    Ok(())
}

fn named_mode(basic: &mut Basic) -> Result<Mode> {
    Ok(if !basic.take("FOR") || basic.take("RANDOM") {
        Mode::Random
    } else if basic.take("INPUT") {
        Mode::Input
    } else if basic.take("APPEND") {
        Mode::Append
    } else {
        // Early BASICs store this word as two keywords.
        basic.expect("OUT")?;
        basic.expect("PUT")?;
        Mode::Output
    })
}

pub fn close(basic: &mut Basic) -> Result<()> {
    if basic.at_end() {
        return basic.close_files();
    }
    basic.each(|basic| {
        let number = basic.file_number()?;
        basic.check_file_number(number.max(1))?;
        let channel = basic.files.channels.remove(&number);
        channel.map_or(Ok(()), |channel| channel.close(basic))
    })
}
