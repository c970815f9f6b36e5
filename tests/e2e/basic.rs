//! `pcjr basic`.

use std::process::Command;

use crate::support::{Desk, Printed};

const HELLO: &str = "10 PRINT \"café\"\n20 GOTO 10\n";
const HELLO_FILE: &[u8] =
    b"\xFF\x2B\x08\x0A\0\x91 \"caf\x82\"\0\x35\x08\x14\0\x89 \x0E\x0A\0\0\0\0\x1A";
/// As PC-BASIC protects the same bytes.
const HELLO_PROTECTED: &[u8] = b"\xFE\xB4\x6F\xBF\x54\xE2\x12\xBD\x4E\x24\x6B\x1B\xD4\x82\x4E\x17\xA9\xB2\x1A\xF3\x20\xF1\xA4\x6C\x03\xD6\x1A";

const VARIED: &str = "\
10 CLEAR ,,,32768!:SCREEN 5:PALETTE 1,&HC:PCOPY 0,1:NOISE 4,15,300
20 DEF FNA(X)=X^2/1.5+SQR(1E+10)-2.25#\\3 MOD &O17 'é and ░
30 WHILE INKEY$=\"\":IF ERL=20 THEN 10 ELSE GOSUB 50
40 WEND:DATA one, \"t:wo\",3:ON I GOTO 10,20,65529
50 OPTION BASE 1:PRINT TAB(3);USR1(0);MKI$(255);CVD(A$):TERM:REM the End
";

#[test]
fn text_is_tokenised_protected_and_listed() {
    let desk = Desk::new();
    desk.write("in.txt", HELLO);
    for (flags, file) in [(&[][..], HELLO_FILE), (&["--protect"], HELLO_PROTECTED)] {
        desk.pcjr(&[&["basic", "tokenize", "in.txt", "-o", "A.BAS"], flags].concat())
            .success()
            .stderr("");
        assert_eq!(desk.read("A.BAS"), file);
        desk.pcjr(&["basic", "list", "A.BAS"])
            .success()
            .stdout(HELLO);
    }
    desk.pcjr(&["basic", "list", "A.BAS", "--dos", "-o", "A.TXT"])
        .success();
    assert_eq!(
        desk.read("A.TXT"),
        b"10 PRINT \"caf\x82\"\r\n20 GOTO 10\r\n\x1A"
    );
    let report = desk
        .pcjr(&["basic", "list", "A.BAS", "--json"])
        .stdout_text();
    let report: serde_json::Value = serde_json::from_str(&report).unwrap();
    assert_eq!(report["protected"], true);
    assert_eq!(report["lines"][1], "20 GOTO 10");
}

#[test]
fn a_truncated_program_lists_what_is_there() {
    let desk = Desk::new();
    desk.write("A.BAS", &HELLO_FILE[..19]);
    desk.pcjr(&["basic", "list", "A.BAS"])
        .code(1)
        .stdout("10 PRINT \"café\"\n20 GOTO\n")
        .stderr_has(&["A.BAS", "cut short at line 20"]);
}

#[test]
fn errors_give_the_line_and_leave_no_file() {
    let desk = Desk::new();
    for (line, cause) in [
        ("PRINT", "no line number"),
        ("65530 END", "65529"),
        ("20 A=&H10000", "&H10000"),
    ] {
        desk.write("in.txt", format!("10 CLS\r\n\r\n{line}\r\n"));
        desk.pcjr(&["basic", "tokenize", "in.txt", "-o", "A.BAS"])
            .code(2)
            .stderr_has(&["in.txt: line 3", cause]);
        assert!(!desk.path("A.BAS").exists());
    }
}

#[test]
fn a_line_that_basic_would_keep_is_kept_with_a_warning() {
    let desk = Desk::new();
    let many_codes = format!("10 REM {}\r\n", "\x01\x02".repeat(20));
    let their_pictures = format!("10 REM {}\n", "☺☻".repeat(20));
    for (text, listing, warning) in [
        ("10 ?1E39\n", "10 PRINT 1.701412E+38\n", "Overflow; 1E39"),
        ("10 ?1.701412E+38\n", "10 PRINT 1.701412E+38\n", "Overflow"),
        ("10 REM ✓\n", "10 REM ?\n", "U+2713"),
        ("10 ?\"a\0b\"\r\n", "10 PRINT\"a\n", "NUL"),
        ("10 END\x1Aleft\r\nover", "10 END\n", "10 bytes"),
        (&many_codes, &their_pictures, ""),
    ] {
        desk.write("in.bas", text);
        (desk.pcjr(&["basic", "list", "in.bas"]).success())
            .stdout(listing.to_owned())
            .stderr_has(&[warning]);
    }
    desk.write("in.bas", "10 PRINT 1E39 ' ✓\n");
    (desk.pcjr(&["run", "in.bas", "--headless"]).success())
        .stdout("Overflow\n 1.701412E+38 \n")
        .stderr_has(&["1E39", "U+2713"]);
}

#[test]
fn the_input_is_never_replaced() {
    let desk = Desk::new();
    desk.write("in.txt", HELLO);
    desk.pcjr(&["basic", "tokenize", "in.txt", "-o", "in.txt"])
        .code(2);
    assert_eq!(desk.read("in.txt"), HELLO.as_bytes());
}

#[test]
#[ignore = "needs PC-BASIC"]
fn pc_basic_reads_our_files_and_we_read_its() {
    let desk = Desk::new();
    let convert = |kind: &str, input: &str| {
        let status = Command::new("/usr/bin/python3")
            .args([
                "-m",
                "pcbasic",
                "--preset=pcjr",
                &format!("--convert={kind}"),
                input,
                "PEER.BAS",
            ])
            .current_dir(desk.path(""))
            .status();
        assert!(status.unwrap().success());
        desk.read("PEER.BAS")
    };
    desk.write("in.txt", VARIED);
    desk.pcjr(&["basic", "list", "in.txt", "--dos", "-o", "TEXT.BAS"])
        .success();
    for (kind, flags) in [("B", &[][..]), ("P", &["--protect"])] {
        desk.pcjr(&[&["basic", "tokenize", "in.txt", "-o", "OURS.BAS"], flags].concat())
            .success();
        assert_eq!(convert("A", "OURS.BAS"), desk.read("TEXT.BAS"));
        convert(kind, "TEXT.BAS");
        // Tokenising again only moves the links to our load address.
        desk.pcjr(&[&["basic", "tokenize", "PEER.BAS", "-o", "MOVED.BAS"], flags].concat())
            .success()
            .stderr("");
        assert_eq!(desk.read("MOVED.BAS"), desk.read("OURS.BAS"));
    }
}
