//! The 8255 parallel interface, at ports 60h to 63h.
//!
//! Port A is a spare byte, port B switches the board, and port C senses it.
//! Not modelled: the strobed modes, for which nothing is wired.

use crate::describe::on_off;

/// Marks a control word that sets the mode, in place of one bit of port C.
pub(crate) const MODE_SET: u8 = 0x80;
const A_IS_INPUT: u8 = 0x10;
const B_IS_INPUT: u8 = 0x02;
const C_LOW_IS_INPUT: u8 = 0x01;
const C_HIGH_IS_INPUT: u8 = 0x08;

/// What port B's pins select.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct PortB(u8);

/// The inputs of the sound multiplexer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SoundSource {
    Timer,
    Cassette,
    Sidecar,
    SoundChip,
}

impl PortB {
    pub fn timer_gate(self) -> bool {
        self.0 & 0x01 != 0
    }

    pub fn passes_timer_sound(self) -> bool {
        self.0 & 0x02 != 0
    }

    pub fn beeper_on(self) -> bool {
        self.0 & 0x10 == 0
    }

    /// The bit that silences the beeper also cuts off the relay.
    pub fn cassette_motor_on(self) -> bool {
        self.0 & 0x18 == 0
    }

    pub fn sound_source(self) -> SoundSource {
        match self.0 >> 5 & 3 {
            0 => SoundSource::Timer,
            1 => SoundSource::Cassette,
            2 => SoundSource::Sidecar,
            _ => SoundSource::SoundChip,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Ppi {
    control: u8,
    latches: [u8; 3],
}

impl Ppi {
    pub fn new() -> Ppi {
        Ppi {
            control: A_IS_INPUT | B_IS_INPUT | C_LOW_IS_INPUT | C_HIGH_IS_INPUT,
            latches: [0; 3],
        }
    }

    /// `latch` where the port is an output, `pins` where it is an input.
    fn select(&self, is_input: u8, latch: usize, pins: u8) -> u8 {
        if self.control & is_input == 0 {
            self.latches[latch]
        } else {
            pins
        }
    }

    /// `ports` is what the processor would read from the three.
    pub fn describe(&self, [a, b, c]: [u8; 3]) -> String {
        let switches = self.port_b();
        let source = match switches.sound_source() {
            SoundSource::Timer => "the timer",
            SoundSource::Cassette => "the cassette",
            SoundSource::Sidecar => "the sidecar",
            SoundSource::SoundChip => "the sound chip",
        };
        format!(
            "A {a:02X}, B {b:02X}, C {c:02X}, control {:02X}\n\
             sound from {source}, beeper {}, cassette motor {}",
            self.control,
            on_off(switches.beeper_on()),
            on_off(switches.cassette_motor_on())
        )
    }

    pub fn port_b(&self) -> PortB {
        PortB(self.select(B_IS_INPUT, 1, 0xFF))
    }

    pub fn read(&self, port: u16, port_c_pins: u8) -> u8 {
        match port & 3 {
            0 => self.select(A_IS_INPUT, 0, 0xFF),
            1 => self.port_b().0,
            2 => {
                self.select(C_LOW_IS_INPUT, 2, port_c_pins) & 0x0F
                    | self.select(C_HIGH_IS_INPUT, 2, port_c_pins) & 0xF0
            }
            _ => 0xFF,
        }
    }

    pub fn write(&mut self, port: u16, value: u8) {
        match port & 3 {
            3 if value & MODE_SET != 0 => {
                self.control = value;
                self.latches = [0; 3];
            }
            3 => {
                let bit = value >> 1 & 7;
                self.latches[2] = self.latches[2] & !(1 << bit) | (value & 1) << bit;
            }
            index => self.latches[usize::from(index)] = value,
        }
    }
}
