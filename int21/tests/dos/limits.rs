//! The limits that the manual states: the last that works, and the error after it.

use crate::machine::{BUFFER, TestDos};
use abi::extension::SET_VERSION;
use abi::tables::SectorTransfer;
use abi::{FarPtr, Memory, Regs, Segment};
use zerocopy::IntoBytes;

fn error(regs: Regs) -> Option<u16> {
    regs.carry().then(|| regs.ax())
}

/// How often a call works, and then its error. It gets the number of the attempt.
fn until_refused(mut call: impl FnMut(u16) -> Regs) -> (u16, u16) {
    (0..=u16::MAX).find_map(|attempt| Some((attempt, error(call(attempt))?))).unwrap()
}

fn with_path(dos: &mut TestDos, ax: u16, path: &str) -> Regs {
    dos.machine.write(BUFFER, &[path.as_bytes(), &[0]].concat());
    dos.int_21(Regs { ds: BUFFER.segment, es: BUFFER.segment, ..Regs::with_ax(ax) })
}

/// An absolute path of so many bytes, whose directories have the longest short names.
fn path_of(length: usize) -> String {
    let text: String = "ABCDEFGH.IJK\\".chars().cycle().take(length - 4).collect();
    format!("A:\\{text}X")
}

#[test]
fn a_process_has_20_handles_and_the_system_128_files() {
    let mut dos = TestDos::new();
    assert_eq!(until_refused(|_| dos.call(0x3D00, 0, 0, b"NUL\0")), (20 - 5, 4));
    assert_eq!(error(dos.call(0x6700, 65_535, 0, &[])), Some(1));
    assert_eq!(error(dos.call(0x6700, 65_534, 0, &[])), None);
    // The five standard handles share three entries.
    assert_eq!(until_refused(|_| dos.call(0x3D00, 0, 0, b"NUL\0")), (128 - 3 - 15, 4));
}

#[test]
fn there_are_256_long_searches_1024_locks_and_256_versions() {
    let mut dos = TestDos::new();
    let file = dos.open(0x3C00, "A");
    assert_eq!(until_refused(|_| with_path(&mut dos, 0x714E, "*")), (256, 4));
    let lock = |at: u16| Regs { ebx: file.into(), edx: at.into(), edi: 1, ..Regs::with_ax(0x5C00) };
    assert_eq!(until_refused(|at| dos.int_21(lock(at))), (1024, 0x24));
    let name = |number| format!("{number}.EXE\0");
    assert_eq!(until_refused(|row| dos.call(SET_VERSION, 5, 0, name(row).as_bytes())), (256, 8));
}

#[test]
fn a_path_has_127_bytes_or_259() {
    let mut dos = TestDos::new();
    for (ax, longest) in [(0x6000, 127), (0x7160, 259)] {
        assert_eq!(error(with_path(&mut dos, ax, &path_of(longest))), None);
        assert_eq!(error(with_path(&mut dos, ax, &path_of(longest + 1))), Some(3));
    }
}

#[test]
fn a_current_directory_has_66_bytes() {
    let mut dos = TestDos::new();
    let parent = &path_of(60)[..54];
    let [fitting, long] = ["ABCDEFGH.IJ", "ABCDEFGH.IJK"].map(|name| format!("{parent}\\{name}"));
    for path in [&parent[..15], &parent[..28], &parent[..41], parent, &fitting, &long] {
        assert_eq!(error(with_path(&mut dos, 0x7139, path)), None);
    }
    assert_eq!((fitting.len(), error(with_path(&mut dos, 0x3B00, &fitting))), (66, None));
    assert_eq!(error(with_path(&mut dos, 0x3B00, &long)), Some(3));
}

#[test]
fn an_environment_has_32_kib() {
    let (environment, block) = (Segment(0x7000), FarPtr::new(0x8000, 0));
    for (length, outcome) in [(32 * 1024 - 1, None), (32 * 1024, Some(0x0A))] {
        let mut dos = TestDos::new();
        let file = dos.open(0x3C00, "A.COM");
        dos.write(file, b"\xC3");
        dos.machine.write(environment.at(0), &vec![b'x'; length]);
        dos.machine.put(block, environment);
        dos.machine.write(BUFFER, b"A.COM\0");
        let load = Regs { ds: BUFFER.segment, es: block.segment, ..Regs::with_ax(0x4B01) };
        assert_eq!(error(dos.int_21(load)), outcome);
    }
}

#[test]
fn a_transfer_of_sectors_has_128_kib() {
    let mut dos = TestDos::new();
    for (count, outcome) in [(256, None), (257, Some(0x1F))] {
        let transfer = SectorTransfer { first: 0, count, buffer: FarPtr::new(0x7000, 0) };
        assert_eq!(error(dos.call(0x7305, 0, 0xFFFF, transfer.as_bytes())), outcome);
    }
}

#[test]
fn an_fcb_keeps_to_its_file_however_many_are_opened_after_it() {
    let mut dos = TestDos::new();
    let first = FarPtr::new(0x7000, 0);
    let on_first = |ax| Regs { ds: first.segment, ..Regs::with_ax(ax) };
    dos.machine.write(first, b"\0FIRST      ");
    dos.int_21(on_first(0x1600));
    dos.call(0x1600, 0, 0, b"\0OTHER      ");
    for _ in 2..=u16::MAX {
        dos.call(0x0F00, 0, 0, &[]);
    }
    assert_eq!([0x1500, 0x1000].map(|ax| dos.int_21(on_first(ax)).al()), [0, 0]);
    for (name, size) in [("FIRST", 128), ("OTHER", 0)] {
        let file = dos.open(0x3D00, name);
        assert_eq!(dos.read(file, 200).len(), size, "{name}");
    }
}
