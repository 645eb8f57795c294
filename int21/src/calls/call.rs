//! One INT 21h call in progress.

use super::function::{Function, Traits};
use crate::devices::LineEditor;
use crate::drives::Names;
use abi::Regs;
use alloc::boxed::Box;
use core::ops::{Deref, DerefMut};

/// The caller's registers, as they will be after the return.
pub struct Call {
    pub function: &'static Function,
    pub regs: Regs,
    pub names: Names,
    /// The handler only found that nothing had happened yet.
    pub polled: bool,
    /// The file was opened so that critical errors just fail.
    pub fails_quietly: bool,
    pub progress: Progress,
}

/// What a call remembers when it is started again, after a wait or a critical error.
#[derive(Default)]
pub struct Progress {
    pub resumed: bool,
    /// How many bytes or records it has transferred.
    pub done: usize,
    pub line: Option<Box<LineEditor>>,
    /// The user has answered Fail or Abort, and what cannot be written is to be dropped.
    pub giving_up: bool,
    /// The user has answered Ignore.
    pub ignoring: bool,
}

impl Call {
    pub fn new(function: &'static Function, regs: Regs, progress: Progress) -> Self {
        let names = if function.traits.contains(Traits::LONG) { Names::Long } else { Names::Short };
        Self { function, regs, names, polled: false, fails_quietly: false, progress }
    }
}

impl Deref for Call {
    type Target = Regs;

    fn deref(&self) -> &Regs {
        &self.regs
    }
}

impl DerefMut for Call {
    fn deref_mut(&mut self) -> &mut Regs {
        &mut self.regs
    }
}
