//! FORMAT: makes a new, empty volume on a floppy or a partition.

mod layout;
mod options;
mod surface;

use crate::drive_sectors::DriveSectors;
use crate::figures::Figures;
use crate::label;
use crate::system_files::SystemFiles;
use crate::target::require_local;
use alloc::vec::Vec;
use boot_install::Stages;
use dos::command::{Command, Complaint, Manual, Outcome};
use dos::text::{Text, With, zeros};
use dos::{Dos, Drive, Error, Output, prompt};
use fat::Regions;
use fat::format::Identity;
use options::{HELP, Options};
use vfs::{BlockDevice, Layout};

const INTERRUPTED: u8 = 3;
const FAILED: u8 = 4;
const DECLINED: u8 = 5;

const MANUAL: Manual = Manual { help: HELP, prefix: "", failure: FAILED };

struct Format<'a, D: Dos> {
    command: &'a Command<'a, D>,
    drive: DriveSectors<'a, D>,
    options: Options,
    system: Option<SystemFiles<'a>>,
}

pub fn run(dos: &impl Dos, stages: &Stages<'_>) -> u8 {
    dos.catch_ctrl_c();
    MANUAL.run(dos, |command| {
        let options = Options::parse(&mut command.arguments)?;
        let mut format = Format::prepare(command, stages, options)?;
        match format.all_disks() {
            Err(error) if error == Error::INTERRUPTED.into() => Ok(INTERRUPTED),
            result => {
                result.map_err(|Complaint(text)| Complaint::new((text, "\nFormat terminated")))
            }
        }
    })
}

impl<'a, D: Dos> Format<'a, D> {
    /// Whatever can be refused before a question is asked is refused here.
    fn prepare(
        command: &'a Command<'a, D>,
        stages: &'a Stages<'a>,
        options: Options,
    ) -> Outcome<Self> {
        let dos = command.dos;
        label::parse(dos, options.label.as_deref().unwrap_or_default())?;
        require_local(dos, options.drive, "FORMAT")?;
        let drive = DriveSectors::open(dos, options.drive)?;
        layout::check(&drive, &options)?;
        let system =
            options.adds_system.then(|| SystemFiles::load(dos, stages, None)).transpose()?;
        Ok(Self { command, drive, options, system })
    }

    fn all_disks(&mut self) -> Outcome<u8> {
        loop {
            if self.options.asks && !self.has_consent()? {
                return Ok(DECLINED);
            }
            self.one_disk()?;
            let may_repeat = self.options.asks && self.drive.is_removable();
            if !may_repeat || !prompt::confirm(self.command.dos, &"\nFormat another (Y/N)?")? {
                return Ok(0);
            }
        }
    }

    fn has_consent(&self) -> Outcome<bool> {
        let drive = self.options.drive;
        if self.drive.is_removable() {
            let request =
                ("Insert new diskette for drive ", drive, "\nand press ENTER when ready...");
            // Like any question, it is shown even if output is redirected.
            Output::stderr(self.command.dos).put(request);
            return Ok(prompt::line(self.command.dos)?.is_some());
        }
        let warning =
            ("\nWARNING, ALL DATA ON NON-REMOVABLE DISK\nDRIVE ", drive, " WILL BE LOST!");
        Ok(prompt::confirm(self.command.dos, &(warning, "\nProceed with Format (Y/N)?"))?)
    }

    fn one_disk(&mut self) -> Outcome<()> {
        let (command, drive) = (self.command, self.options.drive);
        let dos = command.dos;
        let bad_clusters = self.write_volume()?;
        command.say("Format complete.       ");
        let system_bytes =
            self.system.as_ref().map(|files| files.install(dos, drive)).transpose()?;
        if system_bytes.is_some() {
            command.say("System transferred");
        }
        command.say("");
        let label = self
            .options
            .label
            .as_ref()
            .map_or_else(|| label::ask(command), |text| label::parse(dos, text))?;
        label::set(dos, drive, label)?;
        summarize(command, drive, bad_clusters, system_bytes)
    }

    /// Returns the number of bad clusters. A hard disk is not written until its test is over.
    fn write_volume(&mut self) -> Outcome<u32> {
        let Self { command, drive, options, system } = self;
        let dos = command.dos;
        let mut bad = if options.retests_bad { Vec::new() } else { surface::marked_bad(drive) };
        let (layout, has_tracks) = match drive.is_removable() {
            true => layout::of_floppy(drive, options)?,
            false => (layout::of_hard_disk(dos, drive, options)?, true),
        };
        if let Some(system) = system {
            system.fit(layout.clusters, Regions::new(&layout).cluster_bytes())?;
        }
        // A mark that falls in the new FATs is tested afresh, by writing there.
        bad.retain(|sector| has_tracks && sector.0 >= layout.first_data_sector.into());
        let is_quick = options.is_quick && has_tracks;
        command.say(("\n", is_quick.then_some("Quick"), "Formatting ", size(&layout)));
        if !is_quick {
            surface::test(dos, drive, &layout, &mut bad)?;
        }
        let identity = Identity { label: None, serial: new_serial(dos), now: dos.now() };
        fat::format::write(drive, &layout, &identity)?;
        Ok(fat::format::mark_bad(drive, &layout, &bad)?)
    }
}

/// `360K`, `1.44M`, `503.97M`. A floppy's megabyte has 1,000 KiB.
fn size(layout: &Layout) -> impl Text {
    let kib = layout.total_sectors / 2;
    With(move |bytes| match kib {
        ..1000 => (kib, "K").append_to(bytes),
        1200 => "1.2M".append_to(bytes),
        _ => {
            let unit = if kib <= 2880 { 1000 } else { 1024 };
            (kib / unit, ".", zeros(2, kib % unit * 100 / unit), "M").append_to(bytes);
        }
    })
}

/// Made from the date and the time, as MS-DOS makes it.
fn new_serial(dos: &impl Dos) -> u32 {
    let (date, time) = (dos.date(), dos.time());
    let word = |high, low| u16::from_be_bytes([high, low]);
    let high = word(date.month(), date.day()).wrapping_add(word(time.second, time.hundredths));
    let low = word(time.hour, time.minute).wrapping_add(date.year());
    u32::from(high) << 16 | u32::from(low)
}

fn summarize(
    command: &Command<'_, impl Dos>,
    drive: Drive,
    bad_clusters: u32,
    system_bytes: Option<u32>,
) -> Outcome<()> {
    let space = command.dos.space(drive)?;
    let figures = Figures::new(command, space.bytes_per_cluster);
    command.say("");
    figures.bytes(space.total_clusters, &"total disk space");
    if let Some(bytes) = system_bytes {
        figures.count(bytes.into(), &"bytes used by system");
    }
    figures.allocation_units(bad_clusters, space.total_clusters, space.free_clusters);
    command.say("");
    label::say_serial_number(command, drive);
    Ok(())
}
