//! What a front end drives: it passes input in, calls `update` when told, and shows what comes out.

use std::path::Path;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use anyhow::Result;
use pcjr_machine::{Machine, Pen, Stick, Ticks};
use pcjr_runner::{Chord, Keystrokes};
use pcjr_screen::{Frame, Monitor, View};

use super::pacing::{FRAME, Pacer};
use super::sound::Sound;
use super::watch::Watcher;
use super::{Command, Display, IS_TOLD_TO_STOP, PlayOptions};
use crate::debug::Debugger;
use crate::run::Session;
use crate::{console, files, nasm, picture, signals};

const MESSAGE_TIME: Duration = Duration::from_secs(4);
/// Fast-forward runs this many frames for each true one, or as many as fit in the time.
const FAST_FRAMES: u64 = 16;
const FAST_TIME: Duration = Duration::from_millis(14);

/// How long the monitor waits for a line before it looks up: with no window, and with one.
const MONITOR_PATIENCE: Duration = Duration::from_millis(100);
const MONITOR_GLANCE: Duration = Duration::from_millis(1);

/// What a front end shows beside the picture.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Status {
    pub paused: bool,
    pub fast_forward: bool,
    pub drive_busy: bool,
    pub tape_busy: bool,
    /// The file name of the diskette in the drive.
    pub diskette: Option<String>,
    /// One line, which goes after a few seconds.
    pub message: Option<String>,
}

pub struct Player {
    session: Session,
    pub(super) watcher: Option<Watcher>,
    pub(super) debugger: Option<Debugger>,
    #[cfg(feature = "gamepad")]
    gamepads: Option<super::gamepad::Gamepads>,
    pacer: Pacer,
    sound: Sound,
    view: View,
    /// The machine's time at the end of the last frame that was run.
    frame_end: Ticks,
    frame: Option<Frame>,
    frame_is_new: bool,
    is_paused: bool,
    is_fast: bool,
    has_quit: bool,
    /// With the time at which it was first shown.
    message: Option<(String, Option<Instant>)>,
}

impl Player {
    pub fn new(session: Session, options: &PlayOptions) -> Player {
        Player {
            view: session.view(),
            session,
            watcher: None,
            debugger: None,
            #[cfg(feature = "gamepad")]
            gamepads: None,
            pacer: Pacer::default(),
            sound: if options.mute {
                Sound::Off
            } else {
                Sound::Unopened
            },
            frame_end: 0,
            frame: None,
            frame_is_new: false,
            is_paused: false,
            is_fast: false,
            has_quit: false,
            message: None,
        }
    }

    pub(super) fn prepare_for(&mut self, display: Display) {
        self.session.set_interactive(display != Display::None);
        if self.debugger.as_ref().is_some_and(Debugger::is_typed_at) {
            self.session.lift_usual_limit();
        }
        #[cfg(feature = "gamepad")]
        if display != Display::None && self.gamepads.is_none() {
            self.gamepads = super::gamepad::Gamepads::open();
        }
        if display != Display::None
            && let Err(error) = self.sound.open()
        {
            let message = format!("playing without sound: {error:#}");
            console::note(&message);
            self.say(message);
        }
    }

    pub(super) fn run_unpaced(&mut self) {
        while !self.is_over() {
            self.attend_to_monitor(MONITOR_PATIENCE);
            if self.may_run() {
                self.session.advance(Ticks::MAX);
            }
        }
    }

    /// Says whether the monitor has stopped the machine, or may have changed it.
    fn attend_to_monitor(&mut self, patience: Duration) -> bool {
        (self.debugger.as_mut())
            .is_some_and(|debugger| debugger.attend(&mut self.session, patience))
    }

    fn is_held_by_monitor(&self) -> bool {
        self.debugger
            .as_ref()
            .is_some_and(|debugger| !debugger.is_running())
    }

    fn may_run(&self) -> bool {
        !(self.is_over()
            || self.session.is_over()
            || self.is_held_by_monitor()
            || self.machine().is_paused())
    }

    pub fn into_session(self) -> Session {
        self.session
    }

