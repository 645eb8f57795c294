//! The host's folders and disk images as drives.

use crate::clock::CALENDAR;
use crate::machine::DosMachine;
use crate::session::session;
use alloc::boxed::Box;
use alloc::format;
use alloc::rc::Rc;
use arch::Board;
use core::cell::RefCell;
use drivers::HostBell;
use drivers::virtio::{self, Disk, Kind};
use hostfs::{Folder, Link};
use hostlink::{Failure, Request};
use int21::{DriveKind, Letter, NewDrive, System};
use memory::Division;
use vfs::{Date, FileSystem, Time, Timestamp};

fn now() -> Timestamp {
    let now = CALENDAR.now();
    Timestamp { date: Date::from_days(now.days), time: Time::from_seconds(now.centiseconds / 100) }
}

/// Gives DOS the drives, and returns the folders' link. The images share an eighth of the heap.
pub fn add(
    system: &System<DosMachine>,
    request: &Request,
    memory: &Division,
) -> Option<Rc<RefCell<Link>>> {
    let images = request.drives.len() - request.folders();
    let bell = (request.folders() > 0).then(|| HostBell::find(Board)).flatten();
    let link = bell.map(|bell| Rc::new(RefCell::new(Link::new(Box::new(bell)))));
    let (mut folders, mut disks) = (0.., virtio::find(&Board, Kind::Block));
    for drive in &request.drives {
        let kind = if drive.folder.is_some() { DriveKind::HostFolder } else { DriveKind::HostDisk };
        let files = match drive.folder {
            Some(_) => link.clone().zip(folders.next()).map(|(link, number)| {
                Box::new(Folder::new(link, number, now)) as Box<dyn FileSystem>
            }),
            None => disks.next().and_then(Disk::open).map(|disk| {
                let disk: Box<dyn vfs::BlockDevice> = Box::new(disk);
                Box::new(fat::Volume::new(disk, memory.heap.bytes / 8 / images))
                    as Box<dyn FileSystem>
            }),
        };
        let refuse = |why| -> ! {
            session()
                .fail(Failure::CannotStart, &format!("drive {}: {why}", char::from(drive.letter)))
        };
        let Some(files) = files else { refuse("QEMU has no device for it") };
        let (letter, drive) = (Letter::from_character(drive.letter), NewDrive { kind, files });
        if system.dos().is_none_or(|mut dos| dos.add_drive(letter, drive).is_err()) {
            refuse("the disk's own system has that letter");
        }
    }
    link
}
