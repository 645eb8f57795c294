//! MEM: shows how memory is used.

mod report;
mod survey;

use crate::pager::Pager;
use alloc::vec::Vec;
use dos::Dos;
use dos::command::{Complaint, Manual};
use report::Report;
use survey::{Block, Kind, Survey};

const MANUAL: Manual = Manual {
    help: "Displays the amount of used and free memory.

MEM [/CLASSIFY | /DEBUG | /FREE | /MODULE name] [/PAGE]

  /CLASSIFY or /C  Shows how much each program has.
  /DEBUG or /D     Shows every block.
  /FREE or /F      Shows the free blocks.
  /MODULE or /M    Shows the blocks of one program.
  /PAGE or /P      Pauses after each screen.
",
    prefix: "",
    failure: 1,
};

pub fn run(dos: &impl Dos) -> u8 {
    MANUAL.run(dos, |command| {
        let arguments = &mut command.arguments;
        let [classifies, debugs, shows_free, pages] = ["CLASSIFY", "DEBUG", "FREE", "PAGE"]
            .map(|name| arguments.flag(name) | arguments.flag(&name[..1]));
        let module = arguments.value("MODULE").or_else(|| arguments.value("M"));
        let count = usize::from(module.as_ref().is_some_and(Vec::is_empty));
        let module =
            command.words(count, count)?.pop().or(module).map(|it| it.to_ascii_uppercase());
        let survey = Survey::take(dos)?;
        let mut report = Report { survey: &survey, country: dos.country(), text: Vec::new() };
        if classifies {
            report.modules();
        }
        if debugs {
            report.blocks(&"Memory Detail:", &|_| true);
        }
        if shows_free {
            report.blocks(&"Free Memory:", &|block| block.kind == Kind::Free);
        }
        if let Some(name) = &module {
            let is_its = |block: &Block| block.name == *name;
            if !survey.blocks.iter().any(is_its) {
                return Err(Complaint::new((name, " is not currently in memory.")));
            }
            report.blocks(&(name, " is using the following memory:"), &is_its);
        } else if !shows_free {
            report.summary();
        }
        if pages {
            Pager::new(dos).show(&mut command.out, &report.text)?;
        } else {
            command.out.put(report.text);
        }
        Ok(0)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_run, outcome};
    use abi::tables::{FIRST_MCB, LISTS, Mcb};
    use dos::fake::Fake;
    use dos::{FarPtr, Machine, Process, Segment};

    /// A shell with its environment, MEM with its own, and the rest of 640 KiB free.
    fn dos() -> Fake {
        let dos = Fake::new()
            .with_interrupt(0x12, |_, regs| regs.set_ax(640))
            .with_interrupt(0x21, |_, regs| regs.set_es_bx(LISTS.pointer()))
            .with_interrupt(0x2F, |_, regs| {
                regs.set_al(0x80);
                regs.set_es_bx(FarPtr::new(0, 0xFF));
            })
            .with_interrupt(0xFF, |_, regs| (regs.ecx, regs.edx) = (0xFF_FFFF, 14_000));
        let (mut memory, shell, own) = (dos.memory(), Segment(0x701), dos.psp());
        FIRST_MCB.set(&mut memory, Segment(0x700));
        LISTS.first_umb().set(&mut memory, 0xFFFF);
        for (at, signature, owner, paragraphs, name) in [
            (0x700, b'M', shell, 0x7F, b"COMMAND\0"),
            (0x780, b'M', shell, 0x3F, b"ignored!"),
            (0x7C0, b'M', own, 0x3E, b"ignored!"),
            (0x7FF, b'M', own, 0x80, b"MEM\0junk"),
            (0x880, b'Z', Segment(0), 0x977F, b"ignored!"),
        ] {
            let mcb = Mcb { signature, owner, paragraphs, name: *name, ..Mcb::default() };
            Segment(at).mcb().set(&mut memory, mcb);
        }
        shell.psp().environment().set(&mut memory, Segment(0x781));
        own.psp().environment().set(&mut memory, Segment(0x7C1));
        dos
    }

    #[test]
    fn the_summary_counts_mem_itself_as_free() {
        let (code, screen) = outcome(run, &dos(), "");
        assert_eq!(code, 0);
        for line in [
            "Conventional           640K        32K       608K",
            "Extended (XMS)      15,360K     1,360K    14,000K",
            "Total memory        16,384K     1,776K    14,608K",
            "Largest executable program size      608K (622,592 bytes)",
        ] {
            assert!(screen.lines().any(|shown| shown == line), "{line} in {screen}");
        }
    }

    #[test]
    fn a_programs_blocks_are_added_up() {
        let row = "  COMMAND      3,072    (3K)      3,072    (3K)          0    (0K)\n";
        assert!(outcome(run, &dos(), "/c").1.contains(row));
        let blocks = "   00700      2,048    (2K)   COMMAND   Program\n   \
            00780      1,024    (1K)   COMMAND   Environment\n\n  Total:      3,072    (3K)\n";
        assert!(outcome(run, &dos(), "/m command").1.ends_with(blocks));
        assert_run!(&dos(), "/module:x", 1, "X is not currently in memory.\n");
    }

    #[test]
    fn a_broken_chain_is_reported() {
        let dos = dos();
        Segment(0x780).mcb().signature().set(&mut dos.memory(), 0);
        assert_run!(&dos, "", 1, "Memory control blocks destroyed\n");
    }
}
