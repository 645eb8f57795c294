//! The machine's hard disks: showing their partitions, and changing those of one.

use crate::bios_disk::BiosDisk;
use alloc::vec::Vec;
use boot_install::Stages;
use dos::command::{Command, Complaint, Outcome};
use dos::text::{left, right};
use dos::{Dos, Drive, prompt};
use fat::partition::{EditError, Entry, Kind, Role, Scheme, Table, letter_order};
use vfs::{BlockDevice, Lba, SECTOR_SIZE};

const SECTORS_PER_MIB: u64 = 2048;

#[derive(Clone, Copy)]
pub enum Change {
    /// Of so many MiB, or as large as can be.
    Create(Role, Option<u32>),
    Activate(u32),
    Delete(u32),
}

pub struct Disks<'a, D: Dos> {
    command: &'a Command<'a, D>,
    stages: &'a Stages<'a>,
    disks: Vec<BiosDisk<'a, D>>,
    /// The index of the one to change.
    current: usize,
    pub asks: bool,
    /// Whether DOS's drive letters no longer fit the partitions.
    pub needs_restart: bool,
}

impl<'a, D: Dos> Disks<'a, D> {
    pub fn find(command: &'a Command<'a, D>, stages: &'a Stages<'a>) -> Outcome<Self> {
        let disks = BiosDisk::all(command.dos);
        if disks.is_empty() {
            return Err(Complaint::new("No fixed disks present"));
        }
        Ok(Self { command, stages, disks, current: 0, asks: true, needs_restart: false })
    }

    /// Users count disks from 1.
    pub fn selected(&self) -> usize {
        self.current + 1
    }

    pub fn select(&mut self, number: u32) -> Outcome<()> {
        let index = (number as usize).checked_sub(1).filter(|&index| index < self.disks.len());
        self.current = index.ok_or_else(|| Complaint::new(("There is no fixed disk ", number)))?;
        Ok(())
    }

    /// The current disk's partitions.
    fn table(&mut self) -> Outcome<Option<Table>> {
        match Scheme::read(&mut self.disks[self.current])? {
            Scheme::Partitioned(table) if table.entries().any(|entry| entry.kind == Kind::GPT) => {
                Err(Complaint::new(
                    "The disk has a GUID partition table, which FDISK cannot change",
                ))
            }
            Scheme::Partitioned(table) => Ok(Some(table)),
            Scheme::Blank => Ok(Some(Table::default())),
            Scheme::Whole(_) => Ok(None),
        }
    }

    /// The MiB of the largest partition that would fit.
    pub fn room(&mut self, role: Role) -> Outcome<u32> {
        let table = self.table()?.unwrap_or_default();
        Ok((table.room(role, self.disks[self.current].geometry) / SECTORS_PER_MIB) as u32)
    }

    /// Makes all the changes or none. Returns false if the user would rather not lose data.
    pub fn change(&mut self, changes: &[Change]) -> Outcome<bool> {
        let old = self.table()?;
        let (mut table, geometry) =
            (old.clone().unwrap_or_default(), self.disks[self.current].geometry);
        let (mut created, mut loses_data) = (Vec::new(), old.is_none());
        let narrow = |number: u32| u8::try_from(number).unwrap_or(0);
        for &change in changes {
            match change {
                Change::Create(role, mib) => {
                    let sectors = mib.map(|mib| u64::from(mib) * SECTORS_PER_MIB);
                    let entry = table.create(role, sectors, geometry).map_err(refusal)?;
                    if role == Role::Primary && table.entries().all(|entry| !entry.active) {
                        table.activate(entry.number).map_err(refusal)?;
                    }
                    created.push(entry);
                }
                Change::Activate(number) => table.activate(narrow(number)).map_err(refusal)?,
                Change::Delete(number) => {
                    table.delete(narrow(number)).map_err(refusal)?;
                    loses_data = true;
                }
            }
        }
        if loses_data && self.asks && !self.confirm_loss(old.is_none())? {
            return Ok(false);
        }
        self.write(&table, &created)?;
        self.needs_restart |= loses_data || !created.is_empty();
        Ok(true)
    }

