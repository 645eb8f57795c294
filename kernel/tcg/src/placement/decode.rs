//! Takes a 16-bit x86 instruction apart, as far as is needed to follow code and find its variables.

/// Added to an opcode that follows 0Fh.
pub const SECOND_BYTE: u16 = 0x100;
pub const CS_PREFIX: u8 = 0x2E;

/// A memory operand with a 16-bit displacement.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Operand {
    pub offset: u16,
    /// No register is added.
    pub is_direct: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Instruction {
    pub length: usize,
    pub opcode: u16,
    pub segment_prefix: Option<u8>,
    /// The middle field of the ModR/M byte: a register, or more of the opcode.
    pub field: u8,
    pub operand: Option<Operand>,
    /// A byte is extended by its sign.
    pub immediate: u32,
}

impl Instruction {
    /// Whether it changes its memory operand.
    pub fn writes(&self) -> bool {
        match self.opcode {
            0x00..0x38 => self.opcode & 7 < 2,
            0x80..=0x83 => self.field != 7,
            0x86..=0x89 | 0x8C | 0x8F | 0xA2 | 0xA3 | 0xC0 | 0xC1 | 0xC6 | 0xC7 => true,
            0xD0..=0xD3 => true,
            0xD9 | 0xDB | 0xDD | 0xDF | 0xF6 | 0xF7 => matches!(self.field, 2 | 3),
            0xFE | 0xFF => self.field < 2,
            _ => false,
        }
    }
}

fn has_mod_rm(opcode: u16) -> bool {
    match opcode {
        0x00..0x40 => opcode & 7 < 4,
        0x62 | 0x63 | 0x69 | 0x6B | 0x80..=0x8F | 0xC0 | 0xC1 | 0xC4..=0xC7 => true,
        0xD0..=0xD3 | 0xD8..=0xDF | 0xF6 | 0xF7 | 0xFE | 0xFF => true,
        0x106..=0x10B | 0x130..=0x133 | 0x180..=0x18F | 0x1A0..=0x1A2 | 0x1A8..=0x1AA => false,
        0x1C8..=0x1CF => false,
        _ => opcode >= SECOND_BYTE,
    }
}

/// `word` is the size of an operand.
fn immediate_size(opcode: u16, field: u8, word: usize) -> usize {
    match opcode {
        0x00..0x40 if opcode & 7 == 4 => 1,
        0x00..0x40 if opcode & 7 == 5 => word,
        0x6A | 0x6B | 0x70..=0x80 | 0x82 | 0x83 | 0xA8 | 0xB0..=0xB7 | 0xC0 | 0xC1 | 0xC6 => 1,
        0xCD | 0xD4 | 0xD5 | 0xE0..=0xE7 | 0xEB | 0x1A4 | 0x1AC | 0x1BA => 1,
        0x68 | 0x69 | 0x81 | 0xA9 | 0xB8..=0xBF | 0xC7 | 0xE8 | 0xE9 | 0x180..=0x18F => word,
        0xF6 if field < 2 => 1,
        0xF7 if field < 2 => word,
        0xC2 | 0xCA => 2,
        0xC8 => 3,
        0x9A | 0xEA => word + 2,
        _ => 0,
    }
}

struct Reader<'a>(&'a [u8]);

impl Reader<'_> {
    /// Keeps the first four bytes.
    fn number(&mut self, size: usize) -> Option<u32> {
        let bytes = self.0.split_off(..size)?;
        Some(bytes.iter().rev().fold(0, |number, &byte| number << 8 | u32::from(byte)))
    }

    fn byte(&mut self) -> Option<u8> {
        self.0.split_off_first().copied()
    }

    /// The size of the displacement, and whether it stands alone.
    fn addressing(&mut self, mod_rm: u8, is_wide: bool) -> Option<(usize, bool)> {
        let (mode, mut base) = (mod_rm >> 6, mod_rm & 7);
        if is_wide && mode != 3 && base == 4 {
            base = self.byte()? & 7;
        }
        let (size, no_base) = if is_wide { (4, 5) } else { (2, 6) };
        Some(match mode {
            0 if base == no_base => (size, true),
            1 => (1, false),
            2 => (size, false),
            _ => (0, false),
        })
    }
}

/// The instruction at the start of `code`, unless that ends too soon.
pub fn decode(code: &[u8]) -> Option<Instruction> {
    const LONGEST: usize = 15;
    let code = &code[..code.len().min(LONGEST)];
    let mut reader = Reader(code);
    let mut it = Instruction::default();
    let mut word = 2;
    let mut is_wide = false;
    it.opcode = loop {
        match reader.byte()? {
            prefix @ (0x26 | 0x2E | 0x36 | 0x3E | 0x64 | 0x65) => it.segment_prefix = Some(prefix),
            0x66 => word = 4,
            0x67 => is_wide = true,
            0xF0 | 0xF2 | 0xF3 => {}
            0x0F => break SECOND_BYTE + u16::from(reader.byte()?),
            opcode => break opcode.into(),
        }
    };
    let (size, is_direct) = if has_mod_rm(it.opcode) {
        let mod_rm = reader.byte()?;
        it.field = mod_rm >> 3 & 7;
        reader.addressing(mod_rm, is_wide)?
    } else if matches!(it.opcode, 0xA0..=0xA3) {
        (if is_wide { 4 } else { 2 }, true)
    } else {
        (0, false)
    };
    let offset = reader.number(size)? as u16;
    it.operand = (size >= 2).then_some(Operand { offset, is_direct });
    it.immediate = match immediate_size(it.opcode, it.field, word) {
        1 => reader.byte()? as i8 as u32,
        size => reader.number(size)?,
    };
    it.length = code.len() - reader.0.len();
    Some(it)
}
