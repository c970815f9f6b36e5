//! The 8088's unpacker, on what the packer makes.

use crate::support::{Desk, guest_rom, jrc};

#[test]
fn every_kind_of_step_is_unpacked_from_rom_while_keys_interrupt() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut bytes = guest_rom("probe.jrc");
    for length in (1..24).chain([254, 255, 256, 257, 1001]) {
        for distance in [1, 2, 3, 256, 257, 5000] {
            bytes.extend((0..length).map(|_| random.u8(..)));
            (0..length).for_each(|_| bytes.push(bytes[bytes.len() - distance]));
        }
    }
    let (desk, packed) = (Desk::new(), pcjr_pack::pack(&bytes));
    let ends = [packed.len(), 3 + bytes.len()];
    desk.write("packed.jrc", jrc(0xD000, packed));
    let keys = "scancode 2A AA 2A AA\nsleep 20ms\n".repeat(300);
    let dumps = format!("dump 8003 {} out.bin\ndump 600 4 ends.bin", bytes.len() + 1);
    desk.write("t", format!("{keys}wait exit\n{dumps}"));
    desk.assert_passes("unpacker", &["packed.jrc", "--script", "t"]);
    bytes.push(0);
    assert!(desk.read("out.bin") == bytes);
    let ends = ends.map(|end| (end as u16).to_le_bytes());
    assert_eq!(desk.read("ends.bin"), ends.concat());
}
