//! A log of the sound chip as a VGM file, of version 1.51.

use pcjr_machine::{SECOND, Ticks};

const HEADER_BYTES: usize = 0x80;
const VERSION: u32 = 0x151;
/// The format counts time in these.
const SAMPLES_A_SECOND: u128 = 44_100;
const CHIP_CLOCK: u32 = (SECOND / 4) as u32;
const FRAMES_A_SECOND: u32 = 60;
/// Bits 0 and 1 of a 15-bit register make the noise. The flags say that a period of 0 counts as
/// 400h, and that there is no stereo.
const NOISE_AND_FLAGS: [u8; 4] = [0x03, 0x00, 15, 0x05];
const WRITE: u8 = 0x50;
const WAIT: u8 = 0x61;
/// Waits for one sample, and its next 15 codes for up to 16.
const SHORT_WAIT: u8 = 0x70;
const END: u8 = 0x66;

/// Makes a VGM file piece by piece: a header, the commands, the end, and then the header again.
#[derive(Clone, Debug)]
pub struct Vgm {
    start: Ticks,
    samples: u64,
    length: u64,
}

impl Vgm {
    /// A log that begins at this time.
    pub fn new(start: Ticks) -> Vgm {
        Vgm {
            start,
            samples: 0,
            length: HEADER_BYTES as u64,
        }
    }

    /// The commands for [more writes](pcjr_machine::Machine::take_sound_chip_log).
    pub fn commands(&mut self, writes: &[(Ticks, u8)]) -> Vec<u8> {
        let mut bytes = Vec::new();
        for &(time, byte) in writes {
            self.wait_until(time, &mut bytes);
            bytes.extend([WRITE, byte]);
        }
        self.length += bytes.len() as u64;
        bytes
    }

    /// The last commands, which end the log at this time.
    pub fn end(&mut self, time: Ticks) -> Vec<u8> {
        let mut bytes = Vec::new();
        self.wait_until(time, &mut bytes);
        bytes.push(END);
        self.length += bytes.len() as u64;
        bytes
    }

    /// The header for the commands so far, unless they are past the format's 4 GB or 27 hours.
    pub fn header(&self) -> Option<[u8; HEADER_BYTES]> {
        // An offset counts from its own field.
        let fields = [
            (0x00, u32::from_le_bytes(*b"Vgm ")),
            (0x04, u32::try_from(self.length - 0x04).ok()?),
            (0x08, VERSION),
            (0x0C, CHIP_CLOCK),
            (0x18, u32::try_from(self.samples).ok()?),
            (0x24, FRAMES_A_SECOND),
            (0x28, u32::from_le_bytes(NOISE_AND_FLAGS)),
            (0x34, HEADER_BYTES as u32 - 0x34),
        ];
        let mut header = [0; HEADER_BYTES];
        for (at, value) in fields {
            header[at..at + 4].copy_from_slice(&value.to_le_bytes());
        }
        Some(header)
    }

    fn wait_until(&mut self, time: Ticks, bytes: &mut Vec<u8>) {
        let ticks = u128::from(time.saturating_sub(self.start));
        let due = (ticks * SAMPLES_A_SECOND / u128::from(SECOND)) as u64;
        while self.samples < due {
            let wait = u16::try_from(due - self.samples).unwrap_or(u16::MAX);
            match wait {
                ..=16 => bytes.push(SHORT_WAIT + wait as u8 - 1),
                _ => bytes.extend([WAIT, wait as u8, (wait >> 8) as u8]),
            }
            self.samples += u64::from(wait);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn waits_add_up_to_the_time_however_long() {
        let mut vgm = Vgm::new(SECOND);
        let writes = [(SECOND, 0x8E), (SECOND + 1000, 0x0F), (3 * SECOND, 0x90)];
        assert_eq!(
            vgm.commands(&writes),
            [
                0x50, 0x8E, 0x72, 0x50, 0x0F, 0x61, 0xFF, 0xFF, 0x61, 0x86, 0x58, 0x50, 0x90
            ]
        );
        assert_eq!(vgm.end(3 * SECOND), [0x66]);
        let header = vgm.header().unwrap();
        assert_eq!(header[4..8], (0x80u32 + 14 - 4).to_le_bytes());
        assert_eq!(header[0x0C..0x10], 3_579_545u32.to_le_bytes());
        assert_eq!(header[0x18..0x1C], 88_200u32.to_le_bytes());
        vgm.end(28 * 3600 * SECOND);
        assert_eq!(vgm.header(), None);
    }
}
