//! The built-in BASIC's input, files and tapes.

use std::fs;
use std::process::{Command, Stdio};

use assert_cmd::assert::Assert;

use crate::support::{Desk, Printed, guest};

/// In `tests/guests/basic_files`, each with the output on which we and PC-BASIC agree.
const AGREED: [&str; 3] = ["sequential", "random", "chaining"];

fn desk_with(program: impl AsRef<[u8]>) -> Desk {
    let desk = Desk::new();
    desk.write("T.BAS", program);
    desk
}

fn run(desk: &Desk, arguments: &[&str]) -> Assert {
    desk.run(&[&["T.BAS", "--seconds", "300"], arguments].concat())
}

fn agreed(name: &str, extension: &str) -> String {
    fs::read_to_string(guest(&format!("basic_files/{name}.{extension}"))).unwrap()
}

fn lines(text: &str) -> Vec<&str> {
    let lines = text.trim_end().lines();
    lines.map(str::trim_end).collect()
}

#[test]
fn programs_with_files_print_the_agreed_output() {
    for name in AGREED {
        let outcome = run(&desk_with(agreed(name, "bas")), &[]).success();
        let expected = agreed(name, "out");
        assert_eq!(lines(&outcome.stdout_text()), lines(&expected), "{name}");
    }
}

#[test]
#[ignore = "needs PC-BASIC"]
fn pc_basic_prints_and_writes_the_same() {
    let data: [&[&str]; 3] = [&["S.DAT", "NEW"], &["R.DAT"], &["M.BAS", "TWO.BAS", "KEPT"]];
    for (name, files) in AGREED.into_iter().zip(data) {
        let [ours, theirs] = [(); 2].map(|()| desk_with(agreed(name, "bas")));
        run(&ours, &["--write-back"]).success();
        let output = Command::new("timeout")
            .args("120 /usr/bin/python3 -m pcbasic T.BAS --preset=pcjr".split(' '))
            .args(["--interface=none", "--quit", "--output=stdout"])
            .env("HOME", theirs.path(""))
            .current_dir(theirs.path(""))
            .stdin(Stdio::null())
            .output()
            .unwrap();
        let printed = String::from_utf8_lossy(&output.stdout);
        assert_eq!(lines(&printed), lines(&agreed(name, "out")), "{name}");
        for file in files {
            assert_eq!(ours.read(file), theirs.read(file), "{file}");
        }
    }
}

#[test]
fn write_fills_a_random_files_record() {
    let desk = desk_with(
        "10 OPEN \"R\",1,\"R\",12:WRITE#1,\"abcde\",12:PUT 1:WRITE#1,\"x\",3:PUT 1\n\
         20 GET 1,2:INPUT#1,A$,A:PRINT A$;A\n",
    );
    run(&desk, &["--write-back"]).success().stdout("x 3 \n");
    assert_eq!(desk.read("R"), b"\"abcde\",12\r\n\"x\",3     \r\n");
}

#[test]
fn an_open_file_is_safe_by_any_path() {
    let desk = desk_with(
        "10 ON ERROR GOTO 50:MKDIR \"D\":OPEN \"O\",1,\"F\":PRINT#1,\"kept\"\n\
         20 OPEN \"O\",2,\"C:F\":OPEN \"A\",2,\"D\\..\\F\":KILL \"\\F\":OPEN \"O\",2,\"D\\F\"\n\
         30 OPEN \"O\",2,CHR$(0):OPEN \"O\",2,\"D\\G\":END\n\
         50 PRINT ERR;:RESUME NEXT\n",
    );
    let printed = run(&desk, &["--write-back"]).success().stdout_text();
    assert_eq!(printed.trim(), "55  55  55  55  52");
    assert_eq!(desk.read("F"), b"kept\r\n\x1A");
}

#[test]
fn file_0_ends_with_standard_input() {
    let desk = desk_with("10 WHILE NOT EOF(0):INPUT A:S=S+A:WEND:PRINT S\n");
    for (input, sum) in [
        ("", " 0 \n"),
        ("20\n22\n", " 42 \n"),
        ("7\r\n\x1A", " 7 \n"),
    ] {
        let command = desk.command(&["run", "T.BAS", "--headless"]);
        let outcome = assert_cmd::Command::from_std(command)
            .write_stdin(input)
            .assert();
        let printed = outcome.success().stdout_text();
        assert!(printed.ends_with(sum), "{printed}");
    }
}

#[test]
fn input_asks_again_until_the_answer_fits() {
    let desk = desk_with("10 INPUT \"n\";I,A$(I):LINE INPUT B$:WRITE I,A$(12),B$\n5 DIM A$(12)\n");
    let typed = "1\n1,2,3\nx,y\n\"1\",2\n1,\"a\"b\n1 2, \" a,b\" \n\"c\", d\n";
    let printed = run(&desk, &["--type", typed, "--sleep", "5"]).stdout_text();
    assert_eq!(
        printed.matches("?Redo from start\nn? ").count(),
        5,
        "{printed}"
    );
    assert!(printed.ends_with("12,\" a,b\",\"\"c\", d\"\n"), "{printed}");
}

