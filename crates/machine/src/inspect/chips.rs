//! The state of each chip, in words.

use crate::Machine;

/// What one chip holds, the registers that a program cannot read included.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Chip {
    /// A short name, in lower case.
    pub name: &'static str,
    /// Its part number and ports.
    pub title: &'static str,
    /// A few lines, with numbers in hexadecimal unless they have a unit.
    pub state: String,
}

impl Machine {
    /// Every chip as it is now, read from a copy so that this machine does not change.
    pub fn chips(&self) -> Vec<Chip> {
        let (mut board, now) = (self.board.clone(), self.now());
        board.refresh_all(now);
        let ports = [0x60, 0x61, 0x62].map(|port| board.read_port(port, self.clock()).0);
        let chip = |name, title, state| Chip { name, title, state };
        let modem = board
            .modem
            .as_ref()
            .map(|it| chip("modem", "8250 of the modem, 3F8-3FE", it.describe()));
        let printer = board
            .parallel
            .as_ref()
            .map(|it| chip("printer", "parallel port, 378-37A", it.describe(now)));
        let always = [
            chip(
                "pic",
                "8259 interrupt controller, 20-21",
                board.pic.describe(),
            ),
            chip("timer", "8253 timer, 40-43", board.pit.describe()),
            chip(
                "ppi",
                "8255 parallel interface, 60-63",
                board.ppi.describe(ports),
            ),
            chip(
                "keyboard",
                "keyboard latch and NMI mask, A0",
                board.keyboard.describe(),
            ),
            chip(
                "sound",
                "SN76496 sound generator, C0",
                board.sound.describe(),
            ),
            chip(
                "diskette",
                "765 diskette controller, F2-F5",
                board.diskette.describe(now),
            ),
            chip("joysticks", "joysticks, 201", board.joysticks.describe(now)),
            chip(
                "crtc",
                "6845 CRT controller, 3D4-3D5",
                board.video.describe_crtc(),
            ),
            chip(
                "video",
                "video gate array, 3DA and 3DF",
                board.video.describe_gate_array(),
            ),
            chip("serial", "8250 serial port, 2F8-2FE", board.uart.describe()),
        ];
        always.into_iter().chain(modem).chain(printer).collect()
    }
}
