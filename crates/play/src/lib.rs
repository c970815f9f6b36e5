//! Plays a [session](pcjr_session) at a PCjr's true speed, in a window or a terminal.
//!
//! A [`Player`] paces the session, plays its sound and carries out the hot keys. A front end,
//! [`play_in_window`] or [`play_in_terminal`], shows it and passes on what a person does. Files and
//! messages are left to the [`Host`].

mod commands;
#[cfg(feature = "gamepad")]
mod gamepad;
mod host;
mod mouse;
mod pacing;
mod player;
mod sound;
mod terminal;
mod window;

use std::io;

use commands::HOT_KEYS;
pub use commands::{Command, hot_key_help};
pub use host::Host;
pub use player::{Player, Status};
pub use terminal::play_in_terminal;
pub use window::{Control, ControlOptions, play_in_window};

/// Why a front end cannot start, or go on.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum PlayError {
    /// There is no desktop, or a library is missing.
    #[error("cannot open a window: {0}")]
    OpenWindow(String),
    /// The desktop refused a picture.
    #[error("cannot draw in the window: {0}")]
    Draw(String),
    /// The desktop has gone.
    #[error("the connection to the desktop was lost")]
    DesktopLost,
    /// The process has no terminal.
    #[error("there is no terminal to play in: {0}")]
    NoTerminal(io::Error),
    /// The terminal was not to be had after the process was suspended.
    #[error("cannot take the terminal back: {0}")]
    TerminalLost(io::Error),
    /// Any other failure of the terminal.
    #[error(transparent)]
    Terminal(#[from] io::Error),
}

type Result<T, E = PlayError> = std::result::Result<T, E>;
