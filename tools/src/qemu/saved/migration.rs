//! QEMU's migration stream, as far as it holds memory. The devices' sections follow that.
//!
//! The stream names every page, and QEMU touches each that is named, which takes longer than a
//! start from power-on. A new machine's memory is empty anyway, so the empty pages can be left out.

use std::collections::HashSet;

const MAGIC: &[u8] = b"QEVM\0\0\0\x03";
const PAGE_SIZE: u64 = 4096;

/// The first byte of a section.
mod section {
    pub const START: u8 = 1;
    pub const PART: u8 = 2;
    pub const END: u8 = 3;
    pub const DEVICE: u8 = 4;
    pub const CONFIGURATION: u8 = 7;
    pub const FOOTER: u8 = 0x7E;
}

/// The low bits of the word that starts a record of memory. The rest is an offset or a size.
mod record {
    pub const FILLED: u64 = 0x02;
    pub const BLOCKS: u64 = 0x04;
    pub const PAGE: u64 = 0x08;
    pub const LAST: u64 = 0x10;
    /// The page is in the same block as the one before, so no name follows.
    pub const SAME_BLOCK: u64 = 0x20;
}

#[derive(Default)]
struct Filter<'a> {
    rest: &'a [u8],
    kept: Vec<u8>,
    /// The names, each after its length, of the blocks of the last page read and the last kept.
    block: &'a [u8],
    kept_block: &'a [u8],
    /// A page comes again if the machine has changed it meanwhile.
    used: HashSet<(&'a [u8], u64)>,
}

/// None if there is anything in it that is not known here.
pub fn without_empty_pages(stream: &[u8]) -> Option<Vec<u8>> {
    let mut filter = Filter { rest: stream, ..Filter::default() };
    (filter.keep(MAGIC.len())? == MAGIC).then_some(())?;
    loop {
        match filter.keep(1)?[0] {
            section::CONFIGURATION => {
                let length = u32::from_be_bytes(filter.keep(4)?.try_into().ok()?);
                filter.keep(length as usize)?;
            }
            section::START => {
                // Its number, its name, its instance and its version.
                (filter.keep(16)?[4..] == *b"\x03ram\0\0\0\0\0\0\0\x04").then_some(())?;
                filter.records()?;
            }
            section::PART | section::END => filter.keep(4).and_then(|_| filter.records())?,
            section::FOOTER => filter.keep(4).map(drop)?,
            section::DEVICE => return Some([&filter.kept, filter.rest].concat()),
            _ => return None,
        }
    }
}

impl<'a> Filter<'a> {
    fn take(&mut self, count: usize) -> Option<&'a [u8]> {
        self.rest.split_off(..count)
    }

    fn keep(&mut self, count: usize) -> Option<&'a [u8]> {
        self.take(count).inspect(|bytes| self.kept.extend_from_slice(bytes))
    }

    fn name_length(&self) -> Option<usize> {
        self.rest.first().map(|&length| 1 + usize::from(length))
    }

    fn records(&mut self) -> Option<()> {
        loop {
            let word = u64::from_be_bytes(self.take(8)?.try_into().ok()?);
            match word % PAGE_SIZE {
                record::LAST => {
                    self.kept.extend(word.to_be_bytes());
                    return Some(());
                }
                record::BLOCKS => self.blocks(word)?,
                _ => self.page(word)?,
            }
        }
    }

    /// The name and the size of each block of memory.
    fn blocks(&mut self, word: u64) -> Option<()> {
        self.kept.extend(word.to_be_bytes());
        let mut left = word - record::BLOCKS;
        while left > 0 {
            self.keep(self.name_length()?)?;
            left = left.checked_sub(u64::from_be_bytes(self.keep(8)?.try_into().ok()?))?;
        }
        Some(())
    }

    fn page(&mut self, word: u64) -> Option<()> {
        if word & record::SAME_BLOCK == 0 {
            self.block = self.take(self.name_length()?)?;
        }
        let word = word & !record::SAME_BLOCK;
        let place = (self.block, word / PAGE_SIZE);
        let contents = match word % PAGE_SIZE {
            record::FILLED => self.take(1)?,
            record::PAGE => self.take(PAGE_SIZE as usize)?,
            _ => return None,
        };
        if contents == [0] && !self.used.contains(&place) {
            return Some(());
        }
        self.used.insert(place);
        if std::mem::replace(&mut self.kept_block, self.block) == self.block {
            self.kept.extend((word | record::SAME_BLOCK).to_be_bytes());
        } else {
            self.kept.extend(word.to_be_bytes().iter().chain(self.block));
        }
        self.kept.extend_from_slice(contents);
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each page has its block's name unless that is the last one's, its number, and its filling.
    fn stream(pages: &[(&str, u64, u8)]) -> Vec<u8> {
        let mut bytes =
            [MAGIC, b"\x07\0\0\0\x02pc\x01\0\0\0\x02\x03ram\0\0\0\0\0\0\0\x04"].concat();
        bytes.extend((0x4000 | record::BLOCKS).to_be_bytes());
        bytes.extend([&b"\x01a"[..], &0x4000_u64.to_be_bytes()].concat());
        for &(name, number, filling) in pages {
            let (kind, size) =
                if filling == 0 { (record::FILLED, 1) } else { (record::PAGE, 4096) };
            let same = if name.is_empty() { record::SAME_BLOCK } else { 0 };
            bytes.extend((number << 12 | kind | same).to_be_bytes());
            bytes.extend(name.bytes().flat_map(|letter| [1, letter]).chain(vec![filling; size]));
        }
        [&bytes[..], &record::LAST.to_be_bytes(), b"\x7E\0\0\0\x02\x04devices"].concat()
    }

    const PAGES: [(&str, u64, u8); 7] =
        [("a", 0, 0), ("", 1, 7), ("", 2, 8), ("b", 1, 0), ("a", 1, 0), ("b", 0, 0), ("", 2, 9)];

    #[test]
    fn only_pages_that_never_held_anything_are_left_out() {
        let expected = stream(&[("a", 1, 7), ("", 2, 8), ("", 1, 0), ("b", 2, 9)]);
        assert_eq!(without_empty_pages(&stream(&PAGES)), Some(expected));
    }

    #[test]
    fn a_stream_that_is_cut_short_is_refused_and_none_panics() {
        let (whole, mut random) = (stream(&PAGES), fastrand::Rng::with_seed(1));
        for _ in 0..500 {
            let end = random.usize(..whole.len() - b"devices".len());
            assert_eq!(without_empty_pages(&whole[..end]), None);
            let mut changed = whole.clone();
            changed[random.usize(..80)] = random.u8(..);
            without_empty_pages(&changed);
        }
    }
}
