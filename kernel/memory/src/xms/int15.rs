//! The BIOS's calls for extended memory. They show none of what the kernel and XMS own, so that
//! a program that asks the BIOS does not take it.

use super::{Extended, Xms};
use crate::{Address, Physical, Run};
use abi::{Memory, Regs};
use zerocopy::{FromBytes, Immutable, IntoBytes};

const MIB: u64 = 0x10_0000;

/// A segment descriptor in the table of call 87h.
#[derive(FromBytes, IntoBytes)]
#[repr(C)]
struct Descriptor {
    _limit: u16,
    base_low: [u8; 3],
    _rights: [u8; 2],
    base_high: u8,
}

impl Descriptor {
    fn base(&self) -> Physical {
        let [low, middle, high] = self.base_low;
        Physical(u32::from_le_bytes([low, middle, high, self.base_high]))
    }
}

/// 87h: copies CX words. The BIOS's own version would leave A20 off. A copy into the kernel, the
/// shell or a running utility is refused.
pub fn copy(regs: &mut Regs, memory: &mut impl Extended, xms: &Xms) {
    const MAX_WORDS: u16 = 0x8000;
    const FAULT: u8 = 0x02;
    let [_, _, source, destination]: [Descriptor; 4] = memory.get(regs.es().at(regs.si()));
    let (from, to, length) = (source.base(), destination.base(), 2 * u32::from(regs.cx()));
    let is_allowed = regs.cx() <= MAX_WORDS
        && from.max(to).0.checked_add(length.saturating_sub(1)).is_some()
        && xms.may_write(memory, Run { start: to, bytes: length as usize });
    if is_allowed {
        memory.copy(Address::Physical(from), Address::Physical(to), length);
    }
    regs.set_ah(if is_allowed { 0 } else { FAULT });
    regs.set_carry(!is_allowed);
    regs.set_zero(is_allowed);
}

/// 88h and E801h: there is no extended memory.
pub fn report_none(regs: &mut Regs) {
    if regs.ah() != 0x88 {
        regs.set_bx(0);
        regs.set_cx(0);
        regs.set_dx(0);
    }
    regs.set_ax(0);
    regs.set_carry(false);
}

/// 8Ah, C7h, DA88h and E881h, with which some BIOSes tell the size too: there is no such call.
pub fn deny(regs: &mut Regs) {
    const UNSUPPORTED: u8 = 0x86;
    regs.set_ah(UNSUPPORTED);
    regs.set_carry(true);
}

#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C, packed)]
struct Region {
    start: u64,
    length: u64,
    kind: u32,
}

const USABLE: u32 = 1;
const RESERVED: u32 = 2;

/// E820h: marks the region that the BIOS has just described as reserved, if part of it is ours.
pub fn hide_region(regs: &Regs, memory: &mut impl Memory, xms: &Xms) {
    memory.update(regs.es_di(), |region: &mut Region| {
        let end = region.start.saturating_add(region.length);
        if region.kind == USABLE && region.start < xms.end().0.into() && end > MIB {
            region.kind = RESERVED;
        }
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Ram;
    use abi::FarPtr;
    use abi::map::{HIGH, QUICK_CODE, REAL_MODE_END};
    use core::ops::Range;

    const POOL: Range<u32> = 0x20_0000..0x38_0000;
    const END: u32 = 0x3C_0000;

    fn xms() -> Xms {
        Xms::new(Run::between(Physical(POOL.start), Physical(POOL.end)), Physical(END))
    }

    fn copy_two_words(ram: &mut Ram, from: u32, to: u32) -> Regs {
        for (offset, base) in [(0x12, from), (0x1A, to)] {
            let [low, middle, high, top] = base.to_le_bytes();
            ram.put(FarPtr::new(0x1000, offset), [low, middle, high, 0x93, 0, top]);
        }
        let mut regs = Regs { ecx: 2, es: 0x1000, ..Regs::with_ax(0x8700) };
        copy(&mut regs, ram, &xms());
        regs
    }

    #[test]
    fn the_bios_copy_reaches_all_but_the_kernel() {
        let mut ram = Ram::new();
        ram.0[0x500..0x505].copy_from_slice(b"abcde");
        for to in [0x9_0000, REAL_MODE_END - 4, POOL.start, POOL.end - 4, END] {
            assert!(!copy_two_words(&mut ram, 0x500, to).carry());
            assert_eq!(&ram.0[to as usize..][..5], b"abcd\0");
        }
        let resident = HIGH.at(QUICK_CODE).linear();
        for to in [resident, REAL_MODE_END - 2, POOL.start - 2, POOL.end - 2, END - 2, u32::MAX - 1]
        {
            let regs = copy_two_words(&mut ram, 0x500, to);
            assert_eq!((regs.carry(), regs.ah()), (true, 2));
        }
    }

    #[test]
    fn only_our_region_of_the_memory_map_becomes_reserved() {
        let top = (POOL.end.into(), MIB, 2);
        for (start, length, kind) in [(0, 0x9_FC00, 1), (MIB, 3 * MIB, 2), top, (1 << 32, MIB, 1)] {
            let (mut ram, regs) = (Ram::new(), Regs::default());
            ram.put(regs.es_di(), Region { start, length, kind: USABLE });
            hide_region(&regs, &mut ram, &xms());
            assert_eq!({ ram.get::<Region>(regs.es_di()).kind }, kind);
        }
    }
}
