//! A program cannot tell whether the resident half or the core has served its call.

use crate::machine::{BUFFER, TestDos};
use abi::tables::{READ_BUFFER, SDA, WRITE_BUFFER};
use abi::{FarPtr, Memory, Regs, quick};
use fastrand::Rng;
use int21::Entry;

/// What the resident half may serve, with transfers more often.
const QUICK: &[u16] = &[
    0x1900, 0x1A00, 0x2580, 0x2F00, 0x3000, 0x3300, 0x3400, 0x3580, 0x3F00, 0x3F00, 0x3F00, 0x3F00,
    0x4000, 0x4000, 0x4000, 0x4000, 0x4200, 0x4201, 0x4800, 0x4900, 0x5100, 0x5200, 0x6200, 0x2C00,
];
/// What changes the ground under those.
const OTHERS: &[u16] = &[
    0x0D00, 0x3301, 0x3C00, 0x3D00, 0x3D02, 0x3D02, 0x3E00, 0x4202, 0x4500, 0x4600, 0x4E00, 0x5701,
    0x5801, 0x5C00, 0x5C01, 0x6800,
];

fn random_call(random: &mut Rng, handle: u16, blocks: &[u16]) -> Regs {
    let calls = if random.u8(..8) == 0 { OTHERS } else { QUICK };
    let mut regs =
        Regs { ss: 0x9000, esp: 0x1000, ..Regs::with_ax(calls[random.usize(..calls.len())]) };
    regs.set_carry(random.bool());
    regs.set_ds_dx(BUFFER);
    regs.set_bx(if random.u8(..8) == 0 { random.u16(5..8) } else { handle });
    match regs.ah() {
        0x33 => regs.set_dl((random.u8(..4) == 0).into()),
        0x3F | 0x40 => regs.set_cx(random.u16(..40)),
        0x42 | 0x5C => regs.set_dx(random.u16(..100)),
        0x46 => regs.set_cx(random.u16(5..8)),
        0x49 => regs.es = random.choice(blocks).copied().unwrap_or(0),
        0x58 => regs.set_bx(random.u16(..3)),
        _ => {}
    }
    regs
}

/// DOS's tables but for the buffers, the start and the end of the arena, and the caller's buffer and stack.
fn memory(dos: &TestDos) -> Vec<u8> {
    let places = [(0, 0x4000), (BUFFER.segment, 0x100), (0x90F0, 0x100), (0x9E00, 0x2000)];
    let mut bytes = Vec::new();
    for (segment, length) in places {
        let start = bytes.len();
        bytes.resize(start + length, 0);
        dos.machine.read(FarPtr::new(segment, 0), &mut bytes[start..]);
    }
    bytes[READ_BUFFER.pointer().linear() as usize..WRITE_BUFFER.end().linear() as usize].fill(0);
    bytes
}

fn contents(dos: &mut TestDos) -> [Vec<u8>; 2] {
    dos.call(0x3301, 0, 0, &[]);
    (5..20).for_each(|handle| _ = dos.call(0x3E00, handle, 0, &[]));
    ["A", "B"].map(|name| {
        let file = dos.open(0x3D00, name);
        dos.read(file, 0x8000)
    })
}

#[test]
fn random_calls_give_the_same_registers_memory_and_files_either_way() {
    let mut served_quickly = 0;
    for seed in 0..20 {
        let (random, mut blocks) = (&mut Rng::with_seed(seed), Vec::new());
        let [mut both, mut core] = [(); 2].map(|()| TestDos::new());
        // A traced call goes to the core's own handler. The flag is set in both, to compare memory.
        core.system.dos().unwrap().start_tracing(|_| {});
        abi::tables::SETTINGS.tracing().set(&mut both.machine, 1);
        for dos in [&mut both, &mut core] {
            dos.open(0x3C00, "A");
            dos.open(0x3C00, "B");
        }
        for step in 0..1000 {
            let call = random_call(random, 5 + step / 50 % 2, &blocks);
            let data = [[b'A' + random.u8(..2), 0], random.u16(..).to_le_bytes()].concat();
            let (types_ctrl_c, is_in_int_24) = (random.u8(..30) == 0, random.u8(..50) == 0);
            for dos in [&mut both, &mut core] {
                dos.machine.write(BUFFER, &data);
                dos.machine.type_keys(if types_ctrl_c { b"\x03" } else { b"" });
                SDA.in_critical_error()
                    .update(&mut dos.machine, |it| *it |= u8::from(is_in_int_24));
            }
            let (mut one, mut other) = (call, call);
            if call.ah() == 0x2C && quick::tell_time(&both.machine, &mut one) {
                served_quickly += 1;
            } else if quick::attempt(&mut both.machine, &mut one)
                || quick::take_offer(&mut both.machine, &mut one)
            {
                one.set_carry(false);
                served_quickly += 1;
            } else if !quick::answer(&mut both.machine, &mut one) {
                both.system.serve(Entry::Int21, &mut one);
            }
            core.system.serve(Entry::Int21, &mut other);
            let case = format!("seed {seed}, step {step}, AX={:04X}", call.ax());
            assert_eq!(one, other, "{case}");
            assert!(memory(&both) == memory(&core), "{case}");
            blocks.extend((call.ah() == 0x48).then_some(one.ax()));
        }
        assert_eq!(contents(&mut both), contents(&mut core), "seed {seed}");
    }
    assert!(served_quickly > 2000, "{served_quickly}");
}

#[test]
fn the_resident_half_is_asked_about_all_that_it_serves() {
    let mut dos = TestDos::new();
    let handle = dos.open(0x3C00, "A");
    for ah in (0..=u8::MAX).filter(|ah| !quick::FUNCTIONS.contains(ah)) {
        let mut regs = Regs { ebx: handle.into(), ..Regs::with_ax(u16::from(ah) << 8) };
        assert!(!quick::answer(&mut dos.machine, &mut regs), "{ah:02X}");
        assert!(!quick::attempt(&mut dos.machine, &mut regs), "{ah:02X}");
    }
}
