//! Disk images: making them, filling them, and looking inside afterwards.

use super::tools::{assemble, attempt, compile_c, must, tool};
use boot_install::{KERNEL_NAME, LOADER_NAME};
use fat::partition::{Extent, Partition};
use ferrodos::image::ImageFile;
use ferrodos::system::{PROGRAMS, STAGES, kernel_file};
use std::fs::{self, File};
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Arc;
use tempfile::TempDir;
use vfs::{CodePage, FatType, Lba, SECTOR_SIZE};

const SECTOR: u64 = SECTOR_SIZE as u64;
const LARGEST_FLOPPY: u64 = 2880 * 1024;

/// An image in a temporary folder, and the one volume of it that the file methods work on.
/// Paths take either slash.
#[derive(Clone)]
pub struct Disk {
    folder: Arc<TempDir>,
    image: PathBuf,
    volume: Extent,
}

/// Making disks.
impl Disk {
    /// A 1.44 MB floppy with the whole system on it.
    pub fn system() -> Self {
        Self::floppy(1440).bootable().with_utilities()
    }

    /// An empty floppy of a standard size.
    pub fn floppy(kib: u64) -> Self {
        let media = match kib {
            360 => "0xFD",
            720 | 1200 => "0xF9",
            _ => "0xF0",
        };
        let geometry = format!("2/{}", (kib / 80).max(9));
        Self::blank(kib * 1024).mkfs(&["-g", &geometry, "-M", media])
    }

    /// A hard disk with one active, empty partition: 8, 32 or 64 MiB.
    pub fn hard(fat: FatType) -> Self {
        let (mib, kind) = match fat {
            FatType::Fat12 => (8, "1"),
            FatType::Fat16 => (32, "6"),
            FatType::Fat32 => (64, "b"),
        };
        Self::blank(mib << 20).sfdisk(&format!("63,,{kind},*")).partition(1).formatted(fat)
    }

    /// All zeros.
    pub fn blank(bytes: u64) -> Self {
        let folder = Arc::new(tempfile::tempdir().unwrap());
        let image = folder.path().join("disk.img");
        File::create(&image).unwrap().set_len(bytes).unwrap();
        Self { folder, image, volume: Extent { start: Lba(0), sectors: bytes / SECTOR } }
    }

    /// Writes a partition table: one line of `start,sectors,type[,*]` for each partition.
    pub fn sfdisk(self, script: &str) -> Self {
        must(
            tool("sfdisk").args(["--no-reread", "--no-tell-kernel"]).arg(&self.image),
            script.as_bytes(),
        );
        self
    }

    /// Each partition as sfdisk sees it, without spaces: `1:start=63,size=1000,type=6,bootable`.
    pub fn partitions(&self) -> Vec<String> {
        let dump = must(tool("sfdisk").arg("--dump").arg(&self.image), b"");
        let lines = dump.lines().filter_map(|line| line.strip_prefix(self.image.to_str()?));
        lines.map(|line| line.replace(' ', "")).collect()
    }

    /// The same image, with this partition as its volume. Logical partitions count from 5.
    pub fn partition(&self, number: u8) -> Self {
        let (all, prefix) = (self.partitions(), format!("{number}:"));
        let line = all.iter().find(|line| line.starts_with(&prefix));
        let fields: Vec<_> = line.expect("no such partition").split(['=', ',']).collect();
        let (start, sectors) = (Lba(fields[1].parse().unwrap()), fields[3].parse().unwrap());
        Self { volume: Extent { start, sectors }, ..self.clone() }
    }

    /// Formats the volume as a hard disk's.
    pub fn formatted(self, fat: FatType) -> Self {
        self.mkfs(&["-F", &fat.name()["FAT".len()..], "-g", "16/63", "-M", "0xF8"])
    }

    /// Formats the volume with these options of mkfs.fat.
    pub fn mkfs(self, options: &[&str]) -> Self {
        let (start, kib) = (self.volume.start.0.to_string(), (self.volume.sectors / 2).to_string());
        let mut mkfs = tool("mkfs.fat");
        mkfs.args(["-a", "-i", "1234ABCD", "-h", &start, "--offset", &start]).args(options);
        must(mkfs.arg(&self.image).arg(kib), b"");
        self
    }

    /// Adds the boot code, the kernel and the shell.
    pub fn bootable(self) -> Self {
        let disk = self.with_loader();
        disk.file(&KERNEL_NAME.decode(CodePage::Cp437), kernel_file(disk.volume.sectors));
        disk.add_programs(|name| name == "COMMAND.COM");
        disk
    }

    /// Adds the boot code alone.
    pub fn with_loader(self) -> Self {
        self.file(&LOADER_NAME.decode(CodePage::Cp437), STAGES.loader_file());
        let mut whole = ImageFile::new(self.open()).unwrap();
        if self.volume.start != Lba(0) {
            STAGES.install_master(&mut whole).unwrap();
        }
        STAGES.link(&mut Partition::new(whole, self.volume), self.volume.start.0 as u32).unwrap();
        self
    }

