//! Lays out DOS's tables and the arena.

use super::Config;
use crate::country::Locale;
use crate::devices::{self, SCRATCH_SIZE};
use crate::dos::{Dos, zero_padded};
use crate::drives::Letter;
use crate::error::{Code, Result, Stop};
use crate::machine::{Machine, Stubs};
use crate::system::System;
use crate::windows::WINDOW_SIZE;
use abi::tables::*;
use abi::{FarPtr, Place, Segment, arena};
use alloc::vec::Vec;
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
        let mut dos = Dos {
            machine: machine.clone(),
            stubs,
            drives: Default::default(),
            scratch_drive: None,
            backings: Vec::new(),
            is_committed: [false; 256],
            streams: Vec::new(),
            locks: Vec::new(),
            fcbs: Default::default(),
            searches: Vec::new(),
            suspended: Vec::new(),
            launches: Vec::new(),
            keyboard: Default::default(),
            locale: Locale::new(config.country, config.code_page),
            versions: Vec::new(),
            last_read: (UNUSED_HANDLE, 0),
            today: Default::default(),
            unwritten: Vec::new(),
            root_environment: Vec::new(),
            start_up_buffer: FarPtr::NULL,
            low_pool: LOW_POOL.start + SCRATCH_SIZE..LOW_POOL.end,
            activity: Default::default(),
            supervisor: None,
            tracer: None,
        };
        dos.lay_out_tables(config, boot_drive).map_err(Stop::code)?;
        // The loader and the kernel file lay here.
        let bytes = usize::from(memory.end.0 - memory.start.0) * 16;
        machine.lend(memory.start.at(0), bytes, |arena| arena.fill(0));
        arena::create(&mut machine, memory.start, memory.end);
        dos.begin_root_process(memory.end);
        dos.machine.set_code_page(config.code_page);
        let root = boot_drive.root();
        dos.set_variable(b"PATH", &[&root[..], b";", &root, b"DOS"].concat());
        for (name, value) in &config.variables {
            dos.set_variable(name, value);
        }
        Ok(Self { machine, dos: RefCell::new(dos) })
    }
}

impl<M: Machine> Dos<M> {
    fn lay_out_tables(&mut self, config: &Config, boot_drive: Letter) -> Result<()> {
        let lists = ListOfLists {
            first_dpb: FarPtr::END,
            first_sft: FIRST_SFT.pointer(),
            largest_sector: 512,
            buffer_info: LISTS.buffer_state().pointer(),
            cds: self.allocate_table(Letter::COUNT * size_of::<Cds>())?,
            fcb_sft: self.file_table_block(0)?,
            last_drive: config.last_drive.0 + 1,
            buffers: config.buffers,
            boot_drive: boot_drive.0 + 1,
            has_386: 1,
            first_umb: 0xFFFF,
            ..ListOfLists::default()
        };
        LISTS.set(&mut self.machine, lists);
        LAYOUT_STYLE.set(&mut self.machine, 1);
        SDA.set(
            &mut self.machine,
            SwappableData {
                error_drive: 0xFF,
                drive: boot_drive.0,
                break_checking: config.checks_break.into(),
                ..SwappableData::default()
            },
        );
        devices::install_headers(&mut self.machine, &self.stubs);
        for letter in Letter::all() {
            let cds = Cds {
                path: zero_padded(letter.root()),
                user_data: [0xFF; 4],
                root_offset: 2,
                ..Cds::default()
            };
            self.cds_place(letter).set(&mut self.machine, cds);
        }
        let first = FIRST_SFT_ENTRIES.min(config.files);
        let next = if config.files > first {
            self.file_table_block(config.files - first)?
        } else {
            FarPtr::END
        };
        FIRST_SFT.set(&mut self.machine, SftBlock { next, entries: first });
        for window in [READ_WINDOW, WRITE_WINDOW] {
            let data = self.allocate_table(WINDOW_SIZE.into())?;
            window.set(
                &mut self.machine,
                Window { sft_index: UNUSED_HANDLE, data, ..Window::default() },
            );
        }
        Ok(())
    }

    fn file_table_block(&mut self, entries: u16) -> Result<FarPtr> {
        let block = self
            .allocate_table(size_of::<SftBlock>() + usize::from(entries) * size_of::<SftEntry>())?;
        Place::new(block).set(&mut self.machine, SftBlock { next: FarPtr::END, entries });
        Ok(block)
    }

    fn begin_root_process(&mut self, memory_end: Segment) {
        let model =
            Psp { parent: ROOT_PROCESS, first_handles: [UNUSED_HANDLE; 20], ..Psp::default() };
        let psp = self.new_psp(model, ROOT_PROCESS, memory_end);
        ROOT_PROCESS.psp().set(&mut self.machine, psp);
        SDA.psp().set(&mut self.machine, ROOT_PROCESS);
        SDA.dta().set(&mut self.machine, ROOT_PROCESS.psp().tail().pointer());
        self.open_standard_handles();
    }
}
