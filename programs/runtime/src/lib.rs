//! Makes a 32-bit Rust program a DOS program.
//!
//! A program's file starts with a real-mode stub. That unpacks the flat image into an XMS block, or
//! into conventional memory if there is none, and enters it through the kernel's gate code. About
//! 2 KiB stay below 640 KiB: the PSP, the gate, a scratch area for paths and a stack for calls.
//!
//! ```text
//! #![no_std]
//! #![no_main]
//! runtime::main!(hello::run);    // fn run(dos: &impl Dos) -> u8, the exit code
//! ```
//!
//! On the host this crate is empty, so a program's logic builds and tests there.

#![no_std]
#![cfg(target_os = "none")]
#![feature(link_arg_attribute)]

extern crate alloc;

mod buffers;
mod calls;
mod direct;
mod entries;
mod failure;
mod heap;
mod real;
mod stub;

pub use calls::RealDos;
pub use entries::{Handler, Resume, child_is_running, entry, hook};
pub use real::exit;

include!(concat!(env!("OUT_DIR"), "/link.rs"));

/// Names the program's main function, which gets `&RealDos` and returns the exit code.
#[macro_export]
macro_rules! main {
    ($run:expr) => {
        #[unsafe(no_mangle)]
        fn program_main() -> u8 {
            $run(&$crate::RealDos)
        }
    };
}

/// Where the stub enters the image, with the linear addresses of the two.
#[unsafe(no_mangle)]
extern "C" fn program_start(stub_base: u32, image_base: u32) -> ! {
    unsafe extern "Rust" {
        safe fn program_main() -> u8;
    }
    stub::adopt(stub_base, image_base);
    failure::catch_exceptions();
    stub::shrink();
    heap::create();
    exit(program_main())
}
