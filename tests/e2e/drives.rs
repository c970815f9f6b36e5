//! Programs that read files with no DOS, from a cartridge or from their own diskette.

use std::fs;

use assert_cmd::assert::{Assert, OutputAssertExt};
use serde_json::Value;

use crate::support::{Desk, Printed, guest, mame};

/// DOS's errors for a file that cannot be written: 5, or for a control block FFh or a full disk.
const REFUSALS: &str = "
 3D02 TEXT.TXT ok
 4000 0001 error 0005
 5701 0000 error 0005
 3C00 NEW error 0005
 3900 NEW error 0005
 3A00 SUB error 0005
 4100 TEXT.TXT error 0005
 4301 TEXT.TXT error 0005
 5600 TEXT.TXT NEW error 0005
TEXT    TXT
 1600 0000 FF
 1300 0000 FF
 1700 0000 FF
 1500 0000 01
";
/// Opens A, reads its first byte to 0200h, shows that on the debug port and exits.
const SHOW_A: &[u8] =
    b"\xBA\x1E\x01\xB8\x00\x3D\xCD\x21\x93\xBA\x00\x02\xB9\x01\x00\xB4\x3F\xCD\x21\
    \xA0\x00\x02\xE6\xE9\xB0\x00\xE6\xE8\xEB\xFEA\0";

fn noise(length: usize) -> Vec<u8> {
    let mut state = 1u16;
    let mut next = || {
        state = state.wrapping_mul(25173).wrapping_add(13849);
        (state >> 8) as u8
    };
    (0..length).map(|_| next()).collect()
}

/// The folder `d`, with the files that the probe expects.
fn desk_with_files() -> Desk {
    let desk = Desk::new();
    fs::create_dir_all(desk.path("d/SUB/DEEP")).unwrap();
    let big = (0..70_000).map(|at: u32| ((at / 23) ^ (at >> 11)) as u8);
    desk.write("d/BIG.BIN", Vec::from_iter(big));
    desk.write("d/TEXT.TXT", "abcdefghijklmnopqrstuvwxyz0123456789ABCD");
    desk.write("d/NOISE.BIN", noise(3000));
    desk.write("d/EMPTY", "");
    desk.write("d/SUB/DEEP/LAST", "last");
    (0..40).for_each(|number| desk.write(&format!("d/SUB/F{number:02}.DAT"), ""));
    fs::copy(guest("drive_probe.bin"), desk.path("d/CHILD.COM")).unwrap();
    fs::copy(
        guest("relocated_exe.bin"),
        desk.path("d/SUB/DEEP/MOVED.EXE"),
    )
    .unwrap();
    desk
}

fn build(desk: &Desk, line: &str) -> Assert {
    let mut command = desk.command(&Vec::from_iter(line.split(' ')));
    command.env("SOURCE_DATE_EPOCH", "500000000").assert()
}

#[track_caller]
fn assert_answers_as_dos(output: &str) {
    let expected = fs::read_to_string(guest("drive_probe.expected")).unwrap();
    assert_eq!(output.replace('\r', ""), expected + "writes" + REFUSALS);
}

#[test]
fn a_cartridges_drive_answers_as_pc_dos_does() {
    let desk = desk_with_files();
    let built = build(&desk, "cart build d/CHILD.COM -o a.jrc --files d/. --json");
    let built = built
        .success()
        .stderr_has(&["cannot be told without running"]);
    let report: Value = serde_json::from_str(&built.stdout_text()).unwrap();
    assert_eq!(report["compression"]["buffer"], 2048);
    assert_eq!(report["drive"][0]["path"], "BIG.BIN");
    assert_answers_as_dos(&desk.run(&["a.jrc"]).success().stdout_text());
}

#[test]
fn a_diskette_of_each_size_answers_as_pc_dos_does() {
    let desk = desk_with_files();
    for size in ["160K", "180K", "320K", "360K"] {
        let line = format!("disk create a.img d/. --boot-program d/CHILD.COM --size {size}");
        build(&desk, &line).success();
        let run = desk.run(&["a.img", "--seconds", "200"]).success();
        assert_answers_as_dos(&run.stdout_text());
    }
}

#[test]
#[ignore = "needs MAME"]
fn a_cartridges_drive_works_in_mame() {
    let desk = desk_with_files();
    build(&desk, "cart build d/CHILD.COM -o a.jrc --files d/.").success();
    assert_answers_as_dos(&mame::run(&desk, &["-cart1", "a.jrc"], 60));
}

