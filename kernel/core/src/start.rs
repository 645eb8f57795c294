//! Start-up, from the first Rust code to the shell.

use crate::platform::Platform;
use crate::session::{self, session};
use crate::{
    clock, config, console, disks, dos, host_drives, int13, mouse, timer, tuning, vectors, xms,
};
use alloc::format;
use arch::boot::Origin;
use arch::{failure, heap};
use int21::Config;
use services::ports::Printer;

pub fn start(origin: Origin) -> ! {
    let Some(heap) = heap::create() else {
        failure::stop(format_args!("Ferrodos needs 4 MiB of memory"));
    };
    clock::install();
    let mut request = session::connect();
    let memory = heap.grow(request.as_ref().map_or(0, hostlink::Request::folder_memory));
    console::install();
    xms::install(&memory);
    let (mut drives, boot_drive) = disks::mount_volumes(origin, memory.heap.bytes);
    let boot_volume = drives.iter_mut().find(|(letter, _)| *letter == boot_drive);
    let mut config =
        boot_volume.map_or_else(Config::default, |(_, drive)| config::read(&mut *drive.files));
    if let Some(request) = &request {
        session().adjust(request, &mut config);
    }
    let is_debugged = request.is_some() && session().has(hostlink::Setting::DEBUGGER);
    let sweeps = config.is_tuned && tuning::install(is_debugged);
    if sweeps || request.is_some() {
        timer::install();
    }
    disks::choose_drivers(origin, config.forces_bios);
    int13::install();
    if config.serial_console {
        console::use_serial();
    }
    mouse::install();
    Printer::initialize_all(Platform);

    let system = dos::start(vectors::install(), &config, boot_drive).unwrap_or_else(|code| {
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
        let link = host_drives::add(system, request, &memory);
        if session::take_job(system, request)
            && let Some(link) = link
        {
            link.borrow_mut().reconnect();
        }
    }
    system.configure(&config);
    if let Some(request) = request {
        session::carry_out(system, request);
    }
    loop {
        let code = system.run_shell(&config, boot_drive);
        system.wait_for_key(&format!(
            "Cannot load COMMAND.COM: {}. Press a key to try again.",
            code.text()
        ));
    }
}
