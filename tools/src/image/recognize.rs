//! Naming the files that people mistake for disk images, and images that were cut off.

use super::file::ImageFile;
use super::output::grouped;
use anyhow::{Context, Result, bail, ensure};
use fat::partition::{Extent, Scheme};
use std::fs::{self, File};
use std::path::Path;
use vfs::SECTOR_SIZE;

const CONVERT: &str = "convert it with `qemu-img convert -O raw FILE NEW.img`";
const UNPACK: &str = "unpack it first";
const NOT_FAT: &str = "only FAT floppy and hard-disk images work";

/// The offset and bytes of each format's mark, its name, and what to do about it.
const FORMATS: &[(u64, &[u8], &str, &str)] = &[
    (0, b"QFI\xFB", "a qcow2 image", CONVERT),
    (0, b"KDMV", "a VMDK image", CONVERT),
    (0, b"# Disk DescriptorFile", "a VMDK image", CONVERT),
    (0, b"conectix", "a dynamic VHD image", CONVERT),
    (0, b"vhdxfile", "a VHDX image", CONVERT),
    (0x40, b"\x7F\x10\xDA\xBE", "a VDI image", CONVERT),
    (0, b"IMD ", "an ImageDisk file", "convert it to a raw image first"),
    (0, b"PK\x03\x04", "a ZIP archive", UNPACK),
    (0, b"7z\xBC\xAF", "a 7-Zip archive", UNPACK),
    (0, b"\x1F\x8B\x08", "a gzip file", UNPACK),
    (0, b"\xFD7zXZ", "an xz file", UNPACK),
    (0, b"BZh", "a bzip2 file", UNPACK),
    (0, b"\x28\xB5\x2F\xFD", "a Zstandard file", UNPACK),
    (0x8000, b"\x01CD001", "an ISO 9660 CD image", NOT_FAT),
];

/// Fails, and says why, if the file is no raw disk image or was cut off. A disk that has yet to be
/// partitioned or formatted passes.
pub fn refuse_unusable(path: &Path) -> Result<()> {
    let inspect = || {
        require_file(path)?;
        let mut file = ImageFile::new(File::open(path)?)?;
        let scheme = read_scheme(&mut file)?;
        let mut volumes = fat::partition::letter_order(&[scheme]).into_iter();
        volumes.try_for_each(|(_, extent)| refuse_cut_off(&mut file, extent))
    };
    inspect().with_context(|| path.display().to_string())
}

/// Comes before opening it, since that would wait for ever on a pipe.
pub(super) fn require_file(path: &Path) -> Result<()> {
    let metadata = fs::metadata(path)?;
    ensure!(!metadata.is_dir(), "it is a folder, not a disk image");
    ensure!(metadata.is_file(), "it is a device, pipe or socket, not an image file");
    Ok(())
}

/// How the disk is divided, if it is a raw disk.
pub(super) fn read_scheme(file: &mut ImageFile) -> Result<Scheme> {
    let scheme = Scheme::read(file);
    // A file in a real volume may put one of the marks just where it is looked for.
    let volumes = fat::partition::letter_order(scheme.as_ref().map_or(&[], std::slice::from_ref));
    if !volumes.into_iter().any(|(_, extent)| volume_bytes(file, extent).is_some()) {
        refuse_other_formats(file)?;
    }
    match file.bytes() {
        0 => bail!("the file is empty"),
        bytes @ ..512 => bail!("the image is cut off, or no image: it has only {bytes} bytes"),
        _ => scheme.map_err(|error| anyhow::anyhow!("{error}")),
    }
}

fn refuse_other_formats(file: &mut ImageFile) -> Result<()> {
    for &(offset, mark, name, advice) in FORMATS {
        let mut found = vec![0; mark.len()];
        if file.read_at(offset, &mut found).is_ok() && found == mark {
            bail!("it is {name}, not a raw disk image; {advice}");
        }
    }
    Ok(())
}

pub(super) fn refuse_cut_off(file: &mut ImageFile, extent: Extent) -> Result<()> {
    let [start, length] = [extent.start.0, extent.sectors].map(|n| n * SECTOR_SIZE as u64);
    let needed = start + volume_bytes(file, extent).unwrap_or(length);
    let (has, needs) = (grouped(file.bytes()), grouped(needed));
    ensure!(needed <= file.bytes(), "the image is cut off: it has {has} of its {needs} bytes");
    Ok(())
}

/// The size that a volume's boot sector gives it, if it has a valid one.
pub(super) fn volume_bytes(file: &mut ImageFile, extent: Extent) -> Option<u64> {
    let mut sector = [0; SECTOR_SIZE];
    file.read_at(extent.start.0 * SECTOR_SIZE as u64, &mut sector).ok()?;
    let layout = fat::bpb::parse(&sector).ok()?;
    Some(u64::from(layout.total_sectors) * u64::from(layout.bytes_per_sector))
}
