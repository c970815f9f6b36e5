//! Turns the host's pointer into movements of the serial mouse.

use pcjr_machine::MouseAction;

/// The counts across and down the picture. At a driver's usual ratio, its cursor then keeps
/// pace with the pointer.
const PICTURE_COUNTS: [f64; 2] = [640.0, 400.0];

#[derive(Default)]
pub struct MouseTracker {
    /// Where the pointer was, in counts from the middle, which is where a driver starts its cursor.
    place: [f64; 2],
    /// Movement that has not been passed on.
    owed: [f64; 2],
    buttons: [bool; 2],
}

impl MouseTracker {
    /// `pointer` goes from 0 to 1 across and down the picture.
    pub fn point_at(&mut self, pointer: [f64; 2]) {
        let place = [0, 1].map(|axis| (pointer[axis].clamp(0.0, 1.0) - 0.5) * PICTURE_COUNTS[axis]);
        self.push([0, 1].map(|axis| place[axis] - self.place[axis]));
        self.place = place;
    }

    pub fn push(&mut self, counts: [f64; 2]) {
        self.owed = [0, 1].map(|axis| self.owed[axis] + counts[axis]);
    }

    /// What is new, if anything is. Fractions of a count are kept for later.
    pub fn take(&mut self, buttons: [bool; 2]) -> Option<MouseAction> {
        let [right, down] = self.owed.map(|counts| counts.round_ties_even() as i16);
        self.push([right, down].map(|counts| -f64::from(counts)));
        let were_held = std::mem::replace(&mut self.buttons, buttons);
        ((right, down, buttons) != (0, 0, were_held)).then_some(MouseAction {
            right,
            down,
            buttons,
        })
    }
}
