//! What a front end drives: it passes input in, calls `update` when told, and shows what comes out.

use std::path::Path;
use std::time::{Duration, Instant};

use pcjr_machine::{FRAME, Machine, Pen, Stick, Ticks};
use pcjr_runner::{Chord, Keystrokes};
use pcjr_screen::{Frame, Monitor, View};
use pcjr_session::{HostError, Input, Session};

use crate::mouse::MouseTracker;
use crate::pacing::Pacer;
use crate::sound::Sound;
use crate::{Command, Host};

const MESSAGE_TIME: Duration = Duration::from_secs(4);
/// Fast-forward runs this many frames for each true one, or as many as fit in the time.
const FAST_FRAMES: u64 = 16;
const FAST_TIME: Duration = Duration::from_millis(14);

/// What a front end shows beside the picture.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Status {
    /// The person or a debugger has stopped the machine.
    pub paused: bool,
    /// It runs faster than a real one.
    pub fast_forward: bool,
    /// The drive's lamp is lit.
    pub drive_busy: bool,
    /// The cassette's motor runs.
    pub tape_busy: bool,
    /// The file name of the diskette in the drive.
    pub diskette: Option<String>,
    /// One line, which goes after a few seconds.
    pub message: Option<String>,
}

/// Keeps a host's session to real time. Front ends take a player of any host.
pub struct Player<H: Host + ?Sized = dyn Host> {
    #[cfg(feature = "gamepad")]
    gamepads: Option<crate::gamepad::Gamepads>,
    pacer: Pacer,
    sound: Sound,
    view: View,
    /// The machine's time at the end of the last frame that was run.
    frame_end: Ticks,
    frame: Option<Frame>,
    frame_is_new: bool,
    /// The joysticks and the pen as the person last held them.
    sticks: [Stick; 2],
    pen: Option<Pen>,
    pub(crate) mouse: MouseTracker,
    is_paused: bool,
    is_fast: bool,
    has_quit: bool,
    /// The message, and when it was first shown.
    message: Option<(String, Option<Instant>)>,
    host: H,
}

impl<H: Host> Player<H> {
    /// It is silent until [`Player::open_devices`]. The session should be
    /// [attended](Session::set_attended).
    pub fn new(host: H, view: View) -> Player<H> {
        Player {
            #[cfg(feature = "gamepad")]
            gamepads: None,
            pacer: Pacer::default(),
            sound: Sound::default(),
            view,
            frame_end: 0,
            frame: None,
            frame_is_new: false,
            sticks: Default::default(),
            pen: None,
            mouse: MouseTracker::default(),
            is_paused: false,
            is_fast: false,
            has_quit: false,
            message: None,
            host,
        }
    }

    /// Ends playing.
    pub fn into_host(self) -> H {
        self.host
    }
}

impl<H: Host + ?Sized> Player<H> {
    /// Opens the speaker if `has_sound`, and any gamepads. Gives a line for each that is not to be had.
    pub fn open_devices(&mut self, has_sound: bool) -> Vec<String> {
        let mut problems = Vec::new();
        #[cfg(feature = "gamepad")]
        match crate::gamepad::Gamepads::open() {
            Ok(gamepads) => self.gamepads = Some(gamepads),
            Err(cause) => problems.push(format!("playing without gamepads: {cause}")),
        }
        if has_sound && let Err(error) = self.sound.open() {
            let message = format!("playing without sound: {error}");
            self.say(&message);
            problems.push(message);
        }
        problems
    }

    /// The host.
    pub fn host_mut(&mut self) -> &mut H {
        &mut self.host
    }

    fn session(&mut self) -> &mut Session {
        self.host.session_mut()
    }

    /// Runs what real time says is due. It never sleeps.
    pub fn update(&mut self) {
        self.update_at(Instant::now());
    }

