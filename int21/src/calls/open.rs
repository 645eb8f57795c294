//! 3Ch, 3Dh, 5Ah, 5Bh and 6Ch: opening and creating files.

use super::Call;
use super::paths::single_path_at;
use crate::devices::now;
use crate::dos::Dos;
use crate::error::{Code, Result, ResultExt, require};
use crate::files::{Done, IfPresent, Intent, OpenMode};
use crate::guest::MemoryExt;
use crate::machine::Machine;
use abi::FarPtr;

/// 3Ch, and 5Bh, which replaces nothing.
pub fn create(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let if_present = if call.ah() == 0x3C { IfPresent::Replace } else { IfPresent::Fail };
    open_path(dos, call, call.ds_dx(), Intent::create(if_present, call.cl())).map(drop)
}

/// 3Dh.
pub fn open(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let mode = OpenMode::checked(call.al().into())?;
    open_path(dos, call, call.ds_dx(), Intent::open(mode)).map(drop)
}

/// 6Ch.
pub fn extended_open(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let (present, absent) = (call.dl() & 0x0F, call.dl() >> 4);
    require(call.dl() != 0 && absent <= 1 && call.dh() <= 1, Code::InvalidFunction)?;
    let if_present =
        [IfPresent::Fail, IfPresent::Open, IfPresent::Replace].get(usize::from(present));
    let intent = Intent::create(*if_present.ok_or(Code::InvalidFunction)?, call.cl());
    let mode = OpenMode::checked(call.bx())?;
    call.fails_quietly = mode.fails_quietly();
    let done = open_path(dos, call, call.ds_si(), Intent { mode, creates: absent == 1, ..intent })?;
    call.set_cx(done as u16);
    Ok(())
}

/// 5Ah: adds a new name to the directory's path.
pub fn create_temporary(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let mut path = dos.machine.path_text(call.ds_dx())?;
    if !matches!(path.last(), Some(b'\\' | b'/')) {
        path.push(b'\\');
    }
    let (now, directory_length) = (now(&mut dos.machine), path.len());
    let first = u32::from(now.days) << 24 | now.centiseconds;
    // A directory has no more names than this.
    for number in (0..=0x1_0000).map(|attempt| first.wrapping_add(attempt)) {
        path.truncate(directory_length);
        path.extend((0..8).rev().map(|digit| b'A' + (number >> (4 * digit) & 15) as u8));
        let absolute = dos.drives().absolute(&path, call.names)?;
        let opened = dos.files.open(absolute, Intent::create(IfPresent::Fail, call.cl()));
        if let Some((handle, _)) = opened.unless(Code::FileExists)? {
            dos.machine.put_string(call.ds_dx(), &path);
            call.set_ax(handle.0);
            return Ok(());
        }
    }
    Err(Code::AccessDenied.into())
}

fn open_path(
    dos: &mut Dos<impl Machine>,
    call: &mut Call,
    at: FarPtr,
    intent: Intent,
) -> Result<Done> {
    let path = single_path_at(dos, at, call)?;
    let (handle, done) = dos.files.open(path, intent)?;
    if done == Done::Opened {
        dos.files.offer_close(handle);
    }
    call.set_ax(handle.0);
    Ok(done)
}
