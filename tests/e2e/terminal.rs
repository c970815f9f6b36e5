//! Playing in a terminal, as tmux sees it.

use std::process::Command;

use crate::support::Desk;
use crate::support::tmux::Tmux;

const ROOMY: (u16, u16) = (80, 26);
const MODES: &str = "#{alternate_on} #{cursor_flag} #{wrap_flag} #{mouse_any_flag}";
const USUAL_MODES: &str = "0 1 1 0";

/// Runs the command from a shell, which shows how it ended and continues it if it stopped.
fn start(size: (u16, u16), variables: &str, arguments: &str) -> Tmux {
    let script = format!(
        "set -m; stty -a > before; echo the shell was here
        {variables} sh -c 'echo $$ > pid; exec \"$PCJR\" run \"$@\"' sh {arguments}
        status=$?; stty -a > after; echo status $status
        read line; fg; status=$?; stty -a > after; echo at last $status"
    );
    Tmux::start(Desk::new(), size, &script)
}

/// Starts a guest, and waits until it is on show.
fn play(guest: &str, flags: &str) -> Tmux {
    let tmux = start(
        ROOMY,
        "",
        &format!("\"$GUESTS\"/{guest}.jrc --terminal --mute --debug-port {flags}"),
    );
    tmux.wait_for("quit");
    tmux
}

fn signal(tmux: &Tmux, name: &str) -> bool {
    let mut shell = Command::new("sh");
    shell
        .args(["-c", &format!("kill -{name} $(cat pid)")])
        .current_dir(tmux.desk.path(""));
    shell.output().unwrap().status.success()
}

#[track_caller]
fn assert_restored(tmux: &Tmux, ending: &str) {
    tmux.wait_for(ending);
    assert_eq!(tmux.ask(MODES), USUAL_MODES);
    assert_eq!(tmux.file("before"), tmux.file("after"));
    let history = tmux.run(&["capture-pane", "-p", "-S", "-"]);
    assert!(history.starts_with("the shell was here\n"), "{history}");
}

#[test]
#[ignore = "needs tmux"]
fn fast_typing_and_pastes_arrive_whole_and_in_order() {
    let tmux = play("echo", "> typed");
    let every: String = (' '..='~').collect();
    tmux.desk.write("clip", "Pasted é\nline");
    tmux.keys(&["-l", &every]);
    tmux.run(&["load-buffer", "clip", ";", "paste-buffer", "-p"]);
    tmux.keys(&["aab", "C-c", "Tab", "BSpace", "ü", "Enter", "C-z"]);
    assert_restored(&tmux, "status 0");
    let expected = [every.as_bytes(), b"Pasted \x82\rlineaab\x03\t\x08\x81\r"].concat();
    assert_eq!(
        tmux.file("typed").escape_ascii().to_string(),
        expected.escape_ascii().to_string()
    );
}

#[test]
#[ignore = "needs tmux"]
fn keys_that_the_machine_lacks_go_as_their_combinations() {
    let tmux = play("echo_codes", "--type x > codes");
    tmux.wait(|| tmux.file("codes") == [0x2D, 0xAD]);
    tmux.keys(&[
        "F1", "F10", "Home", "End", "PPage", "NPage", "IC", "DC", "Left", "M-q",
    ]);
    let presses = || -> Vec<u8> {
        tmux.file("codes")
            .into_iter()
            .filter(|&code| code < 0x80)
            .collect()
    };
    tmux.wait(|| presses().ends_with(&[0x10]));
    assert_eq!(
        presses()[1..],
        [
            0x3B, 0x44, 0x47, 0x4F, 0x49, 0x51, 0x52, 0x53, 0x4B, 0x38, 0x10
        ]
    );
}

#[test]
#[ignore = "needs tmux"]
fn a_key_is_held_where_the_terminal_reports_releases() {
    let tmux = play("echo_codes", "--type x > codes");
    tmux.wait(|| tmux.file("codes") == [0x2D, 0xAD]);
    // The kitty protocol: z down and up, then a down until the guest has seen it repeat.
    tmux.keys(&["-l", "\x1b[122u\x1b[122;1:3u\x1b[97u"]);
    tmux.wait(|| tmux.file("codes").ends_with(&[0x1E, 0x1E]));
    assert!(!tmux.file("codes").contains(&0x9E));
    let focus_lost = "\x1b[O";
    tmux.keys(&["-l", focus_lost]);
    tmux.wait(|| tmux.file("codes").ends_with(&[0x9E]));
}

