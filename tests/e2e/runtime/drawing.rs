//! What the runtime draws, against a picture that is composed dot by dot from the same inputs.

use std::fmt::Write;

use fastrand::Rng;
use image::{Rgba, RgbaImage};

use super::{MODES, Program};
use crate::support::Desk;
use crate::support::picture::{Picture, RGBI};

const HEIGHT: i32 = 200;
/// Neither in order nor the BIOS's, so that a picture is right only if its palette was loaded.
const PALETTE: [u8; 16] = [1, 14, 4, 10, 0, 2, 3, 5, 6, 7, 8, 9, 11, 12, 13, 15];

/// Rows of dots' values; none is transparent.
type Dots = Vec<Vec<Option<u8>>>;

/// A program, and the screen that it should give.
struct Scene {
    desk: Desk,
    mode: u8,
    random: Rng,
    screen: Vec<Vec<u8>>,
    code: String,
    data: String,
    expected: Vec<Vec<Vec<u8>>>,
}

impl Scene {
    fn new(mode: u8) -> Scene {
        let palette = Vec::from_iter(PALETTE.map(|colour| colour.to_string()));
        Scene {
            desk: Desk::new(),
            mode,
            random: Rng::with_seed(mode.into()),
            screen: vec![vec![0; if mode == 8 { 160 } else { 320 }]; HEIGHT as usize],
            code: "mov si, colours\ncall palette_load\n".into(),
            data: format!("colours: db {}\n", palette.join(",")),
            expected: Vec::new(),
        }
    }

    fn width(&self) -> i32 {
        self.screen[0].len() as i32
    }

    fn colours(&self) -> u8 {
        if self.mode == 4 { 4 } else { 16 }
    }

    /// Rounds down to a whole byte.
    fn aligned(&self, x: i32) -> i32 {
        x & if self.mode == 4 { !3 } else { !1 }
    }

    fn noise(&mut self, width: i32, height: i32, has_holes: bool) -> Dots {
        let colours = self.colours();
        let mut dot =
            || Some(self.random.u8(..colours)).filter(|_| !has_holes || self.random.bool());
        Vec::from_iter((0..height).map(|_| (0..width).map(|_| dot()).collect()))
    }

    fn asset(&mut self, kind: &str, name: &str, dots: &Dots, flags: &str) {
        let pixel = |x: u32, y: u32| match dots[y as usize][x as usize] {
            Some(value) => Rgba((RGBI[PALETTE[value as usize] as usize] << 8 | 0xFF).to_be_bytes()),
            None => Rgba([0; 4]),
        };
        let picture = RgbaImage::from_fn(dots[0].len() as u32, dots.len() as u32, pixel);
        picture.save(self.desk.path(format!("{name}.png"))).unwrap();
        let palette = PALETTE[..self.colours().into()].iter();
        let palette = Vec::from_iter(palette.map(|it| format!("{it:X}"))).join(",");
        let options = format!("--mode {} --palette {palette} {flags}", self.mode);
        writeln!(self.data, "%asset {kind} {name}.png {options}").unwrap();
    }

    fn call(&mut self, setup: &str, (x, y): (i32, i32), routine: &str) {
        writeln!(
            self.code,
            "{setup}\nmov cx, {x}\nmov dx, {y}\ncall {routine}"
        )
        .unwrap();
    }

    fn paste(&mut self, dots: &Dots, (left, top): (i32, i32)) {
        for (y, row) in (top..).zip(dots).filter(|it| (0..HEIGHT).contains(&it.0)) {
            for (x, dot) in (left..).zip(row) {
                let place = usize::try_from(x).ok();
                if let (Some(place), Some(dot)) =
                    (place.and_then(|x| self.screen[y as usize].get_mut(x)), dot)
                {
                    *place = *dot;
                }
            }
        }
    }

    /// Across each edge and corner, just outside, far outside, and within.
    fn places(&mut self, width: i32, height: i32) -> Vec<(i32, i32)> {
        let right = self.width();
        let mut along = |length: i32, size: i32, zone| match zone {
            0 => -self.random.i32(1..=size),
            1 => self.random.i32(0..=length - size),
            _ => length - self.random.i32(0..size),
        };
        let mut places = Vec::from_iter(
            (0..9).map(|it| (along(right, width, it % 3), along(HEIGHT, height, it / 3))),
        );
        places.extend([(0, 0), (right - width, HEIGHT - height), (9, -height)]);
        places.extend([(right, 9), (-32768, 9), (32767, 9), (9, -32768), (9, 32767)]);
        places
    }

