//! A directory's names by their hashes, in under five bytes a slot.
//!
//! A short name is filed under its entry's slot, and a long name under the slot before that. The
//! index only suggests slots: whoever asks reads them to see.

use alloc::vec::Vec;
use vfs::{CodePage, ShortName, fold_case};

const NONE: u16 = u16::MAX;
const SLOTS_PER_BUCKET: usize = 4;
const MIN_SLOTS: usize = 32;
const BYTES_PER_SLOT: usize = size_of::<Node>() + 1;

/// The same for names that differ only by case.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct NameHash(u16);

impl NameHash {
    pub fn of(name: impl Iterator<Item = char>) -> Self {
        Self::folded(name.fold(FNV_START, mix))
    }

    /// The same as that of the name written out, at less cost.
    pub fn of_short(name: &ShortName, code_page: CodePage) -> Self {
        let mix_byte = |hash, &byte: &u8| {
            mix(hash, if byte.is_ascii() { byte.into() } else { code_page.decode(byte) })
        };
        let (base, extension) = (name.base().iter().fold(FNV_START, mix_byte), name.extension());
        Self::folded(match extension {
            [] => base,
            _ => extension.iter().fold(mix(base, '.'), mix_byte),
        })
    }

    fn folded(hash: u32) -> Self {
        Self((hash >> 16 ^ hash) as u16)
    }
}

const FNV_START: u32 = 0x811C_9DC5;

/// One step of FNV-1a.
#[inline(always)]
fn mix(hash: u32, letter: char) -> u32 {
    (hash ^ u32::from(fold_case(letter))).wrapping_mul(0x0100_0193)
}

#[derive(Clone, Copy)]
struct Node {
    hash: NameHash,
    next: u16,
}

pub struct NameIndex {
    /// One for each slot.
    nodes: Vec<Node>,
    /// The first slot in each bucket.
    buckets: Vec<u16>,
    limit: u32,
}

impl NameIndex {
    pub fn new(bytes: usize) -> Self {
        let limit = (bytes / BYTES_PER_SLOT).min(NONE.into()) as u32;
        Self { nodes: Vec::new(), buckets: Vec::new(), limit }
    }

    /// Entries from this slot on are not indexed.
    pub fn limit(&self) -> u32 {
        self.limit
    }

    #[inline]
    pub fn heap_bytes(&self) -> usize {
        self.nodes.len() * BYTES_PER_SLOT
    }

    fn bucket(&self, hash: NameHash) -> usize {
        usize::from(hash.0) & self.buckets.len().wrapping_sub(1)
    }

    /// The first slot filed under `hash`, or the next after one that this gave.
    #[inline]
    pub fn candidate(&self, hash: NameHash, after: Option<u32>) -> Option<u32> {
        let mut slot = match after {
            Some(slot) => self.nodes[slot as usize].next,
            None => *self.buckets.get(self.bucket(hash))?,
        };
        loop {
            let node = self.nodes.get(usize::from(slot))?;
            if node.hash == hash {
                return Some(slot.into());
            }
            slot = node.next;
        }
    }

    pub fn insert(&mut self, slot: u32, hash: NameHash) {
        if slot as usize >= self.nodes.len() {
            self.grow((slot as usize + 1).next_power_of_two().max(MIN_SLOTS));
        }
        let bucket = self.bucket(hash);
        self.nodes[slot as usize] = Node { hash, next: self.buckets[bucket] };
        self.buckets[bucket] = slot as u16;
    }

    fn grow(&mut self, slots: usize) {
        let nodes = slots.min(self.limit as usize);
        self.nodes.reserve_exact(nodes - self.nodes.len());
        self.nodes.resize(nodes, Node { hash: NameHash(0), next: NONE });
        let buckets = alloc::vec![NONE; slots / SLOTS_PER_BUCKET];
        for mut slot in core::mem::replace(&mut self.buckets, buckets) {
            while let Some(&Node { hash, next }) = self.nodes.get(usize::from(slot)) {
                self.insert(slot.into(), hash);
                slot = next;
            }
        }
    }

    /// Removes what is filed under a slot, if anything is.
    pub fn remove(&mut self, slot: u32) {
        let Some(&Node { hash, next }) = self.nodes.get(slot as usize) else { return };
        let bucket = self.bucket(hash);
        let mut current = self.buckets[bucket];
        if u32::from(current) == slot {
            self.buckets[bucket] = next;
            return;
        }
        while let Some(node) = self.nodes.get_mut(usize::from(current)) {
            if u32::from(node.next) == slot {
                node.next = next;
                return;
            }
            current = node.next;
        }
    }
}
