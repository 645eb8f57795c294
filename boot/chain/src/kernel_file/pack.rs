//! Makes the kernel file, on the host.

use super::{Header, MAGIC, MAX_SIZE, Packing, VERSION, checksum, shift_calls};
use lzma_rust2::{LzmaOptions, LzmaWriter};
use std::io::Write;
use zerocopy::little_endian::U32;
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout};

/// The first bytes of the image.
#[derive(FromBytes, Immutable, KnownLayout)]
#[repr(C)]
struct Multiboot {
    _magic_flags_and_extent: [U32; 7],
    entry: U32,
}

/// The file for a flat Multiboot image, or nothing if it would be larger than [`MAX_SIZE`].
pub fn pack(image: &[u8], packing: Packing) -> Option<Vec<u8>> {
    let header = Header {
        magic: MAGIC,
        version: VERSION.into(),
        checksum: U32::ZERO,
        image_size: (image.len() as u32).into(),
        entry: Multiboot::ref_from_prefix(image).ok()?.0.entry,
        packing: (packing as u32).into(),
    };
    let mut file = header.as_bytes().to_vec();
    file.extend(if packing == Packing::Lzma { compress(image)? } else { image.to_vec() });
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
