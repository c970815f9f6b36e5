//! `pcjr batch`: finding jobs, keeping them apart, resuming, sharding and manifests.

use std::collections::BTreeSet;
use std::fs;

use assert_cmd::assert::Assert;
use serde_json::{Value, json};

use crate::support::{BOOT_MESSAGE, Desk, Printed, bootable_diskette, guest, guest_rom};

const FOREVER: [&str; 2] = ["--seconds=1000000", "--sleep=1000000"];

fn with_diskettes(names: &[&str]) -> Desk {
    let desk = Desk::new();
    for name in names {
        fs::create_dir_all(desk.path(name).parent().unwrap()).unwrap();
        desk.write(name, bootable_diskette());
    }
    desk
}

fn batch(desk: &Desk, arguments: &str) -> Assert {
    let fixed = ["batch", "--debug-port"];
    desk.pcjr(&Vec::from_iter(
        fixed.into_iter().chain(arguments.split(' ')),
    ))
}

pub fn results(desk: &Desk, out: &str) -> Vec<Value> {
    let text = fs::read_to_string(desk.path(out).join("results.jsonl")).unwrap();
    Vec::from_iter(text.lines().map(|line| serde_json::from_str(line).unwrap()))
}

pub fn column(desk: &Desk, out: &str, field: &str) -> Vec<String> {
    let text = |result: &Value| result[field].as_str().unwrap().to_owned();
    results(desk, out).iter().map(text).collect()
}

#[test]
fn jobs_fail_alone_and_do_not_depend_on_how_many_run_at_once() {
    let long = format!("d/{}.img", "x".repeat(240));
    let desk = with_diskettes(&["d/-<b>.img", "d/a/game.img", "d/b/GAME.IMG", &long]);
    desk.write("d/empty.img", "");
    desk.write("d/README.TXT", "hello");
    #[cfg(unix)]
    std::os::unix::fs::symlink("..", desk.path("d/a/loop")).unwrap();
    let one = batch(&desk, "d -j1 --out d/one --json --save-disk copy.img").code(1);
    let two = batch(&desk, "d -j3 --out two --json --save-disk copy.img").code(1);
    assert_eq!(one.stdout_text(), two.stdout_text());
    assert_eq!(one.stdout_text().as_bytes(), desk.read("two/results.jsonl"));
    assert_eq!(desk.read("d/one/index.html"), desk.read("two/index.html"));
    two.stderr_has(&["skipped 1 file"]);
    let outcomes = ["passed", "passed", "passed", "error", "passed"];
    assert_eq!(column(&desk, "two", "outcome"), outcomes);
    assert_eq!(column(&desk, "two", "debug_output")[0], BOOT_MESSAGE);
    let folders = column(&desk, "two", "folder");
    let distinct = BTreeSet::from_iter(folders.iter().map(|folder| folder.to_lowercase()));
    assert_eq!(distinct.len(), 5);
    for file in ["screenshot.png", "screen.txt", "result.json", "copy.img"] {
        assert!(desk.path(format!("two/{}/{file}", folders[4])).is_file());
    }
}

#[test]
fn a_survey_takes_all_that_runs_as_it_is() {
    let desk = with_diskettes(&["d/a.img"]);
    desk.write("d/b.bin", guest_rom("echo.jrc"));
    desk.write("d/c.ROM", b"\xEB\xFE");
    desk.write("d/d.bat", "ECHO hello\r\n");
    desk.write("d/e.com", b"\xCD\x20");
    desk.write("d/f.bas", "10 END\n");
    desk.write("d/linked", b"\x7FELF\x01\x01");
    desk.write("d/notes.bin", "These are only words.\n");
    desk.write("d/source.asm", "ret\n");
    desk.write("glob.toml", "[[job]]\nmedia = 'd/*'");
    let names = ["a.img", "b.bin", "c.ROM", "d.bat", "e.com", "f.bas"];
    for jobs in ["d", "glob.toml"] {
        batch(&desk, &format!("{jobs} --sleep 0.1 --out out")).stderr_has(&["skipped 3 files"]);
        let expected = names.map(|name| format!("d/{name}"));
        assert_eq!(column(&desk, "out", "name"), expected);
    }
}

#[test]
fn a_result_has_the_warnings_of_its_job() {
    let desk = with_diskettes(&["a.img"]);
    batch(&desk, "a.img --size 8K --out out").success();
    let warning = "none of the media is a program to build, so these have no effect: --size 8192";
    assert_eq!(results(&desk, "out")[0]["warnings"], json!([warning]));
}

