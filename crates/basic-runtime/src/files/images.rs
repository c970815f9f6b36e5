//! BLOAD and BSAVE.

use pcjr_bsave::Header;
use pcjr_machine::Address;
use pcjr_tape::FileType;

use super::channel::{Mode, check_mode};
use super::open::Place;
use crate::basic::Basic;
use crate::error::{Error, Result};

fn place(basic: &mut Basic) -> Result<Place> {
    basic.check_unprotected()?;
    let name = basic.string()?;
    basic.place_of_program(&name)
}

fn check_takes_images(place: &Place) -> Result<()> {
    check_mode(!matches!(
        place,
        Place::Screen | Place::Keyboard | Place::Printer
    ))
}

pub fn load(basic: &mut Basic) -> Result<()> {
    let place = place(basic)?;
    let offset = basic.further(Basic::unsigned)?;
    basic.expect_end()?;
    let chosen = offset.map(|offset| Address::new(basic.machine_code.segment, offset));
    check_takes_images(&place)?;
    if let Place::Tape(name) = place {
        let header = basic.find_on_tape(name, &[FileType::Memory])?;
        let at = chosen.unwrap_or(Address::new(header.segment, header.offset));
        return basic.read_record(at, header.length);
    }
    let file = basic.with_own_file(place, Mode::Input, |file, basic| {
        file.read_all(basic, Header::SIZE + usize::from(u16::MAX))
    })?;
    let (header, content) = Header::split(&file).ok_or(Error::BAD_FILE_MODE)?;
    let at = chosen.unwrap_or(Address::new(header.segment, header.offset));
    basic.poke(at, &content[..content.len().min(header.length.into())]);
    Ok(())
}

pub fn save(basic: &mut Basic) -> Result<()> {
    let place = place(basic)?;
    basic.expect(",")?;
    let from = Address::new(basic.machine_code.segment, basic.unsigned()?);
    basic.expect(",")?;
    let length = basic.unsigned()?;
    basic.expect_end()?;
    check_takes_images(&place)?;
    if let Place::Tape(name) = place {
        basic.write_header(name, FileType::Memory, from, length)?;
        return basic.write_record(from, length);
    }
    let header = Header {
        segment: from.segment,
        offset: from.offset,
        length,
    };
    let content =
        Vec::from_iter((0..length).map(|index| basic.peek(from.plus(index.cast_signed()))));
    let image = [&header.to_bytes()[..], &content].concat();
    basic.with_own_file(place, Mode::Output, |file, basic| file.write(basic, &image))
}
