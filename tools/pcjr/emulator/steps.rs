//! The step flags, which count in the order that they were given.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::builder::{OsStringValueParser, TypedValueParser};
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};
use pcjr_machine::Ticks;
use pcjr_runner::{Keystrokes, Step};
use pcjr_session::Script;

use super::script_files::ScriptFiles;
use crate::files::text_of;
use crate::values;

type Parser = fn(&OsStr) -> Result<Given>;

#[derive(Clone)]
enum Given {
    Step(Step),
    Script(PathBuf),
    Line(String),
}

/// Each flag, its value's name, its help and its parser.
const FLAGS: [(&str, &str, &str, Parser); 5] = [
    ("wait", "TEXT", "Wait until TEXT is on the screen", wait),
    (
        "type",
        "TEXT",
        r"Type TEXT; \n is Enter, \\ a backslash and \xHH any code",
        keys,
    ),
    (
        "sleep",
        "N",
        "Let N emulated seconds pass, or frames as in 30frames",
        sleep,
    ),
    ("script", "FILE", "Take the steps of a script", |path| {
        Ok(Given::Script(path.into()))
    }),
    (
        "step",
        "LINE",
        "Take one line of a script, such as 'press F1' or 'wait still'",
        |line| Ok(Given::Line(utf8(line)?.into())),
    ),
];

/// Only a script's path may be anything else.
fn utf8(text: &OsStr) -> Result<&str> {
    text.to_str().context("it is not UTF-8")
}

fn wait(text: &OsStr) -> Result<Given> {
    let text = values::unescape(utf8(text)?);
    ensure!(!text.is_empty(), "there is no text to wait for");
    Ok(Given::Step(Step::Wait(text)))
}

fn keys(text: &OsStr) -> Result<Given> {
    Ok(Given::Step(Step::Type(Keystrokes::for_text(
        &values::unescape(utf8(text)?),
    )?)))
}

fn sleep(text: &OsStr) -> Result<Given> {
    Ok(Given::Step(Step::Sleep(values::seconds(utf8(text)?)?)))
}

/// Each step, and how it was written.
#[derive(Default)]
pub struct Steps(Vec<(Given, String)>);

impl Steps {
    /// Faults are left in the script. `limit` and `output_folder` are those of [`Script::new`].
    pub fn read(
        &self,
        limit: Option<Ticks>,
        output_folder: Option<&Path>,
        files: &mut ScriptFiles,
    ) -> Script {
        let mut script = Script::new(limit, output_folder);
        for (given, text) in &self.0 {
            match given {
                Given::Step(step) => script.add_step(step.clone(), text.clone()),
                Given::Line(line) => script.add_line(line, files),
                Given::Script(path) => {
                    files.inputs.push(path.clone());
                    match crate::files::read(path).and_then(|file| text_of(path, &file)) {
                        Ok(text) => script.add_file(path, &text, files),
                        Err(error) => script.add_fault(format!("{error:#}")),
                    }
                }
            }
        }
        script
    }
}

impl Args for Steps {
    fn augment_args(command: Command) -> Command {
        command.args(FLAGS.map(|(name, value_name, help, parser)| {
            Arg::new(name)
                .long(name)
                .value_name(value_name)
                .help(help)
                .help_heading("Steps, taken in the order given")
                .action(ArgAction::Append)
                .allow_hyphen_values(true)
                .value_parser(OsStringValueParser::new().try_map(move |text| parser(&text)))
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Steps::augment_args(command)
    }
}

impl FromArgMatches for Steps {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Steps, clap::Error> {
        let mut given = Vec::new();
        for (name, ..) in FLAGS {
            let places = matches.indices_of(name).into_iter().flatten();
            let steps = matches.get_many::<Given>(name).into_iter().flatten();
            let texts = matches.get_raw(name).into_iter().flatten();
            let labels = texts.map(|text| format!("--{name} \"{}\"", text.display()));
            given.extend(places.zip(steps.cloned().zip(labels)));
        }
        given.sort_by_key(|&(place, _)| place);
        Ok(Steps(given.into_iter().map(|(_, step)| step).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Steps::from_arg_matches(matches)?;
        Ok(())
    }
}