#[test]
#[ignore = "needs tmux"]
fn text_has_the_colours_that_the_terminal_has() {
    for (variables, sequences) in [
        (
            "COLORTERM=truecolor",
            &["38;2;255;255;85m", "48;2;0;0;170m", "38;2;170;85;0m", "[5m"][..],
        ),
        (
            "TERM=xterm-256color",
            &["38;5;227m", "48;5;19m", "38;5;130m"],
        ),
        ("TERM=xterm", &["[93m", "[44m", "[33m"]),
        ("NO_COLOR=1 COLORTERM=truecolor", &[]),
    ] {
        let tmux = start(ROOMY, variables, "\"$GUESTS\"/painter.jrc");
        tmux.wait(|| tmux.ask("#{cursor_flag} #{cursor_x} #{cursor_y}") == "1 9 6");
        let (text, coloured) = (tmux.screen(), tmux.coloured_screen());
        assert!(
            text.starts_with("YB\n ☺☻♥♦♣♠•◘○◙♂♀♪♫☼►◄↕‼¶§▬↨↑↓→←∟↔▲▼ !"),
            "{text}"
        );
        assert!(
            sequences.iter().all(|it| coloured.contains(it)),
            "{coloured:?}"
        );
        assert_eq!(
            sequences.is_empty(),
            coloured.starts_with('Y'),
            "{coloured:?}"
        );
    }
}

#[test]
#[ignore = "needs tmux"]
fn graphics_are_half_blocks_that_follow_the_size() {
    let tmux = start(ROOMY, "COLORTERM=truecolor", "\"$GUESTS\"/painter.jrc");
    tmux.wait_for("YB");
    tmux.keys(&["Space"]);
    // The thin line is a row of half-blocks as wide as the picture.
    let has_line = |left: usize, width: usize| {
        let line = " ".repeat(left) + &"▀".repeat(width);
        tmux.screen().lines().skip(15).any(|row| row == line)
    };
    tmux.wait(|| has_line(7, 66));
    assert!(tmux.coloured_screen().contains("48;2;170;0;0m"));
    tmux.run(&["resize-window", "-x", "120", "-y", "61"]);
    tmux.wait(|| has_line(0, 120));
    tmux.run(&["resize-window", "-x", "2", "-y", "1"]);
    tmux.keys(&["Space"]);
    tmux.run(&["resize-window", "-x", "80", "-y", "26"]);
    tmux.wait_for("x\ny\n");
}

#[test]
#[ignore = "needs tmux"]
fn a_short_terminal_follows_the_cursor() {
    let tmux = start((80, 24), "", "\"$GUESTS\"/painter.jrc");
    tmux.wait_for("YB");
    tmux.keys(&["Space", "Space"]);
    tmux.wait(|| tmux.screen().starts_with("b\nc\n") && tmux.screen().ends_with("x\ny\n"));
    assert_eq!(tmux.ask("#{cursor_x} #{cursor_y}"), "1 23");
    tmux.keys(&["F12", "Up"]);
    tmux.wait_for("a\nb\n");
}

#[test]
#[ignore = "needs tmux"]
fn nothing_is_sent_at_an_idle_prompt() {
    let tmux = play("echo", "--type idle");
    tmux.wait_for("idle");
    tmux.run(&["pipe-pane", "cat > sent"]);
    std::thread::sleep(std::time::Duration::from_secs(1));
    tmux.keys(&["!"]);
    tmux.wait(|| tmux.file("sent").contains(&b'!'));
    assert!(
        tmux.file("sent").len() < 120,
        "{}",
        tmux.file("sent").escape_ascii()
    );
}

