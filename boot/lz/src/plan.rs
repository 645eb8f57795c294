//! Chooses the repeats that make the shortest stream.

use crate::{Code, FURTHEST, LONGEST, MOST_LITERALS, NEAREST, SHORTEST};
use std::collections::HashMap;

/// How many earlier places are tried for each repeat.
const ATTEMPTS: usize = 256;
/// Unpacking a step takes as long as reading so many bits from QEMU's floppy.
const STEP_BITS: u32 = 3;
const IMPOSSIBLE: u32 = u32::MAX / 2;

pub struct Step<'a> {
    pub literals: &'a [u8],
    pub length: usize,
    pub distance: usize,
}

/// The best way on from a place, if a repeat starts there. Its cost includes all that follows.
#[derive(Clone, Copy)]
struct Repeat {
    cost: u32,
    length: usize,
    distance: usize,
}

/// The same, if a step starts there.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Literals {
    cost: u32,
    count: usize,
}

/// Finds the best way on from each place, from the end backwards, and then follows it.
pub fn cheapest_steps(data: &[u8]) -> Option<Vec<Step<'_>>> {
    let earlier = earlier_places(data);
    let mut starts = vec![Literals::default(); data.len() + 1];
    let mut repeats = vec![Repeat { cost: 0, length: SHORTEST, distance: NEAREST }; data.len() + 1];
    for at in (0..data.len()).rev() {
        repeats[at] = best_repeat(data, at, &earlier, &starts);
        let literals = |count: usize| {
            let cost = Code::literals(count).width + 8 * count as u32 + repeats[at + count].cost;
            Literals { cost, count }
        };
        starts[at] = literals(0).min(literals(starts[at + 1].count + 1));
    }
    let (mut steps, mut at) = (Vec::new(), 0);
    while at < data.len() || steps.is_empty() {
        let literals = &data[at..][..starts[at].count];
        let Repeat { length, distance, .. } = repeats[at + literals.len()];
        at += literals.len() + length;
        steps.push((literals.len() <= MOST_LITERALS).then_some(Step {
            literals,
            length,
            distance,
        })?);
    }
    Some(steps)
}

fn best_repeat(data: &[u8], at: usize, earlier: &[Option<usize>], starts: &[Literals]) -> Repeat {
    let mut best = Repeat { cost: IMPOSSIBLE, length: SHORTEST - 1, distance: 0 };
    let wanted = &data[at..data.len().min(at + LONGEST)];
    let mut known = SHORTEST - 1;
    let places = std::iter::successors(earlier[at], |&from| earlier[from]).take(ATTEMPTS);
    for from in places.filter(|from| (NEAREST..=FURTHEST).contains(&(at - from))) {
        // A nearer place costs no more, so a further one counts only for what it adds.
        if wanted.get(known) != Some(&data[from + known]) {
            continue;
        }
        let alike = wanted.iter().zip(&data[from..]).take_while(|(new, old)| new == old).count();
        let distance = at - from;
        for length in known + 1..=alike {
            let own = STEP_BITS + Code::length(length).width + Code::distance(distance).width;
            let cost = own + starts[at + length].cost;
            if cost < best.cost {
                best = Repeat { cost, length, distance };
            }
        }
        known = known.max(alike);
    }
    best
}

/// For each place, the nearest one before it that starts a repeat of the shortest length.
fn earlier_places(data: &[u8]) -> Vec<Option<usize>> {
    let mut latest = HashMap::new();
    let mut earlier: Vec<_> =
        data.windows(SHORTEST).enumerate().map(|(at, start)| latest.insert(start, at)).collect();
    earlier.resize(data.len(), None);
    earlier
}
