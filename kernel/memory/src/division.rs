//! Divides the extended memory after the core between the kernel's heap and XMS.
//!
//! The heap gets its first MiB at once, since it takes a heap to learn how much more it needs.

use crate::{Physical, Run};
use abi::Regs;

const MIB: usize = 1024 * 1024;

/// Extended memory, of which the heap has the first MiB so far.
pub struct Undivided(Run);

/// The three parts, in the order of their addresses and with no gap between them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Division {
    pub heap: Run,
    pub xms: Run,
    /// What the heap has besides, for host folders.
    pub reserve: Run,
}

impl Undivided {
    /// The memory from `start` on, if there is enough. `bios` does INT 15h.
    pub fn find(start: Physical, bios: impl Fn(&mut Regs)) -> Option<Self> {
        Some(Self(Run::between(start, end_of_memory(bios)))).filter(|all| all.0.bytes >= MIB)
    }

    pub fn first_heap(&self) -> Run {
        Run { bytes: MIB, ..self.0 }
    }

    /// Gives the heap so many MiB at the top, and an eighth of the rest, but 1 to 32 MiB. XMS thus
    /// starts low enough for programs with 24-bit addresses, however large the reserve is.
    pub fn divide(self, reserved_mib: u32) -> Division {
        let Self(all) = self;
        let reserved = (reserved_mib as usize * MIB).min(all.bytes.saturating_sub(2 * MIB));
        let rest = all.bytes - reserved;
        let heap = Run { bytes: (rest / 8).clamp(MIB, 32 * MIB).next_multiple_of(4096), ..all };
        let reserve = Run { start: all.start.plus(rest), bytes: reserved };
        Division { heap, xms: Run::between(heap.end(), reserve.start), reserve }
    }
}

/// The end of the unbroken memory that starts at 1 MiB.
fn end_of_memory(bios: impl Fn(&mut Regs)) -> Physical {
    const KIB_BELOW_16_MIB: u16 = 15 * 1024;
    let after_kib = |kib: u16| Physical(MIB as u32).plus(usize::from(kib) * 1024);
    let mut regs = Regs::with_ax(0xE801);
    bios(&mut regs);
    // Some BIOSes answer in AX and BX, others in CX and DX.
    let (kib, blocks) =
        if regs.cx() == 0 { (regs.ax(), regs.bx()) } else { (regs.cx(), regs.dx()) };
    match kib {
        _ if regs.carry() => {}
        KIB_BELOW_16_MIB => {
            return Physical(after_kib(kib).0.saturating_add(u32::from(blocks) << 16));
        }
        1..KIB_BELOW_16_MIB => return after_kib(kib),
        _ => {}
    }
    let mut regs = Regs::with_ax(0x8800);
    bios(&mut regs);
    after_kib(regs.ax())
}

#[cfg(test)]
mod tests {
    use super::*;

    const START: Physical = Physical(0x20_0000);

    fn machine(mib: usize) -> Undivided {
        Undivided(Run::between(START, Physical((mib * MIB) as u32)))
    }

    #[test]
    fn the_parts_fill_the_memory_and_the_reserve_leaves_room_for_the_others() {
        for (mib, asked, sizes) in [
            (4, 0, [1, 1, 0]),
            (66, 0, [8, 56, 0]),
            (98, 32, [8, 56, 32]),
            (16, 32, [1, 1, 12]),
            (1026, 0, [32, 992, 0]),
        ] {
            let Division { heap, xms, reserve } = machine(mib).divide(asked);
            assert_eq!([heap, xms, reserve].map(|part| part.bytes), sizes.map(|it| it * MIB));
            assert_eq!([heap.start, xms.start, reserve.start], [START, heap.end(), xms.end()]);
        }
    }

    #[test]
    fn the_size_comes_from_whichever_call_the_bios_answers() {
        let modern = |regs: &mut Regs| (regs.ecx, regs.edx) = (0x3C00, 0x300);
        let with_hole = |regs: &mut Regs| (regs.eax, regs.ebx) = (0x3800, 0x300);
        let old = |regs: &mut Regs| match regs.ah() {
            0x88 => regs.set_ax(0xC00),
            _ => regs.set_carry(true),
        };
        let ends = [end_of_memory(modern), end_of_memory(with_hole), end_of_memory(old)];
        assert_eq!(ends, [64, 15, 4].map(|mib| Physical(mib << 20)));
        assert!(Undivided::find(Physical(0x30_1000), old).is_none());
    }
}
