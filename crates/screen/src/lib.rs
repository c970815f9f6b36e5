//! The IBM PCjr's pictures: how bytes become dots, and dots an image.

mod frame;
mod layout;
mod text;

pub use frame::{Frame, View};
pub use layout::{Font, Layout};
pub use text::TextScreen;
