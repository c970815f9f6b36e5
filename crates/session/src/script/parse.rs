//! From a line's words to its step.

use pcjr_machine::{Pen, SECOND, Stick, Ticks};
use pcjr_runner::{Chord, Condition, Keystrokes, Pattern, Step, Task, UnknownKey};
use pcjr_screen::Frame;
use pcjr_text::suggestion;

use super::budget::Cost;
use super::words::Words;
use super::{Action, Place, Result, Scope, Script, USUAL_TIME, VERSION};
use crate::input::{FULL_TRAVEL, KEYBOARD_BUFFER};
use crate::{CaptureKind, Files, Input};

const STEPS: [&str; 23] = [
    "wait",
    "expect",
    "type",
    "press",
    "hold",
    "release",
    "sleep",
    "joystick",
    "pen",
    "mouse",
    "insert",
    "eject",
    "reset",
    "screenshot",
    "compare",
    "dump",
    "save",
    "at",
    "scancode",
    "timeout",
    "timing",
    "prompt",
    "version",
];
const USUAL_STILLNESS: Ticks = SECOND;
/// What each key adds to the limit of a run: more than the slowest typing takes.
const KEY_ALLOWANCE: Ticks = SECOND;

pub struct Line<'a> {
    pub script: &'a mut Script,
    pub scope: &'a mut Scope,
    pub files: &'a mut dyn Files,
    pub words: Words<'a>,
    /// The line's file and number, for messages.
    pub origin: &'a str,
}

