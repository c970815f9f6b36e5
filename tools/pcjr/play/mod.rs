//! Playing: a run at true speed, driven by a window or a terminal.

mod commands;
mod display;
#[cfg(feature = "gamepad")]
mod gamepad;
mod pacing;
mod player;
mod sound;
mod terminal;
#[cfg(test)]
mod tests;
pub mod watch;
mod window;

use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::{Result, anyhow};
use clap::Args;

use crate::debug::Debugger;
use crate::run::Session;
use crate::{console, signals};
pub use commands::{Command, HOT_KEYS, hot_key_help};
use display::{Display, Host};
pub use player::{Player, Status};
use watch::Watcher;

/// Set by SIGINT, SIGTERM and SIGHUP.
static IS_TOLD_TO_STOP: AtomicBool = AtomicBool::new(false);

#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Playing")]
pub struct PlayOptions {
    /// No display and no pacing
    #[arg(long)]
    pub headless: bool,
    /// Play in the terminal, even on a desktop
    #[arg(long)]
    pub terminal: bool,
    /// Play without sound
    #[arg(long)]
    mute: bool,
    /// Rebuild and reboot whenever a medium, or a file that a source includes, changes
    #[arg(long)]
    pub watch: bool,
    #[command(flatten)]
    controls: window::ControlOptions,
}

impl PlayOptions {
    pub fn has_display(&self) -> bool {
        Host::find().displays(self).first() != Some(&Display::None)
    }

    pub fn takes_terminal(&self) -> bool {
        Host::find().displays(self).first() == Some(&Display::Terminal)
    }
}

/// Takes the session to its end on the first display that opens, or else on none.
pub fn play(
    session: Session,
    options: &PlayOptions,
    watcher: Option<Watcher>,
) -> (Session, Result<()>) {
    let mut player = Player::new(session, options);
    player.watcher = watcher;
    let result = show(&mut player, options, &Host::find().displays(options));
    (player.into_session(), result)
}

/// The same under a monitor, which keeps the terminal for itself.
pub fn debug(session: Session, options: &PlayOptions, debugger: Debugger) -> (Session, Result<()>) {
    let mut player = Player::new(session, options);
    player.debugger = Some(debugger);
    let mut displays = Host::find().displays(options);
    displays.retain(|&display| display != Display::Terminal);
    let shown = show(&mut player, options, &displays);
    let obeyed = player.debugger.take().map_or(Ok(()), Debugger::finish);
    (player.into_session(), shown.and(obeyed))
}

fn show(player: &mut Player, options: &PlayOptions, displays: &[Display]) -> Result<()> {
    if displays.first() != Some(&Display::None) && player.debugger.is_none() {
        signals::listen(|_| IS_TOLD_TO_STOP.store(true, Ordering::Relaxed))?;
    }
    for (index, &display) in displays.iter().enumerate() {
        player.prepare_for(display);
        let front_end = AssertUnwindSafe(|| match display {
            Display::Window => window::run(player, &options.controls),
            Display::Terminal => terminal::run(player, &options.controls),
            Display::None => {
                player.run_unpaced();
                Ok(())
            }
        });
        // A saved game must outlive a fault in a display's driver.
        let result = panic::catch_unwind(front_end);
        let result = result.unwrap_or_else(|_| Err(anyhow!("the display failed")));
        match (result, displays.get(index + 1)) {
            (Err(error), Some(next)) if player.machine().now() == 0 => {
                console::note(format_args!("{error:#}; running {next} instead"));
            }
            (result, _) => return result,
        }
    }
    Ok(())
}
