//! From nothing to the shell: DOS's tables, CONFIG.SYS, drivers, and the first programs.

mod config;
mod drivers;
mod layout;
mod menu;
mod text;

pub use config::Config;

use crate::calls::parse_into_fcb;
use crate::dos::Dos;
use crate::drives::{Letter, Names};
use crate::error::{Code, Result, Stop, require};
use crate::machine::Machine;
use crate::processes::How;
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
        let bytes =
            line.chars().map(|letter| dos.locale.code_page().encode(letter).unwrap_or(b'?'));
        let (port, text): (_, Vec<u8>) = (dos.devices.console(), bytes.chain(*b"\r\n").collect());
        dos.devices.tell(port, &text);
    }

    fn complain(&self, line: usize, program: &Program, code: Code) {
        let path = self.state().locale.code_page().decode_all(&program.path);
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
        self.state().files.open_standard_handles();
        for (line, program) in &config.installs {
            if let Err(code) = self.run_resident(program) {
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
        let full_path = dos
            .drives()
            .absolute(&shell.path, Names::Short)
            .map(|path| path.text(dos.locale.code_page()));
        dos.set_variable(b"COMSPEC", &full_path.unwrap_or_default());
        drop(dos);
        loop {
            match self.run_resident(shell) {
                Ok(_) => self.wait_for_key("The shell has ended. Press a key to start it again."),
                Err(code) => return code,
            }
        }
    }

    pub fn wait_for_key(&self, message: &str) {
        self.say(message);
        self.machine.clone().interrupt(0x21, &mut Regs::with_ax(0x0C07));
    }

    fn run_resident(&self, program: &Program) -> core::result::Result<Ending, Code> {
        self.state().processes.set_root_children_stay(true);
        let ending = self.run(program);
        self.state().processes.set_root_children_stay(false);
        ending
    }

    /// Runs a program as a child of the root process, until it ends.
    pub fn run(&self, program: &Program) -> core::result::Result<Ending, Code> {
        let (mut regs, mut machine) =
            (self.prepare_exec(program).map_err(Stop::code)?, self.machine.clone());
        machine.interrupt(0x21, &mut regs);
        if regs.carry() {
            return Err(Code::from_number(regs.ax()).unwrap_or(Code::AccessDenied));
        }
        let [code, how] = SDA.ending().get(&machine).to_le_bytes();
        Ok(Ending { code, how })
    }

    /// The registers of an EXEC call, whose arguments lie in the root process's own memory.
    fn prepare_exec(&self, program: &Program) -> Result<Regs> {
        require(program.tail.len() <= LONGEST_TAIL, Code::InvalidData)?;
        let mut machine = self.machine.clone();
        let code_page = self.state().locale.code_page();
        let (psp, path) = (ROOT_PROCESS.psp(), self.start_up_text(&program.path, &[0])?);
        let tail = [&[program.tail.len() as u8][..], &program.tail, b"\r"].concat();
        machine.write(psp.tail().pointer(), &tail);
        let (mut fcbs, mut rest) = ([[0; 16]; 2], &program.tail[..]);
        for fcb in &mut fcbs {
            rest = parse_into_fcb(rest, 1, fcb, code_page).0;
            rest = &rest[rest.iter().take_while(|byte| !b" \t,;=".contains(byte)).count()..];
        }
        psp.fcbs().set(&mut machine, fcbs);
        let (first, block) = (psp.fcbs().pointer(), psp.unused_42().pointer());
        let contents = ExecBlock {
            tail: psp.tail().pointer(),
            fcbs: [first, first.plus(16)],
            ..ExecBlock::default()
        };
        machine.write(block, &contents.as_bytes()[..offset_of!(ExecBlock, stack)]);
        let mut regs = Regs::with_ax(0x4B00);
        regs.set_ds_dx(path);
        regs.set_es_bx(block);
        Ok(regs)
    }

    /// Puts a path or a driver's line where real mode can read it, until the next.
    fn start_up_text(&self, text: &[u8], ending: &[u8]) -> Result<FarPtr> {
        require(text.len() <= config::LONGEST_LINE, Code::PathNotFound)?;
        if self.start_up_buffer.get() == FarPtr::NULL {
            self.start_up_buffer.set(self.pool.clone().allocate(config::LONGEST_LINE + 3)?);
        }
        self.machine.clone().write(self.start_up_buffer.get(), &[text, ending].concat());
        Ok(self.start_up_buffer.get())
    }
}
