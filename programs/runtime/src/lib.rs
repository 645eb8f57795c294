//! Makes a 32-bit Rust program a DOS program.

#![no_std]
#![cfg(target_os = "none")]
