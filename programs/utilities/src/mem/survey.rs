//! Finding out who has which memory. MEM's own program counts as free, as it soon will be.

use abi::Place;
use abi::arena::{FREE, SYSTEM};
use abi::tables::ListOfLists;
use alloc::vec::Vec;
use dos::command::{Complaint, Outcome};
use dos::{Dos, FarPtr, Memory, Regs, Segment};

pub const KIB: u32 = 1024;
const PARAGRAPH: u32 = 16;
const NO_UPPER_MEMORY: u16 = 0xFFFF;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Free,
    System,
    Program,
    Environment,
    Data,
}

/// A block of the chain, with its control block.
pub struct Block {
    pub start: Segment,
    pub bytes: u32,
    pub kind: Kind,
    pub owner: Segment,
    pub name: Vec<u8>,
    pub is_upper: bool,
}

/// In bytes for the first megabyte, and in KiB above it.
#[derive(Clone, Copy, Default)]
pub struct Usage {
    pub total: u32,
    pub free: u32,
}

pub struct Survey {
    /// The first is all that lies below the chain.
    pub blocks: Vec<Block>,
    pub conventional_bytes: u32,
    pub extended_kib: Usage,
    pub is_dos_high: bool,
}

impl Survey {
    pub fn take(dos: &impl Dos) -> Outcome<Self> {
        const IN_HMA: u8 = 0x10;
        let conventional_bytes = u32::from(ask(dos, 0x12, 0).ax()) * KIB;
        Ok(Self {
            blocks: blocks(dos, conventional_bytes)?,
            conventional_bytes,
            extended_kib: extended_memory(dos),
            is_dos_high: ask(dos, 0x21, 0x3306).dh() & IN_HMA != 0,
        })
    }

    /// The free blocks of conventional or of upper memory.
    pub fn free(&self, is_upper: bool) -> impl Iterator<Item = &Block> {
        self.blocks
            .iter()
            .filter(move |block| block.kind == Kind::Free && block.is_upper == is_upper)
    }

    pub fn usage(&self, is_upper: bool) -> Usage {
        let upper = self.blocks.iter().filter(|block| block.is_upper);
        let total =
            if is_upper { upper.map(|block| block.bytes).sum() } else { self.conventional_bytes };
        Usage { total, free: self.free(is_upper).map(|block| block.bytes).sum() }
    }

    /// What a program could get in one piece.
    pub fn largest(&self, is_upper: bool) -> u32 {
        self.free(is_upper).map(|block| block.bytes - PARAGRAPH).max().unwrap_or(0)
    }
}

fn ask(dos: &impl Dos, vector: u8, ax: u16) -> Regs {
    let mut regs = Regs::with_ax(ax);
    dos.interrupt(vector, &mut regs);
    regs
}

fn blocks(dos: &impl Dos, conventional_bytes: u32) -> Outcome<Vec<Block>> {
    let (memory, lists) = (dos.memory(), ask(dos, 0x21, 0x5200).es_bx());
    let first: Segment = memory.get(FarPtr::from_linear(lists.linear().saturating_sub(2)));
    let first_upper = Place::<ListOfLists>::new(lists).first_umb().get(&memory);
    let mut blocks = alloc::vec![describe(dos, Segment(0), u32::from(first.0) * PARAGRAPH, SYSTEM)];
    let mut next = Some(first);
    while let Some(start) = next {
        let mcb = start.mcb().get(&memory);
        let end = start.0.checked_add(mcb.paragraphs).and_then(|last| last.checked_add(1));
        let Some(end) = end.filter(|_| b"MZ".contains(&mcb.signature)) else {
            return Err(Complaint::from(dos::Error::ARENA_DESTROYED));
        };
        // While upper memory is not linked in, the conventional chain ends just before it.
        let goes_on = mcb.signature == b'M' || end == first_upper && end != NO_UPPER_MEMORY;
        next = goes_on.then_some(Segment(end));
        let mut block = describe(dos, start, u32::from(end - start.0) * PARAGRAPH, mcb.owner);
        block.is_upper = start.at(0).linear() >= conventional_bytes;
        match blocks.last_mut() {
            // This one only spans the video memory and the ROMs.
            _ if start.0 == first_upper => {}
            Some(last)
                if last.kind == Kind::Free
                    && block.kind == Kind::Free
                    && last.is_upper == block.is_upper =>
            {
                last.bytes += block.bytes;
            }
            _ => blocks.push(block),
        }
    }
    Ok(blocks)
}

fn describe(dos: &impl Dos, start: Segment, bytes: u32, owner: Segment) -> Block {
    let (memory, contents) = (dos.memory(), start.plus(1));
    let kind = match owner {
        FREE => Kind::Free,
        _ if owner == SYSTEM || owner.minus(1).mcb().owner().get(&memory) != owner => Kind::System,
        _ if owner.psp().environment().get(&memory) == contents => Kind::Environment,
        _ if owner == dos.psp() => Kind::Free,
        _ if owner == contents => Kind::Program,
        _ => Kind::Data,
    };
    let (owner, name) = match kind {
        Kind::Free => (FREE, Vec::new()),
        Kind::System => (SYSTEM, b"SYSTEM".to_vec()),
        _ => {
            let name = owner.minus(1).mcb().name().get(&memory);
            (owner, name.into_iter().take_while(|&byte| byte > b' ').collect())
        }
    };
    Block { start, bytes, kind, owner, name, is_upper: false }
}

/// From the XMS driver, or else from the BIOS.
fn extended_memory(dos: &impl Dos) -> Usage {
    const IS_INSTALLED: u8 = 0x80;
    if ask(dos, 0x2F, 0x4300).al() != IS_INSTALLED {
        let total = ask(dos, 0x15, 0x8800).ax().into();
        return Usage { total, free: total };
    }
    let driver = ask(dos, 0x2F, 0x4310).es_bx();
    let xms = |ax| {
        let mut regs = Regs::with_ax(ax);
        dos.call_far(driver, &mut regs);
        regs
    };
    // Only a driver of version 3 knows the last address.
    match xms(0x8800) {
        Regs { ecx: 0, .. } => {
            let free = xms(0x0800).dx().into();
            Usage { total: free, free }
        }
        Regs { ecx: last, edx: free, .. } => {
            Usage { total: (last / KIB + 1).saturating_sub(KIB).max(free), free }
        }
    }
}
