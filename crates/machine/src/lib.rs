//! The IBM PCjr system board and its chips.
