//! The volume label, which takes a slot of the root directory.

use super::layout::{BOOT_LABEL, EXTENDED_SIGNATURE};
use super::name::is_name_byte;
use super::slot::{ATTRIBUTES, DELETED, LABEL, LONG_NAME, NAME_BYTES, UNUSED};
use super::{Error, Metadata, Stamp, Volume};

impl Volume {
    fn label_slot(&self) -> Option<usize> {
        let attributes = |slot: &usize| self.bytes()[slot + ATTRIBUTES];
        self.slots_in_use(None)
            .find(|slot| attributes(slot) & LABEL != 0 && attributes(slot) != LONG_NAME)
    }

    /// The volume's label.
    pub fn label(&self) -> Option<String> {
        let name = &self.bytes()[self.label_slot()?..][..NAME_BYTES];
        Some(
            name.iter()
                .copied()
                .map(pcjr_text::glyph)
                .collect::<String>()
                .trim_end()
                .into(),
        )
    }

    /// Gives the volume a label, in place of any that it has.
    pub fn set_label(&mut self, label: &str, modified: Stamp) -> Result<(), Error> {
        let mut name =
            pcjr_text::encode(&label.to_ascii_uppercase()).map_err(|_| Error::BadLabel)?;
        let is_valid = name.iter().all(|&byte| is_name_byte(byte) || byte == b' ');
        if !is_valid
            || name.len() > NAME_BYTES
            || name
                .first()
                .is_none_or(|first| [b' ', DELETED].contains(first))
        {
            return Err(Error::BadLabel);
        }
        name.resize(NAME_BYTES, b' ');
        let free = self
            .slots(None)
            .into_iter()
            .find(|&slot| [UNUSED, DELETED].contains(&self.bytes()[slot]));
        let slot = self
            .label_slot()
            .or(free)
            .ok_or(Error::RootFull { needed: 1, free: 0 })?;
        let slot = self.slot_mut(slot);
        slot.fill(0);
        slot[..NAME_BYTES].copy_from_slice(&name);
        Metadata {
            modified,
            ..Metadata::default()
        }
        .store(LABEL, slot);
        let boot = &mut self.sectors.bytes;
        if boot[EXTENDED_SIGNATURE.0] == EXTENDED_SIGNATURE.1
            && boot[BOOT_LABEL.end..].starts_with(b"FAT")
        {
            boot[BOOT_LABEL].copy_from_slice(&name);
        }
        Ok(())
    }
}
