//! The locks that QEMU takes on its disk images.

use std::fs::File;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    Read,
    Write,
}

/// QEMU locks single bytes, one for each thing that it does with an image. A writer's lock on all
/// of them also keeps QEMU from starting on the image meanwhile.
#[cfg(target_os = "linux")]
pub fn qemu_objects(file: &File, access: Access) -> bool {
    use std::os::fd::AsRawFd;
    const WRITING_BYTE: libc::off_t = 101;
    const TO_THE_END: libc::off_t = 0;

    let (command, start, length) = match access {
        Access::Read => (libc::F_OFD_GETLK, WRITING_BYTE, 1),
        Access::Write => (libc::F_OFD_SETLK, 0, TO_THE_END),
    };
    // SAFETY: the structure holds nothing but numbers.
    let mut lock: libc::flock = unsafe { std::mem::zeroed() };
    (lock.l_type, lock.l_start, lock.l_len) = (libc::F_WRLCK as _, start, length);
    // SAFETY: the file is open, and both commands take such a structure.
    if unsafe { libc::fcntl(file.as_raw_fd(), command, &mut lock) } < 0 {
        return std::io::Error::last_os_error().kind() == std::io::ErrorKind::WouldBlock;
    }
    access == Access::Read && lock.l_type != libc::F_UNLCK as libc::c_short
}

/// Elsewhere QEMU takes no locks unless it is told to.
#[cfg(not(target_os = "linux"))]
pub fn qemu_objects(_: &File, _: Access) -> bool {
    false
}
