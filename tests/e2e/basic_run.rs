//! Every way in which the built-in BASIC starts.

use pcjr_basic::Program;

use crate::support::{Desk, Printed, jrc};

const RINGS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/samples/starters/rings.jrc");
const ANSWER: &str = "10 PRINT \"is\";6*7\n";

fn desk_with(program: &str) -> Desk {
    let desk = Desk::new();
    desk.write("x.bas", program);
    desk
}

fn screen(desk: &Desk, arguments: &[&str]) -> String {
    let run = desk.run(&[arguments, &["--print-screen"]].concat());
    run.success().stdout_text()
}

fn class(desk: &Desk, medium: &str) -> String {
    let report = desk.run(&[medium, "--classify"]).stdout_text();
    report.split(' ').next().unwrap().to_owned()
}

#[test]
fn an_empty_machine_starts_basic() {
    let steps = ["--wait", "Ok", "--type", r"?6*7\n", "--wait", " 42"];
    assert!(screen(&Desk::new(), &steps).starts_with("pcjr BASIC"));
}

#[test]
fn another_bios_is_left_to_itself() {
    let (desk, mut bios) = (desk_with(ANSWER), *pcjr_firmware::BIOS);
    bios[0xFFF5] ^= 1;
    desk.write("other.rom", bios);
    screen(&desk, &["--bios", "other.rom", "--wait", "No cartridge"]);
    let run = desk.run(&["x.bas", "--bios", "other.rom"]);
    run.success().stdout("is 42 \n");
}

#[test]
fn a_bad_cartridge_is_reported_above_the_prompt() {
    let (desk, mut rom) = (Desk::new(), b"\x55\xAA\x04\xCB".to_vec());
    rom.resize(2048, 0);
    desk.write("bad.jrc", jrc(0xE000, rom));
    let screen = screen(&desk, &["bad.jrc", "--wait", "Ok"]);
    assert!(screen.starts_with("Bad CRC: cartridge at E000 skipped\n"));
    assert_eq!(class(&desk, "bad.jrc"), "not-bootable");
}

#[test]
fn the_sample_cartridge_runs() {
    screen(&Desk::new(), &[RINGS, "--wait", "Hello from BASIC!"]);
    assert_eq!(class(&Desk::new(), RINGS), "waiting-for-key");
}

#[test]
fn a_protected_cartridge_runs_but_cannot_be_listed() {
    let desk = desk_with(ANSWER);
    let build = ["cart", "build", "x.bas", "--protect", "-o", "x.jrc"];
    desk.pcjr(&build).success();
    let steps = ["x.jrc", "--wait", "is 42", "--type", r"LIST\n"];
    screen(
        &desk,
        &[&steps[..], &["--wait", "Illegal function call"]].concat(),
    );
}

#[test]
fn a_cartridge_reads_a_data_diskette_beside_it() {
    let desk = desk_with("10 OPEN \"I\",1,\"NOTE\":INPUT#1,A$:PRINT A$\n");
    desk.write("NOTE", "from A");
    desk.pcjr(&["cart", "build", "x.bas", "-o", "x.jrc"])
        .success();
    desk.pcjr(&["disk", "create", "a.img", "NOTE"]).success();
    screen(&desk, &["x.jrc", "a.img", "--wait", "from A"]);
}

#[test]
fn a_tape_alone_runs_its_first_program() {
    let desk = desk_with(ANSWER);
    desk.write("y.bas", "10 PRINT \"second\"\n");
    let encode = ["tape", "encode", "x.bas", "y.bas", "-o", "x.wav"];
    desk.pcjr(&encode).success();
    assert!(!screen(&desk, &["x.wav", "--wait", "is 42"]).contains("second"));
    assert_eq!(class(&desk, "x.wav"), "waiting-for-key");
}

#[test]
fn a_tape_with_no_program_leaves_the_prompt() {
    let desk = Desk::new();
    desk.write("x.bin", [1; 300]);
    desk.pcjr(&["tape", "encode", "--raw", "x.bin", "-o", "x.cas"])
        .success();
    screen(&desk, &["x.cas", "--wait", "Bytes free"]);
    assert_eq!(class(&desk, "x.cas"), "not-bootable");
}

#[test]
fn a_program_file_runs_in_any_form_and_by_any_name() {
    let (desk, program) = (Desk::new(), Program::from_file(ANSWER.as_bytes()).unwrap());
    let wide = "\u{FEFF}".encode_utf16().chain(ANSWER.encode_utf16());
    for (name, file) in [
        ("a long name.BAS", ANSWER.into()),
        ("wide.bas", wide.flat_map(u16::to_le_bytes).collect()),
        ("tokens", program.to_file(false)),
        ("secret.bin", program.to_file(true)),
    ] {
        desk.write(name, file);
        desk.run(&[name]).success().stdout("is 42 \n");
    }
}

