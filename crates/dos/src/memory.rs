//! The chain of memory blocks, each after a paragraph that gives its owner and size.

use pcjr_machine::Address;
use pcjr_machine::guest::Registers;

use crate::error::{Error, Result};
use crate::kernel::{Dos, layout};
use crate::registers::Halves;

pub(crate) const FREE: u16 = 0;
pub(crate) const SYSTEM: u16 = 8;

#[derive(Clone, Copy)]
struct Block {
    /// The segment after its header.
    start: u16,
    size: u16,
    owner: u16,
    is_last: bool,
}

impl Block {
    fn end(self) -> u16 {
        self.start + self.size
    }
}

impl Dos<'_> {
    /// Takes the segment at which each block ends, and its owner.
    pub fn make_chain(&mut self, spans: &[(u16, u16)]) {
        let mut start = layout::FIRST_BLOCK + 1;
        for (count, &(end, owner)) in (1..).zip(spans) {
            let (size, is_last) = (end - start, count == spans.len());
            self.store(Block {
                start,
                size,
                owner,
                is_last,
            });
            start = end + 1;
        }
    }

    fn store(&mut self, block: Block) {
        let header = Address::new(block.start - 1, 0);
        self.guest
            .write(header, if block.is_last { b"Z" } else { b"M" });
        self.guest.set_word(header.plus(1), block.owner);
        self.guest.set_word(header.plus(3), block.size);
    }

    fn block(&self, start: u16) -> Option<Block> {
        let header = Address::new(start.checked_sub(1)?, 0);
        let (mark, size) = (self.guest.byte(header), self.guest.word(header.plus(3)));
        start.checked_add(size)?.checked_add(1)?;
        b"MZ".contains(&mark).then(|| Block {
            start,
            size,
            owner: self.guest.word(header.plus(1)),
            is_last: mark == b'Z',
        })
    }

    /// The block with any free ones that follow it.
    fn widened(&self, mut block: Block) -> Result<Block> {
        while !block.is_last {
            let next = self.block(block.end() + 1).ok_or(Error::CHAIN_DAMAGED)?;
            if next.owner != FREE {
                break;
            }
            (block.size, block.is_last) = (next.end() - block.start, next.is_last);
        }
        Ok(block)
    }

    /// Every block, with free neighbours joined.
    fn blocks(&mut self) -> Result<Vec<Block>> {
        let (mut blocks, mut start) = (Vec::new(), layout::FIRST_BLOCK + 1);
        loop {
            let mut block = self.block(start).ok_or(Error::CHAIN_DAMAGED)?;
            if block.owner == FREE {
                block = self.widened(block)?;
                self.store(block);
            }
            blocks.push(block);
            if block.is_last {
                return Ok(blocks);
            }
            start = block.end() + 1;
        }
    }

    fn cut(&mut self, mut block: Block, size: u16) {
        if size < block.size {
            self.store(Block {
                start: block.start + size + 1,
                size: block.size - size - 1,
                owner: FREE,
                ..block
            });
            (block.size, block.is_last) = (size, false);
        }
        self.store(block);
    }

    /// In paragraphs, as are all sizes here.
    pub fn largest_free(&mut self) -> Result<u16> {
        let free = self
            .blocks()?
            .into_iter()
            .filter(|block| block.owner == FREE);
        Ok(free.map(|block| block.size).max().unwrap_or(0))
    }

    pub fn allocate(&mut self, size: u16, owner: u16) -> Result<u16> {
        let fits = |block: &Block| block.owner == FREE && block.size >= size;
        let block = self.blocks()?.into_iter().find(fits);
        let block = block.ok_or(Error::NOT_ENOUGH_MEMORY)?;
        self.cut(Block { owner, ..block }, size);
        Ok(block.start)
    }

    pub fn set_owner(&mut self, start: u16, owner: u16) -> Result<()> {
        let block = self.block(start).ok_or(Error::INVALID_BLOCK)?;
        self.store(Block { owner, ..block });
        Ok(())
    }

    pub fn free(&mut self, start: u16) -> Result<()> {
        self.set_owner(start, FREE)
    }

    pub fn free_all_of(&mut self, owner: u16) -> Result<()> {
        let mut blocks = self
            .blocks()?
            .into_iter()
            .filter(|block| block.owner == owner);
        blocks.try_for_each(|block| self.free(block.start))
    }

    /// Gives the new size, which is as much as there is if that is less.
    pub fn resize_block(&mut self, start: u16, size: u16) -> Result<u16> {
        let block = self.widened(self.block(start).ok_or(Error::CHAIN_DAMAGED)?)?;
        self.cut(
            Block {
                owner: self.psp,
                ..block
            },
            size,
        );
        Ok(size.min(block.size))
    }

    pub fn memory_call(&mut self, registers: &mut Registers) -> Result<()> {
        let wanted = registers.bx;
        registers.bx = match registers.ax.high() {
            0x48 => wanted.min(self.largest_free()?),
            0x49 => return self.free(registers.es),
            _ => self.resize_block(registers.es, wanted)?,
        };
        if registers.bx < wanted {
            return Err(Error::NOT_ENOUGH_MEMORY.into());
        }
        registers.ax = match registers.ax.high() {
            0x48 => self.allocate(wanted, self.psp)?,
            _ => registers.es,
        };
        Ok(())
    }
}
