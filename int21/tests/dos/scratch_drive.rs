//! The drive in memory that the shell asks for.

use crate::machine::TestDos;
use abi::extension::SCRATCH_DRIVE;

#[test]
fn the_scratch_drive_has_a_letter_only_while_it_is_shown() {
    let mut dos = TestDos::new();
    assert!(dos.call(SCRATCH_DRIVE, 0, 0, &[]).carry());
    assert_eq!(dos.call(SCRATCH_DRIVE, 1, 0, &[]).dx(), 26);
    let handle = dos.open(0x3C00, "Z:\\PIPE");
    assert!(!dos.call(SCRATCH_DRIVE, 0, 0, &[]).carry());
    assert!(dos.call(0x3D00, 0, 0, b"Z:\\PIPE\0").carry());

    dos.write(handle, b"kept");
    assert!(!dos.call(0x3E00, handle, 0, &[]).carry());
    assert_eq!(dos.call(SCRATCH_DRIVE, 1, 0, &[]).dx(), 26);
    let handle = dos.open(0x3D00, "Z:\\PIPE");
    assert_eq!(dos.read(handle, 9), b"kept");
}
