//! An original BIOS and font for the IBM PCjr.
