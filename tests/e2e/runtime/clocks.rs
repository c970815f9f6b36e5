//! The clocks that the manual gives for each routine are those that it takes.

use std::fmt::Write;

use image::RgbaImage;

use super::{MODES, Program, public_routines};
use crate::support::{Desk, STARTERS, vgm};

const PAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/runtime.md");
/// These wait for the beam.
const UNTIMED: [&str; 4] = ["runtime_start", "page_flip", "frame_wait", "retrace_wait"];

/// How each row of the manual's tables begins, and what sets up its call.
const CASES: [(&str, &str); 29] = [
    ("`page_clear`", ""),
    ("`page_copy`", ""),
    ("`rectangle_fill`", "mov bx, 16\nmov ah, 16"),
    ("`palette_set`", "xor ax, ax"),
    ("`palette_load`", "mov si, box_palette"),
    ("`border_set`", ""),
    ("`sprite_draw`", "mov si, box"),
    ("`sprite_show`", "mov si, box"),
    ("`sprites_erase`", ""),
    ("`tile_draw`", "mov si, level\nxor ax, ax"),
    ("`map_draw`", "mov si, level\nxor cx, cx\nxor dx, dx"),
    ("`map_tile_at`", "mov si, level"),
    ("`text_colours`", ""),
    ("`character_draw`", "mov al, 'A'"),
    ("`text_draw`", "mov si, ten_letters"),
    ("`number_draw`", "mov ax, 12345\nmov bl, 5"),
    (
        "`number_format`",
        "mov ax, 12345\nmov bl, 5\nmov di, buffer",
    ),
    ("`key_held`", "mov al, KEY_A"),
    ("`key_pressed`", "mov al, KEY_A"),
    (
        "`controls_read`",
        "mov al, 0\ncall joystick_read\nmov cx, 600\nloop $",
    ),
    ("`joystick_read`", "mov cx, 600\nloop $\nmov al, 0"),
    ("`music_stop`", ""),
    ("`effect_play`", "xor si, si"),
    ("`music_play`", "mov si, tune"),
    ("`sound_frame`", "call sound_frame"),
    ("`random`", ""),
    ("`random_below`", ""),
    ("`random_seed`", ""),
    ("`unpack`", "push ds\npop es\nmov si, sea\nmov di, buffer"),
];

/// The clocks of each case's call, from a trace of the routine `mark`.
fn measure(mode: u8) -> Vec<u64> {
    let desk = Desk::new();
    RgbaImage::new(16, 16).save(desk.path("box.png")).unwrap();
    let level = image::RgbImage::new(320, 200);
    level.save(desk.path("level.png")).unwrap();
    desk.write("tune.vgm", vgm::file(&[vec![0x80, 1, 0x90, 0xB0]], Some(0)));
    let sea = format!("{STARTERS}/assets/sea.png");
    (desk.pcjr(&["asset", "tiles", &sea, "-m", "8", "-o", "sea.bin"])).success();
    let mut code = "mov al, 0FFh\nout PORT_PIC_MASK, al\ncall mark\ncall mark\n".to_owned();
    for (row, setup) in CASES {
        let (place, routine) = ("mov cx, 16\nmov dx, 16", row.trim_matches('`'));
        writeln!(
            code,
            "{place}\n{setup}\ncall mark\ncall {routine}\ncall mark"
        )
        .unwrap();
    }
    let data = format!(
        "mark: ret\nten_letters: db '0123456789', 0\n%asset music tune.vgm
        %asset sprites box.png -m {mode}\n%asset tiles level.png -m {mode}
        %asset pack sea.bin\nsection .bss\nbuffer: resb sea_unpacked_size"
    );
    let program = Program::new(desk, mode, &code, &data);
    program.run("wait exit", &["--trace", "trace", "--trace-range", "mark"]);
    let trace = String::from_utf8(program.0.read("trace")).unwrap();
    let clock = |line: &str| line.split_whitespace().next()?.parse::<u64>().ok();
    let marks = Vec::from_iter(trace.lines().filter_map(clock));
    let spans = Vec::from_iter(marks.chunks(2).map(|pair| pair[1] - pair[0]));
    spans[1..].iter().map(|span| span - spans[0]).collect()
}

#[test]
#[ignore = "needs NASM"]
fn the_manual_has_the_clocks_of_every_routine() {
    let page = std::fs::read_to_string(PAGE).unwrap();
    for name in public_routines() {
        let row = format!("`{name}`");
        assert!(
            page.contains(&format!("| {row} |")),
            "{name} is not described"
        );
        let is_timed = CASES.iter().any(|case| case.0 == row);
        assert!(is_timed || UNTIMED.contains(&&*name), "{name} is not timed");
    }
    let measured = MODES.map(measure);
    let mut faults = String::new();
    for (index, (row, _)) in CASES.iter().enumerate() {
        let line = (page.lines()).find(|line| line.starts_with(&format!("| {row} |")));
        let cell = line
            .and_then(|line| line.rsplit('|').nth(1))
            .unwrap_or_default();
        let stated = cell
            .split('/')
            .map(|it| it.trim().replace(',', "").parse::<u64>());
        // One figure stands for all three modes. Figures are rounded, and the RAM's slots vary them.
        let clocks = measured.each_ref().map(|clocks| clocks[index]);
        let is_near = |(stated, found): (u64, u64)| stated.abs_diff(found) <= 12 + found / 30;
        let stated = stated.map(Result::unwrap_or_default).cycle();
        if !stated.zip(clocks).all(is_near) {
            writeln!(faults, "{row} takes {clocks:?}").unwrap();
        }
    }
    assert!(faults.is_empty(), "{faults}");
}
