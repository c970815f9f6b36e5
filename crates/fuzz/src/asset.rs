//! Pictures and tunes as a game's assets.

use image::RgbaImage;
use pcjr_asset::{Colouring, Looping, Shifts, Size, Vgm};
use pcjr_screen::{Mode, rgb};

use crate::target::{Choices, Target, accepted, file};

/// A way of looping, and a VGM or VGZ file.
pub const MUSIC: Target = Target {
    dictionary: None,
    seeds: || {
        let seed = |name| {
            [
                vec![0],
                file(&format!("samples/starters/assets/{name}.vgm")),
            ]
            .concat()
        };
        ["pearl", "sunk", "tune"].map(seed).into()
    },
    run: |input| {
        let mut choices = Choices(input);
        let looping = choices.one_of(&[Looping::AsFile, Looping::Always, Looping::Never]);
        let Some(vgm) = accepted(Vgm::parse(choices.0)) else {
            return false;
        };
        let Some(asset) = accepted(pcjr_asset::music(&vgm, looping)) else {
            return false;
        };
        assert!(asset.bytes().len() <= 0xFFFF);
        asset.warnings().iter().for_each(|it| drop(it.to_string()));
        true
    },
};

/// A mode, flags, a cell's size, the cells across, and then a byte for each pixel.
pub const SPRITES_AND_TILES: Target = Target {
    dictionary: None,
    seeds: || {
        let seed =
            |mode, flags| [&[mode, flags, 8, 2, 2][..], &[0, 3, 0x1F, 15].repeat(16)].concat();
        vec![seed(4, 0), seed(7, 1), seed(9, 3)]
    },
    run: |input| {
        let mut choices = Choices(input);
        let mut colouring = Colouring::new(choices.one_of(&Mode::ALL));
        let [flags, width, height, columns] = choices.array().map(u32::from);
        colouring.takes_nearest = flags & 2 != 0;
        let shifts = [Shifts::None, Shifts::EveryDot][flags as usize & 1];
        let (size, across) = (Size { width, height }, (width * columns).max(1));
        let picture = RgbaImage::from_fn(across, choices.0.len() as u32 / across, |x, y| {
            let byte = choices.0[(y * across + x) as usize];
            let [red, green, blue] = rgb(byte);
            [
                red ^ (byte & 0xE0),
                green,
                blue,
                if byte & 0x10 == 0 { 0xFF } else { 0 },
            ]
            .into()
        });
        accepted(pcjr_asset::tiles(&picture, &colouring, size));
        let Some(sprites) = accepted(pcjr_asset::sprites(
            &picture,
            &colouring,
            Some(size),
            shifts,
        )) else {
            return false;
        };
        for (drawn, given) in sprites.preview().unwrap().pixels().zip(picture.pixels()) {
            assert!(drawn == given || drawn[3] == given[3] && (given[3] == 0 || flags & 2 != 0));
        }
        true
    },
};