    /// Adds every program but the shell to the root directory.
    pub fn with_utilities(self) -> Self {
        self.add_programs(|name| name != "COMMAND.COM");
        self
    }

    fn add_programs(&self, is_wanted: impl Fn(&str) -> bool) {
        for (name, program) in PROGRAMS.iter().filter(|(name, _)| is_wanted(name)) {
            self.file(name, program);
        }
    }
}

/// Filling them.
impl Disk {
    /// Adds or replaces a file, and makes the directories that lead to it.
    #[track_caller]
    pub fn file(&self, path: &str, contents: impl AsRef<[u8]>) -> &Self {
        for (end, _) in path.match_indices(['\\', '/']) {
            attempt(self.mtool("mmd").args(["-D", "s", &in_volume(&path[..end])]), b"");
        }
        let source = self.folder.path().join("file");
        fs::write(&source, contents).unwrap();
        must(self.mtool("mcopy").args(["-D", "o"]).arg(source).arg(in_volume(path)), b"");
        self
    }

    /// Adds a text file with DOS's line ends, such as CONFIG.SYS or AUTOEXEC.BAT.
    #[track_caller]
    pub fn lines(&self, path: &str, lines: &[&str]) -> &Self {
        self.file(path, lines.iter().flat_map(|line| [line, "\r\n"]).collect::<String>())
    }

    #[track_caller]
    pub fn asm(&self, path: &str, source: &str) -> &Self {
        self.file(path, assemble(source))
    }

    #[track_caller]
    pub fn c(&self, path: &str, source: &str) -> &Self {
        self.file(path, compile_c(source))
    }

    /// Runs one of mtools on the volume, as in `mtools("mattrib", &["+r", "::A.TXT"])`, and
    /// returns what it prints.
    #[track_caller]
    pub fn mtools(&self, name: &str, arguments: &[&str]) -> String {
        must(self.mtool(name).args(arguments), b"")
    }

    /// Overwrites bytes, counted from the start of the volume.
    pub fn patch(&self, offset: u64, bytes: &[u8]) {
        self.open().write_all_at(bytes, self.offset() + offset).unwrap();
    }
}

/// Looking inside.
impl Disk {
    pub fn path(&self) -> &Path {
        &self.image
    }

    pub fn is_floppy(&self) -> bool {
        self.open().metadata().unwrap().len() <= LARGEST_FLOPPY
    }

    /// Nothing if there is no such file.
    pub fn read(&self, path: &str) -> Option<Vec<u8>> {
        let output = attempt(self.mtool("mtype").arg(in_volume(path)), b"");
        output.status.success().then_some(output.stdout)
    }

    /// A file that has to exist, read in code page 437.
    #[track_caller]
    pub fn text(&self, path: &str) -> String {
        decode(&self.read(path).unwrap_or_else(|| panic!("{path} is not on the disk")))
    }

    /// The path of everything on the volume, hidden or not, sorted: `DIR/`, `DIR/FILE.TXT`.
    pub fn tree(&self) -> Vec<String> {
        let listing = attempt(self.mtool("mdir").args(["-/", "-a", "-b", "::"]), b"").stdout;
        let listing = String::from_utf8(listing).unwrap();
        let mut paths: Vec<_> = listing.lines().map(|line| line.replacen("::/", "", 1)).collect();
        paths.sort();
        paths
    }

    /// Bytes counted from the start of the volume.
    pub fn bytes(&self, offset: u64, count: usize) -> Vec<u8> {
        let mut bytes = vec![0; count];
        self.open().read_exact_at(&mut bytes, self.offset() + offset).unwrap();
        bytes
    }

    /// What fsck.fat objects to, if anything.
    pub fn fsck(&self) -> Result<(), String> {
        // It takes no offset, so it gets a copy of the volume.
        let mut copy = tool("dd");
        copy.args(["if=disk.img", "of=volume.img", "bs=1M", "conv=sparse"]);
        copy.args(["iflag=skip_bytes,count_bytes", &format!("skip={}", self.offset())]);
        copy.arg(format!("count={}", self.volume.sectors * SECTOR));
        must(copy.current_dir(&*self.folder), b"");
        let output =
            attempt(tool("fsck.fat").arg("-n").arg(self.folder.path().join("volume.img")), b"");
        let report = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into();
        if output.status.success() { Ok(()) } else { Err(report) }
    }

    #[track_caller]
    pub fn assert_clean(&self) {
        if let Err(report) = self.fsck() {
            panic!("the volume is damaged:\n{report}");
        }
    }

    fn offset(&self) -> u64 {
        self.volume.start.0 * SECTOR
    }

    fn open(&self) -> File {
        File::options().read(true).write(true).open(&self.image).unwrap()
    }

    fn mtool(&self, name: &str) -> Command {
        let mut command = tool(name);
        command.arg("-i").arg(format!("{}@@{}", self.image.display(), self.offset()));
        command
    }
}

fn in_volume(path: &str) -> String {
    format!("::/{}", path.replace('\\', "/"))
}

pub(super) fn decode(bytes: &[u8]) -> String {
    bytes.iter().map(|&byte| CodePage::Cp437.decode(byte)).collect()
}
