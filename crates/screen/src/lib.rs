//! IBM PCjr screen formats.
