//! What programs find of the built-in DOS in memory, its use of INT 13h, and CONFIG.SYS.
//! Values that do not depend on where DOS lies are those of PC DOS 2.10 on IBM's ROM.

use std::fs;

use crate::support::{DISKETTE, Desk, Printed, guest};

/// A desk that has `tests/guests/dos_NAME.bin` as `P.COM`, and a diskette of these files, `a.img`.
fn desk_with(name: &str, files: &[(&str, &[u8])]) -> Desk {
    let desk = Desk::new();
    desk.write(
        "P.COM",
        fs::read(guest(&format!("dos_{name}.bin"))).unwrap(),
    );
    let mut line = String::from("disk create a.img P.COM");
    for (name, contents) in files {
        desk.write(name, contents);
        line += &format!(" {name}");
    }
    desk.line(&line).success();
    desk
}

fn printed(name: &str, ram: &str) -> String {
    let run = desk_with(name, &[]).run(&["P.COM", "a.img", "--ram", ram]);
    run.success().stderr("").stdout_text()
}

/// The hexadecimal word after `label`.
fn value(text: &str, label: &str) -> u16 {
    u16::from_str_radix(&text.split_once(label).unwrap().1[..4], 16).unwrap()
}

#[test]
fn sidecar_ram_is_one_block_in_which_a_heap_can_grow() {
    for kilobytes in [240, 640, 736] {
        let text = printed("heap", &format!("{kilobytes}K"));
        assert_eq!(value(&text, "INT12="), kilobytes);
        assert!((0x2000..0x20FA).contains(&value(&text, "CS=")), "{text}");
        assert_eq!(value(&text, "block=") + value(&text, "to="), kilobytes * 64);
    }
}

#[test]
fn a_small_sidecar_leaves_programs_the_shared_ram() {
    let text = printed("heap", "192K");
    assert!(
        value(&text, "to=") > 0x1400 && value(&text, "INT12=") == 112,
        "{text}"
    );
}

#[test]
fn with_sidecar_ram_every_page_but_the_first_is_the_displays() {
    assert_eq!(printed("pages", "256K"), "pages: INT12=0100 top=4000\n");
}

#[test]
fn what_boots_after_dos_has_the_bioss_size_of_memory() {
    let desk = Desk::new();
    // INT 16h and INT 19h; and a boot sector that exits with what INT 12h says, less 112.
    desk.write("BOOT.COM", b"\xB4\x00\xCD\x16\xCD\x19");
    desk.line("disk create data.img BOOT.COM").success();
    let mut image = b"\xCD\x12\x2C\x70\x08\xE0\xE6\xE8\xEB\xFE".to_vec();
    image.resize(DISKETTE, 0);
    desk.write("boot.img", image);
    let steps = [
        "type 'BOOT'",
        "press enter",
        "sleep 1",
        "insert diskette boot.img",
        "press x",
        "wait exit",
    ];
    let steps = steps.map(|step| ["--step", step]);
    desk.run(&[&["data.img", "--ram", "640K"], steps.as_flattened()].concat())
        .success();
}

#[test]
fn the_diskette_table_is_in_ram() {
    assert_eq!(
        printed("dpt", "128K"),
        "dpt: at=0000:0522 wrote 0003, read=0003\n"
    );
}

#[test]
fn the_equipment_word_matches_the_display() {
    assert_eq!(
        printed("equip", "640K"),
        "equip: columns,mode=5003 video bits=0020\n"
    );
    assert_eq!(
        printed("equip", "64K"),
        "equip: columns,mode=2801 video bits=0010\n"
    );
}

#[test]
fn the_code_around_int_28h_names_the_critical_error_flag() {
    let text = printed("idle", "128K");
    assert_eq!(value(&text, "flag="), value(&text, "InDOS=") + 1);
}

#[test]
fn the_shell_owns_its_handlers() {
    let text = printed("parent", "640K");
    assert_eq!(value(&text, "parent="), value(&text, "segment="));
    let desk = desk_with("parent", &[("GO.BAT", b"@COMMAND /C P")]);
    let text = desk.run(&["GO.BAT"]).success().stdout_text();
    assert_eq!(value(&text, "parent="), value(&text, "segment="));

    let text = desk_with("shell_seen", &[])
        .run(&["P.COM"])
        .success()
        .stdout_text();
    let expected = [
        "vectors=0000000000000000 grandparent=0000",
        r"PATH= COMSPEC=C:\COMMAND.COM",
        "NUL    CON    AUX    PRN    CLOCK$ COM1   LPT1   LPT2   LPT3   COM2   ",
        "flag=0100 then 0000",
    ];
    assert_eq!(Vec::from_iter(text.lines()), expected);
}

