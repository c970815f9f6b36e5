//! Text gives the same result however an editor saved it.

use crate::support::{Desk, Printed};

/// Text whose only letter beyond ASCII is é and whose only quotes are `<` and `>`, in each form.
fn forms(text: &str) -> Vec<Vec<u8>> {
    let straight = text.replace(['<', '>'], "\"");
    let narrow = |codes: [u8; 3]| {
        let code = |it| "é<>".chars().position(|known| known == it);
        Vec::from_iter((text.chars()).map(|it| code(it).map_or(it as u8, |at| codes[at])))
    };
    let wide = format!("\u{FEFF}{}", straight.replace('\n', "\r\n"));
    vec![
        straight.clone().into(),
        wide.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        straight.replace('é', "e\u{301}").into(),
        straight.replace(' ', "\u{A0}").into(),
        text.replace('<', "“").replace('>', "”").into(),
        narrow([0x82, b'"', b'"']),
        narrow([0xE9, b'"', b'"']),
        narrow([0xE9, 0x93, 0x94]),
    ]
}

fn contains(bytes: &[u8], part: &[u8]) -> bool {
    bytes.windows(part.len()).any(|window| window == part)
}

#[test]
fn basic_text_lists_and_runs_alike() {
    let desk = Desk::new();
    for form in forms("10 PRINT <un café>\n") {
        desk.write("p.bas", form);
        desk.pcjr(&["basic", "list", "p.bas", "--dos"])
            .stdout(&b"10 PRINT \"un caf\x82\"\r\n\x1A"[..]);
        desk.run(&["p.bas"]).success().stdout("un café\n");
    }
}

#[test]
fn text_for_diskettes_and_tapes_is_in_the_pcs_code() {
    let desk = Desk::new();
    for form in forms("say <un café>\n") {
        desk.write("t.txt", form);
        desk.pcjr(&["disk", "create", "d.img", "t.txt", "--text"])
            .success();
        assert!(contains(&desk.read("d.img"), b"say \"un caf\x82\"\r\n"));
        desk.pcjr(&["tape", "encode", "t.txt", "-o", "t.cas"])
            .success();
        desk.pcjr(&["tape", "decode", "t.cas", "-o", "."]).success();
        assert_eq!(desk.read("T.DAT"), b"say \"un caf\x82\"\r\n");
    }
}

#[test]
fn batch_files_and_scripts_agree_in_every_form() {
    let desk = Desk::new();
    let batch_files = forms("@ECHO OFF\nECHO <café>!\n");
    let scripts = forms("type <T\\n>\nwait <\\x22café\\x22!> timeout 20\nexpect <\\x82>\n");
    for (batch_file, script) in batch_files.into_iter().zip(scripts) {
        desk.write("T.BAT", batch_file);
        desk.write("s", script);
        desk.run(&[".", "--script", "s"]).success();
    }
}

#[test]
fn a_guess_is_told_and_a_plain_case_is_not() {
    let desk = Desk::new();
    let list = |file: &[u8]| {
        desk.write("p.bas", file);
        desk.pcjr(&["basic", "list", "p.bas"]).success()
    };
    list(b"10 REM\n20 REM caf\xE9\n").stderr_has(&["Windows-1252", "line 2 has 'é'"]);
    list(b"10 REM m\xE1s\n").stderr_has(&["code page 437", "'ß'"]);
    list(b"10 REM caf\xC3\xA9 No\xEBl\n")
        .stdout("10 REM café Noël\n")
        .stderr_has(&["a mix of UTF-8"]);
    list("10 PRINT \"Say “don’t” – twice…\"\n".as_bytes())
        .stdout("10 PRINT \"Say 'don't' - twice...\"\n")
        .stderr_has(&["line 10 has '“'"]);
    list(b"10 REM caf\x82 \xC9\xCD\xBB\n").stderr("");
}

#[test]
#[ignore = "needs NASM"]
fn nasm_sources_and_their_includes_assemble_alike() {
    let desk = Desk::new();
    std::fs::create_dir(desk.path("src")).unwrap();
    let sources = forms("db <un café> ; a note\n%include <../a.inc>\n");
    for (source, include) in sources.into_iter().zip(forms("db <thé>, 0\n")) {
        desk.write("src/a.asm", source);
        desk.write("a.inc", include);
        desk.pcjr(&["cart", "build", "src/a.asm", "-o", "a.bin"])
            .success();
        assert!(contains(&desk.read("a.bin"), b"un caf\x82th\x82\0"));
    }
}
