//! Arrays, which lie among the scalars, and their elements.

use crate::basic::Basic;
use crate::cost;
use crate::error::{Error, Result, legal};
use crate::flow::Frame;
use crate::variables::{Name, Variable, header};

const USUAL_BOUND: u16 = 10;

#[derive(Clone, Debug)]
pub(crate) struct Array {
    /// Its first element. The first subscript varies fastest.
    pub first: Variable,
    pub bytes: u16,
    /// The highest value of each subscript.
    pub bounds: Vec<u16>,
    header: u16,
}

impl Array {
    /// How many elements come before the one with these subscripts, if there is one.
    fn index(&self, subscripts: &[u16], base: u16) -> Option<u16> {
        if subscripts.len() != self.bounds.len() {
            return None;
        }
        let mut dimensions = subscripts.iter().zip(&self.bounds).rev();
        dimensions.try_fold(0, |index, (subscript, &bound)| {
            let is_within = (base..=bound).contains(subscript);
            is_within.then(|| index * (bound - base + 1) + (subscript - base))
        })
    }

    pub fn elements(&self) -> impl Iterator<Item = Variable> + use<> {
        let Variable { address, kind } = self.first;
        let addresses = (address..address + self.bytes).step_by(kind.size().into());
        addresses.map(move |address| Variable { address, kind })
    }
}

impl Basic<'_> {
    pub fn make_array(&mut self, name: &Name, bounds: Vec<u16>) -> Result<Array> {
        if self.variables.arrays.contains_key(name) {
            return Err(Error::DUPLICATE_DEFINITION.into());
        }
        let base = self.variables.base.unwrap_or(0);
        let counts = bounds
            .iter()
            .map(|bound| Some(bound.checked_sub(base)? + 1));
        let counts: Vec<u16> = counts
            .collect::<Option<_>>()
            .ok_or(Error::SUBSCRIPT_OUT_OF_RANGE)?;
        let bytes = counts
            .iter()
            .try_fold(name.kind.size(), |bytes, &count| bytes.checked_mul(count));
        let bytes = bytes.ok_or(Error::SUBSCRIPT_OUT_OF_RANGE)?;
        let mut start = header(name);
        start.extend(
            bytes
                .wrapping_add(1 + 2 * counts.len() as u16)
                .to_le_bytes(),
        );
        start.push(counts.len() as u8);
        start.extend(counts.iter().rev().flat_map(|count| count.to_le_bytes()));
        let first = Variable {
            address: self.make_room(&start, bytes.into())?,
            kind: name.kind,
        };
        let array = Array {
            first,
            bytes,
            bounds,
            header: start.len() as u16,
        };
        self.variables.arrays.insert(name.clone(), array.clone());
        Ok(array)
    }

    /// Whatever lies after it moves down.
    pub fn erase(&mut self, name: &Name) -> Result<()> {
        let array = self
            .variables
            .arrays
            .remove(name)
            .ok_or(Error::ILLEGAL_FUNCTION_CALL)?;
        let (end, size) = (
            array.first.address + array.bytes,
            array.header + array.bytes,
        );
        self.write(
            end - size,
            &self.read(end, usize::from(self.variables.end - end)),
        );
        self.variables.end -= size;
        let counters = self.flow.stack.iter_mut().filter_map(|frame| match frame {
            Frame::For(counter) => Some(&mut counter.variable),
            _ => None,
        });
        let arrays = self
            .variables
            .arrays
            .values_mut()
            .map(|array| &mut array.first);
        for variable in self
            .variables
            .scalars
            .values_mut()
            .chain(arrays)
            .chain(counters)
        {
            if variable.address >= end {
                variable.address -= size;
            }
        }
        let addresses = self.variables.scalar_addresses.iter_mut();
        addresses
            .filter(|address| **address >= end)
            .for_each(|address| *address -= size);
        Ok(())
    }

    /// Empty unless a bracket comes next.
    pub fn subscripts(&mut self) -> Result<Vec<u16>> {
        let mut subscripts = Vec::new();
        if self.take("(") || self.take("[") {
            self.each(|basic| {
                basic.charge(cost::SUBSCRIPT);
                subscripts.push(basic.integer_in(0..=i16::MAX)? as u16);
                legal(subscripts.len() <= u8::MAX.into())
            })?;
            if !self.take("]") {
                self.expect(")")?;
            }
        }
        Ok(subscripts)
    }

    /// With no subscripts, the scalar.
    pub fn element(&mut self, name: &Name, subscripts: &[u16]) -> Result<Variable> {
        if subscripts.is_empty() {
            return self.scalar(name);
        }
        if !self.variables.arrays.contains_key(name) {
            self.make_array(name, vec![USUAL_BOUND; subscripts.len()])?;
        }
        let (array, base) = (
            &self.variables.arrays[name],
            self.variables.base.unwrap_or(0),
        );
        let index = array.index(subscripts, base);
        let offset = index.ok_or(Error::SUBSCRIPT_OUT_OF_RANGE)? * name.kind.size();
        Ok(Variable {
            address: array.first.address + offset,
            ..array.first
        })
    }

    /// The array named at the cursor, from any element that is named: an address, and the bytes from there on.
    pub fn array(&mut self) -> Result<(Variable, u16)> {
        let (name, subscripts) = (self.name()?, self.subscripts()?);
        let array = self
            .variables
            .arrays
            .get(&name)
            .ok_or(Error::ILLEGAL_FUNCTION_CALL)?;
        let (first, end) = (array.first, array.first.address + array.bytes);
        let start = if subscripts.is_empty() {
            first
        } else {
            self.element(&name, &subscripts)?
        };
        Ok((start, end - start.address))
    }
}