#[test]
fn registers_and_reserved_bytes_are_left_as_pc_dos_leaves_them() {
    let desk = desk_with(
        "leftovers",
        &[("LEFT.COM", include_bytes!("../guests/dos_leftovers.bin"))],
    );
    let expected = "4000 0100 FFF0 00FF 0000 0001 0000 0000 0000 0000 0005 0007 0000 0000 0000 0000 0040 0000 \n";
    desk.run(&["a.img/LEFT.COM"]).success().stdout(expected);
}

#[test]
fn a_hook_on_int_13h_sees_one_call_for_one_sector() {
    assert_eq!(printed("hook13", "128K"), "hook13: calls=0001\n");
}

/// `FILL` takes what is left of cylinder 0, and `GO.BAT` installs the hook.
fn hooked(manner: char, commands: &str) -> Desk {
    let batch = format!("@ECHO OFF\r\nP {manner}\r\n{commands}");
    let text = "letters".repeat(1000);
    let files = [
        ("FILL", &[0; 4096][..]),
        ("GO.BAT", batch.as_bytes()),
        ("TEXT", text.as_bytes()),
    ];
    desk_with("disk_hook", &files)
}

#[test]
fn files_are_read_and_written_through_a_hook_on_int_13h() {
    let desk = hooked('I', "COPY TEXT C:SEEN\r\nECHO new>A:NEW\r\nCOPY NEW C:BACK");
    desk.write("START.BAT", "A:\r\nGO");
    desk.run(&["START.BAT", "a.img", "--write-back"]).success();
    assert_eq!(desk.read("SEEN"), "LETTERS".repeat(1000).as_bytes());
    assert_eq!(desk.read("BACK"), b"new\r\n");
    desk.line("disk check a.img").success();
    desk.line("disk get a.img NEW -o out").success();
    assert_eq!(desk.read("out/NEW"), b"NEW\x2D\x2A");
}

#[test]
fn a_hooks_errors_are_critical_errors() {
    for (manner, command, message) in [
        ('P', "DEL TEXT", "Write protect error writing drive A"),
        ('C', "TYPE TEXT", "Data error reading drive A"),
    ] {
        let text = hooked(manner, command)
            .run(&["a.img/GO.BAT"])
            .code(1)
            .stdout_text();
        assert!(text.contains(message), "{text}");
    }
}

#[test]
fn config_sys_is_honoured_and_the_rest_of_it_is_named() {
    let text = "files = 10\r\nbuffers=20\r\nBreak=on\r\nswitchar=-\r\ndevice=\\dos\\ansi.sys\r\ndevice=vdisk.sys 64\r\n";
    let wide = format!("\u{FEFF}{text}");
    let wide = Vec::from_iter(wide.encode_utf16().flat_map(u16::to_le_bytes));
    for file in [format!("{text}\x1Arest").as_bytes(), &wide] {
        let run = desk_with("settings", &[("CONFIG.SYS", file)]).run(&["a.img/P.COM"]);
        let warnings = String::from_utf8_lossy(&run.get_output().stderr)
            .lines()
            .count();
        assert_eq!(warnings, 1);
        let run = run.success().stdout("break,switch=012D files=0007\n");
        run.stderr_has(&["CONFIG.SYS, line 6: `device=vdisk.sys 64` is passed over"]);
    }
}

#[test]
fn config_sys_can_name_another_shell() {
    let files = [
        ("CONFIG.SYS", &b"SHELL=P.COM"[..]),
        ("AUTOEXEC.BAT", b"PAUSE"),
    ];
    desk_with("equip", &files)
        .run(&["a.img", "--wait", "video bits"])
        .success();
}

#[test]
fn a_program_finds_its_own_name_in_the_systems_memory() {
    assert_eq!(printed("own_name", "640K"), "C:P.COM\n");
}

#[test]
fn a_spooler_can_find_and_call_the_printers_driver() {
    let desk = desk_with("driver", &[]);
    let run = desk.run(&["P.COM", "--printer", "out.raw"]);
    run.success().stdout("device=0080 status=0100\n");
    assert_eq!(desk.read("out.raw"), b"spooled");
}
