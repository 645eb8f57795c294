//! Reading a .COM or .EXE file into memory.

use crate::dos::{Dos, zero_padded};
use crate::error::{Code, Result, require};
use crate::machine::Machine;
use crate::open_files::File;
use crate::path::{Path, Spot};
use abi::tables::ExeHeader;
use abi::{FarPtr, Segment};
use vfs::ShortName;
use zerocopy::IntoBytes;

const PAGE: u32 = 512;
/// How many relocations are read at a time.
const BATCH: usize = 256;

/// An open program file.
pub struct Image {
    pub file: File,
    pub name: ShortName,
    /// The signature decides, not the extension.
    pub header: Option<ExeHeader>,
    start: u32,
    /// The bytes to load. For an .EXE, MS-DOS counts whole pages.
    pub length: u32,
}

impl Image {
    pub fn paragraphs(&self) -> u32 {
        self.length.div_ceil(16)
    }
}

impl<M: Machine> Dos<M> {
    /// Opens a program for as long as `use_it` runs.
    pub(crate) fn with_image<T>(
        &mut self,
        path: Path,
        use_it: impl FnOnce(&mut Self, &Image) -> Result<T>,
    ) -> Result<T> {
        let Spot::Name(named) = self.locate(path)? else { return Err(Code::FileNotFound.into()) };
        require(!named.part.has_wildcards(), Code::FileNotFound)?;
        let (drive, entry) = (named.drive, self.lookup(&named)?);
        let file = File { drive, id: self.on(drive, |files| files.open(&entry))? };
        let outcome =
            self.read_header(file, entry.short_name).and_then(|image| use_it(self, &image));
        // Nothing was written, so nothing is lost if this fails.
        let _ = self.on(drive, |files| files.close(file.id));
        outcome
    }

    fn read_header(&mut self, file: File, name: ShortName) -> Result<Image> {
        let mut header = ExeHeader::default();
        let size = self.on(file.drive, |files| files.size(file.id))?;
        let count = self.on(file.drive, |files| files.read(file.id, 0, header.as_mut_bytes()))?;
        require(size > 0, Code::BadFormat)?;
        if count < size_of::<ExeHeader>() - 2 || !matches!(&header.signature, b"MZ" | b"ZM") {
            return Ok(Image { file, name, header: None, start: 0, length: size });
        }
        // Programs with data after their image set bits above the page count.
        let (start, end) =
            (u32::from(header.header_paragraphs) * 16, u32::from(header.pages & 0x7FF) * PAGE);
        require(start <= end && end < size.saturating_add(2 * PAGE), Code::BadFormat)?;
        Ok(Image { file, name, header: Some(header), start, length: end - start })
    }

    /// Puts the program's name in the control block of its memory, where MEM finds it.
    pub(crate) fn name_block(&mut self, block: Segment, image: &Image) {
        let name = zero_padded::<9>(image.name.base().iter().copied());
        self.machine.write(block.minus(1).mcb().name().pointer(), &name[..8]);
    }

    /// Loads the image at a segment, as if it were at `relocation`.
    pub(crate) fn load(&mut self, image: &Image, at: Segment, relocation: Segment) -> Result<()> {
        let room = 0x10_0000 - at.at(0).linear();
        require(image.length <= room, Code::OutOfMemory)?;
        self.read_file(image.file, image.start, at.at(0), image.length as usize)?;
        let Some(header) = image.header else { return Ok(()) };
        let (mut offset, mut left) =
            (u32::from(header.relocation_table), usize::from(header.relocations));
        while left > 0 {
            let mut batch = alloc::vec![FarPtr::NULL; left.min(BATCH)];
            let bytes = batch.as_mut_bytes();
            let count =
                self.on(image.file.drive, |files| files.read(image.file.id, offset, bytes))?;
            require(count == size_of_val(&batch[..]), Code::BadFormat)?;
            for place in &batch {
                let word = at.plus(place.segment).at(place.offset);
                self.machine
                    .update(word, |value: &mut u16| *value = value.wrapping_add(relocation.0));
            }
            (offset, left) = (offset + count as u32, left - batch.len());
        }
        Ok(())
    }
}
