//! Makes the kernel file, on the host.

use super::{ENTRY_IN_IMAGE, FILE_ADDRESS};
use super::{Header, MAGIC, MAX_SIZE, Packing, VERSION, checksum, shift_calls};
use lzma_rust2::{LzmaOptions, LzmaWriter};
use std::io::Write;
use zerocopy::little_endian::U32;
use zerocopy::{FromBytes, IntoBytes};

/// The file for a flat Multiboot image, or nothing if it would be larger than [`MAX_SIZE`].
pub fn pack(image: &[u8], packing: Packing) -> Option<Vec<u8>> {
    let entry = u32::from_le_bytes(*image.get(ENTRY_IN_IMAGE..)?.first_chunk()?);
    let contents = if packing == Packing::Lzma { &compress(image)? } else { image };
    with_header(image.len(), entry, packing, contents)
}

/// A file that unpacks itself. To a loader it has an empty image, whose entry is the unpacker.
pub fn with_unpacker(unpacker: &[u8], stream: &[u8]) -> Option<Vec<u8>> {
    let entry = FILE_ADDRESS + size_of::<Header>();
    with_header(0, entry as u32, Packing::Plain, &[unpacker, stream].concat())
}

fn with_header(size: usize, entry: u32, packing: Packing, contents: &[u8]) -> Option<Vec<u8>> {
    let header = Header {
        magic: MAGIC,
        version: VERSION.into(),
        checksum: U32::ZERO,
        image_size: (size as u32).into(),
        entry: entry.into(),
        packing: (packing as u32).into(),
    };
    let mut file = [header.as_bytes(), contents].concat();
    let sum = checksum(&file);
    Header::mut_from_prefix(&mut file).ok()?.0.checksum = sum.into();
    (file.len() <= MAX_SIZE).then_some(file)
}

fn compress(image: &[u8]) -> Option<Vec<u8>> {
    let mut image = image.to_vec();
    shift_calls(&mut image, u32::wrapping_add);
    let options =
        LzmaOptions { dict_size: 1 << 20, lc: 0, lp: 0, pb: 0, ..LzmaOptions::with_preset(9) };
    let mut writer = LzmaWriter::new_no_header(Vec::new(), &options, false).ok()?;
    writer.write_all(&image).ok()?;
    writer.finish().ok()
}
