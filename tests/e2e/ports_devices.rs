//! The printers and serial ports as the BIOS, DOS and BASIC offer them, and the files that they make.

use crate::support::{Desk, Printed, guest};

const PRINT_SCREEN: [&str; 6] = [
    "--wait",
    "Hard copy",
    "--step",
    "press fn+p",
    "--sleep",
    "11",
];

fn text(desk: &Desk, name: &str) -> String {
    String::from_utf8(desk.read(name)).unwrap()
}

#[test]
fn the_bios_finds_each_printer_and_prints_the_screen_on_it() {
    let screen = format!("{:40}\r\n", "Hard copy") + &format!("{:40}\r\n", "").repeat(24);
    // The tables and equipment words are those that IBM's ROM gives.
    for (flags, tables) in [
        (
            "--printer out --modem",
            [0x3F8, 0x2F8, 0, 0, 0x378, 0, 0, 0, 0x551D],
        ),
        (
            "--serial printer:out",
            [0x2F8, 0, 0, 0, 0x2F8, 0, 0, 0, 0x731D],
        ),
        (
            "--serial printer:b --modem --printer out",
            [0x3F8, 0x2F8, 0, 0, 0x378, 0, 0, 0, 0x751D],
        ),
    ] {
        let desk = Desk::new();
        let arguments = Vec::from_iter(flags.split(' ').chain(PRINT_SCREEN));
        let tables = tables.map(|word| format!("{word} ")).concat();
        desk.run_guest("hard_copy", &arguments)
            .success()
            .stdout(tables);
        assert_eq!(
            text(&desk, "out"),
            format!("Hard copy\r\n\r\n{screen}"),
            "{flags}"
        );
    }
}

#[test]
fn a_page_has_the_printed_line_and_the_screens_copy_of_it() {
    for flag in ["--printer=page.PNG", "--serial=printer:page.PNG"] {
        let desk = Desk::new();
        desk.run_guest("hard_copy", &[&[flag], &PRINT_SCREEN[..]].concat())
            .success();
        let page = image::load_from_memory(&desk.read("page.PNG"))
            .unwrap()
            .into_luma8();
        let rows = Vec::from_iter(page.chunks(page.width() as usize));
        let is_blank = |row: &&[u8]| row.iter().all(|&dot| dot > 128);
        let first = rows.iter().position(|row| !is_blank(row)).unwrap();
        // The paper is 8.5 inches wide, and two lines are a third of an inch.
        let pitch = page.width() as usize * 2 / 17 / 3;
        let (printed, rest) = rows[first..].split_at(pitch);
        assert!(
            printed == &rest[..pitch] && rest[pitch..].iter().all(is_blank),
            "{flag}"
        );
    }
}

#[test]
fn dos_has_its_devices_and_echoes_to_the_printer() {
    let desk = Desk::new();
    let steps = [
        [
            "--type",
            r"ECHO a>PRN\nECHO b>LPT1\nECHO c>AUX\nECHO d>COM1\n",
        ],
        ["--step", "press fn+e"],
        ["--type", r"ECHO seen\n"],
        ["--wait", "never shown"],
        ["--seconds", "15"],
        ["--serial", "file:serial"],
        ["--printer", "printer"],
    ];
    desk.run(&[&["--dos"], steps.as_flattened()].concat())
        .code(1);
    assert_eq!(text(&desk, "serial"), "c\r\nd\r\n");
    let printed = text(&desk, "printer");
    assert!(
        printed.starts_with("a\r\nb\r\n") && printed.contains("\r\nseen\r\n"),
        "{printed:?}"
    );

    desk.write("x.bat", "ECHO OFF\r\nCOPY COM2 PRN\r\n");
    let command = desk.command(&[
        "run",
        "x.bat",
        "--modem",
        "--serial=stdio",
        "--printer=printer",
    ]);
    let mut command = assert_cmd::Command::from_std(command);
    command
        .write_stdin("one\r\ntwo \u{e9}\r\n\x1A")
        .assert()
        .success();
    assert_eq!(text(&desk, "printer"), "one\r\ntwo \u{e9}\r\n");
}

