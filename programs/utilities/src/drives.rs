//! DRIVES: shows each drive's driver, file system and size.

use abi::extension::DRIVER_NAME;
use alloc::vec::Vec;
use dos::command::Manual;
use dos::text::{Text, left, right};
use dos::{Dos, Drive, Error, FarPtr, Memory, Regs, Space};

const MANUAL: Manual = Manual {
    help: "Shows which driver serves each drive, and what is in the drive.

DRIVES

The line DISKS=BIOS in CONFIG.SYS puts every disk on the BIOS.
",
    prefix: "",
    failure: 1,
};

const LETTERS: u8 = 26;
const NAME_SIZE: usize = 16;

/// An INT 24h handler: `mov [cs:8], di; mov al, 3; iret`. It notes the error and fails the call.
const QUIET_HANDLER: [u8; 8] = [0x2E, 0x89, 0x3E, 0x08, 0x00, 0xB0, 0x03, 0xCF];
const SET_CRITICAL_HANDLER: u16 = 0x2524;
const NOT_READY: u8 = 2;
const UNKNOWN_MEDIA: u8 = 7;

pub fn run(dos: &impl Dos) -> u8 {
    MANUAL.run(dos, |command| {
        command.words(0, 0)?;
        driver(dos, dos.current_drive())?;
        let last_error = silence_critical_errors(dos)?;
        command.out.line(row("Drive", "Driver", volume("Type", "Size", "Free")));
        for drive in (0..LETTERS).map(Drive) {
            if let Ok(driver) = driver(dos, drive) {
                command.out.line(row(drive, driver, contents(dos, drive, last_error)));
            }
        }
        Ok(0)
    })
}

fn row(drive: impl Text, driver: impl Text, contents: impl Text) -> impl Text {
    (left(7, drive), left(13, driver), contents)
}

fn volume(kind: &str, size: impl Text, free: impl Text) -> Vec<u8> {
    (left(6, kind), right(17, size), right(17, free)).to_bytes()
}

fn driver(dos: &impl Dos, drive: Drive) -> Result<Vec<u8>, Error> {
    let mut regs = Regs { edx: drive.number().into(), ..Regs::with_ax(DRIVER_NAME) };
    let name = dos.transfer_buffer(NAME_SIZE)?;
    regs.set_es_di(name);
    dos.int21(&mut regs).map(|()| dos.read_string(name, NAME_SIZE))
}

/// Keeps an empty drive from raising a question. Returns where the last error's code is kept.
fn silence_critical_errors(dos: &impl Dos) -> Result<FarPtr, Error> {
    let handler = dos.allocate(1)?.at(0);
    dos.write_memory(handler, &QUIET_HANDLER);
    let mut regs = Regs::with_ax(SET_CRITICAL_HANDLER);
    regs.set_ds_dx(handler);
    dos.interrupt(0x21, &mut regs);
    Ok(handler.plus(QUIET_HANDLER.len()))
}

fn contents(dos: &impl Dos, drive: Drive, last_error: FarPtr) -> Vec<u8> {
    dos.memory().put(last_error, 0_u8);
    let Ok(space) = dos.space(drive) else {
        return match dos.memory().get(last_error) {
            NOT_READY => "no disk".to_bytes(),
            UNKNOWN_MEDIA => "not formatted".to_bytes(),
            _ => "unreadable".to_bytes(),
        };
    };
    let kib = |bytes: u64| (dos.country().number(bytes >> 10), " K");
    let kind = if is_remote(dos, drive) { "" } else { fat_type(space) };
    volume(kind, kib(space.total_bytes()), kib(space.free_bytes()))
}

fn is_remote(dos: &impl Dos, drive: Drive) -> bool {
    const DRIVE_ATTRIBUTES: u16 = 0x4409;
    const REMOTE: u16 = 0x1000;
    let mut regs = Regs { ebx: drive.number().into(), ..Regs::with_ax(DRIVE_ATTRIBUTES) };
    dos.int21(&mut regs).is_ok() && regs.dx() & REMOTE != 0
}

fn fat_type(space: Space) -> &'static str {
    match space.total_clusters {
        ..4085 => "FAT12",
        4085..65_525 => "FAT16",
        _ => "FAT32",
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_run;
    use dos::fake::Fake;

    #[test]
    fn the_type_follows_from_the_number_of_clusters() {
        let space =
            |total_clusters| Space { total_clusters, free_clusters: 0, bytes_per_cluster: 512 };
        let types = [4084, 4085, 65_524, 65_525].map(space).map(fat_type);
        assert_eq!(types, ["FAT12", "FAT16", "FAT16", "FAT32"]);
    }

    #[test]
    fn another_dos_gets_an_error_and_no_table() {
        let dos = Fake::new().with_interrupt(0x21, |_, regs| regs.set_ax(1));
        assert_run!(&dos, "", 1, "Invalid function\n");
    }
}
