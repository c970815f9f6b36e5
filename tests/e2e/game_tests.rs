//! Testing a game in its own terms: symbols, comparisons, frames, and a profile of each frame.

use assert_cmd::assert::Assert;
use serde_json::Value;

use crate::debugger::desk_with;
use crate::support::{Desk, Printed, guest};

fn play(desk: &Desk, script: &str, flags: &[&str]) -> Assert {
    desk.write("t", script);
    let map = guest("paced.map");
    desk.run(&[&["paced.jrc", "--symbols", &map, "--script", "t"], flags].concat())
}

#[test]
fn steps_find_variables_in_the_segment_that_the_program_uses() {
    let desk = desk_with("paced");
    let script = "wait memory lives byte FULL_LIVES\n\
        type '0'\n\
        wait memory frames word >= #17 timeout 60 frames # 11h\n\
        sleep 10frames\n\
        expect memory frames word = 1B\n\
        expect memory 700:frames word >1A\n\
        expect memory FRAMES byte <= #27\n\
        expect no memory frames word < 1B\n\
        expect memory table+1 word != BEEE\n\
        expect memory table+FULL_LIVES-1 byte BE\n\
        expect memory start byte 31\n\
        dump table+1 2 table.bin";
    play(&desk, script, &[]).success().stderr("");
    assert_eq!(desk.read("table.bin"), [0xEF, 0xBE]);
}

#[test]
fn a_check_of_a_variable_fails_with_its_value_or_the_lack_of_one() {
    let desk = desk_with("paced");
    for (script, status, cause) in [
        ("expect no memory lives byte 3", 1, "lives has not started"),
        ("sleep 2\nexpect memory table+1 byte < 80", 1, "EF, or #239"),
        ("expect memory livs byte 3", 2, "did you mean `lives`?"),
        ("expect memory lives byte > #256", 2, "from 0 to FF"),
        ("expect memory lives byte <", 2, "a byte is missing"),
        ("dump lives+ 1 d", 2, "a sum has no spaces"),
    ] {
        play(&desk, script, &[]).code(status).stderr_has(&[cause]);
    }
    desk.run(&["paced.jrc", "--step", "expect memory lives byte 3"])
        .code(2)
        .stderr_has(&["the run has no symbols"]);
}

#[test]
#[ignore = "needs NASM"]
fn a_source_brings_its_variables_wherever_they_go() {
    let desk = Desk::new();
    let source = "start: mov word [score], 1234h\n mov byte [dead], 5\n jmp $\n\
        section .bss\ndead: resb 1\nscore: resw 1";
    desk.write("g.asm", source);
    let script = "wait memory score word != 0 timeout 5\nexpect memory score word 1234\n\
        expect memory dead+0 byte 5\nexpect memory dead byte != 5";
    desk.write("t", script);
    for flags in [&[][..], &["--as", "flat"], &["--as", "com"]] {
        desk.run(&[&["g.asm", "--script", "t"], flags].concat())
            .success()
            .stderr_has(&["t:4: `dead` is read as a hexadecimal number"]);
    }
}

#[test]
fn a_profile_tells_work_from_each_way_of_waiting() {
    let desk = desk_with("paced");
    for key in ["0", "1", "2", "3"] {
        let script = format!("type '{key}'\nwait memory frames word #40");
        let flags = ["--profile", "p", "--profile-from", "play", "--json"];
        let report = play(&desk, &script, &flags).success().stdout_text();
        let report: Value = serde_json::from_str(&report).unwrap();
        let figure = |name: &str| report["profile"][name].as_u64().unwrap();
        assert_eq!(["budget", "over"].map(figure), [79_648, 2], "{key}");
        assert!((39..=40).contains(&figure("frames")), "{report}");
        assert!((25_000..27_000).contains(&figure("mean")), "{report}");
        assert!((120_000..124_000).contains(&figure("worst")), "{report}");
    }
    let text = String::from_utf8(desk.read("p")).unwrap();
    assert!(text.contains(" 2 frames over the budget") && !text.contains(" start\n"));
}

#[test]
fn a_profile_begins_at_a_time_or_fails_if_its_start_never_comes() {
    let desk = desk_with("paced");
    let from = |when| {
        play(
            &desk,
            "at 90 frames",
            &["--profile", "-", "--profile-from", when],
        )
    };
    let text = from("80frames").success().stdout_text();
    let clocks: u64 = text.split(' ').next().unwrap().parse().unwrap();
    assert!(clocks.abs_diff(796_480) < 200, "{clocks}");
    assert!(from("entry").success().stdout_text().contains(" start\n"));
    from("play").code(1).stderr_has(&["the profile is empty"]);
    from("plya").code(2).stderr_has(&["did you mean `play`?"]);
}
