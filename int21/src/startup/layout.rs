//! Lays out DOS's tables and the arena, and puts its parts together.

use super::Config;
use crate::calls::SuspendedCalls;
use crate::devices::{self, Devices};
use crate::dos::Dos;
use crate::drives::{BUFFER_SIZE, Drives, Letter};
use crate::error::{Code, Result, Stop};
use crate::files::Files;
use crate::locale::Locale;
use crate::machine::{Machine, Stubs};
use crate::pool::TablePool;
use crate::processes::Processes;
use crate::system::System;
use abi::tables::*;
use abi::{FarPtr, Place, Segment, arena};
use core::cell::RefCell;
use core::ops::Range;

impl<M: Machine> System<M> {
    /// A DOS with no drives yet, whose programs get the `memory`.
    pub fn new(
        mut machine: M,
        stubs: Stubs,
        memory: Range<Segment>,
        config: &Config,
        boot_drive: Letter,
    ) -> core::result::Result<Self, Code> {
        machine.write(abi::map::DOS.at(0), &[0; LOW_POOL.end as usize]);
        let mut pool = TablePool::new(machine.clone());
        lay_out_tables(&mut machine, &mut pool, config, boot_drive).map_err(Stop::code)?;
        devices::install_headers(&mut machine, &stubs);
        // The loader and the kernel file lay here.
        let bytes = usize::from(memory.end.0 - memory.start.0) * 16;
        machine.lend(memory.start.at(0), bytes, |arena| arena.fill(0));
        arena::create(&mut machine, memory.start, memory.end);
        let drives = Drives::new(machine.clone(), pool.clone(), config.code_page);
        let mut dos = Dos {
            machine: machine.clone(),
            processes: Processes::new(machine.clone()),
            files: Files::new(machine.clone(), drives),
            devices: Devices::new(machine.clone()),
            keyboard: Default::default(),
            locale: Locale::new(
                machine.clone(),
                pool.clone(),
                stubs.case_map,
                config.country,
                config.code_page,
            ),
            suspended: SuspendedCalls::new(stubs),
            activity: Default::default(),
            supervisor: None,
            tracer: None,
        };
        dos.processes.begin_root(memory.end);
        dos.files.open_standard_handles();
        let root = boot_drive.root();
        dos.set_variable(b"PATH", &[&root[..], b";", &root, b"DOS"].concat());
        for (name, value) in &config.variables {
            dos.set_variable(name, value);
        }
        Ok(Self { machine, dos: RefCell::new(dos), pool, start_up_buffer: Default::default() })
    }
}

fn lay_out_tables<M: Machine>(
    machine: &mut M,
    pool: &mut TablePool<M>,
    config: &Config,
    boot_drive: Letter,
) -> Result<()> {
    let lists = ListOfLists {
        first_dpb: FarPtr::END,
        first_sft: FIRST_SFT.pointer(),
        largest_sector: 512,
        buffer_info: LISTS.buffer_state().pointer(),
        cds: pool.allocate(Letter::COUNT * size_of::<Cds>())?,
        fcb_sft: file_table_block(machine, pool, 0)?,
        last_drive: config.last_drive.0 + 1,
        buffers: config.buffers,
        boot_drive: boot_drive.0 + 1,
        has_386: 1,
        first_umb: 0xFFFF,
        ..ListOfLists::default()
    };
    LISTS.set(machine, lists);
    LAYOUT_STYLE.set(machine, 1);
    abi::offers::withdraw_all(machine);
    SDA.set(
        machine,
        SwappableData {
            error_drive: 0xFF,
            drive: boot_drive.0,
            break_checking: config.checks_break.into(),
            ..SwappableData::default()
        },
    );
    let first = FIRST_SFT_ENTRIES.min(config.files);
    let next = if config.files > first {
        file_table_block(machine, pool, config.files - first)?
    } else {
        FarPtr::END
    };
    FIRST_SFT.set(machine, SftBlock { next, entries: first });
    for buffer in [READ_BUFFER, WRITE_BUFFER] {
        let data = pool.allocate(BUFFER_SIZE.into())?;
        buffer.set(machine, FileBuffer { sft_index: UNUSED_HANDLE, data, ..FileBuffer::default() });
    }
    Ok(())
}

fn file_table_block<M: Machine>(
    machine: &mut M,
    pool: &mut TablePool<M>,
    entries: u16,
) -> Result<FarPtr> {
    let block =
        pool.allocate(size_of::<SftBlock>() + usize::from(entries) * size_of::<SftEntry>())?;
    Place::new(block).set(machine, SftBlock { next: FarPtr::END, entries });
    Ok(block)
}
