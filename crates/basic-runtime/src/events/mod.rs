//! Traps, and the devices that trigger them.

mod clock;
mod joysticks;
mod keys;
mod pen;

use pcjr_machine::{SECOND, Ticks};

use crate::basic::Basic;
use crate::dispatch::{Function, Statement, Table};
use crate::error::{Error, Result, legal};
use crate::sound::{QUEUE, VOICES};
use keys::KEYS;

// The traps, in the order in which they are taken.
const COM: usize = 0;
const KEY: usize = COM + 2;
const TIMER: usize = KEY + KEYS;
const PLAY: usize = TIMER + 1;
const PEN: usize = PLAY + 1;
const STRIG: usize = PEN + 1;
const TRAPS: usize = STRIG + 4;

const LONGEST_PERIOD: f64 = 86_400.0;

pub(crate) const STATEMENTS: Table<Statement> = &[
    ("COM", |basic| {
        let port = basic.bracketed(|basic| basic.integer_in(0..=2))? as usize;
        basic.switch_trap(port.checked_sub(1).map(|index| COM + index))
    }),
    ("TIMER", |basic| {
        if basic.events.traps[TIMER].switch == Switch::Off {
            basic.restart_timer();
        }
        basic.switch_trap(Some(TIMER))
    }),
    ("PEN", |basic| {
        basic.switch_trap(Some(PEN))?;
        basic.events.pen.is_watched = basic.events.traps[PEN].switch != Switch::Off;
        Ok(())
    }),
    ("STRIG", |basic| {
        if let Some(is_on) = basic.on_or_off() {
            basic.events.joysticks.is_watched = is_on;
            return Ok(());
        }
        let trap = STRIG + usize::from(basic.sole_byte_below(8)? / 2);
        basic.events.joysticks.is_watched = true;
        basic.switch_trap(Some(trap))
    }),
    ("TIME$", clock::set_time),
    ("DATE$", clock::set_date),
];

pub(crate) const FUNCTIONS: Table<Function> = &[
    ("TIMER", clock::timer),
    ("TIME$", clock::time),
    ("DATE$", clock::date),
    ("STICK", joysticks::stick),
    ("STRIG", joysticks::trigger),
    ("PEN", pen::function),
];

/// Which trap a subroutine was called for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Trap(usize);

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Switch {
    #[default]
    Off,
    On,
    /// The event is remembered.
    Stopped,
}

#[derive(Clone, Copy, Default)]
struct Setting {
    line: Option<u16>,
    switch: Switch,
    is_pending: bool,
}

impl Setting {
    fn is_set(self) -> bool {
        self.line.is_some() && self.switch != Switch::Off
    }

    fn happen(&mut self) {
        self.is_pending |= self.is_set();
    }
}

#[derive(Default)]
pub(crate) struct State {
    traps: [Setting; TRAPS],
    period: Ticks,
    alarm: Ticks,
    /// ON PLAY is triggered when a voice falls below so many notes.
    least_notes: usize,
    notes: [usize; VOICES],
    keys: keys::Keys,
    joysticks: joysticks::Joysticks,
    pen: pen::Pen,
    today: clock::Today,
}

impl State {
    pub fn renumber(&mut self, new_number: impl Fn(u16) -> u16) {
        for trap in &mut self.traps {
            trap.line = trap.line.map(&new_number);
        }
    }
}

fn button(basic: &mut Basic) -> Result<usize> {
    let number = basic.integer_in(0..=6)? as usize;
    legal(number.is_multiple_of(2)).map(|()| STRIG + number / 2)
}

