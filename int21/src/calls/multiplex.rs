//! INT 2Fh: DOS's share of it. A call that nobody knows comes back untouched.

use crate::call::Progress;
use crate::country::capital;
use crate::dos::Dos;
use crate::drives::Letter;
use crate::error::{Code, Result};
use crate::machine::{Activity, Machine};
use crate::open_files::Handle;
use abi::map::DOS;
use abi::tables::{self, LISTS};
use abi::{FarPtr, Regs};
use alloc::vec::Vec;

const INSTALLED: u8 = 0xFF;

impl<M: Machine> Dos<M> {
    pub(crate) fn multiplex(&mut self, regs: &mut Regs) {
        match regs.ax() {
            // SHARE, and DOS itself.
            0x1000 | 0x1200 => regs.set_al(INSTALLED),
            0x1201..=0x12FF => self.internal_service(regs),
            0x1680 => {
                self.activity = Activity::Yielding;
                regs.set_al(0);
            }
            0x4A01 => {
                let (start, size) = self.machine.free_high();
                regs.set_es_di(as_in_segment_ffff(start));
                regs.set_bx(size);
            }
            0x4A02 => {
                let block = self.machine.take_high(regs.bx());
                regs.set_bx(block.map_or(0, |_| regs.bx().next_multiple_of(16)));
                regs.set_es_di(block.map_or(FarPtr::END, as_in_segment_ffff));
            }
            _ => {}
        }
    }

    /// 12xxh. Some take a word that the caller has pushed.
    fn internal_service(&mut self, regs: &mut Regs) {
        let pushed: u8 = self.machine.get(regs.stack());
        match regs.al() {
            0x03 => regs.ds = DOS.0,
            0x04 => {
                regs.set_al(if pushed == b'/' { b'\\' } else { pushed });
                regs.set_zero(regs.al() == b'\\');
            }
            0x11 => self.put_string(regs.es_di(), &self.normalized(regs.ds_si())),
            0x12 => regs.set_cx(self.normalized(regs.es_di()).len() as u16 + 1),
            0x13 => regs.set_al(capital(pushed, self.locale.code_page)),
            0x14 => regs.set_zero(regs.ds_si() == regs.es_di()),
            0x16 | 0x17 | 0x20 => self.find_table(regs, pushed),
            0x1E => regs.set_zero(self.normalized(regs.ds_si()) == self.normalized(regs.es_di())),
            0x21 => self.as_int_21(regs, 0x6000),
            0x25 => regs.set_cx(self.normalized(regs.ds_si()).len() as u16 + 1),
            0x26 => self.as_int_21(regs, 0x3D00 | u16::from(regs.cl())),
            0x27 => self.as_int_21(regs, 0x3E00),
            0x28 => self.as_int_21(regs, 0x4200 | regs.bp() & 0xFF),
            0x29 => self.as_int_21(regs, 0x3F00),
            0x2B => self.as_int_21(regs, 0x4400 | regs.bp() & 0xFF),
            0x2C => {
                let first = LISTS.nul().next().get(&self.machine);
                regs.set_ax(first.offset);
                regs.set_bx(first.segment);
            }
            0x2D => regs.set_ax(tables::SDA.error().get(&self.machine)),
            _ => {}
        }
    }

    fn as_int_21(&mut self, regs: &mut Regs, ax: u16) {
        regs.set_ax(ax);
        self.dispatch(regs, Progress::default());
    }

    /// A file name in capitals and with backslashes.
    fn normalized(&self, at: FarPtr) -> Vec<u8> {
        let normal = |byte| if byte == b'/' { b'\\' } else { capital(byte, self.locale.code_page) };
        self.bytes_until(at, 0, 0xFFFE).into_iter().map(normal).collect()
    }

    fn find_table(&mut self, regs: &mut Regs, pushed: u8) {
        let outcome: Result<()> = match regs.al() {
            0x16 => {
                let entry = u8::try_from(regs.bx())
                    .ok()
                    .and_then(|index| tables::sft_entry(&self.machine, index));
                entry.map(|entry| regs.set_es_di(entry.pointer())).ok_or(Code::InvalidHandle.into())
            }
            0x17 if pushed >= LISTS.last_drive().get(&self.machine) => {
                Err(Code::InvalidDrive.into())
            }
            0x17 => {
                regs.set_ds_si(self.cds_place(Letter(pushed)).pointer());
                Ok(())
            }
            _ => self.handle_slot(Handle(regs.bx())).map(|slot| regs.set_es_di(slot.pointer())),
        };
        regs.set_carry(outcome.is_err());
        if let Err(stop) = outcome {
            regs.set_al(stop.code() as u8);
        }
    }
}

fn as_in_segment_ffff(pointer: FarPtr) -> FarPtr {
    FarPtr::from_linear(pointer.linear())
}
