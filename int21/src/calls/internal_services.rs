//! INT 2Fh 12xxh: the routines of its own that MS-DOS lends to drivers and resident programs.

use super::Progress;
use super::dispatch::dispatch;
use super::suspend::registers_of_failed_call;
use crate::dos::Dos;
use crate::drives::Letter;
use crate::error::{Code, Result};
use crate::files::Handle;
use crate::guest::MemoryExt;
use crate::locale::capital;
use crate::machine::Machine;
use abi::map::DOS;
use abi::tables::{self, LISTS};
use abi::{FarPtr, Regs};
use alloc::vec::Vec;

/// Some take a word that the caller has pushed.
pub fn internal_service(dos: &mut Dos<impl Machine>, regs: &mut Regs) {
    let pushed: u8 = dos.machine.get(regs.stack());
    match regs.al() {
        0x02 => regs.set_es_bx(FarPtr::vector(pushed)),
        0x03 => regs.ds = DOS.0,
        0x04 => {
            regs.set_al(if pushed == b'/' { b'\\' } else { pushed });
            regs.set_zero(regs.al() == b'\\');
        }
        0x0D => {
            let now = dos.files.timestamp();
            regs.set_ax(now.date.0);
            regs.set_dx(now.time.0);
        }
        0x11 => {
            let name = normalized(dos, regs.ds_si());
            dos.machine.put_string(regs.es_di(), &name);
        }
        0x12 => regs.set_cx(normalized(dos, regs.es_di()).len() as u16 + 1),
        0x13 => regs.set_al(capital(pushed, dos.locale.code_page())),
        0x14 => regs.set_zero(regs.ds_si() == regs.es_di()),
        0x16 | 0x17 | 0x20 => find_table(dos, regs, pushed),
        0x18 => regs.set_ds_si(registers_of_failed_call(dos).unwrap_or(regs.ds_si())),
        0x1A => take_drive(dos, regs),
        // The days of February, CL years after 1980.
        0x1B => regs.set_al(if regs.cl().is_multiple_of(4) { 29 } else { 28 }),
        0x1E => regs.set_zero(normalized(dos, regs.ds_si()) == normalized(dos, regs.es_di())),
        0x21 => as_int_21(dos, regs, 0x6000),
        0x25 => regs.set_cx(normalized(dos, regs.ds_si()).len() as u16 + 1),
        0x26 => as_int_21(dos, regs, 0x3D00 | u16::from(regs.cl())),
        0x27 => as_int_21(dos, regs, 0x3E00),
        0x28 => as_int_21(dos, regs, 0x4200 | regs.bp() & 0xFF),
        0x29 => as_int_21(dos, regs, 0x3F00),
        0x2B => as_int_21(dos, regs, 0x4400 | regs.bp() & 0xFF),
        0x2C => {
            let first = LISTS.nul().next().get(&dos.machine);
            regs.set_ax(first.offset);
            regs.set_bx(first.segment);
        }
        0x2D => regs.set_ax(tables::SDA.error().get(&dos.machine)),
        _ => {}
    }
}

fn as_int_21(dos: &mut Dos<impl Machine>, regs: &mut Regs, ax: u16) {
    regs.set_ax(ax);
    dispatch(dos, regs, Progress::default());
}

/// Steps over a drive at DS:SI, and gives its number: 1 for A:, or 0 if there is none.
fn take_drive(dos: &Dos<impl Machine>, regs: &mut Regs) {
    const LOWER_CASE: u8 = 0x20;
    let [letter @ 1..=0xFF, b':'] = dos.machine.get::<[u8; 2]>(regs.ds_si()) else {
        return regs.set_al(0);
    };
    let number = (letter | LOWER_CASE).wrapping_sub(b'a' - 1);
    regs.set_al(if number == 0 { 0xFF } else { number });
    regs.set_si(regs.si().wrapping_add(2));
}

/// A file name in capitals and with backslashes.
fn normalized(dos: &Dos<impl Machine>, at: FarPtr) -> Vec<u8> {
    let normal = |byte| if byte == b'/' { b'\\' } else { capital(byte, dos.locale.code_page()) };
    dos.machine.bytes_until(at, 0, 0xFFFE).into_iter().map(normal).collect()
}

fn find_table(dos: &mut Dos<impl Machine>, regs: &mut Regs, pushed: u8) {
    let outcome: Result<()> = match regs.al() {
        0x16 => {
            let entry = u8::try_from(regs.bx())
                .ok()
                .and_then(|index| tables::sft_entry(&dos.machine, index));
            entry.map(|entry| regs.set_es_di(entry.pointer())).ok_or(Code::InvalidHandle.into())
        }
        0x17 if pushed >= LISTS.last_drive().get(&dos.machine) => Err(Code::InvalidDrive.into()),
        0x17 => {
            regs.set_ds_si(dos.drives().cds_place(Letter(pushed)).pointer());
            Ok(())
        }
        _ => dos.files.handle_slot(Handle(regs.bx())).map(|slot| regs.set_es_di(slot.pointer())),
    };
    regs.set_carry(outcome.is_err());
    if let Err(stop) = outcome {
        regs.set_al(stop.code() as u8);
    }
}
