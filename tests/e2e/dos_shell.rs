//! The built-in DOS's command interpreter.

use crate::support::{Desk, Printed, guest};

const GREET: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/samples/starters/greet.jrc");
/// Ends with return code 3.
const FAIL: &[u8] = b"\xB8\x03\x4C\xCD\x21";
/// Copies up to 99 bytes from standard input to standard output.
const CAT: &[u8] = b"\xB4\x3F\x31\xDB\xB9\x63\x00\xBA\x00\x02\xCD\x21\x91\xB4\x40\x43\xCD\x21\xC3";

/// A desk whose `disk.img` holds these files.
fn diskette(files: &[(&str, &[u8])]) -> Desk {
    let desk = Desk::new();
    for (name, contents) in files {
        desk.write(name, contents);
    }
    desk.pcjr(&["disk", "create", "disk.img"]).success();
    for (name, _) in files {
        desk.pcjr(&["disk", "put", "disk.img", name]).success();
    }
    desk
}

/// All that is printed, up to `end`, when `keys` are typed.
fn session(desk: &Desk, more: &[&str], keys: &str, end: &str) -> String {
    let steps = ["--type", keys, "--wait", end, "--transcript", "-"];
    let arguments = [&["disk.img", "--seconds", "600"], more, &steps].concat();
    desk.run(&arguments).success().stdout_text()
}

#[track_caller]
fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "{part:?} is not in:\n{text}");
}

/// A line of a listing, less the time stamp or the free space, which vary.
fn steady(line: &str) -> &str {
    let is_entry = line.len() == 39 && line.as_bytes()[35] == b':';
    match line.ends_with("bytes free") {
        true => &line[..17],
        false if is_entry => &line[..21],
        false => line,
    }
}

/// `shell.expected` is what PC DOS 2.10 prints for `shell.bat`.
#[test]
fn a_long_batch_file_prints_what_pc_dos_prints() {
    let desk = diskette(&[
        ("A.TXT", b"alpha\r\n\x1Arest"),
        ("B.TXT", b"beta\r\n"),
        ("NEXT.BAT", b"echo %0 %1\r\ngoto nowhere\r\n"),
        ("T.BAT", &std::fs::read(guest("shell.bat")).unwrap()),
        ("WIDE.COM", b"\xB8\x02\x00\xCD\x10\xC3"),
    ]);
    let text = session(&desk, &[], "wide\\nt one two\\n", "Label not found");
    let expected = std::fs::read_to_string(guest("shell.expected")).unwrap();
    let ours = text.lines().skip_while(|line| *line != "A>vol").map(steady);
    let ours: Vec<_> = ours.take(expected.lines().count()).collect();
    assert_eq!(ours.join("\n"), expected.trim_end());
}

#[test]
fn a_batch_file_works_however_it_was_saved() {
    let text = "@echo off\necho café\nif exist autoexec.bat echo done\n";
    let wide = format!("\u{FEFF}{text}");
    for file in [
        text.as_bytes().to_vec(),
        wide.replace('\n', "\r\n").into_bytes(),
        wide.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        b"@echo off\r\necho caf\x82\r\necho done\x1Aecho junk".to_vec(),
    ] {
        let desk = diskette(&[("AUTOEXEC.BAT", &file)]);
        assert_has(&session(&desk, &[], "", "A>"), "\ncafé\ndone\n\nA>");
    }
}

#[test]
fn pipes_work_on_a_protected_diskette() {
    let desk = diskette(&[("CAT.COM", CAT)]);
    let keys = "echo piped|cat|cat\\nver\\n";
    let text = session(&desk, &["--write-protect"], keys, "Version");
    assert_has(&text, "|cat\npiped\n\nA>");
}

#[test]
fn programs_are_found_along_the_path_and_set_the_error_level() {
    let batch = b"@echo off\nmd bin\ncopy fail.com bin\\f.com>nul\npath \\no;\\bin\nf\n\
        if errorlevel 3 if not errorlevel 4 echo three\ncd bin\ncd..\ncd\n";
    let desk = diskette(&[("FAIL.COM", FAIL), ("AUTOEXEC.BAT", batch)]);
    assert_has(&session(&desk, &[], "", "A>"), "\nthree\nA:\\\n");
}

#[test]
fn a_cartridge_command_comes_before_a_file() {
    let desk = diskette(&[("GREET.BAT", b"echo file")]);
    let text = session(&desk, &[GREET], "a:greet.bat Ada\\n", "Ada!");
    assert_has(text.lines().next().unwrap(), "GREET");
    assert_has(&text, "Hello, Ada!");
}

#[test]
fn an_endless_batch_file_takes_time_and_can_be_broken() {
    let desk = diskette(&[("AUTOEXEC.BAT", b"@echo off\n:a\ngoto a\n")]);
    let steps = ["--sleep", "5", "--type", "\\x03", "--wait", "(Y/N)?"];
    assert_has(&session(&desk, &steps, "y", "A>"), "Terminate batch job");
}

#[test]
fn a_nested_shell_returns_and_keeps_its_variables_to_itself() {
    let desk = diskette(&[
        ("IN.BAT", b"@set x=inner\n@echo %x%\n"),
        ("AUTOEXEC.BAT", b"@set x=outer\n@command /c in\n@echo %x%\n"),
    ]);
    assert_has(&session(&desk, &[], "", "A>"), "inner\nouter\n");
}

#[test]
fn the_shell_holds_no_more_than_its_limits() {
    let desk = Desk::new();
    desk.write("BIG.BAT", vec![b' '; 12 << 20]);
    desk.write("T.BAT", "COPY /B BIG.BAT+BIG.BAT+BIG.BAT NUL\nBIG\n");
    let printed = desk.run(&["T.BAT", "--seconds", "3600"]).stdout_text();
    assert_has(&printed, "Insufficient disk space");
    assert_has(&printed, "Batch file is over the limit of 1 MB");
}

#[test]
fn lines_without_a_name_are_remarks_and_echo_can_print_an_empty_line() {
    let desk = Desk::new();
    let lines =
        "@echo off\r\n. press <Enter>\r\n\"so\r\n[is]\r\n/this\r\necho  \r\necho ;\r\necho \r\n";
    desk.write("GO.BAT", lines);
    desk.run(&["GO.BAT"])
        .success()
        .stdout(" \n;\nECHO is off\n");
}

#[test]
fn a_device_that_fails_is_named() {
    let desk = Desk::new();
    desk.write("GO.BAT", "@echo x>COM1");
    let text = desk.run(&["GO.BAT"]).code(1).stdout_text();
    assert_has(&text, "Write fault error writing device COM1");
}

#[test]
fn a_batch_file_that_is_rewritten_goes_on_at_the_same_offset() {
    let desk = Desk::new();
    let start = "@echo off\r\ncd SUB\r\ncopy ..\\NEW ..\\GO.BAT >nul\r\n";
    std::fs::create_dir(desk.path("SUB")).unwrap();
    desk.write("GO.BAT", format!("{start}echo old\r\n"));
    desk.write(
        "NEW",
        format!("{start}echo new\r\necho echo more>>\\GO.BAT\r\n"),
    );
    desk.run(&["GO.BAT"]).success().stdout("new\nmore\n");
}
