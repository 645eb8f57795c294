//! A disk, through INT 13h.

use abi::FarPtr;
use boot_chain::{Chs, Geometry};
use core::arch::asm;

/// How often a read is tried. A floppy's first attempts may come before its motor is up to speed.
pub const ATTEMPTS: u8 = 5;

/// The BIOS's number for a drive.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct DriveNumber(pub u8);

impl DriveNumber {
    #[inline(always)]
    pub fn is_floppy(self) -> bool {
        self.0 < 0x80
    }

    /// Whether the BIOS takes plain sector numbers for this drive.
    #[inline(always)]
    pub fn has_lba(self) -> bool {
        let answer: u16;
        // SAFETY: a question, which changes nothing. Only a BIOS that knows it swaps BX's bytes.
        unsafe {
            asm!(
                "push dx", "mov ah, 0x41", "mov bx, 0x55AA", "int 0x13", "pop dx",
                "shr cx, 1", "adc bx, bx",
                in("dl") self.0, out("ax") _, out("bx") answer, out("cx") _,
            );
        }
        answer == 0xAA55 << 1 | 1
    }

    /// The shape that the BIOS gives a hard disk.
    #[inline(always)]
    pub fn geometry(self) -> Geometry {
        let (last_sector, last_head): (u8, u8);
        // SAFETY: a question, which changes nothing. For a hard disk it leaves ES and DI alone.
        unsafe {
            asm!(
                "mov ah, 8", "int 0x13",
                inout("dl") self.0 => _, out("dh") last_head, out("cl") last_sector,
                out("ch") _, out("ax") _, out("bx") _,
            );
        }
        Geometry { heads: u16::from(last_head) + 1, sectors_per_track: (last_sector & 0x3F).into() }
    }

    #[inline(always)]
    pub fn reset(self) {
        // SAFETY: it touches none of our memory.
        unsafe { asm!("xor ax, ax", "int 0x13", in("dl") self.0, out("ax") _) }
    }

    /// Says whether it worked. A BIOS without this call says no.
    ///
    /// # Safety
    /// Nothing else may be using the memory that the sectors go to.
    #[inline(always)]
    pub unsafe fn read_lba(self, start: u32, count: u8, to: FarPtr) -> bool {
        // SAFETY: the caller's. The pushes build the BIOS's packet, from its end to its start,
        // and the first POPA drops it.
        unsafe {
            asm!(
                "pusha", "push ds", "push ds", "push {start:e}", "push {segment:x}", "push bx",
                "push {count:x}", "push 16", "mov si, sp", "mov ah, 0x42", "stc", "int 0x13",
                "popa", "popa", "jnc {worked}",
                start = in(reg) start, segment = in(reg) to.segment, in("bx") to.offset,
                count = in(reg) u16::from(count), in("dl") self.0, worked = label { return true },
            );
        }
        false
    }

    /// Says whether it worked. The sectors lie on one track.
    ///
    /// # Safety
    /// Nothing else may be using the memory that the sectors go to.
    #[inline(always)]
    pub unsafe fn read_chs(self, start: Chs, count: u8, to: FarPtr) -> bool {
        // SAFETY: the caller's.
        unsafe {
            asm!(
                "pusha", "mov es, {segment:x}", "int 0x13", "push ds", "pop es", "popa",
                "jnc {worked}",
                in("ax") 0x0200 | u16::from(count), in("dl") self.0,
                in("ch") start.cylinder_low, in("cl") start.cylinder_high_and_sector,
                in("dh") start.head, segment = in(reg) to.segment, in("bx") to.offset,
                worked = label { return true },
            );
        }
        false
    }

    /// Reads one sector to an address in the first 64 KiB, or gives up.
    ///
    /// # Safety
    /// Nothing else may be using the 512 bytes at the address.
    #[inline(always)]
    pub unsafe fn read_sector(self, geometry: impl Fn() -> Geometry, sector: u32, address: usize) {
        let to = FarPtr::new(0, address as u16);
        let mut attempts = ATTEMPTS;
        while attempts > 0 {
            // SAFETY: the caller's.
            let worked = unsafe {
                !self.is_floppy() && self.read_lba(sector, 1, to)
                    || geometry().address(sector).is_some_and(|start| self.read_chs(start, 1, to))
            };
            if worked {
                return;
            }
            self.reset();
            attempts -= 1;
        }
        crate::give_up(c"Read error")
    }
}