    /// The program shows its page until a key is struck, and then goes on with a copy of it.
    fn check(&mut self) {
        self.code += "call show\n";
        self.expected.push(self.screen.clone());
    }

    fn run(self, flags: &[&str]) {
        let show = "show: call page_flip\ninc byte [shown]
            .wait: call frame_wait\nmov al, KEY_SPACE\ncall key_pressed\njnc .wait\nret
            section .bss\nshown: resb 1\nsection .text\n";
        let step =
            |n| format!("wait memory shown byte #{n}\nscreenshot {n}.png native\npress space\n");
        // Keys interrupt the drawing all the while.
        let keys = "scancode 2A AA 2A AA 2A AA 2A AA 2A AA 2A AA\n";
        let script = String::from_iter((1..=self.expected.len()).map(|n| step(n) + keys));
        let program = Program::new(self.desk, self.mode, &self.code, &(self.data + show));
        program.run(&script, flags);
        for (n, screen) in (1..).zip(&self.expected) {
            let picture = Picture::load(program.0.path(format!("{n}.png")));
            for (y, row) in (0..).zip(screen) {
                let colours = Vec::from_iter(row.iter().map(|&value| PALETTE[value as usize]));
                let mode = self.mode;
                assert_eq!(
                    picture.row(y, row.len()),
                    colours,
                    "mode {mode}, picture {n}, row {y}"
                );
            }
        }
    }
}

/// Draws sheets of two frames with `routine`, in every width of strip and in several strips.
fn sprites(scene: &mut Scene, routine: &str, widths: &[i32]) {
    for &width in widths {
        let (name, height) = (format!("s{}", scene.code.len()), scene.random.i32(1..8));
        let sheet = scene.noise(width, 2 * height, true);
        let is_shifted = width % 3 != 1;
        let flag = if is_shifted { "--preshift" } else { "" };
        scene.asset(
            "sprites",
            &name,
            &sheet,
            &format!("--size {width}x{height} {flag}"),
        );
        for (x, y) in scene.places(width, height) {
            let frame = scene.random.usize(..2);
            let setup = format!("mov si, {name} + {frame} * {name}_frame_size");
            scene.call(&setup, (x, y), routine);
            let dots = sheet[frame * height as usize..][..height as usize].to_vec();
            scene.paste(&dots, (if is_shifted { x } else { scene.aligned(x) }, y));
        }
    }
}

#[test]
#[ignore = "needs NASM"]
fn sprites_are_masked_clipped_and_erased() {
    for mode in MODES {
        let mut scene = Scene::new(mode);
        scene.code.insert_str(0, "%define SPRITE_MEMORY 6000\n");
        scene.code += "mov al, 2\ncall page_clear\n";
        scene.screen.iter_mut().for_each(|row| row.fill(2));
        let widths = [1, 2, 5, 8, 11, 14, 19, 37];
        sprites(&mut scene, "sprite_draw", &widths);
        scene.check();
        scene.code += "call page_copy\n";
        let background = scene.screen.clone();
        sprites(&mut scene, "sprite_show", &widths);
        scene.check();
        // The other page has sprites of its own, and each is erased in its turn.
        scene.screen = background.clone();
        sprites(&mut scene, "sprite_show", &[3, 16, 27]);
        scene.check();
        scene.screen = background;
        for _ in 0..2 {
            scene.code += "call sprites_erase\ncall sprites_erase\n";
            scene.check();
        }
        scene.run(&[]);
    }
}

#[test]
#[ignore = "needs NASM"]
fn a_sprite_that_could_not_be_erased_is_not_shown() {
    let mut scene = Scene::new(8);
    scene.code.insert_str(0, "%define SPRITE_MEMORY 100\n");
    let sprite = scene.noise(8, 10, true);
    scene.asset("sprites", "s", &sprite, "");
    for index in 0..4 {
        scene.call("mov si, s", (10 * index, 0), "sprite_show");
        let jump = if index < 2 { "jc" } else { "jnc" };
        writeln!(scene.code, "{jump} $").unwrap();
    }
    scene.paste(&sprite, (0, 0));
    scene.paste(&sprite, (10, 0));
    scene.check();
    scene.run(&["--ram", "64K"]);
}

