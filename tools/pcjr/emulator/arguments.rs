//! The arguments of `pcjr run`, which `debug` and `batch` share, and what is made of them before a run.
//!
//! Each flag needs a row in `in_batch.rs`.

use std::cell::RefCell;
use std::collections::HashSet;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use anyhow::{Result, anyhow, ensure};
use clap::Args;
use pcjr_batch::Needs;
use pcjr_machine::Ticks;
use pcjr_session::{Config, Input, Media, Script};

use super::cartridges::Builder;
use super::display::PlayOptions;
use super::inspection::InspectOptions;
use super::machine::MachineOptions;
use super::recordings::RecordingOptions;
use super::script_files::ScriptFiles;
use super::standard_input::StandardInput;
use super::steps::Steps;
use super::symbols::RunSymbols;
use crate::files::Contents;
use crate::nasm::NasmOptions;
use crate::picture::PictureOptions;
use crate::{console, dates, files, values};

const EXAMPLES: &str = r"Examples:
  pcjr run game.jrc
  pcjr run SORT.EXE --headless -- /R < names.txt
  pcjr run game.bas data.img
  pcjr run tools.asm --command BEEP=beep -D DEBUG upper.bin@E800
  pcjr run disk1.img disk2.img --record-script game.script
  pcjr run game.jrc --headless --seconds 10 --screenshot game.png
  pcjr run dos.img --headless --type '\n\nDIR\n' --wait 'bytes free' --print-screen
  pcjr run game.jrc --headless --script game.script --json";

/// Run cartridges, diskettes, tapes, and DOS and BASIC programs in the emulator
#[derive(Args)]
#[command(after_help = format!("{}\n\n{EXAMPLES}", pcjr_play::hot_key_help()))]
pub struct Arguments {
    /// Up to two cartridges, diskette images (the first goes in the drive), a tape, and a DOS or BASIC program or a folder. A NASM source or ELF file is built into a cartridge, and FILE@E800 puts one at that segment
    pub media: Vec<PathBuf>,
    /// The DOS program's arguments, or BASIC's switches
    #[arg(last = true, value_name = "ARGUMENTS")]
    pub(super) program_arguments: Vec<OsString>,
    /// The limit, in emulated seconds [default when headless: 60, and the time that a script asks for]
    #[arg(long, value_name = "N", value_parser = values::seconds)]
    pub(super) seconds: Option<Ticks>,
    /// Print the outcome, the steps and the final screen as JSON
    #[arg(long)]
    pub(super) json: bool,
    /// Stop once it is clear whether the guest is waiting for a key, running, not bootable or crashed
    #[arg(long)]
    pub classify: bool,
    #[command(flatten)]
    pub play: PlayOptions,
    #[command(flatten)]
    pub(super) machine: MachineOptions,
    #[command(flatten)]
    pub(super) steps: Steps,
    #[command(flatten)]
    pub(super) captures: Captures,
    #[command(flatten)]
    pub(super) picture: PictureOptions,
    #[command(flatten)]
    pub(super) inspect: InspectOptions,
    /// A monitor has standard input, and follows the machine.
    #[arg(skip)]
    pub is_debugged: bool,
}