#[test]
#[ignore = "needs tmux"]
fn hot_keys_follow_either_leader_and_output_waits_for_the_end() {
    let tmux = play("echo", "--print-screen");
    tmux.keys(&["hello", "F12"]);
    tmux.wait_for("screenshot");
    tmux.wait_for("hello");
    tmux.keys(&["p"]);
    tmux.wait_for("paused");
    assert_eq!(tmux.screen().matches("hello").count(), 1);
    tmux.keys(&["C-]", "q"]);
    assert_restored(&tmux, "status 0");
    // Once from the debug port, and once from the screen.
    assert_eq!(
        tmux.run(&["capture-pane", "-p", "-S", "-"])
            .matches("hello")
            .count(),
        2
    );
}

#[test]
#[ignore = "needs tmux"]
fn the_terminal_is_restored_after_a_signal() {
    for name in ["TERM", "HUP", "INT", "QUIT"] {
        let tmux = play("echo", "--json > report");
        assert_ne!(tmux.ask(MODES), USUAL_MODES);
        assert!(signal(&tmux, name));
        assert_restored(&tmux, "status");
        serde_json::from_slice::<serde_json::Value>(&tmux.file("report")).unwrap();
    }
}

#[test]
#[ignore = "needs tmux"]
fn the_terminal_is_restored_at_the_limit_and_after_an_error() {
    let limited = start(ROOMY, "", "\"$GUESTS\"/echo.jrc --seconds 1 --wait never");
    assert_restored(&limited, "status 1");
    let tmux = play("echo", "> /dev/full");
    tmux.keys(&["x"]);
    assert_restored(&tmux, "status 2");
    tmux.wait_for("cannot write to standard output");
}

#[test]
#[ignore = "needs tmux"]
fn suspending_gives_the_terminal_back_until_continued() {
    for is_by_key in [true, false] {
        let tmux = play("echo", "--type before > typed");
        tmux.wait_for("before");
        if is_by_key {
            tmux.keys(&["C-]", "C-z"]);
        } else {
            assert!(signal(&tmux, "TSTP"));
        }
        assert_restored(&tmux, "status");
        tmux.keys(&["Enter"]);
        tmux.wait_for("quit");
        tmux.keys(&["after"]);
        tmux.wait_for("beforeafter");
        tmux.keys(&["C-z"]);
        assert_restored(&tmux, "at last 0");
    }
}

#[test]
#[ignore = "needs tmux"]
fn a_closed_terminal_ends_the_run_even_without_a_signal() {
    // The shell takes the hang-up and passes nothing on.
    let script = "trap '' HUP; \"$PCJR\" run \"$GUESTS\"/echo.jrc --terminal --json > report; exit";
    let tmux = Tmux::start(Desk::new(), ROOMY, script);
    tmux.wait_for("quit");
    tmux.run(&["set-option", "-s", "exit-empty", "off", ";", "kill-pane"]);
    tmux.wait(|| tmux.file("report").ends_with(b"}\n"));
}

#[test]
#[ignore = "needs tmux"]
fn keys_and_the_mouse_work_a_joystick() {
    let tmux = play("stick_report", "--joystick arrows > button");
    tmux.wait(|| tmux.file("button") == b"0");
    tmux.keys(&["Space"]);
    tmux.wait(|| tmux.file("button") == b"010");

    let tmux = play("stick_report", "--joystick mouse > button");
    tmux.wait(|| tmux.file("button") == b"0" && tmux.ask("#{mouse_any_flag}") == "1");
    let left_button_down = "\x1b[<0;10;10M";
    tmux.keys(&["-l", left_button_down]);
    tmux.wait(|| tmux.file("button") == b"01");
    tmux.keys(&["F12", "q"]);
    assert_restored(&tmux, "status 0");
}

#[test]
#[ignore = "needs tmux"]
fn a_quick_click_reaches_the_serial_mouse() {
    let tmux = play("stick_report", "--mouse --record-script play > button");
    tmux.wait(|| tmux.ask("#{mouse_any_flag}") == "1");
    let right_click = "\x1b[<2;10;10M\x1b[<2;10;10m";
    tmux.keys(&["-l", right_click]);
    tmux.keys(&["F12", "q"]);
    assert_restored(&tmux, "status 0");
    let script = String::from_utf8(tmux.file("play")).unwrap();
    let is_click = script.contains(" right\n") && script.contains("mouse 0 0\n");
    assert!(is_click && script.contains("mouse -"), "{script}");
}
