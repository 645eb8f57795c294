//! Picks the handler of an INT 21h call, and turns its result into registers.

use crate::call::{Call, Progress};
use crate::dos::Dos;
use crate::error::{Code, Result, Stop};
use crate::machine::{Activity, Machine};
use abi::tables::SDA;
use abi::{Regs, quick};

pub type Handler<M> = fn(&mut Dos<M>, &mut Call) -> Result<()>;

/// How a function tells its caller of an error.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reply {
    /// It has no way to.
    Plain,
    /// The carry flag, with a code in AX.
    Carry,
    /// AL is 0, or else FFh.
    Status,
    /// AL has this value; on success the handler sets it.
    InAl(u8),
    /// AX is FFFFh.
    AllOnes,
}

/// The handler of each function that there is.
pub fn function<M: Machine>(number: u8) -> Option<(Handler<M>, Reply)> {
    use Reply::*;
    let pair = |handler: Handler<M>, reply| Some((handler, reply));
    match number {
        0x00 | 0x4C => pair(Dos::exit, Plain),
        0x01 => pair(Dos::read_key_with_echo, Plain),
        0x02 => pair(Dos::print_character, Plain),
        0x03 => pair(Dos::read_auxiliary, Plain),
        0x04 | 0x05 => pair(Dos::write_to_port, Plain),
        0x06 => pair(Dos::direct_console, Plain),
        0x07 | 0x08 => pair(Dos::read_key, Plain),
        0x09 => pair(Dos::print_string, Plain),
        0x0A => pair(Dos::read_line, Plain),
        0x0B => pair(Dos::input_status, Plain),
        0x0C => pair(Dos::flush_and_read, Plain),
        0x0D => pair(Dos::reset_disks, Plain),
        0x0E => pair(Dos::select_drive, Plain),
        0x0F => pair(Dos::fcb_open, Status),
        0x10 => pair(Dos::fcb_close, Status),
        0x11 => pair(Dos::fcb_find_first, Status),
        0x12 => pair(Dos::fcb_find_next, Status),
        0x13 => pair(Dos::fcb_delete, Status),
        0x14 | 0x15 => pair(Dos::fcb_sequential, InAl(1)),
        0x16 => pair(Dos::fcb_create, Status),
        0x17 => pair(Dos::fcb_rename, Status),
        0x19 | 0x1A | 0x25 | 0x2F | 0x30 | 0x34 | 0x35 | 0x50..=0x52 | 0x62 => {
            pair(Dos::answer_quickly, Plain)
        }
        0x1B | 0x1C => pair(Dos::allocation_information, InAl(0xFF)),
        0x1F | 0x32 => pair(Dos::drive_parameters, Status),
        0x21 | 0x22 => pair(Dos::fcb_random, InAl(1)),
        0x23 => pair(Dos::fcb_file_size, Status),
        0x24 => pair(Dos::fcb_set_random_record, Plain),
        0x26 => pair(Dos::copy_psp, Plain),
        0x27 | 0x28 => pair(Dos::fcb_random_block, InAl(1)),
        0x29 => pair(Dos::fcb_parse, Plain),
        0x2A => pair(Dos::get_date, Plain),
        0x2B => pair(Dos::set_date, Status),
        0x2C => pair(Dos::get_time, Plain),
        0x2D => pair(Dos::set_time, Status),
        0x2E | 0x54 => pair(Dos::verify_flag, Plain),
        0x31 => pair(Dos::stay_resident, Plain),
        0x33 => pair(Dos::system_values, InAl(0xFF)),
        0x36 => pair(Dos::free_space, AllOnes),
        0x37 => pair(Dos::switch_character, InAl(0xFF)),
        0x38 => pair(Dos::country, Carry),
        0x39 => pair(Dos::make_directory, Carry),
        0x3A => pair(Dos::remove_directory, Carry),
        0x3B => pair(Dos::change_directory, Carry),
        0x3C | 0x5B => pair(Dos::create, Carry),
        0x3D => pair(Dos::open, Carry),
        0x3E => pair(Dos::close, Carry),
        0x3F => pair(Dos::read, Carry),
        0x40 => pair(Dos::write, Carry),
        0x41 => pair(Dos::delete, Carry),
        0x42 => pair(Dos::seek, Carry),
        0x43 => pair(Dos::attributes, Carry),
        0x44 => pair(Dos::ioctl, Carry),
        0x45 => pair(Dos::duplicate, Carry),
        0x46 => pair(Dos::redirect, Carry),
        0x47 => pair(Dos::current_directory, Carry),
        0x48 => pair(Dos::allocate, Carry),
        0x49 => pair(Dos::free, Carry),
        0x4A => pair(Dos::resize, Carry),
        0x4B => pair(Dos::exec, Carry),
        0x4D => pair(Dos::exit_code, Carry),
        0x4E => pair(Dos::find_first, Carry),
        0x4F => pair(Dos::find_next, Carry),
        0x53 => pair(Dos::translate_bpb, Plain),
        0x55 => pair(Dos::create_child_psp, Plain),
        0x56 => pair(Dos::rename, Carry),
        0x57 => pair(Dos::file_times, Carry),
        0x58 => pair(Dos::allocation_strategy, Carry),
        0x59 => pair(Dos::extended_error, Plain),
        0x5A => pair(Dos::create_temporary, Carry),
        0x5C => pair(Dos::lock, Carry),
        0x5D => pair(Dos::internal, Carry),
        0x5E | 0x5F => pair(Dos::network, Carry),
        0x60 => pair(Dos::true_name, Carry),
        0x63 => pair(Dos::lead_bytes, Carry),
        0x65 => pair(Dos::extended_country, Carry),
        0x66 => pair(Dos::code_page, Carry),
        0x67 => pair(Dos::set_handle_count, Carry),
        0x68 | 0x6A => pair(Dos::commit, Carry),
        0x69 => pair(Dos::media_id, Carry),
        0x6C => pair(Dos::extended_open, Carry),
        0x71 => pair(Dos::long_name_call, Carry),
        0x73 => pair(Dos::fat32_call, Carry),
        _ => None,
    }
}

