//! Names with spaces, accents, a leading dash and bytes that are not UTF-8.

use crate::support::{DEMO, Desk, Printed};

/// For `printf`.
const NAMES: [&str; 2] = [r#"-Grüße & "it" #1"#, r"caf\351 \377"];

/// Runs lines in a folder with each odd name, where `$N` is that name too, and gives what they print.
fn with_each_name(lines: &str) -> Vec<String> {
    let run = |name| {
        let start = format!(r#"N=./$(printf -- '{name}'); mkdir "$N"; cd "$N"; DEMO='{DEMO}'"#);
        let lines = format!("set -e; {start}\n{lines}");
        Desk::new().shell(&lines).success().stdout_text()
    };
    NAMES.map(run).into()
}

#[test]
fn every_command_takes_them() {
    let lines = r#"
        pcjr cart new "$N" --kind basic --json
        cp "$N/rings.bas" "$N.bas"
        pcjr cart build "$N.bas" -o "$N.jrc" --json
        pcjr cart check "$N.jrc" --json
        pcjr cart info "$N.jrc" --json
        pcjr cart convert "$N.jrc" -o "$N.bin" --json
        pcjr cart fix "$N.bin" -o "$N.rom" --json
        pcjr basic tokenize "$N.bas" -o "$N.tok"
        pcjr basic list "$N.tok" --json
        pcjr disk create "$N.img" "$N"
        pcjr disk put "$N.img" "$N.bas" --text
        pcjr disk convert "$N.img" -o "$N.imz"
        pcjr disk ls "$N.imz" --json
        pcjr disk check "$N.img" --json
        pcjr disk get "$N.img" -o "$N.got"
        pcjr tape encode "$N.tok" -o "$N.cas"
        pcjr tape decode "$N.cas" -o "$N.tape" --json
        pcjr tape encode "$N.tape" -o "$N.2.cas"
        pcjr firmware export "$N" >/dev/null
        echo 'sleep 0.1' >"$N.script"
        pcjr run --headless --bios "$N/bios.rom" "$N.img" --script "$N.script" --json \
            --screenshot "$N.png" --dump-screen "$N.dump" --save-disk "$N.2.img"
        pcjr run --headless "$N.bas" --seconds 0.1 --json
        pcjr screen encode "$N.png" -o "$N.pic" --mode 4 --json
        pcjr screen decode "$N.pic" --mode 4 -o "$N/" --json
        pcjr info "$N.jrc" "$N.img" "$N.cas" --json
    "#;
    for printed in with_each_name(lines) {
        let reports = serde_json::Deserializer::from_str(&printed).into_iter();
        let reports: Vec<serde_json::Value> = reports.collect::<Result<_, _>>().unwrap();
        assert_eq!(reports.len(), lines.matches("--json").count());
    }
}

#[test]
fn a_batch_finds_them_in_folders_and_lists() {
    let lines = r#"
        mkdir "$N"; cp "$DEMO" "$N/$N.jrc"
        printf '%s\n' "$N/$N.jrc" >"$N.list"
        pcjr batch "$N" "@$N.list" --sleep 0.1 --out "$N.out" --junit "$N.xml" >/dev/null
        pcjr batch --merge "$N.out" --out "$N.all" --json
    "#;
    for printed in with_each_name(lines) {
        assert_eq!(printed.matches(r#""passed":true"#).count(), 2);
    }
}

#[test]
fn a_recorded_script_names_them() {
    let lines = r#"
        mkdir "$N"; cp "$DEMO" "$N/demo.jrc"
        printf 'insert cartridge demo.jrc\nsleep 0.1\n' >"$N/play"
        pcjr run --headless --script "$N/play" --record-script again
        pcjr run --headless --script again --json
    "#;
    for printed in with_each_name(lines) {
        assert!(printed.contains("insert cartridge"), "{printed}");
    }
}

#[test]
#[ignore = "needs NASM"]
fn nasm_finds_sources_and_includes_by_them() {
    let lines = r#"
        pcjr cart new "$N" >/dev/null
        mv "$N/hello.asm" "$N.asm"
        echo 'db "found"' >"$N/-thé vert.inc"
        echo '%include "-thé vert.inc"' >>"$N.asm"
        pcjr cart build "$N.asm" -I "$N" -o "$N.bin" >/dev/null
        cat "$N.bin"
    "#;
    assert!(with_each_name(lines).iter().all(|it| it.contains("found")));
}
