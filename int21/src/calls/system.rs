//! DOS's own flags and tables.

use super::Call;
use crate::dos::Dos;
use crate::error::{Code, Result};
use crate::guest::MemoryExt;
use crate::machine::Machine;
use crate::processes::VERSION;
use abi::quick;
use abi::tables::{LISTS, SDA, SETTINGS, SwappableData};

/// 2Eh and 54h. The flag is kept, but no disk here reads back what it wrote.
pub fn verify_flag(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    if call.ah() == 0x54 {
        call.set_al(SETTINGS.verify().get(&dos.machine));
    } else {
        SETTINGS.verify().set(&mut dos.machine, call.al() & 1);
    }
    Ok(())
}

/// 33h.
pub fn system_values(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    const IN_HMA: u16 = 0x1000;
    match call.al() {
        0 | 1 => drop(quick::answer(&mut dos.machine, call)),
        2 => {
            let wanted = call.dl() & 1;
            call.set_dl(
                SDA.break_checking()
                    .update(&mut dos.machine, |flag| core::mem::replace(flag, wanted)),
            );
        }
        3 | 4 | 7 => {}
        5 => call.set_dl(LISTS.boot_drive().get(&dos.machine)),
        6 => {
            call.set_bx(VERSION);
            call.set_dx(IN_HMA);
        }
        _ => return Err(Code::InvalidFunction.into()),
    }
    Ok(())
}

/// 37h: since DOS 5 the switch character cannot be changed.
pub fn switch_character(_: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    match call.al() {
        0 => call.set_dl(b'/'),
        2 => call.set_dl(0xFF),
        1 | 3 => {}
        _ => return Err(Code::InvalidFunction.into()),
    }
    call.set_al(0);
    Ok(())
}

/// 59h.
pub fn extended_error(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let state = SDA.get(&dos.machine);
    call.set_ax(state.error);
    call.set_bh(state.error_class);
    call.set_bl(state.error_action);
    call.set_ch(state.error_locus);
    call.set_es_di(state.error_pointer);
    call.set_carry(false);
    Ok(())
}

/// 5Dh.
pub fn internal(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    match call.al() {
        0x01 => return dos.files.commit_all(),
        0x06 => {
            call.set_ds_si(SDA.pointer());
            call.set_cx(size_of::<SwappableData>() as u16);
            call.set_dx(size_of::<SwappableData>() as u16);
        }
        0x0A => {
            let [error, bx, cx, _, _, di, _, es] = dos.machine.get::<[u16; 8]>(call.ds_dx());
            SDA.update(&mut dos.machine, |state| {
                [state.error_action, state.error_class] = bx.to_le_bytes();
                (state.error, state.error_locus) = (error, (cx >> 8) as u8);
                state.error_pointer = abi::FarPtr::new(es, di);
            });
        }
        _ => return Err(Code::InvalidFunction.into()),
    }
    Ok(())
}

/// 5Eh and 5Fh: there is no network, and so the machine has no name.
pub fn network(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    if call.ax() != 0x5E00 {
        return Err(Code::InvalidFunction.into());
    }
    dos.machine.put_string(call.ds_dx(), &[b' '; 15]);
    call.set_cx(0);
    Ok(())
}
