//! A PC with disks. Time passes only as the driver touches ports and waits.

mod ata;
mod bios;
mod diskette;
mod fdc;
mod pci;
mod ram;
mod virtio;

pub use diskette::Diskette;
pub use ram::Sectors;

use abi::Regs;
use drivers::bios::Scratch;
use drivers::{BiosDrive, DmaArea, Hardware, Preference};
use memory::{Linear, Run};
use ram::Memory;
use std::cell::{RefCell, RefMut};
use std::rc::Rc;
use vfs::BlockDevice;

/// Time is counted in microseconds.
pub const MILLISECOND: u64 = 1000;
pub const SECOND: u64 = 1000 * MILLISECOND;
const TICK: u64 = 55 * MILLISECOND;

pub const SCRATCH: Linear = Linear(0x1_0000);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bus {
    Ata {
        channel: usize,
        unit: usize,
    },
    Virtio,
    /// One that only the BIOS can drive.
    Unknown,
}

pub const PRIMARY_MASTER: Bus = Bus::Ata { channel: 0, unit: 0 };
pub const SECONDARY_SLAVE: Bus = Bus::Ata { channel: 1, unit: 1 };

pub struct HardDisk {
    pub bus: Bus,
    /// Where the BIOS says that it is.
    pub claimed_bus: Bus,
    pub size: u64,
    pub sectors: Sectors,
    pub is_read_only: bool,
    /// It takes requests, and never answers.
    pub is_stuck: bool,
    /// How long a request takes.
    pub latency: u64,
    pub flushes: u32,
}

#[derive(Default)]
pub struct State {
    pub now: u64,
    pub sleeps: u32,
    pub memory: Memory,
    pub disks: Vec<HardDisk>,
    pub bios: bios::Bios,
    pub fdc: fdc::Fdc,
    pub channels: [ata::Channel; 2],
    pub pci: pci::Pci,
    pub virtio: virtio::Virtio,
}

impl State {
    pub fn pass(&mut self, time: u64) {
        for _ in self.now / TICK..(self.now + time) / TICK {
            self.bios_tick();
        }
        self.now += time;
        self.run_virtio();
    }

    /// An interrupt that comes up during this time just misses its turn.
    fn serve_interrupts(&mut self, time: u64) {
        self.fdc.interrupt_at.take_if(|at| *at <= self.now);
        self.pass(time);
    }

    /// Reads a port, or writes it if there is a value.
    fn port(&mut self, port: u16, value: Option<u32>) -> u32 {
        self.pass(1);
        match port {
            0x70 => 0,
            0x71 => self.fdc.cmos_types().into(),
            0x00..=0x0F | 0x81 => self.fdc.dma.port(port, value.map(|it| it as u8)).into(),
            0x3F2..=0x3F5 | 0x3F7 => self.fdc_port(port, value.map(|it| it as u8)).into(),
            0x1F0..=0x1F7 | 0x3F6 => self.ata_port(0, port, value),
            0x170..=0x177 | 0x376 => self.ata_port(1, port, value),
            0xCF8 | 0xCFC => self.pci.port(port, value),
            pci::ENGINE_PORTS..pci::VIRTIO_PORTS => self.engine_port(port, value),
            pci::VIRTIO_PORTS.. => self.virtio_port(port - pci::VIRTIO_PORTS, value),
            _ => panic!("nothing is at port {port:X}"),
        }
    }
}

#[derive(Clone)]
pub struct ModelPc(Rc<RefCell<State>>);

/// Putting one together.
impl ModelPc {
    fn new() -> Self {
        let pc = Self(Rc::default());
        pc.state().install_bios();
        pc
    }

    pub fn with_disk(bus: Bus, size: u64) -> Self {
        Self::new().and_disk(bus, size)
    }

    pub fn and_disk(self, bus: Bus, size: u64) -> Self {
        let disk = HardDisk {
            bus,
            claimed_bus: bus,
            size,
            sectors: Sectors::default(),
            is_read_only: false,
            is_stuck: false,
            latency: 100,
            flushes: 0,
        };
        self.state().disks.push(disk);
        *self.state().memory.byte(bios::HARD_DISK_COUNT) += 1;
        self
    }

    /// A drive of this CMOS type, with a disk in it.
    pub fn with_floppy(type_number: u8, diskette: Diskette) -> Self {
        Self::new().and_floppy(type_number, diskette)
    }

    pub fn and_floppy(self, type_number: u8, diskette: Diskette) -> Self {
        let mut state = self.state();
        let unit = state.fdc.units.len();
        *state.memory.byte(bios::EQUIPMENT) = (unit as u8) << 6 | 1;
        state.bios.floppies.push(Some(unit));
        state.fdc.units.push(diskette::Unit::new(type_number, diskette));
        drop(state);
        self
    }

