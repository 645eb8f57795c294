//! Cures for the one great cost of TCG, QEMU's software emulation.
//!
//! TCG translates code in blocks, and keeps each until its bytes are overwritten. A write to a page
//! with such blocks searches them all, and so takes fifty to a thousand times as long as another.
//! The [`Sweeper`] has QEMU forget the blocks on pages that are being written; only those that
//! still run come back. [`padding`] moves a program so that these share no page with its variables.

#![cfg_attr(not(test), no_std)]
#![forbid(unsafe_code)]

extern crate alloc;

mod placement;
mod sweeper;

pub use placement::padding;
pub use sweeper::{Cycles, Pages, Sweeper};
