//! Seeing other drivers' transfers. The watch is meant for QEMU alone, so these chips are QEMU's.

use abi::Regs;
use drivers::dma_watch::DmaWatch;
use drivers::{DmaArea, Hardware};
use memory::{Linear, Physical, Run};
use std::cell::RefCell;
use std::collections::HashMap;

const SELECTION: u32 = 0xCF8;
const SLOT_0: u32 = 1 << 31;

/// Ports, the registers of PCI slot 0 and memory, all by their addresses.
struct Chips(RefCell<HashMap<u32, u32>>);

impl Chips {
    /// Every DMA channel is masked, and slot 0 has a device of this class with its BARs 4 and 5.
    fn with(class: u32) -> Self {
        let slot =
            [(0, 0x8086), (4, 0), (8, class << 16), (12, 0), (0x20, 0xC001), (0x24, 0xFEB0_0000)];
        let slot = slot.map(|(register, value)| (SLOT_0 + register, value));
        let others =
            [(0xC002, 0), (0xC00A, 0), (0xFEB0_000C, 2), (0xFEB0_01B4, 0), (0xFEB0_01B8, 0)];
        Self(RefCell::new(slot.into_iter().chain(others).collect()))
    }

    fn read(&self, at: u32) -> u32 {
        self.0.borrow().get(&at).copied().unwrap_or(u32::MAX)
    }

    fn set(&self, at: u32, value: u32) {
        self.0.borrow_mut().insert(at, value);
    }
}

/// Defines the methods that would leave a trace.
macro_rules! forbidden {
    ($($name:ident($($argument:ty),*) $(-> $result:ty)?;)*) => {$(
        fn $name(&self $(, _: $argument)*) $(-> $result)? {
            panic!(stringify!($name))
        }
    )*};
}

impl Hardware for &Chips {
    fn in8(&self, port: u16) -> u8 {
        assert!(![0x08, 0xD0].contains(&port), "reading an 8237's status clears it");
        self.read(port.into()) as u8
    }

    fn in32(&self, port: u16) -> u32 {
        self.read(if port == 0xCFC { self.read(SELECTION) } else { port.into() })
    }

    fn out32(&self, port: u16, value: u32) {
        assert_eq!(u32::from(port), SELECTION);
        self.set(SELECTION, value);
    }

    fn load(&self, at: Linear, buffer: &mut [u8]) {
        buffer.copy_from_slice(&self.read(at.0).to_le_bytes());
    }

    forbidden! {
        in16(u16) -> u16; out8(u16, u8); out16(u16, u16); in_words(u16, &mut [u8]);
        out_words(u16, &[u8]); allocate(usize, usize) -> DmaArea; lend(&[u8]) -> Linear;
        lend_mut(&mut [u8]) -> Linear; first_run(Linear, usize) -> Run; store(Linear, &[u8]);
        second() -> u8; breathe(); sleep(); bios(&mut Regs);
    }
}

#[test]
fn an_open_channel_covers_its_page_and_the_floppys_only_while_it_is_busy() {
    for (registers, expected) in [
        (&[][..], &[][..]),
        (&[(0x09, 0x0D), (0x83, 3)], &[3]),
        (&[(0xD2, 0x0C), (0x8B, 4)], &[4, 5]),
        (&[(0x09, 0x0B), (0x81, 7), (0x3F4, 0x80)], &[]),
        (&[(0x09, 0x0B), (0x81, 7), (0x3F4, 0x10)], &[7]),
    ] {
        let chips = Chips::with(0x0300);
        let watch = DmaWatch::new(&chips);
        registers.iter().for_each(|&(port, value)| chips.set(port, value));
        let reached: Vec<_> =
            (0..10).filter(|page| watch.may_reach(Physical(page << 16))).collect();
        assert_eq!(reached, expected);
    }
}

#[test]
fn a_busy_bus_master_covers_all_memory() {
    for (class, register, busy) in
        [(0x0101, 0xC00A, 1), (0x0106, 0xFEB0_01B8, 1), (0x0200, SLOT_0 + 4, 4)]
    {
        let chips = Chips::with(class);
        let watch = DmaWatch::new(&chips);
        chips.set(SELECTION, 0x8000_1234);
        assert!(!watch.may_reach(Physical(0x5000)), "class {class:X}");
        chips.set(register, busy);
        assert!(watch.may_reach(Physical(0x5000)), "class {class:X}");
        assert_eq!(chips.read(SELECTION), 0x8000_1234);
    }
}
