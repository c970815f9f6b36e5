//! The runtime's keys and joysticks.

use super::Program;
use crate::support::Desk;

/// Runs `probe` once each time that P goes down, which it does after each of `steps`.
fn probed(probe: &str, words: usize, steps: &[&str], flags: &[&str]) -> Vec<Vec<u16>> {
    let code = format!(
        "mov bp, {}\nagain: call frame_wait\nmov al, KEY_P\ncall key_pressed\njnc again
        {probe}\ndec bp\njnz again",
        steps.len()
    );
    let script = steps
        .iter()
        .map(|it| format!("{it}\nscancode 19 99\nsleep 9 frames\n"));
    let script = format!(
        "wait memory frame_count word = 9\n{}",
        String::from_iter(script)
    );
    let kept = Program::new(Desk::new(), 8, &code, "").kept(&script, flags, words * steps.len());
    kept.chunks(words).map(Vec::from).collect()
}

#[test]
#[ignore = "needs NASM"]
fn keys_are_held_and_pressed_once_however_they_repeat() {
    let probe = "mov al, KEY_Z\ncall key_held\nsbb cx, cx
        mov al, KEY_Z\ncall key_pressed\nsbb dx, dx\nkeep dx, cx";
    let steps = [
        "",
        "scancode 2C",
        "scancode 2C 2C",
        "scancode AC",
        "scancode 2C AC",
    ];
    let yes = u16::MAX;
    assert_eq!(
        probed(probe, 2, &steps, &[]),
        [[0, 0], [yes, yes], [yes, 0], [0, 0], [0, yes]]
    );
}

#[test]
#[ignore = "needs NASM"]
fn controls_join_the_keys_and_the_stick() {
    let cases = [
        ("", 0x0000),
        ("hold left+up+space", 0x1515),
        ("release up", 0x0011),
        ("release all\njoystick a right down button2", 0x2A2A),
        ("joystick a 30 -30", 0x0000),
        ("scancode 4D CD 50 D0 1C 9C", 0x2A2A),
        (
            "joystick a left up button1\njoystick b right button2",
            0x1515,
        ),
    ];
    let steps = cases.map(|(step, _)| step);
    assert_eq!(
        probed("call controls_read\nkeep ax", 1, &steps, &[]).concat(),
        cases.map(|(_, bits)| bits)
    );
}

#[test]
#[ignore = "needs NASM"]
fn a_stick_reads_as_the_technical_reference_has_it_from_rom_and_from_ram() {
    // 24.2 us and 11 ns an ohm, for 0 to 100 kilohms, in counts of 1,193,182 Hz.
    let counts = |position: i32| ((24.2 + 5.5 * f64::from(position + 100)) * 1.193_182) as u16;
    let places = [(-100, 100), (0, 0), (100, -100), (-60, 3), (20, 25), (9, 7)];
    let bits = [0x09, 0, 0x06, 0x01, 0, 0];
    for (stick, name, flags) in [(0, 'a', &[][..]), (1, 'b', &["--as", "com"])] {
        let probe = format!(
            "call frame_wait\ncall frame_wait\nmov al, {stick}\ncall joystick_read
            mov ah, 0\nkeep ax, dx, cx"
        );
        let steps = places.map(|(x, y)| format!("joystick {name} {x} {y}"));
        let read = probed(&probe, 3, &steps.each_ref().map(String::as_str), flags);
        for (((x, y), bits), read) in places.into_iter().zip(bits).zip(read) {
            let is_near = |read: u16, position| read.abs_diff(counts(position)) <= 40;
            assert!(
                is_near(read[0], x) && is_near(read[1], y),
                "{x},{y}: {read:?}"
            );
            assert_eq!(read[2], bits, "{x},{y}");
        }
    }
}

#[test]
#[ignore = "needs NASM"]
fn keys_that_interrupt_a_reading_do_not_move_the_stick() {
    let code = "xor bp, bp\nagain: call frame_wait\ncall controls_read\nor bp, ax
        cmp word [frame_count], 200\njb again\nkeep bp";
    let keys = "scancode 2A AA\nsleep 23ms\n".repeat(150);
    let script = format!("wait memory frame_count word = 9\n{keys}");
    assert_eq!(
        Program::new(Desk::new(), 8, code, "").kept(&script, &[], 1),
        [0]
    );
}

#[test]
#[ignore = "needs NASM"]
fn ctrl_alt_del_restarts() {
    let code = "again: call frame_wait\ncall key_held\njmp again";
    let script = "wait memory frame_count word = 99\npress ctrl+alt+del
        wait memory frame_count word = 9 timeout 3";
    Program::new(Desk::new(), 8, code, "").run(script, &[]);
}