impl Line<'_> {
    /// Adds the line's steps to the script.
    pub fn read(mut self, place: Option<Place>) -> Result<()> {
        while !self.words.is_empty() {
            let source = self.words.source();
            let tasks = if self.words.take("mouse") {
                self.mouse()
            } else {
                self.task().map(Vec::from_iter)
            };
            self.scope.has_begun = true;
            let tasks = tasks?;
            // Another step may follow `at` on its line.
            if !matches!(tasks[..], [Task::Step(Step::At(_))]) {
                self.words.finish()?;
            }
            for task in tasks {
                self.script.budget.spend(Cost::Steps, 1)?;
                let text = source[..source.len() - self.words.source().len()].trim_end();
                self.script.push(task, text.to_owned(), place.clone());
            }
        }
        Ok(())
    }

    /// Gives `None` for a setting.
    fn task(&mut self) -> Result<Option<Task<Action>>> {
        match self.words.choose("a step", &STEPS)? {
            "version" => self.version()?,
            "timing" => {
                let word = self.words.any("the timing's number")?;
                let revision = word
                    .parse()
                    .map_err(|_| format!("`{word}` is not a timing's number"));
                self.scope.timing = Some(revision?);
            }
            "timeout" => self.scope.timeout = Some(self.words.time()?),
            "prompt" => self.script.goes_on_to_prompt = true,
            name @ ("wait" | "expect" | "type" | "press" | "hold" | "release" | "sleep" | "at") => {
                return Ok(Some(Task::Step(self.step(name)?)));
            }
            name @ ("screenshot" | "compare" | "dump" | "save") => {
                return Ok(Some(self.capture(name)?.into()));
            }
            name => return Ok(Some(Action::Apply(self.input(name)?).into())),
        }
        Ok(None)
    }

    /// A step that waits, checks or types.
    fn step(&mut self, name: &str) -> Result<Step> {
        Ok(match name {
            "wait" => self.wait()?,
            "expect" => Step::Expect(self.condition(&["text", "regex", "memory", "exit"])?),
            "type" => {
                let text = self.words.text()?;
                self.script.budget.spend(Cost::Keys, text.chars().count())?;
                self.script.allow(text.len() as Ticks * KEY_ALLOWANCE);
                Step::Type(Keystrokes::for_text(&text).map_err(|error| error.to_string())?)
            }
            "press" => Step::Press(self.chord()?),
            "hold" => Step::Hold(self.chord()?),
            "release" if self.words.take("all") => Step::Release(None),
            "release" => Step::Release(Some(self.chord()?)),
            "sleep" => {
                let time = self.words.time()?;
                self.script.allow(time);
                Step::Sleep(time)
            }
            _ => {
                let word = self.words.source().split_whitespace().next();
                self.scope.is_recording |= word.is_some_and(|word| word.ends_with(['t', 'T']));
                let time = self.words.time()?;
                self.script.allowance = self.script.allowance.max(time);
                Step::At(time)
            }
        })
    }

    fn input(&mut self, name: &str) -> Result<Input> {
        Ok(match name {
            "scancode" => self.scan_codes()?,
            "joystick" => self.joystick()?,
            "pen" if self.words.take("off") => Input::Pen(None),
            "pen" => Input::Pen(Some(Pen {
                x: self.pen_coordinate("X", Frame::PICTURE_WIDTH)?,
                y: self.pen_coordinate("Y", Frame::PICTURE_HEIGHT)?,
                is_pressed: self.words.option(&["down"])?.is_some(),
            })),
            "insert" => self.insert()?,
            "eject" => self.eject()?,
            _ => Input::Reset,
        })
    }

    fn capture(&mut self, name: &str) -> Result<Action> {
        Ok(match name {
            "screenshot" => self.screenshot()?,
            "compare" => self.compare()?,
            "dump" => self.dump()?,
            _ => {
                self.words
                    .choose("what can be saved", &["diskette", "disk"])?;
                Action::SaveDiskette(self.output(CaptureKind::Diskette)?)
            }
        })
    }

    fn version(&mut self) -> Result<()> {
        let word = self.words.any("the version's number")?;
        let version = (word.parse::<u32>().ok().filter(|&version| version > 0))
            .ok_or_else(|| format!("`{word}` is not a version; write `version {VERSION}`"))?;
        self.scope.is_too_new = version > VERSION;
        require!(
            version <= VERSION,
            "this is a script of version {version}, and this pcjr reads version {VERSION}; get a later pcjr"
        );
        require!(!self.scope.has_begun, "`version` goes before every step");
        Ok(())
    }

    fn wait(&mut self) -> Result<Step> {
        require!(
            self.words.is_quoted() || !self.words.starts_with_number(),
            "to let time pass, use `sleep`; text goes in quotes"
        );
        let condition = if self.words.take("still") {
            let is_given = self.words.take("for") || self.words.starts_with_number();
            Condition::Still(if is_given {
                self.words.time()?
            } else {
                USUAL_STILLNESS
            })
        } else {
            self.condition(&["text", "regex", "memory", "exit", "still"])?
        };
        let timeout = match self.words.option(&["timeout"])? {
            Some(_) => self.words.time()?,
            // A limit that was given is the only one, until the script sets its own.
            None => (self.scope.timeout)
                .unwrap_or(self.script.given_limit.map_or(USUAL_TIME, |_| Ticks::MAX)),
        };
        if let Condition::Still(time) = condition {
            require!(
                time <= timeout,
                "the timeout is shorter than the stillness; give a longer one"
            );
        }
        self.script.allow(timeout);
        Ok(Step::Until(condition, timeout))
    }

    fn condition(&mut self, kinds: &[&'static str]) -> Result<Condition> {
        let is_negated = self.words.take("no") || self.words.take("not");
        let kind = if self.words.is_quoted() {
            "text"
        } else {
            self.words.choose("quoted text or a condition", kinds)?
        };
        let condition = match kind {
            "text" => {
                let text = self.words.text()?;
                let is_foreign = |&c: &char| !c.is_ascii() && pcjr_text::code_of(c).is_none();
                if let Some(character) = text.chars().find(is_foreign) {
                    refuse!("a PCjr cannot show {character:?}, which is not in code page 437");
                }
                Condition::Text(text)
            }
            "regex" => Condition::Matches(self.pattern()?),
            "memory" => self.memory_condition()?,
            "exit" => Condition::Exited,
            _ => refuse!("`no` does not go with `still`"),
        };
        Ok(if is_negated {
            Condition::Not(condition.into())
        } else {
            condition
        })
    }

    fn pattern(&mut self) -> Result<Pattern> {
        let text = pcjr_text::plain(&self.words.any("the expression")?).text;
        if !self.script.patterns.contains_key(&text) {
            self.script.budget.spend(Cost::Patterns, 1)?;
            self.script.patterns.insert(
                text.clone(),
                text.parse::<Pattern>().map_err(|error| error.to_string())?,
            );
        }
        Ok(self.script.patterns[&text].clone())
    }

    fn chord(&mut self) -> Result<Chord> {
        self.script.allow(KEY_ALLOWANCE);
        (self.words.any("the key")?.parse()).map_err(|error: UnknownKey| {
            let hint = suggestion(&error.0, Chord::names()).unwrap_or_default();
            format!("{error}{hint}")
        })
    }

    fn scan_codes(&mut self) -> Result<Input> {
        let mut codes = Vec::new();
        while codes.is_empty() || !self.words.is_empty() {
            codes.push(self.words.hex("a scan code", 0xFF)? as u8);
        }
        require!(
            codes.len() <= KEYBOARD_BUFFER,
            "the keyboard holds only {KEYBOARD_BUFFER} scan codes"
        );
        Ok(Input::ScanCodes(codes))
    }

    fn joystick(&mut self) -> Result<Input> {
        let name = self.words.choose("a joystick", &["a", "b", "1", "2"])?;
        let mut stick = Stick::default();
        if self.words.starts_with_number() {
            for axis in [&mut stick.x, &mut stick.y] {
                let word = self.words.any("the second coordinate")?;
                let is_in_range = |value: &i8| (-FULL_TRAVEL..=FULL_TRAVEL).contains(value);
                *axis = (word.parse().ok().filter(is_in_range)).ok_or_else(|| {
                    format!("a coordinate is a whole number from -100 to 100, not `{word}`")
                })?;
            }
        }
        let options = [
            "left", "right", "up", "down", "centre", "center", "button1", "button2",
        ];
        while let Some(option) = self.words.option(&options)? {
            match option {
                "left" => stick.x = -FULL_TRAVEL,
                "right" => stick.x = FULL_TRAVEL,
                "up" => stick.y = -FULL_TRAVEL,
                "down" => stick.y = FULL_TRAVEL,
                "button1" => stick.buttons[0] = true,
                "button2" => stick.buttons[1] = true,
                _ => (stick.x, stick.y) = (0, 0),
            }
        }
        Ok(Input::Joystick(
            usize::from(matches!(name, "b" | "2")),
            stick,
        ))
    }

    fn pen_coordinate(&mut self, name: &str, size: usize) -> Result<u16> {
        let word = self.words.any(&format!("the pen's {name}"))?;
        let value = word.parse().ok().filter(|&it| usize::from(it) < size);
        let last = size - 1;
        value.ok_or_else(|| {
            format!("the pen's {name} is a whole number from 0 to {last}, not `{word}`")
        })
    }
}
