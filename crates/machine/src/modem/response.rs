//! What the modem says to the guest.

use super::Modem;
use crate::time::Ticks;

/// A guest that leaves this much unread misses what follows.
const MOST_UNREAD: usize = 1024;

/// In the order of their terse codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Response {
    Busy,
    Connected,
    NoAnswer,
    NoDialTone,
    Ok,
    Ring,
    Unsuccessful,
    Error,
}

impl Modem {
    pub(super) fn say(&mut self, response: Response, now: Ticks) {
        if self.settings.is_terse {
            return self.tell(&[b'0' + response as u8], now);
        }
        let text = match response {
            Response::Busy => "BUSY\r\n",
            Response::Connected => "CONNECTED",
            Response::NoAnswer => "NO ANSWER\r\n",
            Response::NoDialTone => "NO DIAL TONE\r\n",
            Response::Ok if self.last_said == b'\n' => "OK\r\n",
            Response::Ok => " OK\r\n",
            Response::Ring => {
                self.end_line(now);
                "RING"
            }
            Response::Unsuccessful => "UNSUCCESSFUL\r\n",
            Response::Error => "?\r\n",
        };
        self.show_progress(text.as_bytes(), now);
    }

    /// Says what terse mode leaves out.
    pub(super) fn show_progress(&mut self, text: &[u8], now: Ticks) {
        if let (false, Some(&last)) = (self.settings.is_terse, text.last()) {
            self.last_said = last;
            self.tell(text, now);
        }
    }

    pub(super) fn end_line(&mut self, now: Ticks) {
        if self.last_said != b'\n' {
            self.show_progress(b"\r\n", now);
        }
    }

    pub(super) fn tell(&mut self, text: &[u8], now: Ticks) {
        if self.uart.unread() < MOST_UNREAD {
            self.uart.offer(text, now);
        }
    }

    pub(super) fn answer_query(&mut self, now: Ticks) {
        self.end_line(now);
        let hook = u8::from(self.line.is_off_hook);
        let mut text = format!("H{hook} S{:X}", self.settings.ring_count).into_bytes();
        if let Some(letter) = self.settings.call_status.take() {
            text.extend([b' ', letter]);
        }
        if std::mem::take(&mut self.settings.has_test_result) {
            text.extend(b" T0");
        }
        text.extend(b"\r\n");
        self.tell(&text, now);
    }
}
