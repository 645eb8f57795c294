//! This program's PSP and environment, its children, and conventional memory.

use super::{RealDos, regs};
use crate::stub::{self, LowMemory};
use crate::{buffers, entries};
use abi::{FarPtr, Memory, Regs, Segment};
use alloc::vec::Vec;
use core::mem::offset_of;
use dos::arguments::is_delimiter;
use dos::{
    Directories, Ending, Error, Exit, MAX_TAIL, Machine, Process, Result, Spelling, environment,
};
use zerocopy::{Immutable, IntoBytes};

/// Function 4B00h's parameter block, followed by what it points to.
#[derive(IntoBytes, Immutable)]
#[repr(C)]
struct Launch {
    environment: Segment,
    tail_pointer: FarPtr,
    fcb_pointers: [FarPtr; 2],
    fcbs: [[u8; 16]; 2],
    tail_length: u8,
    tail: [u8; MAX_TAIL + 1],
}
static_assertions::const_assert!(size_of::<Launch>() <= buffers::SECOND_SIZE);

impl RealDos {
    fn environment_start(self) -> Option<FarPtr> {
        let segment = stub::psp().psp().environment().get(&LowMemory);
        (segment.0 != 0).then_some(segment.at(0))
    }

    /// Lays out the parameter block, and parses the first two parameters into its FCBs.
    fn prepare_launch(self, tail: &[u8], environment: Segment) -> FarPtr {
        let block = buffers::second();
        let fcbs = block.plus(offset_of!(Launch, fcbs));
        let mut launch = Launch {
            environment,
            tail_pointer: block.plus(offset_of!(Launch, tail_length)),
            fcb_pointers: [fcbs, fcbs.plus(16)],
            fcbs: [[0; 16]; 2],
            tail_length: tail.len() as u8,
            tail: [0; MAX_TAIL + 1],
        };
        launch.tail[..tail.len()].copy_from_slice(tail);
        launch.tail[tail.len()] = b'\r';
        LowMemory.write(block, launch.as_bytes());
        let mut text = block.plus(offset_of!(Launch, tail));
        for fcb in launch.fcb_pointers {
            let mut request = Regs::with_ax(0x2901);
            request.set_ds_si(text);
            request.set_es_di(fcb);
            text = self.ask(request).ds_si();
            // The parser stops at a backslash; the next parameter starts after the whole path.
            while !matches!(LowMemory.get(text), byte if is_delimiter(byte) || byte == b'/') {
                text = text.plus(1);
            }
        }
        block
    }
}

impl Process for RealDos {
    fn psp(&self) -> Segment {
        stub::psp()
    }

    fn command_tail(&self) -> Vec<u8> {
        let [length, text @ ..] = stub::psp().psp().tail().get(&LowMemory);
        text.into_iter().take(length.into()).take_while(|&byte| byte != b'\r').collect()
    }

    fn environment(&self) -> Vec<u8> {
        let mut block = Vec::new();
        let Some(start) = self.environment_start() else { return block };
        while block.len() < environment::MAX_SIZE {
            match LowMemory.get(start.plus(block.len())) {
                0u8 if block.last().is_none_or(|&last| last == 0) => break,
                byte => block.push(byte),
            }
        }
        block
    }

    fn program_path(&self) -> Vec<u8> {
        let Some(start) = self.environment_start() else { return Vec::new() };
        // An empty environment may end with one zero or with two; then comes a count of 1.
        let mut count = start.plus(self.environment().len() + 1);
        if LowMemory.get::<u8>(count) == 0 {
            count = count.plus(1);
        }
        self.read_string(count.plus(size_of::<u16>()), buffers::PATH_SIZE)
    }

    fn exec(&self, program: &[u8], tail: &[u8], environment: Option<Segment>) -> Result<Exit> {
        if tail.len() > MAX_TAIL {
            return Err(Error::INVALID_PARAMETER);
        }
        let program = self.true_name(program, Spelling::Short)?;
        buffers::release();
        let mut request = Regs::with_ax(0x4B00);
        request.set_es_bx(self.prepare_launch(tail, environment.unwrap_or_default()));
        request.set_ds_dx(buffers::path(&program)?);
        self.call(request)?;
        let answer = self.ask(Regs::with_ax(0x4D00));
        let ending = match answer.ah() {
            1 => Ending::CtrlC,
            2 => Ending::Aborted,
            3 => Ending::Resident,
            _ => Ending::Normal,
        };
        Ok(Exit { code: answer.al(), ending })
    }

    fn allocate(&self, paragraphs: u16) -> Result<Segment> {
        let mut request = regs(0x4800, paragraphs, 0, 0);
        self.insist(&mut request)?;
        Ok(Segment(request.ax()))
    }

    fn free(&self, block: Segment) -> Result<()> {
        self.insist(&mut Regs { es: block.0, ..Regs::with_ax(0x4900) })
    }

    fn catch_ctrl_c(&self) {
        entries::hook(0x23, entries::fail_on_ctrl_c);
    }

    fn fail_critical_errors(&self) {
        entries::hook(0x24, entries::answer_fail);
    }
}
