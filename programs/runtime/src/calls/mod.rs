//! The `dos` crate's calls, made with INT 21h. This file has the ways to make one.

mod console;
mod directories;
mod files;
mod find;
mod process;
mod system;

use crate::real::{self, Call};
use crate::stub::LowMemory;
use crate::{buffers, entries};
use abi::{FarPtr, Memory, Regs};
use dos::{Error, Machine, Result};

/// The DOS that this program runs on.
#[derive(Clone, Copy)]
pub struct RealDos;

/// The registers for a call, but for its pointers.
fn regs(ax: u16, bx: u16, cx: u16, dx: u16) -> Regs {
    Regs { ebx: bx.into(), ecx: cx.into(), edx: dx.into(), ..Regs::with_ax(ax) }
}

impl RealDos {
    /// For a call that reports failure with the carry flag.
    #[inline(never)]
    fn call(self, mut regs: Regs) -> Result<Regs> {
        self.int21(&mut regs).map_err(|error| self.cause_of(error))?;
        Ok(regs)
    }

    /// The old calls have few codes, so a disk's fault or a sharing violation hides behind them.
    fn cause_of(self, error: Error) -> Error {
        let may_hide = (Error::FILE_NOT_FOUND.0..=Error::ACCESS_DENIED.0).contains(&error.0);
        if !may_hide && error != Error::CRITICAL_FAILURE {
            return error;
        }
        let cause = Error(self.ask(Regs::with_ax(0x5900)).ax());
        let is_fault = (Error::WRITE_PROTECTED.0..=Error::DISK_FULL.0).contains(&cause.0);
        match cause {
            Error::CRITICAL_FAILURE => entries::last_fault(),
            _ if is_fault => cause,
            _ => error,
        }
    }

    /// For a call that tidies up, and so must not be lost to a Ctrl-C that the program catches.
    #[inline(never)]
    pub(crate) fn insist(self, regs: &mut Regs) -> Result<()> {
        let request = *regs;
        loop {
            match self.int21(regs) {
                Err(Error::INTERRUPTED) => *regs = request,
                result => return result,
            }
        }
    }

    /// For a call that cannot fail, or that says so in its own way.
    #[inline(never)]
    pub(crate) fn ask(self, mut regs: Regs) -> Regs {
        let _ = self.insist(&mut regs);
        regs
    }

    /// For one of Ferrodos's own calls, on the path at DS:DX.
    #[inline(never)]
    fn call_own(self, path: &[u8], mut request: Regs) -> Result<Regs> {
        const UNSUPPORTED: Error = Error(0x7300);
        request.set_ds_dx(buffers::path(path)?);
        match self.int21(&mut request) {
            Ok(()) => Ok(request),
            Err(UNSUPPORTED) => Err(Error::INVALID_FUNCTION),
            // Ferrodos hides no fault behind this one, which every copy to a new name meets.
            Err(error @ Error::FILE_NOT_FOUND) => Err(error),
            Err(error) => Err(self.cause_of(error)),
        }
    }

    /// Tries function 71xxh, and on a DOS without long names its classic twin.
    #[inline(never)]
    fn call_long_or(self, long: Regs, classic: Regs) -> Result<Regs> {
        self.call_long(long).unwrap_or_else(|| self.call(classic))
    }

    /// Gives nothing on a DOS without long names.
    fn call_long(self, regs: Regs) -> Option<Result<Regs>> {
        const UNSUPPORTED: u16 = 0x7100;
        match self.call(regs) {
            Err(Error(UNSUPPORTED) | Error::INVALID_FUNCTION) => None,
            Ok(regs) if regs.ax() == UNSUPPORTED => None,
            result => Some(result),
        }
    }
}

impl Machine for RealDos {
    fn interrupt(&self, vector: u8, regs: &mut Regs) {
        let _ = real::call(Call::Interrupt(vector), regs);
    }

    fn call_far(&self, target: FarPtr, regs: &mut Regs) {
        let _ = real::call(Call::Far(target), regs);
    }

    fn read_memory(&self, at: FarPtr, buffer: &mut [u8]) {
        LowMemory.read(at, buffer);
    }

    fn write_memory(&self, at: FarPtr, data: &[u8]) {
        LowMemory.write(at, data);
    }

    fn transfer_buffer(&self, bytes: usize) -> Result<FarPtr> {
        let (block, size) = buffers::block();
        if size >= bytes.max(1) { Ok(block) } else { Err(Error::NO_MEMORY) }
    }
}
