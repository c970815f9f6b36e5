//! The other chips that a VGM file can write to.

/// Those of commands 51h to 5Fh, and of A1h to AFh for a second one.
const YAMAHA: [&str; 15] = [
    "YM2413", "YM2612", "YM2612", "YM2151", "YM2203", "YM2608", "YM2608", "YM2610", "YM2610",
    "YM3812", "YM3526", "Y8950", "YMZ280B", "YMF262", "YMF262",
];
const FROM_B0: [&str; 25] = [
    "RF5C68",
    "RF5C164",
    "32X PWM",
    "Game Boy DMG",
    "NES APU",
    "MultiPCM",
    "uPD7759",
    "OKIM6258",
    "OKIM6295",
    "HuC6280",
    "K053260",
    "POKEY",
    "WonderSwan",
    "SAA1099",
    "ES5506",
    "GA20",
    "Sega PCM",
    "RF5C68",
    "RF5C164",
    "MultiPCM",
    "QSound",
    "SCSP",
    "WonderSwan",
    "VSU",
    "X1-010",
];
const FROM_D0: [&str; 7] = [
    "YMF278B", "YMF271", "SCC", "K054539", "C140", "ES5503", "ES5506",
];

/// The chip of a command that is not the first SN76489's. Blocks of data have none of their own.
pub fn written_by(command: u8) -> Option<String> {
    let from = |first: u8| usize::from(command - first);
    let name = match command {
        0x67 | 0x68 => return None,
        0x30 => "second SN76489",
        0x31 | 0xA0 => "AY-3-8910",
        0x51..=0x5F => YAMAHA[from(0x51)],
        0x80..=0x8F | 0xE0 => "YM2612",
        0x90..=0x95 => "stream of samples",
        0xA1..=0xAF => return Some(format!("second {}", YAMAHA[from(0xA1)])),
        0xB0..=0xC8 => FROM_B0[from(0xB0)],
        0xD0..=0xD6 => FROM_D0[from(0xD0)],
        0xE1 => "C352",
        _ => return Some(format!("unknown chip of command {command:02X}h")),
    };
    Some(name.into())
}
