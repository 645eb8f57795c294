//! A virtio disk with the legacy interface.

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
    /// How many descriptors each request had.
    pub chains: Vec<usize>,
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
            self.virtio.chains.push(chain.len());
            let written = self.serve(&chain) as u64;
            self.memory.write(used + 4 + 8 * element, &(written << 32 | first).to_le_bytes());
            self.virtio.served = self.virtio.served.wrapping_add(1);
            self.memory.write(used + 2, &self.virtio.served.to_le_bytes());
        }
    }

    fn chain(&mut self, first: u32) -> Vec<Buffer> {
        assert!(first < QUEUE_SIZE, "a chain leaves the table");
        let descriptor = self.virtio.queue + 16 * first;
        let fields = [(0, 8), (8, 4), (12, 2), (14, 2)];
        let [address, length, flags, next] =
            fields.map(|(offset, size)| self.memory.number(descriptor + offset, size) as u32);
        assert_ne!(length, 0, "QEMU stops at an empty buffer");
        let rest = if flags & 1 == 0 { Vec::new() } else { self.chain(next) };
        let buffer = Buffer { address, length: length as usize, is_writable: flags & 2 != 0 };
        [buffer].into_iter().chain(rest).collect()
    }

    /// How the bytes are spread over the buffers means nothing.
    fn serve(&mut self, chain: &[Buffer]) -> usize {
        assert!(chain.is_sorted_by_key(|buffer| buffer.is_writable));
        let runs = |is_writable| {
            let buffers = chain.iter().filter(|buffer| buffer.is_writable == is_writable);
            buffers.map(|buffer| (buffer.address, buffer.length)).collect::<Vec<_>>()
        };
        let (request, answer_runs) = (self.memory.gather(&runs(false)), runs(true));
        let room = answer_runs.iter().map(|run| run.1).sum::<usize>();
        let (header, data) = request.split_at(16);
        let [operation, start] = [0, 1].map(|it| u64::from_le_bytes(header.as_chunks().0[it]));
        let has_flush = self.virtio.features & FLUSH != 0;
        let (disk, bytes) = (self.virtio_disk(), data.len() + room - 1);
        let count = bytes / SECTOR_SIZE;
        assert!(bytes.is_multiple_of(SECTOR_SIZE) && start + count as u64 <= disk.size);
        let has_failed = disk.sectors.fails(start, count);
        let mut answer = vec![0; room - 1];
        match (operation, data.len(), room) {
            (0 | 1, ..) if has_failed => {}
            (0, 0, 2..) => answer = disk.sectors.read(start, count),
            (1, 1.., 1) => disk.sectors.write(start, data),
            (4, 0, 1) if has_flush => disk.flushes += 1,
            _ => panic!("a malformed request of type {operation}"),
        }
        answer.push(has_failed.into());
        self.memory.scatter(&answer_runs, &answer);
        room
    }
}
