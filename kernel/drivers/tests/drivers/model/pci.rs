//! A PCI bus with an IDE controller as function 1 of slot 1, and a virtio disk in slot 4.

pub const ENGINE_PORTS: u16 = 0xC000;
pub const VIRTIO_PORTS: u16 = 0xC040;
pub const VIRTIO_SLOT: u8 = 4;

const BRIDGE: u32 = 1 << 3;
pub const IDE: u32 = BRIDGE | 1;
pub const VIRTIO: u32 = (VIRTIO_SLOT as u32) << 3;

#[derive(Default)]
pub struct Pci {
    /// An ISA machine.
    pub is_absent: bool,
    address: u32,
    masters: Vec<u32>,
}

impl Pci {
    pub fn check_master(&self, function: u32) {
        assert!(self.masters.contains(&function), "DMA by a device that is no bus master");
    }

    pub fn port(&mut self, port: u16, value: Option<u32>) -> u32 {
        let (function, register) = (self.address >> 8 & 0xFFFF, self.address as u8);
        match (port, value) {
            _ if self.is_absent => return !0,
            (0xCF8, None) => return self.address,
            (0xCF8, Some(address)) => self.address = address,
            (_, None) => return Self::register(function, register),
            (_, Some(command)) => {
                assert_eq!(register, 4, "only the command register is the driver's to write");
                self.masters.extend((command & 4 != 0).then_some(function));
            }
        }
        0
    }

    fn register(function: u32, register: u8) -> u32 {
        match (function, register) {
            (BRIDGE, 0x00) => 0x7000_8086,
            (BRIDGE, 0x0C) => 0x0080_0000,
            (IDE, 0x00) => 0x7010_8086,
            (IDE, 0x08) => 0x0101_8000,
            (IDE, 0x20) => u32::from(ENGINE_PORTS) | 1,
            (VIRTIO, 0x00) => 0x1001_1AF4,
            (VIRTIO, 0x10) => u32::from(VIRTIO_PORTS) | 1,
            (BRIDGE | IDE | VIRTIO, _) => 0,
            _ => !0,
        }
    }
}
