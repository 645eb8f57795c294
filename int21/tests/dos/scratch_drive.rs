//! The drive in memory that the shell asks for.

use crate::machine::Pc;
use abi::extension::SCRATCH_DRIVE;

#[test]
fn the_scratch_drive_has_a_letter_only_while_it_is_shown() {
    let mut pc = Pc::new();
    assert!(pc.call(SCRATCH_DRIVE, 0, 0, &[]).carry());
    assert_eq!(pc.call(SCRATCH_DRIVE, 1, 0, &[]).dx(), 26);
    let handle = pc.open(0x3C00, "Z:\\PIPE");
    assert!(!pc.call(SCRATCH_DRIVE, 0, 0, &[]).carry());
    assert!(pc.call(0x3D00, 0, 0, b"Z:\\PIPE\0").carry());

    pc.write(handle, b"kept");
    assert!(!pc.call(0x3E00, handle, 0, &[]).carry());
    assert_eq!(pc.call(SCRATCH_DRIVE, 1, 0, &[]).dx(), 26);
    let handle = pc.open(0x3D00, "Z:\\PIPE");
    assert_eq!(pc.read(handle, 9), b"kept");
}
