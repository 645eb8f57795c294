//! The fake's processes, settings and real-mode memory.

use super::Fake;
use crate::{
    Clock, CodePage, Country, Date, Directories, Error, Exit, FarPtr, Machine, Memory, Process,
    Regs, Result, Segment, Spelling, System, Time, Version, environment,
};
use alloc::vec::Vec;

const PSP: Segment = Segment(0x0800);
const PSP_ENVIRONMENT: u16 = 0x2C;
const MCB_SIZE: u16 = 3;
const TRANSFER_BUFFER: Segment = Segment(0x9000);
pub const FIRST_BLOCK: Segment = Segment(0x1000);

impl Fake {
    fn environment_at(&self, block: Segment) -> Vec<u8> {
        let mut bytes = alloc::vec![0; environment::MAX_SIZE];
        self.read_memory(block.at(0), &mut bytes);
        environment::strings(&bytes).flat_map(|string| [string, &[0]].concat()).collect()
    }
}

impl Process for Fake {
    fn psp(&self) -> Segment {
        PSP
    }

    fn command_tail(&self) -> Vec<u8> {
        self.tail.borrow().clone()
    }

    /// A program that moves its environment to a block of its own says so in its PSP.
    fn environment(&self) -> Vec<u8> {
        match self.memory().get(PSP.at(PSP_ENVIRONMENT)) {
            0 => self.environment.borrow().clone(),
            block => self.environment_at(Segment(block)),
        }
    }

    fn program_path(&self) -> Vec<u8> {
        b"C:\\PROGRAM.EXE".to_vec()
    }

    /// While the program runs, `environment` and `variable` give what it was handed.
    fn exec(&self, program: &[u8], tail: &[u8], environment: Option<Segment>) -> Result<Exit> {
        if tail.len() > crate::MAX_TAIL {
            return Err(Error::INVALID_PARAMETER);
        }
        let name = self.true_name(program, Spelling::Short)?;
        let program = self.programs.borrow().get(&name).cloned().ok_or(Error::INVALID_FORMAT)?;
        let given = environment.map_or(self.environment(), |block| self.environment_at(block));
        let own = self.environment.replace(given);
        let exit = program(self, tail);
        self.environment.replace(own);
        Ok(exit)
    }

    fn allocate(&self, paragraphs: u16) -> Result<Segment> {
        let block = self.next_block.get();
        let end = block.checked_add(paragraphs).filter(|&end| end < TRANSFER_BUFFER.0);
        self.next_block.set(end.ok_or(Error::NO_MEMORY)? + 1);
        self.memory().put(Segment(block - 1).at(MCB_SIZE), paragraphs);
        Ok(Segment(block))
    }

    fn free(&self, block: Segment) -> Result<()> {
        let is_ours = (FIRST_BLOCK.0..self.next_block.get()).contains(&block.0);
        if is_ours { Ok(()) } else { Err(Error::INVALID_BLOCK) }
    }

    /// The fake cannot end a program, so it always acts as if this had been called.
    fn catch_ctrl_c(&self) {}

    /// Nor does it ever ask about an error.
    fn fail_critical_errors(&self) {}
}

impl System for Fake {
    fn date(&self) -> Date {
        self.date.get()
    }

    fn set_date(&self, date: Date) -> Result<()> {
        self.date.set(date);
        Ok(())
    }

    fn time(&self) -> Clock {
        self.time.get()
    }

    fn set_time(&self, time: Clock) -> Result<()> {
        let valid =
            Time::new(time.hour, time.minute, time.second).filter(|_| time.hundredths < 100);
        valid.map(|_| self.time.set(time)).ok_or(Error::INVALID_DATA)
    }

    fn country(&self) -> Country {
        Country::USA
    }

    fn code_page(&self) -> u16 {
        self.code_page.get()
    }

    fn set_code_page(&self, number: u16) -> Result<()> {
        CodePage::from_number(number)
            .map(|_| self.code_page.set(number))
            .ok_or(Error::FILE_NOT_FOUND)
    }

    fn version(&self) -> Version {
        Version { major: 7, minor: 10 }
    }

    fn verify(&self) -> bool {
        self.verify.get()
    }

    fn set_verify(&self, on: bool) {
        self.verify.set(on);
    }

    fn break_checks(&self) -> bool {
        self.break_checks.get()
    }

    fn set_break_checks(&self, on: bool) {
        self.break_checks.set(on);
    }
}

impl Machine for Fake {
    fn interrupt(&self, vector: u8, regs: &mut Regs) {
        let handler = self.handlers.borrow().get(&vector).cloned();
        if let Some(handler) = handler {
            handler(self, regs);
        }
    }

    /// Goes to the handler of the interrupt whose number is the target's offset.
    fn call_far(&self, target: FarPtr, regs: &mut Regs) {
        self.interrupt(target.offset as u8, regs);
    }

    fn read_memory(&self, at: FarPtr, buffer: &mut [u8]) {
        buffer.copy_from_slice(&self.memory.borrow()[at.linear() as usize..][..buffer.len()]);
    }

    fn write_memory(&self, at: FarPtr, data: &[u8]) {
        self.memory.borrow_mut()[at.linear() as usize..][..data.len()].copy_from_slice(data);
    }

    fn transfer_buffer(&self, _bytes: usize) -> Result<FarPtr> {
        Ok(TRANSFER_BUFFER.at(0))
    }
}
