//! Programs through the public interface. Expected tokens are what IBM's ROM BASIC stores.

use pcjr_basic::{Program, Warning};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const LOOP: &str = "10 GOTO 30\n20 PRINT \"two\"\n30 PRINT \"three\"\n40 GOTO 10\n50 END\n";

fn read(file: impl AsRef<[u8]>) -> Program {
    Program::from_file(file.as_ref()).unwrap()
}

fn code_of(statements: &str) -> Vec<u8> {
    let body = read(format!("1 {statements}")).to_body(false);
    body[4..body.len() - 3].to_vec()
}

fn with_code(code: &[u8]) -> Program {
    Program::from_body(&[b"\x01\x01\x01\0", code, b"\0\0\0"].concat(), false)
}

#[track_caller]
fn assert_stored(cases: &[(&str, &[u8], &str)]) {
    for &(typed, code, listed) in cases {
        assert_eq!(code_of(typed), code, "{typed}");
        assert_eq!(with_code(code).listing(), format!("1 {listed}\n"));
    }
}

#[test]
fn numbers_take_the_forms_that_the_rom_gives_them() {
    assert_stored(&[
        ("=1%", b"\xE7\x12", "=1"),
        ("=1 2", b"\xE7\x0F\x0C", "=12"),
        ("=32767", b"\xE7\x1C\xFF\x7F", "=32767"),
        ("=32768", b"\xE7\x1D\0\0\0\x90", "=32768!"),
        ("=&17", b"\xE7\x0B\x0F\0", "=&O17"),
        (
            "&o17 or &h1 or",
            b"\x0B\x0F\0\xEF \x0C\x01\0 \xEF",
            "&O17 OR &H1 OR",
        ),
        ("=&hb800", b"\xE7\x0C\0\xB8", "=&HB800"),
        ("=.09", b"\xE7\x1D\xEC\x51\x38\x7D", "=.09"),
        ("=1e", b"\xE7\x1D\0\0\0\x81", "=1!"),
        ("=.", b"\xE7\x1D\0\0\0\0", "=0!"),
        ("=1e-7", b"\xE7\x1D\x95\xBF\x56\x69", "=.0000001"),
        ("=1e10", b"\xE7\x1D\xF9\x02\x15\xA2", "=1E+10"),
        (
            "=.00001234567",
            b"\xE7\x1D\x40\x20\x4F\x70",
            "=1.234567E-05",
        ),
        ("=1.70141e38", b"\xE7\x1D\xEE\xFF\x7F\xFF", "=1.70141E+38"),
        ("=3e-39", b"\xE7\x1D\x1E\xAB\x02\x01", "=3E-39"),
        ("=16777217!", b"\xE7\x1D\x01\0\0\x99", "=16777218!"),
        ("=1.0000000", b"\xE7\x1F\0\0\0\0\0\0\0\x81", "=1#"),
        (
            "=1.1#",
            b"\xE7\x1F\xCD\xCC\xCC\xCC\xCC\xCC\x0C\x81",
            "=1.1#",
        ),
        ("=1d16", b"\xE7\x1F\0\0\x04\xBF\xC9\x1B\x0E\xB6", "=1D+16"),
    ]);
}

#[test]
fn statements_keep_the_editors_quirks() {
    assert_stored(&[
        ("?1", b"\x91\x12", "PRINT 1"),
        (
            "go  to 5:go sub 5",
            b"\x89\x0E\x05\0:\x8D\x0E\x05\0",
            "GOTO 5:GOSUB 5",
        ),
        ("while a", b"\xB1\xE9 A", "WHILE A"),
        ("a1=1else 7", b"A1\xE7\x12:\xA1 \x0E\x07\0", "A1=1ELSE 7"),
        ("b 'x", b"B :\x8F\xD9x", "B 'x"),
        ("rem if:?", b"\x8F if:?", "REM if:?"),
        (
            "remark:fnx:usr1",
            b"REMARK:\xD1X:\xD0\x12",
            "REMARK:FNX:USR1",
        ),
        ("fora=1to5", b"FORA\xE7\x12TO5", "FORA=1TO5"),
        (
            "data \"a:b\",c'd:?\"x",
            b"\x84 \"a:b\",c'd:\x91\"x",
            "DATA \"a:b\",c'd:PRINT\"x",
        ),
        (
            "erl=5:a 1:a$1",
            b"\xD4\xE7\x0E\x05\0:A 1:A$\x12",
            "ERL=5:A 1:A$1",
        ),
        ("goto 65530", b"\x89 \x0E\x99\x19\x0E\0\0", "GOTO 65530"),
    ]);
}

#[test]
fn the_cartridges_own_keywords_have_their_codes() {
    assert_eq!(
        code_of("noise:pcopy:term:palette"),
        b"\xFE\xA4:\xFE\xA5:\xFE\xA6:\xFE\x9F"
    );
}

#[test]
fn every_byte_in_a_string_or_remark_comes_back() {
    let bytes: Vec<u8> = (1..=255).filter(|&byte| byte != b'"').collect();
    for start in [&b"\x91\""[..], b"\x8F ", b"\x84 \""] {
        let program = with_code(&[start, &bytes].concat());
        assert_eq!(
            read(program.listing()).to_file(false),
            program.to_file(false)
        );
    }
}