#[test]
#[ignore = "needs NASM"]
fn maps_and_tiles_are_clipped_from_rom_and_unpacked() {
    for mode in MODES {
        let mut scene = Scene::new(mode);
        // Over 256 tiles, so that its map is of words; and one that is larger than the screen.
        let many = scene.noise(12 * 20, 3 * 15, false);
        let tile = scene.noise(40, 24, false);
        let large = Vec::from_iter(tile.iter().cycle().take(240).map(|row| row.repeat(9)));
        scene.asset("tiles", "many", &many, "--size 12x3");
        scene.asset("tiles", "large", &large, "--size 20x8 --pack");
        scene.data += "section .bss\nbuffer: resb large_unpacked_size\nsection .text\n";
        scene.code += "push ds\npop es\nmov si, large\nmov di, buffer\ncall unpack\n";
        for (name, dots, x, y) in [
            ("buffer", &large, -30, -21),
            ("many", &many, -101, -7),
            ("many", &many, 131, 171),
            ("many", &many, 400, 0),
        ] {
            scene.call(&format!("mov si, {name}"), (x, y), "map_draw");
            scene.paste(dots, (scene.aligned(x), y));
        }
        for (x, y) in scene.places(12, 3) {
            let (across, down) = (scene.random.usize(..240), scene.random.usize(..45));
            scene.call("mov si, many", (across as i32, down as i32), "map_tile_at");
            scene.call("jc $", (x, y), "tile_draw");
            let rows = many[down / 3 * 3..][..3].iter();
            let dots = Vec::from_iter(rows.map(|row| row[across / 12 * 12..][..12].to_vec()));
            scene.paste(&dots, (scene.aligned(x), y));
        }
        for outside in [(-1, 0), (0, -1), (360, 0), (0, 240)] {
            scene.call("mov si, buffer", outside, "map_tile_at\njnc $");
        }
        scene.call("", (359, 239), "map_tile_at\njc $\ncmp ax, 5\njne $");
        scene.check();
        scene.run(&[]);
    }
}

#[test]
#[ignore = "needs NASM"]
fn text_numbers_and_rectangles_are_drawn_from_rom_and_from_ram() {
    for (mode, flags) in [(4, &[][..]), (8, &["--as", "com"]), (9, &[])] {
        let mut scene = Scene::new(mode);
        for (x, y) in scene.places(52, 31) {
            let colour = scene.random.u8(..scene.colours());
            let setup = format!("mov bx, 52\nmov ax, 31 << 8 | {colour}");
            scene.call(&setup, (x, y), "rectangle_fill");
            scene.paste(&vec![vec![Some(colour); 52]; 31], (scene.aligned(x), y));
        }
        scene.call("mov bx, 52\nmov ax, 1", (0, 0), "rectangle_fill");
        scene.data += "words: db 'Az', 1, 0E1h, 0\n";
        let (last, right) = (scene.colours() - 1, scene.width());
        let colours = "mov ax, 1 << 8 | 2\ncall text_colours\nmov si, words";
        for (setup, routine, text, (x, y), [paper, ink]) in [
            (
                "mov al, '@'",
                "character_draw",
                &b"@"[..],
                (0, 192),
                [0, last],
            ),
            (colours, "text_draw", b"Az\x01\xE1", (13, 51), [1, 2]),
            ("mov si, words", "text_draw", b"Az", (right - 20, 3), [1, 2]),
            ("mov si, words", "text_draw", b"", (0, 193), [1, 2]),
            (
                "mov ax, 65535\nmov bl, 5",
                "number_draw",
                b"65535",
                (4, 70),
                [1, 2],
            ),
            (
                "mov ax, 1007\nmov bl, 3",
                "number_draw",
                b"007",
                (4, 81),
                [1, 2],
            ),
        ] {
            scene.call(setup, (x, y), routine);
            for (left, &code) in (scene.aligned(x)..).step_by(8).zip(text) {
                let glyph = &pcjr_firmware::FONT[usize::from(code) * 8..][..8];
                let dot = |row: u8, x: u8| Some(if row << x & 0x80 == 0 { paper } else { ink });
                let dots = glyph
                    .iter()
                    .map(|&row| (0..8).map(|x| dot(row, x)).collect());
                scene.paste(&dots.collect(), (left, y));
            }
        }
        scene.check();
        scene.run(flags);
    }
}

#[test]
#[ignore = "needs NASM"]
fn a_program_that_never_flips_draws_in_sight_and_sets_colours() {
    let code = "mov al, 2\ncall page_clear\nmov ax, 13 << 8 | 2\ncall palette_set
        mov ah, 6\ncall border_set";
    for mode in MODES {
        let program = Program::new(Desk::new(), mode, code, "");
        program.run("wait exit\nscreenshot a.png border", &[]);
        let picture = Picture::load(program.0.path("a.png"));
        assert_eq!(picture.colours(), [6, 13].into(), "mode {mode}");
        assert_eq!(picture.at(0, 0), 6);
    }
}
