//! Starting a process that a test will send signals to.

use std::os::unix::process::CommandExt;
use std::process::Command;

/// The tests may run under `nohup` or in the background, and a child inherits what they ignore.
pub fn with_default_signals(command: &mut Command) -> &mut Command {
    let reset = || {
        for signal in 1..32 {
            // SAFETY: no handler is installed. The signals that cannot be set refuse.
            unsafe { libc::signal(signal, libc::SIG_DFL) };
        }
        Ok(())
    };
    // SAFETY: the closure only makes system calls; it takes no lock and allocates nothing.
    unsafe { command.pre_exec(reset) }
}
