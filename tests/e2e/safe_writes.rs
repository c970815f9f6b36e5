//! A full disk, a read-only folder or a signal never damages a file.

use std::collections::BTreeMap;
use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::Duration;

use assert_cmd::assert::OutputAssertExt;
use rustix::process::{Pid, Signal, geteuid, kill_process};
use walkdir::WalkDir;

use crate::support::{DEMO, Desk, Printed};

const NOBODY: u32 = 65534;
/// Each writes more than 512 bytes into `out`.
const WRITERS: [&str; 19] = [
    "basic tokenize p.bas -o out/old",
    "basic list p.bas -o out/old",
    "cart build p.bas -o out/old",
    "cart convert demo.jrc -o out/old",
    "cart new out",
    "firmware export out",
    "disk create out/old",
    "disk put out/d.img p.bas",
    "disk rm out/d.img p.bas",
    "disk mkdir out/d.img new",
    "disk get out/d.img -o out",
    "tape encode p.bas -o out/old",
    "tape decode t.cas -o out",
    "run --headless --seconds 0.1 --screenshot out/old",
    "run --headless --seconds 0.1 --audio out/old",
    "run --headless --seconds 0.1 --dump-screen out/old",
    "run --headless --seconds 0.1 out/d.img --save-disk out/old",
    "run --headless out/w.bas --write-back",
    "batch --merge results --out out",
];

fn desk_with_old_files() -> Desk {
    let desk = Desk::new();
    let program = (1..50).map(|number| format!("{number} PRINT \"a line of text\"\n"));
    desk.write("p.bas", String::from_iter(program));
    desk.write("A.DAT", "new\n");
    desk.write("demo.jrc", fs::read(DEMO).unwrap());
    let lines = r#"set -e; mkdir out
        for name in old A.DAT P.BAS manifest.json bios.rom; do echo precious >out/$name; done
        echo '1 OPEN "O",1,"OLD":FOR I=1 TO 4:PRINT#1,SPACE$(200):NEXT:CLOSE' >out/w.bas
        pcjr disk create out/d.img p.bas
        pcjr tape encode A.DAT p.bas -o t.cas
        pcjr batch demo.jrc --sleep 0.1 --out results"#;
    desk.shell(lines).success();
    desk
}

fn contents(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let paths = WalkDir::new(folder).into_iter();
    let paths = paths.map(|entry| entry.unwrap().into_path());
    let read = |path: PathBuf| Some((path.clone(), fs::read(path).ok()?));
    paths.filter_map(read).collect()
}

#[test]
fn a_lack_of_room_is_reported_and_changes_nothing() {
    let desk = desk_with_old_files();
    let before = contents(&desk.path("out"));
    for writer in WRITERS {
        desk.shell(&format!("ulimit -f 1; ! pcjr {writer}"))
            .append_context("writer", writer)
            .success()
            .stderr_has(&["error: ", "File too large"]);
        assert!(contents(&desk.path("out")) == before, "{writer}");
    }
    let before = contents(&desk.path("results/jobs"));
    desk.shell("ulimit -f 4; pcjr batch demo.jrc --sleep 0.2 --out results")
        .code(2)
        .stderr_has(&["no room"]);
    assert!(contents(&desk.path("results/jobs")) == before);
}

