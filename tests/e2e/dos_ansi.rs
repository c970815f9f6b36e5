//! ANSI.SYS's sequences in the built-in DOS.

use std::fs;

use serde_json::{Value, json};

use crate::support::{Desk, Printed, guest};

/// `dos_ansi.expected` is what ANSI.SYS does under PC DOS 2.10 on IBM's ROM.
#[test]
fn sequences_do_what_they_do_under_ansi_sys() {
    let desk = Desk::new();
    desk.write("A.COM", fs::read(guest("dos_ansi.bin")).unwrap());
    desk.write("CONFIG.SYS", "DEVICE=ANSI.SYS");
    desk.write("AUTOEXEC.BAT", "A");
    desk.line("disk create a.img A.COM CONFIG.SYS AUTOEXEC.BAT")
        .success();
    let expected = fs::read_to_string(guest("dos_ansi.expected")).unwrap();
    assert_eq!(desk.run(&["a.img"]).success().stdout_text(), expected);
}

fn report(desk: &Desk, arguments: &[&str]) -> Value {
    let text = desk
        .run(&[arguments, &["--json"]].concat())
        .success()
        .stdout_text();
    serde_json::from_str(&text).unwrap()
}

#[test]
fn sequences_need_no_config_sys_and_stay_out_of_standard_output() {
    let desk = Desk::new();
    let text = "gone\x1B[2J\x1B[2;3H\x1B[1;33mtwo\x1B[Hone \x1B-\x1B[=7l\x1B[3;79Habc";
    desk.write("TEXT", text);
    desk.write("GO.BAT", "@TYPE TEXT");
    let report = report(&desk, &["GO.BAT"]);
    assert_eq!(report["output"], "gonetwoone ←-abc");
    let rows = json!(["one ←-", "  two", format!("{:>80}", "ac")]);
    assert_eq!(json!(report["screen"].as_array().unwrap()[..3]), rows);
}

#[test]
fn int_29h_reaches_standard_output() {
    let desk = Desk::new();
    desk.write("FAST.COM", b"\xB0!\xCD\x29\xC3");
    desk.run(&["FAST.COM"]).success().stdout("!");
}

#[test]
fn keys_can_be_reassigned() {
    let desk = Desk::new();
    desk.write(
        "AUTOEXEC.BAT",
        "@ECHO \x1B[0;68;\"echo \";116;'en';13p\x1B['~';'x%%'p",
    );
    desk.line("disk create a.img AUTOEXEC.BAT").success();
    let steps = [
        "press f10",
        "wait regex '^ten$'",
        "type 'a~b'",
        "wait 'A>ax%b'",
    ];
    let steps = steps.map(|step| ["--step", step]);
    desk.run(&[&["a.img"], steps.as_flattened()].concat())
        .success();
}
