//! The R command.

use pcjr_machine::Machine;

use crate::listing::{self, FLAGS};
use crate::words::{self, Words};
use crate::{Result, invalid};

/// What R can change.
#[derive(Clone, Debug)]
pub enum Register {
    Flags,
    Word(String),
}

impl Register {
    pub fn named(name: &str, machine: &Machine) -> Result<Register> {
        let name = name.to_ascii_uppercase();
        match words::register(&mut machine.registers(), &name) {
            Some(_) => Ok(Register::Word(name)),
            None if matches!(name.as_str(), "F" | "FL") => Ok(Register::Flags),
            None => invalid(format!(
                "there is no register {name}: they are AX BX CX DX SP BP SI DI DS ES SS CS IP and F"
            )),
        }
    }

    pub fn show(&self, machine: &Machine) -> String {
        let mut registers = machine.registers();
        match self {
            Register::Flags => format!("{}\n", listing::flags(registers.flags)),
            Register::Word(name) => format!(
                "{name} {:04X}\n",
                words::register(&mut registers, name).map_or(0, |it| *it)
            ),
        }
    }

    /// Takes the rest of the line as the new value. The same value changes nothing, not even the timing.
    pub fn set(&self, machine: &mut Machine, words: &mut Words) -> Result<()> {
        let mut registers = machine.registers();
        match self {
            Register::Word(name) => {
                if let Some((register, value)) = words::register(&mut registers, name)
                    .zip(words.optional(|it| it.value("a value"))?)
                {
                    *register = value;
                }
            }
            Register::Flags => {
                while !words.peek().is_empty() {
                    let word = words.word().to_ascii_uppercase();
                    let Some(&(bit, set, _)) = FLAGS
                        .iter()
                        .find(|(_, set, clear)| [set, clear].contains(&&word.as_str()))
                    else {
                        return invalid(format!(
                            "{word} is no state of a flag: they are {} and {}",
                            listing::flags(0),
                            listing::flags(!0)
                        ));
                    };
                    registers.flags = registers.flags & !bit | if word == set { bit } else { 0 };
                }
            }
        }
        words.finish()?;
        if registers != machine.registers() {
            machine.set_registers(registers);
        }
        Ok(())
    }
}
