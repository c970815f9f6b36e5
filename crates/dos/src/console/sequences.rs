//! Picks ANSI.SYS's escape sequences out of what is written to the console.

pub(super) const ESCAPE: u8 = 0x1B;
/// The letters that end a sequence. As in ANSI.SYS, any other character abandons it, and is shown.
const COMMANDS: &[u8] = b"ABCDHJKRfhlmnpsu";
/// More than ANSI.SYS has room for in all its keys.
const MOST_PARAMETERS: usize = 256;

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Piece {
    Character(u8),
    /// A character after an escape that began no sequence.
    AfterEscape(u8),
    /// Its last letter, and at least one parameter. A quoted character is one, and one that is left out is 0.
    Sequence(u8, Vec<u8>),
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum State {
    #[default]
    Text,
    Escape,
    Number,
    /// Within this kind of quote.
    Quoted(u8),
    AfterQuote,
}

#[derive(Default)]
pub(super) struct Parser {
    state: State,
    parameters: Vec<u8>,
    /// The one that is being read, modulo 256.
    number: u8,
}

impl Parser {
    pub fn take(&mut self, byte: u8) -> Option<Piece> {
        match (self.state, byte) {
            (State::Text | State::Escape, ESCAPE) => self.state = State::Escape,
            (State::Text, _) => return Some(Piece::Character(byte)),
            (State::Escape, b'[') => self.state = State::Number,
            (State::Escape, _) => return self.finish(Piece::AfterEscape(byte)),
            (State::Quoted(quote), _) if byte == quote => self.state = State::AfterQuote,
            // A quote that is never closed must not swallow all that follows.
            (State::Quoted(_), _) if self.parameters.len() == MOST_PARAMETERS => {
                return self.finish(Piece::Character(byte));
            }
            (State::Quoted(_), _) => self.parameters.push(byte),
            (_, b'"' | b'\'') => self.state = State::Quoted(byte),
            (_, b'0'..=b'9') => {
                self.number = self.number.wrapping_mul(10).wrapping_add(byte - b'0');
                self.state = State::Number;
            }
            (_, b'=' | b'?') => {}
            (_, b';') => self.end_number(),
            _ if COMMANDS.contains(&byte) => {
                self.end_number();
                let mut parameters = std::mem::take(&mut self.parameters);
                parameters.resize(parameters.len().max(1), 0);
                return self.finish(Piece::Sequence(byte, parameters));
            }
            _ => return self.finish(Piece::Character(byte)),
        }
        None
    }

    fn end_number(&mut self) {
        if self.state == State::Number && self.parameters.len() < MOST_PARAMETERS {
            self.parameters.push(self.number);
        }
        (self.state, self.number) = (State::Number, 0);
    }

    fn finish(&mut self, piece: Piece) -> Option<Piece> {
        *self = Parser::default();
        Some(piece)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pieces(text: &[u8]) -> Vec<Piece> {
        let mut parser = Parser::default();
        text.iter().filter_map(|&byte| parser.take(byte)).collect()
    }

    #[test]
    fn parameters_are_numbers_and_quoted_text() {
        for (text, parameters) in [
            (&b"\x1B[p"[..], &[0][..]),
            (b"\x1B[;300p", &[0, 44]),
            (b"\x1B[=7p", &[7]),
            (b"\x1B[0;68;\"a;'\";13p", &[0, 68, b'a', b';', b'\'', 13]),
            (b"\x1B['a';'b'p", b"ab"),
            (b"\x1B\x1B[4p", &[4]),
        ] {
            assert_eq!(pieces(text), [Piece::Sequence(b'p', parameters.into())]);
        }
    }

    #[test]
    fn what_is_no_sequence_comes_back_to_text() {
        let expected = [Piece::AfterEscape(b'x'), Piece::Character(b'z')];
        assert_eq!(pieces(b"\x1Bx\x1B[3z"), expected);
        let unclosed = [b"\x1B['", &[b'a'; MOST_PARAMETERS][..], b"z"].concat();
        assert_eq!(pieces(&unclosed), [Piece::Character(b'z')]);
    }
}
