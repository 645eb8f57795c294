//! 26h, 4Bh and 55h: making a process.

use super::Call;
use super::paths::path_at;
use crate::dos::Dos;
use crate::error::{Code, Result};
use crate::machine::Machine;
use crate::processes::{Image, Started};
use crate::supervision::report_start;
use abi::tables::ExecBlock;
use abi::{Place, Segment};

/// 4Bh.
pub fn exec(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    match call.al() {
        0 | 1 | 3 => {}
        // A loader of its own says that it is about to start a program.
        5 => return Ok(()),
        _ => return Err(Code::InvalidFunction.into()),
    }
    // MS-DOS reads the program through a handle of the caller's.
    dos.files.check_vacancy()?;
    let path = path_at(dos, call.ds_dx(), call)?;
    if call.al() == 3 {
        let [segment, relocation] = dos.machine.get::<[Segment; 2]>(call.es_bx());
        return Image::with(&mut dos.files, path, |files, image| {
            image.load(&mut dos.machine, files.volumes(), segment, relocation)
        });
    }
    let full_path = path.text(dos.locale.code_page());
    let child = Image::with(&mut dos.files, path, |files, image| {
        dos.processes.start(files, call, image, &full_path)
    })?;
    if call.al() == 1 {
        hand_over(dos, call, &child);
    } else {
        // EXEPACK's unpacker counts on addresses below its own wrapping round.
        dos.machine.start_with_a20(!child.is_exe || child.psp.0 >= 0x1000);
        report_start(dos, child.psp, child.start);
        call.regs = child.first_registers();
    }
    Ok(())
}

/// Tells a debugger where the program starts, and puts its first AX on its stack.
fn hand_over(dos: &mut Dos<impl Machine>, call: &Call, child: &Started) {
    let block = Place::<ExecBlock>::new(call.es_bx());
    let mut stack = child.stack;
    stack.offset = stack.offset.wrapping_sub(2);
    dos.machine.put(stack, child.bad_drives);
    block.stack().set(&mut dos.machine, stack);
    block.start().set(&mut dos.machine, child.start);
}

/// 26h.
pub fn copy_psp(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    dos.processes.copy_psp(Segment(call.dx()));
    Ok(())
}

/// 55h.
pub fn create_child_psp(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    dos.processes.begin_copy(&mut dos.files, call, Segment(call.dx()), Segment(call.si()));
    Ok(())
}
