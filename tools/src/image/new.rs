//! Making an image. It is built under another name and takes its own only when it is whole.

use super::clock::Clock;
use super::file::ImageFile;
use super::files::{self, Files, Node};
use super::host_tree::HostTree;
use super::lock::{self, Access};
use super::output::grouped;
use super::{draft, put, recognize};
use crate::system;
use anyhow::{Context, Result, anyhow, ensure};
use fat::format::{self, Choices, Floppy, Identity};
use fat::partition::{Extent, Kind, Partition, Role, Table, hard_disk_geometry};
use os::interrupt;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use vfs::{CodePage, FatType, Layout, Lba, SECTOR_SIZE};

const SHELL: &str = "COMMAND.COM";
const KEPT_FREE_BYTES: u64 = 64 << 10;
const SIZES: std::ops::RangeInclusive<u64> = 64 << 10..=2 << 40;

/// What a new image is to be.
#[derive(Clone, Debug, Default)]
pub struct Blueprint {
    /// A standard floppy size makes a floppy, and any other a hard disk.
    pub bytes: u64,
    /// Whether it boots Ferrodos, and holds its programs.
    pub system: bool,
    /// A folder whose contents go to the root.
    pub from: Option<PathBuf>,
    pub label: Option<String>,
    pub fat_type: Option<FatType>,
    pub sectors_per_cluster: Option<u8>,
    /// Whether a hard disk is one volume, without a partition table.
    pub unpartitioned: bool,
    /// Whether files may be replaced: the image itself, and the kernel and shell by the folder's.
    pub force: bool,
}

impl Blueprint {
    pub fn new(bytes: u64) -> Self {
        Self { bytes, ..Self::default() }
    }
}

/// The shell, the utilities and the examples, each with its path on a system disk.
pub fn system_files() -> impl Iterator<Item = (String, &'static [u8])> {
    let (shell, utilities): (Vec<_>, _) =
        system::PROGRAMS.iter().partition(|(name, _)| *name == SHELL);
    [("", shell), ("DOS\\", utilities), ("EXAMPLES\\", system::EXAMPLES.iter().collect())]
        .into_iter()
        .flat_map(|(directory, files)| {
            files.into_iter().map(move |&(name, bytes)| (format!("{directory}{name}"), bytes))
        })
}

pub fn create(path: &Path, blueprint: &Blueprint) -> Result<()> {
    let design = Design::new(blueprint)?;
    // Through a link, it is the file at its end that is replaced.
    let path = &fs::canonicalize(path).unwrap_or_else(|_| path.into());
    let replaced = lock_replaced(path, blueprint.force)?;
    let from = blueprint.from.as_deref().map(|folder| HostTree::contents_of(folder, path));
    let from = from.transpose()?;

    let draft = draft::beside(path)?;
    if let Some(old) = &replaced {
        os::ownership::take_after(draft.as_file(), &old.metadata()?)?;
    }
    draft.as_file().set_len(blueprint.bytes)?;
    ImageFile::new(draft.as_file().try_clone()?)?.explained(|disk| {
        files::mount(design.format(disk)?, |files| design.fill(files, blueprint, from))
    })?;
    interrupt::check()?;
    let persisted =
        if replaced.is_some() { draft.persist(path) } else { draft.persist_noclobber(path) };
    persisted.map(drop).map_err(|error| error.error.into())
}

/// The file that has the name already, if it may be replaced.
fn lock_replaced(path: &Path, force: bool) -> Result<Option<File>> {
    if fs::symlink_metadata(path).is_err() {
        return Ok(None);
    }
    recognize::require_file(path)?;
    ensure!(force, "it exists already; --force replaces it");
    let file = File::options().read(true).write(true).open(path)?;
    lock::take(&file, Access::Write)?;
    Ok(Some(file))
}

/// All that can be settled, and refused, before a file is touched.
struct Design {
    table: Option<Table>,
    layout: Layout,
    identity: Identity,
    clock: Clock,
}

