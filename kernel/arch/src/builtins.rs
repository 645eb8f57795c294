//! `memcpy` and `memset`, in place of the compiler's own.
//!
//! Those go byte by byte below 16 and take five instructions a word above, which was a third of
//! the time of opening a file. A `rep` step is slow under QEMU too, so these are plain moves.

use core::arch::{asm, global_asm};
use memory::Linear;

global_asm!(include_str!("builtins.S"), options(att_syntax));

/// Copies upwards. Unlike Rust's own copies, it may touch address 0.
///
/// # Safety
/// Nothing that Rust has borrowed lies at `to`.
#[inline]
pub unsafe fn copy(from: Linear, to: Linear, length: usize) {
    // SAFETY: the caller vouches for the destination.
    unsafe {
        asm!(
            "push {length}", "push {from}", "push {to}", "call memcpy", "add esp, 12",
            length = in(reg) length, from = in(reg) from.0, to = in(reg) to.0,
            lateout("eax") _, lateout("ecx") _, lateout("edx") _,
        );
    }
}
