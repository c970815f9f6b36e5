//! The game runtime's routines, each against a result that is worked out here.

mod clocks;
mod drawing;
mod input;
mod sound;

use std::fs;

use crate::support::{Desk, Printed, STARTERS};

const MODES: [u8; 3] = [4, 8, 9];
/// Where programs leave the words that they `keep`.
const KEPT: &str = "0600";

/// No routine may count on what RAM held, so the variables and the pages are filled first.
const PROLOGUE: &str = "
%include 'runtime/begin.inc'
%macro keep 1-*
  %rep %0
        push %1
    %rotate 1
  %endrep
  %rep %0
        call keep_word
  %endrep
%endmacro
        mov ax, LOWER_PAGE
        mov es, ax
        mov ax, 0A5A5h
        xor di, di
        mov cx, PAGE_BYTES
        rep stosw
        push ds
        pop es
        mov di, section..bss.start
        mov cx, runtime_end
        sub cx, di
        rep stosb
        call runtime_start
";
const EPILOGUE: &str = "
        mov al, 0
        out 0E8h, al
        ret
keep_word:
        xor bx, bx
        mov es, bx
        pop ax
        mov bx, [kept]
        pop word [es:600h + bx]
        add word [kept], 2
        jmp ax
        section .bss
kept:   resw 1
        section .text
";

/// A program on the runtime, in `a.asm`.
struct Program(Desk);

impl Program {
    /// `keep ax, bx` in the code stores those last first, and changes AX, BX and ES.
    fn new(desk: Desk, mode: u8, code: &str, data: &str) -> Program {
        let end = "%include 'runtime/end.inc'";
        let source = format!("%define GAME_MODE {mode}{PROLOGUE}{code}{EPILOGUE}{data}\n{end}");
        desk.write("a.asm", source);
        Program(desk)
    }

    fn run(&self, script: &str, flags: &[&str]) {
        self.0.write("t", script);
        let arguments = ["a.asm", "-I", STARTERS, "--lint", "--script", "t"];
        self.0.run(&[&arguments, flags].concat()).success();
    }

    /// The first words that it has kept by its end.
    fn kept(&self, script: &str, flags: &[&str], count: usize) -> Vec<u16> {
        let dump = format!("dump {KEPT} {} kept.bin", 2 * count);
        self.run(&format!("{script}\nwait exit\n{dump}"), flags);
        let bytes = self.0.read("kept.bin");
        Vec::from_iter(bytes.as_chunks().0.iter().map(|it| u16::from_le_bytes(*it)))
    }
}

/// Those whose comments begin with their names.
fn public_routines() -> Vec<String> {
    let mut names = Vec::new();
    for entry in fs::read_dir(format!("{STARTERS}/runtime")).unwrap() {
        let text = fs::read_to_string(entry.unwrap().path()).unwrap();
        let openings = (text.lines()).filter_map(|line| line.strip_prefix("; ")?.split_once(": "));
        let is_label = |name: &&str| text.contains(&format!("\n{name}:"));
        names.extend(openings.map(|it| it.0).filter(is_label).map(String::from));
    }
    assert!(names.len() > 25, "{names:?}");
    names
}

#[test]
#[ignore = "needs NASM"]
fn each_routine_assembles_alone_and_costs_nothing_unless_called() {
    let desk = Desk::new();
    let size = |name: &str| {
        let source = format!(
            "%define GAME_MODE 8\n%include 'runtime/begin.inc'\ncall {name}\n%include 'runtime/end.inc'"
        );
        desk.write("a.asm", source);
        let mut nasm = assert_cmd::Command::new("nasm");
        nasm.args(["-I", STARTERS, "a.asm"]);
        nasm.current_dir(desk.path(""))
            .assert()
            .success()
            .stderr("");
        desk.read("a").len()
    };
    let bare = size("runtime_start");
    assert!(bare < 200, "{bare}");
    for name in public_routines().iter().filter(|&it| it != "runtime_start") {
        assert!((bare + 1..bare + 1600).contains(&size(name)), "{name}");
    }
}

#[test]
#[ignore = "needs NASM"]
fn random_numbers_are_those_of_xorshift() {
    let code = "%rep 20\ncall random\nkeep ax\n%endrep\nmov ax, 0BEEFh\ncall random_seed
        %rep 20\nmov ax, 1000\ncall random_below\nkeep ax\n%endrep";
    let after = |seed: u16| {
        let next = |&(mut x): &u16| {
            x ^= x << 7;
            x ^= x >> 9;
            Some(x ^ x << 8)
        };
        std::iter::successors(Some(seed), next).skip(1)
    };
    assert_eq!(after(1).position(|number| number == 1), Some(65_534));
    let scaled = after(0xBEEF).map(|number| ((u32::from(number) * 1000) >> 16) as u16);
    assert_eq!(
        Program::new(Desk::new(), 8, code, "").kept("", &[], 40),
        Vec::from_iter(after(1).take(20).chain(scaled.take(20)))
    );
}

#[test]
#[ignore = "needs NASM"]
fn frames_are_counted_in_step_with_the_beam_and_the_bioss_clock() {
    // From ROM, a turn of LOOP takes about 18 of a frame's 79,648 clocks.
    let code = "
%macro flip_after 1
        mov cx, %1
%%busy: loop %%busy
        call page_flip
        keep word [frames_dropped]
%endmacro
%macro keep_ticks 0
        xor ax, ax
        mov es, ax
        keep word [es:46Ch]
%endmacro
        call frame_wait
        flip_after 3800
        flip_after 4800                 ; late, but before the picture
        flip_after 1
        flip_after 6600
        flip_after 11000
        keep_ticks
        mov bp, 329
wait_many:
        call frame_wait
        dec bp
        jnz wait_many
        keep_ticks
        call frame_wait
        xor bp, bp
        mov dx, PORT_GATE_ARRAY
to_retrace:
        in al, dx
        or bp, ax
        test al, GATE_ARRAY_RETRACE
        jz to_retrace
        and bp, 1                       ; whether any of the picture came first
        keep bp
        mov bp, [frame_count]
        call retrace_wait
        sub bp, [frame_count]
        keep bp";
    for mode in MODES {
        let kept = Program::new(Desk::new(), mode, code, "").kept("", &[], 9);
        assert_eq!(kept[..5], [0, 0, 0, 1, 3], "mode {mode}");
        assert!((99..=101).contains(&(kept[6] - kept[5])), "{kept:?}");
        assert_eq!(kept[7..], [0, u16::MAX], "mode {mode}");
    }
}

#[test]
#[ignore = "needs NASM"]
fn what_would_not_work_is_refused() {
    let desk = Desk::new();
    let build = |mode, data: &str| {
        let start = "%include 'runtime/begin.inc'\ncall runtime_start\nret";
        let end = "%include 'runtime/end.inc'";
        desk.write(
            "a.asm",
            format!("%define GAME_MODE {mode}\n{start}\n{data}\n{end}"),
        );
        desk.pcjr(&["cart", "build", "a.asm", "-I", STARTERS, "-o", "a.jrc"])
    };
    (build(4, "%asset tiles assets/sea.png --mode 8").code(2))
        .stderr_has(&["a.asm:5: ", "sea was converted for mode 8"]);
    for (mode, data) in [(9, ""), (8, "section .bss\nresb 4000h")] {
        build(mode, data).success();
        (desk.run(&["a.jrc", "--ram", "64K", "--wait", "needs more memory"])).success();
    }
}
