//! The sweeper, on a model of QEMU's memory.

use memory::{Linear, PAGE};
use std::collections::BTreeSet;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use tcg::{Cycles, Pages, Sweeper};

const SIZE: usize = 8 * PAGE;

struct Model {
    now: Cycles,
    bytes: Vec<u8>,
    /// Where each translated block is.
    blocks: BTreeSet<usize>,
    in_transfer: Option<Linear>,
}

impl Model {
    fn blocks_in(&self, page: usize) -> usize {
        self.blocks.range(page * PAGE..(page + 1) * PAGE).count()
    }

    fn run(&mut self, page: usize) {
        self.blocks.extend((0..PAGE).step_by(64).map(|offset| page * PAGE + offset));
    }

    fn count_in(&mut self, page: usize) {
        self.bytes[page * PAGE + 1] = self.bytes[page * PAGE + 1].wrapping_add(1);
    }

    fn sweep(&mut self, sweeper: &mut Sweeper) {
        self.now = sweeper.due();
        sweeper.sweep(self);
    }

    fn touch(&self, at: Linear) {
        assert_ne!(self.in_transfer.map(|it| it.0 as usize / PAGE), Some(at.0 as usize / PAGE));
    }
}

impl Pages for Model {
    fn now(&self) -> Cycles {
        self.now
    }

    fn sum(&self, page: Linear) -> u32 {
        let hasher = BuildHasherDefault::<DefaultHasher>::default();
        hasher.hash_one(&self.bytes[page.0 as usize..][..PAGE]) as u32
    }

    fn holds(&self, start: Linear, bytes: &[u8]) -> bool {
        self.bytes[start.0 as usize..].starts_with(bytes)
    }

    fn write(&mut self, start: Linear, bytes: &[u8]) {
        let range = start.0 as usize..start.0 as usize + bytes.len();
        assert_eq!(self.blocks.range(range.clone()).count(), 0, "a slow write over code");
        self.bytes[range].copy_from_slice(bytes);
    }

    fn delay(&mut self, at: Linear) -> Option<Cycles> {
        self.touch(at);
        let blocks = self.blocks_in(at.0 as usize / PAGE) as Cycles;
        (blocks > 0).then_some(1200 + 100 * blocks)
    }

    fn forget(&mut self, start: Linear, bytes: usize) {
        self.touch(start);
        let start = start.0 as usize;
        assert!(start % PAGE + bytes <= PAGE);
        self.blocks.retain(|block| !(start..start + bytes).contains(block));
    }

    fn is_in_transfer(&mut self, page: Linear) -> bool {
        self.in_transfer == Some(page)
    }
}

/// With code on every page, all of which the sweeper has seen.
fn start() -> (Model, Sweeper) {
    let mut model =
        Model { now: 0, bytes: vec![0; SIZE], blocks: BTreeSet::new(), in_transfer: None };
    let mut sweeper = Sweeper::new(Linear(0)..Linear(SIZE as u32));
    (0..8).for_each(|page| model.run(page));
    model.sweep(&mut sweeper);
    (model, sweeper)
}

fn pages_without_code(model: &Model) -> Vec<usize> {
    (0..8).filter(|&page| model.blocks_in(page) == 0).collect()
}

#[test]
fn only_a_written_page_loses_its_code() {
    let (mut model, mut sweeper) = start();
    model.count_in(3);
    model.sweep(&mut sweeper);
    assert_eq!(pages_without_code(&model), [3]);
}

#[test]
fn a_page_that_a_device_uses_is_not_touched_until_it_is_done() {
    let (mut model, mut sweeper) = start();
    for (in_transfer, swept) in [(Some(Linear(PAGE as u32)), &[2][..]), (None, &[1, 2])] {
        model.in_transfer = in_transfer;
        model.count_in(1);
        model.count_in(2);
        model.sweep(&mut sweeper);
        assert_eq!(pages_without_code(&model), swept);
    }
}

#[test]
fn live_code_is_forgotten_ever_more_seldom_but_not_never() {
    let (mut model, mut sweeper) = start();
    let was_forgotten = |_| {
        model.run(0);
        model.count_in(0);
        model.sweep(&mut sweeper);
        model.blocks_in(0) == 0
    };
    let history: Vec<_> = (0..400).map(was_forgotten).collect();
    assert!(history[..3].iter().all(|&it| it));
    assert!((10..=20).contains(&history[300..].iter().filter(|&&it| it).count()));
}

#[test]
fn a_new_program_gets_memory_without_code_and_keeps_what_it_runs() {
    let (mut model, mut sweeper) = start();
    let image = vec![0x90; 2 * PAGE];
    sweeper.load(&mut model, Linear(PAGE as u32 + 16), &image, Linear(6 * PAGE as u32));
    assert!(model.holds(Linear(PAGE as u32 + 16), &image));
    assert_eq!((pages_without_code(&model), model.blocks_in(1)), (vec![2, 3, 4, 5], 1));
    (1..4).for_each(|page| model.run(page));
    model.sweep(&mut sweeper);
    assert_eq!(pages_without_code(&model), [4, 5]);
}

#[test]
fn a_program_that_is_run_again_keeps_the_code_of_its_unchanged_pages() {
    let (mut model, mut sweeper) = start();
    let image = vec![0; 3 * PAGE];
    model.count_in(2);
    sweeper.load(&mut model, Linear(0), &image, Linear(SIZE as u32));
    assert!(model.holds(Linear(0), &image));
    assert_eq!(pages_without_code(&model), [2]);
}

#[test]
fn sweeps_come_sooner_after_a_program_starts() {
    let (mut model, mut sweeper) = start();
    let usual = sweeper.due() - model.now;
    sweeper.load(&mut model, Linear(0), &[1], Linear(16));
    assert!(sweeper.due() - model.now < usual / 10);
    (0..5).for_each(|_| model.sweep(&mut sweeper));
    assert_eq!(sweeper.due() - model.now, usual);
}
