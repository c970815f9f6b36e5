//! Sound as it is played, caught by devices of the tests' own.
//!
//! A loaded host may stall at any time, so gaps are allowed as long as most of the tone is whole.

use std::fs::{self, File};
use std::io::Write;
use std::process::{Command, Stdio};

use crate::support::process::{Process, eventually};
use crate::support::script::Script;
use crate::support::{Desk, guest};

const RATE: f64 = 44_100.0;
const PITCH: f64 = 3_579_545.0 / 32.0 / 254.0;
const AUDIBLE: i16 = 500;
const PULSE_SCRIPT: &str = "\
load-module module-null-sink sink_name=trap rate=44100 channels=1 format=s16le norewinds=1
load-module module-native-protocol-unix auth-anonymous=1 auth-cookie-enabled=0 socket=";

fn start(desk: &Desk, program: &str, set_up: impl FnOnce(&mut Command) -> &mut Command) -> Process {
    let mut command = Command::new(program);
    command
        .current_dir(desk.path(""))
        .envs(desk.private_sound());
    for name in [
        "HOME",
        "XDG_CONFIG_HOME",
        "XDG_RUNTIME_DIR",
        "PULSE_RUNTIME_PATH",
    ] {
        command.env(name, desk.path(""));
    }
    command
        .env_remove("PULSE_SINK")
        .stdin(Stdio::piped())
        .stdout(Stdio::null());
    Process(set_up(&mut command).spawn().expect(program))
}

/// A PulseAudio server, and a recorder that writes what it plays to `heard.raw`.
fn start_pulse(desk: &Desk) -> [Process; 2] {
    let socket = desk.path("pulse.socket");
    let _ = fs::remove_file(&socket);
    desk.write("server.pa", format!("{PULSE_SCRIPT}{}\n", socket.display()));
    let server = start(desk, "pulseaudio", |command| {
        let flags = "-n -F server.pa --daemonize=no --use-pid-file=no --exit-idle-time=-1 \
                     --disable-shm --realtime=no --high-priority=no";
        command.args(flags.split(' ')).stderr(Stdio::null());
        command.env("DBUS_SESSION_BUS_ADDRESS", "disabled:")
    });
    eventually("the server's socket", || socket.exists());
    let heard = File::create(desk.path("heard.raw")).unwrap();
    let recorder = start(desk, "parec", |command| {
        let flags = "-d trap.monitor --raw --format=s16le --rate=44100 --channels=1 \
                     --latency-msec=20";
        command.args(flags.split(' ')).stdout(heard)
    });
    eventually("the recording", || !heard_so_far(desk).is_empty());
    [recorder, server]
}

/// Plays a steady tone in a terminal, until the flags or [`quit`] end it.
fn play(desk: &Desk, flags: &str) -> Process {
    let tone = Script::default().out(0xC0, &[0x8E, 0x0F, 0x90]);
    tone.out(0x61, &[0x6C]).save(desk);
    let line = format!(
        "stty cols 80 rows 30; exec \"$PCJR\" run \"$GUEST\" orders.jrc --terminal {flags} 2>notes"
    );
    start(desk, "script", |command| {
        command.args(["-qec", &line, "/dev/null"]);
        command.envs([("SHELL", "/bin/sh"), ("TERM", "xterm-256color")]);
        command
            .env("PCJR", env!("CARGO_BIN_EXE_pcjr"))
            .env("GUEST", guest("script.jrc"))
    })
}

/// Waits for a successful end, and returns standard error.
fn finish(desk: &Desk, mut player: Process) -> String {
    eventually("the end of the run", || {
        player.0.try_wait().unwrap().is_some()
    });
    let notes = String::from_utf8(desk.read("notes")).unwrap();
    assert!(player.0.wait().unwrap().success(), "{notes}");
    notes
}

fn quit(desk: &Desk, mut player: Process) -> String {
    const F12_Q: &[u8] = b"\x1b[24~q";
    player.0.stdin.as_mut().unwrap().write_all(F12_Q).unwrap();
    finish(desk, player)
}

fn heard_so_far(desk: &Desk) -> Vec<i16> {
    let bytes = fs::read(desk.path("heard.raw")).unwrap_or_default();
    let sample = |pair: &[u8]| i16::from_le_bytes([pair[0], pair[1]]);
    bytes.chunks_exact(2).map(sample).collect()
}

/// Where the wave goes from audibly low to audibly high.
fn rises(desk: &Desk) -> Vec<usize> {
    let heard = heard_so_far(desk).into_iter().enumerate();
    let loud: Vec<_> = heard
        .filter(|(_, sample)| sample.saturating_abs() > AUDIBLE)
        .collect();
    let rises = loud
        .windows(2)
        .filter(|pair| pair[0].1 < 0 && pair[1].1 > 0);
    rises.map(|pair| pair[1].0).collect()
}

/// Listens to three seconds of the tone.
#[track_caller]
fn assert_tone_is_heard(desk: &Desk) {
    const CYCLES: usize = 20;
    eventually("three seconds of the tone", || {
        rises(desk).len() as f64 > 3.0 * PITCH
    });
    let rises = rises(desk);
    let pitch = |run: &[usize]| CYCLES as f64 * RATE / (run[CYCLES] - run[0]) as f64;
    let pitches: Vec<_> = rises.windows(CYCLES + 1).map(pitch).collect();
    // A gap, or a piece cut out, puts every run of cycles around it out of tune.
    let is_in_tune = |pitch: &&f64| (*pitch / PITCH - 1.0).abs() < 0.003;
    let whole = pitches.iter().filter(is_in_tune).count();
    assert!(
        2 * whole > pitches.len(),
        "{whole} of {} runs are in tune",
        pitches.len()
    );
}

#[test]
#[ignore = "needs script, pulseaudio and parec"]
fn a_tone_reaches_pulseaudio_and_outlives_the_server() {
    let desk = Desk::new();
    let pulse = start_pulse(&desk);
    let player = play(&desk, "");
    assert_tone_is_heard(&desk);
    drop(pulse);
    let _pulse = start_pulse(&desk);
    assert_tone_is_heard(&desk);
    assert_eq!(quit(&desk, player), "");
}

#[test]
#[ignore = "needs script, pulseaudio and parec"]
fn a_frozen_server_holds_nothing_up() {
    let desk = Desk::new();
    let [_recorder, server] = &start_pulse(&desk);
    let player = play(&desk, "");
    eventually("the tone", || !rises(&desk).is_empty());
    let freeze = format!("kill -STOP {}", server.0.id());
    assert!(
        Command::new("sh")
            .args(["-c", &freeze])
            .status()
            .unwrap()
            .success()
    );
    assert_eq!(quit(&desk, player), "");
    let notes = finish(&desk, play(&desk, "--seconds 0.2"));
    assert!(notes.contains("does not answer"), "{notes}");
}

#[test]
#[ignore = "needs script and libasound"]
fn a_tone_reaches_alsa() {
    let desk = Desk::new();
    let config = r#"pcm.default { type file; file "heard.raw"; slave.pcm { type null } }"#;
    desk.write("alsa.conf", config);
    let player = play(&desk, "");
    assert_tone_is_heard(&desk);
    assert_eq!(quit(&desk, player), "");
}

#[test]
#[ignore = "needs script"]
fn no_device_is_one_note_and_mute_is_none() {
    let desk = Desk::new();
    let notes = finish(&desk, play(&desk, "--seconds 0.5"));
    assert!(notes.contains("without sound"), "{notes}");
    assert_eq!(notes.lines().count(), 1, "{notes}");
    assert_eq!(finish(&desk, play(&desk, "--seconds 0.5 --mute")), "");
}
