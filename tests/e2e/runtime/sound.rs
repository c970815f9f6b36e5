//! What the runtime's player writes to the sound chip, frame by frame.

use super::Program;
use crate::support::{Desk, vgm};

/// The first write of each tune here. The BIOS never makes it.
const FIRST: u8 = 0x93;

fn played(code: &str, tunes: &[(&str, Vec<u8>)]) -> Vec<Vec<u8>> {
    let (desk, mut data) = (Desk::new(), String::new());
    for (name, file) in tunes {
        desk.write(&format!("{name}.vgm"), file);
        data += &format!("%asset music {name}.vgm\n");
    }
    let waits = "%macro pass 1\nmov cx, %1\n%%wait: call frame_wait\nloop %%wait\n%endmacro";
    let program = Program::new(desk, 8, &format!("{waits}\npass 2\n{code}"), &data);
    program.run("wait exit", &["--audio", "log.vgm"]);
    vgm::logged_frames(&program.0.read("log.vgm"), FIRST)
}

#[test]
#[ignore = "needs NASM"]
fn a_tune_gives_its_own_writes_frame_for_frame_through_its_loop() {
    let mut random = fastrand::Rng::with_seed(3);
    let mut frame = |_| -> Vec<u8> {
        let count = [0, 0, 1, 2, 4, 26][random.usize(..6)];
        let write = |_| match random.u8(0x80..) {
            period if period & 0x10 == 0 && period < 0xE0 => vec![period, random.u8(..0x40)],
            other => vec![other],
        };
        (0..count).flat_map(write).collect()
    };
    let bars = [30, 20].map(|length| Vec::from_iter((0..length).map(&mut frame)));
    let (first, rest) = (vec![vec![FIRST]], vec![Vec::new(); 70]);
    let [a, b] = bars.each_ref().map(Vec::as_slice);
    let tune = [&first, a, b, a, &rest, a, b, &first].concat();
    let expected = [&tune, &tune[40..]].concat();
    // The player is smaller in a program that has no effects.
    for effects in ["", "uses effect_play"] {
        let code = format!(
            "{effects}\nmov si, a\ncall music_play\npass {}",
            expected.len()
        );
        assert_eq!(
            played(&code, &[("a", vgm::file(&tune, Some(40)))]),
            expected
        );
    }
}

#[test]
#[ignore = "needs NASM"]
fn an_effect_borrows_its_voices_and_returns_them_as_the_music_has_them() {
    let frames = |frames: &[&[u8]]| Vec::from_iter(frames.iter().map(|it| it.to_vec()));
    let music = frames(&[
        &[FIRST, 0xA1, 0x11, 0xB4, 0xE5, 0xF6],
        &[0x94, 0xA2, 0x22],
        &[0xA3, 0xB5, 0x95],
        &[0xB6],
        &[0xB7],
    ]);
    // Trackers begin by silencing every voice.
    let effect = frames(&[&[0x9F, 0xDF, 0xAE, 0x3E, 0xB0], &[0xE4, 0xF0]]);
    let code = "mov si, a\ncall music_play\npass 1\nmov si, b\ncall effect_play\npass 9";
    let tunes = [
        ("a", vgm::file(&music, None)),
        ("b", vgm::file(&effect, None)),
    ];
    let expected = frames(&[
        &music[0],
        &[0xAE, 0x3E, 0xB0, 0x94],
        &[0xE4, 0xF0, 0x95],
        &[0xE5, 0xF6, 0xA3, 0x22, 0xB5, 0xB6],
        &[0xB7],
        &[0xFF, 0xBF, 0x9F],
    ]);
    assert_eq!(played(code, &tunes), expected);

    let code = "mov si, a\ncall music_play\npass 1\ncall music_stop\npass 9";
    assert_eq!(
        played(code, &tunes),
        frames(&[&music[0], &[0xFF, 0xBF, 0x9F]])
    );
}
