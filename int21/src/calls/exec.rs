//! 4Bh: loading and starting a program.

use super::VERSION;
use crate::calls::Call;
use crate::dos::{Dos, zero_padded};
use crate::error::{Code, Result, require};
use crate::loader::Image;
use crate::machine::Machine;
use abi::tables::{ExecBlock, Psp, ROOT_PROCESS, SDA};
use abi::{FarPtr, Flags, Place, Regs, Segment, arena};
use alloc::vec::Vec;

const LARGEST_ENVIRONMENT: usize = 32 * 1024;
const PSP_PARAGRAPHS: u16 = 0x10;
/// More processes than fit in memory. Those that never ended are forgotten first.
const MOST_LAUNCHES: usize = 1024;

/// A child that has not ended, and what its parent's saved stack was before it.
pub struct Launch {
    pub child: Segment,
    pub earlier_stack: FarPtr,
}

/// Where a loaded program lies and starts.
struct Placement {
    psp: Segment,
    end: Segment,
    start: FarPtr,
    stack: FarPtr,
}

impl<M: Machine> Dos<M> {
    /// 4Bh.
    pub(crate) fn exec(&mut self, call: &mut Call) -> Result<()> {
        match call.al() {
            0 | 1 | 3 => {}
            // A loader of its own says that it is about to start a program.
            5 => return Ok(()),
            _ => return Err(Code::InvalidFunction.into()),
        }
        // MS-DOS reads the program through a handle of the caller's.
        self.vacancy()?;
        let path = self.path_at(call.ds_dx(), call)?;
        let full_path = path.text(self.locale.code_page);
        self.with_image(path, |dos, image| {
            if call.al() == 3 {
                let [segment, relocation] = dos.machine.get::<[Segment; 2]>(call.es_bx());
                return dos.load(image, segment, relocation);
            }
            dos.start(call, image, &full_path)
        })
    }

    fn start(&mut self, call: &mut Call, image: &Image, full_path: &[u8]) -> Result<()> {
        let block = Place::<ExecBlock>::new(call.es_bx());
        let ExecBlock { environment, tail, fcbs, .. } = block.get(&self.machine);
        // Read first, since the program may be loaded over them.
        let (tail, fcbs) = (self.machine.get(tail), fcbs.map(|fcb| self.unopened_fcb(fcb)));
        let environment = self.copy_environment(environment, full_path)?;
        let placement = self.place(image).inspect_err(|_| self.give_back(environment))?;
        let Placement { psp: child, end, start, mut stack } = placement;

        for owned in [environment, child] {
            owned.minus(1).mcb().owner().set(&mut self.machine, child);
        }
        self.name_block(child, image);
        self.machine.put(FarPtr::vector(0x22), call.code());
        let told = self.versions.iter().find(|(name, _)| *name == image.name);
        let psp = self.new_psp(Psp { environment, tail, fcbs, ..Psp::default() }, child, end);
        let psp = Psp { version: told.map_or(VERSION, |&(_, version)| version), ..psp };
        self.remember_parent(&call.regs, child);
        self.begin_process(child, psp);
        SDA.dta().set(&mut self.machine, child.psp().tail().pointer());

        let is_bad = |fcb: [u8; 16]| if self.cds(self.numbered(fcb[0])).is_ok() { 0 } else { 0xFF };
        let bad_drives = u16::from_le_bytes(fcbs.map(is_bad));
        if call.al() == 1 {
            stack.offset = stack.offset.wrapping_sub(2);
            self.machine.put(stack, bad_drives);
            block.stack().set(&mut self.machine, stack);
            block.start().set(&mut self.machine, start);
        } else {
            // EXEPACK's unpacker counts on addresses below its own wrapping round.
            self.machine.start_with_a20(image.header.is_none() || child.0 >= 0x1000);
            self.report_start(child, start);
            call.regs = first_registers(child, start, stack, bad_drives);
        }
        Ok(())
    }

    /// The drive and the name of an FCB, with zeros after them.
    fn unopened_fcb(&self, at: FarPtr) -> [u8; 16] {
        zero_padded(self.machine.get::<[u8; 12]>(at))
    }

    fn give_back(&mut self, block: Segment) {
        block.minus(1).mcb().owner().set(&mut self.machine, arena::FREE);
    }

