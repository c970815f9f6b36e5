//! `pcjr debug`, driven from standard input and from a terminal.

use std::fs;

use assert_cmd::assert::Assert;

use crate::support::tmux::Tmux;
use crate::support::{DEMO, Desk, Printed, guest};

const CLOCKS_A_FRAME: u64 = 262 * 304;

/// With the bare guest built into `NAME.jrc`.
pub fn desk_with(name: &str) -> Desk {
    let desk = Desk::new();
    let (input, output) = (guest(&format!("{name}.bin")), format!("{name}.jrc"));
    desk.pcjr(&["cart", "build", &input, "-o", &output])
        .success();
    desk
}

fn debug(desk: &Desk, arguments: &[&str], commands: impl Into<Vec<u8>>) -> Assert {
    desk.pcjr_with_input(&[&["debug", "--debug-port"], arguments].concat(), commands)
}

/// The line that follows the first that has `part`.
#[track_caller]
fn line_after<'a>(text: &'a str, part: &str, distance: usize) -> &'a str {
    let mut lines = text.lines().skip_while(|line| !line.contains(part));
    lines
        .nth(distance)
        .unwrap_or_else(|| panic!("no {part:?} in {text}"))
}

#[track_caller]
fn assert_transcript(name: &str, desk: &Desk, arguments: &[&str]) {
    let expected = fs::read_to_string(guest(&format!("monitor/{name}"))).unwrap();
    let typed = expected
        .lines()
        .filter_map(|line| line.strip_prefix(['-', ':']));
    let output = debug(desk, arguments, typed.collect::<Vec<_>>().join("\n"))
        .success()
        .stdout_text();
    let is_compared = |line: &&str| {
        expected.contains("\nAX=") || !line.starts_with("AX=") && !line.starts_with("DS=")
    };
    let output: Vec<_> = output.lines().skip(3).filter(is_compared).collect();
    for (index, line) in expected.lines().enumerate() {
        assert_eq!(output.get(index), Some(&line), "{name}, line {}", index + 1);
    }
    assert_eq!(output.len(), expected.lines().count());
}

#[test]
fn it_stops_at_reset() {
    let output = debug(&Desk::new(), &[], "").success().stdout_text();
    assert!(output.contains("CS=FFFF  IP=0000"), "{output}");
    assert!(
        output.lines().last().unwrap().starts_with("FFFF:0000 EA"),
        "{output}"
    );
}

#[test]
fn memory_ports_and_registers_are_shown_and_changed() {
    assert_transcript("memory.txt", &Desk::new(), &[]);
}

#[test]
fn steps_and_breakpoints_stop_where_they_should() {
    let arguments = ["debuggee.jrc", "--symbols", &guest("debuggee.map")];
    assert_transcript("running.txt", &desk_with("debuggee"), &arguments);
}

#[test]
fn a_scan_line_comes_once_a_frame_even_while_halted() {
    let commands = "wait 3\nbline 100\ng\ng\nclocks\nchip 6845";
    let output = debug(&Desk::new(), &[&guest("echo.jrc")], commands)
        .success()
        .stdout_text();
    let lap = line_after(&output, "Since the stop before", 0)
        .split(' ')
        .nth(4)
        .unwrap();
    assert!(
        lap.parse::<u64>().unwrap().abs_diff(CLOCKS_A_FRAME) < 100,
        "{output}"
    );
    assert!(output.contains("the beam is 100 lines down"), "{output}");
}

#[test]
fn an_interrupt_is_caught_by_its_function_and_screen_memory_by_either_address() {
    let commands = "entry\nbint 10 0E\ng\nbc *\nbm 1C000 l 800 w\ng\nscreen";
    let hello = concat!(env!("CARGO_MANIFEST_DIR"), "/samples/starters/hello.jrc");
    let output = debug(&Desk::new(), &[hello], commands)
        .success()
        .stdout_text();
    assert!(line_after(&output, "interrupt 10 from E000:", 1).starts_with("AX=0E48"));
    assert!(output.contains("wrote 48 to B8000"), "{output}");
    assert_eq!(line_after(&output, "-screen", 1), "H");
}

