//! 73h: the FAT32 calls, and among them Ferrodos's own, which `abi::extension` describes.

use crate::calls::Call;
use crate::dos::{Dos, zero_padded};
use crate::error::{Code, Result, require};
use crate::machine::Machine;
use abi::extension::{self, CheckReport};
use vfs::ShortName;

const MOST_VERSIONS: usize = 256;

impl<M: Machine> Dos<M> {
    /// 73h.
    pub(crate) fn fat32_call(&mut self, call: &mut Call) -> Result<()> {
        match call.ax() {
            0x7302 => self.extended_drive_parameters(call),
            0x7303 => self.extended_free_space(call),
            // It tells DOS of a change to the disk, which DOS has noticed already.
            0x7304 => self.physical_numbered(call.dl()).map(drop),
            0x7305 => self.extended_transfer(call),
            extension::CHECK_VOLUME => self.check_volume(call),
            extension::DRIVER_NAME => self.driver_name(call),
            extension::SHUT_DOWN => {
                self.reset_disks(call).map(|()| self.machine.shut_down(call.bl() == 1))
            }
            extension::SET_VERSION => self.set_version(call),
            extension::LIST_VERSIONS => self.list_versions(call),
            extension::SCRATCH_DRIVE if call.bl() == 0 => self.hide_scratch_drive(),
            extension::SCRATCH_DRIVE => {
                self.show_scratch_drive().map(|letter| call.set_dx((letter.0 + 1).into()))
            }
            extension::NAMESAKE..=extension::RENAME_OVER => self.copying_call(call),
            _ => Err(Code::InvalidFunction.into()),
        }
    }

    fn check_volume(&mut self, call: &mut Call) -> Result<()> {
        let drive = self.ready(call.dl())?;
        let repair = (call.bl() == 1).then(|| self.timestamp());
        self.commit_everything()?;
        self.drop_read_window();
        let (report, layout) =
            self.on_disk(drive, |volume| Ok((volume.check(repair)?, volume.layout()?)))?;
        let answer = CheckReport {
            bytes_per_cluster: u32::from(layout.bytes_per_sector)
                * u32::from(layout.sectors_per_cluster),
            total_clusters: layout.clusters,
            files: report.files,
            directories: report.directories,
            file_clusters: report.file_clusters,
            directory_clusters: report.directory_clusters,
            bad_clusters: report.bad_clusters,
            free_clusters: report.free_clusters,
            lost_clusters: report.lost_clusters,
            lost_chains: report.lost_chains,
            cross_links: report.cross_links,
            loops: report.loops,
            wrong_sizes: report.wrong_sizes,
            bad_dot_entries: report.bad_dot_entries,
            invalid_entries: report.invalid_entries,
            stray_long_name_slots: report.stray_long_name_slots,
            differing_fat_sectors: report.differing_fat_sectors,
            wrong_fs_info: report.wrong_fs_info,
        };
        self.machine.put(call.es_di(), answer);
        Ok(())
    }

    fn driver_name(&mut self, call: &mut Call) -> Result<()> {
        let drive = self.physical_numbered(call.dl())?;
        let is_scratch = self.scratch_drive == Some(drive);
        let mounted = self.mounted(drive)?;
        let name = match (mounted.drive.bios, mounted.driver, mounted.drive.files.raw().is_some()) {
            _ if is_scratch => "memory",
            (Some((bios_drive, _)), ..) => self.machine.driver_name(bios_drive),
            (_, Some(_), _) => "installed",
            (.., true) => "host disk",
            _ => "host folder",
        };
        self.put_string(call.es_di(), name.as_bytes());
        Ok(())
    }

    fn set_version(&mut self, call: &mut Call) -> Result<()> {
        let text = self.locale.code_page.decode_all(&self.path_text(call.ds_dx())?);
        let name = ShortName::exact(&text, self.locale.code_page).ok_or(Code::FileNotFound)?;
        let (row, version) =
            (self.versions.iter().position(|(listed, _)| *listed == name), call.bx());
        match row {
            Some(row) if version == 0 => drop(self.versions.remove(row)),
            Some(row) => self.versions[row].1 = version,
            None => {
                require(version != 0, Code::FileNotFound)?;
                require(self.versions.len() < MOST_VERSIONS, Code::OutOfMemory)?;
                self.versions.push((name, version));
            }
        }
        Ok(())
    }

    fn list_versions(&mut self, call: &mut Call) -> Result<()> {
        let &(name, version) =
            self.versions.get(usize::from(call.cx())).ok_or(Code::NoMoreFiles)?;
        self.machine.put(call.es_di(), zero_padded::<13>(name.bytes()));
        call.set_bx(version);
        Ok(())
    }
}
