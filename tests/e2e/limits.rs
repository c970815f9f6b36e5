//! Inputs past their limits, which are refused by name within 2 GB of memory.

use std::fs::{self, File};
use std::os::unix::fs::symlink;

use crate::support::{Desk, Printed};

const HUGE: u64 = 5 << 30;
const READERS: [&str; 19] = [
    "info X",
    "cart build X -o out.jrc",
    "cart check X",
    "cart fix X -o out.jrc",
    "cart convert X -o out.bin",
    "disk ls X",
    "disk get X -o out",
    "disk create out.img --boot-program X",
    "disk convert X -o out.imd",
    "basic list X",
    "basic tokenize X -o out.bas",
    "screen decode X -o out.png",
    "screen encode X -o out.bin --mode 4",
    "run --headless --bios X",
    "run --headless --font X",
    "run --headless --script X",
    "run --headless --step 'compare X'",
    "run --headless --step 'insert diskette X'",
    "batch --files-from X",
];

#[track_caller]
fn assert_refuses(desk: &Desk, arguments: &str, cause: &str) {
    desk.shell(&format!("ulimit -v 2000000; pcjr {arguments}"))
        .append_context("arguments", arguments.to_owned())
        .code(2)
        .stderr_has(&[cause]);
}

fn write_sparse(desk: &Desk, name: &str, start: &[u8]) {
    desk.write(name, start);
    let file = File::options().write(true).open(desk.path(name));
    file.unwrap().set_len(HUGE).unwrap();
}

#[test]
fn every_reader_refuses_what_is_huge_or_no_file() {
    let desk = Desk::new();
    write_sparse(&desk, "huge", b"");
    symlink("loop", desk.path("loop")).unwrap();
    fs::create_dir(desk.path("folder")).unwrap();
    for (input, cause) in [
        ("huge", "huge: it is larger than the limit of"),
        ("loop", "loop: Too many levels"),
        ("folder", "folder: it is a folder"),
    ] {
        for reader in READERS {
            assert_refuses(&desk, &reader.replace('X', input), cause);
        }
    }
    for arguments in ["run --headless /dev/zero", "tape encode huge -o out.cas"] {
        assert_refuses(&desk, arguments, "limit of 16 MB");
    }
    assert_refuses(&desk, "batch --files-from - </dev/zero", "limit of 128 MB");
}

#[test]
fn a_pipe_is_read_only_if_it_gets_a_writer() {
    let desk = Desk::new();
    desk.shell("mkfifo pipe; echo 10 end >pipe & pcjr basic list pipe")
        .success()
        .stdout("10 END\n");
    assert_refuses(&desk, "tape ls pipe", "limit of 5 seconds");
}

#[test]
fn recordings_are_bounded_whatever_their_headers_claim() {
    let desk = Desk::new();
    let format =
        b"RIFF\0\0\0\0WAVEfmt \x10\0\0\0\x01\0\x01\0\x44\xAC\0\0\x88\x58\x01\0\x02\0\x10\0";
    write_sparse(&desk, "long.wav", &[&format[..], b"data\0\0\0\0"].concat());
    write_sparse(&desk, "long.cas", b"");
    for arguments in ["tape ls long.wav", "info long.cas", "run long.wav"] {
        assert_refuses(&desk, arguments, "limit of 6 hours");
    }
    write_sparse(&desk, "junk.wav", b"RIFF\0\0\0\0WAVEJUNK\xF0\xFF\xFF\xFF");
    write_sparse(&desk, "tag.mp3", b"ID3\x04\0\0\x7F\x7F\x7F\x7F");
    for arguments in ["tape ls junk.wav", "tape ls tag.mp3"] {
        assert_refuses(&desk, arguments, "limit of 64 MB");
    }
    let picture_of_4_gb = b"fLaC\x86\0\0\x08\0\0\0\x03\xFF\xFF\xFF\xF0";
    desk.write("picture.flac", picture_of_4_gb);
    assert_refuses(&desk, "tape ls picture.flac", "cannot be read");
}

#[test]
fn no_tape_is_written_that_could_not_be_read() {
    let desk = Desk::new();
    desk.write("data", vec![0xFF; 1 << 20]);
    let (long, fast) = ("data data data -o out.cas", "data -o out.wav --rate 384000");
    for (arguments, cause) in [(long, "limit of 6 hours"), (fast, "limit of 4 GB")] {
        assert_refuses(&desk, &format!("tape encode --raw {arguments}"), cause);
    }
}

#[test]
fn folders_have_a_greatest_depth() {
    let desk = Desk::new();
    let levels = |count| "a/".repeat(count);
    fs::create_dir_all(desk.path(levels(32))).unwrap();
    desk.pcjr(&["disk", "create", "d.img", "a"]).success();
    let deeper = format!("disk mkdir d.img {}", levels(33));
    assert_refuses(&desk, &deeper, "limit of 32 levels");
    fs::create_dir_all(desk.path(levels(102))).unwrap();
    assert_refuses(&desk, "disk put d.img a", "limit of 32 levels");
    assert_refuses(&desk, "batch a", "limit of 100 levels");
}

#[test]
fn scripts_are_bounded() {
    let desk = Desk::new();
    let numbered = |count, line: fn(u32) -> String| (0..count).map(line).collect::<String>();
    for (script, cause) in [
        (
            ("at 0 ".repeat(1001) + "\n").repeat(1000),
            "limit of 1000000 steps",
        ),
        ("#".repeat(2 << 20), "limit of 1 MB"),
        (
            format!("type '{}'", "a".repeat(1_000_001)),
            "limit of 1000000 characters",
        ),
        (
            numbered(1001, |it| format!("expect regex a{it}\n")),
            "limit of 1000 different regular",
        ),
        (
            numbered(10_001, |it| format!("dump 0 1 {it}\n")),
            "limit of 10000 different files",
        ),
    ] {
        desk.write("s", script);
        assert_refuses(&desk, "batch none.jrc --script s", cause);
    }
}

#[test]
fn batches_are_bounded() {
    let desk = Desk::new();
    assert_refuses(&desk, "batch a.jrc --jobs 1025", "limit of 1024");
    desk.write("list", "a\n".repeat(1_000_001));
    assert_refuses(&desk, "batch @list", "limit of 1000000 jobs");
    for (manifest, cause) in [
        ("#".repeat(9 << 20), "limit of 8 MB"),
        (
            format!("x = [{}]", "{a=1},".repeat(1_000_000)),
            "limit of 750000",
        ),
        (
            format!("[[job]]\nsteps = 'type \"{}\"'", "a".repeat(200_000)),
            "limit of 120K",
        ),
    ] {
        desk.write("m.toml", manifest);
        assert_refuses(&desk, "batch m.toml", cause);
    }
}
