//! The files that make a disk a system disk: finding them, and putting them on another.

use crate::drive_sectors::DriveSectors;
use alloc::vec::Vec;
use boot_install::{KERNEL_NAME, LOADER_NAME, SYSTEM_ATTRIBUTES, Stages};
use dos::command::{Complaint, Outcome};
use dos::{Attributes, Dos, Drive, Error, File, Open, Regs, Timestamp, path};
use vfs::{BlockDevice, Lba, SECTOR_SIZE};

const SHELL_NAME: &[u8] = b"COMMAND.COM";

struct SystemFile {
    name: Vec<u8>,
    contents: Vec<u8>,
    modified: Timestamp,
    attributes: Attributes,
}

/// Held in memory, so that one floppy drive is enough.
pub struct SystemFiles<'a> {
    stages: &'a Stages<'a>,
    /// The loader is last: the disk cannot boot between its writing and its linking.
    files: [SystemFile; 3],
}

impl<'a> SystemFiles<'a> {
    /// Takes them from the directory, or else from the root of the current or the boot drive.
    pub fn load(dos: &impl Dos, stages: &'a Stages<'a>, dir: Option<&[u8]>) -> Outcome<Self> {
        let kernel_name = KERNEL_NAME.to_vec();
        let has_kernel = |dir: &&[u8]| dos.exists(&path::join(dir, &kernel_name));
        let roots = [dos.current_drive(), boot_drive(dos)].map(Drive::root);
        let dir = match dir {
            Some(dir) => {
                Some(dir).filter(has_kernel).ok_or("Invalid path or System files not found")
            }
            None => roots
                .iter()
                .map(|root| &root[..])
                .find(has_kernel)
                .ok_or("No system on default drive"),
        };
        let dir = dir.map_err(Complaint::new)?;

        let kernel_path = path::join(dir, &kernel_name);
        let kernel = read(dos, &kernel_path, &kernel_name, SYSTEM_ATTRIBUTES)?;
        boot_install::verify_kernel_file(&kernel.contents)
            .map_err(|_| Complaint::new((&kernel_path, " is damaged, or of another version")))?;
        let shells = [Some(path::join(dir, SHELL_NAME)), dos.variable(b"COMSPEC")];
        let shell = shells.iter().flatten().find(|path| dos.exists(path));
        let shell =
            shell.ok_or_else(|| Complaint::new("Could not copy COMMAND.COM onto target disk"))?;
        let shell = read(dos, shell, SHELL_NAME, Attributes::ARCHIVE)?;
        let loader =
            SystemFile { name: LOADER_NAME.to_vec(), contents: stages.loader_file(), ..kernel };
        Ok(Self { stages, files: [kernel, shell, loader] })
    }

    /// The clusters that they take, or a complaint if that is more than are `available`.
    pub fn fit(&self, available: u32, cluster_bytes: u32) -> Outcome<u32> {
        let needed = self.files.iter().map(|file| file.size().div_ceil(cluster_bytes)).sum();
        if needed <= available {
            return Ok(needed);
        }
        let kib = |clusters: u32| clusters * cluster_bytes / 1024;
        let figures = ("It needs ", kib(needed), "K, and there is room for ", kib(available), "K");
        Err(Complaint::new(("No room for system on destination disk\n", figures)))
    }

    /// Replaces any that the drive has, and makes it boot. Returns the bytes that they take up.
    pub fn install(&self, dos: &impl Dos, drive: Drive) -> Outcome<u32> {
        let mut volume = DriveSectors::open(dos, drive)?;
        require_parameters(&mut volume)?;
        let space = dos.space(drive)?;
        let mut available = space.free_clusters;
        for file in &self.files {
            available += file.old_size(dos, drive)?.div_ceil(space.bytes_per_cluster);
        }
        let needed = self.fit(available, space.bytes_per_cluster)?;
        // The kernel may need the room that a smaller shell leaves.
        let [kernel, shell, loader] = &self.files;
        let shrinks = shell.size() < shell.old_size(dos, drive)?;
        let order = if shrinks { [shell, kernel, loader] } else { [kernel, shell, loader] };
        order.into_iter().try_for_each(|file| file.write(dos, drive))?;
        let first_sector = volume.extent().start.0 as u32;
        self.stages.link(&mut volume, first_sector).map_err(|error| match error {
            boot_install::Error::Device(error) => error.into(),
            _ => Complaint::new("Unable to write BOOT"),
        })?;
        Ok(needed * space.bytes_per_cluster)
    }
}

/// The boot code finds the files by the parameters in the boot sector.
fn require_parameters(volume: &mut dyn BlockDevice) -> Outcome<()> {
    let mut sector = [0; SECTOR_SIZE];
    volume.read(Lba(0), &mut sector)?;
    let refusal = |_| Complaint::new("The destination disk is not formatted, or is from DOS 1");
    fat::bpb::parse(&sector).map(drop).map_err(refusal)
}

fn boot_drive(dos: &impl Dos) -> Drive {
    let mut regs = Regs::with_ax(0x3305);
    dos.interrupt(0x21, &mut regs);
    Drive(regs.dl().saturating_sub(1))
}

fn read(dos: &impl Dos, path: &[u8], name: &[u8], attributes: Attributes) -> Outcome<SystemFile> {
    let file = File::open(dos, path, Open::Read)?;
    let (contents, modified) = (file.read_to_end()?, dos.modified(file.handle())?);
    Ok(SystemFile { name: name.to_vec(), contents, modified, attributes })
}

impl SystemFile {
    fn path_on(&self, drive: Drive) -> Vec<u8> {
        path::join(&drive.root(), &self.name)
    }

    fn size(&self) -> u32 {
        self.contents.len() as u32
    }

    /// That of the file that it replaces, or zero.
    fn old_size(&self, dos: &impl Dos, drive: Drive) -> Outcome<u32> {
        Ok(dos.find(&self.path_on(drive), SYSTEM_ATTRIBUTES)?.first().map_or(0, |old| old.size))
    }

    /// The old file stays until the new one is whole, unless the disk has no room for both.
    fn write(&self, dos: &impl Dos, drive: Drive) -> dos::Result<()> {
        let path = self.path_on(drive);
        let replace = || {
            dos::replace_file(dos, &path, &mut |file| {
                file.write_all(&self.contents)?;
                dos.set_modified(file.handle(), self.modified)
            })
        };
        let existed = dos.exists(&path);
        if existed {
            dos.set_attributes(&path, Attributes::empty())?;
        }
        match replace() {
            Err(Error::DISK_FULL) if existed => dos.remove(&path).and_then(|()| replace())?,
            result => result?,
        }
        dos.set_attributes(&path, self.attributes)
    }
}
