//! Compares the built-in BASIC with IBM's ROM BASIC and with PC-BASIC, on generated cases.

mod grammar;
mod keyboard;
mod reference;

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use fastrand::Rng;

use grammar::Grammar;
use keyboard::Started;

/// The grammar's rules that list each reference's families.
const IBM: &str = "ibm";
const PC_BASIC: &str = "pc-basic";

#[derive(clap::Args)]
pub struct Arguments {
    /// IBM's 64K system ROM [default: only the families that PC-BASIC answers]
    #[arg(long)]
    rom: Option<PathBuf>,
    /// What the cases are made from
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// How many cases each family has
    #[arg(long, default_value_t = 100)]
    cases: usize,
    /// Only these families of the grammar
    #[arg(long, value_delimiter = ',')]
    only: Vec<String>,
    /// Ask IBM's ROM this, with ¶ between lines, in place of generated cases; may be repeated
    #[arg(long, requires = "rom")]
    ask: Vec<String>,
    /// Keep the cases and the right answers in a file
    #[arg(long)]
    save: Option<PathBuf>,
    /// Take them from such a file, which needs neither the ROM nor PC-BASIC
    #[arg(long, conflicts_with_all = ["rom", "save"])]
    replay: Option<PathBuf>,
}

/// What is typed, and the right answer. A file has one on each line, with tabs between the fields.
struct Case {
    family: String,
    typed: String,
    answer: String,
}

impl Case {
    fn parse(line: &str) -> Result<Case> {
        let [family, typed, answer] = Vec::from_iter(line.split('\t'))[..] else {
            bail!("{line:?} is not a family, a case and an answer");
        };
        let [family, typed, answer] = [family, typed, answer].map(String::from);
        Ok(Case {
            family,
            typed,
            answer,
        })
    }

    fn line(&self) -> String {
        format!("{}\t{}\t{}\n", self.family, self.typed, self.answer)
    }
}

pub fn run(arguments: Arguments) -> Result<()> {
    let grammar = Grammar::new();
    let mut cases = match &arguments.replay {
        Some(path) => {
            let text = fs::read_to_string(path);
            let text = text.with_context(|| format!("cannot read {}", path.display()))?;
            text.lines().map(Case::parse).collect::<Result<_>>()?
        }
        None => ask_references(&grammar, &arguments)?,
    };
    cases.retain(|case| arguments.wants(&case.family));
    ensure!(!cases.is_empty(), "there are no such cases");
    if let Some(path) = &arguments.save {
        fs::write(path, String::from_iter(cases.iter().map(Case::line)))?;
    }
    let mut tallies = BTreeMap::<_, [usize; 2]>::new();
    for (case, difference) in cases.iter().zip(differences(&grammar, &cases)) {
        for name in [&case.family, "~all"] {
            let [differing, all] = tallies.entry(name).or_default();
            (*differing, *all) = (*differing + usize::from(difference.is_some()), *all + 1);
        }
        print!("{}", difference.unwrap_or_default());
    }
    for (name, [differing, all]) in tallies {
        let (name, share) = (
            name.trim_matches('~'),
            100.0 * differing as f64 / all as f64,
        );
        println!("{name:20} {differing:5} of {all:5} differ {share:6.2}%");
    }
    Ok(())
}

impl Arguments {
    fn wants(&self, family: &str) -> bool {
        self.only.is_empty() || self.only.iter().any(|name| name == family)
    }

    /// Each family has its own sequence, so that it is the same with or without the others.
    fn generate(&self, grammar: &Grammar, reference: &str) -> (Vec<&'static str>, Vec<String>) {
        let mut seeds = Rng::with_seed(self.seed);
        let families = grammar.alternatives(reference).iter();
        let families = families.map(|&family| (family, seeds.fork()));
        let families = families.filter(|(family, _)| self.wants(family));
        let cases = families.flat_map(|(family, mut random)| {
            (0..self.cases).map(move |_| (family, grammar.case(family, &mut random)))
        });
        cases.unzip()
    }
}

fn ask_references(grammar: &Grammar, arguments: &Arguments) -> Result<Vec<Case>> {
    let mut cases = Vec::new();
    for reference in [IBM, PC_BASIC] {
        let (families, typed) = match (reference, &arguments.ask[..]) {
            (_, []) => arguments.generate(grammar, reference),
            (IBM, asked) => (vec!["asked"; asked.len()], asked.to_vec()),
            _ => continue,
        };
        ensure!(
            typed
                .iter()
                .all(|case| case.replace(['¶', '␛'], "").is_ascii()),
            "only ASCII can be typed"
        );
        let answers = match (reference, &arguments.rom) {
            _ if typed.is_empty() => continue,
            (IBM, None) => continue,
            (IBM, Some(rom)) => reference::ibm(rom, &typed)?,
            _ => reference::pc_basic(&typed)?,
        };
        for ((family, typed), answer) in families.into_iter().zip(typed).zip(answers) {
            match answer {
                Some(answer) => cases.push(Case {
                    family: family.into(),
                    typed,
                    answer,
                }),
                None => println!("left out, since PC-BASIC fails on it: {typed}"),
            }
        }
    }
    Ok(cases)
}

/// For each case, a report if the built-in BASIC answers otherwise.
fn differences(grammar: &Grammar, cases: &[Case]) -> impl Iterator<Item = Option<String>> {
    let started = Started::built_in_bios();
    cases.iter().map(move |case| {
        let Case {
            family,
            typed,
            answer,
        } = case;
        let ours = if grammar.alternatives(PC_BASIC).contains(&family.as_str()) {
            (started.with_built_in_basic(true)).answer(&format!("{typed}¶RUN"))
        } else {
            started.with_built_in_basic(false).answer(typed)
        };
        (ours != *answer)
            .then(|| format!("{family}: {typed}\n  right: {answer}\n  ours:  {ours}\n"))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Made by `cargo xtask basic --rom ROM --seed 7 --cases 22 --save FILE`, less the three cases that differ.
    #[test]
    fn the_built_in_basic_gives_the_recorded_answers() {
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/src/basic/answers.tsv");
        let text = fs::read_to_string(path).unwrap();
        let cases = text.lines().map(Case::parse);
        let cases = cases.collect::<Result<Vec<_>>>().unwrap();
        assert!(cases.len() > 500);
        let report = String::from_iter(differences(&Grammar::new(), &cases).flatten());
        assert!(report.is_empty(), "{report}");
    }
}
