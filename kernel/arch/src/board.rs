//! The real machine, as the drivers see it.

use crate::paging::{self, address_of, pointer};
use crate::{pic, real};
use abi::Regs;
use alloc::alloc::{Layout, alloc_zeroed, handle_alloc_error};
use core::arch::asm;
use core::sync::atomic::{AtomicBool, Ordering};
use drivers::{DmaArea, Hardware};
use memory::{Linear, Run};
use x86::io;

const CMOS_INDEX: u16 = 0x70;
const CMOS_DATA: u16 = 0x71;
const CMOS_SECOND: u8 = 0;

static IN_BIOS: AtomicBool = AtomicBool::new(false);

#[derive(Clone, Copy)]
pub struct Board;

impl Board {
    /// Whether a driver is waiting for INT 13h to return.
    pub fn is_in_bios(self) -> bool {
        IN_BIOS.load(Ordering::Relaxed)
    }
}

/// Defines the methods that read and write a port of one width.
macro_rules! ports {
    ($($read:ident $write:ident: $width:ty = $input:ident $output:ident;)*) => {$(
        #[inline(always)]
        fn $read(&self, port: u16) -> $width {
            // SAFETY: drivers name only their own devices' ports.
            unsafe { io::$input(port) }
        }

        #[inline(always)]
        fn $write(&self, port: u16, value: $width) {
            barrier();
            // SAFETY: as for reading; a driver waits for the DMA that it starts.
            unsafe { io::$output(port, value) }
        }
    )*};
}

/// Makes the compiler assume that a device reads and writes any lent memory here.
#[inline(always)]
fn barrier() {
    // SAFETY: no instruction runs.
    unsafe { asm!("", options(nostack, preserves_flags)) }
}

impl Hardware for Board {
    ports! {
        in8 out8: u8 = inb outb;
        in16 out16: u16 = inw outw;
        in32 out32: u32 = inl outl;
    }

    fn in_words(&self, port: u16, buffer: &mut [u8]) {
        // SAFETY: the words fit the buffer.
        unsafe {
            asm!(
                "rep insw",
                in("dx") port, inout("edi") buffer.as_mut_ptr() => _,
                inout("ecx") buffer.len() / 2 => _, options(nostack, preserves_flags),
            );
        }
    }

    fn out_words(&self, port: u16, data: &[u8]) {
        for &word in data.as_chunks().0 {
            self.out16(port, u16::from_le_bytes(word));
        }
    }

    fn allocate(&self, size: usize, alignment: usize) -> DmaArea {
        let layout = Layout::from_size_align(size.max(1), alignment).expect("a power of two");
        // SAFETY: the size is not zero.
        let memory = unsafe { alloc_zeroed(layout) };
        if memory.is_null() {
            handle_alloc_error(layout);
        }
        let linear = address_of(memory);
        DmaArea { linear, physical: self.first_run(linear, size).start }
    }

    #[inline(always)]
    fn lend(&self, data: &[u8]) -> Linear {
        address_of(data.as_ptr())
    }

    #[inline(always)]
    fn lend_mut(&self, buffer: &mut [u8]) -> Linear {
        address_of(buffer.as_mut_ptr())
    }

    #[inline(always)]
    fn first_run(&self, start: Linear, bytes: usize) -> Run {
        paging::first_run(start, bytes)
    }

    #[inline(always)]
    fn load(&self, at: Linear, buffer: &mut [u8]) {
        barrier();
        // SAFETY: drivers name only real-mode memory and what they have allocated.
        unsafe { buffer.as_mut_ptr().copy_from_nonoverlapping(pointer(at), buffer.len()) }
        barrier();
    }

    #[inline(always)]
    fn store(&self, at: Linear, data: &[u8]) {
        barrier();
        // SAFETY: as for loading; Rust holds no reference to either.
        unsafe { data.as_ptr().copy_to_nonoverlapping(pointer(at), data.len()) }
    }

    fn second(&self) -> u8 {
        self.out8(CMOS_INDEX, CMOS_SECOND);
        self.in8(CMOS_DATA)
    }

    fn breathe(&self) {
        real::breathe();
    }

    fn sleep(&self) {
        if pic::timer_would_wake() { real::halt() } else { real::breathe() }
    }

    fn bios(&self, regs: &mut Regs) {
        let outer = IN_BIOS.swap(true, Ordering::Relaxed);
        real::interrupt(0x13, regs);
        IN_BIOS.store(outer, Ordering::Relaxed);
    }
}
