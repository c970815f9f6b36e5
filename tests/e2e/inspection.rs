//! `--trace`, `--profile` and `--lint`.

use serde_json::Value;

use crate::debugger::desk_with;
use crate::support::{DEMO, Desk, Printed, guest};

fn run_debuggee(flags: &[&str]) -> (Desk, Value) {
    let desk = desk_with("debuggee");
    let map = guest("debuggee.map");
    let done = desk.run(&[&["debuggee.jrc", "--json", "--symbols", &map], flags].concat());
    (
        desk,
        serde_json::from_str(&done.success().stdout_text()).unwrap(),
    )
}

fn rows(desk: &Desk, name: &str) -> Vec<Vec<String>> {
    let text = String::from_utf8(desk.read(name)).unwrap();
    text.lines()
        .map(|line| line.split_whitespace().map(str::to_owned).collect())
        .collect()
}

#[test]
fn a_trace_keeps_to_its_ranges() {
    let (desk, _) = run_debuggee(&[
        "--trace",
        "t",
        "--trace-range",
        "descend",
        "--trace-range",
        "E0115-E0116",
    ]);
    let rows = rows(&desk, "t");
    let instructions = rows.iter().filter(|row| row.len() > 1);
    let mnemonics: Vec<_> = instructions.map(|row| row[4].as_str()).collect();
    assert_eq!(
        mnemonics.join(" "),
        "DEC JZ CALL DEC JZ CALL DEC JZ RET RET RET REP"
    );
    assert_eq!(rows[0], ["descend:"]);
    assert!(rows[1].contains(&"CX=0003".into()), "{:?}", rows[1]);
    let number = |row: usize, column: usize| rows[row][column].parse::<u64>().unwrap();
    assert_eq!(number(1, 0) + number(1, 1), number(2, 0));
}

#[test]
fn a_profile_accounts_for_every_clock() {
    let (desk, report) = run_debuggee(&["--profile", "p"]);
    let rows = rows(&desk, "p");
    let clocks = report["seconds"].as_f64().unwrap() * 14_318_180.0 / 3.0;
    assert!(
        (rows[0][0].parse::<f64>().unwrap() - clocks).abs() < 5.0,
        "{:?}, not {clocks}",
        rows[0]
    );
    let row = |name: &str| {
        rows.iter()
            .find(|row| row.get(3).is_some_and(|it| it == name))
            .unwrap()
    };
    assert_eq!(
        (row("idle")[2].as_str(), row("descend")[2].as_str()),
        ("101", "11")
    );
    // In ROM a NOP takes the four clocks of its fetch.
    assert_eq!(row("E000:0150")[0], "4");
}

#[test]
fn lint_names_each_fault_and_its_place() {
    let desk = desk_with("unportable");
    let findings = |ram| {
        let done = desk
            .run(&["unportable.jrc", "--lint", "--json", "--ram", ram])
            .code(1);
        let done = done.stderr_has(&["E000:0103: writes to ROM at E1000h", "the 186's PUSHA"]);
        let report: Value = serde_json::from_str(&done.stdout_text()).unwrap();
        let line = |it: &Value| {
            format!("{} {} {}", it["address"], it["rule"], it["count"]).replace('"', "")
        };
        report["lint"]
            .as_array()
            .unwrap()
            .iter()
            .map(line)
            .collect::<Vec<_>>()
    };
    let expected = [
        "E000:0103 rom-write 3",
        "E000:0109 sound-port-read 1",
        "E000:010E cga-port 1",
        "E000:010F dma-port 1",
        "E000:0111 later-opcode 1",
        "E000:0116 high-bandwidth 1",
        "E000:0121 high-bandwidth 1",
    ];
    assert_eq!(findings("64K"), expected);
    assert_eq!(findings("128K"), expected[..5]);
}

#[test]
fn lint_passes_our_own_firmware_and_sees_through_basic() {
    let desk = Desk::new();
    desk.run(&[DEMO, "--lint", "--seconds", "2"])
        .success()
        .stderr("");
    desk.write("good.bas", "10 SCREEN 1: LINE (0,0)-(9,9): BEEP\n");
    desk.run(&["good.bas", "--lint"]).success().stderr("");
    desk.write("bad.bas", "10 OUT &H3D8, 1: OUT &H3D9, 1\n");
    desk.run(&["bad.bas", "--lint"])
        .code(1)
        .stderr_has(&["CGA's port 3D8h", "CGA's port 3D9h"]);
}

#[test]
fn bad_ranges_and_symbols_are_refused() {
    let desk = Desk::new();
    desk.write("notes.txt", "start 100");
    for (flags, cause) in [
        (
            "--trace t --trace-range 200-100",
            "200-100: it ends before it starts",
        ),
        (
            "--trace t --trace-range main",
            "a range is a label, or FIRST-LAST",
        ),
        (
            "--lint --symbols notes.txt",
            "notes.txt: it is neither an ELF file nor a NASM map",
        ),
        (
            "--trace notes.txt --symbols notes.txt",
            "it is also an input",
        ),
        ("--trace t --screenshot ./t", "two outputs would write it"),
        ("--profile - --json", "both need standard output"),
    ] {
        desk.run(&flags.split(' ').collect::<Vec<_>>())
            .code(2)
            .stderr_has(&[cause]);
    }
    assert!(!desk.path("t").exists());
}
