//! Turns linked programs into the bytes that a loader puts in memory, as `objcopy -O binary` does.

use crate::Result;
use object::LittleEndian as LE;
use object::elf::{PT_LOAD, SHF_ALLOC, SHT_NOBITS};
use object::read::elf::{ElfFile32, ProgramHeader, SectionHeader};
use std::fs;
use std::path::Path;

/// Writes NAME.bin beside each executable NAME in the directory.
pub fn all_in(directory: &Path) -> Result<()> {
    for file in fs::read_dir(directory)? {
        let path = file?.path();
        let is_candidate = path.is_file() && path.extension().is_none();
        let linked = if is_candidate { fs::read(&path)? } else { Vec::new() };
        if linked.starts_with(b"\x7FELF") {
            let (flat, output) = (flatten(&linked)?, path.with_extension("bin"));
            // An untouched file spares whatever embeds it a rebuild.
            if fs::read(&output).ok().as_ref() != Some(&flat) {
                fs::write(output, flat)?;
            }
        }
    }
    Ok(())
}

/// Each section's contents at its load address, counted from the lowest.
fn flatten(linked: &[u8]) -> Result<Vec<u8>> {
    let elf = ElfFile32::<LE>::parse(linked)?;
    let mut pieces = Vec::new();
    for section in elf.elf_section_table().iter() {
        let is_stored = section.sh_flags(LE) & SHF_ALLOC != 0 && section.sh_type(LE) != SHT_NOBITS;
        if !is_stored || section.sh_size(LE) == 0 {
            continue;
        }
        let address = elf.elf_program_headers().iter().find_map(|segment| {
            let offset = section.sh_offset(LE).checked_sub(segment.p_offset(LE))?;
            let is_inside = segment.p_type(LE) == PT_LOAD && offset < segment.p_filesz(LE);
            is_inside.then(|| (segment.p_paddr(LE) + offset) as usize)
        });
        pieces.push((address.ok_or("a section is in no segment")?, section.data(LE, linked)?));
    }
    pieces.sort();
    let base = pieces.first().map_or(0, |&(address, _)| address);
    let mut flat = Vec::new();
    for (address, contents) in pieces {
        flat.resize(address - base, 0);
        flat.extend(contents);
    }
    Ok(flat)
}
