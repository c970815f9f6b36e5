//! The game that `cart new --kind game` writes.

use serde_json::Value;

use crate::support::{Desk, Printed, STARTERS, mame};

fn project() -> Desk {
    let desk = Desk::new();
    desk.line("cart new . --kind game").success();
    desk
}

#[test]
fn the_sample_is_played_in_64k_with_nothing_for_lint() {
    let desk = Desk::new();
    let dive = "joystick a down\nsleep 120 frames\njoystick a centre\nhold up";
    let script = format!("wait 'BEST'\nsleep 1\npress enter\nwait no 'BEST'\n{dive}\nwait '00010'");
    desk.write("t", script);
    let sample = format!("{STARTERS}/game.jrc");
    desk.run(&[&sample, "--ram", "64K", "--lint", "--script", "t"])
        .success();
}

#[test]
#[ignore = "needs NASM"]
fn its_own_script_passes() {
    (project().line("run game.asm --headless --script game.script"))
        .success()
        .stderr("");
}

#[test]
#[ignore = "needs NASM"]
fn its_profile_has_every_frame_within_the_budget_while_a_key_repeats() {
    let desk = project();
    desk.write("t", "wait 'BEST'\npress space\nsleep 1\nhold left\nsleep 8");
    let line = "run game.asm --headless --script t --profile p --profile-from play.frame --json";
    let report: Value = serde_json::from_str(&desk.line(line).success().stdout_text()).unwrap();
    assert_eq!(report["profile"]["over"], 0, "{}", report["profile"]);
    assert!(report["profile"]["frames"].as_u64() > Some(480));
}

#[test]
#[ignore = "needs NASM"]
fn no_frame_is_dropped_while_keys_are_rattled() {
    let desk = project();
    // Each round lets one key go and presses another at once, and the rounds drift against the frames.
    let rounds = "scancode CB 4D\nsleep 71ms\nscancode CD 4B\nsleep 97ms\n".repeat(30);
    let start = "wait 'BEST'\nsleep 1\npress space\nwait memory is_playing byte = 1\nscancode 50";
    let checks = "expect memory air word < FULL_AIR\nexpect memory frames_dropped word = 0";
    desk.write("t", format!("{start}\n{rounds}{checks}"));
    desk.line("run game.asm --headless --script t").success();
}

/// Plays by itself. After 600 frames it prints whether the beam is in the picture or the retrace
/// just after a flip, the frames that were dropped, whether the game is on, and any controls
/// that it has read though nobody touched them.
const PLAYER: &str = "
play_alone:
        call controls_read
        or [stray], al
        cmp word [frame_count], 600
        jb .play
        call page_flip
        mov dx, PORT_GATE_ARRAY
        in al, dx
        and al, 9
        add al, '0'
        out 0E9h, al
        mov al, [frames_dropped]
        add al, '0'
        out 0E9h, al
        mov al, [is_playing]
        add al, '0'
        out 0E9h, al
        mov al, [stray]
        add al, '0'
        out 0E9h, al
        out 0E8h, al
.play:  mov ax, CONTROL_FIRE << 8 | CONTROL_DOWN
        ret
stray:  db 0
";

#[test]
#[ignore = "needs NASM and MAME"]
fn no_frame_is_dropped_in_mame() {
    let desk = project();
    let source = String::from_utf8(desk.read("game.asm")).unwrap();
    let source = source.replace("call controls_read", "call play_alone");
    desk.write(
        "a.asm",
        source.replace("title_text:", &format!("{PLAYER}title_text:")),
    );
    desk.line("cart build a.asm -o a.jrc").success();
    let printed = mame::run(&desk, &["-cart1", "a.jrc"], 20);
    assert!(printed.starts_with("0010"), "{printed}");
}
