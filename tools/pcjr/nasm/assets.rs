//! `%asset`: a line of a source that stands for what `pcjr asset` would write.

use std::path::PathBuf;

use anyhow::{Context, Result, anyhow, ensure};
use clap::Parser;

use crate::asset::recipe::{Music, Pack, Recipe, Sprites, Tiles};

const DIRECTIVE: &str = "%asset";

#[derive(Parser)]
#[command(name = DIRECTIVE, no_binary_name = true, arg_required_else_help = false)]
#[command(disable_help_flag = true, disable_help_subcommand = true)]
enum Line {
    Sprites(Sprites),
    Tiles(Tiles),
    Music(Music),
    Pack(Pack),
}

/// What the lines of a source and its includes have named.
#[derive(Default)]
pub struct Assets {
    /// Each input, and each place that was tried before it.
    pub places: Vec<PathBuf>,
    pub warnings: Vec<String>,
}

/// What follows the directive, if the line has it.
pub fn arguments(line: &str) -> Option<&str> {
    let (directive, rest) = line.trim_start().split_at_checked(DIRECTIVE.len())?;
    let is_whole = rest.chars().next().is_none_or(char::is_whitespace);
    (directive.eq_ignore_ascii_case(DIRECTIVE) && is_whole).then_some(rest)
}

impl Assets {
    /// The NASM source of an asset whose input is in one of `folders`.
    pub fn convert(&mut self, arguments: &str, folders: &[PathBuf]) -> Result<String> {
        let mut words = words(arguments)?;
        let kind = (words.first_mut()).context("%asset needs sprites, tiles, music or pack")?;
        kind.make_ascii_lowercase();
        let line = Line::try_parse_from(words).map_err(|error| anyhow!(one_line(&error)))?;
        let recipe: &dyn Recipe = match &line {
            Line::Sprites(recipe) => recipe,
            Line::Tiles(recipe) => recipe,
            Line::Music(recipe) => recipe,
            Line::Pack(recipe) => recipe,
        };
        let name = &recipe.input().path;
        let places = folders.iter().map(|folder| folder.join(name));
        let path = (places.inspect(|place| self.places.push(place.clone())))
            .find(|place| place.is_file())
            .with_context(|| format!("{}: there is no such file", name.display()))?;
        let asset = recipe.make(&path)?;
        let warnings = asset.warnings().iter();
        (self.warnings).extend(warnings.map(|it| format!("{}: {it}", path.display())));
        Ok(asset.nasm(&recipe.input().name()))
    }
}

/// A line that stops NASM with this error, unless a condition has it skipped.
pub fn fatal(error: &anyhow::Error) -> String {
    let text = format!("{error:#}");
    let escapes = text.bytes().map(|byte| format!("\\x{byte:02X}"));
    format!("%fatal `{}`", String::from_iter(escapes))
}

/// The words before any comment. Quotes keep spaces, and `\` parts folders on every host.
fn words(text: &str) -> Result<Vec<String>> {
    let (mut words, mut word, mut closers) = (Vec::new(), None::<String>, "");
    for character in text.chars() {
        match character {
            _ if closers.contains(character) => closers = "",
            '\\' => word.get_or_insert_default().push('/'),
            _ if !closers.is_empty() => word.get_or_insert_default().push(character),
            ';' => break,
            '"' | '“' | '”' => closers = "\"“”",
            '\'' | '‘' | '’' if word.is_none() => closers = "'’",
            // A word processor makes a dash of two hyphens.
            '–' | '—' if word.is_none() => word = Some("--".into()),
            _ if character.is_whitespace() => words.extend(word.take()),
            _ => word.get_or_insert_default().push(character),
        }
    }
    ensure!(closers.is_empty(), "a quote is not closed");
    words.extend(word);
    Ok(words)
}

/// A usage error without its usage.
fn one_line(error: &clap::Error) -> String {
    let text = error.render().to_string();
    let lines = text.trim_start_matches("error: ").lines().map(str::trim);
    let lines = lines.take_while(|it| !it.starts_with("Usage:") && !it.starts_with("For more"));
    Vec::from_iter(lines.filter(|line| !line.is_empty())).join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_is_split_as_its_author_meant() {
        let line = "\t%ASSET music “my tunes\\a;b.vgm”\u{A0}--name 'x' it's ; a comment\r\n";
        assert_eq!(
            words(arguments(line).unwrap()).unwrap(),
            ["music", "my tunes/a;b.vgm", "--name", "x", "it's"]
        );
        assert_eq!(arguments("%assets 1"), None);
        assert_eq!(arguments("; %asset pack a"), None);
        assert!(words("pack 'a").is_err());
    }
}
