//! The adapter as a guest sees it, through its ports. Expected values are the datasheet's.

mod control;
mod transfers;

use pcjr_disk::{Diskette, Sector, Track};

use super::DisketteAdapter;
use crate::time::{SECOND, Ticks, microseconds};

/// A polling guest.
struct Guest {
    adapter: DisketteAdapter,
    now: Ticks,
    /// The time between its accesses.
    pace: Ticks,
}

/// A 360K image in which no two sectors are alike.
fn image() -> Vec<u8> {
    (0..720 * 256_u32)
        .flat_map(|word| ((word + word / 256 * 7) as u16).to_le_bytes())
        .collect()
}

/// A sector filled with its own number.
fn sector(id: [u8; 4]) -> Sector {
    Sector::new(id.into(), vec![id[2]; 128 << id[3]])
}

impl Guest {
    /// Motor on, controller reset and specified as the BIOS does it.
    fn with(diskette: Option<Diskette>) -> Self {
        let mut guest = Self {
            adapter: DisketteAdapter::new(),
            now: 0,
            pace: microseconds(5),
        };
        guest.adapter.insert(diskette, false, 0);
        guest.output(0xF2, 0x81);
        for unit in 0..4 {
            assert_eq!(guest.command(&[0x08]), [0xC0 | unit, 0]);
        }
        guest.command(&[0x03, 0xDF, 0x03]);
        guest
    }

    fn new() -> Self {
        Self::with(Some(Diskette::from_image(&image()).unwrap()))
    }

    fn with_track(sectors: Vec<Sector>) -> Self {
        let mut diskette = Diskette::default();
        *diskette.track_mut(0, 0) = Track::new(sectors, 0x50);
        Self::with(Some(diskette))
    }

    fn input(&mut self, port: u16) -> u8 {
        self.now += self.pace;
        self.adapter.read(port, self.now)
    }

    fn output(&mut self, port: u16, value: u8) {
        self.now += self.pace;
        self.adapter.write(port, value, self.now);
    }

    fn send(&mut self, command: &[u8]) {
        for &byte in command {
            assert_eq!(self.input(0xF4) & 0xE0, 0x80);
            self.output(0xF5, byte);
        }
    }

    fn await_request(&mut self) -> u8 {
        let limit = self.now + SECOND;
        loop {
            let status = self.input(0xF4);
            if status & 0x80 != 0 {
                return status;
            }
            assert!(self.now < limit, "the controller hangs");
        }
    }

    /// Serves a command to its end, giving it `supply` over and over. Returns data and result.
    fn finish(&mut self, supply: &[u8]) -> (Vec<u8>, Vec<u8>) {
        let mut supply = supply.iter().cycle();
        let (mut data, mut result) = (Vec::new(), Vec::new());
        loop {
            match self.await_request() & 0xF0 {
                0xF0 => data.push(self.input(0xF5)),
                0xB0 => self.output(0xF5, *supply.next().unwrap()),
                0xD0 => result.push(self.input(0xF5)),
                status => {
                    assert_eq!(status, 0x80);
                    return (data, result);
                }
            }
        }
    }

    fn read(&mut self, command: &[u8]) -> (Vec<u8>, Vec<u8>) {
        self.send(command);
        self.finish(&[])
    }

    fn write(&mut self, command: &[u8], supply: &[u8]) -> Vec<u8> {
        self.send(command);
        self.finish(supply).1
    }

    fn command(&mut self, command: &[u8]) -> Vec<u8> {
        self.read(command).1
    }

    /// Starts a seek or recalibration and polls for its end.
    fn seek(&mut self, command: &[u8]) -> Vec<u8> {
        self.send(command);
        (0..100_000)
            .map(|_| self.command(&[0x08]))
            .find(|result| result != &[0x80])
            .unwrap()
    }

    fn milliseconds_since(&self, start: Ticks) -> u64 {
        ((self.now - start) * 1000 + SECOND / 2) / SECOND
    }
}

/// A nine-byte command for 512-byte sectors `first` to `last` of cylinder 0, side 0.
fn sectors(opcode: u8, first: u8, last: u8) -> [u8; 9] {
    [opcode, 0, 0, 0, first, 2, last, 0x2A, 0xFF]
}
