//! Tiny transfers go through the windows, and nobody can tell.

use crate::machine::Pc;

fn pattern(length: usize) -> Vec<u8> {
    (0..length).map(|index| (index % 251) as u8).collect()
}

#[test]
fn most_tiny_transfers_need_no_core() {
    let (mut pc, data) = (Pc::new(), pattern(20_000));
    let file = pc.open(0x3C00, "A");
    for piece in data.chunks(7) {
        assert_eq!(usize::from(pc.write(file, piece).ax()), piece.len());
    }
    pc.call(0x3E00, file, 0, &[]);
    let file = pc.open(0x3D00, "A");
    let read: Vec<u8> = (0..2000).flat_map(|_| pc.read(file, 11)).collect();
    assert_eq!(read, data);
    assert!(pc.core_calls < 250, "{}", pc.core_calls);
}

#[test]
fn a_reader_sees_what_another_handle_has_just_written() {
    let mut pc = Pc::new();
    let writer = pc.open(0x3C00, "A");
    pc.write(writer, &pattern(100));
    let reader = pc.open(0x3D00, "A");
    assert_eq!([pc.read(reader, 1), pc.read(reader, 1), pc.read(reader, 1)].concat(), [0, 1, 2]);
    pc.call(0x4200, writer, 0, &[]);
    for byte in b"abcde" {
        pc.write(writer, &[*byte]);
    }
    assert_eq!(pc.read(reader, 3), b"de\x05");
}

#[test]
fn tiny_writes_fill_a_disk_to_its_last_byte_and_no_further() {
    let mut pc = Pc::new();
    let file = pc.open(0x3C00, "A");
    let written = (0..).take_while(|_| pc.write(file, &[7; 64]).ax() == 64).count() * 64;
    assert_eq!(written, 354 * 1024);
    assert!(!pc.call(0x3E00, file, 0, &[]).carry());
    pc.assert_disk_is_clean();
}

#[test]
fn a_window_does_not_outlive_its_handle() {
    let mut pc = Pc::new();
    for name in ["A", "B"] {
        let file = pc.open(0x3C00, name);
        pc.write(file, name.repeat(50).as_bytes());
        pc.call(0x3E00, file, 0, &[]);
    }
    for name in ["A", "B"] {
        let file = pc.open(0x3D00, name);
        pc.call(0x4202, file, 0xFFFF, &[]);
        pc.call(0x4200, file, 0, &[]);
        assert_eq!(
            (0..5).flat_map(|_| pc.read(file, 1)).collect::<Vec<_>>(),
            name.repeat(5).as_bytes()
        );
        assert!(pc.write(file, b"x").carry());
        pc.call(0x3E00, file, 0, &[]);
    }
}
