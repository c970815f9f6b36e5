//! A session with all that it reads and writes on the host, whether or not anyone is watching.

mod ending;
mod playing;

use std::rc::Rc;
use std::time::Duration;

use anyhow::{Context, Result};
use pcjr_debug::Inspector;
use pcjr_machine::Ticks;
use pcjr_play::Host;
use pcjr_session::{Input, News, Program, Session};

use super::audio::AudioFile;
use super::cartridges::Builder;
use super::diskette::Saving;
use super::inspection::Inspection;
use super::ports::Ports;
use super::recorder::Recorder;
use super::recordings::Recordings;
use super::script_files::ScriptFiles;
use super::{Arguments, Watcher, media};
use crate::console;

/// The most of each kind of output that is kept for `--json`.
const OUTPUT_LIMIT: usize = 16 << 20;
/// How long a debugger with no window waits for a line before it looks up.
const DEBUGGER_PATIENCE: Duration = Duration::from_millis(100);

/// What stops and starts a run for a person or for their commands.
pub trait Debugger {
    /// Notices that the machine has stopped, and obeys lines until it runs again or none comes in
    /// time. Says whether it has stopped or been given a line.
    fn attend(&mut self, run: &mut HostedRun, patience: Duration) -> bool;

    /// Stops the machine, as Ctrl+C does.
    fn interrupt(&self);

    /// A person can stop the machine, so needs no limit on time.
    fn is_typed_at(&self) -> bool;

    fn is_running(&self) -> bool;

    fn has_quit(&self) -> bool;

    fn finish(self: Box<Self>) -> Result<()>;
}

pub struct HostedRun {
    pub session: Session,
    pub debugger: Option<Box<dyn Debugger>>,
    /// Follows the media of a machine that is being played.
    pub watcher: Option<Watcher>,
    arguments: Rc<Arguments>,
    files: ScriptFiles,
    /// Each drive C: whose changes have yet to be saved.
    programs: Vec<Rc<Program>>,
    ports: Ports,
    recordings: Recordings,
    recorder: Option<Recorder>,
    audio: Option<AudioFile>,
    inspection: Option<Inspection>,
    kept: KeptOutput,
    /// The host's own failure, which ends the run.
    failure: Option<anyhow::Error>,
}

/// What goes into the report in place of standard output.
#[derive(Default)]
struct KeptOutput {
    debug_port: Vec<u8>,
    program: Vec<u8>,
    monitor: String,
}

fn keep_or_write(kept: &mut Vec<u8>, bytes: &[u8], keeps: bool) -> Result<()> {
    if keeps {
        kept.extend(bytes);
        kept.truncate(OUTPUT_LIMIT);
    } else if !bytes.is_empty() {
        console::write(bytes)?;
    }
    Ok(())
}

impl Arguments {
    fn saving(&self) -> Saving<'_> {
        Saving {
            copy: self.captures.save_disk.as_deref(),
            write_back: self.captures.write_back,
            shares_files: self.play.watch && self.captures.write_back,
        }
    }
}

impl HostedRun {
    /// Reads every input and checks every output.
    pub fn start(arguments: Rc<Arguments>) -> Result<HostedRun> {
        let (captures, recipe) = (&arguments.captures, &arguments.machine.recipe);
        let config = arguments.config()?;
        let media = media::open(&arguments.media, &Builder::new(recipe, &arguments.media))?;
        let (script, mut files) = arguments.script(&media)?;
        let later_programs = Vec::from_iter(script.inputs().filter_map(|input| match input {
            Input::Program(program) => Some(program.clone()),
            _ => None,
        }));
        let cartridges = media.cartridges.clone();
        let mut session = Session::new(config, media, script);
        let programs = Vec::from_iter(session.program().into_iter().chain(later_programs));
        let diskettes = session.diskettes().held();
        if !diskettes.is_empty() || programs.is_empty() {
            arguments.saving().check(diskettes)?;
        }

        let machine = session.machine_mut();
        let create_audio = |path| AudioFile::create(path, machine);
        let audio = captures.audio.as_deref().map(create_audio).transpose()?;
        if captures.record_tape.is_some() {
            machine.record_tape();
        }
        let create_recorder = |path| Recorder::create(path, &arguments);
        Ok(HostedRun {
            recordings: (captures.recordings).start(machine, arguments.picture.view())?,
            recorder: (captures.record_script.as_deref().map(create_recorder)).transpose()?,
            ports: Ports::open(&arguments, &files.inputs)?,
            inspection: (arguments.inspect).start(
                machine,
                &cartridges,
                files.symbols.as_mut().context("the run has no symbols")?,
                arguments.is_debugged,
            )?,
            session,
            debugger: None,
            watcher: None,
            files,
            programs,
            audio,
            kept: KeptOutput::default(),
            failure: None,
            arguments,
        })
    }

    /// Says, before any time has passed, whether a person is at the machine.
    pub(super) fn set_attended(&mut self, is_attended: bool) {
        self.session.set_attended(is_attended);
        if self.debugger.as_ref().is_some_and(|it| it.is_typed_at()) {
            self.session.lift_usual_limit();
        }
    }

    pub fn inspector(&self) -> Option<Inspector> {
        Some(self.inspection.as_ref()?.inspector.clone())
    }

    /// Prints the monitor's text, or keeps it for the report.
    pub fn tell(&mut self, text: &str) -> Result<()> {
        if !self.arguments.json && !text.is_empty() {
            return console::write(text);
        }
        if self.kept.monitor.len() < OUTPUT_LIMIT {
            self.kept.monitor += text;
        }
        Ok(())
    }

    /// A run is also cut short when nobody reads its output.
    pub fn has_ended(&self) -> bool {
        self.session.ending().is_some() || self.failure.is_some() || console::is_closed()
    }

    /// Runs as fast as it can, with no display.
    pub(super) fn run_unpaced(&mut self) {
        while !self.is_over() {
            self.let_debugger_attend(DEBUGGER_PATIENCE);
            if self.may_advance() {
                self.run_slice(Ticks::MAX);
            }
        }
    }

    fn let_debugger_attend(&mut self, patience: Duration) -> bool {
        let Some(mut debugger) = self.debugger.take() else {
            return false;
        };
        let has_news = debugger.attend(self, patience);
        self.debugger = Some(debugger);
        has_news
    }

    fn run_slice(&mut self, time: Ticks) -> News {
        let news = (self.session).advance(time.min(self.ports.next_look()), &mut self.files);
        if let Err(error) = self.pass_on(&news) {
            self.failure.get_or_insert(error);
        }
        news
    }

    fn pass_on(&mut self, news: &News) -> Result<()> {
        let (arguments, session) = (&self.arguments, &mut self.session);
        news.warnings.iter().for_each(console::warn);
        if let Some(recorder) = self.recorder.take() {
            // A recording with a gap in it is not kept.
            recorder.record(session)?;
            self.recorder = Some(recorder);
        }
        keep_or_write(
            &mut self.kept.debug_port,
            &news.debug_output,
            arguments.json,
        )?;
        keep_or_write(
            &mut self.kept.program,
            &news.output,
            arguments.json || arguments.classify,
        )?;
        self.inspection
            .iter_mut()
            .try_for_each(Inspection::record)?;
        // What comes from outside must come at the same moments as with no pause.
        if !session.machine().is_paused() && session.ending().is_none() {
            let may_sleep = !session.is_attended();
            self.ports.exchange(session.machine_mut(), may_sleep)?;
        }
        self.recordings.record(news, session.machine())?;
        self.audio
            .iter_mut()
            .try_for_each(|audio| audio.record(&news.sound, session.machine_mut()))
    }
}
