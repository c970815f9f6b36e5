//! Faults that cost no block.

use std::f32::consts::TAU;

use pcjr_tape::{BLOCK, Health};
use symphonia::core::dsp::complex::Complex32 as Complex;

use crate::deck::{RATE, Random, Wave};
use crate::{FLUTTER, GOOD_TAPE, assert_read, file, mixed_file, play, read};

/// Damage to the wave of a good deck.
type Fault<'a> = (&'a str, &'a dyn Fn(&Wave, &mut Random) -> Wave);

fn assert_harmless(decibels: f32, faults: &[Fault]) {
    let random = &mut Random::new(1);
    let written = file(&random.bytes(3 * BLOCK));
    let played = play(&written, random);
    for (case, fault) in faults {
        let take = read(fault(&played, random).pink(decibels, random).audio());
        assert_read(case, &take, &written, "[o][ooo]");
    }
}

fn low_pass(hertz: f32, corner: f32) -> Complex {
    1.0 / Complex::new(1.0, hertz / corner)
}

#[test]
fn faults_of_the_wiring_are_harmless_to_blocks_of_any_content() {
    let random = &mut Random::new(0);
    let written = mixed_file(random);
    let clean = Wave::square(&written, |_| 1.0);
    let thin = clean.filtered(|hertz| 1.0 - low_pass(hertz, 900.0));
    let clicks = clean.map(|_, _| {
        if random.next() < 5.0 / RATE {
            10.0 * random.normal()
        } else {
            0.0
        }
    });
    let cases = [
        ("inverted", clean.map(|_, it| -it)),
        (
            "hum",
            clean.map(|time, it| it + 1.0 + 2.0 * (TAU * 60.0 * time).sin()),
        ),
        (
            "dull",
            clean.filtered(|hertz| low_pass(hertz, 1500.0).powi(2)),
        ),
        ("differentiated", clean.plus(-1.0, &clean, 1.5 / RATE)),
        (
            "all-pass",
            clean.filtered(|hertz| 1.0 - 2.0 * low_pass(hertz, 1400.0)),
        ),
        (
            "overdriven",
            thin.map(|_, it| (8.0 * it + 0.5).clamp(-1.0, 1.0)),
        ),
        ("thin", thin),
        ("echo", clean.plus(0.4, &clean, 0.0014)),
        ("far echo", clean.plus(0.3, &clean, 0.068)),
        (
            "clicks",
            clean.plus(1.0, &clicks.filtered(|hertz| low_pass(hertz, 3000.0)), 0.0),
        ),
        ("dip", clean.scaled(10.0, 0.4, 0.1).hiss(40.0, random)),
        ("hiss as loud", clean.hiss(2.0, random)),
        (
            "buzz with no wow",
            clean.plus(0.6, &Wave::buzz(clean.seconds(), 50.0), 0.0),
        ),
    ];
    for (case, wave) in cases {
        assert_read(case, &read(wave.audio()), &written, "[o][oooooooo]");
    }
}

#[test]
fn any_speed_from_half_to_double_is_read_and_told() {
    let random = &mut Random::new(2);
    let written = file(&random.bytes(3 * BLOCK));
    for speed in [0.5, 0.7, 1.35, 2.0] {
        let take = read(
            Wave::played(&written, |_| speed, FLUTTER, random)
                .pink(15.0, random)
                .audio(),
        );
        assert_read(&format!("speed {speed}"), &take, &written, "[o][ooo]");
        assert!(
            take.records
                .iter()
                .all(|it| (it.speed / f64::from(speed) - 1.0).abs() < 0.01)
        );
    }
}

#[test]
fn an_unsteady_speed_is_followed() {
    let random = &mut Random::new(3);
    let written = file(&random.bytes(3 * BLOCK));
    let slip = |time: f32| 1.0 - 0.3 * (-((time % 3.0 - 2.5) / 0.05).powi(2)).exp();
    let cases: [(_, &dyn Fn(f32) -> f32, _); 5] = [
        ("flutter", &|_| 1.0, 0.03),
        ("wow", &|time| 1.0 + 0.05 * (TAU * 1.3 * time).sin(), 0.012),
        ("dying battery", &|time| 1.1 - 0.025 * time, FLUTTER),
        (
            "steps",
            &|time| if time % 4.0 > 2.0 { 1.08 } else { 1.0 },
            FLUTTER,
        ),
        ("slipping pinch roller", &slip, FLUTTER),
    ];
    for (case, speed, flutter) in cases {
        // With this much hiss, the quick pass fails.
        let wave = Wave::played(&written, speed, flutter, random).pink(16.0, random);
        assert_read(case, &read(wave.audio()), &written, "[o][ooo]");
    }
}

#[test]
fn the_trace_shows_wow_in_leaders_and_blocks() {
    let written = file(&Random::new(6).bytes(3 * BLOCK));
    let speed = |time: f32| 1.0 + 0.05 * (TAU * 0.5 * time).sin();
    let take = read(Wave::square(&written, speed).audio());
    for point in take
        .trace
        .iter()
        .filter(|it| (5.5..11.0).contains(&it.time))
    {
        assert!(
            (point.speed.unwrap() - speed(point.time as f32)).abs() < 0.02,
            "{point:?}"
        );
    }
}