/// Whether MS-DOS serves the function on its disk stack. Such a call looks for Ctrl-C when BREAK is
/// on, and shows that the program has left its INT 24h handler.
fn is_disk_call(function: u8) -> bool {
    !matches!(function, 0x01..=0x0C | 0x30 | 0x33 | 0x50 | 0x51 | 0x59 | 0x62)
}

impl<M: Machine> Dos<M> {
    pub(crate) fn dispatch(&mut self, regs: &mut Regs, progress: Progress) {
        let number = regs.ah();
        let (handler, reply) = function::<M>(number).unwrap_or((Self::unknown, Reply::Plain));
        let mut call = Call::new(*regs, progress);
        let described = self.tracer.map(|_| self.describe(regs));
        SDA.in_dos().update(&mut self.machine, |depth| *depth = depth.wrapping_add(1));
        let result = self.prepare(&call).and_then(|()| handler(self, &mut call));
        SDA.in_dos().update(&mut self.machine, |depth| *depth = depth.saturating_sub(1));
        self.activity = if call.polled { Activity::Polling } else { Activity::Working };
        if let Some(described) = described {
            self.trace(described, regs, &call, reply, result);
        }
        match result {
            Ok(()) => {
                *regs = call.regs;
                match reply {
                    Reply::Carry => regs.set_carry(false),
                    Reply::Status => regs.set_al(0),
                    _ => {}
                }
            }
            Err(Stop::Error(code)) => {
                *regs = call.regs;
                self.report(code, regs);
            }
            Err(Stop::Wait) => self.wait(regs, call.progress),
            Err(Stop::Break) => self.raise_break(regs),
            Err(Stop::Critical(critical)) => self.raise_critical_error(critical, regs, call),
        }
    }

    fn prepare(&mut self, call: &Call) -> Result<()> {
        self.empty_write_window();
        if is_disk_call(call.ah()) && !call.progress.giving_up {
            SDA.in_critical_error().set(&mut self.machine, 0);
            if SDA.break_checking().get(&self.machine) != 0 {
                self.check_for_break()?;
            }
        }
        Ok(())
    }

    /// Tells the caller of the function in AH that it has failed.
    pub(crate) fn report(&mut self, code: Code, regs: &mut Regs) {
        const NO_SUCH_LONG_CALL: u16 = 0x7100;
        // These refuse a value without its being an error for 59h.
        if !matches!(regs.ah(), 0x2B | 0x2D | 0x33 | 0x37) {
            self.record_error(code);
            SDA.error_locus().set(&mut self.machine, code.locus_in(regs.ax()) as u8);
        }
        match function::<M>(regs.ah()).map_or(Reply::Plain, |(_, reply)| reply) {
            Reply::Plain => {}
            Reply::Carry => {
                let is_unknown = regs.ah() == 0x71 && code == Code::UnknownCommand;
                regs.set_ax(if is_unknown {
                    NO_SUCH_LONG_CALL
                } else {
                    code.in_ax_of(regs.ah()) as u16
                });
                regs.set_carry(true);
            }
            Reply::Status => regs.set_al(0xFF),
            Reply::InAl(value) => regs.set_al(value),
            Reply::AllOnes => regs.set_ax(0xFFFF),
        }
    }

    /// The calls of `abi::quick`, which come this far only to be traced.
    fn answer_quickly(&mut self, call: &mut Call) -> Result<()> {
        quick::answer(&mut self.machine, call);
        Ok(())
    }

    fn unknown(&mut self, call: &mut Call) -> Result<()> {
        call.set_al(0);
        Ok(())
    }
}
