//! Turns a signal into an error, so that the command in hand is undone as after any other.

use libc::c_int;
use std::io;
use std::sync::atomic::{AtomicBool, Ordering};

/// These end a process unless it catches them. SIGPIPE does too, but Rust ignores that.
const ENDING: [c_int; 11] = [
    libc::SIGHUP,
    libc::SIGINT,
    libc::SIGQUIT,
    libc::SIGTERM,
    libc::SIGABRT,
    libc::SIGALRM,
    libc::SIGUSR1,
    libc::SIGUSR2,
    libc::SIGXCPU,
    libc::SIGXFSZ,
    libc::SIGVTALRM,
];
/// A true fault comes again when its handler returns, so these are caught only once.
const FAULTS: [c_int; 6] =
    [libc::SIGILL, libc::SIGTRAP, libc::SIGBUS, libc::SIGFPE, libc::SIGSEGV, libc::SIGSYS];

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// From now on a signal only makes [`check`] fail. That holds for a second one too, since a closed
/// terminal sends two, and the undoing must not be cut short.
pub fn catch_signals() -> io::Result<()> {
    ending_signals().try_for_each(|it| catch(it, libc::SA_RESTART))?;
    FAULTS
        .into_iter()
        .filter(|&it| !is_ignored(it))
        .try_for_each(|it| catch(it, libc::SA_RESETHAND))
}

/// Those that would end this process, but for faults.
pub(crate) fn ending_signals() -> impl Iterator<Item = c_int> {
    ENDING.into_iter().chain(other_signals()).filter(|&signal| !is_ignored(signal))
}

/// A signal that is ignored, as SIGHUP is under `nohup`, stays so.
fn is_ignored(signal: c_int) -> bool {
    // SAFETY: zeros are a valid action, and the call only fills it in.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}

pub fn check() -> io::Result<()> {
    if INTERRUPTED.load(Ordering::Relaxed) { Err(io::Error::other("interrupted")) } else { Ok(()) }
}

#[cfg(target_os = "linux")]
fn other_signals() -> impl Iterator<Item = c_int> {
    let named = [libc::SIGPROF, libc::SIGIO, libc::SIGPWR, libc::SIGSTKFLT];
    named.into_iter().chain(libc::SIGRTMIN()..=libc::SIGRTMAX())
}

#[cfg(not(target_os = "linux"))]
fn other_signals() -> impl Iterator<Item = c_int> {
    [libc::SIGPROF].into_iter()
}

fn catch(signal: c_int, flags: c_int) -> io::Result<()> {
    extern "C" fn note(_: c_int) {
        INTERRUPTED.store(true, Ordering::Relaxed);
    }
    let succeeded = |status| if status == 0 { Ok(()) } else { Err(io::Error::last_os_error()) };
    // SAFETY: zeros are a valid action, and the handler does nothing but store to an atomic.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        action.sa_sigaction = note as extern "C" fn(c_int) as libc::sighandler_t;
        action.sa_flags = flags;
        succeeded(libc::sigaction(signal, &action, std::ptr::null_mut()))
    }
}
