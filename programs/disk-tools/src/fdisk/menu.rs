//! FDISK as a dialogue of whole lines, which works on the serial console too.

use super::disks::{Change, Disks};
use dos::command::{Command, Complaint, Outcome};
use dos::text::{Text, parse_number};
use dos::{Dos, Output, prompt};
use fat::partition::Role;

const MAIN: &str = "
  1. Create DOS partition or Logical DOS Drive
  2. Set active partition
  3. Delete partition or Logical DOS Drive
  4. Display partition information
  5. Change current fixed disk drive

Enter choice (ENTER alone to exit): ";

const CREATE: &str = "
  1. Create Primary DOS Partition
  2. Create Extended DOS Partition
  3. Create Logical DOS Drive in the Extended DOS Partition

Enter choice (ENTER alone to go back): ";

pub fn run<D: Dos>(command: &Command<'_, D>, disks: &mut Disks<'_, D>) -> Outcome<()> {
    disks.show(false);
    loop {
        command.say(("\nFDISK Options for fixed disk ", disks.selected()));
        let Some(choice) = ask_number(command.dos, &MAIN)? else { return Ok(()) };
        if let Err(Complaint(text)) = follow(command.dos, disks, choice) {
            command.say(("\n", text));
        }
    }
}

fn follow<D: Dos>(dos: &D, disks: &mut Disks<'_, D>, choice: u32) -> Outcome<()> {
    let ask = |what| ask_number(dos, &("Enter the number of the ", what, ": "));
    let change = match choice {
        1 => ask_creation(dos, disks)?,
        2 => ask("partition you want to make active")?.map(Change::Activate),
        3 => ask("partition you want to delete")?.map(Change::Delete),
        4 => None,
        5 => {
            disks.show(true);
            ask("fixed disk")?.map_or(Ok(()), |number| disks.select(number))?;
            None
        }
        _ => return Err(Complaint::new("Invalid entry, please enter 1-5")),
    };
    if let Some(change) = change {
        disks.change(&[change])?;
    }
    disks.show(false);
    Ok(())
}

fn ask_creation<D: Dos>(dos: &D, disks: &mut Disks<'_, D>) -> Outcome<Option<Change>> {
    let role = match ask_number(dos, &CREATE)? {
        None => return Ok(None),
        Some(1) => Role::Primary,
        Some(2) => Role::Extended,
        Some(3) => Role::Logical,
        Some(_) => return Err(Complaint::new("Invalid entry, please enter 1-3")),
    };
    let room = disks.room(role)?;
    // With no room there is nothing to ask, and the attempt says what is wrong.
    let question = ("Do you wish to use the maximum available size, ", room, " Mbytes (Y/N)? ");
    Ok(match if room == 0 { Some(b'Y') } else { prompt::choose(dos, &question, b"YN")? } {
        Some(b'Y') => Some(Change::Create(role, None)),
        Some(_) => ask_number(dos, &"Enter partition size in Mbytes: ")?
            .map(|mib| Change::Create(role, Some(mib))),
        None => None,
    })
}

/// Nothing for a blank line, or at the end of the input.
fn ask_number(dos: &impl Dos, question: &dyn Text) -> Outcome<Option<u32>> {
    Output::stdout(dos).put(question);
    loop {
        let answer = prompt::line(dos)?.unwrap_or_default();
        match parse_number(answer.trim_ascii()) {
            None if !answer.trim_ascii().is_empty() => {
                Output::stdout(dos).put("Please enter a number: ")
            }
            number => return Ok(number),
        }
    }
}
