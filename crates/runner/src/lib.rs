//! Runs an emulated IBM PCjr through a list of steps.
