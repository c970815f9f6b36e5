//! Finds the programs in a line of shell, and gives `pcjr`'s arguments to its real parser.

use clap::ArgMatches;

const SEPARATORS: [&str; 6] = ["|", "||", "&", "&&", ";", ":::"];
const REDIRECTIONS: [&str; 4] = ["<", ">", ">>", "2>"];

/// The words of each simple command, from its program on, without redirections.
pub fn invocations(line: &str) -> Vec<Vec<String>> {
    let captured = line.split_once("=$(");
    let line = captured.map_or(line, |(_, inner)| inner.trim_end().trim_end_matches(')'));
    let before_here_document = line.split("<<").next().unwrap_or(line);
    let words = shlex::split(before_here_document).unwrap_or_else(|| panic!("cannot split {line}"));
    let simple_commands = words.split(|word| SEPARATORS.contains(&word.as_str()));
    let invocation = |words: &[String]| -> Vec<String> {
        let words = words.iter().skip_while(|word| word.contains('='));
        let words = words.take_while(|word| !REDIRECTIONS.contains(&word.as_str()));
        words.cloned().collect()
    };
    (simple_commands.map(invocation))
        .filter(|words| !words.is_empty())
        .collect()
}

/// Parses each use of `pcjr`, including those that are handed to a scheduler.
pub fn parse(line: &str) -> Result<Vec<ArgMatches>, String> {
    let mut uses = Vec::new();
    for words in invocations(line) {
        let words = words
            .strip_prefix(&["parallel".to_owned()])
            .unwrap_or(&words);
        if words[0] == "pcjr" {
            match pcjr::command().try_get_matches_from(words.iter().map(|word| filled_in(word))) {
                Ok(matches) => uses.push(matches),
                Err(help) if !help.use_stderr() => {}
                Err(error) => return Err(format!("{line}\n{error}")),
            }
        }
        for quoted in words.iter().filter(|word| word.starts_with("pcjr ")) {
            uses.extend(parse(quoted)?);
        }
    }
    Ok(uses)
}

/// With 1 for a scheduler's job number: `{}` or a leading variable.
fn filled_in(word: &str) -> String {
    let is_of_name = |letter: char| letter.is_ascii_uppercase() || letter == '_';
    match word.strip_prefix('$') {
        Some(rest) => format!("1{}", rest.trim_start_matches(is_of_name)),
        None => word.replace("{}", "1"),
    }
}

#[test]
fn a_wrong_flag_is_found_wherever_the_command_stands() {
    for line in [
        "pcjr run --FLAG < keys.txt",
        "TERM=xterm cat x | pcjr run --FLAG # comment",
        "parallel pcjr batch disks --shard {}/8 --FLAG ::: 1 2",
        "id=$(sbatch --wrap 'pcjr batch disks --shard $ID/8 --FLAG')",
    ] {
        assert_eq!(parse(&line.replace("FLAG", "json")).unwrap().len(), 1);
        assert!(parse(line).unwrap_err().contains("unexpected argument"));
    }
}
