//! FDISK: lists, creates, activates and deletes the partitions of hard disks.

mod disks;
mod menu;

use alloc::vec::Vec;
use boot_install::Stages;
use disks::{Change, Disks};
use dos::Dos;
use dos::arguments::Arguments;
use dos::command::{Complaint, Manual, Outcome};
use dos::text::parse_number;
use fat::partition::Role;

const MANUAL: Manual = Manual {
    help: "\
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

With no switches, FDISK shows a menu.
",
    prefix: "",
    failure: FAILED,
};

const FAILED: u8 = 1;

pub fn run(dos: &impl Dos, stages: &Stages<'_>) -> u8 {
    MANUAL.run(dos, |command| {
        let arguments = &mut command.arguments;
        // /Q told MS-DOS's FDISK not to restart the machine, which this one never does.
        let _ = arguments.flag("Q");
        let (status, boot_code) = (arguments.flag("STATUS"), arguments.flag("MBR"));
        let (asks, changes) = (!arguments.flag("Y"), take_changes(arguments)?);
        let words = command.words(0, 1)?;
        let mut disks = Disks::find(command, stages)?;
        disks.asks = asks;
        disks.select(words.first().map_or(Ok(1), |word| number(word))?)?;

        if changes.is_empty() && !status && !boot_code {
            menu::run(command, &mut disks)?;
        } else if !changes.is_empty() && !disks.change(&changes)? {
            return Ok(FAILED);
        }
        if boot_code {
            disks.write_boot_code()?;
        }
        if status || !changes.is_empty() {
            disks.show(status && words.is_empty());
        }
        if disks.needs_restart {
            command.say("\nYou MUST restart your system for your changes to take effect.");
            command.say("Any drives you have created must be formatted AFTER you restart.");
        }
        Ok(0)
    })
}

/// Takes out every switch that asks for a change. Deletions come first, and activation last.
fn take_changes(arguments: &mut Arguments) -> Outcome<Vec<Change>> {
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

fn number(text: &[u8]) -> Outcome<u32> {
    let number = parse_number(text).filter(|&number| number > 0);
    number.ok_or_else(|| Complaint::new(("Invalid parameter - ", text)))
}