#[cfg(target_os = "linux")]
#[test]
fn whichever_output_finds_no_room_stops_the_batch() {
    let desk = with_diskettes(&["a.img"]);
    desk.write("demo.jrc", fs::read(crate::support::DEMO).unwrap());
    // The limit lets a screenshot through, and none of these.
    let batch = |flags| desk.shell(&format!("ulimit -f 60; pcjr batch demo.jrc a.img {flags}"));
    for flags in [
        "--sleep 1 --audio sound.wav",
        "--sleep 0.1 --trace trace.txt",
        "--sleep 0.1 --save-disk copy.img",
        "--step 'save disk copy.img'",
        "--step 'dump 0:0 65536 memory.bin'",
    ] {
        batch(flags).code(2).stderr_has(&["no room"]);
    }
    batch("--sleep 0.1").success();
}

#[test]
fn a_manifest_takes_flags_that_need_others_and_files_with_segments() {
    let desk = with_diskettes(&["a.img"]);
    let map = concat!(env!("CARGO_MANIFEST_DIR"), "/crates/fuzz/seeds/nasm.map");
    desk.write("a.map", fs::read(map).unwrap());
    let text = "[[job]]\nmedia = 'a.img'\ntrace_range = '0:7C00-7C01'\ntrace = 'trace.txt'\n\
                symbols = 'a.map@E000'";
    desk.write("b.toml", text);
    batch(&desk, "b.toml --out out").success();
    let folder = &column(&desk, "out", "folder")[0];
    let trace = desk.read(&format!("out/{folder}/trace.txt"));
    assert!(String::from_utf8(trace).unwrap().contains("0000:7C00"));
}

#[test]
fn resuming_runs_only_what_is_torn_or_changed() {
    let desk = with_diskettes(&["a.img", "b.img", "c.img", "out/mine.img"]);
    let line = "a.img b.img c.img --out out";
    batch(&desk, line).success();
    let whole = desk.read("out/results.jsonl");
    desk.write("out/results.jsonl", &whole[..whole.len() - 30]);
    let resume =
        |more: &str, done| batch(&desk, &format!("{line} --resume{more}")).stderr_has(&[done]);
    resume("", "2 of 3 jobs").success();
    assert_eq!(desk.read("out/results.jsonl"), whole);
    desk.write("b.img", "");
    resume("", "2 of 3 jobs").code(1);
    resume(" --ram 64K", "0 of 3 jobs");
    batch(&desk, "a.img --out out").success();
    assert_eq!(column(&desk, "out", "name"), ["a.img"]);
    assert!(desk.path("out/mine.img").exists());
}

#[test]
fn shards_merge_into_the_results_of_one_run() {
    let desk = with_diskettes(&["d/a.img", "d/b.img", "d/c.img"]);
    batch(&desk, "d --out whole").success();
    batch(&desk, "d --out one --shard 1/2").success();
    let merge =
        |folders: &[&str]| desk.pcjr(&[&["batch", "--merge", "--out", "all"], folders].concat());
    merge(&["one"])
        .code(1)
        .stderr_has(&["1 of 3 jobs", "shard 2/2"]);
    batch(&desk, "d --out two --shard 2/2").success();
    merge(&["two", "one"]).success();
    assert_eq!(
        desk.read("all/results.jsonl"),
        desk.read("whole/results.jsonl")
    );
    for screenshot in column(&desk, "all", "screenshot") {
        assert!(desk.path("all").join(screenshot).is_file());
    }
    batch(&desk, "d --out one --shard 2/2").success();
    desk.pcjr(&["batch", "--merge", "one", "--out", "one"])
        .success();
    assert_eq!(desk.read("one/index.html"), desk.read("whole/index.html"));
    batch(&desk, "d/a.img --out two").success();
    merge(&["one", "two"])
        .code(2)
        .stderr_has(&["different batches"]);
}

#[test]
fn a_job_that_takes_too_long_is_killed() {
    let desk = Desk::new();
    let line = ["batch", &guest("echo.jrc"), "--timeout=0.2", "--out=out"];
    desk.pcjr(&[&line[..], &FOREVER].concat()).code(1);
    assert_eq!(column(&desk, "out", "outcome"), ["timeout"]);
}

