//! What the kernel can learn of the code that TCG, QEMU's software emulation, has translated.

use crate::builtins;
use crate::paging::{address_of, pointer};
use core::arch::asm;
use core::arch::x86::{__cpuid, _rdtsc};
use core::mem::MaybeUninit;
use memory::{Linear, PAGE};

/// Shows that the processor is TCG's, and so has a time-stamp counter that counts the host's cycles.
#[derive(Clone, Copy)]
pub struct Tcg(());

fn has_cpuid() -> bool {
    const ID_FLAG: u32 = 1 << 21;
    let changed: u32;
    // SAFETY: the flags end as they began.
    unsafe {
        asm!(
            "pushfd", "pushfd", "xor dword ptr [esp], {ID_FLAG}", "popfd",
            "pushfd", "pop {changed}", "xor {changed}, [esp]", "popfd",
            changed = out(reg) changed, ID_FLAG = const ID_FLAG,
        );
    }
    changed & ID_FLAG != 0
}

impl Tcg {
    pub fn detect() -> Option<Self> {
        const HYPERVISOR: u32 = 0x4000_0000;
        const HAS_COUNTER: u32 = 1 << 4;
        let name = has_cpuid().then(|| __cpuid(HYPERVISOR))?;
        let is_tcg =
            [name.ebx, name.ecx, name.edx].map(u32::to_le_bytes).as_flattened() == b"TCGTCGTCGTCG";
        (is_tcg && __cpuid(1).edx & HAS_COUNTER != 0).then_some(Self(()))
    }

    #[inline]
    pub fn cycles(self) -> u64 {
        // SAFETY: there is a counter.
        unsafe { _rdtsc() }
    }

    /// Whether a debugger inside the machine has set the processor to stop at some address.
    pub fn has_breakpoints(self) -> bool {
        let control: u32;
        // SAFETY: the core runs in ring 0.
        unsafe { asm!("mov {}, dr7", out(reg) control, options(nomem, nostack)) }
        control & 0xFF != 0
    }

    /// The cycles that it takes to write a byte of a program's back four times.
    #[inline(never)]
    pub fn time_writes(self, at: Linear) -> u32 {
        let cycles: u32;
        // SAFETY: the byte stays as it is.
        unsafe {
            asm!(
                "mov cl, [{at}]", "rdtsc", "mov {start}, eax",
                ".rept 4", "mov [{at}], cl", ".endr",
                "rdtsc", "sub eax, {start}",
                at = in(reg) pointer::<u8>(at), start = out(reg) _,
                out("eax") cycles, out("ecx") _, out("edx") _, options(nostack),
            );
        }
        cycles
    }

    /// The same for a byte that has no code beside it.
    pub fn time_plain_writes(self) -> u32 {
        let mut byte = 0u8;
        self.time_writes(address_of(&raw mut byte))
    }

    /// Puts up to a page of a program's memory back as it was after `spoil` has had it overwritten.
    pub fn restoring(self, start: Linear, bytes: usize, spoil: impl FnOnce()) {
        let mut saved = MaybeUninit::<[u8; PAGE]>::uninit();
        let (saved, bytes) = (address_of(saved.as_mut_ptr()), bytes.min(PAGE));
        // SAFETY: the bytes fit.
        unsafe { builtins::copy(start, saved, bytes) }
        spoil();
        // SAFETY: each byte gets the value that it had.
        unsafe { builtins::copy(saved, start, bytes) }
    }
}
