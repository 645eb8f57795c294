//! 01h to 0Ch: the character calls of DOS 1, which follow the standard handles.

use super::Call;
use super::standard_io::{
    check_for_break, check_for_pause, edit_line, input, print, put_standard, take_standard,
};
use crate::dos::Dos;
use crate::error::Result;
use crate::files::{Handle, Opened, Target};
use crate::guest::MemoryExt;
use crate::machine::{Input, Machine};

/// 01h.
pub fn read_key_with_echo(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let key = take_standard(dos, Handle::INPUT, true)?;
    // The key is gone, so the call must not start again for the sake of its echo.
    let _ = print(dos, &[key], call);
    call.set_al(key);
    Ok(())
}

/// 02h.
pub fn print_character(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let character = call.dl();
    check_for_pause(dos)?;
    print(dos, &[character], call)?;
    call.set_al(if character == b'\t' { b' ' } else { character });
    Ok(())
}

/// 03h.
pub fn read_auxiliary(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    check_for_break(dos)?;
    call.set_al(take_standard(dos, Handle::AUXILIARY, false)?);
    Ok(())
}

/// 04h and 05h: to the serial port and to the printer.
pub fn write_to_port(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let (handle, byte) =
        (if call.ah() == 4 { Handle::AUXILIARY } else { Handle::PRINTER }, call.dl());
    check_for_break(dos)?;
    put_standard(dos, handle, &[byte], call)?;
    call.set_al(byte);
    Ok(())
}

/// 06h: takes a key if there is one, or writes DL as it is.
pub fn direct_console(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let byte = call.dl();
    if byte != 0xFF {
        put_standard(dos, Handle::OUTPUT, &[byte], call)?;
        call.set_al(byte);
        return Ok(());
    }
    let key = waiting_byte(dos, call, true)?;
    call.set_al(key.unwrap_or(0));
    call.set_zero(key.is_none());
    Ok(())
}

fn waiting_byte(dos: &mut Dos<impl Machine>, call: &mut Call, takes: bool) -> Result<Option<u8>> {
    let Ok(source) = dos.files.opened(Handle::INPUT) else { return Ok(None) };
    let input = input(dos, source, takes)?;
    call.polled = !matches!(input, Input::Byte(_));
    Ok(if let Input::Byte(byte) = input { Some(byte) } else { None })
}

/// 07h, and 08h, which heeds Ctrl-C.
pub fn read_key(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let key = take_standard(dos, Handle::INPUT, call.ah() == 8)?;
    call.set_al(key);
    Ok(())
}

/// 09h.
pub fn print_string(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    check_for_pause(dos)?;
    print(dos, &dos.machine.bytes_until(call.ds_dx(), b'$', 0x1_0000), call)?;
    call.set_al(b'$');
    Ok(())
}

/// 0Ah: the buffer has its size, a length, and then the line, which is the template at first.
pub fn read_line(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let (buffer, text) = (call.ds_dx(), call.ds_dx().plus(2));
    let [size, old_length] = dos.machine.get::<[u8; 2]>(buffer).map(usize::from);
    let Some(capacity) = size.checked_sub(1) else { return Ok(()) };
    let has_template = old_length < size && dos.machine.get::<u8>(text.plus(old_length)) == b'\r';
    let template = dos.machine.bytes(text, if has_template { old_length } else { 0 });
    let mut line =
        edit_line(dos, call, dos.files.opened(Handle::INPUT).ok(), None, capacity, template)?;
    dos.machine.put(buffer.plus(1), line.len() as u8);
    line.push(b'\r');
    dos.machine.write(text, &line);
    call.set_al(b'\r');
    Ok(())
}

/// 0Bh.
pub fn input_status(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    check_for_break(dos)?;
    let is_ready = waiting_byte(dos, call, false)?.is_some();
    call.set_al(if is_ready { 0xFF } else { 0 });
    Ok(())
}

/// 0Ch: throws away what was typed ahead, and then does the input call in AL.
pub fn flush_and_read(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    if let Ok(source @ Opened { target: Target::Port(port), .. }) = dos.files.opened(Handle::INPUT)
        && !call.progress.resumed
        && !dos.files.is_pipe(source)
    {
        dos.devices.with_port(port, |device| device.discard_input());
    }
    match call.al() {
        0x01 => read_key_with_echo(dos, call),
        0x06 => direct_console(dos, call),
        function @ (0x07 | 0x08) => {
            take_standard(dos, Handle::INPUT, function == 8).map(|key| call.set_al(key))
        }
        0x0A => read_line(dos, call),
        _ => {
            call.set_al(0);
            Ok(())
        }
    }
}
