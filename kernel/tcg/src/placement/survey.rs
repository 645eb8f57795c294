//! Follows a program's code from its entry, without running it, to see where its code and its
//! variables lie. Places count in paragraphs from the PSP. A wrong guess costs only speed.

use super::decode::{CS_PREFIX, Instruction, decode};
use abi::FarPtr;
use abi::tables::ProgramFile;
use alloc::vec::Vec;

/// Where the image starts.
const IMAGE: u16 = 0x10;
/// How many instructions are followed, and how many in a program too large for one segment, where
/// only the start-up code's choice of a data segment is of use.
const MOST_INSTRUCTIONS: usize = 8192;
const START_UP_INSTRUCTIONS: usize = 1024;
/// Searching so many takes as long as following one instruction.
const RELOCATIONS_AN_INSTRUCTION: usize = 64;
/// A jump further back than this is hardly a loop.
const LONGEST_LOOP: u16 = 1024;
/// Where the PSP says how far the program's memory goes.
const MEMORY_END: u16 = 2;

/// What a write counts for in a loop, and elsewhere.
pub const BUSY: u32 = 16;
const PLAIN: u32 = 2;

pub enum Layout {
    /// The variables have a segment of their own, which starts here, behind the code.
    DataBehind(u16),
    Mixed {
        /// In order.
        code: Vec<u16>,
        /// Each with what it counts for.
        writes: Vec<(u16, u32)>,
        reads_memory_end: bool,
    },
}

#[derive(Clone, Copy, Default)]
struct Paragraph {
    /// A bit for each byte at which an instruction starts.
    starts: u16,
    is_code: bool,
    is_in_loop: bool,
}

struct Write {
    /// The paragraph of the instruction.
    by: usize,
    /// If it is not the data segment.
    segment: Option<u16>,
    offset: u16,
}

struct Survey<'a> {
    file: &'a ProgramFile<'a>,
    entry: FarPtr,
    paragraphs: Vec<Paragraph>,
    /// The places to go on from, of which the earliest come first.
    leads: Vec<FarPtr>,
    instructions_left: usize,
    writes: Vec<Write>,
    /// The first values within the image that DS and SS are seen to get.
    data: Option<u16>,
    stack: Option<u16>,
    reads_memory_end: bool,
}

pub fn survey(file: &ProgramFile) -> Layout {
    let from_psp = |segment: u16, offset| FarPtr::new(segment.wrapping_add(IMAGE), offset);
    let entry = file.header.map_or(FarPtr::new(0, 0x100), |it| from_psp(it.cs, it.ip));
    let is_small = file.image.len() <= 0x1_0000;
    let mut survey = Survey {
        file,
        entry,
        paragraphs: Vec::new(),
        leads: alloc::vec![past_first_jump(file, entry)],
        instructions_left: if is_small { MOST_INSTRUCTIONS } else { START_UP_INSTRUCTIONS },
        writes: Vec::new(),
        data: None,
        stack: None,
        reads_memory_end: false,
    };
    let mut followed = 0;
    while let Some(&lead) = survey.leads.get(followed) {
        survey.follow(lead);
        followed += 1;
        if let Some(data) = survey.data_behind() {
            return Layout::DataBehind(data);
        }
    }
    let data = survey.data.unwrap_or(entry.segment);
    survey.mixed(data, file.header.map(|it| from_psp(it.ss, it.sp)))
}

/// Many programs start with a jump over their variables. It runs once, so it does not count as code.
fn past_first_jump(file: &ProgramFile, entry: FarPtr) -> FarPtr {
    match code_at(file, entry).and_then(decode) {
        Some(jump) if matches!(jump.opcode, 0xE9 | 0xEB) => {
            entry.plus(jump.length).plus(jump.immediate as usize)
        }
        _ => entry,
    }
}

fn code_at<'a>(file: &ProgramFile<'a>, at: FarPtr) -> Option<&'a [u8]> {
    file.image.get((at.linear() as usize).checked_sub(usize::from(IMAGE) * 16)?..)
}

fn paragraph_of(place: FarPtr) -> usize {
    place.linear() as usize / 16
}

/// What the instructions just before have left in a register.
#[derive(Default)]
struct Recent {
    segment: Option<u16>,
    function: u8,
}

