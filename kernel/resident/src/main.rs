//! The resident half: 16-bit code in the HMA that answers the calls of `abi::quick`, which are too
//! small to be worth a mode switch. Every other call goes on to the core as it came.

#![no_std]
#![no_main]

use abi::map::{HIGH, HIGH_DATA, INT_21_TO_CORE, QUICK_CODE, QUICK_ENTRY, QUICK_STACK};
use abi::quick::{self, Transfer};
use abi::tables::SETTINGS;
use abi::{FarPtr, Flags, Memory, Place, Regs};
use core::arch::{asm, global_asm};
use core::mem::offset_of;

const REGS: usize = QUICK_STACK.end as usize - size_of::<Regs>();

/// A bit for each value of AH, which is set if [`serve`] may answer it.
static WORTH_TRYING: [u8; 32] = {
    let (mut bits, mut rest) = ([0; 32], quick::FUNCTIONS);
    while let [function, others @ ..] = rest {
        bits[*function as usize / 8] |= 1 << (*function % 8);
        rest = others;
    }
    bits
};

global_asm!(
    include_str!("entry.S"),
    EBX = const REGS + offset_of!(Regs, ebx),
    ESP = const REGS + offset_of!(Regs, esp),
    DS = const REGS + offset_of!(Regs, ds),
    ES = const REGS + offset_of!(Regs, es),
    SS = const REGS + offset_of!(Regs, ss),
    HIGH = const HIGH.0,
    HIGH_DATA = const HIGH_DATA,
    QUICK_CODE = const QUICK_CODE,
    QUICK_ENTRY = const QUICK_ENTRY,
    TO_CORE = const INT_21_TO_CORE,
    serve = sym serve,
    worth_trying = sym WORTH_TRYING,
    options(att_syntax),
);

/// Says whether the call is served. The caller's stack still holds its return address and flags.
extern "C" fn serve(regs: &mut Regs) -> bool {
    if SETTINGS.tracing().get(&Segments) != 0 {
        return false;
    }
    if quick::answer(&mut Segments, regs) {
        return true;
    }
    if matches!(regs.ah(), 0x2C | 0x3E | 0x4F) {
        return serve_offer(regs);
    }
    quick::attempt(&mut Segments, regs) && succeed(regs)
}

#[inline(never)]
// SAFETY: the linker script puts the section among the code.
#[unsafe(link_section = ".offers")]
fn serve_offer(regs: &mut Regs) -> bool {
    if regs.ah() != 0x2C {
        return quick::take_offer(&mut Segments, regs) && succeed(regs);
    }
    // Only the core lets the timer tick for a caller that has interrupts off.
    flags(regs).get(&Segments).contains(Flags::INTERRUPTS) && quick::tell_time(&Segments, regs)
}

#[inline(always)]
fn flags(regs: &Regs) -> Place<Flags> {
    Place::new(regs.stack().plus(4))
}

/// Clears the caller's carry flag if it is set. Its stack may lie beside code, where writes are slow.
#[inline(always)]
fn succeed(regs: &Regs) -> bool {
    let old = flags(regs).get(&Segments);
    if old.contains(Flags::CARRY) {
        flags(regs).set(&mut Segments, old.difference(Flags::CARRY));
    }
    true
}

/// Memory, reached through ES. Rust expects ES to equal DS, so each access puts it back.
struct Segments;

static OWN_SEGMENT: u16 = HIGH.0;

/// Runs one instruction with ES at a pointer's segment and `{at}` standing for its offset.
macro_rules! through_es {
    ($pointer:expr, $instruction:literal, $($operands:tt)*) => {
        asm!(
            "mov es, {segment:x}", $instruction, "mov es, word ptr [{own}]",
            own = sym OWN_SEGMENT,
            segment = in(reg) $pointer.segment, at = in(reg) u32::from($pointer.offset),
            $($operands)*, options(preserves_flags),
        )
    };
}

impl Memory for Segments {
    #[inline(always)]
    fn read(&self, at: FarPtr, buffer: &mut [u8]) {
        // SAFETY: real mode may read any address, and none of Rust's is behind a caller's pointer.
        unsafe {
            match buffer {
                [byte] => {
                    through_es!(at, "mov {value}, es:[{at:e}]", value = lateout(reg_byte) * byte)
                }
                [_, _] => {
                    let word: u16;
                    through_es!(at, "mov {value:x}, es:[{at:e}]", value = lateout(reg) word);
                    buffer.copy_from_slice(&word.to_le_bytes());
                }
                _ => {
                    let double: u32;
                    through_es!(at, "mov {value:e}, es:[{at:e}]", value = lateout(reg) double);
                    buffer.copy_from_slice(&double.to_le_bytes());
                }
            }
        }
    }

    #[inline(always)]
    fn write(&mut self, at: FarPtr, data: &[u8]) {
        // SAFETY: as for reading.
        unsafe {
            match *data {
                [byte] => through_es!(at, "mov es:[{at:e}], {value}", value = in(reg_byte) byte),
                [a, b] => {
                    through_es!(at, "mov es:[{at:e}], {value:x}", value = in(reg) u16::from_le_bytes([a, b]))
                }
                [a, b, c, d] => {
                    through_es!(at, "mov es:[{at:e}], {value:e}", value = in(reg) u32::from_le_bytes([a, b, c, d]))
                }
                _ => unreachable!(),
            }
        }
    }
}

impl Transfer for Segments {
    #[inline(always)]
    fn copy(&mut self, from: FarPtr, to: FarPtr, length: u16) {
        let as_word =
            |pointer: FarPtr| u32::from(pointer.segment) << 16 | u32::from(pointer.offset);
        // SAFETY: it moves a program's bytes to or from a buffer, and puts DS, ES and ESI back.
        unsafe {
            asm!(
                "push esi", "push ds",
                "push eax", "pop si", "pop ds", "push edi", "pop di", "pop es",
                "mov ax, cx", "shr cx, 2", "rep movsd", "mov cx, ax", "and cx, 3", "rep movsb",
                "pop ds", "push ds", "pop es", "pop esi",
                inout("eax") as_word(from) => _, inout("edi") as_word(to) => _,
                inout("ecx") u32::from(length) => _,
            );
        }
    }
}

/// The quick calls move one, two or four bytes at a time and have no other way to panic. If one
/// came about, the link would fail here.
#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    unsafe extern "C" {
        safe fn the_resident_half_must_not_panic() -> !;
    }
    the_resident_half_must_not_panic()
}
