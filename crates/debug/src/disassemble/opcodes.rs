//! The 8088's opcode map, in which the gaps of Intel's repeat their neighbours.
//!
//! Operands are in Intel's notation: E is a register or memory, G a register, S a segment register,
//! I an immediate, J a relative target and O a bare offset; b is a byte, v a word, s a byte extended to
//! a word, and p a far pointer. R is the register in the opcode's low bits.

const ARITHMETIC: [&str; 8] = ["ADD", "OR", "ADC", "SBB", "AND", "SUB", "XOR", "CMP"];
const ARITHMETIC_FORMS: [&str; 6] = ["Eb,Gb", "Ev,Gv", "Gb,Eb", "Gv,Ev", "AL,Ib", "AX,Iv"];
/// `SETMO` is undocumented: it sets every bit.
const SHIFTS: [&str; 8] = ["ROL", "ROR", "RCL", "RCR", "SHL", "SHR", "SETMO", "SAR"];
const JUMPS: [&str; 16] = [
    "JO", "JNO", "JB", "JNB", "JZ", "JNZ", "JBE", "JA", "JS", "JNS", "JPE", "JPO", "JL", "JGE",
    "JLE", "JG",
];
pub const SEGMENTS: [&str; 4] = ["ES", "CS", "SS", "DS"];

/// The mnemonic and the operands. `group` is the middle field of the byte after the opcode.
pub fn form(opcode: u8, group: usize) -> (&'static str, &'static str) {
    let code = usize::from(opcode);
    let by_width = |forms: [&'static str; 2]| forms[code & 1];
    match opcode {
        0x00..=0x3F if code & 7 < 6 => (ARITHMETIC[code >> 3], ARITHMETIC_FORMS[code & 7]),
        0x00..=0x1F => (by_width(["PUSH", "POP"]), SEGMENTS[code >> 3]),
        0x20..=0x3F if code & 1 == 0 => (["ES:", "CS:", "SS:", "DS:"][code >> 3 & 3], ""),
        0x20..=0x3F => (["DAA", "DAS", "AAA", "AAS"][code >> 3 & 3], ""),
        0x40..=0x5F => (["INC", "DEC", "PUSH", "POP"][code >> 3 & 3], "Rv"),
        0x60..=0x7F => (JUMPS[code & 15], "Js"),
        0x80..=0x83 => (
            ARITHMETIC[group],
            ["Eb,Ib", "Ev,Iv", "Eb,Ib", "Ev,Is"][code & 3],
        ),
        0x84 | 0x85 => ("TEST", ARITHMETIC_FORMS[code & 1]),
        0x86 | 0x87 => ("XCHG", ARITHMETIC_FORMS[code & 3]),
        0x88..=0x8B => ("MOV", ARITHMETIC_FORMS[code & 3]),
        0x8C => ("MOV", "Ev,Sv"),
        0x8D => ("LEA", "Gv,Ev"),
        0x8E => ("MOV", "Sv,Ev"),
        0x8F => ("POP", "Ev"),
        0x90 => ("NOP", ""),
        0x91..=0x97 => ("XCHG", "Rv,AX"),
        0x9A => ("CALL", "Ip"),
        0x98..=0x9F => (
            ["CBW", "CWD", "", "WAIT", "PUSHF", "POPF", "SAHF", "LAHF"][code & 7],
            "",
        ),
        0xA0..=0xA3 => ("MOV", ["AL,Ob", "AX,Ov", "Ob,AL", "Ov,AX"][code & 3]),
        0xA4..=0xA7 => (["MOVSB", "MOVSW", "CMPSB", "CMPSW"][code & 3], ""),
        0xA8 | 0xA9 => ("TEST", by_width(["AL,Ib", "AX,Iv"])),
        0xAA..=0xAF => (
            ["STOSB", "STOSW", "LODSB", "LODSW", "SCASB", "SCASW"][code - 0xAA],
            "",
        ),
        0xB0..=0xB7 => ("MOV", "Rb,Ib"),
        0xB8..=0xBF => ("MOV", "Rv,Iv"),
        0xC0..=0xC3 => ("RET", by_width(["Iv", ""])),
        0xC4 | 0xC5 => (by_width(["LES", "LDS"]), "Gv,Ev"),
        0xC6 | 0xC7 => ("MOV", by_width(["Eb,Ib", "Ev,Iv"])),
        0xC8..=0xCB => ("RETF", by_width(["Iv", ""])),
        0xCC => ("INT", "3"),
        0xCD => ("INT", "Ib"),
        0xCE | 0xCF => (by_width(["INTO", "IRET"]), ""),
        0xD0..=0xD3 => (SHIFTS[group], ["Eb,1", "Ev,1", "Eb,CL", "Ev,CL"][code & 3]),
        0xD4 | 0xD5 => (by_width(["AAM", "AAD"]), "Ib"),
        0xD6 | 0xD7 => (by_width(["SALC", "XLAT"]), ""),
        0xD8..=0xDF => ("ESC", "Ev"),
        0xE0..=0xE3 => (["LOOPNZ", "LOOPZ", "LOOP", "JCXZ"][code & 3], "Js"),
        0xE4 | 0xE5 => ("IN", by_width(["AL,Ib", "AX,Ib"])),
        0xE6 | 0xE7 => ("OUT", by_width(["Ib,AL", "Ib,AX"])),
        0xE8 => ("CALL", "Jv"),
        0xE9..=0xEB => ("JMP", ["Jv", "Ip", "Js"][code - 0xE9]),
        0xEC | 0xED => ("IN", by_width(["AL,DX", "AX,DX"])),
        0xEE | 0xEF => ("OUT", by_width(["DX,AL", "DX,AX"])),
        0xF0..=0xF5 => (
            ["LOCK", "LOCK", "REPNZ", "REPZ", "HLT", "CMC"][code & 7],
            "",
        ),
        0xF6 | 0xF7 if group < 2 => ("TEST", by_width(["Eb,Ib", "Ev,Iv"])),
        0xF6 | 0xF7 => (
            ["NOT", "NEG", "MUL", "IMUL", "DIV", "IDIV"][group - 2],
            by_width(["Eb", "Ev"]),
        ),
        0xF8..=0xFD => (["CLC", "STC", "CLI", "STI", "CLD", "STD"][code & 7], ""),
        0xFE | 0xFF => (
            ["INC", "DEC", "CALL", "CALL", "JMP", "JMP", "PUSH", "PUSH"][group],
            by_width(["Eb", if matches!(group, 3 | 5) { "Ep" } else { "Ev" }]),
        ),
    }
}

pub fn is_prefix(byte: u8) -> bool {
    matches!(byte, 0x26 | 0x2E | 0x36 | 0x3E | 0xF0..=0xF3)
}
