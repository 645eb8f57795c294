//! From nothing to the shell: DOS's tables, CONFIG.SYS, drivers, and the first programs.

mod config;
mod drivers;
mod layout;
mod menu;
mod text;

pub use config::Config;

use crate::calls::{How, parse_into_fcb};
use crate::dos::Dos;
use crate::drives::Letter;
use crate::error::{Code, Result, Stop, require};
use crate::machine::Machine;
use crate::open_files::Handle;
use crate::path::Names;
use crate::sharing::OpenMode;
use crate::system::System;
use abi::tables::{ExecBlock, ROOT_PROCESS, SDA};
use abi::{FarPtr, Regs};
use alloc::format;
use alloc::vec::Vec;
use core::cell::RefMut;
use core::mem::offset_of;
use zerocopy::IntoBytes;

/// The most that fits in a PSP.
const LONGEST_TAIL: usize = 126;

/// A program or driver to load: its path, and the text after it with the space between.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Program {
    pub path: Vec<u8>,
    pub tail: Vec<u8>,
}

/// How a program ended, as 4Dh tells it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ending {
    pub code: u8,
    /// 0: normally; 1: by Ctrl-C; 2: by a critical error; 3: staying resident.
    pub how: u8,
}

impl Ending {
    pub const BY_BREAK: u8 = How::Break as u8;
    pub const BY_CRITICAL_ERROR: u8 = How::CriticalError as u8;
}

impl<M: Machine> System<M> {
    /// Start-up runs outside any call.
    fn state(&self) -> RefMut<'_, Dos<M>> {
        self.dos.borrow_mut()
    }

    /// Writes a line on the console.
    pub fn say(&self, line: &str) {
        let mut dos = self.state();
        let bytes = line.chars().map(|letter| dos.locale.code_page.encode(letter).unwrap_or(b'?'));
        let (port, text): (_, Vec<u8>) = (dos.console_port(), bytes.chain(*b"\r\n").collect());
        dos.tell(port, &text);
    }

    fn complain(&self, line: usize, program: &Program, code: Code) {
        let path = self.state().locale.code_page.decode_all(&program.path);
        self.say(&format!("CONFIG.SYS line {line}: cannot load {path}: {}", code.text()));
    }

    /// Does what CONFIG.SYS says, once the drives are there: its notes, DEVICE, and then INSTALL.
    pub fn configure(&self, config: &Config) {
        for note in &config.notes {
            self.say(note);
        }
        for (line, driver) in &config.devices {
            if let Err(stop) = self.load_driver(driver) {
                self.complain(*line, driver, stop.code());
            }
        }
        self.state().open_standard_handles();
        for (line, program) in &config.installs {
            if let Err(code) = self.run(program) {
                self.complain(*line, program, code);
            }
        }
    }

    /// Runs the shell, and runs it again if it ends. Returns only if there is none to run.
    pub fn run_shell(&self, config: &Config, boot_drive: Letter) -> Code {
        let path = [&boot_drive.root()[..], b"COMMAND.COM"].concat();
        let usual = Program { path, tail: b" /P".into() };
        if let Some((line, shell)) = &config.shell {
            self.complain(*line, shell, self.run_for_ever(shell));
        }
        self.run_for_ever(&usual)
    }

    fn run_for_ever(&self, shell: &Program) -> Code {
        let mut dos = self.state();
        let full_path =
            dos.absolute(&shell.path, Names::Short).map(|path| path.text(dos.locale.code_page));
        dos.set_variable(b"COMSPEC", &full_path.unwrap_or_default());
        drop(dos);
        loop {
            match self.run(shell) {
                Ok(_) => self.wait_for_key("The shell has ended. Press a key to start it again."),
                Err(code) => return code,
            }
        }
    }

    pub fn wait_for_key(&self, message: &str) {
        self.say(message);
        self.machine.clone().interrupt(0x21, &mut Regs::with_ax(0x0C07));
    }

    /// Runs a program as a child of the root process, until it ends.
    pub fn run(&self, program: &Program) -> core::result::Result<Ending, Code> {
        let (mut regs, mut machine) =
            (self.state().prepare_exec(program).map_err(Stop::code)?, self.machine.clone());
        machine.interrupt(0x21, &mut regs);
        if regs.carry() {
            return Err(Code::from_number(regs.ax()).unwrap_or(Code::AccessDenied));
        }
        let [code, how] = SDA.ending().get(&machine).to_le_bytes();
        Ok(Ending { code, how })
    }
}

