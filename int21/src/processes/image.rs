//! Reading a .COM or .EXE file into memory.

use crate::drives::{File, Path, Volumes};
use crate::error::{Code, Result, require};
use crate::files::Files;
use crate::guest::zero_padded;
use crate::machine::Machine;
use abi::tables::{ExeHeader, ProgramFile};
use abi::{FarPtr, Memory, Segment};
use alloc::vec::Vec;
use vfs::ShortName;
use zerocopy::IntoBytes;

const PAGE: u32 = 512;
/// How many relocations are read at a time.
const BATCH: usize = 256;

/// An open program file.
pub struct Image {
    file: File,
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

    /// Opens a program for as long as `use_it` runs.
    pub fn with<M: Machine, T>(
        files: &mut Files<M>,
        path: Path,
        use_it: impl FnOnce(&mut Files<M>, &Self) -> Result<T>,
    ) -> Result<T> {
        files.with_program(path, |files, file, name| {
            let image = Self::read_header(files.volumes(), file, name)?;
            use_it(files, &image)
        })
    }

    fn read_header(
        volumes: &mut Volumes<impl Machine>,
        file: File,
        name: ShortName,
    ) -> Result<Self> {
        let mut header = ExeHeader::default();
        let size = volumes.size(file)?;
        let count = volumes.read(file, 0, header.as_mut_bytes())?;
        require(size > 0, Code::BadFormat)?;
        if count < size_of::<ExeHeader>() - 2 || !matches!(&header.signature, b"MZ" | b"ZM") {
            return Ok(Self { file, name, header: None, start: 0, length: size });
        }
        // Programs with data after their image set bits above the page count.
        let (start, end) =
            (u32::from(header.header_paragraphs) * 16, u32::from(header.pages & 0x7FF) * PAGE);
        require(start <= end && end < size.saturating_add(2 * PAGE), Code::BadFormat)?;
        Ok(Self { file, name, header: Some(header), start, length: end - start })
    }

    /// Puts the program's name in the control block of its memory, where MEM finds it.
    pub fn name_block(&self, memory: &mut impl Memory, block: Segment) {
        let name = zero_padded::<9>(self.name.base().iter().copied());
        memory.write(block.minus(1).mcb().name().pointer(), &name[..8]);
    }

    /// Reads it into the heap, if it has no more than so many bytes and there is room.
    pub fn contents(
        &self,
        volumes: &mut Volumes<impl Machine>,
        most: usize,
    ) -> Result<Option<Contents>> {
        let Self { header, length, .. } = *self;
        let ExeHeader { relocations, relocation_table, .. } = header.unwrap_or_default();
        if length as usize + usize::from(relocations) * size_of::<FarPtr>() >= most {
            return Ok(None);
        }
        let room = (try_vec(0, length as usize), try_vec(FarPtr::NULL, relocations.into()));
        let (Some(mut image), Some(mut relocations)) = room else { return Ok(None) };
        let count = volumes.read(self.file, self.start, &mut image)?;
        image.truncate(count);
        if !relocations.is_empty() {
            self.read_relocations(volumes, relocation_table.into(), &mut relocations)?;
        }
        Ok(Some(Contents { header, image, relocations }))
    }

    fn read_relocations(
        &self,
        volumes: &mut Volumes<impl Machine>,
        offset: u32,
        places: &mut [FarPtr],
    ) -> Result<()> {
        let count = volumes.read(self.file, offset, places.as_mut_bytes())?;
        require(count == size_of_val(places), Code::BadFormat)
    }

    /// Loads the image at a segment, as if it were at `relocation`.
    pub fn load<M: Machine>(
        &self,
        memory: &mut M,
        volumes: &mut Volumes<M>,
        at: Segment,
        relocation: Segment,
    ) -> Result<()> {
        let room = 0x10_0000 - at.at(0).linear();
        require(self.length <= room, Code::OutOfMemory)?;
        volumes.read_into(self.file, self.start, at.at(0), self.length as usize)?;
        let Some(header) = self.header else { return Ok(()) };
        let (mut offset, mut left) =
            (u32::from(header.relocation_table), usize::from(header.relocations));
        while left > 0 {
            let mut batch = alloc::vec![FarPtr::NULL; left.min(BATCH)];
            self.read_relocations(volumes, offset, &mut batch)?;
            batch.iter().for_each(|&place| relocate(memory, at, place, relocation));
            (offset, left) = (offset + size_of_val(&batch[..]) as u32, left - batch.len());
        }
        Ok(())
    }
}

fn try_vec<T: Copy>(item: T, count: usize) -> Option<Vec<T>> {
    let mut items = Vec::new();
    items.try_reserve_exact(count).ok()?;
    items.resize(count, item);
    Some(items)
}

fn relocate(memory: &mut impl Memory, image: Segment, place: FarPtr, by: Segment) {
    let word = image.plus(place.segment).at(place.offset);
    memory.update(word, |value: &mut u16| *value = value.wrapping_add(by.0));
}

/// A program that has been read into the heap.
pub struct Contents {
    header: Option<ExeHeader>,
    image: Vec<u8>,
    relocations: Vec<FarPtr>,
}

impl Contents {
    pub fn file(&self) -> ProgramFile<'_> {
        ProgramFile { header: self.header, image: &self.image, relocations: &self.relocations }
    }

    /// The machine gets the image as it will run. The program has the memory up to `end`.
    pub fn load(mut self, machine: &mut impl Machine, at: Segment, end: Segment) {
        // What is left lies outside the image.
        self.relocations.retain(|place| {
            let word =
                self.image.get_mut(place.linear() as usize..).and_then(<[u8]>::first_chunk_mut);
            word.map(|word| *word = u16::from_le_bytes(*word).wrapping_add(at.0).to_le_bytes())
                .is_none()
        });
        machine.write_program(at, &self.image, end);
        self.relocations.iter().for_each(|&place| relocate(machine, at, place, at));
    }
}
