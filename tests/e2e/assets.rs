//! `pcjr asset`, and the assets that a source names.

use std::process::Command;

use assert_cmd::assert::OutputAssertExt;
use image::{DynamicImage, RgbaImage};
use serde_json::{Value, json};

use crate::support::{Desk, Printed, STARTERS, vgm};

/// Two frames of two dots: yellow and transparent, then blue and white.
fn sheet() -> RgbaImage {
    let pixels = [
        [0xFF, 0xFF, 0x55, 0xFF],
        [0; 4],
        [0, 0, 0xAA, 0xFF],
        [0xFF; 4],
    ];
    RgbaImage::from_raw(4, 1, pixels.concat()).unwrap()
}

const FRAMES: [u8; 16] = [1, 1, 1, 0, 0, 0, 0x0F, 0xE0, 1, 1, 1, 0, 0, 0, 0, 0x1F];

fn desk_with_inputs() -> Desk {
    let desk = Desk::new();
    sheet().save(desk.path("hero.png")).unwrap();
    desk.write("tune.vgm", vgm::file(&[vec![0x90], vec![0x9F]], Some(1)));
    desk
}

fn report(desk: &Desk, line: &str) -> Value {
    serde_json::from_str(&desk.line(line).success().stdout_text()).unwrap()
}

#[test]
fn a_sheet_becomes_frames_with_a_report_and_a_preview() {
    let desk = desk_with_inputs();
    let line = "asset sprites hero.png -o hero.bin --mode 8 --size 2x1 --json --preview p.png";
    let report = report(&desk, &format!("{line} --native"));
    assert_eq!(desk.read("hero.bin"), FRAMES);
    let facts = ["frames", "frame_size", "mode", "warnings"].map(|name| &report[name]);
    assert_eq!(json!(facts), json!([2, 8, "8", []]));
    let preview = || image::open(desk.path("p.png")).unwrap().into_rgba8();
    assert_eq!(preview(), sheet());
    desk.line(line).success();
    assert_eq!(preview().dimensions(), (16, 2));
}

#[test]
fn sixteen_bit_and_indexed_pictures_are_read_alike() {
    let desk = Desk::new();
    let deep = DynamicImage::from(sheet()).into_rgba16();
    deep.save(desk.path("deep.png")).unwrap();
    desk.line("asset sprites deep.png -o deep.bin -m 9 --size 2x1")
        .success();
    assert_eq!(desk.read("deep.bin"), FRAMES);

    // This one has a palette, and a tRNS chunk.
    let indexed = format!("{STARTERS}/assets/fish.png");
    let full = image::open(&indexed).unwrap().into_rgba8();
    full.save(desk.path("full.png")).unwrap();
    for (input, output) in [(indexed.as_str(), "a.bin"), ("full.png", "b.bin")] {
        let converted = desk.pcjr(&["asset", "sprites", input, "-o", output, "-m", "8"]);
        converted.success().stderr("");
    }
    assert_eq!(desk.read("a.bin"), desk.read("b.bin"));
    assert_eq!(desk.read("a.bin")[6], 0xFF, "its corner is transparent");
}

#[test]
fn what_cannot_be_converted_is_named_and_nothing_is_written() {
    let desk = desk_with_inputs();
    let mut orange = sheet();
    orange.put_pixel(2, 0, [0xFF, 0x80, 0, 0xFF].into());
    orange.save(desk.path("orange.png")).unwrap();
    desk.write("cut.vgm", &desk.read("tune.vgm")[..0x44]);
    for (line, parts) in [
        ("sprites orange.png -m 8", ["#FF8000 at 2,0", "--nearest"]),
        ("tiles hero.png -m 8", ["4x1", "--size"]),
        ("tiles hero.png -m 3", ["mode 3", "text"]),
        ("sprites tune.vgm -m 8", ["not a PNG", "asset music"]),
        ("music hero.png", ["PNG picture", "not a VGM"]),
        ("music cut.vgm", ["cut.vgm", "cut short at offset 44h"]),
    ] {
        (desk.line(&format!("asset {line} -o out.inc")).code(2)).stderr_has(&parts);
        assert!(!desk.path("out.inc").exists());
    }
    (desk.line("asset pack hero.png -o out.zip").code(2)).stderr_has(&[".inc", ".h", ".bin"]);
    (desk.line("asset sprites orange.png -m 8 -o a.inc --nearest"))
        .success()
        .stderr_has(&["warning", "#FF8000 at 2,0"]);
}

