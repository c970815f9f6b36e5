//! `--help`, and the completions and manual pages that are made from it.

use std::process::Command as Process;

use assert_cmd::assert::OutputAssertExt;
use clap::{ArgMatches, Command};

use super::{assert_none, shell};
use crate::support::{Desk, Printed, TIME_LIMIT};

/// Every command, `pcjr` itself and the groups included.
fn commands() -> Vec<Command> {
    let mut commands = vec![pcjr::command().disable_help_subcommand(true)];
    commands[0].build();
    let mut next = 0;
    while let Some(command) = commands.get(next).cloned() {
        commands.extend(
            command
                .get_subcommands()
                .filter(|child| !child.is_hide_set())
                .cloned(),
        );
        next += 1;
    }
    commands
}

/// As in `pcjr cart build`.
fn full_name(command: &Command) -> &str {
    command.get_bin_name().unwrap_or(command.get_name())
}

fn name_used(matches: &ArgMatches) -> String {
    let chain = std::iter::successors(matches.subcommand(), |(_, inner)| inner.subcommand());
    chain.fold("pcjr".to_owned(), |path, (name, _)| path + " " + name)
}

fn flags(command: &Command) -> impl Iterator<Item = &str> {
    let shown = command.get_arguments().filter(|flag| !flag.is_hide_set());
    shown.filter_map(|flag| flag.get_long())
}

#[test]
fn every_help_has_an_example_and_every_example_parses() {
    let mut faults = Vec::new();
    for command in commands() {
        let (name, help) = (full_name(&command), command.clone().render_long_help());
        let help = help.to_string();
        let lines = help.lines().skip_while(|line| !line.starts_with("Example"));
        let mut has_example = false;
        for example in lines.skip(1).take_while(|line| !line.is_empty()) {
            match shell::parse(example) {
                Ok(uses) => has_example |= uses.iter().any(|it| name_used(it).starts_with(name)),
                Err(fault) => faults.push(fault),
            }
        }
        if !has_example {
            faults.push(format!("{name} --help has no example of its use"));
        }
    }
    assert_none(&faults);
}

#[test]
fn every_command_and_argument_is_described() {
    for command in commands() {
        let name = full_name(&command);
        assert!(command.get_about().is_some(), "{name}");
        for argument in command.get_arguments().filter(|it| !it.is_hide_set()) {
            assert!(argument.get_help().is_some(), "{name} {argument}");
        }
    }
}

#[test]
fn manual_pages_cover_every_command_and_flag() {
    let desk = Desk::new();
    let single = desk.pcjr(&["man"]).success().stdout_text();
    desk.pcjr(&["man", "-o", "man/man1"]).success();
    for command in commands() {
        let name = full_name(&command);
        let page = desk.read(&format!("man/man1/{}.1", name.replace(' ', "-")));
        let page = String::from_utf8(page).unwrap();
        assert!(single.contains(&format!("\\fB{name}\\fR")), "{name}");
        assert!(page.contains(".SH EXAMPLE"), "{name}");
        for flag in flags(&command) {
            let flag = format!("--{flag}").replace('-', "\\-");
            assert!(
                page.contains(&flag) && single.contains(&flag),
                "{name} {flag}"
            );
        }
    }
}

#[test]
fn completions_know_every_command_and_flag() {
    for shell in ["bash", "zsh", "fish", "PowerShell", "elvish"] {
        let script = Desk::new().pcjr(&["completions", shell]);
        let script = script.success().stdout_text();
        for command in commands() {
            for word in flags(&command).chain([command.get_name()]) {
                assert!(script.contains(word), "{shell} lacks {word}");
            }
        }
    }
}

#[test]
#[ignore = "needs mandoc"]
fn mandoc_finds_no_fault_in_the_manual_pages() {
    let desk = Desk::new();
    desk.write("all.1", desk.pcjr(&["man"]).success().stdout_text());
    let pages = desk.pcjr(&["man", "-o", "."]).success().stdout_text();
    let mut mandoc = Process::new("mandoc");
    mandoc
        .args(["-Tlint", "-Wwarning", "all.1"])
        .args(pages.lines());
    mandoc.current_dir(desk.path("")).assert().success();
}

#[test]
#[ignore = "needs bash, fish and zsh"]
fn shells_load_the_completions_and_offer_a_subcommands_flag() {
    let desk = Desk::new();
    let bash = "source _pcjr; COMP_WORDS=(pcjr cart build --ep); COMP_CWORD=3
        _pcjr pcjr --ep build; echo $COMPREPLY";
    let fish = "source _pcjr; complete -C 'pcjr cart build --ep'";
    // Zsh completes only in its line editor, which needs a terminal.
    let zsh = r#"zmodload zsh/zpty; zpty editor zsh -fi
        zpty -w editor 'fpath+=($PWD); autoload compinit; compinit -u -D; pcjr() { print -l $@; exit }'
        zpty -w editor $'pcjr cart build --ep\t'
        zpty -r editor"#;
    for (shell, script) in [("bash", bash), ("fish", fish), ("zsh", zsh)] {
        desk.write("_pcjr", desk.pcjr(&["completions", shell]).stdout_text());
        let mut process = assert_cmd::Command::new(shell);
        process.args(["-c", script]).current_dir(desk.path(""));
        process.env("HOME", desk.path("")).timeout(TIME_LIMIT);
        let offered = process.assert().stdout_text();
        assert!(offered.contains("--eprom"), "{shell}: {offered}");
    }
}
