//! The BIOS's variables that concern disks.

use memory::Linear;

/// The vector of INT 13h, and the one that points to the floppy parameter table.
pub const DISK_VECTOR: Linear = Linear(0x13 * 4);
pub const FLOPPY_TABLE_VECTOR: Linear = Linear(0x1E * 4);

/// Bit 0 says that there are floppy drives, and bits 6 and 7 how many more than one.
pub const EQUIPMENT: Linear = Linear(0x410);
/// One bit for each drive whose head position the BIOS trusts, and [`FLOPPY_INTERRUPTED`].
pub const FLOPPY_CALIBRATED: Linear = Linear(0x43E);
pub const FLOPPY_INTERRUPTED: u8 = 0x80;
/// One bit for each running motor, and the selected drive in bits 4 and 5.
pub const MOTORS_RUNNING: Linear = Linear(0x43F);
/// Timer ticks until the motors stop.
pub const MOTOR_TICKS: Linear = Linear(0x440);
/// Timer ticks since midnight.
pub const TICKS: Linear = Linear(0x46C);
pub const HARD_DISK_STATUS: Linear = Linear(0x474);
pub const HARD_DISK_COUNT: Linear = Linear(0x475);
