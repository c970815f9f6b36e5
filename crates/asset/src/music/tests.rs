use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;

use super::*;

const NTSC: u32 = 3_579_545;

/// A file for Texas Instruments' chip, which loops to an offset within its commands.
fn file(clock: u32, commands: &[u8], loop_at: Option<u32>) -> Vec<u8> {
    let mut file = b"Vgm ".to_vec();
    file.resize(0x40, 0);
    let loop_offset = loop_at.map_or(0, |at| 0x40 + at - 0x1C);
    for (at, value) in [(8, 0x151), (0xC, clock), (0x1C, loop_offset), (0x2A, 15)] {
        file[at..at + 4].copy_from_slice(&value.to_le_bytes());
    }
    [&file, commands, &[0x66]].concat()
}

fn commands(frames: &[&[u8]]) -> Vec<u8> {
    let frame = |bytes: &&[u8]| {
        let writes = bytes.iter().flat_map(|&byte| [0x50, byte]);
        Vec::from_iter(writes.chain([0x62]))
    };
    frames.iter().flat_map(frame).collect()
}

fn convert(file: &[u8]) -> Result<Asset, Error> {
    music(&Vgm::parse(file)?, Looping::AsFile)
}

/// The bytes of each frame, as the format's description has them.
fn play(stream: &[u8], most: usize) -> Vec<Vec<u8>> {
    let (mut frames, mut frame) = (Vec::new(), Vec::new());
    let (mut at, mut replay) = (1, None);
    while frames.len() < most && stream[at] != 0 {
        let (first, count) = (stream[at], usize::from(stream[at] & 0x3F));
        if first == 0x20 || first >= 0xC0 {
            assert_eq!(replay, None);
            replay = (first != 0x20).then_some((count, at + 3));
            at = usize::from(stream[at + 1]) + 256 * usize::from(stream[at + 2]);
            continue;
        }
        let (bytes, wait) = match first {
            0x80.. => (0, count + 1),
            _ => (count & 0x1F, usize::from(first >> 5)),
        };
        frame.extend(&stream[at + 1..][..bytes]);
        frames.extend((0..wait).map(|_| std::mem::take(&mut frame)));
        (at, replay) = match replay {
            Some((0, resume)) => (resume, None),
            _ => (at + 1 + bytes, replay.map(|(left, it)| (left - 1, it))),
        };
    }
    frames.truncate(most);
    frames
}

fn played(file: &[u8], most: usize) -> Vec<Vec<u8>> {
    play(convert(file).unwrap().bytes(), most)
}

#[test]
fn random_tunes_play_their_own_writes_through_their_loops() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..40 {
        let mut frame = || -> Vec<u8> {
            let count = [0, 0, 0, 1, 2, 5, 24][random.usize(..7)];
            let write = |_| match random.u8(0x80..) {
                period if period & 0x10 == 0 && period < 0xE0 => vec![period, random.u8(..0x40)],
                other => vec![other],
            };
            (0..count).flat_map(write).collect()
        };
        let mut bars = Vec::from_iter((0..4).map(|_| Vec::from_iter((0..70).map(|_| frame()))));
        bars.push(vec![Vec::new(); 150]);
        let order = [0].into_iter().chain((0..12).map(|_| random.usize(..5)));
        let frames = Vec::from_iter(order.flat_map(|bar| &bars[bar]).map(Vec::as_slice));
        let start = random.usize(..frames.len());
        let loop_at = commands(&frames[..start]).len() as u32;
        let file = file(NTSC, &commands(&frames), Some(loop_at));
        let expected = [&frames[..], &frames[start..], &frames[start..]].concat();
        assert_eq!(played(&file, expected.len()), expected);
        assert!(convert(&file).unwrap().bytes().len() * 3 < file.len());
    }
}

#[test]
fn other_clocks_keep_their_pitch() {
    // 440 Hz is period 284 at 4 MHz, and 254 on a PCjr. Period 286 is 256, so needs its high bits.
    let tune = commands(&[&[0x8C, 0x11], &[0x8B], &[0x8E]]);
    let retuned = [&[0x8E, 0x0F][..], &[0x8D], &[0x80, 0x10]];
    assert_eq!(played(&file(4_000_000, &tune, None), 9), retuned);
    let mut undivided = file(500_000, &tune, None);
    undivided[0x2B] = 0x08;
    assert_eq!(played(&undivided, 9), retuned);
    assert_eq!(played(&file(3_580_000, &tune, None), 9)[2], [0x8E]);

    // Period 1000 at 2 MHz would be 1790, and an octave higher is 895.
    let low = convert(&file(2_000_000, &commands(&[&[0xA8, 0x3E]]), None)).unwrap();
    assert_eq!(play(low.bytes(), 9), [[0xAF, 0x37]]);
    assert_eq!(low.warnings(), [Warning::NotesRaised(1)]);
}

