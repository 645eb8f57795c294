//! virtio-blk.

use crate::model::{Bus, ModelPc, SECOND};
use crate::{pattern, read};
use drivers::virtio::{self, Disk, Kind, Setup};
use vfs::{BlockDevice, DeviceError, Lba};

fn pc() -> ModelPc {
    ModelPc::with_disk(Bus::Virtio, 1 << 33)
}

#[test]
fn a_disk_is_found_on_the_bus_without_the_bios() {
    let pc = pc();
    assert_eq!(virtio::find(&pc, Kind::Console).count(), 0);
    let disks: Vec<_> = virtio::find(&pc, Kind::Block).filter_map(Disk::open).collect();
    assert_eq!(disks.iter().map(Disk::sectors).collect::<Vec<_>>(), [1 << 33]);
    assert_eq!(pc.state().bios.calls, []);
}

#[test]
fn a_read_only_disk_is_write_protected() {
    let pc = pc().changed(|pc| pc.disks[0].is_read_only = true);
    let mut drive = pc.drive("virtio");
    assert_eq!(drive.write(Lba(0), &pattern(0, 1)), Err(DeviceError::WriteProtected));
    assert!(pc.sectors().is_untouched());
}

#[test]
fn the_request_counter_wraps_round() {
    let pc = pc().changed(|pc| pc.disks[0].latency = 1);
    let mut drive = pc.drive("virtio");
    for _ in 0..66_000 {
        drive.flush().unwrap();
    }
    assert_eq!(pc.disk().flushes, 66_000);
}

#[test]
fn a_stuck_disk_is_given_up_and_loses_the_buffers() {
    let pc = pc();
    let mut drive = pc.drive("virtio");
    drive.write(Lba(1 << 32), &pattern(1, 1)).unwrap();
    pc.disk().is_stuck = true;
    let (result, time) = pc.time(|| read(&mut drive, 0, 1));
    assert_eq!((result, time / SECOND / 2), (Err(DeviceError::NotReady), 15));
    assert!(!pc.state().virtio_holds_buffers());
    pc.disk().is_stuck = false;
    assert!(read(&mut drive, 1 << 32, 1).unwrap() == pattern(1, 1));
}

#[test]
fn an_unbroken_mib_is_one_request_and_scattered_pages_fill_the_queue() {
    for (is_scrambled, requests) in [(false, 1..=1), (true, 20..=22)] {
        let pc = pc().changed(|pc| pc.memory.is_scrambled = is_scrambled);
        read(&mut pc.drive("virtio"), 0, 2048).unwrap();
        assert!(requests.contains(&pc.state().virtio.chains.len()));
    }
}

#[test]
fn a_request_with_too_many_runs_never_reaches_the_device() {
    let pc = pc();
    let setup = Setup { features: 0, queues: 1, seconds: 1 };
    let mut device = virtio::find(&pc, Kind::Block).next().unwrap().open(setup).unwrap();
    let mut read =
        |sectors: usize| device.exchange(0, &[&[0; 16]], &mut [&mut vec![0; sectors * 512 + 1]]);
    assert_eq!([read(200), read(1)], [Err(DeviceError::Failed), Ok(513)]);
    assert_eq!(pc.state().virtio.chains.len(), 1);
}