    /// The strings of an environment, with the zero after each.
    fn environment_strings(&self, segment: Segment) -> Result<Vec<u8>> {
        let is_end = |&index: &u16| self.machine.get::<u16>(segment.at(index)) == 0;
        let last = (0..LARGEST_ENVIRONMENT as u16).find(is_end).ok_or(Code::BadEnvironment)?;
        Ok(self.bytes(segment.at(0), usize::from(last) + 1))
    }

    /// A new block with the given environment or the caller's own, and the program's path after it.
    fn copy_environment(&mut self, given: Segment, full_path: &[u8]) -> Result<Segment> {
        const NONE: Segment = Segment(0);
        let source = if given == NONE {
            self.process().psp().environment().get(&self.machine)
        } else {
            given
        };
        let mut contents = match source {
            NONE if self.process() == ROOT_PROCESS => self.root_environment.clone(),
            NONE => alloc::vec![0],
            _ => self.environment_strings(source)?,
        };
        contents.extend([0, 1, 0].iter().chain(full_path).chain(&[0]));
        let block = self.allocate_block(contents.len().div_ceil(16) as u16)?;
        self.machine.write(block.at(0), &contents);
        Ok(block)
    }

    /// Allocates the program's memory and loads it.
    fn place(&mut self, image: &Image) -> Result<Placement> {
        let largest = arena::largest(&mut self.machine)?;
        let bare = image.paragraphs() + u32::from(PSP_PARAGRAPHS);
        let (least, most) = match image.header {
            Some(header) if header.most_extra != 0 => (header.least_extra, header.most_extra),
            Some(_) => (0, u16::MAX),
            // A .COM file shares one segment with its PSP and the start of its stack.
            None => (if image.length <= 0xFEFE { 1 } else { u16::MAX }, u16::MAX),
        };
        require(bare + u32::from(least) <= largest.into(), Code::OutOfMemory)?;
        let size = (bare + u32::from(most.max(least))).min(largest.into()) as u16;
        let psp = self.allocate_block(size)?;
        let end = psp.plus(size);
        let loads_high = image.header.is_some_and(|header| header.most_extra == 0);
        let base = if loads_high {
            end.minus(image.paragraphs() as u16)
        } else {
            psp.plus(PSP_PARAGRAPHS)
        };
        self.load(image, base, base).inspect_err(|_| self.give_back(psp))?;
        if let Some(header) = image.header {
            let (start, stack) =
                (base.plus(header.cs).at(header.ip), base.plus(header.ss).at(header.sp));
            return Ok(Placement { psp, end, start, stack });
        }
        // The zero on the stack lets RET reach the INT 20h in the PSP.
        let stack = psp.at((size.min(0x1000) << 4).wrapping_sub(2));
        self.machine.put(stack, 0u16);
        Ok(Placement { psp, end, start: psp.at(0x100), stack })
    }

    /// Saves the caller's registers on its stack, where the end of `child` finds them.
    pub(crate) fn remember_parent(&mut self, caller: &Regs, child: Segment) {
        let mut frame = *caller;
        frame.enter_handler(&mut self.machine, FarPtr::NULL);
        self.push_registers(&mut frame);
        let saved = self.process().psp().stack();
        self.launches.retain(|launch| launch.child != child);
        if self.launches.len() == MOST_LAUNCHES {
            self.launches.remove(0);
        }
        self.launches.push(Launch { child, earlier_stack: saved.get(&self.machine) });
        saved.set(&mut self.machine, frame.stack());
    }
}

/// The values that MS-DOS happens to leave, some of which small programs rely on.
fn first_registers(psp: Segment, start: FarPtr, stack: FarPtr, bad_drives: u16) -> Regs {
    let mut regs =
        Regs { ds: psp.0, es: psp.0, flags: Flags::INTERRUPTS, ..Regs::with_ax(bad_drives) };
    regs.set_bx(bad_drives);
    regs.set_cx(0x00FF);
    regs.set_dx(psp.0);
    regs.set_si(start.offset);
    regs.set_di(stack.offset);
    regs.set_bp(0x091C);
    regs.set_stack(stack);
    regs.jump(start);
    regs
}
