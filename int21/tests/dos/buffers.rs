//! Tiny transfers go through the buffers, and nobody can tell.

use crate::machine::TestDos;

fn pattern(length: usize) -> Vec<u8> {
    (0..length).map(|index| (index % 251) as u8).collect()
}

#[test]
fn most_tiny_transfers_need_no_core() {
    let (mut dos, data) = (TestDos::new(), pattern(20_000));
    let file = dos.open(0x3C00, "A");
    for piece in data.chunks(7) {
        assert_eq!(usize::from(dos.write(file, piece).ax()), piece.len());
    }
    dos.call(0x3E00, file, 0, &[]);
    let file = dos.open(0x3D00, "A");
    let read: Vec<u8> = (0..2000).flat_map(|_| dos.read(file, 11)).collect();
    assert_eq!(read, data);
    assert!(dos.core_calls < 250, "{}", dos.core_calls);
}

#[test]
fn a_reader_sees_what_another_handle_has_just_written() {
    let mut dos = TestDos::new();
    let writer = dos.open(0x3C00, "A");
    dos.write(writer, &pattern(100));
    let reader = dos.open(0x3D00, "A");
    assert_eq!([dos.read(reader, 1), dos.read(reader, 1), dos.read(reader, 1)].concat(), [0, 1, 2]);
    dos.call(0x4200, writer, 0, &[]);
    for byte in b"abcde" {
        dos.write(writer, &[*byte]);
    }
    assert_eq!(dos.read(reader, 3), b"de\x05");
}

#[test]
fn tiny_writes_fill_a_disk_to_its_last_byte_and_no_further() {
    let mut dos = TestDos::new();
    let file = dos.open(0x3C00, "A");
    let written = (0..).take_while(|_| dos.write(file, &[7; 64]).ax() == 64).count() * 64;
    assert_eq!(written, 354 * 1024);
    assert!(!dos.call(0x3E00, file, 0, &[]).carry());
    dos.assert_disk_is_clean();
}

#[test]
fn a_buffer_does_not_outlive_its_handle() {
    let mut dos = TestDos::new();
    for name in ["A", "B"] {
        let file = dos.open(0x3C00, name);
        dos.write(file, name.repeat(50).as_bytes());
        dos.call(0x3E00, file, 0, &[]);
    }
    for name in ["A", "B"] {
        let file = dos.open(0x3D00, name);
        dos.call(0x4202, file, 0xFFFF, &[]);
        dos.call(0x4200, file, 0, &[]);
        assert_eq!(
            (0..5).flat_map(|_| dos.read(file, 1)).collect::<Vec<_>>(),
            name.repeat(5).as_bytes()
        );
        assert!(dos.write(file, b"x").carry());
        dos.call(0x3E00, file, 0, &[]);
    }
}
