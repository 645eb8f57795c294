//! The real-mode code in low memory that is more than a way into the core, and where it lies.

use crate::entries::Fixed;
use abi::map::{DOS, LOW_CODE};
use abi::{FarPtr, Segment};
use core::arch::global_asm;
use gate::offset;

/// How many of DOS's own drivers have a strategy routine.
pub const DEVICES: usize = 13;

global_asm!(
    include_str!("dos_stubs.S"),
    include_str!("xms_stubs.S"),
    AFTER_WAIT = const Fixed::AfterWait as u16,
    DEVICE_REQUEST = const Fixed::DeviceRequest as u16,
    DEVICES = const DEVICES,
    options(att_syntax),
);

/// Defines a function for each label, which gives its address.
macro_rules! labels {
    ($($(#[$text:meta])* $name:ident = $label:ident;)*) => {$(
        $(#[$text])*
        #[inline]
        pub fn $name() -> FarPtr {
            DOS.at(offset!($label))
        }
    )*};
}

labels! {
    /// An interrupt handler that does nothing.
    interrupt_return = low_iret;
    far_return = dos_far_return;
    /// An interrupt handler that sleeps until another has been served.
    sleep = await_interrupt;
    /// Does INT 28h, sleeps, and goes on to [`Fixed::AfterWait`].
    wait = dos_wait;
    /// INT 23h until a shell takes it.
    break_ends_program = dos_break_ends_program;
    /// INT 24h until a shell takes it.
    critical_error_fails = dos_critical_error_fails;
    /// For each of the [`DEVICES`], a near call of [`Fixed::DeviceRequest`].
    device_strategies = dos_strategies;
    /// The XMS driver's entry point.
    xms = xms_entry;
    /// Holds the pointer to where that goes on.
    xms_target = xms_core;
    /// INT 15h, which sorts the calls that concern memory from the others.
    int15 = xms_int15;
    /// Holds the pointer to the handler of the first kind.
    int15_memory_target = xms_int15_core;
    /// Holds the pointer to the handler of the others.
    int15_bios_target = xms_int15_bios;
}

/// The first paragraph after all of the kernel's code in low memory.
pub fn end() -> Segment {
    DOS.plus((LOW_CODE.offset + offset!(low_code_size)).div_ceil(16))
}
