//! What single-instruction vectors cannot show, tested with small programs.

mod arithmetic;
mod interrupts;
mod queue;
mod rig;
mod robustness;
mod undocumented;
