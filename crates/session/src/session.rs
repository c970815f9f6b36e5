//! A machine with its media, taken through a script and live inputs.

mod conclusion;

use std::path::{Path, PathBuf};
use std::rc::Rc;

use pcjr_machine::guest::Resident;
use pcjr_machine::{Machine, Ticks};
use pcjr_runner::{Classifier, Due, Ending, Keystrokes, LiveKeys, Run};
use pcjr_screen::Frame;

use crate::boot::{BootState, Booter};
use crate::recording::{self, Recording};
use crate::script::{Action, Label, NO_LIMIT};
use crate::{Capture, Config, DisketteFile, Diskettes, Files, Input, Media, Program, Script, Tape};

/// What a session has made.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct News {
    /// The last whole frame, once the machine is [watched](Machine::watch).
    pub frame: Option<Frame>,
    /// Samples, once the machine is [listened to](Machine::listen).
    pub sound: Vec<i16>,
    /// What a program that runs as a command has written, as UTF-8.
    pub output: Vec<u8>,
    /// What the guest has written to port E9h.
    pub debug_output: Vec<u8>,
    /// The lines of the transcript that have become final.
    pub transcript: String,
    /// What the user should know.
    pub warnings: Vec<String>,
}

/// A PCjr that has been switched on.
pub struct Session {
    config: Config,
    run: Run<Action>,
    labels: Vec<Label>,
    /// The limit that the caller gave, and the one that holds when nobody is attending.
    given_limit: Option<Ticks>,
    usual_limit: Ticks,
    script_goes_on_to_prompt: bool,
    diskettes: Diskettes,
    first_tape: Option<Tape>,
    tape: Option<Tape>,
    boot_state: Rc<BootState>,
    /// Made with the first slice, when it is known whether a person is attending.
    resident: Option<Resident>,
    is_attended: bool,
    classifier: Option<Classifier>,
    recording: Option<Recording>,
    ending: Option<Ending>,
}

impl Session {
    /// No time has passed yet. The script must have passed its [check](Script::check).
    pub fn new(config: Config, media: Media, script: Script) -> Session {
        let mut machine = config.hardware.build_with(&media.cartridges.placed());
        machine.insert_tape(
            media
                .tape
                .as_ref()
                .map(|it| it.edges.clone())
                .unwrap_or_default(),
        );
        let mut diskettes = Diskettes::default();
        for file in &media.diskettes {
            diskettes.hold(file, false);
        }
        let first = media.diskettes.first().map(|_| 0);
        diskettes.change(&mut machine, first, config.hardware.write_protect);
        for input in script.inputs() {
            if let Input::Diskette { file, is_protected } = input {
                diskettes.hold(file, *is_protected);
            }
        }
        let (given_limit, usual_limit) = (script.given_limit, script.limit());
        let mut run = Run::with_tasks(machine, script.tasks, usual_limit);
        if config.keeps_transcript {
            run.keep_transcript();
        }
        let boot_state = BootState::default();
        boot_state
            .cartridge_comes_first
            .set(media.cartridge_comes_first);
        boot_state.program.replace(media.program.map(Rc::new));
        Session {
            run,
            labels: script.labels,
            given_limit,
            usual_limit,
            script_goes_on_to_prompt: script.goes_on_to_prompt,
            diskettes,
            first_tape: media.tape.clone(),
            tape: media.tape,
            boot_state: boot_state.into(),
            resident: None,
            is_attended: false,
            classifier: config.classifies.then(Classifier::default),
            recording: config.records.then(Recording::default),
            ending: None,
            config,
        }
    }

    /// Says, before any time has passed, whether a person is at the machine, as at first nobody is.
    /// An attended machine makes frames and sound, and outlasts its steps and its program.
    pub fn set_attended(&mut self, is_attended: bool) {
        self.is_attended = is_attended;
        self.run.set_outlasts_steps(is_attended);
        if is_attended {
            self.lift_usual_limit();
            self.run.machine().watch();
            self.run.machine().listen();
        } else {
            self.run.set_limit(self.usual_limit);
        }
    }

    /// Whether a person is at the machine.
    pub fn is_attended(&self) -> bool {
        self.is_attended
    }

    /// Leaves only a limit that the script was given, for a run that a person can end.
    pub fn lift_usual_limit(&mut self) {
        self.run.set_limit(self.given_limit.unwrap_or(NO_LIMIT));
    }

