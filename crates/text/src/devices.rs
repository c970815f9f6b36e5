//! The names that DOS and Windows keep for devices.

/// Whether opening a file with this name, whatever its extension, would open a device.
pub fn is_device_name(name: &str) -> bool {
    let stem = name
        .split('.')
        .next()
        .unwrap_or_default()
        .trim_end()
        .to_ascii_uppercase();
    matches!(
        stem.as_bytes(),
        b"CON"
            | b"AUX"
            | b"PRN"
            | b"NUL"
            | b"CLOCK$"
            | [b'C', b'O', b'M', b'1'..=b'9']
            | [b'L', b'P', b'T', b'1'..=b'9']
    )
}
