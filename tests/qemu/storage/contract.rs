//! One contract for every path to a disk: files go there and back, a program's own sector calls
//! stay coherent with DOS, and the kernel names the driver that ran.

use super::{add_program, noise, system};
use crate::harness::{Disk, Fat12, Fat16, PcSetup};

const SIZE: usize = 150_001;

/// The disks under test, each with the name in its MARK.TXT and the driver that it must get.
pub struct Contract(Vec<(Disk, &'static str, &'static str)>);

impl Contract {
    pub fn new(system: &Disk) -> Self {
        system.asm("CONTRACT.COM", include_str!("contract.asm"));
        system.lines("TEST.BAT", &["%1:", "CONTRACT", "COPY /B SOURCE.BIN COPY.BIN >NUL"]);
        Self(Vec::new())
    }

    /// The disk must be empty. Its name has four characters.
    pub fn add(&mut self, disk: Disk, name: &'static str, driver: &'static str) -> Disk {
        disk.file("MARK.TXT", name).file("SOURCE.BIN", noise(SIZE));
        self.0.push((disk.clone(), name, driver));
        disk
    }

    pub fn batch(letters: &str) -> Vec<String> {
        letters.chars().map(|letter| format!("CALL TEST {letter}")).collect()
    }

    fn run(&self, pc: PcSetup, letters: &str) {
        let batch = Self::batch(letters);
        let pc = pc.run(&batch.iter().map(String::as_str).collect::<Vec<_>>());
        self.judge(&pc.debug());
    }

    /// Takes what the program has reported.
    pub fn judge(&self, report: &str) {
        for (disk, name, driver) in &self.0 {
            let by_lba = if disk.is_floppy() { "" } else { "dos3 lba! " };
            let line = format!("{name} {driver}: dos1 chs! dos2 i26! {by_lba}\n");
            assert!(report.contains(&line), "{line:?} is not in:\n{report}");
            assert_eq!(disk.text("MARK.TXT"), "done", "{name}");
            assert!(disk.read("COPY.BIN") == Some(noise(SIZE)), "{name}");
            disk.assert_clean();
        }
    }
}

/// A PC with every kind of disk, and the drivers that the first four must get.
fn every_bus(config: &str, drivers: [&'static str; 4]) {
    let system = system(config);
    let (mut contract, hard) = (Contract::new(&system), || Disk::hard(Fat12));
    let pc = PcSetup::boot(&system)
        .floppy(&contract.add(Disk::floppy(1440), "fdc ", drivers[0]))
        .ide(&contract.add(Disk::hard(Fat16), "ide0", drivers[1]))
        .drive(&contract.add(hard(), "ide3", drivers[2]), "if=ide,index=3")
        .virtio(&contract.add(hard(), "virt", drivers[3]))
        .drive(&contract.add(hard(), "ahci", "BIOS"), "if=none,id=sata")
        .args(&["-device", "ahci,id=ahci", "-device", "ide-hd,drive=sata,bus=ahci.0"])
        .drive(&contract.add(hard(), "usb ", "BIOS"), "if=none,id=stick")
        .args(&["-device", "usb-ehci", "-device", "usb-storage,drive=stick"]);
    contract.run(pc, "BCDEFG");
}

#[test]
fn every_disk_keeps_the_contract_on_its_native_driver_or_else_the_bios() {
    every_bus("REM", ["floppy", "ATA DMA", "ATA DMA", "virtio"]);
}

#[test]
fn every_disk_keeps_the_contract_when_the_bios_is_forced() {
    every_bus("DISKS=BIOS", ["BIOS"; 4]);
}

#[test]
fn q35_boots_from_ahci_and_keeps_the_contract() {
    let system = Disk::hard(Fat16).bootable();
    let mut contract = Contract::new(&system);
    let pc = PcSetup::boot(&system)
        .args(&["-M", "q35"])
        .ide(&contract.add(Disk::hard(Fat12), "ahci", "BIOS"))
        .virtio(&contract.add(Disk::hard(Fat16), "virt", "virtio"));
    contract.run(pc, "DE");
}

#[test]
fn an_isa_486_keeps_the_contract_by_pio() {
    let system = system("REM");
    let mut contract = Contract::new(&system);
    let pc = PcSetup::boot(&system)
        .args(&["-M", "isapc", "-cpu", "486", "-m", "4"])
        .floppy(&contract.add(Disk::floppy(1440), "fdc ", "floppy"))
        .ide(&contract.add(Disk::hard(Fat16), "ide0", "ATA PIO"))
        .drive(&contract.add(Disk::hard(Fat12), "ide2", "ATA PIO"), "if=ide,index=2");
    contract.run(pc, "BCD");
}

#[test]
fn the_floppy_driver_finds_dma_memory_in_a_large_machine_that_boots_from_virtio() {
    let system = Disk::hard(Fat16).bootable();
    let mut contract = Contract::new(&system);
    let pc = PcSetup::boot_on(&system, "if=virtio").args(&["-m", "2048"]);
    let pc = pc.floppy(&contract.add(Disk::floppy(1440), "fdc ", "floppy"));
    contract.run(pc, "A");
}

#[test]
fn a_slow_disk_is_awaited_with_the_timer_running_and_with_it_masked() {
    let (system, disks) = (system("REM"), [Disk::hard(Fat12), Disk::hard(Fat12)]);
    let save = |name| {
        ['C', 'D'].map(|drive| format!("create '{drive}:{name}'; write 'slow'; close;")).concat()
    };
    let ticks = "push 40h; pop fs; mov eax, [fs:6Ch];";
    let (timed, masked) = (save("TIMED"), save("MASKED"));
    let calls = format!(
        "{ticks} push eax; {timed} {ticks} pop ebx; cmp eax, ebx; je stood; say 'ticked'; stood:;
        in al, 21h; push ax; mov al, 0FFh; out 21h, al; {masked} pop ax; out 21h, al"
    );
    add_program(&system, "SLOW.COM", &calls);
    let slow = |bus| format!("if={bus},throttling.iops-write=10");
    let pc =
        PcSetup::boot(&system).drive(&disks[0], &slow("ide")).drive(&disks[1], &slow("virtio"));
    assert_eq!(pc.run(&["SLOW"]).debug(), "ticked");
    for disk in disks {
        assert_eq!([disk.text("TIMED"), disk.text("MASKED")], ["slow"; 2]);
    }
}