impl Design {
    fn new(blueprint: &Blueprint) -> Result<Self> {
        ensure!(
            SIZES.contains(&blueprint.bytes),
            "a size of {} bytes is not between 64K and 2T; give it a unit, as in 1440K or 32M",
            grouped(blueprint.bytes)
        );
        let clock = Clock::from_environment()?;
        let label = blueprint.label.as_deref().filter(|text| !text.is_empty()).map(|text| {
            format::parse_label(text, CodePage::default()).with_context(|| {
                format!(
                    "{text:?} is no label: it has up to 11 characters, none of \"*+,./:;<=>?[\\]|"
                )
            })
        });
        let identity =
            Identity { label: label.transpose()?, serial: clock.serial(), now: clock.now() };
        let (table, layout) = divide(blueprint, identity.serial)?;
        Ok(Self { table, layout, identity, clock })
    }

    fn format<'a>(&self, disk: &'a mut ImageFile) -> Result<Partition<&'a mut ImageFile>> {
        if let Some(table) = &self.table {
            let geometry = hard_disk_geometry(disk.bytes() / SECTOR_SIZE as u64);
            let written = table.write(disk, geometry);
            written
                .and_then(|()| system::STAGES.install_master(disk))
                .map_err(|e| anyhow!("{e}"))?;
        }
        let (start, sectors) = (self.layout.hidden_sectors, self.layout.total_sectors);
        let extent = Extent { start: Lba(start.into()), sectors: sectors.into() };
        let mut volume = Partition::new(disk, extent);
        format::write(&mut volume, &self.layout, &self.identity)?;
        Ok(volume)
    }

    fn fill(&self, files: &mut Files, blueprint: &Blueprint, from: Option<HostTree>) -> Result<()> {
        if blueprint.system {
            self.install_system(files).context("the system does not fit")?;
        }
        if let Some(tree) = from {
            put::put(files, &tree, &Node::root(), blueprint.force, self.clock)?;
        }
        if blueprint.system { self.add_utilities(files) } else { Ok(()) }
    }

    fn install_system(&self, files: &mut Files) -> Result<()> {
        let (start, now) = (self.layout.hidden_sectors, self.identity.now);
        let kernel = system::kernel_file(self.layout.total_sectors.into());
        system::STAGES.install(files.volume, kernel, start, now)?;
        let mut shell = system_files().filter(|(path, _)| path == SHELL);
        shell.try_for_each(|(path, bytes)| files.write(&path, bytes, now))
    }

    /// They give way to the user's own files, and leave room for more on a small disk.
    fn add_utilities(&self, files: &mut Files) -> Result<()> {
        let reserve = files.room()?.clusters_for(KEPT_FREE_BYTES);
        let mut left_out = Vec::new();
        for (path, bytes) in system_files() {
            let room = files.room()?;
            let fits = room.clusters_for(bytes.len() as u64) + reserve < room.free_clusters;
            match files.try_find(&path.as_str().into())? {
                Some(_) => {}
                None if fits => files.write(&path, bytes, self.identity.now)?,
                None => left_out.push(path),
            }
        }
        if !left_out.is_empty() {
            eprintln!("ferrodos: the disk has no room for {}", left_out.join(", "));
        }
        Ok(())
    }
}

/// The partition table, if the disk has one, and the layout of its volume.
fn divide(blueprint: &Blueprint, disk_id: u32) -> Result<(Option<Table>, Layout)> {
    let &Blueprint { bytes, fat_type, sectors_per_cluster, .. } = blueprint;
    let sectors = bytes / SECTOR_SIZE as u64;
    if let Some(floppy) = Floppy::with_sectors(sectors) {
        let layout = floppy.layout();
        let is_standard = fat_type.is_none_or(|wanted| wanted == layout.fat_type)
            && sectors_per_cluster.is_none_or(|wanted| wanted == layout.sectors_per_cluster);
        ensure!(is_standard, "a floppy is FAT12, with the cluster size of its format");
        return Ok((None, layout));
    }
    let geometry = hard_disk_geometry(sectors);
    let choices = Choices { fat_type, sectors_per_cluster, geometry: Some(geometry) };
    if blueprint.unpartitioned {
        let extent = Extent { start: Lba(0), sectors: sectors.min(u32::MAX.into()) };
        return Ok((None, format::plan(extent, choices)?));
    }
    let mut table = Table::default();
    table.disk_id = disk_id;
    let partition = table.create(Role::Primary, None, geometry)?;
    let layout = format::plan(partition.extent, choices)?;
    table.set_kind(partition.number, Kind::for_volume(layout.fat_type, partition.extent))?;
    table.activate(partition.number)?;
    Ok((Some(table), layout))
}