impl<M: Machine> Dos<M> {
    /// Sets a variable for the programs that start-up runs, or removes it if the value is empty.
    pub fn set_variable(&mut self, name: &[u8], value: &[u8]) {
        let prefix = [&name.to_ascii_uppercase()[..], b"="].concat();
        let old = self.root_environment.split_inclusive(|&byte| byte == 0);
        let mut new: Vec<u8> = old
            .filter(|string| string.len() > 1 && !string.starts_with(&prefix))
            .flatten()
            .copied()
            .collect();
        if !value.is_empty() {
            new.extend(prefix.iter().chain(value));
        }
        new.extend((!value.is_empty() || new.is_empty()).then_some(0));
        self.root_environment = new;
    }

    /// Sets a variable whose name, of underscores, is not in use. Returns that name.
    pub fn set_spare_variable(&mut self, value: &[u8]) -> Vec<u8> {
        let mut name = Vec::from(b"_");
        while self.variable(&name).is_some() {
            name.push(b'_');
        }
        self.set_variable(&name, value);
        name
    }

    pub(crate) fn variable(&self, name: &[u8]) -> Option<&[u8]> {
        let mut strings = self.root_environment.split(|&byte| byte == 0);
        strings.find_map(|string| string.strip_prefix(name)?.strip_prefix(b"="))
    }

    /// The registers of an EXEC call, whose arguments lie in the root process's own memory.
    fn prepare_exec(&mut self, program: &Program) -> Result<Regs> {
        require(program.tail.len() <= LONGEST_TAIL, Code::InvalidData)?;
        let (psp, path) = (ROOT_PROCESS.psp(), self.start_up_text(&program.path, &[0])?);
        let tail = [&[program.tail.len() as u8][..], &program.tail, b"\r"].concat();
        self.machine.write(psp.tail().pointer(), &tail);
        let (mut fcbs, mut rest) = ([[0; 16]; 2], &program.tail[..]);
        for fcb in &mut fcbs {
            rest = parse_into_fcb(rest, 1, fcb, self.locale.code_page).0;
            rest = &rest[rest.iter().take_while(|byte| !b" \t,;=".contains(byte)).count()..];
        }
        psp.fcbs().set(&mut self.machine, fcbs);
        let (first, block) = (psp.fcbs().pointer(), psp.unused_42().pointer());
        let contents = ExecBlock {
            tail: psp.tail().pointer(),
            fcbs: [first, first.plus(16)],
            ..ExecBlock::default()
        };
        self.machine.write(block, &contents.as_bytes()[..offset_of!(ExecBlock, stack)]);
        let mut regs = Regs::with_ax(0x4B00);
        regs.set_ds_dx(path);
        regs.set_es_bx(block);
        Ok(regs)
    }

    /// Puts a path or a driver's line where real mode can read it, until the next.
    fn start_up_text(&mut self, text: &[u8], ending: &[u8]) -> Result<FarPtr> {
        require(text.len() <= config::LONGEST_LINE, Code::PathNotFound)?;
        if self.start_up_buffer == FarPtr::NULL {
            self.start_up_buffer = self.allocate_table(config::LONGEST_LINE + 3)?;
        }
        self.machine.write(self.start_up_buffer, &[text, ending].concat());
        Ok(self.start_up_buffer)
    }

    /// Opens AUX, CON and PRN, in MS-DOS's order. A driver may have replaced them since last time.
    pub(crate) fn open_standard_handles(&mut self) {
        for (handle, name) in [
            (Handle::AUXILIARY, b"AUX     "),
            (Handle::INPUT, b"CON     "),
            (Handle::PRINTER, b"PRN     "),
        ] {
            let copies =
                if handle == Handle::INPUT { &[Handle::OUTPUT, Handle::ERROR][..] } else { &[] };
            // None of this can fail: the devices are built in, and the tables are all but empty.
            let _ = self.open_device_as(*name, handle, copies);
        }
    }

    fn open_device_as(&mut self, name: [u8; 8], handle: Handle, copies: &[Handle]) -> Result<()> {
        for &old in copies.iter().chain([&handle]) {
            let _ = self.close_handle(old, true);
        }
        let (vacancy, header) =
            (self.vacancy_for(handle)?, self.find_device(name).ok_or(Code::FileNotFound)?);
        self.occupy_with_device(vacancy, OpenMode::READ_WRITE, header);
        for &copy in copies {
            self.share_entry(self.opened(handle)?, self.handle_slot(copy)?);
        }
        Ok(())
    }
}