#[test]
fn an_untrapped_error_is_status_1() {
    let desk = desk_with("10 PRINT \"before\"\n20 RETURN\n");
    let message = "x.bas: RETURN without GOSUB in 20";
    desk.run(&["x.bas"])
        .code(1)
        .stdout("before\n")
        .stderr_has(&[message]);
    let report = desk.run(&["x.bas", "--json"]).code(1).stdout_text();
    let report: serde_json::Value = serde_json::from_str(&report).unwrap();
    assert_eq!(report["message"], message);
    assert_eq!(report["output"], "before\n");
}

#[test]
fn a_file_that_is_no_program_is_status_2() {
    let desk = desk_with("10 PRINT\nno number\n");
    desk.run(&["x.bas"])
        .code(2)
        .stderr_has(&["x.bas", "line 2"]);
}

#[test]
fn a_program_reads_standard_input() {
    let desk = desk_with("10 INPUT A:PRINT 2*A\n");
    let mut command = assert_cmd::Command::from_std(desk.command(&["run", "x.bas", "--headless"]));
    let output = command.write_stdin("21\n").assert().success().stdout_text();
    assert!(output.ends_with(" 42 \n"), "{output}");
}

#[test]
fn a_diskette_takes_the_folders_place_as_the_current_drive() {
    let desk = desk_with("10 OPEN \"I\",1,\"NOTE\":INPUT#1,A$:PRINT A$\n");
    desk.write("NOTE", "diskette");
    desk.pcjr(&["disk", "create", "a.img", "NOTE"]).success();
    desk.write("NOTE", "folder");
    desk.run(&["x.bas"]).success().stdout("folder\n");
    desk.run(&["x.bas", "a.img"]).success().stdout("diskette\n");
}

#[test]
fn switches_follow_the_program() {
    let desk = desk_with("10 OPEN \"O\",5,\"SCRN:\"\n");
    desk.run(&["x.bas"])
        .code(1)
        .stderr_has(&["Bad file number"]);
    desk.run(&["x.bas", "--", "/F:5"]).success();
    for (switch, message) in [("/Q", "Invalid parameter"), ("/M:100", "Out of memory")] {
        desk.run(&["x.bas", "--", switch])
            .code(1)
            .stderr_has(&[message]);
    }
}

#[test]
fn dos_has_basic_and_basica_and_gets_its_memory_back() {
    let desk = desk_with("10 PRINT FRE(0)>50000:SYSTEM\n");
    desk.write("BASICA.COM", b"\xEB\xFEThe IBM Personal Computer");
    desk.write(
        "go.bat",
        "@ECHO OFF\nBASIC X\nBASICA x.bas >OUT\nECHO back\nTYPE OUT\n",
    );
    for ram in ["128K", "640K"] {
        let run = desk.run(&["go.bat", "--ram", ram]);
        run.success().stdout("-1 \nback\n-1 \n");
    }
}

#[test]
fn a_users_own_basic_com_comes_first() {
    let desk = Desk::new();
    desk.write("basic.com", b"\xB8\x07\x4C\xCD\x21");
    desk.run(&["basic.com"]).code(1).stderr_has(&["code 7"]);
}

#[test]
fn a_batch_takes_programs() {
    let desk = desk_with(ANSWER);
    desk.pcjr(&["batch", ".", "--out", "one"]).success();
    desk.write("y.bas", "10 NEXT\n");
    let report = desk.pcjr(&["batch", ".", "--out", "two", "--json"]).code(1);
    assert!(report.stdout_text().contains("NEXT without FOR in 10"));
}

#[test]
fn a_program_whose_first_bytes_look_like_mp3_is_still_a_program() {
    let desk = Desk::new();
    desk.write("p.bas", b"\xFF\xFB\x12\x0A\x00\x91\x18\x00\x00\x00\x1A");
    desk.run(&["p.bas"]).success().stdout(" 7 \n");
}

#[test]
fn functions_that_multiply_their_calls_can_be_stopped() {
    let line = |n| format!("{n} DEF FNA{n}=FNA{0}+FNA{0}\n", n + 1);
    let functions: String = (1..60).map(line).collect();
    let desk = desk_with(&format!("{functions}60 DEF FNA60=1\n70 PRINT FNA1\n"));
    let steps = ["--sleep", "5", "--step", "press break", "--sleep", "1"];
    let run = desk.run(&[&["x.bas"], &steps[..]].concat());
    assert!(run.stdout_text().contains("Break in 70"));
}