    fn confirm_loss(&self, is_whole_disk: bool) -> Outcome<bool> {
        let what = match is_whole_disk {
            true => "The disk has no partitions, but is not blank. All its data",
            false => "Data in the deleted partition",
        };
        let question = ("WARNING! ", what, " will be lost.\nDo you wish to continue (Y/N)? ");
        Ok(prompt::confirm(self.command.dos, &question)?)
    }

    fn write(&mut self, table: &Table, created: &[Entry]) -> Outcome<()> {
        let disk = &mut self.disks[self.current];
        let (geometry, mut sector) = (disk.geometry, [0; SECTOR_SIZE]);
        // A volume that once lay there may be larger than the new partition, and must not be found.
        for entry in created.iter().filter(|entry| entry.kind.is_fat()) {
            disk.write(entry.extent.start, &sector)?;
        }
        table.write(disk, geometry)?;
        disk.read(Lba(0), &mut sector)?;
        if sector.starts_with(&[0; 4]) {
            self.write_boot_code()?;
        }
        Ok(())
    }

    pub fn write_boot_code(&mut self) -> Outcome<()> {
        self.table()?.ok_or_else(|| Complaint::new("The disk has no partition table"))?;
        let disk = &mut self.disks[self.current];
        self.stages.install_master(disk)?;
        Ok(disk.flush()?)
    }

    /// Lists the partitions of every disk, or of the current one, with the letters that DOS gives
    /// them when it starts.
    pub fn show(&mut self, all: bool) {
        let read: Vec<_> = self.disks.iter_mut().map(|disk| Scheme::read(disk).ok()).collect();
        let schemes: Vec<_> =
            read.iter().map(|scheme| scheme.clone().unwrap_or(Scheme::Blank)).collect();
        let letters = letter_order(&schemes);
        for (index, scheme) in
            read.iter().enumerate().filter(|&(index, _)| all || index == self.current)
        {
            let sectors = self.disks[index].sectors();
            self.command.say(("\nFixed disk ", index + 1, ": ", mib(sectors), " Mbytes"));
            match scheme {
                Some(Scheme::Partitioned(table)) if table.entries().next().is_some() => {
                    self.command.say("  Partition  Drive  Status  Type      System    Mbytes");
                    for entry in table.entries() {
                        let place =
                            letters.iter().position(|&found| found == (index, entry.extent));
                        self.show_partition(entry, place);
                    }
                }
                Some(Scheme::Whole(_)) => self.command.say("  One volume, with no partition table"),
                Some(_) => self.command.say("  No partitions defined"),
                None => self.command.say("  Error reading fixed disk"),
            }
        }
    }

    /// `place` counts hard-disk volumes from C:.
    fn show_partition(&self, entry: &Entry, place: Option<usize>) {
        let drive = place.and_then(|place| (b'C'..=b'Z').nth(place)).and_then(Drive::from_letter);
        let role = match (entry.is_logical(), entry.kind.is_extended()) {
            (true, _) => "logical",
            (_, true) => "extended",
            _ => "primary",
        };
        let system = (!entry.kind.is_extended()).then(|| entry.kind.name());
        let place = (
            right(11, entry.number),
            "  ",
            left(7, drive),
            left(8, entry.active.then_some("active")),
        );
        self.command.say((
            place,
            left(10, role),
            left(8, system),
            right(8, mib(entry.extent.sectors)),
        ));
    }
}

fn mib(sectors: u64) -> u32 {
    ((sectors + SECTORS_PER_MIB / 2) / SECTORS_PER_MIB) as u32
}

fn refusal(error: EditError) -> Complaint {
    Complaint::new(match error {
        EditError::NoSuchPartition => "There is no such partition",
        EditError::NoRoom => "Requested partition size exceeds the maximum available space",
        EditError::TableFull => "The partition table is full",
        EditError::ExtendedExists => "Extended DOS Partition already exists",
        EditError::NoExtended => {
            "Cannot create Logical DOS Drive without an Extended DOS Partition"
        }
        EditError::HoldsLogicals => {
            "Cannot delete Extended DOS Partition while logical drives exist"
        }
        EditError::NotPrimary => "Only a primary partition can be made active",
    })
}
