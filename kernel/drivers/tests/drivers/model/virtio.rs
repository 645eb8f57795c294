//! A virtio disk with the legacy interface.

use super::memory::Request;
use super::{Bus, HardDisk, State, pci};
use vfs::SECTOR_SIZE;

const QUEUE_SIZE: u32 = 16;
const PAGE: u32 = 4096;
const DRIVER_IS_READY: u32 = 4;
const FLUSH: u32 = 1 << 9;

#[derive(Default)]
pub struct Virtio {
    /// The BIOS hangs from then on.
    pub was_reset: bool,
    status: u32,
    features: u32,
    queue: u32,
    served: u16,
    due: Option<u64>,
}

struct Buffer {
    address: u32,
    length: usize,
    is_writable: bool,
}

impl State {
    fn virtio_disk(&mut self) -> &mut HardDisk {
        self.disks.iter_mut().find(|disk| disk.bus == Bus::Virtio).unwrap()
    }

    pub(super) fn virtio_port(&mut self, register: u16, value: Option<u32>) -> u32 {
        let HardDisk { size, is_read_only, is_stuck, latency, .. } = *self.virtio_disk();
        let device = &mut self.virtio;
        match (register, value) {
            (0, None) => return FLUSH | u32::from(is_read_only) << 5,
            (12, None) => return QUEUE_SIZE,
            (20..28, None) => return size.to_le_bytes()[usize::from(register - 20)].into(),
            (4, Some(features)) => device.features = features,
            (8, Some(page)) => device.queue = page * PAGE,
            (14, Some(0)) => {}
            (16, Some(0)) => {
                assert_ne!(device.status & DRIVER_IS_READY, 0, "a request before the set-up ends");
                device.due = Some(if is_stuck { u64::MAX } else { self.now + latency });
            }
            (18, Some(0)) => *device = Virtio { was_reset: true, ..Virtio::default() },
            (18, Some(status)) => device.status = status,
            _ => panic!("virtio register {register} takes no {value:?}"),
        }
        0
    }

    /// Whether the device may yet touch a request's buffers.
    pub fn virtio_holds_buffers(&self) -> bool {
        self.virtio.due.is_some()
    }

    pub(super) fn run_virtio(&mut self) {
        if self.virtio.due.take_if(|due| *due <= self.now).is_none() {
            return;
        }
        self.pci.check_master(pci::VIRTIO);
        let available = self.virtio.queue + 16 * QUEUE_SIZE;
        let used = available.next_multiple_of(PAGE);
        while self.memory.number(available + 2, 2) != self.virtio.served.into() {
            let element = u32::from(self.virtio.served) % QUEUE_SIZE;
            let first = self.memory.number(available + 4 + 2 * element, 2);
            let chain = self.chain(first as u32);
            let written = self.serve(&chain) as u64;
            self.memory.write(used + 4 + 8 * element, &(written << 32 | first).to_le_bytes());
            self.virtio.served = self.virtio.served.wrapping_add(1);
            self.memory.write(used + 2, &self.virtio.served.to_le_bytes());
        }
    }

    fn chain(&mut self, first: u32) -> Vec<Buffer> {
        let descriptor = self.virtio.queue + 16 * first;
        let fields = [(0, 8), (8, 4), (12, 2), (14, 2)];
        let [address, length, flags, next] =
            fields.map(|(offset, size)| self.memory.number(descriptor + offset, size) as u32);
        assert_ne!(length, 0, "QEMU stops at an empty buffer");
        let rest = if flags & 1 == 0 { Vec::new() } else { self.chain(next) };
        let buffer = Buffer { address, length: length as usize, is_writable: flags & 2 != 0 };
        [buffer].into_iter().chain(rest).collect()
    }

    fn serve(&mut self, chain: &[Buffer]) -> usize {
        let [header, data @ .., status] = chain else { panic!("a request has no status") };
        assert_eq!((header.length, status.length, status.is_writable), (16, 1, true));
        let operation = self.memory.number(header.address, 4);
        let start = self.memory.number(header.address + 8, 8);
        let disk = self.disks.iter_mut().find(|disk| disk.bus == Bus::Virtio).unwrap();
        let succeeded = match (operation, data) {
            (0 | 1, [data]) => {
                let (count, is_write) = (data.length / SECTOR_SIZE, operation == 1);
                assert!(data.is_writable != is_write && start + count as u64 <= disk.size);
                let request = Request { start, count, buffer: data.address, is_write };
                disk.sectors.dma(&mut self.memory, request)
            }
            (4, []) if self.virtio.features & FLUSH != 0 => {
                disk.flushes += 1;
                true
            }
            _ => panic!("a malformed request of type {operation}"),
        };
        self.memory.write(status.address, &[(!succeeded).into()]);
        chain.iter().filter(|buffer| buffer.is_writable).map(|buffer| buffer.length).sum()
    }
}
