//! `--watch`, with no display.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use crate::support::{DEMO, Desk, Printed, guest, vgm};

/// Only turns a hang into a failure.
const TIME_LIMIT: Duration = Duration::from_secs(60);

struct Watching {
    child: Child,
    lines: Receiver<String>,
}

impl Watching {
    fn start(desk: &Desk, arguments: &[&str]) -> Watching {
        let (reader, writer) = std::io::pipe().unwrap();
        let child = (desk.command(&["run", "--headless", "--debug-port", "--watch"]))
            .args(arguments)
            .stdin(Stdio::null())
            .stdout(writer.try_clone().unwrap())
            .stderr(writer)
            .spawn()
            .unwrap();
        let (sender, lines) = channel();
        let mut printed = BufReader::new(reader).lines().map_while(Result::ok);
        std::thread::spawn(move || printed.try_for_each(|line| sender.send(line)));
        Watching { child, lines }
    }

    /// Waits for the end of the next run, which must have printed all of `parts`.
    #[track_caller]
    fn expect(&self, parts: &[&str]) {
        let mut text = String::new();
        while !text.contains("waiting for a change") {
            text += &self.lines.recv_timeout(TIME_LIMIT).expect(&text);
            text.push('\n');
        }
        assert!(parts.iter().all(|part| text.contains(part)), "{text}");
    }
}

impl Drop for Watching {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

#[test]
#[ignore = "needs nasm"]
fn a_source_is_rebuilt_when_anything_in_it_changes() {
    let desk = Desk::new();
    fs::create_dir(desk.path("my src")).unwrap();
    fs::copy(guest("guest.inc"), desk.path("my src/guest.inc")).unwrap();
    let source = "%include 'guest.inc'\nmain: call print_inline\n%include 'text.inc'\n\
                  db 10, 0\njmp pass\nEND_GUEST\n";
    desk.write("my src/game.asm", source);
    let watching = Watching::start(&desk, &["my src/game.asm"]);
    watching.expect(&["text.inc", "failed;"]);
    desk.write("my src/text.inc", "db 'first'");
    watching.expect(&["first\nok", "done;"]);

    desk.write("new", "incbin 'a $#1.bin'");
    fs::rename(desk.path("new"), desk.path("my src/text.inc")).unwrap();
    watching.expect(&["a $#1.bin", "failed;"]);
    desk.write("my src/a $#1.bin", "second");
    watching.expect(&["second\nok"]);
    fs::remove_file(desk.path("my src/a $#1.bin")).unwrap();
    desk.write("my src/a $#1.bin", "third");
    watching.expect(&["third\nok"]);

    desk.write("my src/game.asm", "mov ax,");
    watching.expect(&["game.asm:1", "failed;"]);
    desk.write("my src/game.asm", source);
    watching.expect(&["third\nok"]);
}

#[test]
#[ignore = "needs nasm"]
fn a_source_is_rebuilt_when_its_pictures_and_tunes_change() {
    let desk = Desk::new();
    let print = |value| format!("mov al, '0' + {value}\nout 0E9h, al\n");
    let assets = "%asset sprites a.png --mode 8\n%asset music b.vgm";
    let (width, frames) = (print("a_width"), print("b_frames"));
    let source = format!("{width}{frames}mov al, 0\nout 0E8h, al\nret\n{assets}");
    desk.write("game.asm", source);
    let draw = |width| image::RgbImage::new(width, 1).save(desk.path("a.png"));
    let compose = |frames| desk.write("b.vgm", vgm::file(&vec![vec![0x90]; frames], None));
    draw(2).unwrap();
    let watching = Watching::start(&desk, &["game.asm"]);
    watching.expect(&["game.asm:9: fatal: b.vgm: there is no such file", "failed;"]);
    compose(3);
    watching.expect(&["b.vgm has changed", "23", "done;"]);
    draw(4).unwrap();
    watching.expect(&["a.png has changed", "43", "done;"]);
    compose(5);
    watching.expect(&["b.vgm has changed", "45", "done;"]);
}

#[test]
fn a_script_is_watched_and_what_is_written_back_is_not() {
    let desk = Desk::with_blank_diskette();
    desk.write("steps", "wait exit");
    let cartridge = guest("disk_write.jrc");
    let arguments = [&cartridge, "disk.img", "--write-back", "--script", "steps"];
    let watching = Watching::start(&desk, &arguments);
    watching.expect(&["done;"]);
    assert!(desk.read("disk.img").iter().any(|&byte| byte != 0));
    assert!(watching.lines.recv_timeout(Duration::from_secs(1)).is_err());
    desk.write("steps", "wait nothing");
    watching.expect(&["steps has changed", "failed;"]);
    desk.write("steps", "sleep 1");
    watching.expect(&["steps has changed", "done;"]);
}

#[test]
fn a_batch_does_not_watch() {
    (Desk::new().pcjr(&["batch", DEMO, "--out", "out", "--watch"]))
        .code(2)
        .stderr_has(&["--watch"]);
}
