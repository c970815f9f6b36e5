//! What the classifier reports.

/// What has become of a guest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Class {
    /// Its screen is still, and it wants a key.
    WaitingForKey,
    /// It goes on by itself.
    Running,
    /// The media start no program.
    NotBootable,
    /// It has halted for good, executed empty memory, or restarts without end.
    Crashed,
}

impl Class {
    /// The name in reports.
    pub fn name(self) -> &'static str {
        match self {
            Class::WaitingForKey => "waiting-for-key",
            Class::Running => "running",
            Class::NotBootable => "not-bootable",
            Class::Crashed => "crashed",
        }
    }

    /// Whether the media failed to work.
    pub fn is_fault(self) -> bool {
        matches!(self, Class::NotBootable | Class::Crashed)
    }

    pub(super) fn because(self, evidence: impl Into<String>) -> Finding {
        Finding {
            class: self,
            evidence: evidence.into(),
        }
    }
}

/// A class and the reason for it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// The class.
    pub class: Class,
    /// What was seen, and at which address.
    pub evidence: String,
}
