//! IBM PCjr diskette images.
