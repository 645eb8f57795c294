//! Unpacks what Microsoft's EXEPACK and LINK /E have packed, which is most of Microsoft's tools.

use abi::FarPtr;
use abi::tables::{ExeHeader, ProgramFile};
use alloc::vec::Vec;
use zerocopy::FromBytes;

const FILL: u8 = 0xB0;
const COPY: u8 = 0xB2;
const LAST: u8 = 1;
/// The unpacker's last bytes. The relocations follow.
const COMPLAINT: &[u8] = b"Packed file is corrupt";
const LONGEST_UNPACKER: usize = 512;

/// It lies at CS:0, and ends with "RB" where the unpacker starts.
#[derive(FromBytes)]
#[repr(C)]
struct Header {
    ip: u16,
    cs: u16,
    _scratch: u16,
    _unpacker_size: u16,
    sp: u16,
    ss: u16,
    paragraphs: u16,
}

pub struct Unpacked {
    header: ExeHeader,
    image: Vec<u8>,
    relocations: Vec<FarPtr>,
}

impl Unpacked {
    pub fn file(&self) -> ProgramFile<'_> {
        ProgramFile {
            header: Some(self.header),
            image: &self.image,
            relocations: &self.relocations,
        }
    }
}

/// Gives up on a program that would grow too much for a small heap.
pub fn unpack(file: &ProgramFile) -> Option<Unpacked> {
    let outer = file.header?;
    let (packed, unpacker) = file.image.split_at_checked(usize::from(outer.cs) * 16)?;
    let (inner, _) =
        Header::read_from_prefix(unpacker.get(..outer.ip.into())?.strip_suffix(b"RB")?).ok()?;
    let mut places = unpacker.windows(COMPLAINT.len()).take(LONGEST_UNPACKER);
    let table = places.position(|bytes| bytes == COMPLAINT)? + COMPLAINT.len();
    let Header { ip, cs, sp, ss, paragraphs, .. } = inner;
    let size =
        Some(usize::from(paragraphs) * 16).filter(|&size| size <= 2 * packed.len() + 0x1_0000);
    Some(Unpacked {
        header: ExeHeader { ip, cs, sp, ss, ..outer },
        image: expand(packed, size?)?,
        relocations: relocations(&unpacker[table..])?,
    })
}

/// Commands are read, and bytes written, from the end down. What is left then is not packed.
fn expand(mut packed: &[u8], mut end: usize) -> Option<Vec<u8>> {
    let mut image = Vec::new();
    image.try_reserve_exact(end).ok()?;
    image.resize(end, 0);
    while let [rest @ .., 0xFF] = packed {
        packed = rest;
    }
    loop {
        let (rest, &[low, high, command]) = packed.split_last_chunk()?;
        let start = end.checked_sub(u16::from_le_bytes([low, high]).into())?;
        let target = &mut image[start..end];
        packed = rest;
        match command & !LAST {
            FILL => target.fill(*packed.split_off_last()?),
            COPY => {
                target.copy_from_slice(packed.split_off(packed.len().checked_sub(target.len())?..)?)
            }
            _ => return None,
        }
        end = start;
        if command & LAST != 0 {
            image[..end].copy_from_slice(packed.get(..end)?);
            return Some(image);
        }
    }
}

/// For each 64 KiB, a count and so many offsets.
fn relocations(table: &[u8]) -> Option<Vec<FarPtr>> {
    let mut words = table.as_chunks().0.iter().map(|&word| u16::from_le_bytes(word));
    let mut all = Vec::new();
    for segment in (0..=0xF000).step_by(0x1000) {
        for _ in 0..words.next()? {
            all.try_reserve(1).ok()?;
            all.push(FarPtr::new(segment, words.next()?));
        }
    }
    Some(all)
}
