//! The kernel as it is stored on a disk: a header, then the image as one LZ4 block.

use crate::Failure;
use xxhash_rust::xxh32::xxh32;
use zerocopy::little_endian::U32;
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout};

/// What the loader's buffer in conventional memory holds.
pub const MAX_SIZE: usize = 512 * 1024;

const MAGIC: [u8; 8] = *b"FERRODOS";
const VERSION: u32 = 1;

#[derive(FromBytes, IntoBytes, Immutable, KnownLayout)]
#[repr(C)]
struct Header {
    magic: [u8; 8],
    version: U32,
    /// The XXH32 of all that follows it in the file.
    checksum: U32,
    image_size: U32,
    entry: U32,
}

/// The first bytes of the image.
#[derive(FromBytes, Immutable, KnownLayout)]
#[repr(C)]
struct Multiboot {
    _magic_flags_and_extent: [U32; 7],
    entry: U32,
}

static_assertions::assert_eq_size!(Header, [u8; 24]);

fn checksum(file: &[u8]) -> u32 {
    xxh32(&file[core::mem::offset_of!(Header, image_size)..], 0)
}

/// Makes the file for a flat Multiboot image, in a buffer of twice the image's size or more.
/// Gives nothing if it would be larger than [`MAX_SIZE`].
pub fn pack<'a>(image: &[u8], buffer: &'a mut [u8]) -> Option<&'a [u8]> {
    let (multiboot, _) = Multiboot::ref_from_prefix(image).ok()?;
    let (header, block) = Header::mut_from_prefix(buffer).ok()?;
    *header = Header {
        magic: MAGIC,
        version: VERSION.into(),
        checksum: U32::ZERO,
        image_size: (image.len() as u32).into(),
        entry: multiboot.entry,
    };
    let size = size_of::<Header>() + lz4_flex::compress_into(image, block).ok()?;
    let sum = checksum(&buffer[..size]);
    Header::mut_from_prefix(buffer).ok()?.0.checksum = sum.into();
    (size <= MAX_SIZE).then_some(&buffer[..size])
}

/// Whether the file is whole, and in this format.
pub fn verify(file: &[u8]) -> Result<(), Failure> {
    split(file).map(drop)
}

fn split(file: &[u8]) -> Result<(&Header, &[u8]), Failure> {
    match Header::ref_from_prefix(file) {
        Ok((header, _)) if header.magic == MAGIC && header.version != VERSION => {
            Err(Failure::OtherVersion)
        }
        Ok((header, block)) if header.magic == MAGIC && header.checksum == checksum(file) => {
            Ok((header, block))
        }
        _ => Err(Failure::Damaged),
    }
}

/// Puts the image at the start of `memory`, and returns the address of its entry.
pub fn unpack(file: &[u8], memory: &mut [u8]) -> Result<u32, Failure> {
    let (header, block) = split(file)?;
    let image = memory.get_mut(..header.image_size.get() as usize).ok_or(Failure::Damaged)?;
    match lz4_flex::decompress_into(block, image) {
        Ok(size) if size == image.len() => Ok(header.entry.get()),
        _ => Err(Failure::Damaged),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn image() -> Vec<u8> {
        (0..3000u32).flat_map(|number| (number % 50).to_le_bytes()).collect()
    }

    fn file() -> Vec<u8> {
        pack(&image(), &mut vec![0; 2 * image().len()]).unwrap().to_vec()
    }

    #[test]
    fn unpacking_gives_the_image_and_its_entry() {
        let mut memory = vec![0; image().len()];
        assert_eq!(unpack(&file(), &mut memory), Ok(7));
        assert_eq!(memory, image());
    }

    #[test]
    fn any_changed_byte_is_noticed() {
        for offset in 0..file().len() {
            let mut changed = file();
            changed[offset] ^= 0x10;
            let failure =
                if (8..12).contains(&offset) { Failure::OtherVersion } else { Failure::Damaged };
            assert_eq!(verify(&changed), Err(failure), "{offset}");
        }
    }

    #[test]
    fn a_file_cut_anywhere_is_damaged() {
        let file = file();
        assert!((0..file.len()).all(|size| verify(&file[..size]) == Err(Failure::Damaged)));
    }

    #[test]
    fn an_image_that_the_loader_could_not_hold_is_refused() {
        let hashes = (0..MAX_SIZE as u32 / 4).map(|seed| xxh32(b"noise", seed));
        let noise: Vec<u8> = hashes.flat_map(u32::to_le_bytes).collect();
        assert_eq!(pack(&noise, &mut vec![0; 2 * MAX_SIZE]), None);
    }
}