    /// Runs what real time says is due. It never sleeps.
    pub fn update(&mut self) {
        self.update_at(Instant::now());
    }

    pub(super) fn update_at(&mut self, now: Instant) {
        (self.message).take_if(|(_, since)| now >= *since.get_or_insert(now) + MESSAGE_TIME);
        self.reboot_if_changed();
        #[cfg(feature = "gamepad")]
        for (index, stick) in (self.gamepads.as_mut()).map_or(Vec::new(), |pads| pads.changes()) {
            self.set_joystick(index, stick);
        }
        if self.attend_to_monitor(MONITOR_GLANCE) && self.is_held_by_monitor() {
            self.sound.pause();
            (self.frame, self.frame_is_new) = (Some(self.machine().still_frame()), true);
        }
        let due = self.pacer.take_due(now);
        if due == 0 || self.is_paused || self.is_held_by_monitor() {
            return;
        }
        let start = Instant::now();
        for _ in 0..if self.is_fast { FAST_FRAMES } else { due } {
            self.run_frame();
            if self.is_fast && start.elapsed() >= FAST_TIME {
                break;
            }
        }
        if let Some(frame) = self.session.take_frame()
            && self.frame.as_ref() != Some(&frame)
        {
            (self.frame, self.frame_is_new) = (Some(frame), true);
        }
    }

    fn reboot_if_changed(&mut self) {
        if let Some(path) = self.watcher.as_mut().and_then(Watcher::take_change) {
            let result = self.reboot();
            if let Err(error) = &result {
                console::error(format_args!("{error:#}"));
                // A terminal that shows the machine holds back what is printed.
                if let Some(nasm::Failure {
                    first_error: Some(line),
                }) = error.downcast_ref()
                {
                    return self.say(line);
                }
            }
            self.tell(result.map(|()| format!("Rebooted: {} has changed", name(&path))));
        }
    }

    fn run_frame(&mut self) {
        if self.machine().now() >= self.frame_end {
            self.frame_end += FRAME;
        }
        while self.may_run() && self.machine().now() < self.frame_end {
            self.session.advance(self.frame_end);
        }
        let samples = self.session.take_sound();
        if !self.is_fast {
            self.sound.play(&samples);
        }
    }

    /// When `update` should next be called; never more than a frame away.
    pub fn next_update(&self) -> Instant {
        self.pacer.next().unwrap_or_else(Instant::now)
    }

    /// The picture, if it or the view has changed since the last call.
    pub fn take_frame(&mut self) -> Option<Frame> {
        std::mem::take(&mut self.frame_is_new).then(|| self.frame.clone())?
    }

    pub fn machine(&self) -> &Machine {
        self.session.machine()
    }

    pub fn view(&self) -> View {
        self.view
    }

    pub fn status(&self) -> Status {
        let machine = self.machine();
        Status {
            paused: self.is_paused || self.is_held_by_monitor(),
            fast_forward: self.is_fast,
            drive_busy: machine.diskette_motor_is_on(),
            tape_busy: machine.cassette_motor_is_on(),
            diskette: self.session.diskette().map(name),
            message: self.message.as_ref().map(|(text, _)| text.clone()),
        }
    }

    pub fn is_over(&self) -> bool {
        let has_ended = self
            .debugger
            .as_ref()
            .map_or(self.session.is_over(), Debugger::has_quit);
        self.has_quit
            || has_ended
            || IS_TOLD_TO_STOP.load(Ordering::Relaxed)
            || signals::is_pending()
    }

    /// Shows a message for a few seconds.
    pub fn say(&mut self, message: impl Into<String>) {
        self.message = Some((message.into().replace(char::is_control, " "), None));
    }

    fn tell(&mut self, result: Result<String>) {
        self.say(result.unwrap_or_else(|error| format!("{error:#}")));
    }

    /// The host's own repeats are ignored. During a paste, a key only stops that.
    pub fn press(&mut self, chord: Chord) {
        if self.session.run().is_pasting() {
            if !chord.is_modifier() {
                self.session.run().cancel_paste();
                self.say("Paste cancelled");
            }
        } else if !(self.is_paused || self.is_held_by_monitor()) || chord.is_modifier() {
            self.session.run().keys().press(&chord);
        }
    }

