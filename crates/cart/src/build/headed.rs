//! Images that bring their own header, and need only padding and sealing.

use super::canvas::Canvas;
use super::{Built, Error, Plan, program, scan};
use crate::module::{LENGTH, LENGTH_UNIT};
use crate::{Cartridge, Checksum, Image, LARGEST_ROM};

impl Plan {
    /// A cartridge from bytes that begin 55 AA, as [`Image::fixed`] makes it.
    pub fn image(self, bytes: &[u8]) -> Result<Built, Error> {
        if bytes.len() > LARGEST_ROM {
            let (needed, size) = (bytes.len(), LARGEST_ROM);
            return Err(Error::TooLarge { needed, size });
        }
        let segment = match self.segment {
            Some(segment) => segment,
            None => Image::parse(bytes)?.segment(),
        };
        scan::check_address(segment, bytes.len())?;
        let rom = bytes.to_vec();
        let image = Image::parse(&Cartridge { segment, rom }.to_jrc())?;
        let fixed = image.fixed(self.size)?.to_cartridge().rom;

        let mut canvas = Canvas::new(segment, fixed.len());
        canvas.put(0, &fixed[..bytes.len()], "program");
        let stated_end = usize::from(fixed[LENGTH]) * LENGTH_UNIT;
        let name = match canvas.checksum() {
            Checksum::Sum => "checksum",
            Checksum::Crc => "CRC",
        };
        if let Some(start) = stated_end.checked_sub(canvas.checksum().size())
            && let Some(check) = fixed.get(start..stated_end)
        {
            canvas.put(start, check, name);
        }
        canvas.rom = fixed;
        Ok(canvas.finish())
    }

    /// The same, at an adapter's address unless the plan has another.
    pub fn adapter_image(self, bytes: &[u8]) -> Result<Built, Error> {
        let segment = self.segment.or(Some(program::ADAPTER_SEGMENT));
        Plan { segment, ..self }.image(bytes)
    }
}
