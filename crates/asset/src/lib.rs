//! A game's pictures and tunes, in the forms that an IBM PCjr draws and plays quickly.
//!
//! ```
//! use pcjr_asset::{Colouring, Shifts};
//!
//! // A yellow dot beside a transparent one.
//! let mut picture = image::RgbaImage::new(2, 1);
//! picture.put_pixel(0, 0, [0xFF, 0xFF, 0x55, 0xFF].into());
//! let colouring = Colouring::new("8".parse()?);
//! let sprite = pcjr_asset::sprites(&picture, &colouring, None, Shifts::None)?;
//! assert_eq!(sprite.bytes()[6..], [0x0F, 0xE0]); // after the header: the mask, then the dots
//! assert!(sprite.nasm("spark").contains("spark_width equ 2"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod asset;
mod colours;
mod dots;
mod error;
mod music;
mod sprites;
mod tiles;
mod warning;

pub use asset::{Asset, is_name, name_from, pack};
pub use colours::Colouring;
pub use dots::Size;
pub use error::{Error, Place};
pub use music::{Looping, Vgm, music};
pub use sprites::{Shifts, sprites};
pub use tiles::tiles;
pub use warning::Warning;
