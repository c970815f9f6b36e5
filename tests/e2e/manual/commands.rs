//! The pages' shell blocks. Every command must parse, and is run unless [`obstacle`] says why not.
//!
//! A page's commands share one shell, in a folder that has the files of `fixtures.sh`.
//! `--nocapture` lists those that are only parsed.

use std::env;
use std::path::Path;
use std::process::Command;

use assert_cmd::assert::OutputAssertExt;
use pulldown_cmark::{CodeBlockKind, Event, Tag};

use super::{Page, ROOT, assert_none, shell};
use crate::packaging;
use crate::support::{Desk, TIME_LIMIT};

const PROGRAMS: [&str; 9] = [
    "pcjr", "cat", "cd", "cmp", "cp", "echo", "ls", "mkdir", "printf",
];
/// How an argument, or its part after `=`, starts if the command cannot be run here.
const OBSTACLES: [(&[&str], &str); 3] = [
    (&["--watch", "--terminal"], "goes on until its user ends it"),
    (&["ibm.rom"], "needs the user's copy of IBM's ROM"),
    (
        &["listen:", "connect:", "pty", "file:/dev/"],
        "needs a peer or a device",
    ),
];

fn obstacle(command: &str) -> Option<&'static str> {
    for words in shell::invocations(command) {
        if !PROGRAMS.contains(&words[0].as_str()) {
            return Some("needs another program");
        }
        for (signs, reason) in OBSTACLES {
            let mut parts = words.iter().flat_map(|word| word.split('='));
            if parts.any(|part| {
                signs
                    .iter()
                    .any(|sign| part.to_lowercase().starts_with(sign))
            }) {
                return Some(reason);
            }
        }
    }
    None
}

fn blocks(page: &Page) -> Vec<String> {
    let (mut blocks, mut events) = (Vec::new(), page.events());
    while let Some(event) = events.next() {
        if let Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(language))) = event {
            let mut block = String::new();
            while let Some(Event::Text(text)) = events.next() {
                block += &text;
            }
            let page = page.path.display();
            assert!(
                !language.is_empty(),
                "{page}: mark this sh or text:\n{block}"
            );
            if ["sh", "bash"].contains(&&*language) {
                blocks.push(block.replace("cargo run --release --", "pcjr"));
            }
        }
    }
    blocks
}

/// Splits a block wherever bash would take what came before as whole.
fn commands(block: &str) -> Vec<String> {
    let is_whole = |text: &str| {
        let check = Command::new("bash").args(["-nc", text]).output().unwrap();
        check.status.success() && check.stderr.is_empty() && !text.ends_with("\\\n")
    };
    let (mut commands, mut pending) = (Vec::new(), String::new());
    for line in block.split_inclusive('\n') {
        pending += line;
        if is_whole(&pending) {
            commands.push(std::mem::take(&mut pending));
        }
    }
    assert!(pending.is_empty(), "bash cannot parse:\n{pending}");
    commands
}

fn needs_nasm(block: &str) -> bool {
    let words = commands(block)
        .into_iter()
        .flat_map(|line| shell::invocations(&line));
    words.flatten().any(|word| word.ends_with(".asm"))
}

/// Runs a script until a command fails, and then gives all that was printed.
fn bash(desk: &Desk, script: &str) -> Result<(), String> {
    let pcjr = Path::new(env!("CARGO_BIN_EXE_pcjr")).parent().unwrap();
    let path = format!("{}:{}", pcjr.display(), env::var("PATH").unwrap());
    let mut bash = assert_cmd::Command::new("bash");
    bash.args(["-euxo", "pipefail", "-c", &format!("exec 2>&1\n{script}")])
        .current_dir(desk.path(""))
        .env_clear()
        .envs(desk.private_sound())
        .envs([("PATH", path.as_str()), ("REPOSITORY", ROOT)])
        .env("HOME", desk.path(""));
    let output = bash.timeout(TIME_LIMIT).output().unwrap();
    if output.status.success() {
        Ok(())
    } else {
        Err(String::from_utf8_lossy(&output.stdout).into_owned())
    }
}

/// With NASM, the pages that need it; without, every block that does not.
fn run_pages(has_nasm: bool) {
    let fixtures = Desk::new();
    if let Err(log) = bash(
        &fixtures,
        r#"source "$REPOSITORY/tests/e2e/manual/fixtures.sh""#,
    ) {
        panic!("{log}");
    }
    let (mut faults, mut count) = (Vec::new(), 0);
    for page in Page::all() {
        let (name, mut blocks) = (page.path.display(), blocks(&page));
        if !has_nasm {
            blocks.retain(|block| !needs_nasm(block));
        } else if !blocks.iter().any(|block| needs_nasm(block)) {
            continue;
        }
        let mut script = format!("cp -R '{}'. .\n", fixtures.path("").display());
        for command in blocks.iter().flat_map(|block| commands(block)) {
            if let Some(reason) = obstacle(&command) {
                print!("{name}: only parsed, as it {reason}: {command}");
            } else {
                script += &command;
                count += 1;
            }
        }
        if let Err(log) = bash(&Desk::new(), &script) {
            faults.push(format!("{name}:\n{log}"));
        }
    }
    assert_none(&faults);
    assert!(count > 0);
    println!("{count} commands were run");
}

#[test]
fn documented_commands_succeed() {
    run_pages(false);
}

#[test]
#[ignore = "needs NASM"]
fn documented_commands_that_assemble_succeed() {
    run_pages(true);
}

/// Cargo must know the flags, and the workspace the package and the test.
fn check_cargo(words: &[String], packages: &[serde_json::Value]) {
    // The task runner's own tests parse its lines, and cargo-fuzz may not be installed.
    if words
        .iter()
        .take(3)
        .any(|word| word == "xtask" || word == "fuzz")
    {
        return;
    }
    let own = words[1..].iter().take_while(|word| *word != "--");
    Command::new(env!("CARGO"))
        .args(own)
        .arg("--help")
        .assert()
        .success();
    let value_of = |flag| words.iter().skip_while(|word| *word != flag).nth(1);
    let chosen =
        |package: &&serde_json::Value| value_of("-p").is_none_or(|name| package["name"] == *name);
    let mut targets =
        (packages.iter().filter(chosen)).flat_map(|package| package["targets"].as_array().unwrap());
    assert!(
        targets.any(|target| value_of("--test").is_none_or(|name| target["name"] == *name)),
        "no such package or test: {words:?}"
    );
}

#[test]
fn documented_commands_parse() {
    let (mut faults, packages) = (Vec::new(), packaging::members());
    for page in Page::all() {
        for command in blocks(&page).iter().flat_map(|block| commands(block)) {
            if let Err(fault) = shell::parse(&command) {
                faults.push(format!("{}: {fault}", page.path.display()));
            }
            for words in shell::invocations(&command) {
                if words[0] == "cargo" {
                    check_cargo(&words, &packages);
                }
            }
        }
    }
    assert_none(&faults);
}
