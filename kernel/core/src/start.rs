//! Start-up, from the first Rust code to the shell.

use crate::boot::{self, Origin};
use crate::{clock, console, dos, failure, heap, host, mouse, ports, resident, storage, xms};
use alloc::boxed::Box;
use alloc::format;
use alloc::vec::Vec;
use int21::{Config, Drive, Letter};
use vfs::{DirId, Error, FileSystem, Name, ShortName};

const FLOPPY_CACHE: usize = 256 * 1024;

pub fn start(origin: Origin) -> ! {
    resident::install();
    crate::pools::create();
    let Some(memory) = heap::create(boot::image_end()) else {
        failure::stop(format_args!("Ferrodos needs 4 MiB of memory"));
    };
    clock::install();
    let mut request = host::connect();
    let memory = memory.grow(request.as_ref().map_or(0, hostlink::Request::folder_memory));
    console::install();
    xms::install(memory.xms, memory.reserve.end());
    let (mut drives, boot_drive) = mount_volumes(origin, memory.heap.bytes);
    let boot_volume = drives.iter_mut().find(|(letter, _)| *letter == boot_drive);
    let mut config =
        boot_volume.map_or_else(Config::default, |(_, drive)| read_config(&mut *drive.files));
    if let Some(request) = &request {
        host::adjust(request, &mut config);
    }
    storage::choose_drivers(config.forces_bios);
    if config.serial_console {
        console::use_serial();
    }
    mouse::install();
    ports::Printer::initialize_all();

    let system = dos::start(&config, boot_drive).unwrap_or_else(|code| {
        failure::stop(format_args!("Ferrodos cannot start: {}", code.text()))
    });
    for (letter, drive) in drives {
        if let Some(Err(code)) = system.dos().map(|mut dos| dos.add_drive(letter, drive)) {
            system.say(&format!(
                "Drive {}: is left out: {}",
                char::from(letter.character()),
                code.text()
            ));
        }
    }
    if let Some(request) = &mut request {
        host::add_drives(system, request, &memory);
    }
    system.configure(&config);
    if let Some(request) = request {
        host::carry_out(system, request);
    }
    loop {
        let code = system.run_shell(&config, boot_drive);
        system.wait_for_key(&format!(
            "Cannot load COMMAND.COM: {}. Press a key to try again.",
            code.text()
        ));
    }
}

/// Each volume with its letter, and the letter of the one that was booted, or else C:. Their
/// caches share half of the heap.
fn mount_volumes(origin: Origin, heap_size: usize) -> (Vec<(Letter, Drive)>, Letter) {
    let volumes = storage::find_volumes(origin);
    let boot_drive =
        Letter(volumes.iter().find(|volume| volume.is_boot).map_or(2, |volume| volume.letter));
    let floppies = volumes.iter().filter(|volume| volume.device.is_removable()).count();
    let floppy_cache = FLOPPY_CACHE.min(heap_size / 2 / volumes.len().max(1));
    let disk_cache = (heap_size / 2 - floppies * floppy_cache) / (volumes.len() - floppies).max(1);
    let drives = volumes.into_iter().map(|volume| {
        let cache = if volume.device.is_removable() { floppy_cache } else { disk_cache };
        let files = Box::new(fat::Volume::new(volume.device, cache));
        (
            Letter(volume.letter),
            Drive { files, bios: Some((volume.bios_drive, volume.first_sector)) },
        )
    });
    (drives.collect(), boot_drive)
}

fn read_config(files: &mut dyn FileSystem) -> Config {
    let skipped = |reason| Config {
        notes: alloc::vec![format!("CONFIG.SYS is skipped: {reason}")],
        ..Config::default()
    };
    match read_config_file(files) {
        Ok(text) => Config::parse(&text),
        Err(Error::NotFound) => Config::default(),
        Err(Error::TooLarge) => {
            skipped(format!("it is larger than {} KiB", Config::LARGEST_FILE / 1024))
        }
        Err(error) => skipped(format!("{error}")),
    }
}

fn read_config_file(files: &mut dyn FileSystem) -> vfs::Result<Vec<u8>> {
    files.refresh()?;
    let entry = files.lookup(DirId::ROOT, Name::Short(ShortName(*b"CONFIG  SYS")))?;
    if entry.size as usize > Config::LARGEST_FILE {
        return Err(Error::TooLarge);
    }
    let (file, mut text) = (files.open(&entry)?, alloc::vec![0; entry.size as usize]);
    let read = files.read(file, 0, &mut text);
    files.close(file).and(read).map(|_| text)
}
