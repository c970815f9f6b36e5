//! The serial mouse, from a script's step to the built-in DOS's driver.

use std::fs;

use crate::support::picture::Picture;
use crate::support::{Desk, Printed, guest};

const WHITE: u8 = 15;

fn with_steps<'a>(arguments: &[&'a str], steps: &[&'a str]) -> Vec<&'a str> {
    let steps = steps.iter().flat_map(|&step| ["--step", step]);
    arguments.iter().copied().chain(steps).collect()
}

/// The answers are those of Microsoft's driver 6.24, under PC DOS on IBM's ROM.
#[test]
fn the_driver_answers_as_microsofts_does_and_a_recording_replays() {
    let desk = Desk::new();
    desk.write("probe.com", fs::read(guest("mouse_probe.bin")).unwrap());
    let expected = fs::read_to_string(guest("mouse_probe.expected")).unwrap();
    let script = guest("mouse_probe.script");
    for steps in [
        &["--script", &script, "--record-script", "again.script"][..],
        &["--script", "again.script", "--step", "wait exit"],
    ] {
        let run = desk.run(&[&["probe.com", "--mouse"], steps].concat());
        let output = run.success().stdout_text();
        for (ours, microsofts) in output.lines().zip(expected.lines()) {
            assert_eq!(ours, microsofts);
        }
        assert_eq!(output.lines().count(), expected.lines().count());
    }
}

#[test]
fn the_arrow_shows_and_moves_in_every_graphics_mode() {
    // With the dots across, and the columns of the first and last white ones when the arrow is at 100, 53.
    for (mode, width, [first, last]) in [
        (4, 320, [51, 55]),
        (6, 640, [102, 111]),
        (8, 160, [26, 30]),
        (9, 320, [51, 55]),
        (10, 640, [102, 111]),
    ] {
        let desk = Desk::new();
        // Sets the mode, resets the driver, shows the cursor, and waits for a key.
        let rest = b"\x00\xCD\x10\x31\xC0\xCD\x33\xB8\x01\x00\xCD\x33\xB4\x00\xCD\x16";
        desk.write("arrow.com", [&[0xB8, mode][..], rest].concat());
        let steps = ["sleep 3", "mouse move -220 -94", "screenshot a.png native"];
        (desk.run(&with_steps(&["arrow.com", "--mouse"], &steps))).success();
        let picture = Picture::load(desk.path("a.png"));
        assert_eq!(picture.size(), (width, 200));
        let expected = Some([(first, 54), (last, 64)]);
        assert_eq!(picture.extent(WHITE), expected, "mode {mode}");
    }
}

#[test]
fn basic_calls_two_bytes_past_the_vector() {
    let desk = Desk::new();
    let program = "10 DEF SEG=0:S=PEEK(206)+256*PEEK(207):M=PEEK(204)+256*PEEK(205)+2:DEF SEG=S
        20 A%=0:B%=0:C%=0:D%=0:CALL M(A%,B%,C%,D%):PRINT \"ready\";A%;B%
        30 A%=3:B%=9:CALL M(A%,B%,C%,D%):IF B%=0 THEN 30
        40 PRINT B%;C%;D%";
    desk.write("mouse.bas", program);
    let steps = [
        "wait 'ready-1  2'",
        "sleep 2",
        "mouse move 80 40",
        "mouse hold right",
        "wait ' 2  400  120'",
    ];
    (desk.run(&with_steps(&["mouse.bas", "--mouse"], &steps))).success();
}

#[test]
fn only_a_machine_with_a_mouse_has_a_driver() {
    let desk = Desk::new();
    // Resets the driver, and exits with the count of buttons.
    desk.write("count.com", b"\x31\xC0\x31\xDB\xCD\x33\x88\xD8\xE6\xE8");
    desk.run(&["count.com"]).code(0);
    desk.run(&["count.com", "--mouse"]).stderr_has(&["code 2"]);
}

#[test]
fn a_manifest_plugs_it_in() {
    let desk = Desk::new();
    desk.write("echo.jrc", fs::read(guest("echo.jrc")).unwrap());
    let manifest = "[[job]]\nmedia = 'echo.jrc'\nmouse = true\nsteps = ['mouse click']";
    desk.write("jobs.toml", manifest);
    desk.line("batch jobs.toml").success();
}

#[test]
fn faults_are_named_before_the_run() {
    for (arguments, words) in [
        (&["--mouse", "--serial", "file:out"][..], "one serial port"),
        (&["--step", "mouse click"], "add --mouse"),
        (&["--mouse", "--step", "mouse move 5"], "DY"),
        (&["--mouse", "--step", "mouse 40000 0"], "-32768 to 32767"),
        (&["--mouse", "--step", "mouse click middle"], "middle"),
    ] {
        (Desk::new().run_guest("echo", arguments).code(2)).stderr_has(&[words]);
    }
}
