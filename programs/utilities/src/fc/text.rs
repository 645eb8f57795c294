//! Comparing two files line by line.
//!
//! Equal lines are dropped in pairs. At a difference, FC looks ahead for the nearest place where
//! some lines in a row match again, and shows what lies before it.

use crate::lines::Lines;
use alloc::collections::VecDeque;
use alloc::vec::Vec;
use dos::arguments::Arguments;
use dos::command::{Complaint, Outcome};
use dos::text::{Capitals, parse_number, right};
use dos::{Dos, File, Output};

const TAB_WIDTH: usize = 8;

pub struct Rules {
    abbreviates: bool,
    /// Present if case is ignored.
    capitals: Option<Capitals>,
    numbers: bool,
    keeps_tabs: bool,
    squeezes_blanks: bool,
    /// How many lines in a row may differ.
    reach: usize,
    /// How many lines in a row must match.
    run: usize,
}

impl Rules {
    pub fn parse(dos: &impl Dos, arguments: &mut Arguments) -> Outcome<Self> {
        let count = |digits: &[u8]| parse_number(digits).filter(|&count| count > 0);
        let reach = arguments.value("LB").map_or(Some(100), |digits| count(&digits));
        let mut run = 2;
        arguments.switches.retain(|switch| count(switch).map(|count| run = count).is_none());
        Ok(Self {
            abbreviates: arguments.flag("A"),
            capitals: arguments.flag("C").then(|| Capitals::new(dos.characters())),
            numbers: arguments.flag("N"),
            keeps_tabs: arguments.flag("T"),
            squeezes_blanks: arguments.flag("W"),
            reach: reach.ok_or(Complaint::new("/LB needs a number of lines"))? as usize,
            run: run as usize,
        })
    }

    /// The form in which a line is compared.
    fn key(&self, line: &[u8]) -> Vec<u8> {
        let mut key = Vec::with_capacity(line.len());
        for &byte in if self.squeezes_blanks { line.trim_ascii() } else { line } {
            match byte {
                b' ' | b'\t' if self.squeezes_blanks => {
                    key.extend((key.last() != Some(&b' ')).then_some(b' '))
                }
                b'\t' if !self.keeps_tabs => {
                    key.resize((key.len() + 1).next_multiple_of(TAB_WIDTH), b' ')
                }
                _ => key.push(self.capitals.as_ref().map_or(byte, |capitals| capitals.of(byte))),
            }
        }
        key
    }
}

struct Line {
    number: u32,
    text: Vec<u8>,
    key: Vec<u8>,
}

/// One of the two files.
struct Side<'a, D: Dos> {
    name: &'a [u8],
    rules: &'a Rules,
    input: Lines<'a, D>,
    lines_read: u32,
    last_match: Option<Line>,
    ahead: VecDeque<Line>,
}

impl<'a, D: Dos> Side<'a, D> {
    fn new(file: File<'a, D>, name: &'a [u8], rules: &'a Rules) -> Outcome<Self> {
        let input = Lines::new(Ok(file), name)?;
        Ok(Self { name, rules, input, lines_read: 0, last_match: None, ahead: VecDeque::new() })
    }

    /// The key of a line that is still to come, or nothing past the end.
    fn key(&mut self, index: usize) -> Outcome<Option<&[u8]>> {
        while self.ahead.len() <= index
            && let Some(text) = self.input.read()?
        {
            self.lines_read += 1;
            let line =
                Line { number: self.lines_read, text: text.to_vec(), key: self.rules.key(text) };
            if !(self.rules.squeezes_blanks && line.key.is_empty()) {
                self.ahead.push_back(line);
            }
        }
        Ok(self.ahead.get(index).map(|line| &line.key[..]))
    }

    fn skip(&mut self, count: usize) {
        (0..count).for_each(|_| self.last_match = self.ahead.pop_front());
    }

    /// Shows the last line that matched, and so many of those to come.
    fn show(&self, out: &mut Output<'_, D>, count: usize) {
        out.line(("***** ", self.name));
        let lines: Vec<_> = self.last_match.iter().chain(self.ahead.iter().take(count)).collect();
        for (index, line) in lines.iter().enumerate() {
            if !self.rules.abbreviates || lines.len() <= 3 || index == 0 || index + 1 == lines.len()
            {
                out.line((
                    self.rules.numbers.then_some((right(5, line.number), ":  ")),
                    &line.text,
                ));
            } else if index == 1 {
                out.line("...");
            }
        }
    }
}

/// Shows each difference, and says whether the files are the same.
pub fn compare<'a, D: Dos>(
    out: &mut Output<'_, D>,
    [first, second]: [File<'a, D>; 2],
    names: [&'a [u8]; 2],
    rules: &'a Rules,
) -> Outcome<bool> {
    let mut sides = [Side::new(first, names[0], rules)?, Side::new(second, names[1], rules)?];
    let mut are_same = true;
    loop {
        let skipped = if match_from(&mut sides, [0, 0], 1)? {
            [1, 1]
        } else if let Some(skipped) = resynchronize(&mut sides, rules)? {
            show_difference(out, &sides, skipped.map(|count| count + 1))?;
            are_same = false;
            skipped
        } else {
            out.line("Resync failed.  Files are too different");
            return show_difference(out, &sides, [rules.reach; 2]).and(Ok(false));
        };
        if sides.iter().all(|side| side.ahead.is_empty()) {
            return Ok(are_same);
        }
        sides.iter_mut().zip(skipped).for_each(|(side, count)| side.skip(count));
    }
}

/// Whether so many lines match from these places on. The ends of the files match each other.
fn match_from<D: Dos>(
    [one, other]: &mut [Side<'_, D>; 2],
    starts: [usize; 2],
    run: usize,
) -> Outcome<bool> {
    for offset in 0..run {
        match (one.key(starts[0] + offset)?, other.key(starts[1] + offset)?) {
            (None, None) => break,
            (one, other) if one != other => return Ok(false),
            _ => {}
        }
    }
    Ok(true)
}

/// How many lines of each file differ.
fn resynchronize<D: Dos>(
    sides: &mut [Side<'_, D>; 2],
    rules: &Rules,
) -> Outcome<Option<[usize; 2]>> {
    for most in 1..=rules.reach {
        for starts in (0..=most).flat_map(|fewer| [[most, fewer], [fewer, most]]) {
            if match_from(sides, starts, rules.run)? {
                return Ok(Some(starts));
            }
        }
    }
    Ok(None)
}

fn show_difference<D: Dos>(
    out: &mut Output<'_, D>,
    sides: &[Side<'_, D>; 2],
    counts: [usize; 2],
) -> Outcome<()> {
    sides.iter().zip(counts).for_each(|(side, count)| side.show(out, count));
    out.put("*****\n\n");
    Ok(out.status()?)
}
