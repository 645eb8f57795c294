//! The switch between real mode and flat 32-bit code, for the kernel and for the programs' runtime.
//!
//! The two modes take turns. [`Gate::run`] continues real mode with the given registers, and comes
//! back when real-mode code pushes a number and jumps to `gate_enter`. Interrupts are off whenever
//! 32-bit code runs.
//!
//! The gate leaves no trace. It restores GDTR, IDTR and all 32 bits of each register, never loads
//! FS or GS, and leaves DS, ES and SS with 4 GiB limits, which no real-mode program minds and some
//! rely on. A20 must be on.
//!
//! The linker script puts the sections `.gate.text` and `.gate.data` at their offsets in one
//! real-mode segment.

#![no_std]
#![cfg(target_os = "none")]

use abi::{FarPtr, Regs, Segment};
use core::arch::{asm, global_asm};
use core::mem::offset_of;

pub const CODE_32: u16 = 0x08;
pub const DATA_32: u16 = 0x10;
pub const CODE_16: u16 = 0x18;
pub const DATA_16: u16 = 0x20;

/// The operand of LGDT and LIDT.
#[derive(Clone, Copy)]
#[repr(C, packed)]
pub struct TablePointer {
    pub limit: u16,
    pub base: u32,
}

/// What `gate.S` keeps at `gate_state`.
#[repr(C)]
struct State {
    regs: Regs,
    /// The number that real mode pushed.
    entry: u32,
    protected_stack: u32,
    real_gdt: TablePointer,
    real_idt: TablePointer,
}

global_asm!(
    include_str!("gate.S"),
    CODE_32 = const CODE_32,
    DATA_32 = const DATA_32,
    CODE_16 = const CODE_16,
    DATA_16 = const DATA_16,
    SIZE = const size_of::<State>(),
    EAX = const offset_of!(State, regs.eax),
    EBX = const offset_of!(State, regs.ebx),
    ECX = const offset_of!(State, regs.ecx),
    EDX = const offset_of!(State, regs.edx),
    ESI = const offset_of!(State, regs.esi),
    EDI = const offset_of!(State, regs.edi),
    EBP = const offset_of!(State, regs.ebp),
    ESP = const offset_of!(State, regs.esp),
    DS = const offset_of!(State, regs.ds),
    ES = const offset_of!(State, regs.es),
    SS = const offset_of!(State, regs.ss),
    IP = const offset_of!(State, regs.ip),
    FLAGS = const offset_of!(State, regs.flags),
    ENTRY = const offset_of!(State, entry),
    PROTECTED_STACK = const offset_of!(State, protected_stack),
    REAL_GDT = const offset_of!(State, real_gdt),
    REAL_IDT = const offset_of!(State, real_idt),
    options(att_syntax),
);

/// The offset of a label in real-mode code, whose address means nothing to 32-bit code.
#[macro_export]
macro_rules! offset {
    ($label:ident) => {{
        unsafe extern "C" {
            static $label: u8;
        }
        (&raw const $label) as usize as u16
    }};
}

/// A gate whose real-mode sections are in place.
#[derive(Clone, Copy)]
pub struct Gate {
    /// The real-mode segment of the sections.
    pub segment: Segment,
    /// The linear address of the 32-bit code's address 0.
    pub image_base: u32,
}

impl Gate {
    fn locate<T>(self, offset: u16) -> *mut T {
        self.segment.at(offset).linear().wrapping_sub(self.image_base) as *mut T
    }

    /// Sets the gate up from the 32-bit side, for code that a boot loader started. Real mode gets
    /// the BIOS's interrupt table, and the 32-bit side gets `idt`.
    ///
    /// # Safety
    /// The sections are at `segment`, the image base is 0, interrupts are off, and `idt` stays valid.
    pub unsafe fn adopt(self, idt: TablePointer) {
        let base = self.segment.at(0).linear();
        let gdt = self.locate::<u8>(offset!(gate_gdt));
        // SAFETY: these are the gate's own variables, and the new descriptors are as flat as the old.
        unsafe {
            for selector in [CODE_16, DATA_16] {
                let base_field = gdt.add(usize::from(selector) + 2).cast::<u32>();
                base_field.write_unaligned(base_field.read_unaligned() | base);
            }
            let gdt_pointer = self.locate::<TablePointer>(offset!(gate_gdt_pointer));
            (*gdt_pointer).base = gdt as u32;
            *self.locate(offset!(gate_idt_pointer)) = idt;
            (*self.locate::<FarPtr>(offset!(gate_real_target))).segment = self.segment.0;
            let state = self.locate::<State>(offset!(gate_state));
            (*state).real_idt = TablePointer { limit: 0x3FF, base: 0 };
            asm!("lgdt [{}]", "lidt [{}]", in(reg) gdt_pointer, in(reg) &idt);
        }
    }

    /// The registers with which real mode last entered the gate. CS:IP is not among them.
    ///
    /// # Safety
    /// The gate is set up.
    pub unsafe fn entry_regs(self) -> Regs {
        // SAFETY: real mode does not run while this does.
        unsafe { (*self.locate::<State>(offset!(gate_state))).regs }
    }

    /// Runs real mode from `regs` until it enters the gate. Returns the number that it pushed, and
    /// leaves its registers in `regs`, all but CS:IP.
    ///
    /// # Safety
    /// The gate is set up, and real-mode code can do anything to memory.
    #[inline]
    pub unsafe fn run(self, regs: &mut Regs) -> u16 {
        unsafe extern "C" {
            fn gate_leave(protected_stack: *mut u32);
        }
        let state = self.locate::<State>(offset!(gate_state));
        // SAFETY: `gate_leave` returns as an ordinary function does, once real mode has had its turn.
        unsafe {
            (*state).regs = *regs;
            gate_leave(&raw mut (*state).protected_stack);
            *regs = (*state).regs;
            (*state).entry as u16
        }
    }
}