#[test]
fn a_program_is_compressed_only_if_it_must_be() {
    let desk = Desk::new();
    // The .exe's header is made to cover 90K, in which two pieces are unpacked.
    let mut exe = fs::read(guest("relocated_exe.bin")).unwrap();
    exe.extend(noise(9000).repeat(11));
    exe.truncate(180 * 512);
    exe[2..6].copy_from_slice(&[0, 0, 180, 0]);
    desk.write("a.exe", &exe);
    let built = build(&desk, "cart build a.exe -o a.jrc").success();
    assert!(built.stdout_text().contains("bytes are compressed to"));
    // With no drive the image is at 900h; the stack that it asks for lies within its first 1K.
    let dump = format!("dump {:X} {} out.bin", 0x900 + 1024, exe.len() - 48 - 1024);
    desk.run(&["a.jrc", "--sleep", "3", "--step", &dump])
        .success()
        .stdout("ok\n");
    assert!(desk.read("out.bin") == exe[48 + 1024..]);

    desk.write("filler", noise(120_000));
    build(
        &desk,
        "disk create a.img filler --boot-program a.exe --size 160K",
    )
    .success()
    .stderr_has(&["a.exe is compressed to make room"]);
    desk.run(&["a.img", "--sleep", "12", "--step", "dump 0 112K ram.bin"])
        .success()
        .stdout("ok\n");
    let (ram, tail) = (desk.read("ram.bin"), &exe[48 + 1024..]);
    assert!(ram.windows(tail.len()).any(|it| it == tail));

    desk.write("a.com", SHOW_A);
    desk.write("a", [b'*'; 9000]);
    for (size, is_compressed) in [("16K", false), ("8K", true)] {
        let line = format!("cart build a.com -o a.jrc --files a --size {size}");
        let map = build(&desk, &line).success().stderr("").stdout_text();
        assert_eq!(map.contains("compressed"), is_compressed);
        desk.run(&["a.jrc", "--ram", "64K"]).success().stdout("*");
    }
    desk.run(&["a.com", "--files", "a"]).success().stdout("*");
}

#[test]
fn what_cannot_fit_or_work_is_named() {
    let desk = Desk::new();
    fs::create_dir(desk.path("data")).unwrap();
    desk.write("a.com", SHOW_A);
    desk.write("data/a", noise(62_000));
    desk.write("b", "b");
    desk.write("a.bas", "10 END");
    desk.write("sectors.com", b"\xCD\x25\xC3");
    desk.write("creates.com", b"\xB4\x3C\xCD\x21\xC3");
    let mut exe = fs::read(guest("relocated_exe.bin")).unwrap();
    exe[10..12].copy_from_slice(&7010u16.to_le_bytes());
    desk.write("a.exe", exe);
    for (inputs, status, cause) in [
        ("a.com --files data", 2, "even when compressed from"),
        ("a.exe --files b", 2, "and its drive 560, but a 128K PCjr"),
        ("a.com --files none", 2, "none"),
        ("a.com --files b --kind dos", 2, "--files is only for"),
        ("a.bas --files b", 2, "--files is only for"),
        ("sectors.com --files b", 1, "loader supplies (INT 25h)"),
        ("creates.com --files b", 0, "3Ch); the drive is read-only"),
    ] {
        let built = build(&desk, &format!("cart build {inputs} -o out.jrc"));
        built.code(status).stderr_has(&[cause]);
        assert_eq!(desk.path("out.jrc").exists(), status < 2);
    }
    build(&desk, "disk create a.img b --boot-program sectors.com").code(1);
    build(&desk, "disk create a.img data --boot-program a.com")
        .success()
        .stderr_has(&["look for A in the root, but that file is DATA"]);
}

#[test]
fn a_diskette_is_read_afresh_for_each_name_and_asked_for_if_it_is_missing() {
    let desk = Desk::new();
    // It first shows "?" and waits for a key. The name has moved up by as much.
    let mut program = [b"\xB8\x3F\x0E\xCD\x10\xB4\x00\xCD\x16", SHOW_A].concat();
    program[10] += 9;
    desk.write("a.com", program);
    desk.write("a", "2");
    build(&desk, "disk create one.img --boot-program a.com").success();
    build(&desk, "disk create two.img a --size 160K").success();
    let script = "wait '?'\neject diskette\npress a\nwait 'cannot be read'\n\
        insert diskette two.img\npress a\nwait exit";
    desk.write("t", script);
    desk.run(&["one.img", "--script", "t"])
        .success()
        .stdout("2");
}