#[test]
fn basic_prints_and_dials_with_two_ports_open() {
    let desk = Desk::new();
    let program = [
        "10 LPRINT \"a\";1",
        "20 OPEN \"LPT1:\" FOR OUTPUT AS 3:PRINT#3,\"b\"",
        "30 OPEN \"COM1:300,E,7\" AS 1:OPEN \"COM2:1200,N,8\" AS 2",
        "40 PRINT#1,CHR$(14);\"L 1,D 1\":PRINT#2,INPUT$(3,1):PRINT#1,\"called\":CLOSE:LLIST 10",
    ];
    desk.write("x.bas", program.join("\n"));
    let flags = [
        "x.bas",
        "--printer=printer",
        "--serial=file:serial",
        "--dial=1=file:call",
    ];
    desk.run(&flags).success();
    assert_eq!(
        text(&desk, "printer"),
        format!("a 1 \r\nb\r\n{}\r\n", program[0])
    );
    assert_eq!(
        [text(&desk, "serial"), text(&desk, "call")],
        ["514\r", "called\r"]
    );
}

#[test]
fn basic_buffers_what_comes_while_it_is_busy() {
    let desk = Desk::new();
    let program = "10 OPEN \"COM1:4800,N,8\" AS 1:FOR I=1 TO 3000:NEXT
        20 PRINT LOC(1);LOF(1);EOF(1):ON COM(1) GOSUB 50:COM(1) ON
        30 IF N<1000 THEN 30
        40 PRINT N;LOC(1);LOF(1);EOF(1):END
        50 N=N+LEN(INPUT$(LOC(1),1)):RETURN";
    desk.write("x.bas", program);
    let command = desk.command(&["run", "x.bas", "--serial=stdio"]);
    let run = assert_cmd::Command::from_std(command)
        .write_stdin([b'x'; 1000])
        .assert();
    run.success().stderr(" 255  0  0 \n 1000  0  256 -1 \n");
}

#[test]
fn a_recorded_script_names_the_flags_that_fit_the_same_machine() {
    let desk = Desk::new();
    let flags = ["--serial=file:a b", "--dial=*1-2=printer:c", "--printer=d"];
    desk.run(&[&flags[..], &["--seconds=0.1", "--record-script=s"]].concat())
        .success();
    let script = text(&desk, "s");
    assert!(
        script.contains(" --serial file:'a b' --dial '*12'=printer:c --printer d "),
        "{script}"
    );
}

#[test]
fn each_job_of_a_batch_has_its_own_files() {
    let desk = Desk::new();
    let media = guest("hard_copy.jrc");
    let job = |name| format!("[[job]]\nname = '{name}'\nmedia = '{media}'\n");
    let defaults = "[defaults]\nserial = 'printer:s'\ndial = ['1=file:one', '2=file:two']\n";
    desk.write(
        "b.toml",
        format!("{defaults}steps = ['sleep 2']\n{}{}", job("a"), job("b")),
    );
    desk.pcjr(&["batch", "b.toml", "--out=out", "--printer=p"])
        .success();
    let jobs = Vec::from_iter(std::fs::read_dir(desk.path("out/jobs")).unwrap());
    assert_eq!(jobs.len(), 2);
    for job in jobs.into_iter().map(|entry| entry.unwrap().path()) {
        let files = ["p", "s", "one", "two"].map(|name| std::fs::read(job.join(name)).unwrap());
        assert_eq!(files.concat(), b"Hard copy\r\n");
    }
    for (flag, message) in [
        ("--serial=file:../x", "without a folder"),
        ("--serial=stdio", "no standard input"),
        ("--dial=1=file:result.json", "has that name"),
    ] {
        desk.pcjr(&["batch", &media, flag])
            .code(2)
            .stderr_has(&[message]);
    }
}