#[test]
fn a_tape_played_backwards_is_given_forwards() {
    let random = &mut Random::new(4);
    let written = file(&random.bytes(3 * BLOCK));
    let mut wave = play(&written, random)
        .scaled(9.5, 0.1, 0.0)
        .pink(20.0, random);
    let forwards = read(wave.audio());
    wave.0.reverse();
    let backwards = read(wave.audio());
    assert_read("backwards", &backwards, &written, "[o][oxo]");
    assert!(backwards.is_backwards && !forwards.is_backwards);
    for (a, b) in forwards.records.iter().zip(&backwards.records) {
        assert!(
            (a.start - b.start).abs() < 0.1 && (a.blocks[0].time - b.blocks[0].time).abs() < 0.01
        );
    }
}

#[test]
fn a_dull_or_tilted_head_is_equalised() {
    assert_harmless(
        40.0,
        &[
            ("dirty", &|wave, _| wave.lifted(|_| 12.0)),
            ("clogging", &|wave, _| wave.lifted(|time| time)),
            ("lifting", &|wave, random| {
                let height = random.wander(0.2, 3.0);
                wave.lifted(|time| 5.0 * height(time).abs().min(2.0))
            }),
            ("specks", &|wave, random| {
                wave.lifted(random.specks(wave.seconds(), 12.0, 0.03))
            }),
            ("tilted", &|wave, random| {
                let tilt = random.wander(0.2, 2.0);
                wave.skewed(|time| 45.0 + 5.0 * tilt(time))
            }),
        ],
    );
}

#[test]
fn buzz_and_steady_tones_are_removed() {
    let whine = |hertz: f32| {
        move |wave: &Wave, _: &mut Random| wave.map(|time, it| it + (TAU * hertz * time).sin())
    };
    let buzz = |mains| {
        move |wave: &Wave, _: &mut Random| wave.plus(0.6, &Wave::buzz(wave.seconds(), mains), 0.0)
    };
    assert_harmless(
        GOOD_TAPE,
        &[
            ("50 Hz", &buzz(50.0)),
            ("60 Hz", &buzz(59.9)),
            ("near the ones", &whine(1000.0)),
            ("between", &whine(1450.0)),
            ("near the zeros", &whine(2000.0)),
        ],
    );
}

#[test]
fn the_echo_of_a_room_is_removed() {
    let room = |decibels, decay| {
        move |wave: &Wave, random: &mut Random| wave.in_room(decibels, decay, random)
    };
    assert_harmless(
        40.0,
        &[("small", &room(-5.0, 0.008)), ("large", &room(-5.0, 0.05))],
    );
}

#[test]
fn ghosts_of_other_signal_are_no_loss() {
    let print = |delay: f32| {
        move |wave: &Wave, _: &mut Random| wave.plus(0.1, wave, delay).plus(0.1, wave, -delay)
    };
    assert_harmless(
        GOOD_TAPE,
        &[
            ("print-through", &print(2.1)),
            ("print-through in long gaps", &|wave, random| {
                let blank = Wave::of(4.0, |_| 0.0);
                print(3.0)(&blank.then(wave).then(&blank), random)
            }),
            ("badly erased", &|wave, random| {
                wave.plus(0.3, &play(&file(&random.bytes(3072)), random), -7.5)
            }),
        ],
    );
}

#[test]
fn pink_hiss_is_read_near_the_bound() {
    let random = &mut Random::new(5);
    // The window moves on twice in a record of this length.
    let written = file(&random.bytes(60 * BLOCK));
    let (played, whole) = (play(&written, random), format!("[o][{}]", "o".repeat(60)));
    let [nine, eight] = [9.0, 8.0].map(|decibels| read(played.pink(decibels, random).audio()));
    assert_read("9 dB", &nine, &written, &whole);
    assert_read("8 dB", &eight, &written, &whole);
    let at_once = nine.records[1]
        .blocks
        .iter()
        .filter(|it| it.health == Health::Good)
        .count();
    assert!(at_once >= 52, "{at_once}");
}

#[test]
fn blocks_of_zeros_or_ones_are_repaired_by_their_crc_alone() {
    let random = &mut Random::new(1);
    let written = file(&[[0; BLOCK], [0xFF; BLOCK], [0; BLOCK]].concat());
    let clean = play(&written, random);
    let start = read(clean.audio()).records[1].blocks[0].time as f32;
    // The first block lasts a second and the next one two. A gap in each is beyond any search.
    let damaged = (clean.scaled(start + 0.5, 0.02, 0.0))
        .scaled(start + 2.0, 0.02, 0.0)
        .pink(20.0, random);
    assert_read("gaps", &read(damaged.audio()), &written, "[o][ooo]");
}
