//! The front of a kernel file that unpacks itself. The loader enters it where the file lies, as
//! it would the kernel, and the compressed image follows it.

#![no_std]
#![no_main]

use boot_chain::kernel_file::ENTRY_IN_IMAGE;
use boot_stages as _;

core::arch::global_asm!(
    include_str!("../../../lz/src/unpack.S"),
    ".section .start, \"ax\"",
    ".code32",
    ".global start",
    "start:",
    "pushal",
    "movl $stream, %ebp",
    "movl ${image}, %edi",
    "lz_unpack",
    "popal",
    "jmp *{image} + {entry}",
    "stream:",
    ".code16",
    ".text",
    image = const abi::map::CORE,
    entry = const ENTRY_IN_IMAGE,
    options(att_syntax),
);
