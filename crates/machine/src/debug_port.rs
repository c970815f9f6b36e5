//! Two ports that no PCjr has, through which a guest reports to whoever runs it.

pub(crate) const EXIT: u16 = 0xE8;
pub(crate) const OUTPUT: u16 = 0xE9;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct DebugPort {
    pub is_fitted: bool,
    pub output: Vec<u8>,
    pub exit_code: Option<u8>,
}

impl DebugPort {
    pub fn write(&mut self, port: u16, value: u8) {
        match port {
            _ if !self.is_fitted => {}
            EXIT => self.exit_code = Some(value),
            _ => self.output.push(value),
        }
    }
}
