//! DOS's attributes on host files. Read-only is the write permission. The rest go where Samba and
//! Wine keep them, in an extended attribute, if the host's file system has those.

use std::fs::{File, Metadata};
use std::io;
use std::path::Path;

use pcjr_disk::fat::Attributes;

const EXTENDED_ATTRIBUTE: &str = "user.DOSATTRIB";

pub fn read(path: &Path, metadata: &Metadata) -> Attributes {
    #[cfg(windows)]
    let usual = std::os::windows::fs::MetadataExt::file_attributes(metadata) as u8;
    #[cfg(not(windows))]
    let usual = if metadata.is_dir() {
        0
    } else {
        Attributes::ARCHIVE
    };
    let stored = xattr::get_deref(path, EXTENDED_ATTRIBUTE)
        .ok()
        .flatten()
        .and_then(|value| {
            let text = str::from_utf8(value.split(|&byte| byte == 0).next()?).ok()?;
            u8::from_str_radix(text.strip_prefix("0x")?, 16).ok()
        });
    let is_read_only = metadata.is_file() && metadata.permissions().readonly();
    Attributes(stored.unwrap_or(usual) & !Attributes::READ_ONLY | u8::from(is_read_only))
}

pub fn write(path: &Path, file: &File, attributes: Attributes) -> io::Result<()> {
    let metadata = file.metadata()?;
    if read(path, &metadata).0 != attributes.0 & !Attributes::READ_ONLY {
        // Many file systems have no extended attributes, and a file is no less use without them.
        let _ = xattr::set(
            path,
            EXTENDED_ATTRIBUTE,
            format!("{:#x}", attributes.0).as_bytes(),
        );
    }
    if attributes.has(Attributes::READ_ONLY) && metadata.is_file() {
        let mut permissions = metadata.permissions();
        permissions.set_readonly(true);
        file.set_permissions(permissions)?;
    }
    Ok(())
}