    /// The same, on a clock of the caller's own.
    pub fn update_at(&mut self, now: Instant) {
        (self.message).take_if(|(_, since)| now >= *since.get_or_insert(now) + MESSAGE_TIME);
        if let Some(message) = self.host.poll() {
            self.say(message);
        }
        #[cfg(feature = "gamepad")]
        for (index, stick) in (self.gamepads.as_mut()).map_or(Vec::new(), |pads| pads.changes()) {
            self.set_joystick(index, stick);
        }
        if self.host.attend_to_debugger() && self.host.is_held() {
            self.sound.pause();
            (self.frame, self.frame_is_new) = (Some(self.machine().still_frame()), true);
        }
        let due = self.pacer.take_due(now);
        if due == 0 || self.is_paused || self.host.is_held() {
            return;
        }
        let (start, mut last) = (Instant::now(), None);
        for _ in 0..if self.is_fast { FAST_FRAMES } else { due } {
            last = self.run_frame().or(last);
            if self.is_fast && start.elapsed() >= FAST_TIME {
                break;
            }
        }
        if last.is_some() && last != self.frame {
            (self.frame, self.frame_is_new) = (last, true);
        }
    }

    /// Gives the last picture that was finished on the way.
    fn run_frame(&mut self) -> Option<Frame> {
        if self.machine().now() >= self.frame_end {
            self.frame_end += FRAME;
        }
        let (mut frame, mut samples) = (None, Vec::new());
        while !self.has_quit && self.host.may_advance() && self.machine().now() < self.frame_end {
            let news = self.host.advance(self.frame_end);
            frame = news.frame.or(frame);
            samples.extend(news.sound);
        }
        if !self.is_fast {
            self.sound.play(&samples);
        }
        frame
    }

    /// When `update` should next be called; never more than a frame away.
    pub fn next_update(&self) -> Instant {
        self.pacer.next().unwrap_or_else(Instant::now)
    }

    /// The picture, if it or the view has changed since the last call.
    pub fn take_frame(&mut self) -> Option<Frame> {
        std::mem::take(&mut self.frame_is_new).then(|| self.frame.clone())?
    }

    /// The machine.
    pub fn machine(&self) -> &Machine {
        self.host.session().machine()
    }

    /// How the picture is to be shown.
    pub fn view(&self) -> View {
        self.view
    }

    /// What to show beside the picture.
    pub fn status(&self) -> Status {
        let machine = self.machine();
        Status {
            paused: self.is_paused || self.host.is_held(),
            fast_forward: self.is_fast,
            drive_busy: machine.diskette_motor_is_on(),
            tape_busy: machine.cassette_motor_is_on(),
            diskette: self.host.session().diskette_name().map(name),
            message: self.message.as_ref().map(|(text, _)| text.clone()),
        }
    }

    /// Whether the front end should close.
    pub fn is_over(&self) -> bool {
        self.has_quit || self.host.is_over()
    }

    /// Shows a message for a few seconds.
    pub fn say(&mut self, message: impl Into<String>) {
        self.message = Some((message.into().replace(char::is_control, " "), None));
    }

    fn tell(&mut self, result: Result<String, HostError>) {
        self.say(result.unwrap_or_else(|error| error.0));
    }

    /// The host's own repeats are ignored. During a paste, a key only stops that.
    pub fn press(&mut self, chord: Chord) {
        if self.session().is_pasting() {
            if !chord.is_modifier() {
                self.session().cancel_paste();
                self.say("Paste cancelled");
            }
        } else if !(self.is_paused || self.host.is_held()) || chord.is_modifier() {
            self.session().keys().press(&chord);
        }
    }

    /// Lets keys go.
    pub fn release(&mut self, chord: Chord) {
        self.session().keys().release(&chord);
    }

    /// Presses and releases keys.
    pub fn tap(&mut self, chord: Chord) {
        self.press(chord.clone());
        self.release(chord);
    }

    /// Lets every key go.
    pub fn release_all(&mut self) {
        self.session().keys().release_all();
    }

