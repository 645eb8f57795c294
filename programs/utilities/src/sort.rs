//! SORT: orders lines by the country's alphabet, in which case does not count.

use crate::lines::Lines;
use crate::named::Named;
use alloc::vec::Vec;
use core::cmp::Ordering;
use core::ops::Range;
use dos::command::{Complaint, Manual, Outcome};
use dos::text::parse_number;
use dos::{Dos, Error, FarPtr, Memory, Regs};

const MANUAL: Manual = Manual {
    help: "Sorts lines of text.

SORT [/R] [/+n] [[drive:][path]filename] [> [drive:][path]filename]
command | SORT [/R] [/+n]

  /R   Reverses the order: Z to A, then 9 to 0.
  /+n  Sorts by what stands in column n and after it.

The case of letters does not count, and lines that tie keep their order.
",
    prefix: "SORT: ",
    failure: 1,
};

/// Far less than the time between two ticks of the clock.
const COMPARISONS_PER_BREATH: u32 = 0x2000;

/// Each byte's place in the alphabet.
type Weights = [u8; 256];

pub fn run(dos: &impl Dos) -> u8 {
    MANUAL.run(dos, |command| {
        let is_reversed = command.arguments.flag("R");
        let skipped =
            command.arguments.value("+").map_or(Ok(0), |column| columns_before(&column))?;
        let input = match command.words(0, 1)?.first() {
            Some(path) => Lines::open(dos, &Named::as_given(path)),
            None => Lines::stdin(dos),
        };
        let (text, mut lines) = read_all(input?)?;
        let (weights, mut comparisons) = (weights(dos), 0u32);
        let key = |line: &Range<usize>| text[line.clone()].get(skipped..).unwrap_or_default();
        lines.sort_unstable_by(|one, other| {
            comparisons = (comparisons + 1) % COMPARISONS_PER_BREATH;
            if comparisons == 0 {
                dos.breathe();
            }
            let order = compare(&weights, key(one), key(other));
            if is_reversed { order.reverse() } else { order }.then(one.end.cmp(&other.end))
        });
        lines.into_iter().for_each(|line| command.out.line(&text[line]));
        Ok(0)
    })
}

fn columns_before(column: &[u8]) -> Outcome<usize> {
    let before = parse_number(column).and_then(|column| (column as usize).checked_sub(1));
    before.ok_or_else(|| Complaint::new(("Parameter value not in allowed range - /+", column)))
}

/// All lines in one piece, and where each lies. No two end at the same place.
fn read_all<D: Dos>(mut input: Lines<'_, D>) -> Outcome<(Vec<u8>, Vec<Range<usize>>)> {
    let (mut text, mut lines) = (Vec::new(), Vec::new());
    text.try_reserve_exact(input.size_hint().saturating_add(1)).or(Err(Error::NO_MEMORY))?;
    while let Some(line) = input.read()? {
        text.try_reserve(line.len() + 1).and(lines.try_reserve(1)).or(Err(Error::NO_MEMORY))?;
        lines.push(text.len()..text.len() + line.len());
        text.extend_from_slice(line);
        text.push(b'\n');
    }
    Ok((text, lines))
}

#[inline(never)]
fn compare(weights: &Weights, one: &[u8], other: &[u8]) -> Ordering {
    let weigh = |&byte: &u8| weights[usize::from(byte)];
    one.iter().map(weigh).cmp(other.iter().map(weigh))
}

/// DOS's collating table, or else ASCII's capitals.
fn weights(dos: &impl Dos) -> Weights {
    const CURRENT: u32 = 0xFFFF;
    let from_dos = dos.transfer_buffer(1 + size_of::<FarPtr>()).and_then(|answer| {
        let mut regs = Regs { ebx: CURRENT, ecx: 5, edx: CURRENT, ..Regs::with_ax(0x6506) };
        regs.set_es_di(answer);
        dos.int21(&mut regs)?;
        let table: FarPtr = dos.memory().get(answer.plus(1));
        Ok(dos.memory().get(table.plus(size_of::<u16>())))
    });
    from_dos.unwrap_or_else(|_| core::array::from_fn(|byte| (byte as u8).to_ascii_uppercase()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_run;
    use dos::Machine;
    use dos::fake::Fake;

    #[test]
    fn case_does_not_count_and_ties_keep_their_order() {
        let dos = Fake::new().with_file("A", "b\nB\na\n\nb\n1");
        assert_run!(&dos, "a", 0, "\n1\na\nb\nB\nb\n");
        assert_run!(&dos, "/r a", 0, "b\nB\nb\na\n1\n\n");
    }

    #[test]
    fn lines_shorter_than_the_column_come_first() {
        assert_run!(&Fake::new().with_stdin("a-z\nz-a\nm\n"), "/+3", 0, "m\nz-a\na-z\n");
        assert_run!(&Fake::new(), "/+0", 1, "SORT: Parameter value not in allowed range - /+0\n");
    }

    #[test]
    fn the_order_is_that_of_the_collating_table() {
        let dos = Fake::new().with_stdin("a\nb\n").with_interrupt(0x21, |dos, regs| {
            let table = FarPtr::new(0x70, 0);
            dos.memory().put(regs.es_di().plus(1), table);
            dos.memory()
                .put(table.plus(2), core::array::from_fn::<_, 256, _>(|byte| !(byte as u8)));
            regs.set_carry(false);
        });
        assert_run!(&dos, "", 0, "b\na\n");
    }
}