#[test]
fn any_asset_can_be_packed() {
    let desk = desk_with_inputs();
    desk.line("asset pack hero.png -o a.bin").success();
    let unpacked = |name| pcjr_pack::unpack(&desk.read(name)).unwrap();
    assert_eq!(unpacked("a.bin"), desk.read("hero.png"));
    let line = "asset sprites hero.png -o b.bin -m 8 --size 2x1 --pack --json";
    assert_eq!(report(&desk, line)["unpacked_size"], FRAMES.len());
    assert_eq!(unpacked("b.bin"), FRAMES);
}

#[test]
fn other_commands_point_to_the_converter() {
    let desk = desk_with_inputs();
    let advice = "pcjr asset music tune.vgm -o tune.inc";
    let info = desk.line("info tune.vgm").success().stdout_text();
    assert!(
        info.contains("3579545 Hz") && info.contains(advice),
        "{info}"
    );
    assert_eq!(report(&desk, "info tune.vgm --json")[0]["type"], "music");
    for command in ["run", "cart build -o a.jrc", "cart check", "tape ls"] {
        (desk.line(&format!("{command} tune.vgm")).code(2)).stderr_has(&[advice]);
    }
}

#[test]
#[ignore = "needs NASM and a C compiler"]
fn includes_and_headers_hold_the_same_bytes() {
    let desk = desk_with_inputs();
    for output in ["a.inc", "a.h"] {
        let line = format!("asset sprites hero.png -o {output} -m 8 --size 2x1 --name loop");
        desk.line(&line).success();
    }
    let print = "fwrite(loop_data, LOOP_FRAME_SIZE, LOOP_FRAMES, stdout)";
    let program = format!("#include <stdio.h>\n#include \"a.h\"\nint main(void) {{ {print}; }}");
    desk.write("a.c", program);
    let run = |line: &str| {
        let mut shell = Command::new("sh");
        shell.args(["-c", line]).current_dir(desk.path(""));
        shell.assert().success().get_output().stdout.clone()
    };
    assert_eq!(run("cc a.c && ./a.out"), FRAMES);
    let palette = Vec::from_iter(0..16);
    assert_eq!(
        run("nasm a.inc -o a.bin && cat a.bin"),
        [&FRAMES[..], &palette].concat()
    );
}

#[test]
#[ignore = "needs NASM"]
fn a_source_names_its_assets() {
    let desk = desk_with_inputs();
    std::fs::create_dir(desk.path("art")).unwrap();
    std::fs::rename(desk.path("hero.png"), desk.path("art/héro 1.png")).unwrap();
    let line = "%asset sprites 'héro 1.png' --mode 8 --size 2x1 --name hero ; beside this file";
    desk.write("art/all.inc", line);
    let source = "ret\n%include 'art/all.inc'\n%if 0\n%asset pack missing\n%endif\n";
    desk.write("a.asm", source);
    desk.line("cart build a.asm -o a.bin").success().stderr("");
    assert_eq!(desk.read("a.bin")[0x101..][..FRAMES.len()], FRAMES);

    for (line, error) in [
        ("%asset", "sprites, tiles, music or pack"),
        ("%asset tiles tune.vgm", "--mode"),
        ("%asset music tune.vgm --lop", "--lop"),
        ("%asset music a.asm", "not a VGM"),
        ("tune: ret\n%asset music tune.vgm", "`tune' inconsistently"),
    ] {
        desk.write("a.asm", format!("ret\n{line}\n"));
        let place = format!("a.asm:{}: ", 1 + line.lines().count());
        (desk.line("cart build a.asm -o a.jrc").code(2)).stderr_has(&[&place, error]);
    }
    desk.write("level.bin", "data");
    desk.write("a.asm", "ret\n%asset pack level.bin");
    desk.line("cart build a.asm -o level.bin").code(2);
    assert_eq!(desk.read("level.bin"), b"data");
}
