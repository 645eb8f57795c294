//! DOS as the rest of the core sees it.

/// Commits the volumes of a BIOS drive, before a program reads or writes it through INT 13h.
pub fn write_back(_bios_drive: u8) {}

/// Forgets what is cached of a BIOS drive, after a program has written it through INT 13h.
pub fn invalidate(_bios_drive: u8) {}