    pub fn release(&mut self, chord: Chord) {
        self.session.run().keys().release(&chord);
    }

    pub fn tap(&mut self, chord: Chord) {
        self.press(chord.clone());
        self.release(chord);
    }

    pub fn release_all(&mut self) {
        self.session.run().keys().release_all();
    }

    /// Types the text at the guest's pace.
    pub fn paste(&mut self, text: &str) {
        let (keystrokes, dropped) = Keystrokes::for_typable(text.trim_start_matches('\u{FEFF}'));
        self.release_all();
        self.session.run().paste(&keystrokes);
        self.say(match dropped {
            _ if text.is_empty() => "There is no text to paste".into(),
            0 => "Pasting; Esc cancels".into(),
            _ => format!("Pasting all but {dropped} that a PCjr cannot type; Esc cancels"),
        });
    }

    /// Like `paste`, without a word.
    pub fn type_text(&mut self, text: &str) {
        self.session.run().paste(&Keystrokes::for_typable(text).0);
    }

    /// Whether text from `paste` or `type_text` is still waiting.
    pub fn is_typing(&mut self) -> bool {
        self.session.run().is_pasting()
    }

    pub fn set_joystick(&mut self, index: usize, stick: Stick) {
        self.session.set_joystick(index, stick);
    }

    /// `None` takes the pen away from the screen.
    pub fn set_light_pen(&mut self, pen: Option<Pen>) {
        self.session.set_light_pen(pen);
    }

    /// Puts a cartridge, diskette or tape where it belongs, or says why not.
    pub fn insert(&mut self, path: &Path) {
        let result = self.session.insert(path);
        self.tell(result.map(|()| format!("Inserted {}", name(path))));
    }

    /// Reads the command line's media again and resets, unless one is unusable. The guest's
    /// writes to a diskette are kept: in the drive, or as a copy if its file has changed.
    pub fn reboot(&mut self) -> Result<()> {
        self.session.reload()
    }

    pub fn command(&mut self, command: Command) {
        match command {
            Command::Pause if self.debugger.is_some() => Debugger::interrupt(),
            Command::Pause => {
                self.is_paused = !self.is_paused;
                self.sound.pause();
            }
            Command::FastForward => {
                self.is_fast = !self.is_fast;
                self.sound.pause();
                // Otherwise the briefest stroke would last long enough to repeat.
                self.session.run().keys().set_repeating(!self.is_fast);
            }
            Command::Reset => {
                self.session.reset();
                self.say("Reset");
            }
            Command::Screenshot => {
                let result = self.screenshot();
                self.tell(result);
            }
            Command::NextDiskette => {
                let result = self.session.next_diskette();
                self.tell(result.map(|path| format!("Inserted {}", name(&path))));
            }
            Command::RewindTape => {
                let result = self.session.rewind_tape();
                self.tell(result.map(|()| "Tape rewound".into()));
            }
            Command::Monitor => self.next_monitor(),
            Command::Quit => self.has_quit = true,
            Command::Help => self.say("F12 lists the hot keys"),
            Command::Joystick | Command::FullScreen | Command::Paste => {
                self.say("That needs a window");
            }
        }
    }

    fn next_monitor(&mut self) {
        let (monitor, message) = match self.view.monitor {
            Monitor::Rgb => (Monitor::Composite, "Composite monitor"),
            Monitor::Composite => (Monitor::Mono, "Monochrome monitor"),
            _ => (Monitor::Rgb, "RGB monitor"),
        };
        (self.view.monitor, self.frame_is_new) = (monitor, true);
        self.say(message);
    }

    fn screenshot(&self) -> Result<String> {
        let frame = (self.frame.clone()).unwrap_or_else(|| self.machine().screenshot());
        let image = frame.to_image(self.view);
        let name = |number| format!("pcjr-{number:03}.png").into();
        let path = files::write_new(Path::new(""), name, |path| picture::write_png(&image, path))?;
        Ok(format!("Saved {}", path.display()))
    }
}

fn name(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default();
    name.to_string_lossy().replace(char::is_control, " ")
}