#[test]
fn a_read_only_folder_is_reported_and_changes_nothing() {
    let desk = desk_with_old_files();
    // Root may write anywhere, so another user runs a copy that is within reach.
    desk.shell(r#"cp "$(command -v pcjr)" .; chmod -R a+rwX .; chmod a-w out"#)
        .success();
    let before = contents(&desk.path("out"));
    for writer in WRITERS {
        let mut command = Command::new(desk.path("pcjr"));
        command.args(writer.split(' ')).current_dir(desk.path(""));
        if geteuid().is_root() {
            command.uid(NOBODY).gid(NOBODY);
        }
        (command.env("TMPDIR", desk.path("")).assert())
            .append_context("writer", writer)
            .failure()
            .stderr_has(&["error: ", "Permission denied"]);
        assert!(contents(&desk.path("out")) == before, "{writer}");
    }
    desk.shell("chmod u+w out").success();
}

#[test]
fn a_full_device_is_reported() {
    let desk = desk_with_old_files();
    for arguments in [
        "basic list p.bas -o /dev/full",
        "basic list p.bas >/dev/full",
        "info demo.jrc --json >/dev/full",
        "disk ls out/d.img >/dev/full",
        "tape ls t.cas >/dev/full",
        "run --headless p.bas >/dev/full",
        "batch --merge results --out all >/dev/full",
    ] {
        (desk.shell(&format!("pcjr {arguments}")).code(2)).stderr_has(&["No space left"]);
    }
}

#[test]
fn links_permissions_and_owners_outlast_a_replacement() {
    let desk = Desk::new();
    desk.write("p.bas", "10 END\n");
    desk.write("real", "old");
    fs::set_permissions(desk.path("real"), Permissions::from_mode(0o640)).unwrap();
    let owner = geteuid().is_root().then_some(NOBODY);
    chown(desk.path("real"), owner, None).unwrap();
    for (link, target) in [("link", "real"), ("dangling", "new")] {
        symlink(target, desk.path(link)).unwrap();
        desk.pcjr(&["basic", "list", "p.bas", "-o", link]).success();
        assert!(desk.path(link).is_symlink());
        assert_eq!(desk.read(target), b"10 END\n");
    }
    let real = desk.path("real").metadata().unwrap();
    assert_eq!(real.mode() & 0o777, 0o640);
    assert_eq!(real.uid(), owner.unwrap_or(geteuid().as_raw()));
    symlink("loop", desk.path("loop")).unwrap();
    (desk.pcjr(&["basic", "list", "p.bas", "-o", "loop"]).code(2)).stderr_has(&["itself"]);
}

/// Starts an endless recording over `out/old`, and waits until part of it has been written.
fn start_recording(desk: &Desk, launcher: &str) -> Child {
    fs::create_dir(desk.path("out")).unwrap();
    desk.write("out/old", "precious");
    let mut command = Command::new(launcher);
    command.arg(env!("CARGO_BIN_EXE_pcjr"));
    command.args("run --headless --seconds 9999 --audio out/old".split(' '));
    let child = (command.current_dir(desk.path("")).stdout(Stdio::null())).spawn();
    let mut child = child.unwrap();
    wait_for_writing(&mut child, &desk.path("out"));
    child
}

fn wait_for_writing(child: &mut Child, folder: &Path) {
    let is_begun = |entry: fs::DirEntry| entry.metadata().is_ok_and(|it| it.len() > 1000);
    while !folder.read_dir().unwrap().flatten().any(is_begun) {
        assert_eq!(child.try_wait().unwrap(), None);
        sleep(Duration::from_millis(5));
    }
}

#[test]
fn a_signal_in_mid_write_leaves_the_old_file_and_only_a_kill_leaves_litter() {
    for (launcher, signals, files) in [
        ("env", &[Signal::INT, Signal::TERM][..], 1),
        ("env", &[Signal::KILL], 2),
        ("nohup", &[Signal::HUP, Signal::TERM], 1),
    ] {
        let desk = Desk::new();
        let mut child = start_recording(&desk, launcher);
        // The second is for a test that is run in the background, where Ctrl-C is ignored.
        for &signal in signals {
            kill_process(Pid::from_child(&child), signal).unwrap();
        }
        let cause = child.wait().unwrap().signal().unwrap();
        assert_ne!(cause, Signal::HUP.as_raw());
        assert_eq!(desk.read("out/old"), b"precious");
        assert_eq!(contents(&desk.path("out")).len(), files);
    }
}

#[test]
fn changes_that_cannot_be_written_back_are_kept_elsewhere() {
    let desk = Desk::new();
    desk.write(
        "w.bas",
        "1 OPEN \"O\",1,\"A:NEW\":PRINT#1,\"score\":CLOSE\n",
    );
    desk.pcjr(&["disk", "create", "d.img"]).success();
    desk.run(&["w.bas", "d.img", "--save-disk", "/dev/full"])
        .code(2)
        .stderr_has(&["No space left", "d.saved-1.img"]);
    desk.pcjr(&["disk", "get", "d.saved-1.img", "-o", "."])
        .success();
    assert!(desk.read("NEW").starts_with(b"score"));
}

#[test]
fn the_debugger_still_ends_in_its_own_way() {
    let desk = Desk::new();
    desk.write("commands", "g\n");
    let mut command = desk.command(&[
        "debug",
        "--headless",
        "--seconds",
        "9999",
        "--audio",
        "a.wav",
    ]);
    command.stdin(fs::File::open(desk.path("commands")).unwrap());
    let mut child = command.stdout(Stdio::null()).spawn().unwrap();
    wait_for_writing(&mut child, &desk.path(""));
    kill_process(Pid::from_child(&child), Signal::INT).unwrap();
    assert_eq!(child.wait().unwrap().signal(), None);
    assert!(desk.read("a.wav").starts_with(b"RIFF"));
}

#[test]
fn an_interrupted_run_keeps_what_its_ports_were_sent() {
    let desk = Desk::new();
    desk.write("log.bas", "10 LPRINT \"ENTRY\": GOTO 10\n");
    let arguments = "run log.bas --headless --seconds 99999 --printer log.prn";
    let mut command = desk.command(&arguments.split(' ').collect::<Vec<_>>());
    let mut child = command
        .stdin(Stdio::null())
        .stdout(Stdio::null())
        .spawn()
        .unwrap();
    wait_for_writing(&mut child, &desk.path(""));
    kill_process(Pid::from_child(&child), Signal::TERM).unwrap();
    assert_eq!(child.wait().unwrap().signal(), Some(Signal::TERM.as_raw()));
    assert!(desk.read("log.prn").starts_with(b"ENTRY\r\nENTRY\r\n"));
}

#[test]
#[ignore = "needs NASM"]
fn a_file_that_a_source_includes_is_an_input() {
    let desk = Desk::new();
    desk.write("a.asm", "%include \"code.inc\"\nincbin \"data.bin\"\n");
    desk.write("code.inc", "retf\n");
    desk.write("data.bin", "data");
    for line in [
        "cart build a.asm -o data.bin",
        "run a.asm --headless --transcript code.inc",
    ] {
        let done = desk.pcjr(&line.split(' ').collect::<Vec<_>>());
        done.code(2).stderr_has(&["it is also an input"]);
    }
}