    /// Does something to the machine now, and records it. Steps, typing and people all act through this.
    pub fn apply(&mut self, input: Input) {
        let Some(input) = input.within_range() else {
            return;
        };
        let run = &mut self.run;
        if let Some(recording) = &mut self.recording {
            recording.note(run.as_ref().now(), &input);
        }
        if matches!(
            input,
            Input::Reset | Input::Cartridges(_) | Input::Program(_)
        ) {
            run.cancel_paste();
        }
        match input {
            Input::ScanCodes(codes) => codes.into_iter().for_each(|code| run.send_scan_code(code)),
            Input::Joystick(index, stick) => run.machine().set_joystick(index, stick),
            Input::Pen(pen) => run.machine().set_light_pen(pen),
            Input::Mouse(action) => run.machine().move_mouse(action),
            Input::Reset => run.reset(),
            Input::Cartridges(cartridges) => run.insert_cartridges(&cartridges.placed()),
            Input::Diskette { file, is_protected } => {
                let index = self.diskettes.hold(&file, is_protected);
                let is_protected = is_protected || self.config.hardware.write_protect;
                self.diskettes
                    .change(run.machine(), Some(index), is_protected);
            }
            Input::EjectDiskette => self.diskettes.change(run.machine(), None, false),
            Input::Tape(tape) => {
                run.machine()
                    .insert_tape(tape.as_ref().map(|it| it.edges.clone()).unwrap_or_default());
                self.tape = tape;
            }
            Input::Program(program) => {
                self.boot_state.program.replace(Some(program));
                run.reset();
            }
        }
    }

    /// The keyboard, for a person. Its scan codes are applied when the guest can hear them.
    pub fn keys(&mut self) -> &mut LiveKeys {
        self.run.keys()
    }

    /// Types at the guest's pace, whenever no step is typing.
    pub fn paste(&mut self, keystrokes: &Keystrokes) {
        self.run.paste(keystrokes);
    }

    /// Whether some of what was pasted has yet to be begun.
    pub fn is_pasting(&self) -> bool {
        self.run.is_pasting()
    }

    /// Drops what was pasted, but for the character under way.
    pub fn cancel_paste(&mut self) {
        self.run.cancel_paste();
    }

    /// Takes the steps that are due, and then runs for about a frame, or up to `time` if that comes first.
    pub fn advance(&mut self, time: Ticks, files: &mut dyn Files) -> News {
        while self.ending.is_none() {
            match self.run.due(time) {
                Due::Action(action) => {
                    let result = self.take_action(action, files);
                    self.run.finish_action(result);
                }
                Due::Slice { scan_code, end } => {
                    self.apply(Input::ScanCodes(scan_code.into_iter().collect()));
                    let mut resident = self
                        .resident
                        .take()
                        .unwrap_or_else(|| self.start_resident());
                    self.run.run_slice(end, Some(&mut resident));
                    self.resident = Some(resident);
                    return self.take_news();
                }
                Due::End(ending) => self.ending = Some(ending),
            }
        }
        News::default()
    }

    /// Advances until there is an ending, and gives all the news together.
    pub fn run_to_end(&mut self, files: &mut dyn Files) -> News {
        let mut all = News::default();
        while self.ending.is_none() && !self.machine().is_paused() {
            let news = self.advance(Ticks::MAX, files);
            all.frame = news.frame.or(all.frame);
            all.sound.extend(news.sound);
            all.output.extend(news.output);
            all.debug_output.extend(news.debug_output);
            all.transcript += &news.transcript;
            all.warnings.extend(news.warnings);
        }
        all
    }

    fn take_action(&mut self, action: Action, files: &mut dyn Files) -> Result<(), String> {
        let machine = self.run.as_ref();
        match action {
            Action::Apply(input) => self.apply(input),
            Action::Screenshot { path, view } => {
                let picture = machine
                    .screenshot()
                    .to_image(view.unwrap_or(self.config.view));
                files.write(&path, Capture::Picture(&picture))?;
            }
            Action::Compare(comparison) => comparison.check(machine, files)?,
            Action::Dump {
                location,
                length,
                path,
            } => {
                let start = location.address()?;
                let addresses = start..start.saturating_add(length);
                let bytes = Vec::from_iter(addresses.map(|address| machine.peek(address)));
                files.write(&path, Capture::Memory(&bytes))?;
            }
            Action::SaveDiskette(path) => {
                let diskette = self.diskettes().inserted().ok_or("the drive is empty")?;
                files.write(&path, Capture::Diskette(diskette.image()))?;
            }
        }
        Ok(())
    }