#[derive(Args)]
#[command(next_help_heading = "What to keep")]
pub(super) struct Captures {
    /// Print the screen's text at the end
    #[arg(long)]
    pub(super) print_screen: bool,
    /// Write a picture of the screen at the end
    #[arg(long, value_name = "F.png")]
    pub(super) screenshot: Option<PathBuf>,
    /// Write the displayed memory at the end, for `pcjr screen decode`
    #[arg(long, value_name = "F")]
    pub(super) dump_screen: Option<PathBuf>,
    /// Record the sound, or with a name that ends in .vgm log the sound chip
    #[arg(long, value_name = "F.wav")]
    pub(super) audio: Option<PathBuf>,
    #[command(flatten)]
    pub(super) recordings: RecordingOptions,
    /// Write the diskette (or else the folder), with the guest's changes, to a new image
    #[arg(long, value_name = "OUT")]
    pub(super) save_disk: Option<PathBuf>,
    /// Write the guest's changes back to the diskette's own image, and to the folder
    #[arg(long, conflicts_with = "write_protect")]
    pub(super) write_back: bool,
    /// Record what the guest saves to cassette, as .wav or .cas
    #[arg(long, value_name = "OUT")]
    pub(super) record_tape: Option<PathBuf>,
    /// Write every input as a script that replays the run exactly
    #[arg(long, value_name = "F")]
    pub(super) record_script: Option<PathBuf>,
    /// Put the files that a script writes here, in place of beside the script
    #[arg(long, value_name = "DIR")]
    pub(super) script_output: Option<PathBuf>,
}

/// Gives a script's warnings, or each of its faults as an error of its own.
fn check(script: &Script) -> Result<&[String]> {
    (script.check()).map_err(|error| anyhow!(error.faults.join("\nerror: ")))
}

impl Arguments {
    /// Reads the steps without taking them. Outputs are named as from `--script-output`.
    pub fn needs(&self) -> Result<Needs> {
        let mut files = ScriptFiles::new(self);
        let script = self
            .steps
            .read(self.seconds, Some(Path::new("")), &mut files);
        check(&script)?;
        let mut needs = Needs::default();
        needs.inputs = files.inputs;
        needs.outputs = script.files_written().clone();
        (needs.limit, needs.steps) = (script.limit(), script.step_count());
        Ok(needs)
    }

    /// The scripts and the files that they name, as far as they can be read.
    pub fn step_inputs(&self) -> Vec<PathBuf> {
        let mut files = ScriptFiles::new(self);
        self.steps.read(self.seconds, None, &mut files);
        files.inputs
    }

    /// The files that `--files` puts in a cartridge.
    pub fn drive_inputs(&self) -> Vec<PathBuf> {
        self.machine.recipe.drive_inputs()
    }

    /// The media, the ROMs and the files for a cartridge's drive.
    pub fn files_given(&self) -> Vec<PathBuf> {
        self.media
            .iter()
            .chain(self.machine.roms())
            .cloned()
            .chain(self.drive_inputs())
            .collect()
    }

    /// Whether a port, a trace, a profile or lint has something to finish.
    pub fn keeps_a_log(&self) -> bool {
        self.machine.ports.leads_anywhere() || self.inspect.is_asked_for()
    }

    pub fn nasm(&self) -> &NasmOptions {
        &self.machine.recipe.program.nasm
    }

    /// For the debugger, whose `--entry` needs no value: whether it was given. A value that is
    /// really a medium goes back among them, at `place`.
    pub fn settle_entry(&mut self, place: usize) -> bool {
        let entry = self.machine.recipe.entry_mut();
        let is_given = entry.is_some();
        let is_medium = |value: &mut String| {
            let path = files::unplaced(Path::new(value));
            self.media.is_empty() || path.is_dir() || path.exists() && value.contains(['.', '/'])
        };
        entry.take_if(|value| value.is_empty());
        if let Some(medium) = entry.take_if(is_medium) {
            self.media.insert(place, medium.into());
        }
        is_given
    }

    pub(super) fn config(&self) -> Result<Config> {
        let mut config = Config::default();
        config.hardware = self.machine.hardware()?;
        config.starts_dos = self.machine.dos;
        config.classifies = self.classify;
        config.records = self.captures.record_script.is_some();
        config.keeps_transcript = self.captures.recordings.has_transcript();
        config.view = self.picture.view();
        config.date = dates::reproducible()?;
        config.clock = Some(Rc::new(|| dates::now().ok()));
        if !self.is_debugged && !self.machine.ports.uses_stdio() {
            config.standard_input = Some(Rc::new(RefCell::new(StandardInput::default())));
        }
        config.set_arguments(self.program_arguments.iter().map(|it| it.to_string_lossy()))?;
        Ok(config)
    }

