//! Passes the desktop's events to the player, and the player's frames to the window.

use crate::{PlayError, Result};
use arboard::Clipboard;
use pcjr_machine::{Pen, Stick};
use winit::application::ApplicationHandler;
use winit::event::{DeviceEvent, DeviceId, KeyEvent, MouseButton, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow};
use winit::keyboard::{Key, ModifiersState, NamedKey, PhysicalKey};
use winit::platform::modifier_supplement::KeyEventExtModifierSupplement;
use winit::window::WindowId;

use super::controls::{ControlOptions, Controls};
use super::keyboard::{Keyboard, letter_at};
use super::overlay::Overlay;
use super::screen::Screen;
use crate::{Command, Player};

pub struct App<'a> {
    player: &'a mut Player,
    screen: Option<Screen>,
    keyboard: Keyboard,
    modifiers: ModifiersState,
    controls: Controls,
    /// What the player was last told. Only changes are sent, as scripts and gamepads move them too.
    sticks: [Stick; 2],
    pen: Option<Pen>,
    /// Whether the list is showing, so that the next key is a hot key.
    awaits_hot_key: bool,
    /// Whether the serial mouse follows the host's own movements, and not the pointer's place.
    has_grabbed: bool,
    failure: Option<PlayError>,
}

impl<'a> App<'a> {
    pub fn new(player: &'a mut Player, options: &ControlOptions) -> App<'a> {
        App {
            player,
            screen: None,
            keyboard: Keyboard::default(),
            modifiers: ModifiersState::empty(),
            controls: Controls::new(options),
            sticks: Default::default(),
            pen: None,
            awaits_hot_key: false,
            has_grabbed: false,
            failure: None,
        }
    }

    pub fn finish(self) -> Result<()> {
        self.failure.map_or(Ok(()), Err)
    }

    fn press(&mut self, event: &KeyEvent) {
        let (place, bare) = (event.physical_key, event.key_without_modifiers());
        let letter = bare.to_text().and_then(|text| text.chars().next());
        let letter = letter.filter(char::is_ascii).or_else(|| letter_at(place));
        match event.logical_key {
            Key::Named(NamedKey::F12) => {
                self.release_all();
                self.awaits_hot_key ^= true;
            }
            Key::Named(NamedKey::F11) => self.command(Command::FullScreen),
            Key::Named(NamedKey::Shift) if self.awaits_hot_key => {}
            _ if self.awaits_hot_key => {
                self.awaits_hot_key = false;
                if let Some(command) = letter.and_then(Command::for_letter) {
                    self.command(command);
                }
            }
            Key::Named(NamedKey::Insert) if self.modifiers.shift_key() => {
                self.command(Command::Paste)
            }
            _ if self.modifiers.super_key() => {
                if cfg!(target_os = "macos") && letter == Some('v') {
                    self.command(Command::Paste);
                }
            }
            _ if matches!(place, PhysicalKey::Code(code) if self.controls.press(code)) => {}
            // A Mac's Option key would change the character.
            _ if cfg!(target_os = "macos") && self.keyboard.holds("alt") => {
                self.keyboard.press(self.player, place, &bare);
            }
            _ => {
                // After a dead key, only the text has the accent.
                let text = event
                    .text
                    .clone()
                    .filter(|text| !text.contains(char::is_control));
                let key = text.filter(|text| text != " ").map(Key::Character);
                self.keyboard.press(
                    self.player,
                    place,
                    key.as_ref().unwrap_or(&event.logical_key),
                );
            }
        }
    }

    fn release(&mut self, place: PhysicalKey) {
        self.keyboard.release(self.player, place);
        if let PhysicalKey::Code(code) = place {
            self.controls.release(code);
        }
    }

    fn release_all(&mut self) {
        self.keyboard = Keyboard::default();
        self.controls.release_all();
        self.player.release_all();
    }

    fn command(&mut self, command: Command) {
        match command {
            Command::Help => self.awaits_hot_key = true,
            Command::Joystick => self.player.say(self.controls.cycle()),
            Command::GrabMouse => self.grab_mouse(!self.has_grabbed),
            Command::FullScreen => self.screen.iter().for_each(Screen::toggle_full_screen),
            Command::Paste => match Clipboard::new().and_then(|mut board| board.get_text()) {
                Ok(text) => {
                    self.release_all();
                    self.player.paste(&text);
                }
                Err(arboard::Error::ContentNotAvailable) => {
                    self.player.say("The clipboard has no text")
                }
                Err(error) => self
                    .player
                    .say(format!("Cannot read the clipboard: {error}")),
            },
            _ => self.player.command(command),
        }
    }

    fn grab_mouse(&mut self, is_wanted: bool) {
        if !self.player.machine().has_mouse() {
            return self.player.say("There is no mouse");
        }
        let is_done = (self.screen.as_ref()).is_some_and(|it| it.grab_pointer(is_wanted));
        self.has_grabbed = is_wanted && is_done;
        self.player.say(match (is_wanted, is_done) {
            (true, true) => "F12 G frees the mouse",
            (true, false) => "The desktop will not let the mouse be grabbed",
            (false, _) => "The mouse is free",
        });
    }

    fn send_mouse(&mut self) {
        let pointer = self.controls.pointer.filter(|_| !self.has_grabbed);
        self.player.set_mouse(pointer, self.controls.buttons);
    }

    fn send_controls(&mut self) {
        self.send_mouse();
        for (index, stick) in self.controls.sticks().into_iter().enumerate() {
            if std::mem::replace(&mut self.sticks[index], stick) != stick {
                self.player.set_joystick(index, stick);
            }
        }
        let pen = self.controls.pen();
        if std::mem::replace(&mut self.pen, pen) != pen {
            self.player.set_light_pen(pen);
        }
    }
}

impl ApplicationHandler for App<'_> {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        if self.screen.is_none() {
            match Screen::open(events) {
                Ok(screen) => {
                    self.screen = Some(screen);
                    let earlier = self.player.status().message;
                    let earlier = earlier.map_or(String::new(), |text| format!("; {text}"));
                    self.player.say(format!("F12 lists the hot keys{earlier}"));
                }
                Err(cause) => self.failure = Some(PlayError::OpenWindow(cause)),
            }
        }
    }

    fn window_event(&mut self, _: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(screen) = &mut self.screen else {
            return;
        };
        match event {
            WindowEvent::CloseRequested | WindowEvent::Destroyed => {
                self.player.command(Command::Quit)
            }
            WindowEvent::Resized(_) => screen.window().request_redraw(),
            WindowEvent::RedrawRequested if !self.player.is_over() => {
                if let Err(error) = screen.draw() {
                    self.failure = Some(error);
                }
            }
            WindowEvent::Focused(false) => {
                self.release_all();
                self.awaits_hot_key = false;
                if self.has_grabbed {
                    self.grab_mouse(false);
                }
            }
            WindowEvent::ModifiersChanged(modifiers) => self.modifiers = modifiers.state(),
            WindowEvent::KeyboardInput {
                event,
                is_synthetic,
                ..
            } => {
                if !event.state.is_pressed() {
                    self.release(event.physical_key);
                } else if !event.repeat && !is_synthetic {
                    self.press(&event);
                }
            }
            WindowEvent::CursorMoved { position, .. } => {
                self.controls.pointer = Some(screen.locate(position))
            }
            WindowEvent::CursorLeft { .. } => self.controls.pointer = None,
            WindowEvent::MouseInput { state, button, .. } => {
                match button {
                    MouseButton::Left => self.controls.buttons[0] = state.is_pressed(),
                    MouseButton::Right => self.controls.buttons[1] = state.is_pressed(),
                    _ => {}
                }
                // A press and its release may come in one batch of events.
                self.send_mouse();
            }
            WindowEvent::DroppedFile(path) => self.player.insert(&path),
            _ => {}
        }
    }

    fn device_event(&mut self, _: &ActiveEventLoop, _: DeviceId, event: DeviceEvent) {
        if let DeviceEvent::MouseMotion { delta } = event
            && self.has_grabbed
        {
            self.player.mouse.push(delta.into());
        }
    }

    fn about_to_wait(&mut self, events: &ActiveEventLoop) {
        if self.failure.is_some() || self.player.is_over() {
            return events.exit();
        }
        self.send_controls();
        let Some(screen) = &mut self.screen else {
            return;
        };
        self.player.update();
        if let Some(frame) = self.player.take_frame() {
            screen.set_frame(&frame, self.player.view());
        }
        screen.set_overlay(Overlay {
            status: self.player.status(),
            lists_hot_keys: self.awaits_hot_key,
        });
        events.set_control_flow(ControlFlow::WaitUntil(self.player.next_update()));
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.screen = None;
    }
}
