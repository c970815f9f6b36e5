//! Reads a command line.

const LONGEST_DIAL_STRING: usize = 33;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Command {
    Answer,
    /// In tenths of a second.
    Break(u8),
    Count(u8),
    /// Empty to dial the last number again.
    Dial(Vec<u8>),
    Format {
        has_eight_bits: bool,
    },
    HangUp,
    Initialize,
    LongResponse {
        is_terse: bool,
    },
    Modem,
    New(u8),
    Originate,
    PickUp,
    Query,
    Retry,
    Speed {
        bits_per_second: u64,
    },
    Transparent(u16),
    Voice,
    Wait,
    Transmit(Vec<u8>),
    IntegrityTest,
    LoopbackTest,
    Invalid,
}

/// The text between the command character and the carriage return.
pub(super) fn parse(line: &[u8]) -> impl Iterator<Item = Command> {
    line.split(|&byte| byte == b',').filter_map(|text| {
        let (letter, rest) = without_spaces(text).split_first()?;
        let word_end = rest.iter().position(|&byte| byte == b' ');
        let argument = without_spaces(&rest[word_end.unwrap_or(rest.len())..]);
        Some(command(letter.to_ascii_uppercase(), argument).unwrap_or(Command::Invalid))
    })
}

fn without_spaces(text: &[u8]) -> &[u8] {
    &text[text.iter().take_while(|&&byte| byte == b' ').count()..]
}

fn command(letter: u8, argument: &[u8]) -> Option<Command> {
    let digits = || (argument.iter()).map_while(|&byte| char::from(byte).to_digit(16));
    let up_to = |most: u32| Some(digits().next().filter(|&digit| digit <= most)? as u8);
    Some(match letter {
        b'A' => Command::Answer,
        b'B' => Command::Break(up_to(0xF)?),
        b'C' => Command::Count(up_to(0xF)?),
        b'D' if argument.is_empty() => Command::Dial(Vec::new()),
        b'D' => Command::Dial(dial_string(argument)?),
        b'F' => Command::Format {
            has_eight_bits: up_to(4)? == 4,
        },
        b'H' => Command::HangUp,
        b'I' => Command::Initialize,
        // The manual writes it with two words, as LONG RESPONSE 1.
        b'L' if argument.first()?.eq_ignore_ascii_case(&b'R') => {
            let word_end = argument.iter().position(|&byte| byte == b' ')?;
            let rest = without_spaces(&argument[word_end..]);
            return command(letter, rest.get(..1)?);
        }
        b'L' => Command::LongResponse {
            is_terse: up_to(1)? == 1,
        },
        b'M' => Command::Modem,
        b'N' => Command::New(*argument.first()?),
        b'O' => Command::Originate,
        b'P' => Command::PickUp,
        b'Q' => Command::Query,
        b'R' => Command::Retry,
        b'S' => Command::Speed {
            bits_per_second: [110, 300][usize::from(up_to(1)?)],
        },
        b'T' => Command::Transparent(digits().take(4).reduce(|sum, it| sum << 4 | it)? as u16),
        b'V' => Command::Voice,
        b'W' => Command::Wait,
        b'X' => Command::Transmit(dial_string(argument)?),
        b'Z' if up_to(1)? == 0 => Command::IntegrityTest,
        b'Z' => Command::LoopbackTest,
        _ => return None,
    })
}

fn dial_string(argument: &[u8]) -> Option<Vec<u8>> {
    let mut symbols = argument.to_ascii_uppercase();
    symbols.retain(|symbol| b"0123456789*#IPW".contains(symbol));
    (1..=LONGEST_DIAL_STRING)
        .contains(&symbols.len())
        .then_some(symbols)
}
