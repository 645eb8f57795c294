//! Finds the near jumps and calls that wrap round the end of a nearly full code segment.
//!
//! QEMU 7.2 does not cut such a target to 16 bits if, uncut, it lies in the jump's own page
//! (`gen_jmp_rel`). The program then runs wild, so it must lie where a page ends between the two.

use abi::tables::ProgramFile;
use alloc::vec::Vec;

const PAGE: i32 = memory::PAGE as i32;
const SEGMENT: i32 = 0x1_0000;

/// A jump and its uncut target, in bytes from the start of the image.
pub struct Wrap([i32; 2]);

impl Wrap {
    pub fn is_safe(&self, image_address: u32) -> bool {
        let [jump, target] = self.0.map(|it| (image_address as i32 + it).div_euclid(PAGE));
        jump != target
    }
}

fn word_at(image: &[u8], at: usize) -> Option<u16> {
    Some(u16::from_le_bytes(*image.get(at..)?.first_chunk()?))
}

/// Bytes that only look like such a jump count too. That costs only speed.
pub fn wraps(file: &ProgramFile) -> Vec<Wrap> {
    let mut found = Vec::new();
    for (start, length) in full_segments(file) {
        for offset in (0..PAGE).chain(SEGMENT - PAGE..length) {
            let Ok(at) = usize::try_from(start + offset) else { continue };
            let (Some(0xE8 | 0xE9), Some(distance)) =
                (file.image.get(at), word_at(file.image, at + 1))
            else {
                continue;
            };
            let target = offset + 3 + i32::from(distance as i16);
            if !(0..SEGMENT).contains(&target)
                && (target - offset).abs() < PAGE
                && target.rem_euclid(SEGMENT) < length
            {
                found.push(Wrap([start + offset, start + target]));
            }
        }
    }
    found
}

/// The start and the length of each code segment that has less than a page to spare. A segment
/// reaches to the next one that the program names.
fn full_segments(file: &ProgramFile) -> Vec<(i32, i32)> {
    const FAR_CALL: u8 = 0x9A;
    const FAR_JUMP: u8 = 0xEA;
    let end = file.image.len() as i32;
    let entry = file.header.map_or(-0x100, |header| i32::from(header.cs) * 16);
    if end + 0x100 <= SEGMENT - PAGE {
        return Vec::new();
    }
    let named = || {
        let places = file.relocations.iter().map(|it| it.linear() as usize);
        places.filter_map(|at| Some((at, i32::from(word_at(file.image, at)?) * 16)))
    };
    // For each page, the first and the last segment that starts in it.
    let mut pages = alloc::vec![(i32::MAX, i32::MIN); (end / PAGE + 1) as usize];
    for start in named().map(|(_, start)| start).chain([entry, end]) {
        if let Some((first, last)) = pages.get_mut((start / PAGE) as usize) {
            (*first, *last) = (start.min(*first), start.max(*last));
        }
    }
    pages.retain(|(first, last)| first <= last);
    let is_called =
        |at: usize| matches!(at.checked_sub(3).map(|at| file.image[at]), Some(FAR_CALL | FAR_JUMP));
    let is_code = |start| start == entry || named().any(|(at, it)| it == start && is_called(at));
    let segments = pages.windows(2).map(|it| (it[0].1, SEGMENT.min(it[1].0 - it[0].1)));
    segments.filter(|&(start, length)| length > SEGMENT - PAGE && is_code(start)).collect()
}
