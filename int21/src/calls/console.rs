//! 01h to 0Ch: the character calls of DOS 1, which follow the standard handles.

use crate::calls::Call;
use crate::dos::Dos;
use crate::error::Result;
use crate::machine::{Input, Machine};
use crate::open_files::{Handle, Opened, Target};

impl<M: Machine> Dos<M> {
    /// 01h.
    pub(crate) fn read_key_with_echo(&mut self, call: &mut Call) -> Result<()> {
        let key = self.take_standard(Handle::INPUT, true)?;
        // The key is gone, so the call must not start again for the sake of its echo.
        let _ = self.print(&[key], call);
        call.set_al(key);
        Ok(())
    }

    /// 02h.
    pub(crate) fn print_character(&mut self, call: &mut Call) -> Result<()> {
        let character = call.dl();
        self.check_for_pause()?;
        self.print(&[character], call)?;
        call.set_al(if character == b'\t' { b' ' } else { character });
        Ok(())
    }

    /// 03h.
    pub(crate) fn read_auxiliary(&mut self, call: &mut Call) -> Result<()> {
        self.check_for_break()?;
        call.set_al(self.take_standard(Handle::AUXILIARY, false)?);
        Ok(())
    }

    /// 04h and 05h: to the serial port and to the printer.
    pub(crate) fn write_to_port(&mut self, call: &mut Call) -> Result<()> {
        let (handle, byte) =
            (if call.ah() == 4 { Handle::AUXILIARY } else { Handle::PRINTER }, call.dl());
        self.check_for_break()?;
        self.put_standard(handle, &[byte], call)?;
        call.set_al(byte);
        Ok(())
    }

    /// 06h: takes a key if there is one, or writes DL as it is.
    pub(crate) fn direct_console(&mut self, call: &mut Call) -> Result<()> {
        let byte = call.dl();
        if byte != 0xFF {
            self.put_standard(Handle::OUTPUT, &[byte], call)?;
            call.set_al(byte);
            return Ok(());
        }
        let key = self.waiting_byte(call, true)?;
        call.set_al(key.unwrap_or(0));
        call.set_zero(key.is_none());
        Ok(())
    }

    fn waiting_byte(&mut self, call: &mut Call, takes: bool) -> Result<Option<u8>> {
        let Ok(source) = self.opened(Handle::INPUT) else { return Ok(None) };
        let input = self.input(source, takes)?;
        call.polled = !matches!(input, Input::Byte(_));
        Ok(if let Input::Byte(byte) = input { Some(byte) } else { None })
    }

    /// 07h, and 08h, which heeds Ctrl-C.
    pub(crate) fn read_key(&mut self, call: &mut Call) -> Result<()> {
        let key = self.take_standard(Handle::INPUT, call.ah() == 8)?;
        call.set_al(key);
        Ok(())
    }

    /// 09h.
    pub(crate) fn print_string(&mut self, call: &mut Call) -> Result<()> {
        self.check_for_pause()?;
        self.print(&self.bytes_until(call.ds_dx(), b'$', 0x1_0000), call)?;
        call.set_al(b'$');
        Ok(())
    }

    /// 0Ah: the buffer has its size, a length, and then the line, which is the template at first.
    pub(crate) fn read_line(&mut self, call: &mut Call) -> Result<()> {
        let (buffer, text) = (call.ds_dx(), call.ds_dx().plus(2));
        let [size, old_length] = self.machine.get::<[u8; 2]>(buffer).map(usize::from);
        let Some(capacity) = size.checked_sub(1) else { return Ok(()) };
        let has_template =
            old_length < size && self.machine.get::<u8>(text.plus(old_length)) == b'\r';
        let template = self.bytes(text, if has_template { old_length } else { 0 });
        let mut line =
            self.edit_line(call, self.opened(Handle::INPUT).ok(), None, capacity, template)?;
        self.machine.put(buffer.plus(1), line.len() as u8);
        line.push(b'\r');
        self.machine.write(text, &line);
        call.set_al(b'\r');
        Ok(())
    }

    /// 0Bh.
    pub(crate) fn input_status(&mut self, call: &mut Call) -> Result<()> {
        self.check_for_break()?;
        let is_ready = self.waiting_byte(call, false)?.is_some();
        call.set_al(if is_ready { 0xFF } else { 0 });
        Ok(())
    }

    /// 0Ch: throws away what was typed ahead, and then does the input call in AL.
    pub(crate) fn flush_and_read(&mut self, call: &mut Call) -> Result<()> {
        if let Ok(source @ Opened { target: Target::Port(port), .. }) = self.opened(Handle::INPUT)
            && !call.progress.resumed
            && !self.is_pipe(source)
        {
            self.with_port(port, |device| device.discard_input());
        }
        match call.al() {
            0x01 => self.read_key_with_echo(call),
            0x06 => self.direct_console(call),
            function @ (0x07 | 0x08) => {
                self.take_standard(Handle::INPUT, function == 8).map(|key| call.set_al(key))
            }
            0x0A => self.read_line(call),
            _ => {
                call.set_al(0);
                Ok(())
            }
        }
    }
}