#[test]
fn lines_are_sorted_replaced_and_deleted_as_if_typed() {
    let program = read("20 B=1\n10 A=1\n20 C=1\n30 END\n30\n40 PRINTA\n");
    assert_eq!(program.listing(), "10 A=1\n20 C=1\n40 PRINTA\n");
    let run_together = Warning::RunTogether(40, "PRINTA".into());
    assert_eq!(
        program.warnings(),
        [
            Warning::Moved(10),
            Warning::Replaced(20),
            Warning::Deleted(30),
            run_together
        ]
    );
}

#[test]
fn a_line_feed_continues_a_line_only_beside_basics_line_ends() {
    let file = b"10 A=\n\r1\r\n20 END\r\n\x1A";
    assert_eq!(read(file).listing(), "10 A=◙1\n20 END\n");
    assert_eq!(read(read(file).listing()).dos_listing(), file);
    for end in ["\n", "\r", "\r\n", "\n\r", "\r\r\n", "\n\r\n"] {
        assert_eq!(read(LOOP.replace('\n', end)).listing(), LOOP, "{end:?}");
    }
}

#[test]
fn byte_order_marks_are_told_from_program_prefixes() {
    let marked = format!("\u{FEFF}{LOOP}");
    for order in [u16::to_le_bytes, u16::to_be_bytes] {
        assert_eq!(
            read(marked.encode_utf16().flat_map(order).collect::<Vec<_>>()).listing(),
            LOOP
        );
    }
    assert_eq!(read(b"\xFF\xFE\x31\0\0\x81\0\0\0").listing(), "0 END\n");
}

#[test]
fn pointers_become_line_numbers_at_any_load_address() {
    let file = b"\xFF\x78\x12\x0A\0\x89 \x0D\x77\x12\0\x82\x12\x14\0\x89 \x0D\x6D\x12\0\0\0";
    assert_eq!(
        read(file).to_file(false),
        read("10 GOTO 20\n20 GOTO 10").to_file(false)
    );
}

#[test]
fn every_cut_is_damage_and_garbage_after_the_end_is_not() {
    for protect in [false, true] {
        let file = read(LOOP).to_file(protect);
        assert!((1..file.len() - 1).all(|length| read(&file[..length]).is_damaged()));
        let padded = read([&file[..], b"leftovers"].concat());
        assert_eq!(
            (padded.listing().as_str(), padded.warnings()),
            (LOOP, &[][..])
        );
    }
}

#[test]
fn links_lead_past_a_damaged_line() {
    let mut file = read(LOOP).to_file(false);
    let place = file.iter().position(|&byte| byte == b'w').unwrap();
    file[place] = 0;
    let program = read(file);
    assert_eq!(program.listing(), LOOP.replace("two\"", "t"));
    assert_eq!(program.warnings(), [Warning::Damaged(20)]);
}

#[test]
fn lines_after_a_lost_block_are_kept() {
    let text: String = (1..=60)
        .map(|number| format!("{number} PRINT \"some text\"\n"))
        .collect();
    for start in 250..270 {
        let mut file = read(&text).to_file(false);
        file[start..start + 256].fill(0);
        let program = read(file);
        assert!(
            program.is_damaged() && program.line_count() >= 44,
            "{start}"
        );
        assert!(program.listing().ends_with("60 PRINT \"some text\"\n"));
    }
}

#[test]
fn programs_are_recognised_by_content() {
    let program = read(LOOP);
    for file in [
        LOOP.into(),
        program.to_file(false),
        program.to_file(true),
        b"10 CLS\noops\n".to_vec(),
    ] {
        assert!(Program::is_plausible(&file), "{file:?}");
    }
    for file in [
        &b""[..],
        b"notes\n",
        b"1,2,3\n4,5,6\n",
        b"10 apples\n",
        &[0xFF; 600],
        &[0xFE; 600],
        b"\xFF\0\0\0\0\0",
    ] {
        assert!(!Program::is_plausible(file), "{file:?}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn every_float_comes_back(mut bytes: [u8; 8], exponent in 1..=255u8) {
        bytes[6] &= 0x7F;
        bytes[7] = exponent;
        for code in [[b"\xE7\x1D", &bytes[4..]].concat(), [b"\xE7\x1F", &bytes[..]].concat()] {
            let program = with_code(&code);
            prop_assert_eq!(read(program.listing()).to_file(false), program.to_file(false));
        }
    }

    #[test]
    fn no_input_panics(body: Vec<u8>, text in prop::collection::vec(prop::sample::select(&b"019.&hoedlq!#%+- \t\"':?\n\r\x1A\xDB"[..]), 0..40)) {
        for file in [[b"\xFF", &body[..]].concat(), [b"1 ", &text[..]].concat(), body] {
            Program::is_plausible(&file);
            if let Ok(program) = Program::from_file(&file) {
                prop_assert_eq!(program.listing().lines().count(), program.line_count());
                prop_assert!(program.listing_warnings().len() <= program.line_count());
            }
        }
    }
}