    /// Reads the scripts and all that they name, and checks every output against every input.
    pub(super) fn script(&self, media: &Media) -> Result<(Script, ScriptFiles)> {
        let mut files = ScriptFiles::new(self);
        files.share_diskettes(media);
        let (given, recipe) = (&self.inspect.symbols, &self.machine.recipe);
        files.symbols = Some(RunSymbols::new(given, &media.cartridges, recipe));
        (files.inputs).extend(self.files_given().iter().map(|it| files::unplaced(it)));
        (files.inputs).extend(media.diskettes.iter().map(|it| it.name.clone()));
        files.inputs.extend(self.inspect.inputs());
        let output_folder = self.captures.script_output.as_deref();
        let mut script = self.steps.read(self.seconds, output_folder, &mut files);
        self.mention_idle_recipe(&script);
        let included = files
            .inputs
            .iter()
            .flat_map(|it| self.nasm().dependencies(it));
        let included = Vec::from_iter(included);
        files.inputs.extend(included);
        files.check_outputs(&mut script, output_folder.is_some());
        let warnings = check(&script)?;
        self.check_outputs(&files.inputs)?;
        warnings.iter().for_each(console::warn);
        ensure!(
            self.machine.ports.mouse || !script.inputs().any(|it| matches!(it, Input::Mouse(_))),
            "the steps work a mouse, but none is plugged in: add --mouse"
        );
        ensure!(
            !self.classify || script.step_count() == 0,
            "--classify watches a guest that is left alone: leave out the steps"
        );
        ensure!(
            self.program_arguments.is_empty()
                || media.program.as_ref().is_some_and(|it| it.start.is_some()),
            "the arguments after -- are for a DOS program, but none was given"
        );
        Ok((script, files))
    }

    fn mention_idle_recipe(&self, script: &Script) {
        let recipe = &self.machine.recipe;
        if !recipe.asks_for_cartridge() && !recipe.program.is_given() {
            return;
        }
        let inserted = script.inputs().filter_map(|input| match input {
            Input::Cartridges(cartridges) => Some(cartridges.names()),
            _ => None,
        });
        let is_built = |media: &[PathBuf]| {
            let builder = Builder::new(recipe, media);
            media.iter().any(|medium| builder.acts_on(medium))
        };
        if !inserted.chain([&self.media[..]]).any(is_built)
            && self.inspect.inputs().next().is_none()
        {
            let flags = recipe.flags(files::quoted);
            console::warn(format_args!(
                "none of the media is a program to build, so these have no effect:{flags}"
            ));
        }
    }

    fn check_outputs(&self, inputs: &[PathBuf]) -> Result<()> {
        let captures = &self.captures;
        captures.recordings.check(self.json)?;
        self.inspect.check(self.json)?;
        let outputs = [
            (&captures.screenshot, Contents::Picture),
            (&captures.dump_screen, Contents::ScreenDump),
            (&captures.audio, Contents::Sound),
            (&captures.save_disk, Contents::Diskette),
            (&captures.record_script, Contents::Text),
            (&captures.record_tape, Contents::Tape),
        ];
        for (path, contents) in outputs {
            path.iter().try_for_each(|path| contents.check_name(path))?;
        }
        let outputs = (outputs.into_iter().flat_map(|(path, _)| path.as_deref()))
            .chain(captures.recordings.files())
            .chain(self.inspect.files())
            .chain(self.machine.ports.files());
        let mut taken = HashSet::new();
        for output in outputs {
            files::check_output(output, inputs)?;
            let is_device = output.exists() && !output.is_file();
            ensure!(
                is_device || taken.insert(files::resolved(output)?),
                "{}: two outputs would write it; give each a file of its own",
                output.display()
            );
        }
        Ok(())
    }
}