    fn start_resident(&self) -> Resident {
        let mut config = self.config.clone();
        config
            .clock
            .take_if(|_| !self.is_attended || config.records);
        (config.standard_input).take_if(|_| !self.labels.is_empty() || config.classifies);
        let booter = Booter {
            config,
            state: self.boot_state.clone(),
            tape: self.first_tape.clone(),
            runs_as_command: self.runs_as_command(),
        };
        booter.into_resident()
    }

    fn take_news(&mut self) -> News {
        let mut news = News {
            output: self.boot_state.output.take(),
            debug_output: self.run.machine().take_debug_output(),
            warnings: self.boot_state.warnings.take(),
            ..News::default()
        };
        // The rest must come at the same moments as if no observer had paused the slice.
        if !self.machine().is_paused() {
            news.transcript = self.run.take_transcript();
            let machine = self.run.machine();
            (news.frame, news.sound) = (machine.take_frame(), machine.take_sound());
            let class = self.classifier.as_mut().and_then(|it| it.observe(machine));
            self.ending = class.map(|_| Ending::Classified);
        }
        news
    }

    /// Why the run is over, if it is.
    pub fn ending(&self) -> Option<Ending> {
        self.ending
    }

    /// Takes back an ending that is neither a failure nor at a limit that was given.
    pub fn go_on_if_it_may(&mut self) {
        let is_usual_limit = self.given_limit.is_none() && self.run.unfinished_step().is_none();
        match self.ending {
            Some(Ending::StepsDone) => self.run.set_outlasts_steps(true),
            Some(Ending::Limit) if is_usual_limit => {
                let limit = self.machine().now().saturating_add(self.usual_limit);
                self.run.set_limit(limit.min(NO_LIMIT));
            }
            _ => return,
        }
        self.ending = None;
    }

    /// Resets the machine, even if its guest has exited.
    pub fn restart(&mut self) {
        if self.machine().exit_code().is_some() {
            (self.ending).take_if(|ending| matches!(ending, Ending::GuestExit(_)));
            self.run.machine().revive();
            // A resident that has stopped the machine never goes on.
            self.resident = None;
            self.boot_state.basic_error.take();
        }
        self.apply(Input::Reset);
    }

    /// The machine.
    pub fn machine(&self) -> &Machine {
        self.run.as_ref()
    }

    /// The machine, for captures, ports and debuggers. What is done through this is not recorded.
    pub fn machine_mut(&mut self) -> &mut Machine {
        self.run.machine()
    }

    /// The diskettes, with all that the guest has written so far.
    pub fn diskettes(&mut self) -> &Diskettes {
        self.diskettes.collect(self.run.as_ref());
        &self.diskettes
    }

    /// Adds a diskette to those that [`Diskettes::next`] goes through.
    pub fn hold_diskette(&mut self, file: &Rc<DisketteFile>) {
        self.diskettes.hold(file, false);
    }

    /// The name of the diskette in the drive.
    pub fn diskette_name(&self) -> Option<&Path> {
        Some(&self.diskettes.inserted()?.file.name)
    }

    /// The tape in the deck.
    pub fn tape(&self) -> Option<&Tape> {
        self.tape.as_ref()
    }

    /// Drive C:, and what is run there.
    pub fn program(&self) -> Option<Rc<Program>> {
        self.boot_state.program.borrow().clone()
    }

    /// Whether a program has standard input and output, and the run ends with it.
    pub fn runs_as_command(&self) -> bool {
        let has_program = self.program().is_some_and(|it| it.start.is_some());
        has_program && !self.is_attended && !self.script_goes_on_to_prompt
    }

    /// Whether the built-in DOS has been started.
    pub fn has_started_dos(&self) -> bool {
        self.boot_state.has_started_dos.get()
    }

    /// The next lines of a script that replays the run, if it [records](Config::records).
    /// `rename` gives a medium's path as seen from that script.
    pub fn take_recording(&mut self, rename: &dyn Fn(&Path) -> PathBuf) -> String {
        let has_program = self.program().is_some_and(|it| it.start.is_some());
        let goes_on_to_prompt = has_program && !self.runs_as_command();
        let recording = self.recording.as_mut();
        recording.map_or_else(String::new, |it| it.take(goes_on_to_prompt, rename))
    }

    /// The rest of that script, which ends now.
    pub fn finish_recording(&mut self, rename: &dyn Fn(&Path) -> PathBuf) -> String {
        let lines = self.take_recording(rename);
        let end = self
            .recording
            .take()
            .map(|_| recording::line(self.machine().now(), "# the end"));
        lines + &end.unwrap_or_default()
    }

    /// The rest of the transcript, which then stops.
    pub fn finish_transcript(&mut self) -> String {
        self.run.finish_transcript()
    }
}