impl Survey<'_> {
    fn data_behind(&self) -> Option<u16> {
        self.data.filter(|&data| data > self.entry.segment)
    }

    /// Goes straight on until the code ends or is known.
    fn follow(&mut self, mut at: FarPtr) {
        let mut recent = Recent::default();
        while let Some(instruction) = self.visit(at) {
            let next = at.plus(instruction.length);
            self.note_access(at, &instruction);
            self.note_segments(next, &instruction, &mut recent);
            let target =
                FarPtr::new(at.segment, next.offset.wrapping_add(instruction.immediate as u16));
            match instruction.opcode {
                0x70..=0x7F | 0xE0..=0xE3 | 0xE9 | 0xEB | 0x180..=0x18F => self.jump(at, target),
                0xE8 => self.leads.push(target),
                0x9A | 0xEA if self.is_relocated(next) => {
                    let segment = ((instruction.immediate >> 16) as u16).wrapping_add(IMAGE);
                    self.leads.push(FarPtr::new(segment, instruction.immediate as u16));
                }
                0xB4 => recent.function = instruction.immediate as u8,
                0xB8 => recent.function = (instruction.immediate >> 8) as u8,
                _ => {}
            }
            if is_last(&instruction, recent.function) || self.data_behind().is_some() {
                break;
            }
            at = next;
        }
    }

    /// The instruction there, if it is new.
    fn visit(&mut self, at: FarPtr) -> Option<Instruction> {
        let linear = at.linear() as usize;
        let code = code_at(self.file, at)?;
        let bit = 1 << (linear % 16);
        let is_known = self.paragraphs.get(linear / 16).is_some_and(|it| it.starts & bit != 0);
        if is_known || code.starts_with(&[0, 0]) {
            return None;
        }
        self.instructions_left = self.instructions_left.checked_sub(1)?;
        let instruction = decode(code)?;
        let last = (linear + instruction.length - 1) / 16;
        if last >= self.paragraphs.len() {
            self.paragraphs.resize(last + 1, Paragraph::default());
        }
        self.paragraphs[linear / 16].starts |= bit;
        self.paragraphs[linear / 16].is_code = true;
        self.paragraphs[last].is_code = true;
        Some(instruction)
    }

    fn jump(&mut self, from: FarPtr, to: FarPtr) {
        self.leads.push(to);
        if from.offset.checked_sub(to.offset).is_some_and(|length| length <= LONGEST_LOOP) {
            for paragraph in &mut self.paragraphs[paragraph_of(to)..=paragraph_of(from)] {
                paragraph.is_in_loop = true;
            }
        }
    }

    /// Whether the word before this place is a segment that the loader fills in.
    fn is_relocated(&mut self, end: FarPtr) -> bool {
        let place = end.linear().wrapping_sub(u32::from(IMAGE) * 16 + 2);
        let relocations = self.file.relocations;
        self.instructions_left =
            self.instructions_left.saturating_sub(relocations.len() / RELOCATIONS_AN_INSTRUCTION);
        relocations.iter().any(|it| it.linear() == place)
    }

    fn note_access(&mut self, at: FarPtr, instruction: &Instruction) {
        let segment = (instruction.segment_prefix == Some(CS_PREFIX)).then_some(at.segment);
        let by = paragraph_of(at);
        match instruction.operand {
            Some(it) if instruction.writes() => {
                self.writes.push(Write { by, segment, offset: it.offset })
            }
            Some(it) => self.reads_memory_end |= it.is_direct && it.offset == MEMORY_END,
            // MOV DI and MOV SP point at what will be written.
            None if matches!(instruction.opcode, 0xBC | 0xBF) => {
                let below = if instruction.opcode == 0xBC { 2 } else { 0 };
                let offset = (instruction.immediate as u16).wrapping_sub(below);
                self.writes.push(Write { by, segment, offset });
            }
            None => {}
        }
    }

    /// Start-up code loads a relocated word, or adds to CS, and then moves that to DS.
    fn note_segments(&mut self, next: FarPtr, instruction: &Instruction, recent: &mut Recent) {
        const CS: u8 = 1;
        const SS: u8 = 2;
        const DS: u8 = 3;
        let immediate = instruction.immediate as u16;
        let end = usize::from(IMAGE) + self.file.image.len().div_ceil(16);
        let inside = recent.segment.filter(|&segment| usize::from(segment) <= end);
        match (instruction.opcode, instruction.field) {
            (0x68 | 0xB8..=0xBF, _) if self.is_relocated(next) => {
                recent.segment = Some(immediate.wrapping_add(IMAGE));
            }
            (0x8C, CS) | (0x0E, _) => recent.segment = Some(next.segment),
            (0x8C, SS) | (0x16, _) => recent.segment = self.stack,
            (0x05 | 0x81 | 0x83, 0) if recent.segment == Some(next.segment) => {
                recent.segment = Some(next.segment.wrapping_add(immediate));
            }
            // Turbo Pascal 3 takes the distance from a table. It is the size of the file.
            (0x01 | 0x03, _) if recent.segment == Some(0) && self.file.header.is_none() => {
                recent.segment = end.try_into().ok();
            }
            // A routine in another segment may well use its own for a while.
            (0x8E, DS) | (0x1F, _)
                if inside != Some(next.segment) || inside == Some(self.entry.segment) =>
            {
                self.data = self.data.or(inside);
            }
            (0x8E, SS) => self.stack = self.stack.or(inside),
            _ => {}
        }
    }

    fn mixed(self, data: u16, stack: Option<FarPtr>) -> Layout {
        let is_code =
            |paragraph: usize| self.paragraphs.get(paragraph).is_some_and(|it| it.is_code);
        let writes = self.writes.iter().map(|write| {
            let place = FarPtr::new(write.segment.unwrap_or(data), write.offset);
            (paragraph_of(place), if self.paragraphs[write.by].is_in_loop { BUSY } else { PLAIN })
        });
        let stack = stack.map(|top| (paragraph_of(top.plus(0xFFFE)), BUSY));
        // The PSP's addresses are more often constants, or offsets from a register.
        let writes =
            writes.chain(stack).filter(|&(place, _)| place >= IMAGE.into() && !is_code(place));
        Layout::Mixed {
            writes: writes
                .filter_map(|(place, weight)| Some((place.try_into().ok()?, weight)))
                .collect(),
            code: (0..self.paragraphs.len())
                .filter(|&it| is_code(it))
                .map(|it| it as u16)
                .collect(),
            reads_memory_end: self.reads_memory_end,
        }
    }
}

/// Whether the next instruction is not reached from this one. `function` is what AH holds.
fn is_last(instruction: &Instruction, function: u8) -> bool {
    match instruction.opcode {
        0xC2 | 0xC3 | 0xCA | 0xCB | 0xCF | 0xE9..=0xEB => true,
        0xFF => instruction.field >= 4 && instruction.field != 6,
        0xCD => matches!((instruction.immediate, function), (0x20 | 0x27, _) | (0x21, 0x31 | 0x4C)),
        _ => false,
    }
}