#[test]
fn crashes_stop_the_machine_and_show_how_it_got_there() {
    for (code, crash) in [
        (
            "ea 0 0 0 9",
            "executing empty memory (00 bytes) at 0900:0000",
        ),
        ("fa f4", "HLT with interrupts off at 0060:0004"),
        ("eb fe", "a jump to itself with interrupts off at 0060:0003"),
        ("f6 f4", "divide error at 0060:0003"),
        ("ea 0 0 ff ff", "a jump to the reset vector at 0060:0003"),
    ] {
        let output =
            debug(&Desk::new(), &[], format!("e 60:0 b8 21 0 {code}\ng=60:0")).stdout_text();
        assert!(
            line_after(&output, &format!("Crash: {crash}."), 1)
                .contains("0060:0000 B82100        MOV     AX,0021")
        );
    }
    for code in ["cc", "cd 3"] {
        let output = debug(&Desk::new(), &[], format!("e 60:0 40 {code}\ng=60:0")).stdout_text();
        assert_eq!(line_after(&output, "-g", 1), "INT 3 at 0060:0001");
    }
}

#[test]
fn every_kind_of_program_stops_at_its_entry() {
    let desk = Desk::new();
    desk.write("hi.com", b"\xB8\x07\x4C\xCD\x21");
    desk.pcjr(&["cart", "build", "hi.com", "-o", "ipl.jrc"])
        .success();
    desk.pcjr(&[
        "cart",
        "build",
        "hi.com",
        "-o",
        "dos.jrc",
        "--command",
        "HI",
    ])
    .success();
    for arguments in [
        &["hi.com"][..],
        &["ipl.jrc"],
        &["dos.jrc", "--dos", "--type", r"hi\n", "--sleep", "5"],
    ] {
        let output = debug(&desk, &[arguments, &["--entry"]].concat(), "").stdout_text();
        assert!(
            line_after(&output, "Entry at", 3).ends_with(":0100 B8074C        MOV     AX,4C07"),
            "{output}"
        );
    }
    let output = debug(&desk, &[&guest("announce.jrc"), "--entry"], "").stdout_text();
    assert!(output.starts_with("Entry at E000:0003\n"), "{output}");
    // Standard input stays the monitor's, and the program's status the run's.
    let done = debug(&desk, &["hi.com"], "g\nreset\nentry\ng").code(1);
    let output = done.stderr_has(&["exited with code 7"]).stdout_text();
    assert_eq!(output.matches("has exited").count(), 2, "{output}");
    assert!(
        line_after(&output, "-entry", 1).starts_with("Entry at"),
        "{output}"
    );
}

#[test]
fn a_loader_that_returns_to_a_new_psp_is_no_entry() {
    // INT 60h makes a PSP at 1000, where DS and ES then point.
    let commands = "e 0:180 0 0 60 0\ne 60:0 c7 6 0 0 cd 20 cf\ne 1000:100 90\n\
                    e 1800:0 cd 60 ea 0 1 0 10\nr ds 1000\nr es 1000\nr sp 4000\nr cs 1800\nentry";
    let output = debug(&Desk::new(), &[], commands).success().stdout_text();
    assert_eq!(line_after(&output, "-entry", 1), "Entry at 1000:0100");
}

#[test]
fn looking_changes_nothing() {
    let desk = Desk::new();
    desk.write(
        "keys.bas",
        "10 INPUT A$: PLAY \"MBL16CDE\": PRINT A$; TIMER; PEEK(1): GOTO 10\n",
    );
    for medium in [DEMO, "keys.bas"] {
        let flags = [
            medium,
            "--json",
            "--seconds",
            "2.5",
            "--type",
            r"ab\n",
            "--sleep",
            "9",
        ];
        let captures = [
            "--screenshot",
            "a.png",
            "--audio",
            "a.wav",
            "--dump-screen",
            "a.bin",
        ];
        let flags = [&flags[..], &captures].concat();
        let outcome = |done: Assert| {
            let mut report: serde_json::Value = serde_json::from_str(&done.stdout_text()).unwrap();
            let monitor = report.as_object_mut().unwrap().remove("monitor");
            (
                monitor,
                report,
                ["a.png", "a.wav", "a.bin"].map(|name| desk.read(name)),
            )
        };
        let alone = outcome(desk.run(&flags[..]));
        let look = "g\nchip\nd b800:0\nu\nt 5\np\nscreen\nhistory\nr ax ax\n".repeat(40);
        let commands = format!("wait 0.9\nbint 8\nbint 2\nbline 250\n{look}bc *\ng");
        let watched = outcome(debug(&desk, &flags, commands));
        assert!(
            watched
                .0
                .unwrap()
                .as_str()
                .unwrap()
                .contains("Breakpoint 3: scan line 250")
        );
        assert_eq!(alone.1, watched.1);
        assert!(alone.2 == watched.2, "{medium}");
    }
}

