//! What the machine's user sees of the screen, as frames or as text, and the light pen.

use pcjr_screen::{Frame, Screen, TextScreen};

use crate::Machine;
use crate::time::{Ticks, milliseconds};
use crate::video::{Pen, TextNews, TextRow};

/// How far the beam is moved at a time while waiting for a frame to end.
const FRAME_WAIT_STEP: Ticks = milliseconds(1);

impl Machine {
    /// Holds the light pen to the screen like this from now on, or takes it away.
    pub fn set_light_pen(&mut self, pen: Option<Pen>) {
        (self.board.video).set_pen(pen, self.now(), &self.board.memory);
    }

    /// The characters on the screen. In graphics modes they are recognised by their glyphs.
    pub fn screen_text(&self) -> TextScreen {
        self.board.video.text(&self.board.memory)
    }

    /// Starts to follow the text on the screen, write by write. Call [`Machine::take_text`] often.
    pub fn follow_text(&mut self) {
        self.skipper.forget();
        self.board.video.follow_text(&self.board.memory);
    }

    /// What has become of the text since the last call.
    pub fn take_text(&mut self) -> TextNews {
        if self.board.video.view_may_change() {
            self.skipper.forget();
        }
        self.board.video.take_text(self.now(), &self.board.memory)
    }

    /// The rows that [`Machine::take_text`] has yet to give, as they stand.
    pub fn remaining_text(&self) -> Vec<TextRow> {
        self.board.video.remaining_text(&self.board.memory)
    }

    /// The least [`TextRow::begun`] of the rows that are still on the screen.
    pub fn oldest_text(&self) -> Option<u64> {
        self.board.video.oldest_text()
    }

    /// Starts to draw every frame.
    pub fn watch(&mut self) {
        if !self.board.video.is_watched() {
            self.skipper.forget();
            self.board.video.watch();
        }
    }

    /// The latest whole frame, if one has ended since the last call.
    pub fn take_frame(&mut self) -> Option<Frame> {
        self.board.video.take_frame()
    }

    /// Whether the gate array shows a picture. While it does not, the screen's memory may hold anything.
    pub fn display_is_on(&self) -> bool {
        self.board.video.is_on()
    }

    /// The displayed memory and colours, as a page of the nearest BIOS mode.
    pub fn screen(&self) -> Screen {
        self.board.video.still(&self.board.memory)
    }

    /// Whether the display has the rows and columns of a BIOS mode, so that [`Machine::screen`] holds all of it.
    pub fn screen_is_standard(&self) -> bool {
        self.board.video.is_standard()
    }

    /// The column and row of the cursor, in a text mode that shows one.
    pub fn cursor(&self) -> Option<(usize, usize)> {
        self.board.video.cursor()
    }

    /// The next whole frame, drawn by a copy of the machine so that this one does not move.
    pub fn screenshot(&self) -> Frame {
        let mut copy = self.clone();
        copy.skipper.forget();
        copy.board.video.watch();
        let mut time = copy.now();
        loop {
            time += FRAME_WAIT_STEP;
            copy.run_until(time);
            // The beam goes on after the guest has exited.
            copy.board.video.catch_up(time, &copy.board.memory);
            if let Some(frame) = copy.board.video.take_frame() {
                return frame;
            }
        }
    }
}
