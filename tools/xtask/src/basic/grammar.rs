//! Seeded cases from `grammar.txt`, well formed and damaged.

use std::collections::HashMap;

use fastrand::Rng;

const TEXT: &str = include_str!("grammar.txt");
/// Stands for a blank at either end of an alternative, where a plain one would be trimmed.
const BLANK: char = '␣';

pub struct Grammar {
    rules: HashMap<&'static str, Vec<&'static str>>,
}

/// A part of an alternative, which is damaged as a whole.
struct Piece {
    text: String,
    is_operand: bool,
}

impl Grammar {
    pub fn new() -> Grammar {
        let (mut rules, mut name) = (HashMap::<_, Vec<_>>::new(), "");
        for line in TEXT.lines() {
            let alternatives = match line.strip_prefix("  | ") {
                Some(more) => more,
                None if line.is_empty() || line.starts_with('#') => continue,
                None => {
                    let rule = line.split_once(": ").expect("a rule starts with its name");
                    name = rule.0;
                    rule.1
                }
            };
            let alternatives = alternatives.split(" | ");
            rules.entry(name).or_default().extend(alternatives);
        }
        Grammar { rules }
    }

    pub fn alternatives(&self, rule: &str) -> &[&'static str] {
        let alternatives = self.rules.get(rule);
        alternatives.unwrap_or_else(|| panic!("the grammar has no rule {rule:?}"))
    }

    /// What to type, with `¶` between the lines.
    pub fn case(&self, family: &str, random: &mut Rng) -> String {
        self.expand(family, random).replace(BLANK, " ")
    }

    fn expand(&self, reference: &str, random: &mut Rng) -> String {
        let rule = reference.trim_start_matches(['?', '!']);
        if reference.starts_with('?') && random.bool() {
            return String::new();
        }
        let alternatives = self.alternatives(rule);
        let mut pieces = self.pieces(alternatives[random.usize(..alternatives.len())], random);
        if reference.starts_with('!') && random.bool() {
            self.damage(&mut pieces, random);
        }
        pieces.into_iter().map(|piece| piece.text).collect()
    }

    /// Operands, words, strings and marks. A string takes in the references that are in it.
    fn pieces(&self, mut template: &str, random: &mut Rng) -> Vec<Piece> {
        let (mut pieces, mut is_quoted) = (Vec::<Piece>::new(), false);
        while let Some(first) = template.chars().next() {
            let is_in_word = |next: char| next.is_ascii_alphanumeric() || "$%".contains(next);
            let length = match first {
                '{' => template.find('}').expect("a reference is closed") + 1,
                _ if is_in_word(first) => {
                    (template.find(|next| !is_in_word(next))).unwrap_or(template.len())
                }
                _ => first.len_utf8(),
            };
            let (text, rest) = template.split_at(length);
            let text = match first {
                '{' => self.expand(&text[1..length - 1], random),
                _ => text.to_owned(),
            };
            let is_operand = matches!(first, '{' | '"' | '0'..='9');
            match pieces.last_mut() {
                Some(last) if is_quoted || first == ' ' || is_operand && ends_in_digit(last) => {
                    last.text += &text;
                }
                _ => pieces.push(Piece { text, is_operand }),
            }
            (template, is_quoted) = (rest, is_quoted ^ (first == '"'));
        }
        pieces
    }

    /// One fault. The first word stays, so that the case is still about its keyword.
    fn damage(&self, pieces: &mut Vec<Piece>, random: &mut Rng) {
        let operands = (0..pieces.len()).filter(|&index| pieces[index].is_operand);
        let operand = random.choice(Vec::from_iter(operands));
        let other = (pieces.len() > 1).then(|| random.usize(1..pieces.len()));
        let fault = random.u8(..9);
        let mut any = |rule| self.expand(rule, random);
        match (fault, operand, other) {
            (0, Some(index), _) => pieces[index].text.clear(),
            (1, Some(index), _) => pieces[index].text += &format!(",{}", any("wrong")),
            (2 | 3, Some(index), _) => pieces[index].text = any("wrong") + " ",
            (4, Some(index), _) => pieces[index].text = any("extreme") + " ",
            (5, _, Some(index)) => pieces[index].text = " ".into(),
            (6, _, Some(index)) => pieces.truncate(index),
            (7, _, Some(index)) => pieces[index].text = format!(" {} ", any("mark")),
            _ => pieces.push(Piece {
                text: format!(
                    " {}",
                    any(if fault.is_multiple_of(2) {
                        "mark"
                    } else {
                        "wrong"
                    })
                ),
                is_operand: false,
            }),
        }
    }
}

fn ends_in_digit(piece: &Piece) -> bool {
    piece.is_operand && piece.text.ends_with(|last: char| last.is_ascii_digit())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_reference_has_its_rule() {
        let grammar = Grammar::new();
        for template in grammar.rules.values().flatten() {
            grammar.pieces(template, &mut Rng::with_seed(0));
        }
    }

    #[test]
    fn every_keyword_of_the_pcjr_is_in_some_rule() {
        // These end BASIC, run a program that we lack, or came with later versions.
        let left_out = "SYSTEM TERM SHELL ENVIRON IOCTL CALLS EXTERR LOCK UNLOCK";
        let codes = (0x81..=0xFF).flat_map(|code| {
            [
                vec![code],
                vec![0xFD, code],
                vec![0xFE, code],
                vec![0xFF, code],
            ]
        });
        for (name, _) in codes.filter_map(|code| pcjr_basic::line::keyword(&code)) {
            assert!(TEXT.contains(name) || left_out.contains(name), "{name}");
        }
    }
}
