//! The window, on an X server of the test's own.
#![cfg(target_os = "linux")]

use std::fs::File;
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use image::RgbImage;

use crate::support::process::{Process, eventually};
use crate::support::{Desk, Printed, guest};

/// The echoing guest in a window that has the focus.
struct Desktop {
    pcjr: Process,
    _server: Process,
    display: String,
    window: String,
    desk: Desk,
}

impl Desktop {
    fn start(layout: &str, flags: &[&str]) -> Desktop {
        let desktop = Desktop::open("run", layout, flags);
        desktop.expect(b">");
        eventually("the key's release", || desktop.desk.path("typed").exists());
        desktop
    }

    fn open(subcommand: &str, layout: &str, flags: &[&str]) -> Desktop {
        let server = Command::new("Xvfb")
            .args("-displayfd 1 -noreset -nolisten tcp -screen 0 1920x1200x24".split(' '))
            .stdout(Stdio::piped())
            .spawn();
        let (mut server, mut number) = (
            Process(server.expect("Xvfb must be installed")),
            String::new(),
        );
        BufReader::new(server.0.stdout.take().unwrap())
            .read_line(&mut number)
            .unwrap();
        let display = format!(":{}", number.trim().parse::<u32>().unwrap());
        let set = Command::new("setxkbmap")
            .args(["-display", &display, layout])
            .status();
        assert!(set.unwrap().success());

        let desk = Desk::new();
        let pcjr = desk
            .command(&[
                subcommand,
                &guest("echo.jrc"),
                "--mute",
                "--debug-port",
                "--type",
                ">",
            ])
            .args(["--step", "dump 0 1 typed", "--record-script", "play.script"])
            .args(flags)
            .envs([("DISPLAY", &*display), ("WINIT_X11_SCALE_FACTOR", "1")])
            .env_remove("WAYLAND_DISPLAY")
            .stdin(Stdio::piped())
            .stdout(File::create(desk.path("echo")).unwrap())
            .spawn();
        let pcjr = Process(pcjr.unwrap());
        let mut desktop = Desktop {
            pcjr,
            _server: server,
            display,
            window: String::new(),
            desk,
        };
        desktop.window = desktop
            .xdotool("search --sync --onlyvisible --name ^pcjr")
            .trim()
            .into();
        desktop.xdotool("windowfocus --sync WINDOW");
        desktop
    }

    fn tool(&self, name: &str) -> Command {
        let mut command = Command::new(name);
        command
            .current_dir(self.desk.path(""))
            .env("DISPLAY", &self.display)
            .env("LC_ALL", "C.UTF-8");
        command
    }

    fn xdotool(&self, words: &str) -> String {
        let words = words.replace("WINDOW", &self.window);
        let output = self
            .tool("xdotool")
            .args(words.split(' '))
            .output()
            .unwrap();
        assert!(output.status.success(), "{words}: {output:?}");
        String::from_utf8(output.stdout).unwrap()
    }

    /// Waits for all that the guest has echoed to be this.
    #[track_caller]
    fn expect(&self, text: &[u8]) {
        let shown = |text: &[u8]| text.escape_ascii().to_string();
        eventually(&shown(text), || {
            let echo = self.desk.read("echo");
            assert!(
                text.starts_with(&echo),
                "{}, not {}",
                shown(&echo),
                shown(text)
            );
            echo == text
        });
    }

    fn photograph(&self) -> RgbImage {
        let status = self
            .tool("import")
            .args(["-silent", "-window", &self.window, "bmp3:window.bmp"])
            .status();
        assert!(status.unwrap().success());
        image::open(self.desk.path("window.bmp"))
            .unwrap()
            .into_rgb8()
    }

    /// Gives the recorded script.
    fn quit(&mut self) -> String {
        self.xdotool("key F12 q");
        eventually("the exit", || self.pcjr.0.try_wait().unwrap().is_some());
        assert!(self.pcjr.0.wait().unwrap().success());
        String::from_utf8(self.desk.read("play.script")).unwrap()
    }
}

fn scan_codes(script: &str) -> String {
    let codes = script
        .lines()
        .filter_map(|line| Some(line.split_once("scancode ")?.1));
    codes.collect::<Vec<_>>().join(" ")
}

