//! IBM PCjr cartridge images.
