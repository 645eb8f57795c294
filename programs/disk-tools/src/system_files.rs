//! The files that make a disk a system disk: finding them, and putting them on another.

use crate::command::{Result, complaint};
use crate::drive_sectors::DriveSectors;
use alloc::vec::Vec;
use boot_install::{KERNEL_NAME, LOADER_NAME, SYSTEM_ATTRIBUTES, Stages};
use dos::{Attributes, Dos, Drive, Error, File, Open, Regs, Timestamp, path};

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
    pub fn load(dos: &impl Dos, stages: &'a Stages<'a>, dir: Option<&[u8]>) -> Result<Self> {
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
        let dir = dir.map_err(complaint)?;

        let kernel_path = path::join(dir, &kernel_name);
        let kernel = read(dos, &kernel_path, &kernel_name, SYSTEM_ATTRIBUTES)?;
        boot_install::verify_kernel_file(&kernel.contents)
            .map_err(|_| complaint((&kernel_path, " is damaged, or of another version")))?;
        let shells = [Some(path::join(dir, SHELL_NAME)), dos.variable(b"COMSPEC")];
        let shell = shells.iter().flatten().find(|path| dos.exists(path));
        let shell =
            shell.ok_or_else(|| complaint("Could not copy COMMAND.COM onto target disk"))?;
        let shell = read(dos, shell, SHELL_NAME, Attributes::ARCHIVE)?;
        let loader =
            SystemFile { name: LOADER_NAME.to_vec(), contents: stages.loader_file(), ..kernel };
        Ok(Self { stages, files: [kernel, shell, loader] })
    }

    /// Replaces any that the drive has, and makes it boot. Returns the bytes that they take up.
    pub fn install(&self, dos: &impl Dos, drive: Drive) -> Result<u32> {
        let (mut volume, space) = (DriveSectors::open(dos, drive)?, dos.space(drive)?);
        let clusters = |size: u32| size.div_ceil(space.bytes_per_cluster);
        let (mut needed, mut available) = (0, space.free_clusters);
        for file in &self.files {
            let old = dos.find(&file.path_on(drive), SYSTEM_ATTRIBUTES)?;
            available += old.first().map_or(0, |old| clusters(old.size));
            needed += clusters(file.contents.len() as u32);
        }
        if needed > available {
            return Err(complaint("No room for system on destination disk"));
        }
        self.files.iter().try_for_each(|file| file.write(dos, drive))?;
        let first_sector = volume.extent().start.0 as u32;
        self.stages.link(&mut volume, first_sector)?;
        Ok(needed * space.bytes_per_cluster)
    }
}

fn boot_drive(dos: &impl Dos) -> Drive {
    let mut regs = Regs::with_ax(0x3305);
    dos.interrupt(0x21, &mut regs);
    Drive(regs.dl().saturating_sub(1))
}

fn read(dos: &impl Dos, path: &[u8], name: &[u8], attributes: Attributes) -> Result<SystemFile> {
    let file = File::open(dos, path, Open::Read)?;
    let (contents, modified) = (file.read_to_end()?, dos.modified(file.handle())?);
    Ok(SystemFile { name: name.to_vec(), contents, modified, attributes })
}

impl SystemFile {
    fn path_on(&self, drive: Drive) -> Vec<u8> {
        path::join(&drive.root(), &self.name)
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
