//! How a name is stored: as a short name alone, with lower-case flags, or with an alias.

use crate::dirent::ShortEntry;
use alloc::string::String;
use alloc::vec::Vec;
use vfs::{
    CodePage, Error, Name, Result, ShortName, fold_case, is_valid_long_name, same_long_name,
};

const BASE_LENGTH: usize = 8;
/// Tails up to this are tried in turn, as users expect. After it, the search takes longer steps.
const LAST_SINGLE_STEP: u32 = 9;
const MAX_TAIL: u32 = 999_999;

/// What goes into the slots for one name.
pub struct Naming<'a> {
    pub short: ShortName,
    pub case: u8,
    pub long: Option<&'a str>,
}

impl<'a> Naming<'a> {
    /// `is_taken` says whether the directory has a name already, as a short or a long one.
    pub fn choose(
        name: Name<'a>,
        code_page: CodePage,
        is_taken: &mut dyn FnMut(&str) -> Result<bool>,
    ) -> Result<Self> {
        let (valid, text) = match name {
            Name::Short(short) => (is_valid_short_name(short), short.decode(code_page)),
            Name::Long(long) | Name::Real(long) => (is_valid_long_name(long), long.into()),
        };
        if !valid {
            return Err(Error::InvalidName);
        }
        if is_taken(&text)? {
            return Err(Error::AlreadyExists);
        }
        let long = match name {
            Name::Short(short) => return Ok(Self { short, case: 0, long: None }),
            Name::Long(long) | Name::Real(long) => long,
        };
        let spells = |short: &ShortName| same_long_name(&short.decode(code_page), long);
        // A command line splits at a space, and no program could open a file called `AUX.C`.
        let is_usable = |short: &ShortName| !long.contains(' ') && !short.is_device();
        let Some(short) = ShortName::exact(long, code_page).filter(spells).filter(is_usable) else {
            let basis = basis(long, code_page);
            let tail = free_tail(|tail| is_taken(&with_tail(basis, tail).decode(code_page)))?;
            return Ok(Self { short: with_tail(basis, tail), case: 0, long: Some(long) });
        };
        let case = case_flags(long);
        Ok(Self { short, case: case.unwrap_or(0), long: case.is_none().then_some(long) })
    }

    /// The slots for an entry under this name, in the order of the disk.
    pub fn slots(&self, mut entry: ShortEntry) -> Vec<ShortEntry> {
        entry.set_short_name(self.short);
        entry.case =
            entry.case & !(ShortEntry::LOWER_BASE | ShortEntry::LOWER_EXTENSION) | self.case;
        let mut slots = self.long.map_or(Vec::new(), |long| crate::long_name::encode(long, &entry));
        slots.push(entry);
        slots
    }
}

fn is_valid_short_name(name: ShortName) -> bool {
    name.0[0] != b' ' && name.0.iter().all(|&byte| ShortName::allows(byte))
}

/// The flags that make an 8.3 name look like `text`, if any do in every code page.
fn case_flags(text: &str) -> Option<u8> {
    let (base, extension) = text.split_once('.').unwrap_or((text, ""));
    let flag = |part: &str, flag| {
        let lower = part.bytes().any(|byte| byte.is_ascii_lowercase());
        let upper = part.bytes().any(|byte| byte.is_ascii_uppercase());
        (part.is_ascii() && !(lower && upper)).then_some(if lower { flag } else { 0 })
    };
    Some(flag(base, ShortEntry::LOWER_BASE)? | flag(extension, ShortEntry::LOWER_EXTENSION)?)
}

/// An entry's short name as its lower-case flags show it, if that makes a difference.
pub fn flagged_name(entry: &ShortEntry, code_page: CodePage) -> Option<String> {
    if entry.case & (ShortEntry::LOWER_BASE | ShortEntry::LOWER_EXTENSION) == 0 {
        return None;
    }
    let name = entry.short_name();
    let show = |(index, byte)| {
        let in_base = index < name.base().len();
        let flag = if in_base { ShortEntry::LOWER_BASE } else { ShortEntry::LOWER_EXTENSION };
        let letter = code_page.decode(byte);
        if entry.case & flag == 0 { letter } else { lower(letter, code_page) }
    };
    Some(name.bytes().enumerate().map(show).collect())
}

fn lower(capital: char, code_page: CodePage) -> char {
    if capital.is_ascii() {
        return capital.to_ascii_lowercase();
    }
    let mut letters = (0x80..=0xFF).map(|byte| code_page.decode(byte));
    letters.find(|&letter| letter != capital && fold_case(letter) == capital).unwrap_or(capital)
}

/// What Windows makes of a long name before it adds `~N`.
fn basis(long: &str, code_page: CodePage) -> ShortName {
    let long = long.trim_start_matches(['.', ' ']);
    let (base, extension) = long.rsplit_once('.').unwrap_or((long, ""));
    let mut name = [b' '; 11];
    let (base_field, extension_field) = name.split_at_mut(BASE_LENGTH);
    for (part, field) in [(base, base_field), (extension, extension_field)] {
        for (byte, letter) in field.iter_mut().zip(part.chars().filter(|c| !matches!(c, '.' | ' ')))
        {
            let encoded = code_page.encode(letter).filter(|&byte| ShortName::allows(byte));
            *byte = encoded.map_or(b'_', |byte| code_page.upper(byte));
        }
    }
    ShortName(name)
}

fn with_tail(basis: ShortName, tail: u32) -> ShortName {
    let digits = tail.ilog10() as usize + 1;
    let tilde = basis.base().len().min(BASE_LENGTH - 1 - digits);
    let (mut name, mut rest) = (basis, tail);
    name.0[tilde] = b'~';
    for digit in name.0[tilde + 1..][..digits].iter_mut().rev() {
        (*digit, rest) = (b'0' + (rest % 10) as u8, rest / 10);
    }
    name
}

/// A tail that is not taken, found in a few tries however many are: the first, if there is no gap.
fn free_tail(mut is_taken: impl FnMut(u32) -> Result<bool>) -> Result<u32> {
    let (mut taken, mut free) = (0, 1);
    while is_taken(free)? {
        taken = free;
        free += if (LAST_SINGLE_STEP..MAX_TAIL / 3).contains(&free) { free } else { 1 };
    }
    while free - taken > 1 {
        let middle = taken.midpoint(free);
        *(if is_taken(middle)? { &mut taken } else { &mut free }) = middle;
    }
    Ok(free)
}