#[test]
fn a_second_byte_by_itself_gets_its_register_named() {
    let tune = commands(&[&[0xA3, 0x01], &[0x02], &[0xD1, 0x04]]);
    assert_eq!(
        played(&file(NTSC, &tune, None), 9),
        [[0xA3, 0x01], [0xA3, 0x02], [0xD1, 0xD4]]
    );
}

#[test]
fn segas_period_0_stays_unheard() {
    let mut file = file(NTSC, &commands(&[&[0x80, 0], &[0x90], &[0x91]]), None);
    assert_eq!(played(&file, 9)[1], [0x90]);
    file[0x2A] = 16;
    assert_eq!(
        played(&file, 9),
        [&[0x80, 0][..], &[0x90, 0x81, 0], &[0x91]]
    );
}

#[test]
fn fifty_frames_a_second_keep_their_tempo() {
    let tune = [0x50, 0x90, 0x63].repeat(50);
    let frames = played(&file(NTSC, &tune, None), 99);
    assert_eq!((frames.len(), frames.concat().len()), (60, 50));
}

#[test]
fn only_the_voices_that_matter_are_claimed() {
    let voices = |bytes: &[u8]| {
        convert(&file(NTSC, &commands(&[bytes]), None))
            .unwrap()
            .bytes()[0]
    };
    assert_eq!(voices(&[0x9F, 0xBF, 0xDF, 0xFF, 0xB2]), 0b0010);
    assert_eq!(voices(&[0xE4, 0xF0]), 0b1000);
    assert_eq!(voices(&[0xE7, 0xF0]), 0b1100);
}

#[test]
fn other_chips_are_named_and_their_time_is_kept() {
    let block = [0x67, 0x66, 0, 2, 0, 0, 0, 0x50, 0x66];
    let others = [
        &[0x30, 0x90, 0x51, 1, 2, 0xB4, 1, 2][..],
        &block,
        &[0x8F; 49],
    ]
    .concat();
    let asset = convert(&file(
        NTSC,
        &[&others[..], &[0x50, 0x9A, 0x62]].concat(),
        None,
    ))
    .unwrap();
    assert_eq!(play(asset.bytes(), 9), [&[][..], &[0x9A]]);
    let chips = [
        ("NES APU", 1),
        ("YM2413", 1),
        ("YM2612", 49),
        ("second SN76489", 1),
    ];
    assert_eq!(
        asset.warnings(),
        chips.map(|(chip, count)| Warning::ChipLeftOut(chip.into(), count))
    );
    assert_eq!(
        convert(&file(0, &[0x54, 1, 2], None)),
        Err(Error::NoMusic(vec!["YM2151".into()]))
    );
}

#[test]
fn a_loop_can_be_forced_or_dropped_and_always_takes_time() {
    let with = |file: &[u8], looping| {
        let asset = music(&Vgm::parse(file).unwrap(), looping).unwrap();
        play(asset.bytes(), 3)
    };
    let tune = commands(&[&[0x90]]);
    assert_eq!(with(&file(NTSC, &tune, None), Looping::Always), [[0x90]; 3]);
    assert_eq!(with(&file(NTSC, &tune, Some(0)), Looping::Never), [[0x90]]);
    assert_eq!(with(&file(NTSC, &tune, Some(3)), Looping::AsFile), [[0x90]]);
    let instant = file(NTSC, &[0x50, 0x90], Some(0));
    assert_eq!(with(&instant, Looping::Always), [[0x90]; 3]);
}

#[test]
fn damage_is_named_with_its_place() {
    let good = file(NTSC, &commands(&[&[0x90], &[0x9F]]), None);
    for length in 4..good.len() {
        assert_eq!(convert(&good[..length]), Err(Error::CutShort(length)));
    }
    for (file, error) in [
        (b"RIFF".to_vec(), Error::NotVgm),
        (file(NTSC, &[0x62, 7], None), Error::UnknownCommand(7, 0x41)),
        (file(NTSC, &[0x50, 0x90], Some(1)), Error::BadLoop(0x41)),
        (file(0, &[0x50, 0x90], None), Error::BadClock(0)),
    ] {
        assert_eq!(convert(&file), Err(error));
    }
}

#[test]
fn a_vgz_is_its_vgm() {
    let plain = file(NTSC, &commands(&[&[0x90], &[0x9F]]), None);
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(&plain).unwrap();
    let packed = encoder.finish().unwrap();
    assert!(Vgm::is_plausible(&packed));
    assert_eq!(convert(&packed), convert(&plain));
    let cut = convert(&packed[..packed.len() - 6]);
    assert!(matches!(cut, Err(Error::Gzip(_))), "{cut:?}");
}
