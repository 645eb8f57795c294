//! DIR's switches: which entries it lists, in what order and in what form.

use crate::shell::{Failure, Outcome};
use crate::sort;
use alloc::vec::Vec;
use core::cmp::Ordering;
use dos::{Attributes, Entry, path};

/// A search finds a device in every directory, with this attribute.
const DEVICE: Attributes = Attributes::from_bits_retain(0x40);

/// A letter of /A or /O, and whether a hyphen stood before it.
type Letter = (u8, bool);

#[derive(Default)]
pub struct Switches {
    /// Without /A, hidden and system files are left out.
    kinds: Option<Vec<Letter>>,
    order: Vec<Letter>,
    pub bare: bool,
    pub lower_case: bool,
    pub paged: bool,
    pub subdirectories: bool,
    pub wide: bool,
    pub short_names: bool,
    pub full_years: bool,
}

impl Switches {
    pub fn apply(&mut self, switches: &[Vec<u8>]) -> Outcome {
        for switch in switches {
            let applied = self.apply_one(&switch.to_ascii_uppercase());
            applied.ok_or_else(|| Failure::new(("Invalid switch - /", switch)))?;
        }
        Ok(())
    }

    fn apply_one(&mut self, switch: &[u8]) -> Option<()> {
        let name = switch.strip_prefix(b"-").unwrap_or(switch);
        let on = name.len() == switch.len();
        match name {
            b"A" if !on => self.kinds = None,
            b"O" if !on => self.order.clear(),
            b"O" | b"O:" => self.order = letters(b"GNE", b"GNE")?,
            [b'A', kinds @ ..] if on => self.kinds = Some(letters(kinds, b"DHSRA")?),
            [b'O', keys @ ..] if on => self.order = letters(keys, b"NESDG")?,
            b"B" => self.bare = on,
            b"L" => self.lower_case = on,
            b"P" => self.paged = on,
            b"S" => self.subdirectories = on,
            b"W" => self.wide = on,
            b"Z" => self.short_names = on,
            b"4" => self.full_years = on,
            _ => return None,
        }
        Some(())
    }

    /// What a search must include.
    pub fn include(&self) -> Attributes {
        if self.kinds.is_some() { dos::walk::EVERYTHING } else { Attributes::DIRECTORY }
    }

    pub fn select_and_sort(&self, entries: &mut Vec<Entry>) {
        entries.retain(|entry| {
            let fits =
                |&(kind, negated): &Letter| entry.attributes.contains(attribute(kind)) != negated;
            let is_shown = !(entry.attributes.contains(DEVICE) || self.bare && entry.is_dot());
            is_shown && self.kinds.iter().flatten().all(fits)
        });
        if !self.order.is_empty() {
            sort::by(entries, &|one, other| {
                let mut orderings = self.order.iter().map(|&key| compare(key, one, other));
                orderings.find(|ordering| ordering.is_ne()).unwrap_or(Ordering::Equal)
            });
        }
    }
}

fn letters(text: &[u8], allowed: &[u8]) -> Option<Vec<Letter>> {
    let mut text = text.strip_prefix(b":").unwrap_or(text);
    let mut letters = Vec::new();
    while let [b'-', letter, rest @ ..] | [letter, rest @ ..] = text {
        letters.push((allowed.contains(letter).then_some(*letter)?, text[0] == b'-'));
        text = rest;
    }
    Some(letters)
}

fn attribute(kind: u8) -> Attributes {
    match kind {
        b'D' => Attributes::DIRECTORY,
        b'H' => Attributes::HIDDEN,
        b'S' => Attributes::SYSTEM,
        b'R' => Attributes::READ_ONLY,
        _ => Attributes::ARCHIVE,
    }
}

/// The name and the extension. `.` and `..` have no extension.
pub fn parts(name: &[u8]) -> (&[u8], &[u8]) {
    match path::split_extension(name) {
        (base, Some(extension)) if !base.is_empty() && !extension.is_empty() => (base, extension),
        _ => (name, &[]),
    }
}

fn compare((key, reversed): Letter, one: &Entry, other: &Entry) -> Ordering {
    let (one, other) = if reversed { (other, one) } else { (one, other) };
    match key {
        b'N' => sort::without_case(parts(&one.name).0, parts(&other.name).0),
        b'E' => sort::without_case(parts(&one.name).1, parts(&other.name).1),
        b'S' => one.size.cmp(&other.size),
        b'D' => one.modified.cmp(&other.modified),
        _ => other.is_dir().cmp(&one.is_dir()),
    }
}
