//! FDISK: lists, creates, activates and deletes the partitions of hard disks.

mod disks;
mod menu;

use crate::command::{self, Complaint, Result, complaint, say};
use alloc::vec::Vec;
use boot_install::Stages;
use disks::{Change, Disks};
use dos::Dos;
use dos::arguments::Arguments;
use dos::text::parse_number;
use fat::partition::Role;

const HELP: &str = "\
Configures a hard disk for use with Ferrodos.

FDISK [disk] [/PRI[:size]] [/EXT[:size]] [/LOG[:size]] [/ACT:n] [/DEL:n] [/Y]
FDISK [disk] /MBR
FDISK /STATUS

  disk     Specifies the hard disk, counted from 1. The first is the default.
  /PRI     Creates a primary partition, which is active if no other is.
  /EXT     Creates the extended partition.
  /LOG     Creates a logical drive in the extended partition.
  size     Specifies the size in Mbytes. The default is all the free space.
  /ACT:n   Makes partition n the one that the disk boots from.
  /DEL:n   Deletes partition n.
  /Y       Does not ask before data is lost.
  /MBR     Writes new boot code to the disk. Its partitions stay.
  /STATUS  Displays partition information.

With no switches, FDISK shows a menu.";

const FAILED: u8 = 1;

pub fn run(dos: &impl Dos, stages: &Stages<'_>) -> u8 {
    command::run(dos, HELP, FAILED, |mut arguments| {
        // /Q told MS-DOS's FDISK not to restart the machine, which this one never does.
        let _ = arguments.flag("Q");
        let (status, boot_code) = (arguments.flag("STATUS"), arguments.flag("MBR"));
        let (asks, changes) = (!arguments.flag("Y"), take_changes(&mut arguments)?);
        arguments.check(0, 1).map_err(Complaint)?;
        let mut disks = Disks::find(dos, stages)?;
        disks.asks = asks;
        disks.select(arguments.words.first().map_or(Ok(1), |word| number(word))?)?;

        if changes.is_empty() && !status && !boot_code {
            menu::run(dos, &mut disks)?;
        } else if !changes.is_empty() && !disks.change(&changes)? {
            return Ok(FAILED);
        }
        if boot_code {
            disks.write_boot_code()?;
        }
        if status || !changes.is_empty() {
            disks.show(status && arguments.words.is_empty());
        }
        if disks.needs_restart {
            say(dos, "\nYou MUST restart your system for your changes to take effect.");
            say(dos, "Any drives you have created must be formatted AFTER you restart.");
        }
        Ok(0)
    })
}

/// Takes out every switch that asks for a change. Deletions come first, and activation last.
fn take_changes(arguments: &mut Arguments) -> Result<Vec<Change>> {
    let mut changes = Vec::new();
    let mut deletions = Vec::new();
    while let Some(partition) = arguments.value("DEL") {
        deletions.push(number(&partition)?);
    }
    // From the last to the first, since deleting a logical drive renumbers those after it.
    while let Some(&last) = deletions.iter().max() {
        deletions.retain(|&other| other != last);
        changes.push(Change::Delete(last));
    }
    for (name, role) in [("PRI", Role::Primary), ("EXT", Role::Extended), ("LOG", Role::Logical)] {
        while let Some(size) = arguments.value(name) {
            changes
                .push(Change::Create(role, (!size.is_empty()).then(|| number(&size)).transpose()?));
        }
    }
    if let Some(partition) = arguments.value("ACT") {
        changes.push(Change::Activate(number(&partition)?));
    }
    Ok(changes)
}

fn number(text: &[u8]) -> Result<u32> {
    let number = parse_number(text).filter(|&number| number > 0);
    number.ok_or_else(|| complaint(("Invalid parameter - ", text)))
}