#[cfg(unix)]
#[test]
fn a_job_whose_process_dies_fails_alone() {
    let desk = with_diskettes(&["a.img"]);
    // The host kills the endless job once it has had a second of processor time.
    let status = std::process::Command::new("sh")
        .args([
            "-c",
            r#"ulimit -c 0; ulimit -t 1; exec "$@" >/dev/null 2>&1"#,
            "sh",
        ])
        .args([env!("CARGO_BIN_EXE_pcjr"), "batch", &guest("echo.jrc")])
        .args(["a.img", "--debug-port", "--out=out"])
        .args(FOREVER)
        .current_dir(desk.path(""))
        .status();
    assert_eq!(status.unwrap().code(), Some(1));
    assert_eq!(column(&desk, "out", "outcome"), ["panicked", "passed"]);
}

#[cfg(unix)]
#[test]
fn an_interrupted_job_is_not_a_failure() {
    use std::io::{BufRead, BufReader};
    use std::process::{Command, Stdio};

    let desk = with_diskettes(&["a.img"]);
    let line = [
        "batch",
        "a.img",
        &guest("echo.jrc"),
        "--debug-port",
        "--json",
        "--out=out",
    ];
    let mut command = desk.command(&[&line[..], &FOREVER].concat());
    let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    lines.next().unwrap().unwrap();
    let interrupt = format!("kill -INT {}", child.id());
    Command::new("sh")
        .args(["-c", &interrupt])
        .status()
        .unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert_eq!(column(&desk, "out", "name"), ["a.img"]);
    assert!(desk.path("out/index.html").is_file());
}

#[test]
fn wrong_usage_runs_nothing() {
    let desk = with_diskettes(&["a.img"]);
    fs::create_dir(desk.path("none")).unwrap();
    desk.write("index.html", "mine");
    desk.write("away.script", "screenshot ../shot.png");
    for (line, cause) in [
        ("a.img --shard 0/2", "numbered from 1"),
        ("a.img --write-back", "--save-disk"),
        ("a.img --audio ../a.wav", "without a folder"),
        ("a.img --script away.script", "job's folder"),
        ("a.img --step slep", "sleep"),
        ("a.img --out .", "not written by pcjr batch"),
        ("none", "no jobs"),
    ] {
        batch(&desk, line).code(2).stderr_has(&[cause]);
    }
    assert!(!desk.path("pcjr-results").exists());
}

#[test]
fn the_sample_manifest_passes() {
    let desk = Desk::new();
    let manifest = concat!(env!("CARGO_MANIFEST_DIR"), "/samples/batch.toml");
    desk.pcjr(&["batch", manifest, "--out=out", "--junit=out/junit.xml"])
        .success();
    let names = column(&desk, "out", "name");
    assert_eq!(names[3], "powers on: starters/greet.jrc");
    assert!(column(&desk, "out", "screen")[1].contains("something: PCjr"));
    let folder = &column(&desk, "out", "folder")[1];
    assert!(desk.path(format!("out/{folder}/typed.png")).is_file());
    assert!(desk.path("out/junit.xml").is_file());
}

#[test]
fn a_manifest_is_read_as_windows_saves_it() {
    let desk = with_diskettes(&["m/d/A.IMG", "m/Game [a].img"]);
    let text = "\u{FEFF}[[job]]\r\nmedia = 'd\\*.img'\r\n\
                [[job]]\r\nmedia = 'Game [a].img'\r\nexpect = 'failed'\r\n";
    desk.write(
        "m/b.TOML",
        Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes)),
    );
    batch(&desk, "m/b.TOML --out out").code(1);
    assert_eq!(column(&desk, "out", "name"), ["d/A.IMG", "Game [a].img"]);
    assert_eq!(
        column(&desk, "out", "message"),
        ["", "expected failed, but got passed"]
    );
}

#[test]
fn every_fault_of_a_manifest_is_reported_by_line() {
    let desk = Desk::new();
    let text = "[defaults]\nsecnods = 3\n[[job]]\nmedia = '*.img'\nram = '1K'\nexpect = 'runing'\n\
                [[job]]\nsteps = ['slep 1']\n";
    desk.write("b.toml", text);
    batch(&desk, "b.toml").code(2).stderr_has(&[
        "line 2: unknown key `secnods`; did you mean `seconds`?",
        "line 4: *.img: no media",
        "line 5: invalid value '1K'",
        "line 6: unknown outcome `runing`; did you mean `running`?",
        "line 7: step `slep 1`",
    ]);
    desk.write("b.toml", "version = 2\nnovelty = 1");
    batch(&desk, "b.toml").code(2).stderr_has(&["newer pcjr"]);
}