#[test]
fn a_script_goes_on_after_its_steps_and_its_mistakes() {
    let commands = "g\nscreen\nd zork\nf 0:0 l 4\ne f000:0 1 2\nd 0:fff0 l 11\nwait 0.1\nh 2 1";
    let done = debug(&Desk::new(), &["--wait", "Ok"], commands)
        .code(2)
        .stderr_has(&[
            "line 3: zork is not a hexadecimal number",
            "line 4: the list of bytes or quoted text is missing",
            "line 5: F000:0000 is not RAM",
            "line 6: the range from 0000:FFF0 runs past the end of its segment",
        ]);
    let output = done.stdout_text();
    assert_eq!(line_after(&output, "-g", 1), "The steps are done");
    assert!(output.ends_with("Sum: 0003  Diff: 0001\n"), "{output}");
}

#[test]
fn commands_are_read_however_they_were_saved() {
    let text = "\u{FEFF}e 60:0 “é”\r\n\r\nD 60:0 L 1\r\n";
    let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for file in [
        text.into(),
        utf16,
        b"e 60:0 \"\x82\"\rd 60:0 l 1\r\x1A".to_vec(),
    ] {
        let output = debug(&Desk::new(), &[], file).success().stdout_text();
        assert!(output.contains("\n0060:0000  82 "), "{output}");
    }
}

#[test]
#[ignore = "needs NASM and ld"]
fn a_source_a_map_and_an_elf_file_give_the_same_symbols() {
    let desk = desk_with("debuggee");
    let source = fs::read_to_string(guest("debuggee.asm")).unwrap();
    desk.write("linked.asm", source.replace("org 0x100", "bits 16"));
    for line in [
        "nasm -f elf32 linked.asm",
        "ld -m elf_i386 -N -Ttext=0x100 -e 0x100 linked.o -o linked.elf",
    ] {
        let mut words = line.split(' ');
        let mut tool = std::process::Command::new(words.next().unwrap());
        assert!(
            tool.args(words)
                .current_dir(desk.path(""))
                .status()
                .unwrap()
                .success()
        );
    }
    let (map, source) = (guest("debuggee.map"), guest("debuggee.asm"));
    for arguments in [
        &["debuggee.jrc", "--symbols", &map][..],
        &["--symbols", "linked.elf@E000"],
        &[&source],
    ] {
        let output = debug(&desk, arguments, "sym de\nh counter idle")
            .success()
            .stdout_text();
        assert!(output.ends_with("E000:0124 descend\nE000:012A descend.bottom\n-h counter idle\nSum: 072B  Diff: 04D5\n"), "{output}");
    }
}

#[test]
#[ignore = "needs tmux"]
fn at_a_terminal_lines_are_edited_and_ctrl_c_stops_the_machine() {
    let script = "trap : INT; stty -g > before; \"$PCJR\" debug --debug-port \"$GUESTS/echo.jrc\"; echo status $?; stty -g > after";
    let tmux = Tmux::start(Desk::new(), (100, 40), script);
    let answer = |shown: &str, keys: &[&str]| {
        tmux.wait_for(shown);
        tmux.wait(|| tmux.screen().trim_end().ends_with("\n-"));
        tmux.keys(keys);
    };
    answer("FFFF:0000", &["h 1 2", "Left", "3", "Enter"]);
    answer("Sum: 0033", &["Up", "BSpace", "Enter"]);
    answer("Sum: 0004", &["type @", "Enter", "g", "Enter"]);
    tmux.wait_for("\n@");
    tmux.keys(&["C-c"]);
    answer("Interrupted", &["C-d"]);
    tmux.wait_for("status 0");
    tmux.wait(|| tmux.file("after") == tmux.file("before"));
}
