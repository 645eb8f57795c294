//! Describes a PC, before it is switched on.

use super::Disk;
use super::machine::{END_PORT, Ending, Machine};

/// 64 MiB, no network, COM1, a debug port at E9h and QEMU's exit port at F4h.
pub struct PcSetup {
    boot_disk: Disk,
    /// Keeps the images alive.
    disks: Vec<Disk>,
    arguments: Vec<String>,
}

impl PcSetup {
    /// Boots from the disk, as A: or as the first IDE disk.
    pub fn boot(disk: &Disk) -> Self {
        Self::boot_on(disk, if disk.is_floppy() { "if=floppy" } else { "if=ide" })
    }

    /// Boots from the disk, attached with these options of `-drive`.
    pub fn boot_on(disk: &Disk, options: &str) -> Self {
        let pc = Self { boot_disk: disk.clone(), disks: Vec::new(), arguments: Vec::new() };
        pc.args(&["-boot", if disk.is_floppy() { "a" } else { "c" }]).drive(disk, options)
    }

    pub fn floppy(self, disk: &Disk) -> Self {
        self.drive(disk, "if=floppy")
    }

    pub fn ide(self, disk: &Disk) -> Self {
        self.drive(disk, "if=ide")
    }

    pub fn virtio(self, disk: &Disk) -> Self {
        self.drive(disk, "if=virtio")
    }

    /// Attaches a disk with these options of `-drive`, such as `if=floppy,readonly=on`. A `file=`
    /// among them takes the place of the image's path, for which `{}` stands in it.
    pub fn drive(mut self, disk: &Disk, options: &str) -> Self {
        self.disks.push(disk.clone());
        let path = disk.path().to_str().unwrap();
        let file = if options.contains("file=") { "" } else { "file={}," };
        let drive = format!("{file}format=raw,cache=unsafe,{options}").replace("{}", path);
        self.args(&["-drive", &drive])
    }

    /// More arguments for QEMU. They come after the usual ones, so `-m` and `-M` win, and
    /// `-action reboot=reset` lets the machine restart.
    pub fn args(mut self, arguments: &[&str]) -> Self {
        self.arguments.extend(arguments.iter().map(|&argument| argument.into()));
        self
    }

    /// Plugs in an option ROM, which is kept beside the boot disk's image.
    pub fn option_rom(self, rom: &[u8]) -> Self {
        let path = self.boot_disk.path().with_extension("rom");
        std::fs::write(&path, rom).unwrap();
        self.args(&["-option-rom", path.to_str().unwrap()])
    }

    /// Switches it on, with the disks as they are.
    pub fn start(self) -> Machine {
        Machine::start(&self.arguments, self.disks)
    }

    /// Switches it on with these lines as AUTOEXEC.BAT, without echo and with the boot disk's root
    /// as the path. A last line cuts the power, which [`Machine::finish`] waits for.
    pub fn start_with(self, lines: &[&str]) -> Machine {
        let root = if self.boot_disk.is_floppy() { "A:\\" } else { "C:\\" };
        let (path, end) = (format!("PATH {root}"), format!("{root}END.COM"));
        // out END_PORT, al; cli; hlt
        self.boot_disk.file("END.COM", [0xE6, END_PORT, 0xFA, 0xF4]);
        self.boot_disk.lines("AUTOEXEC.BAT", &[&["@ECHO OFF", &path], lines, &[&end]].concat());
        self.start()
    }

    /// Runs the lines to their end. The machine is left halted, with its screen.
    #[track_caller]
    pub fn run(self, lines: &[&str]) -> Machine {
        let machine = self.start_with(lines);
        assert_eq!(machine.finish(), Ending::Finished);
        machine
    }
}
