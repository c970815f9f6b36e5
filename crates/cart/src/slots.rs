//! Finding room for cartridges that are plugged in together.

use crate::container::USUAL_SEGMENT;
use crate::module::SCAN;
use crate::{Cartridge, Image};

const SPARE_SEGMENTS: [u16; 3] = [0xD000, 0xE800, 0xD800];

/// The cartridges as they sit together. A dump that has no address moves to a free window,
/// the last one first. Those that cannot move may still collide.
pub fn plug_in(images: &[Image]) -> Vec<Cartridge> {
    let mut cartridges: Vec<_> = images.iter().map(Image::to_cartridge).collect();
    for (index, image) in images.iter().enumerate().rev() {
        if image.states_segment() || image.segment() != USUAL_SEGMENT {
            continue;
        }
        let mut cartridge = cartridges.remove(index);
        let has_room = |&segment: &u16| {
            cartridge.segment = segment;
            cartridge.addresses().end <= SCAN.end
                && !cartridges
                    .iter()
                    .any(|other| other.collides_with(&cartridge))
        };
        let free = [USUAL_SEGMENT]
            .into_iter()
            .chain(SPARE_SEGMENTS)
            .find(has_room);
        cartridge.segment = free.unwrap_or(USUAL_SEGMENT);
        cartridges.insert(index, cartridge);
    }
    cartridges
}