    pub fn changed(self, change: impl FnOnce(&mut State)) -> Self {
        change(&mut self.state());
        self
    }
}

/// Using it.
impl ModelPc {
    pub fn state(&self) -> RefMut<'_, State> {
        self.0.borrow_mut()
    }

    /// The first hard disk.
    pub fn disk(&self) -> RefMut<'_, HardDisk> {
        RefMut::map(self.state(), |state| &mut state.disks[0])
    }

    /// The disk in the first floppy drive.
    pub fn diskette(&self) -> RefMut<'_, Diskette> {
        RefMut::map(self.state(), |state| state.fdc.units[0].diskette.as_mut().unwrap())
    }

    /// What the first drive holds.
    pub fn sectors(&self) -> RefMut<'_, Sectors> {
        let is_floppy = !self.state().fdc.units.is_empty();
        match is_floppy {
            true => RefMut::map(self.diskette(), |diskette| &mut diskette.sectors),
            false => RefMut::map(self.disk(), |disk| &mut disk.sectors),
        }
    }

    /// Takes the disk out of the first floppy drive, and puts another in.
    pub fn swap(&self, diskette: Option<Diskette>) -> Option<Diskette> {
        self.state().fdc.units[0].swap(diskette)
    }

    /// The drives as start-up finds them.
    pub fn drives_on_bios(&self) -> Vec<BiosDrive<ModelPc>> {
        BiosDrive::all(self, Scratch::within(SCRATCH, 0x1_0000))
    }

    /// The drives once they have their drivers, and a file system has asked about their disks.
    pub fn drives(&self, preference: Preference) -> Vec<BiosDrive<ModelPc>> {
        let mut drives = self.drives_on_bios();
        BiosDrive::choose_drivers(&mut drives, preference, None);
        for drive in &mut drives {
            drive.media_changed();
        }
        drives
    }

    /// The first drive, which must have got this driver.
    #[track_caller]
    pub fn drive(&self, driver: &str) -> BiosDrive<ModelPc> {
        let preference = if driver == "BIOS" { Preference::Bios } else { Preference::Native };
        let drive = self.drives(preference).remove(0);
        assert_eq!(drive.driver_name(), driver);
        drive
    }

    /// What `work` returns, and how long it takes.
    pub fn time<T>(&self, work: impl FnOnce() -> T) -> (T, u64) {
        let start = self.state().now;
        (work(), self.state().now - start)
    }
}

macro_rules! ports {
    ($($read:ident $write:ident: $width:ty;)*) => {$(
        fn $read(&self, port: u16) -> $width {
            self.state().port(port, None) as $width
        }

        fn $write(&self, port: u16, value: $width) {
            self.state().port(port, Some(value.into()));
        }
    )*};
}

impl Hardware for ModelPc {
    ports! { in8 out8: u8; in16 out16: u16; in32 out32: u32; }

    fn in_words(&self, port: u16, buffer: &mut [u8]) {
        buffer.as_chunks_mut().0.fill_with(|| self.in16(port).to_le_bytes());
    }

    fn out_words(&self, port: u16, data: &[u8]) {
        data.as_chunks().0.iter().for_each(|&word| self.out16(port, u16::from_le_bytes(word)));
    }

    fn allocate(&self, size: usize, alignment: usize) -> DmaArea {
        let linear = self.state().memory.allocate(size, alignment);
        DmaArea { linear, physical: self.first_run(linear, size).start }
    }

    fn lend(&self, data: &[u8]) -> Linear {
        self.state().memory.lend(std::ptr::from_ref(data).cast_mut(), false)
    }

    fn lend_mut(&self, buffer: &mut [u8]) -> Linear {
        self.state().memory.lend(buffer, true)
    }

    fn first_run(&self, start: Linear, bytes: usize) -> Run {
        self.state().memory.first_run(start, bytes)
    }

    fn load(&self, at: Linear, buffer: &mut [u8]) {
        let Run { start, bytes } = self.first_run(at, buffer.len());
        buffer.copy_from_slice(&self.state().memory.read(start.0, bytes));
    }

    fn store(&self, at: Linear, data: &[u8]) {
        let Run { start, .. } = self.first_run(at, data.len());
        self.state().memory.write(start.0, data);
    }

    fn second(&self) -> u8 {
        (self.state().now / SECOND % 60) as u8
    }

    fn breathe(&self) {
        self.state().serve_interrupts(10);
    }

    fn sleep(&self) {
        self.state().sleeps += 1;
        self.state().serve_interrupts(2 * MILLISECOND);
    }

    fn bios(&self, regs: &mut Regs) {
        self.state().int13(regs);
    }
}
