//! Both slots, the six windows, and the containers.

use std::fs;

use crate::support::{BOOT_MESSAGE, Desk, Printed, bootable_diskette, guest, guest_rom, jrc};

const WINDOWS: [u16; 6] = [0xD000, 0xD800, 0xE000, 0xE800, 0xF000, 0xF800];

/// The first bytes of the segments at which `announce` cartridges were started.
fn announced(desk: &Desk, media: &[&str]) -> Vec<u8> {
    let run = desk.run(&[media, &["--seconds", "2"]].concat()).success();
    run.get_output().stdout.clone()
}

/// A ROM that prints the first byte of each window at reset.
fn system_rom(length: usize, filler: u8) -> Vec<u8> {
    let code = fs::read(guest("windows.bin")).unwrap();
    [vec![filler; length - code.len()], code].concat()
}

#[test]
fn two_cartridges_start_in_order_of_address() {
    let desk = Desk::new();
    for pair in WINDOWS[..4].windows(2) {
        desk.write("low.jrc", jrc(pair[0], guest_rom("announce.jrc")));
        desk.write("high.jrc", jrc(pair[1], guest_rom("announce.jrc")));
        let expected = [pair[0], pair[1]].map(|segment| (segment >> 8) as u8);
        assert_eq!(announced(&desk, &["high.jrc", "low.jrc"]), expected);
    }
}

#[test]
fn each_of_the_six_windows_can_hold_a_cartridge() {
    let desk = Desk::new();
    desk.write("top.jrc", jrc(0xF800, system_rom(0x8000, 0x88)));
    for (place, &segment) in WINDOWS[..5].iter().enumerate() {
        desk.write("other.jrc", jrc(segment, vec![0x42; 2048]));
        let seen = announced(&desk, &["top.jrc", "other.jrc"]);
        let mut expected = [0xFF, 0xFF, 0xFF, 0xFF, pcjr_firmware::BIOS[0], 0x88];
        expected[place] = 0x42;
        assert_eq!(seen, expected);
    }
}

#[test]
fn a_system_rom_runs_as_a_raw_cartridge_or_as_the_bios() {
    let desk = Desk::new();
    desk.write("system.rom", system_rom(0x10000, 0x77));
    for media in [&["system.rom"][..], &["--bios", "system.rom"]] {
        assert_eq!(announced(&desk, media)[4..], [0x77, 0x77]);
    }
}

#[test]
fn raw_dumps_are_known_by_content_and_find_a_free_window() {
    let desk = Desk::new();
    desk.write("one.BIN", guest_rom("announce.jrc"));
    desk.write("two.img", guest_rom("announce.jrc"));
    assert_eq!(announced(&desk, &["two.img"]), [0xE0]);
    assert_eq!(announced(&desk, &["one.BIN", "two.img"]), [0xD0, 0xE0]);
}

#[test]
fn a_cartridge_starts_and_then_the_diskette_boots() {
    let desk = Desk::new();
    desk.write("disk.img", bootable_diskette());
    let expected = [&[0xE0], BOOT_MESSAGE.as_bytes()].concat();
    let run = desk.run_guest("announce", &["disk.img"]);
    run.success().stdout(expected);
}

#[test]
fn a_bad_crc_is_reported_and_the_cartridge_is_not_started() {
    let desk = Desk::new();
    let mut rom = guest_rom("announce.jrc");
    rom[1000] ^= 1;
    desk.write("worn.jrc", jrc(0xE000, rom));
    desk.run(&["worn.jrc", "--seconds", "5"])
        .stdout("")
        .stderr_has(&["worn.jrc", "E000", "bad CRC"]);
}
