//! `memcpy` and `memset`, in place of the compiler's own.
//!
//! Those go byte by byte below 16 and take five instructions a word above, which was a third of
//! the time of opening a file. A `rep` step is slow under QEMU too, so these are plain moves.

core::arch::global_asm!(include_str!("mem.S"), options(att_syntax));
