//! The checker, on volumes that are damaged on purpose, with fsck.fat as a second opinion.

mod chains;
mod entries;
mod layout;
mod memory;
mod random;
mod specimen;
mod system_area;
