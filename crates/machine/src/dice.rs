//! Seeded chance for the chips' tests.

pub(crate) struct Dice(pub u64);

impl Dice {
    /// The last bytes are the most random.
    pub fn bytes(&mut self) -> [u8; 8] {
        self.0 = self
            .0
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1);
        self.0.to_le_bytes()
    }

    pub fn below(&mut self, limit: u64) -> u64 {
        (u64::from_le_bytes(self.bytes()) >> 33) % limit
    }
}
