//! The sound chip, the beeper and the multiplexer, as heard in `--audio`.

use std::process::Command;

use assert_cmd::assert::OutputAssertExt;

use crate::support::Desk;
use crate::support::script::Script;
use crate::support::wav::Wav;

const PORT_B: u16 = 0x61;
const SOUND_CHIP: u16 = 0xC0;
const TIMER_ON: u8 = 0x0F;
const BEEPER_OFF: u8 = 0x10;
const FROM_CHIP: u8 = 0x6C;

/// Sounds a voice at 3579545 / 32 / `period` Hz. Bits 10 and up of `period` go out as they are.
fn tone(script: Script, voice: u8, period: u16) -> Script {
    let latch = 0x80 | voice << 5;
    let bytes = [latch | period as u8 & 15, (period >> 4) as u8, latch | 0x10];
    script.out(SOUND_CHIP, &bytes)
}

#[track_caller]
fn assert_pitches(script: Script, expected: &[f64]) {
    let heard = script.sound().pitches();
    let is_near = |(heard, expected): (&f64, &f64)| (heard - expected).abs() <= 2.0;
    assert!(
        heard.len() == expected.len() && heard.iter().zip(expected).all(is_near),
        "heard {heard:?}, not {expected:?}"
    );
}

#[test]
fn three_voices_sound_at_once() {
    let chord = tone(tone(tone(Script::default(), 0, 254), 1, 202), 2, 170);
    assert_pitches(chord.out(PORT_B, &[FROM_CHIP]), &[440.4, 553.8, 658.0]);
}

#[test]
fn bit_6_of_the_data_byte_is_ignored() {
    let script = tone(Script::default(), 0, 0x400 | 254);
    assert_pitches(script.out(PORT_B, &[FROM_CHIP]), &[440.4]);
}

#[test]
fn attenuation_goes_in_steps_of_two_decibels() {
    let amplitude = |attenuation: u8| {
        let script = tone(Script::default(), 0, 254).out(PORT_B, &[FROM_CHIP]);
        let sound = script.out(SOUND_CHIP, &[0x90 | attenuation]).sound();
        sound.amplitude(440.4)
    };
    let decibels = 20.0 * (amplitude(0) / amplitude(5)).log10();
    assert!((decibels - 10.0).abs() < 0.3, "{decibels}");
    assert!(amplitude(15) < 1.0);
}

#[test]
fn the_multiplexer_picks_one_source_and_the_beeper_is_apart() {
    let both = tone(Script::default(), 0, 254)
        .out(0x43, &[0xB6])
        .out(0x42, &1193_u16.to_le_bytes());
    for (port_b, pitches) in [
        (TIMER_ON | BEEPER_OFF, &[1000.0][..]),
        (TIMER_ON | BEEPER_OFF | 0x20, &[]),
        (TIMER_ON | BEEPER_OFF | 0x40, &[]),
        (TIMER_ON | BEEPER_OFF | FROM_CHIP, &[440.4]),
        (TIMER_ON | 0x40, &[1000.0]),
        (TIMER_ON | FROM_CHIP, &[440.4, 1000.0]),
        (TIMER_ON & !0x02, &[]),
        (TIMER_ON & !0x01, &[]),
    ] {
        assert_pitches(both.clone().out(PORT_B, &[port_b]), pitches);
    }
}

/// Logs two seconds of a tone and of periodic noise, in `out.vgm`.
fn logged() -> Desk {
    let (desk, script) = (Desk::new(), tone(Script::default(), 0, 254));
    let script = script.out(SOUND_CHIP, &[0xE0, 0xF0]);
    let flags = ["--seconds", "2", "--audio", "out.vgm"];
    script.run(&desk, &flags).success();
    desk
}

#[test]
fn a_vgm_file_has_each_write_and_its_own_length() {
    let file = logged().read("out.vgm");
    let field = |at: usize| u32::from_le_bytes(file[at..at + 4].try_into().unwrap()) as usize;
    assert!(file.starts_with(b"Vgm ") && file.ends_with(&[0x66]));
    assert_eq!((field(4) + 4, field(0x18)), (file.len(), 88_200));
    let commands = file[0x34 + field(0x34)..].windows(2);
    let writes = Vec::from_iter(commands.filter(|it| it[0] == 0x50).map(|it| it[1]));
    assert!(writes.ends_with(&[0x8E, 0x0F, 0x90, 0xE0, 0xF0]));
}

#[test]
#[ignore = "needs FFmpeg with libgme"]
fn ffmpeg_plays_a_vgm_file_at_the_chips_pitches() {
    let desk = logged();
    let mut ffmpeg = Command::new("ffmpeg");
    ffmpeg.args("-i out.vgm -t 2 -ac 1 out.wav".split(' '));
    ffmpeg.current_dir(desk.path("")).assert().success();
    // The player skips the silence at the start.
    let sound = Wav::load(desk.path("out.wav")).excerpt(0.3, 0.5);
    // The noise repeats after 15 shifts, each of 512 of the chip's clocks.
    let (tone, noise, neither) = (440.4, 466.1, 411.3);
    let floor = 20.0 * sound.amplitude(neither).max(1.0);
    assert!(sound.amplitude(tone) > floor && sound.amplitude(noise) > floor);
}
