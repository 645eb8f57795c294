//! The kernel as it is stored on a disk: a header, then the image plain or packed.

mod lzma;
#[cfg(any(test, feature = "pack"))]
mod pack;

#[cfg(any(test, feature = "pack"))]
pub use pack::{pack, with_unpacker};

use crate::Failure;
use xxhash_rust::xxh32::xxh32;
use zerocopy::little_endian::U32;
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout};

/// Where the loader puts the file. One that unpacks itself counts on that.
pub const FILE_ADDRESS: usize = 0x1_0000;
/// Where the image's Multiboot header has the address of its entry.
pub const ENTRY_IN_IMAGE: usize = 28;
/// What the loader's buffer holds, when the BIOS keeps no more than 4 KiB of conventional memory.
pub const MAX_SIZE: usize = 572 * 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Packing {
    Plain = 0,
    /// Half the size, which leaves room for the shell on a 360K floppy.
    Lzma = 1,
}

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
    packing: U32,
}

static_assertions::assert_eq_size!(Header, [u8; 28]);

fn checksum(file: &[u8]) -> u32 {
    xxh32(&file[core::mem::offset_of!(Header, image_size)..], 0)
}

/// A call's operand is a distance. With its own place added, all the calls of one function are
/// alike and pack well. Whatever follows a call's opcode is treated so, code or not.
#[inline(always)]
fn shift_calls(image: &mut [u8], shift: fn(u32, u32) -> u32) {
    const CALL: u8 = 0xE8;
    let mut next = 0;
    while let Some(call) = image[next..].iter().position(|&byte| byte == CALL)
        && let Some(operand) = image[next + call + 1..].first_chunk_mut()
    {
        next += call + 1 + operand.len();
        *operand = shift(u32::from_le_bytes(*operand), next as u32).to_le_bytes();
    }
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
        Ok((header, stream)) if header.magic == MAGIC && header.checksum == checksum(file) => {
            Ok((header, stream))
        }
        _ => Err(Failure::Damaged),
    }
}

/// Puts the image at the start of `memory`, and returns the address of its entry.
pub fn unpack(file: &[u8], memory: &mut [u8]) -> Result<u32, Failure> {
    let (header, stream) = split(file)?;
    let image = memory.get_mut(..header.image_size.get() as usize).ok_or(Failure::Damaged)?;
    if header.packing == Packing::Lzma as u32 {
        lzma::decode(stream, image).ok_or(Failure::Damaged)?;
        shift_calls(image, u32::wrapping_sub);
    } else {
        image.copy_from_slice(stream.get(..image.len()).ok_or(Failure::Damaged)?);
    }
    Ok(header.entry.get())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn noise(bytes: u32) -> impl Iterator<Item = u8> {
        (0..bytes).map(|seed| xxh32(b"noise", seed) as u8)
    }

    fn file() -> Vec<u8> {
        let words = (0..3000u32).flat_map(|number| (number % 50).to_le_bytes());
        pack(&words.collect::<Vec<_>>(), Packing::Lzma).unwrap()
    }

    #[test]
    fn unpacking_gives_the_image_and_its_entry() {
        let mut program = std::fs::read(std::env::current_exe().unwrap()).unwrap();
        program = program.split_off(program.len() / 8);
        program.truncate(300_000);
        for mut image in [program, noise(5000).collect(), vec![0xE8; 1003], vec![0; 70_000]] {
            image[28..32].copy_from_slice(&0x11_0020u32.to_le_bytes());
            for packing in [Packing::Plain, Packing::Lzma] {
                let mut memory = vec![0; image.len()];
                assert_eq!(unpack(&pack(&image, packing).unwrap(), &mut memory), Ok(0x11_0020));
                assert!(memory == image);
            }
        }
    }

    #[test]
    fn a_stream_of_noise_never_panics() {
        let noise: Vec<u8> = noise(3000).collect();
        let decoded = (0..noise.len()).filter_map(|at| lzma::decode(&noise[at..], &mut [0; 5000]));
        assert!(decoded.count() < noise.len());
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
        assert_eq!(pack(&vec![0; MAX_SIZE], Packing::Plain), None);
    }
}
