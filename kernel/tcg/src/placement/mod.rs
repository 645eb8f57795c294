//! Chooses where a program is loaded, so that a page ends between its code and its variables.

mod decode;
mod exepack;
mod survey;
#[cfg(test)]
mod tests;
mod wraps;

use abi::Segment;
use abi::map::{LOW_CODE, runtime_stub};
use abi::tables::{ProgramFile, Psp};
use alloc::vec::Vec;
use core::ops::Range;
use survey::{BUSY, Layout};

/// In paragraphs, as are all places here.
const PAGE: u16 = memory::PAGE as u16 / 16;
/// The end of the page that has the kernel's stubs, and then the first programs.
const STUBS_END: u16 = (LOW_CODE.linear() / 16) as u16 + PAGE;

/// Less is not worth any memory. A program that looks how much it has got has to gain more.
const LEAST_GAIN: u32 = BUSY * 3 / 4;
const LEAST_GAIN_IF_MEASURING: u32 = 8 * BUSY;
/// A larger program is not searched for its calls.
const LARGEST_SEARCHED: usize = 0x1_0000;

/// By how many paragraphs, up to `most`, a program should lie higher than with its PSP at `psp`.
pub fn padding(file: &ProgramFile, psp: Segment, most: u16) -> u16 {
    // The shell and the utilities do their work in extended memory.
    let entries = file.image.get(usize::from(runtime_stub::ENTRIES) - size_of::<Psp>()..);
    if entries.is_some_and(runtime_stub::has_entries) {
        return 0;
    }
    let unpacked = exepack::unpack(file);
    let file = &unpacked.as_ref().map_or(*file, exepack::Unpacked::file);
    let best = match survey::survey(file) {
        Layout::DataBehind(data) => psp.0.wrapping_add(data).wrapping_neg() % PAGE,
        Layout::Mixed { writes, .. } if writes.is_empty() => 0,
        Layout::Mixed { code, writes, reads_memory_end } => {
            let costs = costs(&code, &writes, psp, most.min(2 * PAGE - 1));
            let least = costs.iter().copied().min().unwrap_or_default();
            let least_gain = if reads_memory_end { LEAST_GAIN_IF_MEASURING } else { LEAST_GAIN };
            let best = costs.iter().position(|&cost| cost == least);
            best.filter(|_| costs[0] - least >= least_gain).unwrap_or_default() as u16
        }
    };
    let wraps = wraps::wraps(file);
    let is_safe = |&padding: &u16| {
        let image = psp.plus(padding).at(size_of::<Psp>() as u16).linear();
        padding <= most && wraps.iter().all(|wrap| wrap.is_safe(image))
    };
    let best = [best].into_iter().chain(0..PAGE).find(is_safe).unwrap_or_default();
    if best == 0 || counts_on_its_place(file.image) { 0 } else { best }
}

/// For each padding up to `most`, how much is written beside code.
fn costs(code: &[u16], writes: &[(u16, u32)], psp: Segment, most: u16) -> Vec<u32> {
    // How each cost differs from the one before.
    let mut steps = alloc::vec![0u32; usize::from(most) + 2];
    let mut charge = |paddings: Range<i32>, weight: u32| {
        let [start, end] =
            [paddings.start, paddings.end].map(|it| it.clamp(0, i32::from(most) + 1));
        if start < end {
            steps[start as usize] = steps[start as usize].wrapping_add(weight);
            steps[end as usize] = steps[end as usize].wrapping_sub(weight);
        }
    };
    // What lies right behind the code is likely to be written through a pointer.
    let behind = code.last().map(|last| (last.saturating_add(1), 1));
    let page = i32::from(PAGE);
    for (place, weight) in writes.iter().copied().chain(behind) {
        let next = code.partition_point(|&it| it < place);
        let unpadded = i32::from(psp.0) + i32::from(place);
        charge(0..i32::from(STUBS_END) - unpadded, weight);
        // With each of these paddings, the place is the first of a page.
        for first in [0, page, 2 * page].map(|start| start - unpadded % page) {
            if let Some(below) = code[..next].last() {
                charge(first + i32::from(place - below)..first + page, weight);
            }
            if let Some(above) = code.get(next) {
                charge(first..first + page - i32::from(above - place), weight);
            }
        }
    }
    steps.pop();
    let mut cost = 0u32;
    for step in &mut steps {
        cost = cost.wrapping_add(*step);
        *step = cost;
    }
    steps
}

/// Whether the program asks DOS for all the memory that there is, or would keep its padding for
/// good by staying resident.
fn counts_on_its_place(image: &[u8]) -> bool {
    const INT: u8 = 0xCD;
    /// The registers of a call are set within so many bytes before it.
    const SETTING_UP: usize = 12;
    let is_such_call = |at: usize| {
        let before = &image[at.saturating_sub(SETTING_UP)..at];
        let has = |code: [u8; 2]| before.windows(2).any(|it| it == code);
        let is = |function| has([0xB4, function]) || has([0x00, function]);
        let asks_for_all = || before.windows(3).any(|it| it == [0xBB, 0xFF, 0xFF]);
        match image.get(at + 1) {
            Some(0x21) => is(0x31) || asks_for_all() && (is(0x48) || is(0x4A)),
            // Its argument is DX, which tells it from chance bytes.
            Some(0x27) => before.iter().rev().nth(2) == Some(&0xBA),
            _ => false,
        }
    };
    let mut bytes = image.iter().enumerate();
    image.len() <= LARGEST_SEARCHED && bytes.any(|(at, &byte)| byte == INT && is_such_call(at))
}
