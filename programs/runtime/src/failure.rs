//! What a bug leads to: one line on standard error, and the end of the program.

use crate::stub::{self, LowMemory};
use crate::{RealDos, exit};
use abi::Memory;
use core::arch::naked_asm;
use core::sync::atomic::{AtomicU32, Ordering::Relaxed};
use dos::{Files, Handle};
use gate::{TablePointer, offset};

/// Also that of a program which cannot start.
pub const EXIT_CODE: u8 = 255;

/// Turns the processor's exceptions, which would otherwise reset the machine, into a panic.
pub fn catch_exceptions() {
    const EXCEPTIONS: usize = 20;
    const NMI: usize = 2;
    const INTERRUPT_GATE: u32 = 0x8E00;
    static TABLE: [[AtomicU32; 2]; EXCEPTIONS] =
        [const { [const { AtomicU32::new(0) }; 2] }; EXCEPTIONS];
    for (vector, [low, high]) in TABLE.iter().enumerate() {
        let handler = if vector == NMI { ignore } else { exception } as usize as u32;
        low.store(u32::from(gate::CODE_32) << 16 | handler & 0xFFFF, Relaxed);
        high.store(handler & !0xFFFF | INTERRUPT_GATE, Relaxed);
    }
    let base = stub::gate().image_base + TABLE.as_ptr() as u32;
    let pointer = stub::psp().at(offset!(gate_idt_pointer));
    LowMemory.put(pointer, size_of_val(&TABLE) as u16 - 1);
    LowMemory.put(pointer.plus(core::mem::offset_of!(TablePointer, base)), base);
}

#[unsafe(naked)]
extern "C" fn ignore() {
    naked_asm!("iretd");
}

extern "C" fn exception() {
    panic!("processor exception");
}

/// It uses no heap, which may be what ran out, and no `core::fmt`, which is larger than most programs.
#[panic_handler]
fn panic(info: &core::panic::PanicInfo<'_>) -> ! {
    let say = |text: &[u8]| {
        let _ = RealDos.write(Handle::STDERR, text);
    };
    match info.location() {
        Some(place) if !crate::heap::has_run_out() => {
            say(b"\r\nInternal error at ");
            say(place.file().as_bytes());
            say(b":");
            for power in (0..=place.line().checked_ilog10().unwrap_or(0)).rev() {
                say(&[b'0' + (place.line() / 10u32.pow(power) % 10) as u8]);
            }
        }
        _ => say(b"\r\nInsufficient memory"),
    }
    say(b"\r\n");
    exit(EXIT_CODE)
}