#[test]
#[ignore = "needs Xvfb, xdotool and ImageMagick"]
fn typing_shows_in_a_sharp_picture_and_replays() {
    let mut desktop = Desktop::start("us", &[]);
    desktop.xdotool(r#"type --delay 60 Hi\|~`:"'+"#);
    desktop.expect(br#">Hi\|~`:"'+"#);
    // Two pixels to a sample, between bars of 100.
    desktop.xdotool("windowsize --sync WINDOW 1672 1104 key F12 s");
    eventually("a screenshot", || {
        image::open(desktop.desk.path("pcjr-001.png")).is_ok()
    });
    let expected = image::open(desktop.desk.path("pcjr-001.png"))
        .unwrap()
        .into_rgb8();
    assert!(expected.pixels().any(|pixel| pixel.0 == [0xFF; 3]));
    eventually("the same picture in the window", || {
        let seen = desktop.photograph();
        let middle_of_line = |y: u32| (2 * (y / 2 + 15) + 1) * 1104 / 460;
        let mut dots = expected.enumerate_pixels();
        dots.all(|(x, y, dot)| seen.get_pixel(196 + 2 * x, middle_of_line(y)) == dot)
    });
    desktop.xdotool("key F12");
    eventually("the hot keys", || {
        desktop
            .photograph()
            .pixels()
            .any(|pixel| pixel.0 == [0, 0, 0xAA])
    });
    desktop.xdotool("key Escape");
    desktop.quit();

    let replay = desktop
        .desk
        .run_guest("echo", &["--script", "play.script", "--print-screen"]);
    assert_eq!(
        replay
            .success()
            .stdout_text()
            .matches(r#">Hi\|~`:"'+"#)
            .count(),
        2
    );
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn missing_keys_are_sent_as_sequences() {
    let mut desktop = Desktop::start("us", &[]);
    desktop.xdotool("key --delay 60 F1 F10 Home Next 105 backslash");
    eventually("the last key", || desktop.desk.read("echo").len() >= 6);
    desktop.xdotool("sleep 0.5");
    let codes = scan_codes(&desktop.quit());
    let expected = "54 02 82 D4 54 0B 8B D4 54 48 C8 D4 54 4D CD D4 54 D4 38 35 B5 B8";
    assert!(codes.ends_with(expected), "{codes}");
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn other_layouts_type_what_their_keys_show() {
    let desktop = Desktop::start("de", &[]);
    // By key code: Z, Shift+7, +, #, AltGr+Q, o with umlaut, Shift+comma and A.
    desktop.xdotool("key --delay 100 29 50+16 35 51 108+24 47 50+59 38");
    desktop.expect(b">z/+#@\x94;a");
}

#[test]
#[ignore = "needs Xvfb, xdotool and xclip"]
fn losing_the_focus_lets_go_and_the_clipboard_pastes() {
    let desktop = Desktop::start("us", &[]);
    let root = desktop.xdotool("search --maxdepth 0 --name .*");
    let away = format!("windowfocus {} sleep 0.2", root.trim());
    desktop.xdotool(&format!("keydown shift key a {away} keyup shift keydown x"));
    desktop.xdotool("windowfocus --sync WINDOW sleep 0.1 keyup x key b");
    desktop.expect(b">Ab");

    desktop.desk.write("text", "Paste");
    let owner = desktop
        .tool("xclip")
        .args("-quiet -selection clipboard text".split(' '))
        .spawn();
    let _owner = Process(owner.unwrap());
    eventually("the clipboard", || {
        desktop
            .tool("xclip")
            .args(["-o", "-selection", "clipboard"])
            .output()
            .unwrap()
            .stdout
            == b"Paste"
    });
    desktop.xdotool("key shift+Insert");
    desktop.expect(b">AbPaste");
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn keys_and_the_mouse_work_the_joysticks_and_the_pen() {
    let mut desktop = Desktop::start(
        "us",
        &["--joystick=mouse", "--joystick2=wasd", "--light-pen"],
    );
    desktop.xdotool("mousemove --window WINDOW 660 195 mousedown 1 keydown a keydown g key z");
    desktop.expect(b">z");
    let script = desktop.quit();
    for part in [
        "joystick a 50 -50 button1",
        "joystick b -100 0 button2",
        "pen 480 50",
    ] {
        assert!(script.contains(part), "{part} is not in {script}");
    }
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn the_pointer_works_the_serial_mouse_and_can_be_grabbed() {
    let mut desktop = Desktop::start("us", &["--mouse"]);
    desktop.xdotool("mousemove --window WINDOW 660 195 click 3 key y");
    desktop.expect(b">y");
    desktop.xdotool("key F12 g sleep 0.3");
    for _ in 0..3 {
        desktop.xdotool("mousemove_relative -- -900 0");
    }
    desktop.xdotool("click 1 key z");
    desktop.expect(b">yz");
    let script = desktop.quit();
    let (mut place, mut presses) = ([0; 2], Vec::new());
    for (_, step) in script
        .lines()
        .filter_map(|line| line.split_once("t mouse "))
    {
        let words = Vec::from_iter(step.split(' '));
        place = [0, 1].map(|axis| place[axis] + words[axis].parse::<i32>().unwrap());
        presses.extend(words.get(2).map(|&button| (button, place)));
    }
    // Far past the screen's edge. How far is the desktop's affair: X11 gives twice the distance.
    let is_right = matches!(
        presses[..],
        [("right", [160, -100]), ("left", [..-2500, -100])]
    );
    assert!(is_right, "{presses:?}");
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn a_display_that_will_not_open_is_only_a_note() {
    let mut desktop = Desktop::start("us", &[]);
    desktop.quit();
    // The server has only a screen 0.
    let mut command =
        desktop
            .desk
            .command(&["run", &guest("echo.jrc"), "--mute", "--seconds", "1"]);
    command
        .env("DISPLAY", format!("{}.7", desktop.display))
        .env_remove("WAYLAND_DISPLAY");
    let run = assert_cmd::Command::from_std(command).assert();
    run.success()
        .stderr_has(&["cannot open a window", "headless"]);
}

#[test]
#[ignore = "needs Xvfb, xdotool and ImageMagick"]
fn the_monitor_stops_the_window_and_its_changes_show_there() {
    let mut desktop = Desktop::open("debug", "us", &[]);
    let mut commands = desktop.pcjr.0.stdin.take().unwrap();
    let await_output = |text: &str| {
        eventually(text, || {
            String::from_utf8_lossy(&desktop.desk.read("echo")).contains(text)
        });
    };
    writeln!(commands, "g").unwrap();
    await_output("-g\n>");
    desktop.xdotool("key x");
    await_output(">x");
    desktop.xdotool("key F12 p");
    await_output("Interrupted");
    writeln!(commands, "f b800:0 l 800 20 20").unwrap();
    eventually("a green screen", || {
        let seen = desktop.photograph();
        seen.get_pixel(seen.width() / 2, seen.height() / 2).0 == [0, 0xAA, 0]
    });
    drop(commands);
    assert!(desktop.pcjr.0.wait().unwrap().success());
}