    /// Types the text at the guest's pace.
    pub fn paste(&mut self, text: &str) {
        let (keystrokes, dropped) = Keystrokes::for_typable(text.trim_start_matches('\u{FEFF}'));
        self.release_all();
        self.session().paste(&keystrokes);
        self.say(match dropped {
            _ if text.is_empty() => "There is no text to paste".into(),
            0 => "Pasting; Esc cancels".into(),
            _ => format!("Pasting all but {dropped} that a PCjr cannot type; Esc cancels"),
        });
    }

    /// Like `paste`, without a word.
    pub fn type_text(&mut self, text: &str) {
        self.session().paste(&Keystrokes::for_typable(text).0);
    }

    /// Whether text from `paste` or `type_text` is still waiting.
    pub fn is_typing(&mut self) -> bool {
        self.session().is_pasting()
    }

    /// Holds joystick 0 or 1 like this.
    pub fn set_joystick(&mut self, index: usize, stick: Stick) {
        if (self.sticks.get_mut(index)).is_some_and(|held| std::mem::replace(held, stick) != stick)
        {
            self.session().apply(Input::Joystick(index, stick));
        }
    }

    /// `None` takes the pen away from the screen.
    pub fn set_light_pen(&mut self, pen: Option<Pen>) {
        if std::mem::replace(&mut self.pen, pen) != pen {
            self.session().apply(Input::Pen(pen));
        }
    }

    /// Works the serial mouse, if there is one. `pointer` goes from 0 to 1 across and down the picture.
    pub fn set_mouse(&mut self, pointer: Option<[f64; 2]>, buttons: [bool; 2]) {
        if let Some(pointer) = pointer {
            self.mouse.point_at(pointer);
        }
        if self.machine().has_mouse()
            && !self.is_paused
            && let Some(action) = self.mouse.take(buttons)
        {
            self.session().apply(Input::Mouse(action));
        }
    }

    /// Puts a file where its kind belongs, or says why not.
    pub fn insert(&mut self, path: &Path) {
        let result = self.host.insert(path);
        self.tell(result.map(|()| format!("Inserted {}", name(path))));
    }

    /// Carries out a hot key.
    pub fn command(&mut self, command: Command) {
        match command {
            Command::Pause => {
                if self.host.break_into_debugger() {
                    return;
                }
                self.is_paused = !self.is_paused;
                self.sound.pause();
            }
            Command::FastForward => {
                self.is_fast = !self.is_fast;
                self.sound.pause();
                // Otherwise the briefest stroke would last long enough to repeat.
                self.host.session_mut().keys().set_repeating(!self.is_fast);
            }
            Command::Reset => {
                self.session().apply(Input::Reset);
                self.say("Reset");
            }
            Command::Screenshot => {
                let result = self.screenshot();
                self.tell(result);
            }
            Command::NextDiskette => match self.session().diskettes().next() {
                Some(input) => {
                    self.session().apply(input);
                    let diskette = self.status().diskette.unwrap_or_default();
                    self.say(format!("Inserted {diskette}"));
                }
                None => self.say("There is no other diskette"),
            },
            Command::RewindTape => match self.session().tape().cloned() {
                Some(tape) => {
                    self.session().apply(Input::Tape(Some(tape)));
                    self.say("Tape rewound");
                }
                None => self.say("There is no tape"),
            },
            Command::Monitor => self.next_monitor(),
            Command::Quit => self.has_quit = true,
            Command::Help => self.say("F12 lists the hot keys"),
            Command::Joystick | Command::FullScreen | Command::Paste | Command::GrabMouse => {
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

    fn screenshot(&mut self) -> Result<String, HostError> {
        let frame = (self.frame.clone()).unwrap_or_else(|| self.machine().screenshot());
        let path = self.host.save_screenshot(&frame.to_image(self.view))?;
        Ok(format!("Saved {}", path.display()))
    }
}

fn name(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default();
    name.to_string_lossy().replace(char::is_control, " ")
}
