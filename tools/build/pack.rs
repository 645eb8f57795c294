//! Finishes a DOS program that was linked with `programs/runtime`.
//!
//! As linked, its MZ header covers only the stub, and the 32-bit image follows. The stub expects
//! that image compressed, which takes less of the floppy and of the memory that EXEC needs.

use crate::Result;
use std::fs;
use std::path::Path;

const PAGE: usize = 512;
const PARAGRAPH: usize = 16;

/// The numbers of the header's words.
const LAST_PAGE_BYTES: usize = 1;
const PAGES: usize = 2;
const HEADER_PARAGRAPHS: usize = 4;
const STACK_SEGMENT: usize = 7;

/// Does nothing if the program has not been linked anew since it was packed.
pub fn program(linked: &Path, output: &Path) -> Result<()> {
    let changed = |path| fs::metadata(path).and_then(|file| file.modified()).ok();
    if changed(output) <= changed(linked) {
        fs::write(output, pack(&fs::read(linked)?)?)?;
    }
    Ok(())
}

fn pack(linked: &[u8]) -> Result<Vec<u8>> {
    let (words, _) = linked.as_chunks();
    let word = |index: usize| usize::from(u16::from_le_bytes(words[index]));
    let (stub, image) = linked.split_at((word(PAGES) - 1) * PAGE + word(LAST_PAGE_BYTES));
    let mut file = [stub, &lz::compress(image).ok_or("a program cannot be compressed")?].concat();
    let size = file.len();
    for (index, value) in [
        (LAST_PAGE_BYTES, size % PAGE),
        (PAGES, size.div_ceil(PAGE)),
        (STACK_SEGMENT, size.div_ceil(PARAGRAPH) - word(HEADER_PARAGRAPHS)),
    ] {
        file.as_chunks_mut().0[index] = u16::try_from(value)?.to_le_bytes();
    }
    Ok(file)
}
