//! The hot keys. F1 to F10, Ctrl and Alt are the guest's, so each is F12 and then a letter.

/// What a hot key does. The front end carries out `Joystick`, `FullScreen`, `Paste`, `Help` and `GrabMouse`, and the player the rest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Command {
    /// Pauses or resumes.
    Pause,
    /// Resets the machine.
    Reset,
    /// Turns fast-forward on or off.
    FastForward,
    /// Keeps a picture of the screen.
    Screenshot,
    /// Puts the next diskette in the drive.
    NextDiskette,
    /// Rewinds the tape.
    RewindTape,
    /// Goes on to the next kind of monitor.
    Monitor,
    /// Goes on to the next controls for the joysticks.
    Joystick,
    /// Turns full screen on or off.
    FullScreen,
    /// Types what is on the clipboard.
    Paste,
    /// Lists the hot keys.
    Help,
    /// Ends the run.
    Quit,
    /// Keeps the pointer in the window for the serial mouse, or lets it go.
    GrabMouse,
}

/// The letter that follows F12, its command, and what that does.
pub const HOT_KEYS: [(char, Command, &str); 13] = [
    ('P', Command::Pause, "pause or resume"),
    ('R', Command::Reset, "reset"),
    ('F', Command::FastForward, "fast-forward on or off"),
    ('S', Command::Screenshot, "screenshot"),
    ('D', Command::NextDiskette, "next diskette"),
    ('T', Command::RewindTape, "rewind the tape"),
    ('M', Command::Monitor, "next monitor"),
    ('J', Command::Joystick, "joystick controls"),
    ('G', Command::GrabMouse, "grab or free the mouse"),
    ('W', Command::FullScreen, "full screen (also F11)"),
    ('V', Command::Paste, "paste"),
    ('H', Command::Help, "this list"),
    ('Q', Command::Quit, "quit"),
];

impl Command {
    /// What this letter, in either case, does after F12.
    pub fn for_letter(letter: char) -> Option<Command> {
        let found = HOT_KEYS
            .iter()
            .find(|key| key.0.eq_ignore_ascii_case(&letter));
        found.map(|&(_, command, _)| command)
    }
}

/// A heading, and a line for each hot key.
pub fn hot_key_help() -> String {
    let lines = HOT_KEYS.map(|(letter, _, meaning)| format!("  {letter}  {meaning}"));
    format!("Hot keys: F12, then\n{}", lines.join("\n"))
}
