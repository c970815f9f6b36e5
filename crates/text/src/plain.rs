//! Undoing what word processors and Unicode do to text that the PC could show.

/// Each combining accent, the letters that the PC has with it, and what they then become.
const ACCENTS: [(char, &str, &str); 7] = [
    ('\u{300}', "aeiou", "àèìòù"),
    ('\u{301}', "aeiouE", "áéíóúÉ"),
    ('\u{302}', "aeiou", "âêîôû"),
    ('\u{303}', "nN", "ñÑ"),
    ('\u{308}', "aeiouyAOU", "äëïöüÿÄÖÜ"),
    ('\u{30A}', "aA", "åÅ"),
    ('\u{327}', "cC", "çÇ"),
];

/// Text as it would have been typed on a PC.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Plain {
    /// The text.
    pub text: String,
    /// The first punctuation mark that was replaced.
    pub replaced: Option<char>,
}

/// Straightens curly quotes, shortens dashes, joins letters to their accents and drops what is
/// invisible. A line that has no-break spaces in place of all its spaces gets those back.
///
/// Curly double quotes between straight ones become single, so that a string stays one string.
///
/// ```
/// assert_eq!(pcjr_text::plain("PRINT “Wait…”").text, r#"PRINT "Wait...""#);
/// assert_eq!(pcjr_text::plain(r#"PRINT "Say “hi”""#).text, r#"PRINT "Say 'hi'""#);
/// assert_eq!(pcjr_text::plain("cafe\u{301}").text, "café");
/// ```
pub fn plain(text: &str) -> Plain {
    let mut plain = Plain::default();
    for line in text.split_inclusive(['\r', '\n']) {
        plain.add_line(line);
    }
    plain
}

impl Plain {
    fn add_line(&mut self, line: &str) {
        let last_straight = line.rfind('"');
        let is_from_web = !line.contains(' ') && line.trim().contains('\u{A0}');
        let mut opening = None;
        for (at, character) in line.char_indices() {
            let is_nested = opening == Some('"') && Some(at) < last_straight;
            let replacement = match character {
                '“' | '”' | '„' if is_nested => "'",
                '"' | '“' | '”' | '„' => {
                    opening = opening.xor(Some(character));
                    "\""
                }
                '‘' | '’' | '‚' => "'",
                '\u{2010}'..='\u{2015}' | '−' => "-",
                '…' => "...",
                '\u{A0}' if is_from_web => {
                    self.text.push(' ');
                    continue;
                }
                '\u{2000}'..='\u{200A}' | '\u{202F}' => " ",
                '\u{AD}' | '\u{200B}' | '\u{200E}' | '\u{200F}' | '\u{2060}' | '\u{FEFF}' => {
                    continue;
                }
                _ => {
                    self.add(character);
                    continue;
                }
            };
            self.text.push_str(replacement);
            if !character.is_ascii() {
                self.replaced.get_or_insert(character);
            }
        }
    }

    fn add(&mut self, character: char) {
        let joined = (ACCENTS.iter().find(|(accent, ..)| *accent == character)).and_then(
            |(_, letters, accented)| {
                let letter = self.text.chars().next_back()?;
                accented.chars().nth(letters.find(letter)?)
            },
        );
        if joined.is_some() {
            self.text.pop();
        }
        self.text.push(joined.unwrap_or(character));
    }
}
