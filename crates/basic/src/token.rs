//! The keywords, and the bytes that stand for them.

use std::sync::LazyLock;

/// Codes count up from 81h on each page; `_` is one that is not used.
const FIRST_CODE: u8 = 0x81;
const STATEMENTS: &str = "\
    END FOR NEXT DATA INPUT DIM READ LET GOTO RUN IF RESTORE GOSUB RETURN REM STOP PRINT CLEAR \
    LIST NEW ON WAIT DEF POKE CONT _ _ OUT LPRINT LLIST _ WIDTH ELSE TRON TROFF SWAP ERASE \
    EDIT ERROR RESUME DELETE AUTO RENUM DEFSTR DEFINT DEFSNG DEFDBL LINE WHILE WEND CALL _ _ _ \
    WRITE OPTION RANDOMIZE OPEN CLOSE LOAD MERGE SAVE COLOR CLS MOTOR BSAVE BLOAD SOUND BEEP \
    PSET PRESET SCREEN KEY LOCATE _ TO THEN TAB( STEP USR FN SPC( NOT ERL ERR STRING$ USING \
    INSTR ' VARPTR CSRLIN POINT OFF INKEY$ _ _ _ _ _ _ _ > = < + - * / ^ AND OR XOR EQV IMP \
    MOD \\";
const CONVERSIONS: &str = "\
    CVI CVS CVD MKI$ MKS$ MKD$ _ _ _ _ EXTERR";
const CARTRIDGE_STATEMENTS: &str = "\
    FILES FIELD SYSTEM NAME LSET RSET KILL PUT GET RESET COMMON CHAIN DATE$ TIME$ PAINT COM \
    CIRCLE DRAW PLAY TIMER ERDEV IOCTL CHDIR MKDIR RMDIR SHELL ENVIRON VIEW WINDOW PMAP \
    PALETTE LCOPY CALLS _ _ NOISE PCOPY TERM LOCK UNLOCK";
const FUNCTIONS: &str = "\
    LEFT$ RIGHT$ MID$ SGN INT ABS SQR RND SIN LOG EXP COS TAN ATN FRE INP POS LEN STR$ VAL ASC \
    CHR$ PEEK SPACE$ OCT$ HEX$ LPOS CINT CSNG CDBL FIX PEN STICK STRIG EOF LOC LOF";

/// A reserved word or an operator.
#[derive(Debug, PartialEq, Eq)]
pub struct Keyword {
    pub name: &'static str,
    pub code: Vec<u8>,
}

static KEYWORDS: LazyLock<Vec<Keyword>> = LazyLock::new(|| {
    let pages = [
        (None, STATEMENTS),
        (Some(0xFD), CONVERSIONS),
        (Some(0xFE), CARTRIDGE_STATEMENTS),
        (Some(0xFF), FUNCTIONS),
    ];
    let mut keywords = Vec::new();
    for (prefix, names) in pages {
        for (name, code) in names
            .split(' ')
            .zip(FIRST_CODE..)
            .filter(|(name, _)| *name != "_")
        {
            // ELSE and ' end the statement before them; WHILE is stored with a + after it.
            let code = match name {
                "ELSE" => vec![b':', code],
                "'" => vec![b':', 0x8F, code],
                "WHILE" => vec![code, 0xE9],
                _ => prefix.into_iter().chain([code]).collect(),
            };
            keywords.push(Keyword { name, code });
        }
    }
    // Other versions of BASIC store these without their companions.
    for (name, code) in [("ELSE", 0xA1), ("'", 0xD9), ("WHILE", 0xB1)] {
        keywords.push(Keyword {
            name,
            code: vec![code],
        });
    }
    keywords
});

static BY_CODE: LazyLock<Index> = LazyLock::new(|| index(|keyword| keyword.code[0]));
static BY_NAME: LazyLock<Index> = LazyLock::new(|| index(|keyword| keyword.name.as_bytes()[0]));

/// The keywords that start with each byte.
type Index = [Vec<&'static Keyword>; 256];

fn index(first_byte: fn(&Keyword) -> u8) -> Index {
    std::array::from_fn(|byte| {
        KEYWORDS
            .iter()
            .filter(|keyword| usize::from(first_byte(keyword)) == byte)
            .collect()
    })
}

impl Keyword {
    /// The keyword whose code starts `bytes`.
    pub fn stored_at(bytes: &[u8]) -> Option<&'static Keyword> {
        BY_CODE[usize::from(*bytes.first()?)]
            .iter()
            .copied()
            .find(|keyword| bytes.starts_with(&keyword.code))
    }

    /// Every keyword that `text` starts with, in any letter case.
    pub fn prefixes_of(text: &[u8]) -> impl Iterator<Item = &'static Keyword> {
        let first = text.first().map_or(0, u8::to_ascii_uppercase);
        BY_NAME[usize::from(first)]
            .iter()
            .copied()
            .filter(|keyword| strip_word(text, keyword.name).is_some())
    }

    /// The keyword that BASIC finds at the start of `text`. `FORI` is a name, not `FOR I`.
    pub fn typed_at(text: &[u8]) -> Option<&'static Keyword> {
        Keyword::prefixes_of(text)
            .filter(|keyword| {
                keyword.may_touch_a_name() || !starts_with_name(&text[keyword.name.len()..])
            })
            .min_by_key(|keyword| std::cmp::Reverse(keyword.name.len()))
    }

    pub fn is_word(&self) -> bool {
        self.name
            .starts_with(|first: char| first.is_ascii_alphabetic())
    }

    pub fn may_touch_a_name(&self) -> bool {
        !self.is_word() || matches!(self.name, "FN" | "USR" | "SPC(" | "TAB(")
    }

    pub fn takes_line_numbers(&self) -> bool {
        "AUTO DELETE EDIT ELSE ERL GOSUB GOTO LIST LLIST RENUM RESTORE RESUME RETURN RUN THEN"
            .split(' ')
            .any(|name| name == self.name)
    }

    /// The length of the text after this keyword that is stored as it was typed.
    pub fn verbatim_length(&self, rest: &[u8]) -> usize {
        let is_data = match self.name {
            "REM" | "'" => false,
            "DATA" => true,
            _ => return 0,
        };
        let mut is_quoted = false;
        rest.iter()
            .take_while(|&&byte| {
                is_quoted ^= byte == b'"';
                byte != 0 && !(is_data && byte == b':' && !is_quoted)
            })
            .count()
    }
}

/// The length of the string that starts `text`, with its quotes. The last may be missing.
pub fn string_length(text: &[u8]) -> usize {
    let inside = text
        .iter()
        .skip(1)
        .take_while(|&&byte| byte != b'"' && byte != 0)
        .count();
    1 + inside + usize::from(text.get(1 + inside) == Some(&b'"'))
}

pub fn is_name_character(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'.'
}

pub fn starts_with_name(text: &[u8]) -> bool {
    text.first().copied().is_some_and(is_name_character)
}

/// What follows `word`, if `text` starts with it in any letter case.
pub fn strip_word<'a>(text: &'a [u8], word: &str) -> Option<&'a [u8]> {
    let (start, rest) = text.split_at_checked(word.len())?;
    start.eq_ignore_ascii_case(word.as_bytes()).then_some(rest)
}
