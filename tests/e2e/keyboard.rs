//! The path of a key through the machine, and typing that loses none.

use crate::support::Desk;

/// Longer than the BIOS's queue, with doubled letters and shifts.
const SENTENCE: &str = "Pack all 55 books, too; LOOK: 36 keys!";

/// Types from power-on into a guest that prints each character until Ctrl-Z.
#[track_caller]
fn assert_echoes(guest: &str, typed: &str, expected: &[u8]) {
    let typed = format!(r"{typed}\x1a");
    let steps = ["--type", &typed, "--sleep", "5"];
    Desk::with_blank_diskette()
        .run_guest(
            guest,
            &[&["disk.img", "--seconds", "600"], &steps[..]].concat(),
        )
        .success()
        .stdout(expected.to_vec());
}

fn assert_codes_arrive(codes: impl Iterator<Item = u8>) {
    let codes: Vec<u8> = codes.collect();
    let typed: String = codes.iter().map(|code| format!(r"\x{code:02x}")).collect();
    assert_echoes("echo", &typed, &codes);
}

#[test]
fn a_key_latched_while_nmi_is_masked_fires_when_it_is_unmasked() {
    Desk::new().assert_passes("key_latch", &["--type", "a", "--sleep", "2"]);
}

#[test]
fn nmi_calls_int_48_which_calls_int_9_and_registers_survive() {
    Desk::new().assert_passes("key_chain", &["--type", "a", "--sleep", "2"]);
}

#[test]
fn every_printable_character_arrives() {
    let text: String = (' '..='~').collect();
    assert_echoes("echo", &text, text.as_bytes());
}

#[test]
fn control_characters_arrive() {
    assert_codes_arrive(
        (0..0x20)
            .chain([0x7F])
            .filter(|code| ![0x0A, 0x1A].contains(code)),
    );
}

#[test]
fn every_line_end_is_enter() {
    assert_echoes("echo", "a\\nb\nc\r\nd", b"a\rb\rc\rd");
}

#[test]
fn the_upper_half_of_code_page_437_arrives() {
    assert_codes_arrive(0x80..=0xFF);
    assert_echoes("echo", "é1£2░", b"\x821\x9C2\xB0");
}

#[test]
fn long_text_arrives() {
    let text = SENTENCE.repeat(30);
    assert_echoes("echo", &text, text.as_bytes());
}

#[test]
fn no_key_is_lost_to_diskette_reads() {
    assert_echoes("echo_disk", SENTENCE, SENTENCE.as_bytes());
}

#[test]
fn no_key_is_lost_while_the_guest_sleeps() {
    assert_echoes("echo_sleep", SENTENCE, SENTENCE.as_bytes());
}

#[test]
fn no_key_interrupts_a_guest_that_is_switching_stacks() {
    assert_echoes("echo_stack_switch", SENTENCE, SENTENCE.as_bytes());
}

#[test]
fn no_key_is_lost_to_a_flush_before_a_prompt() {
    assert_echoes("echo_flush", SENTENCE, SENTENCE.as_bytes());
}

#[test]
fn no_key_is_lost_to_a_guest_that_reads_the_queue_itself() {
    let run = Desk::new().run_guest("echo_queue", &["--type", SENTENCE, "--seconds", "20"]);
    run.success().stdout(SENTENCE);
}

#[test]
fn no_key_is_lost_to_a_guest_with_its_own_handler() {
    let typed = "qQ ".repeat(10) + r"\x1b";
    let codes = [0x10, 0x90, 0x2A, 0x10, 0x90, 0xAA, 0x39, 0xB9].repeat(10);
    let run = Desk::new().run_guest("echo_codes", &["--type", &typed, "--sleep", "2"]);
    run.success().stdout(codes);
}
