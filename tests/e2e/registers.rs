//! The registers and flags that the BIOS's services change. The answers are those of IBM's ROM.

use std::fs;

use crate::support::{Desk, Printed, guest};

#[track_caller]
fn assert_answers(desk: &Desk, probe: &str, arguments: &[&str], answers: &str) {
    let run = desk.run_guest(probe, &[&["--seconds", "600"], arguments].concat());
    let output = run.success().stdout_text();
    let expected = fs::read_to_string(guest(&format!("registers/{answers}.expected"))).unwrap();
    for (ours, ibms) in output.lines().zip(expected.lines()) {
        assert_eq!(ours, ibms);
    }
    assert_eq!(output.lines().count(), expected.lines().count());
}

#[test]
fn video_in_every_mode() {
    assert_answers(&Desk::new(), "registers_video", &[], "video");
}

#[test]
fn the_light_pen_in_every_mode() {
    let steps = ["--step", "pen 300 100 down", "--step", "wait exit"];
    let run = Desk::new().run_guest("registers_video", &steps);
    let output = run.success().stdout_text();
    let readings = output.lines().filter(|line| line.starts_with("10 04"));
    let expected = fs::read_to_string(guest("registers/pen.expected")).unwrap();
    assert_eq!(Vec::from_iter(readings), Vec::from_iter(expected.lines()));
}

#[test]
fn devices_that_are_absent() {
    assert_answers(&Desk::new(), "registers_devices", &[], "absent");
}

#[test]
fn devices_that_are_there() {
    let desk = Desk::with_blank_diskette();
    let first = "disk.img --printer paper.bin --serial file:sent.bin --record-tape tape.cas";
    let second = "tape.cas --serial printer:paper.png";
    for (arguments, answers) in [(first, "present"), (second, "tape_and_compact_printer")] {
        let arguments = Vec::from_iter(arguments.split(' '));
        assert_answers(&desk, "registers_devices", &arguments, answers);
    }
}

#[test]
fn lint_finds_a_palette_that_is_only_at_es() {
    // MOV AX,1002h and INT 10h, then exit with 0.
    let call = b"\xB8\x02\x10\xCD\x10\xB0\x00\xE6\xE8";
    // Both segments are CS, and then MOV AX,1234h and MOV DS,AX.
    let (alike, apart) = (b"\x0E\x1F\x0E\x07", b"\xB8\x34\x12\x8E\xD8");
    let desk = Desk::new();
    desk.write("good.com", [&alike[..], call].concat());
    desk.write("bad.com", [&alike[..], apart, call].concat());
    desk.run(&["good.com", "--lint"]).success().stderr("");
    (desk.run(&["bad.com", "--lint"]).code(1)).stderr_has(&["AX=1002h with DS=1234", "DS:DX"]);
}
