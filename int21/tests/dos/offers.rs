//! What the core offers the resident half saves calls, and is withdrawn before it is wrong.

use crate::machine::{BUFFER, TestDos};
use abi::offers::TICKS;
use abi::tables::{FindResult, LISTS, SDA};
use abi::{FarPtr, Memory, Regs, quick};
use fastrand::Rng;
use zerocopy::IntoBytes;

const DTAS: [FarPtr; 2] = [FarPtr::new(0x7000, 0), FarPtr::new(0x7000, 0x100)];
const FILES: usize = 100;

fn with_files() -> TestDos {
    let mut dos = TestDos::new();
    for number in 0..FILES {
        let file = dos.open(0x3C00, &format!("F{number}.{}", number % 3));
        dos.call(0x3E00, file, 0, &[]);
    }
    SDA.dta().set(&mut dos.machine, DTAS[0]);
    dos.core_calls = 0;
    dos
}

#[test]
fn a_long_listing_takes_few_calls_of_the_core() {
    let mut dos = with_files();
    dos.open(0x4E00, "*.*");
    assert_eq!(1 + (0..).take_while(|_| !dos.call(0x4F00, 0, 0, &[]).carry()).count(), FILES);
    assert!(dos.core_calls < 10, "{}", dos.core_calls);
}

#[test]
fn searches_and_closes_amid_changes_end_as_they_do_in_the_core_alone() {
    for seed in 0..10 {
        let (random, mut both, mut core) = (&mut Rng::with_seed(seed), with_files(), with_files());
        // With BREAK on, every call goes to the core.
        SDA.break_checking().set(&mut core.machine, 1);
        for step in 0..2000 {
            let number = random.usize(..FILES);
            let name = format!("F{number}.{}\0", number % 3);
            let (ax, text) = match random.u8(..40) {
                0 => (0x4E00, ["*.*\0", "*.1\0"][number % 2]),
                1 => (0x4100, &*name),
                2 => (0x3C00, &*name),
                3..6 => (0x3D02, &*name),
                6..12 => (0x3E00, ""),
                12 => (0x4000, ""),
                13 => (0x3F00, ""),
                14 => (0x4500, ""),
                15 => (0x1A00, ""),
                _ => (0x4F00, ""),
            };
            let handle = random.u16(5..8);
            let [one, other] = [&mut both, &mut core].map(|dos| {
                if ax == 0x1A00 {
                    SDA.dta().set(&mut dos.machine, DTAS[number % 2]);
                    return None;
                }
                let regs =
                    dos.call(ax, handle, u16::from(ax == 0x4000 || ax == 0x3F00), text.as_bytes());
                let found = DTAS.map(|dta| dos.machine.get::<FindResult>(dta));
                Some((regs, found.as_bytes().to_vec(), dos.machine.get::<u8>(BUFFER)))
            });
            assert_eq!(one, other, "seed {seed}, step {step}, AX={ax:04X}");
        }
        assert!(both.core_calls < core.core_calls);
        both.call(0x0D00, 0, 0, &[]);
        (5..20).for_each(|handle| _ = both.call(0x3E00, handle, 0, &[]));
        both.assert_disk_is_clean();
    }
}

#[test]
fn a_file_that_was_only_read_is_closed_without_the_core_and_can_be_opened_by_anyone() {
    const DENY_ALL: u16 = 0x3D10;
    let mut dos = with_files();
    let file = dos.open(DENY_ALL, "F0.0");
    dos.read(file, 10);
    assert!(!dos.call(0x3E00, file, 0, &[]).carry());
    assert_eq!(dos.core_calls, 2);
    assert!(dos.call(0x3E00, file, 0, &[]).carry());
    assert_eq!(dos.open(DENY_ALL, "F0.0"), file);
}

#[test]
fn the_time_is_repeated_until_the_timer_ticks_or_a_driver_takes_over() {
    let mut dos = TestDos::new();
    let repeated = |dos: &TestDos| {
        let mut regs = Regs::with_ax(0x2CFF);
        quick::tell_time(&dos.machine, &mut regs).then_some((regs.ax(), regs.cx_dx()))
    };
    assert_eq!(repeated(&dos), None);
    let first = dos.call(0x2C00, 0, 0, &[]);
    assert_eq!(repeated(&dos), Some((first.ax(), first.cx_dx())));
    TICKS.set(&mut dos.machine, 1);
    assert_eq!(repeated(&dos), None);
    dos.call(0x2C00, 0, 0, &[]);
    LISTS.clock().set(&mut dos.machine, BUFFER);
    assert_eq!(repeated(&dos), None);
}
