//! The disassembler, against listings written out here and against the names of a real 8088's vectors.

use std::io::Read;
use std::{env, fs};

use flate2::read::MultiGzDecoder;
use pcjr_debug::Instruction;
use pcjr_machine::Address;
use serde::Deserialize;

#[test]
fn bytes_read_as_on_an_8088() {
    for (bytes, text) in [
        (&[0x0F][..], "POP     CS"),
        (&[0x60, 0xFE], "JO      0100"),
        (&[0x6A, 0x05], "JPE     0107"),
        (&[0xC0, 0xE0, 0x04], "RET     04E0"),
        (&[0xC1], "RET"),
        (&[0xC8, 0x04, 0x00], "RETF    0004"),
        (&[0xC9], "RETF"),
        (&[0xD6], "SALC"),
        (&[0xD0, 0x37], "SETMO   BYTE PTR [BX],1"),
        (&[0xF1, 0x90], "LOCK NOP"),
        (&[0x82, 0x46, 0xFE, 0x80], "ADD     BYTE PTR [BP-02],80"),
        (&[0x83, 0xEC, 0xFE], "SUB     SP,-02"),
        (&[0x8C, 0xE8], "MOV     AX,CS"),
        (&[0x26, 0xA1, 0x6C, 0x04], "MOV     AX,ES:[046C]"),
        (
            &[0x2E, 0xFF, 0x98, 0x34, 0x12],
            "CALL    FAR CS:[BX+SI+1234]",
        ),
        (&[0xFE, 0x17], "CALL    BYTE PTR [BX]"),
        (&[0xEA, 0x43, 0x00, 0x00, 0xF0], "JMP     F000:0043"),
        (&[0x2E, 0xF3, 0xA5], "CS: REP MOVSW"),
        (&[0xF3, 0xA6], "REPZ CMPSB"),
    ] {
        let instruction =
            Instruction::decode(&[bytes, &[0x90; 6]].concat(), Address::new(0, 0x100));
        assert_eq!(
            (instruction.bytes(), instruction.to_string().as_str()),
            (bytes, text)
        );
    }
}

#[test]
fn any_bytes_make_an_instruction() {
    for prefixes in [0, 6, 7, 20] {
        for pair in 0..=u16::MAX {
            let bytes = [&[0x2E; 20][..prefixes], &pair.to_be_bytes()].concat();
            let instruction = Instruction::decode(&bytes, Address::new(0xFFFF, 0xFFFF));
            assert!(
                (1..=12).contains(&instruction.bytes().len()),
                "{bytes:02X?}"
            );
        }
    }
}

#[derive(Deserialize)]
struct Vector {
    name: String,
    bytes: Vec<u8>,
}

#[test]
#[ignore = "needs PCJR_CPU_VECTORS"]
fn lengths_and_names_agree_with_the_vectors() {
    let (mut count, mut wrong) = (0, Vec::new());
    for entry in fs::read_dir(env::var("PCJR_CPU_VECTORS").unwrap()).unwrap() {
        let path = entry.unwrap().path();
        if path.extension().is_none_or(|extension| extension != "gz") {
            continue;
        }
        let mut json = Vec::new();
        MultiGzDecoder::new(fs::File::open(&path).unwrap())
            .read_to_end(&mut json)
            .unwrap();
        for Vector { name, bytes } in serde_json::from_slice::<Vec<Vector>>(&json).unwrap() {
            let instruction =
                Instruction::decode(&[&bytes[..], &[0x90; 6]].concat(), Address::new(0, 0));
            count += 1;
            if instruction.bytes() != bytes || !agree(&instruction.to_string(), &name) {
                wrong.push(format!("{bytes:02X?}: {instruction}, not {name}"));
                break;
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    assert!(count > 100_000);
}

/// The vectors name every segment and size, and leave out idle prefixes and counts of one.
fn agree(ours: &str, theirs: &str) -> bool {
    let states =
        |ours_has: &str, theirs_has: &str| !ours.contains(ours_has) || theirs.contains(theirs_has);
    let has_segment =
        |name: &&str| states(&format!("{name}:["), &format!("[{}:", name.to_lowercase()));
    let is_our_number = |word: &str| i32::from_str_radix(word, 16).ok();
    // Their numbers are in capitals, which tells Ah from the register.
    let is_their_number = |word: &str| {
        let digits = word
            .strip_suffix('h')
            .filter(|it| *it == it.to_uppercase())?;
        i32::from_str_radix(digits, 16).ok()
    };
    ["ES", "CS", "SS", "DS"].iter().all(has_segment)
        && states("BYTE", "byte")
        && states("WORD", "word")
        && words(ours.strip_suffix(",1").unwrap_or(ours), is_our_number)
            == words(&theirs.replace("int3", "int 3h"), is_their_number)
}

/// The mnemonic, registers and numbers of either notation, in one spelling.
fn words(text: &str, number: impl Fn(&str) -> Option<i32>) -> Vec<String> {
    const SYNONYMS: &str = "callf=call jmpf=jmp retn=ret setmoc=setmo loopne=loopnz loope=loopz jnbe=ja jp=jpe jnp=jpo jnl=jge jnle=jg";
    const LEFT_OUT: &str = "byte word dword ptr far rep repe repz repne repnz es: cs: ss: ds:";
    let text = text
        .replace('-', " -")
        .replace(':', ": ")
        .replace(['[', ']', ',', '+'], " ");
    let mut words: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        let lower = word.to_lowercase();
        let is_prefix = words.is_empty() && ["es", "cs", "ss", "ds"].contains(&word);
        if is_prefix || LEFT_OUT.split(' ').any(|it| it == lower) {
            continue;
        }
        let synonym = SYNONYMS
            .split(' ')
            .find_map(|pair| pair.strip_prefix(&format!("{lower}=")));
        words.push(
            match number(word.trim_end_matches(':')).filter(|_| !words.is_empty()) {
                Some(number) => (number as u16).to_string(),
                None => synonym.map_or(lower, str::to_owned),
            },
        );
    }
    words
}