impl Basic<'_> {
    /// RUN and CLEAR, which leave STRIG ON and PEN ON as they are.
    pub fn clear_events(&mut self) {
        self.forget_keys();
        let events = &mut self.events;
        events.traps = Default::default();
    }

    /// Notes what would be over before the next statement, if this one takes long.
    pub fn watch_devices(&mut self) -> Result<()> {
        if self.events.traps[PLAY].is_set() {
            for voice in 0..VOICES {
                let (notes, least) = (self.notes_waiting(voice), self.events.least_notes);
                if std::mem::replace(&mut self.events.notes[voice], notes) >= least && notes < least
                {
                    self.events.traps[PLAY].happen();
                }
            }
        }
        self.watch_buttons();
        self.watch_pen()
    }

    /// The line of a trap that is to be taken now. It is called before every statement of a program.
    pub fn poll_events(&mut self) -> Result<Option<(u16, Trap)>> {
        self.watch_devices()?;
        self.watch_keys();
        self.watch_timer();
        self.watch_serial_ports();
        let mut traps = self.events.traps.iter_mut().enumerate();
        let due = traps.find(|(_, trap)| trap.is_pending && trap.switch == Switch::On);
        Ok(due.and_then(|(index, trap)| {
            (trap.is_pending, trap.switch) = (false, Switch::Stopped);
            Some((trap.line?, Trap(index)))
        }))
    }

    /// A trap is stopped while its subroutine runs, and on again unless that has switched it off.
    pub fn trap_has_returned(&mut self, trap: Trap) {
        let switch = &mut self.events.traps[trap.0].switch;
        if *switch == Switch::Stopped {
            *switch = Switch::On;
        }
    }

    /// After ON: takes `KEY(n) GOSUB line` and the like, and says whether it was one of those.
    pub fn on_event(&mut self) -> Result<bool> {
        let numbered = |basic: &mut Basic, count: usize| {
            let number = basic.bracketed(|basic| basic.integer_in(1..=count as i16));
            number.map(|number| number as usize)
        };
        let trap = if self.take("KEY") {
            KEY + numbered(self, KEYS)? - 1
        } else if self.take("COM") {
            COM + numbered(self, KEY - COM)? - 1
        } else if self.take("STRIG") {
            self.bracketed(button)?
        } else if self.take("PLAY") {
            self.events.least_notes = numbered(self, QUEUE)?;
            PLAY
        } else if self.take("TIMER") {
            let seconds = self.bracketed(Basic::real)?;
            legal(seconds > 0.0 && seconds <= LONGEST_PERIOD)?;
            self.events.period = ((seconds * SECOND as f64) as Ticks).max(crate::basic::TIMER_TICK);
            self.restart_timer();
            TIMER
        } else if self.take("PEN") {
            PEN
        } else {
            return Ok(false);
        };
        self.expect("GOSUB")?;
        let line = Some(self.line_number()?).filter(|&line| line != 0);
        if let Some(line) = line {
            self.program.find(line)?;
        }
        self.events.traps[trap].line = line;
        self.events.keys.is_stale = true;
        Ok(true)
    }

    /// After KEY, when a bracket follows.
    pub fn switch_key_trap(&mut self) -> Result<()> {
        let number = self.bracketed(|basic| basic.integer_in(0..=KEYS as i16))? as usize;
        self.events.keys.is_stale = true;
        self.switch_trap(number.checked_sub(1).map(|index| KEY + index))
    }

    /// After PLAY: takes ON, OFF or STOP, and says whether it was one of those.
    pub fn switch_play_trap(&mut self) -> bool {
        if !self.events.traps[PLAY].is_set() {
            self.events.notes = Default::default();
        }
        self.switch_trap(Some(PLAY)).is_ok()
    }

    /// `KEY 15,...` to `KEY 20,...`.
    pub fn define_trap_key(&mut self, number: u8, text: &[u8]) -> Result<()> {
        let definition = text.try_into().or(Err(Error::ILLEGAL_FUNCTION_CALL))?;
        let index = usize::from(number).wrapping_sub(1);
        self.events.keys.define(index, definition);
        Ok(())
    }

    fn switch_trap(&mut self, trap: Option<usize>) -> Result<()> {
        let switch = match self.on_or_off() {
            Some(true) => Switch::On,
            Some(false) => Switch::Off,
            None => self.expect("STOP").map(|()| Switch::Stopped)?,
        };
        if let Some(trap) = trap.map(|trap| &mut self.events.traps[trap])
            && (trap.switch, switch) != (Switch::Off, Switch::Stopped)
        {
            trap.switch = switch;
            trap.is_pending &= switch != Switch::Off;
        }
        Ok(())
    }

    fn restart_timer(&mut self) {
        self.events.alarm = self.now() + self.events.period;
    }

    fn watch_timer(&mut self) {
        if self.events.traps[TIMER].is_set()
            && let Some(late) = self.now().checked_sub(self.events.alarm)
        {
            let period = self.events.period;
            self.events.alarm += (late / period + 1) * period;
            self.events.traps[TIMER].happen();
        }
    }

    fn watch_serial_ports(&mut self) {
        for trap in COM..KEY {
            if self.events.traps[trap].is_set() {
                self.events.traps[trap].is_pending = self.serial_has_data(trap - COM);
            }
        }
    }
}
