//! The `mouse` step.

use pcjr_machine::{MouseAction, SECOND, Ticks};
use pcjr_runner::{Step, Task};

use super::parse::Line;
use super::{Action, Result};
use crate::Input;

/// How long a button stays down or up: a program that looks ten times a second still sees it.
const BUTTON_TIME: Ticks = SECOND * 3 / 20;
/// For the guest to act on the last report of a movement.
const SETTLING_TIME: Ticks = SECOND / 50;
const BUTTONS: [&str; 2] = ["left", "right"];

impl Line<'_> {
    /// The line's inputs, with the sleeps in which the mouse reports them.
    pub(super) fn mouse(&mut self) -> Result<Vec<Task<Action>>> {
        if self.words.starts_with_number() {
            let mut action = self.mouse_movement()?;
            action.buttons = [false; 2];
            while let Some(name) = self.words.option(&BUTTONS)? {
                action.buttons[usize::from(name == "right")] = true;
            }
            return Ok(vec![self.mouse_input(action)]);
        }
        let verbs = ["move", "click", "hold", "release"];
        let presses: &[bool] = match self.words.choose("what the mouse does", &verbs)? {
            "move" => {
                let action = self.mouse_movement()?;
                let time = action.travel_time() + SETTLING_TIME;
                return Ok(vec![self.mouse_input(action), self.mouse_sleep(time)]);
            }
            "click" => &[true, false],
            "hold" => &[true],
            _ => &[false],
        };
        let button = usize::from(self.words.option(&BUTTONS)? == Some("right"));
        let mut tasks = Vec::new();
        for &is_pressed in presses {
            let mut buttons = self.script.mouse_buttons;
            buttons[button] = is_pressed;
            let action = MouseAction {
                buttons,
                ..MouseAction::default()
            };
            tasks.extend([self.mouse_input(action), self.mouse_sleep(BUTTON_TIME)]);
        }
        Ok(tasks)
    }

    /// With the buttons as they are.
    fn mouse_movement(&mut self) -> Result<MouseAction> {
        let mut counts = |name: &str| {
            let word = self.words.any(&format!("the mouse's {name}"))?;
            let (least, most) = (i16::MIN, i16::MAX);
            word.parse::<i16>().map_err(|_| {
                format!("the mouse's {name} is a whole number from {least} to {most}, not `{word}`")
            })
        };
        Ok(MouseAction {
            right: counts("DX")?,
            down: counts("DY")?,
            buttons: self.script.mouse_buttons,
        })
    }

    fn mouse_input(&mut self, action: MouseAction) -> Task<Action> {
        self.script.mouse_buttons = action.buttons;
        Action::Apply(Input::Mouse(action)).into()
    }

    fn mouse_sleep(&mut self, time: Ticks) -> Task<Action> {
        self.script.allow(time);
        Task::Step(Step::Sleep(time))
    }
}
