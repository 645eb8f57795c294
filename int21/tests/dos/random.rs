//! No register values panic or hang DOS. These run with overflow checks on.

use crate::machine::{BUFFER, TestDos};
use abi::{FarPtr, Memory, Regs, quick};
use fastrand::Rng;
use int21::Entry;

const NAMES: &[&str] = &[
    "A",
    "B.COM",
    "D",
    "D\\A",
    "D\\E",
    "..",
    "*.*",
    "\\",
    "NUL",
    "CON",
    "A long name",
    "A:",
    "",
    "?",
];
const ENTRIES: &[Entry] = &[
    Entry::Int20,
    Entry::Int25,
    Entry::Int26,
    Entry::Int27,
    Entry::Int2F,
    Entry::Call5,
    Entry::CaseMap,
    Entry::DeviceRequest,
    Entry::AfterWait,
    Entry::AfterBreak,
    Entry::AfterCriticalError,
    Entry::DivideError,
];
const SUBFUNCTIONS: &[u8] = &[
    0x0D, 0x20, 0x21, 0x39, 0x3A, 0x3B, 0x41, 0x43, 0x47, 0x4E, 0x4F, 0x56, 0x60, 0x6C, 0xA0, 0xA1,
    0xA6, 0xA7, 0xA8, 0xF0, 0xF3,
];

/// Mostly what a call would accept.
fn likely(random: &mut Rng) -> u16 {
    match random.u8(..8) {
        0 => random.u16(..),
        1 => {
            [0xFFFF, 0x8000, 0x0860, 0x0840, 0x0861, 0x0862, 0x0842, 0x11, 0x12][random.usize(..9)]
        }
        2..5 => 0,
        _ => random.u16(..9),
    }
}

/// Registers that point at names, FCBs or noise, all in memory that DOS keeps nothing in.
fn plausible(dos: &mut TestDos, random: &mut Rng) -> Regs {
    let mut regs =
        Regs { ds: BUFFER.segment, es: BUFFER.segment, ss: 0x9000, esp: 0x1000, ..Regs::default() };
    regs.set_ah(if random.u8(..8) == 0 { 0x71 } else { random.u8(..0x74) });
    regs.set_al(if random.bool() {
        random.u8(..3)
    } else {
        SUBFUNCTIONS[random.usize(..SUBFUNCTIONS.len())] - random.u8(..14) / 13
    });
    if regs.ah() == 0x44 {
        regs.set_al(random.u8(..0x12));
    }
    for set in [Regs::set_bx, Regs::set_cx, Regs::set_dx, Regs::set_si, Regs::set_di] {
        set(&mut regs, likely(random));
    }
    for at in [regs.es_di(), regs.ds_si(), regs.ds_dx()] {
        match random.u8(..8) {
            0 => dos.machine.write(at, &[(); 64].map(|()| random.u8(..))),
            1 => dos.machine.write(
                at,
                [b"\0A          ", b"\0B       COM", b"\0???????????"][random.usize(..3)],
            ),
            2 | 3 => {}
            _ => dos
                .machine
                .write(at, &[NAMES[random.usize(..NAMES.len())].as_bytes(), &[0]].concat()),
        }
    }
    regs
}

fn serve(dos: &mut TestDos, entry: Entry, regs: &mut Regs) {
    if entry != Entry::Int21 || !quick::attempt(&mut dos.machine, regs) {
        dos.system.serve(entry, regs);
    }
}

#[test]
fn random_file_calls_leave_the_disk_clean() {
    for seed in 0..30 {
        let (mut dos, mut random) = (TestDos::new(), Rng::with_seed(seed));
        dos.call(0x1A00, 0, 0, &[]);
        for _ in 0..2000 {
            let mut regs = plausible(&mut dos, &mut random);
            // These may write sectors, or anywhere in memory.
            if !matches!(regs.ah(), 0x26 | 0x44 | 0x4B | 0x50 | 0x55 | 0x67 | 0x73) {
                serve(&mut dos, Entry::Int21, &mut regs);
            }
        }
        for handle in 0..20 {
            dos.call(0x3E00, handle, 0, &[]);
        }
        assert!(!dos.call(0x0D00, 0, 0, &[]).carry());
        let report = fat::check::run(&mut dos.disk.clone(), None).unwrap();
        assert!(report.is_clean(), "seed {seed}: {report:?}");
    }
}

#[test]
fn any_registers_and_any_tables_leave_dos_answering() {
    for seed in 0..60 {
        let (mut dos, mut random) = (TestDos::new(), Rng::with_seed(seed));
        for step in 0..1500 {
            let mut regs = plausible(&mut dos, &mut random);
            if random.u8(..16) == 0 {
                (regs.ds, regs.es, regs.ss, regs.esp) =
                    (random.u16(..), random.u16(..), random.u16(..), random.u32(..));
            }
            if step > 500 && random.u8(..4) == 0 {
                dos.machine.put(FarPtr::new(0x60, random.u16(..0x600)), likely(&mut random));
            }
            dos.machine.type_keys(&[random.u8(..), random.u8(..0x60)]);
            let entry = if random.u8(..8) == 0 {
                ENTRIES[random.usize(..ENTRIES.len())]
            } else {
                Entry::Int21
            };
            if entry == Entry::Int2F {
                regs.set_ax([0x1200 + random.u16(..0x30), 0x4A02][random.usize(..2)]);
            }
            serve(&mut dos, entry, &mut regs);
        }
        assert_eq!(dos.call(0x3400, 0, 0, &[]).es_bx(), FarPtr::new(0x60, 0x321), "seed {seed}");
    }
}
