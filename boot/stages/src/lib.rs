//! What the boot stages share: the BIOS's disk calls and the way to give up.
//!
//! All of it runs in real mode with CS, DS, ES and SS zero. The master boot record and the boot
//! sector have about 400 bytes each, so everything here is inlined and counted in bytes.

#![no_std]
#![cfg(target_os = "none")]

mod drive;

pub use drive::{ATTEMPTS, DriveNumber};

use core::arch::asm;
use core::ffi::CStr;

/// The assembler macros from which each stage builds its entry and its `give_up`.
#[macro_export]
macro_rules! entry {
    ($($line:literal),+; $($operand:tt)*) => {
        core::arch::global_asm!(
            include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/src/entry.S")),
            ".section .start, \"ax\"",
            ".global start, give_up",
            "start:",
            $($line,)+
            ".text",
            $($operand)*,
            options(att_syntax),
        );
    };
}

/// Prints the message and hands the machine back to the BIOS.
#[inline(always)]
pub fn give_up(message: &CStr) -> ! {
    // SAFETY: each stage's entry defines this routine, which takes its text in AX.
    unsafe { asm!("jmp give_up", in("ax") message.as_ptr() as u16, options(noreturn)) }
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    give_up(c"Ferrodos bug in the boot chain")
}