#[test]
fn load_takes_text_as_editors_save_it() {
    let text = "20 PRINT \"é\" ' 5 €\n10 IF 0 THEN A=1E99\n";
    let marked = format!("\u{FEFF}{text}");
    for file in [
        text.as_bytes().to_vec(),
        marked.replace('\n', "\r\n").into_bytes(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        b"10 IF 0 THEN A=1E99\r20 PRINT \"\x82\"\r\x1A\0junk".to_vec(),
    ] {
        let desk = desk_with("10 RUN \"next\"\n");
        desk.write("NEXT.BAS", file);
        run(&desk, &[]).success().stdout("Overflow\né\n");
    }
}

#[test]
fn a_file_that_is_no_program_is_an_error() {
    for (statement, file, message) in [
        (
            "LOAD",
            &b"10 END\r\nPRINT\r\n"[..],
            "Direct statement in file",
        ),
        ("MERGE", b"\xFF\0\0\x1A", "Bad file mode"),
        ("BLOAD", b"10 PRINT 1\r\n", "Bad file mode"),
    ] {
        let desk = desk_with(format!("10 {statement} \"X\"\n"));
        desk.write("X.BAS", file);
        run(&desk, &[]).code(1).stderr_has(&[message]);
    }
}

#[test]
fn a_diskette_s_faults_are_errors_that_can_be_trapped() {
    let desk = desk_with(
        "10 ON ERROR GOTO 90:OPEN \"O\",1,\"A:X\"\n\
         20 FOR I=1 TO 700:PRINT#1,SPACE$(250):NEXT:PRINT \"fits\"\n\
         90 PRINT ERR:ON ERROR GOTO 0\n",
    );
    desk.pcjr(&["disk", "create", "d.img", "--size", "160K"])
        .success();
    for (arguments, number) in [
        (&["d.img", "--write-protect"][..], " 70 \n"),
        (&["d.img"], " 61 \n"),
    ] {
        run(&desk, arguments).code(1).stdout(number);
    }
}

#[test]
fn files_lists_names_in_columns() {
    let desk = desk_with("10 MKDIR \"D\":OPEN \"O\",1,\"LONGNAME.X\":CLOSE:FILES\n");
    desk.pcjr(&["disk", "create", "d.img"]).success();
    let listing = "A:\\\nD           <DIR> LONGNAME.X\n 360448 Bytes free\n\n";
    run(&desk, &["d.img"]).success().stdout(listing);
}

const SAVES: &str = "10 PRINT \"hi\"\nSAVE \"one\"\nSAVE \"two\",A\nSAVE \"three\",P\n\
    DEF SEG=4096:POKE 0,165:BSAVE \"four\",0,300\n\
    OPEN \"O\",1,\"five\":?#1,SPACE$(254):WRITE#1,\"x\",2:CLOSE:?6*7\n";

#[test]
fn every_type_of_file_goes_to_tape_and_comes_back() {
    let desk = Desk::new();
    let record = ["--type", SAVES, "--wait", " 42", "--record-tape", "t.cas"];
    desk.run(&[&record[..], &["--seconds", "300"]].concat())
        .success();
    desk.pcjr(&["tape", "decode", "t.cas", "-o", "out"])
        .success();
    assert_eq!(
        desk.read("out/one.BAS"),
        b"\xFF\x29\x08\x0A\0\x91 \"hi\"\0\0\0\x1A"
    );
    assert_eq!(desk.read("out/three.txt"), b"10 PRINT \"hi\"\n");
    assert!(
        desk.read("out/four.BIN")
            .starts_with(b"\xFD\0\x10\0\0\x2C\x01\xA5")
    );
    assert!(desk.read("out/five.DAT").ends_with(b" \r\n\"x\",2\r\n"));

    let loads = "RUN \"two\"\nBLOAD \"four\":DEF SEG=4096:?PEEK(0)\n\
        OPEN \"I\",1,\"five\":LINE INPUT#1,A$:INPUT#1,B$,C:?LEN(A$);B$;C;EOF(1)\nCLOSE:LOAD \"six\"\n";
    let steps = ["--wait", "Ok", "--type", loads, "--wait", "Device Timeout"];
    let flags = ["t.cas", "--seconds", "300", "--transcript", "-"];
    let printed = desk
        .run(&[&flags[..], &steps].concat())
        .success()
        .stdout_text();
    for part in [
        "one     .B Found.\nhi",
        "two     .A Found.\nhi",
        "three   .P Skipped.\nfour    .M Found.\n 165",
        "five    .D Found.\n 254 x 2 -1",
    ] {
        assert!(printed.contains(part), "{part} in {printed}");
    }
}
