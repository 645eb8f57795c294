//! The host's folders and disk images as drives.

use crate::clock::CALENDAR;
use crate::machine::DosMachine;
use crate::session::session;
use alloc::boxed::Box;
use alloc::format;
use arch::Board;
use drivers::virtio::{self, Device, Disk, Found, Kind, Setup};
use hostfs::{Folder, Options, Transport};
use hostlink::{Failure, Request, Task};
use int21::{DriveKind, Letter, NewDrive, System};
use memory::Division;
use vfs::{Date, DeviceError, FileSystem, Time, Timestamp};

struct Server(Device<Board>);

impl Transport for Server {
    fn exchange(
        &mut self,
        request: [&[u8]; 2],
        mut reply: [&mut [u8]; 2],
    ) -> Result<(), DeviceError> {
        self.0.exchange(0, &request, &mut reply).map(drop)
    }
}

fn now() -> Timestamp {
    let now = CALENDAR.now();
    Timestamp { date: Date::from_days(now.days), time: Time::from_seconds(now.centiseconds / 100) }
}

/// Gives DOS the drives. A task's file gets its DOS path on the way, which only its folder knows.
/// The folders share half of the heap and its reserve, and the images an eighth of the heap.
pub fn add(system: &System<DosMachine>, request: &mut Request, memory: &Division) {
    let folders = request.folders();
    let images = request.drives.len() - folders;
    let (mut servers, mut disks) =
        (virtio::find(&Board, Kind::Folder), virtio::find(&Board, Kind::Block));
    for drive in core::mem::take(&mut request.drives) {
        let kind = if drive.folder.is_some() { DriveKind::HostFolder } else { DriveKind::HostDisk };
        let files = match drive.folder {
            Some(host_path) => {
                let options = Options {
                    host_path,
                    read_only: drive.read_only,
                    umask: request.umask.into(),
                    zone: request.zone.clone(),
                    clock: now,
                    memory: (memory.heap.bytes + memory.reserve.bytes) / 2 / folders,
                };
                servers.next().and_then(|server| open_folder(server, options)).map(|mut folder| {
                    name_program(&mut request.task, drive.letter, &mut folder);
                    Box::new(folder) as Box<dyn FileSystem>
                })
            }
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
}

fn open_folder(server: Found<Board>, options: Options) -> Option<Folder> {
    // The folder may be on a slow disk, or far away.
    let device = server.open(Setup { features: 0, queues: 1, seconds: u32::MAX })?;
    Some(Folder::new(Box::new(Server(device)), options))
}

fn name_program(task: &mut Task, letter: u8, folder: &mut Folder) {
    let Task::File(on, host_path) = task else { return };
    if *on == letter {
        match folder.refresh().and_then(|_| folder.short_path(host_path)) {
            Ok(path) => *task = Task::Named([&[letter, b':'], &path[..]].concat()),
            Err(error) => {
                let name = alloc::string::String::from_utf8_lossy(host_path);
                session().fail(Failure::NotRunnable, &format!("{name}: {error}"))
            }
        }
    }
}
