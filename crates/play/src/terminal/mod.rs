//! Playing in a terminal: text modes as text, and graphics as half-blocks.

mod blocks;
mod colours;
mod display;
mod grid;
mod keyboard;
mod keys;
mod signals;
mod sticks;
mod text;
mod tty;
mod viewport;

use std::thread;
use std::time::{Duration, Instant};

use crate::{PlayError, Result};
use crossterm::event::{Event, KeyCode, KeyEvent, KeyEventKind};

use super::window::ControlOptions;
use super::{Command, HOT_KEYS, Player};
use display::Display;
use grid::Place;
use keyboard::Keyboard;
use signals::Signals;
use sticks::Sticks;
use tty::Tty;

/// Every other frame is drawn, at the most.
const DRAW_GAP: Duration = Duration::from_millis(25);
/// The hot keys that only a terminal needs.
const OWN_KEYS: [&str; 6] = [
    "B  Break",
    "N  the Fn key",
    "L  redraw",
    "Z  suspend",
    "]  Ctrl+]",
    "Arrows move a picture that does not fit",
];
const PAN: (isize, isize) = (20, 5);

struct Terminal {
    tty: Tty,
    size: Place,
    display: Display,
    keyboard: Keyboard,
    sticks: Sticks,
    awaits_hot_key: bool,
}

/// Plays until the run is over or the terminal closes. `on_taken` is told whenever the terminal
/// is taken, so that other output can be held back, and whenever it is given back.
pub fn play_in_terminal(
    player: &mut Player,
    controls: &ControlOptions,
    on_taken: fn(bool),
) -> Result<()> {
    let signals = Signals::catch()?;
    let tty = Tty::take(on_taken).map_err(PlayError::NoTerminal)?;
    let mut terminal = Terminal {
        size: tty.size(),
        tty,
        display: Display::new(),
        keyboard: Keyboard::default(),
        sticks: Sticks::new(controls),
        awaits_hot_key: false,
    };
    let mut next_draw = Instant::now();
    while !player.is_over() && !terminal.tty.is_lost() && !signals.take_quit() {
        terminal.follow_job_control(&signals)?;
        while let Ok(event) = terminal.tty.events.try_recv() {
            terminal.handle(event, player);
        }
        terminal.keyboard.feed(player);
        terminal.sticks.feed(player);
        terminal
            .tty
            .want_mouse(terminal.sticks.controls.uses_mouse() || player.machine().has_mouse())?;
        player.update();
        if terminal.tty.is_ready() && Instant::now() >= next_draw {
            next_draw = Instant::now() + DRAW_GAP;
            let menu = if terminal.awaits_hot_key {
                menu()
            } else {
                Vec::new()
            };
            terminal
                .tty
                .send(terminal.display.update(player, terminal.size, &menu));
        }
        thread::sleep(
            player
                .next_update()
                .saturating_duration_since(Instant::now()),
        );
    }
    Ok(())
}

fn menu() -> Vec<String> {
    let shared = HOT_KEYS.iter().filter(|key| {
        !matches!(
            key.1,
            Command::FullScreen | Command::Paste | Command::GrabMouse
        )
    });
    let shared = shared.map(|(letter, _, meaning)| format!("{letter}  {meaning}"));
    shared.chain(OWN_KEYS.map(String::from)).collect()
}

impl Terminal {
    fn follow_job_control(&mut self, signals: &Signals) -> Result<()> {
        if signals.take_stop() {
            self.tty.leave();
            signals::stop();
            signals.take_resumed();
        } else if signals.take_resumed() {
            // It was stopped without warning, and a shell has since set its own modes.
            self.tty.leave();
        } else {
            return Ok(());
        }
        self.release_all();
        self.tty.enter().map_err(PlayError::TerminalLost)?;
        self.redraw();
        Ok(())
    }

    fn release_all(&mut self) {
        self.keyboard.release_all();
        self.sticks.controls.release_all();
    }

    fn redraw(&mut self) {
        self.size = self.tty.size();
        self.display.forget();
    }

    fn handle(&mut self, event: Event, player: &mut Player) {
        match event {
            Event::Key(key) => self.key(&key, player),
            Event::Paste(text) => self.keyboard.paste(text),
            Event::FocusLost => self.release_all(),
            Event::Resize(..) => self.redraw(),
            Event::Mouse(mouse) => {
                self.sticks.mouse(mouse, &self.display.viewport);
                // A press and its release may come in one batch of events.
                self.sticks.feed(player);
            }
            Event::FocusGained => {}
        }
    }

    fn key(&mut self, key: &KeyEvent, player: &mut Player) {
        let is_release = key.kind == KeyEventKind::Release;
        self.keyboard.reports_releases |= is_release;
        if is_release || !self.awaits_hot_key && !keys::is_leader(key) {
            if !self.sticks.key(key, self.keyboard.reports_releases) {
                self.keyboard.key(key, player);
            }
        } else if key.kind == KeyEventKind::Press && !matches!(key.code, KeyCode::Modifier(_)) {
            self.awaits_hot_key = !self.awaits_hot_key;
            if self.awaits_hot_key {
                self.release_all();
            } else {
                self.hot_key(key.code, player);
            }
        }
    }

    /// Any other key only closes the list.
    fn hot_key(&mut self, code: KeyCode, player: &mut Player) {
        match code {
            KeyCode::Left => self.display.viewport.pan((-PAN.0, 0)),
            KeyCode::Right => self.display.viewport.pan((PAN.0, 0)),
            KeyCode::Up => self.display.viewport.pan((0, -PAN.1)),
            KeyCode::Down => self.display.viewport.pan((0, PAN.1)),
            KeyCode::Char('b' | 'B') => self.keyboard.interrupt("break", player),
            KeyCode::Char('n' | 'N') => self.keyboard.tap("fn"),
            KeyCode::Char('l' | 'L') => self.redraw(),
            KeyCode::Char('z' | 'Z') => signals::ask_to_stop(),
            KeyCode::Char(']' | '5') => self.keyboard.tap("ctrl+]"),
            KeyCode::Char(letter) => match Command::for_letter(letter) {
                Some(Command::Help) => self.awaits_hot_key = true,
                Some(Command::Joystick) => player.say(self.sticks.controls.cycle()),
                Some(Command::Paste) => player.say("Paste with the terminal's own keys"),
                Some(command) => player.command(command),
                None => {}
            },
            _ => {}
        }
    }
}
