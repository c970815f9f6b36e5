//! The terminal's keys and mouse, passed to the controls that a window has.

use std::time::{Duration, Instant};

use crossterm::event::{
    KeyCode, KeyEvent, KeyEventKind, KeyEventState, ModifierKeyCode, MouseButton, MouseEvent,
    MouseEventKind,
};
use pcjr_machine::{Pen, Stick};
use winit::keyboard::KeyCode as Key;

use super::viewport::Viewport;
use crate::Player;
use crate::window::{ControlOptions, Controls};

/// How long a key counts as held if its release is not reported. It spans the gap between repeats.
const HOLD: Duration = Duration::from_millis(150);

pub struct Sticks {
    pub controls: Controls,
    releases: Vec<(Key, Instant)>,
    /// Only changes are passed on, which leaves a script's own moves alone.
    passed: ([Stick; 2], Option<Pen>),
}

fn control_key(key: &KeyEvent) -> Option<Key> {
    let is_keypad = key.state.contains(KeyEventState::KEYPAD);
    Some(match key.code {
        KeyCode::Left => Key::ArrowLeft,
        KeyCode::Right => Key::ArrowRight,
        KeyCode::Up => Key::ArrowUp,
        KeyCode::Down => Key::ArrowDown,
        KeyCode::Modifier(ModifierKeyCode::RightShift) => Key::ShiftRight,
        KeyCode::Enter if is_keypad => Key::NumpadEnter,
        // Most terminals send the keypad's digits as they do the others.
        KeyCode::Char(character) => match character.to_ascii_lowercase() {
            ' ' => Key::Space,
            'w' => Key::KeyW,
            'a' => Key::KeyA,
            's' => Key::KeyS,
            'd' => Key::KeyD,
            'f' => Key::KeyF,
            'g' => Key::KeyG,
            '8' => Key::Numpad8,
            '4' => Key::Numpad4,
            '2' => Key::Numpad2,
            '6' => Key::Numpad6,
            '0' => Key::Numpad0,
            _ => return None,
        },
        _ => return None,
    })
}

impl Sticks {
    pub fn new(options: &ControlOptions) -> Sticks {
        Sticks {
            controls: Controls::new(options),
            releases: Vec::new(),
            passed: Default::default(),
        }
    }

    /// Takes the key if it works a joystick.
    pub fn key(&mut self, event: &KeyEvent, reports_releases: bool) -> bool {
        let Some(key) = control_key(event) else {
            return false;
        };
        self.controls.release(key);
        self.releases.retain(|&(held, _)| held != key);
        let is_taken = event.kind != KeyEventKind::Release && self.controls.press(key);
        if is_taken && !reports_releases {
            self.releases.push((key, Instant::now() + HOLD));
        }
        is_taken
    }

    pub fn mouse(&mut self, event: MouseEvent, viewport: &Viewport) {
        self.controls.pointer = Some(viewport.locate((event.column.into(), event.row.into())));
        if let MouseEventKind::Down(button) | MouseEventKind::Up(button) = event.kind {
            let is_down = matches!(event.kind, MouseEventKind::Down(_));
            self.controls.buttons[usize::from(button == MouseButton::Right)] = is_down;
        }
    }

    pub fn feed(&mut self, player: &mut Player) {
        let now = Instant::now();
        for (key, _) in self.releases.extract_if(.., |(_, due)| now >= *due) {
            self.controls.release(key);
        }
        let (sticks, pen) = (self.controls.sticks(), self.controls.pen());
        for index in (0..2).filter(|&index| sticks[index] != self.passed.0[index]) {
            player.set_joystick(index, sticks[index]);
        }
        if pen != self.passed.1 {
            player.set_light_pen(pen);
        }
        self.passed = (sticks, pen);
        player.set_mouse(self.controls.pointer, self.controls.buttons);
    }
}
