//! `info`: the disk, its partitions and its volume.

use super::files::{Files, Room};
use super::open::Image;
use super::output::{grouped, printable, write_json, write_rows};
use anyhow::Result;
use fat::partition::{Entry, Scheme};
use serde_json::{Value, json};
use std::io::Write;
use vfs::{CodePage, DirId, Layout, Name, SECTOR_SIZE};

pub fn info(image: &mut Image, page: CodePage, as_json: bool, out: &mut dyn Write) -> Result<()> {
    let volume = image.read(|files| VolumeFacts::of(files, page))?;
    let partitions: Vec<Entry> = match &image.scheme {
        Scheme::Partitioned(table) => table.entries().copied().collect(),
        _ => Vec::new(),
    };
    let (bytes, chosen) = (image.file.bytes(), image.volumes[0].partition);
    if as_json {
        let partitions: Value = partitions.iter().map(partition_json).collect();
        let volume = volume.json(chosen);
        return write_json(
            out,
            &json!({ "size": bytes, "partitions": partitions, "volume": volume }),
        );
    }
    let mut rows = vec![("Image size", format!("{} bytes", grouped(bytes)))];
    rows.extend(partitions.iter().map(|entry| ("Partition", partition_text(entry))));
    rows.extend(chosen.map(|number| ("Volume", format!("in partition {number}"))));
    rows.extend(volume.rows());
    write_rows(out, &rows)
}

fn partition_bytes(entry: &Entry) -> u64 {
    entry.extent.sectors * SECTOR_SIZE as u64
}

fn partition_json(entry: &Entry) -> Value {
    json!({
        "number": entry.number,
        "type": entry.kind.0,
        "type_name": entry.kind.name(),
        "active": entry.active,
        "first_sector": entry.extent.start.0,
        "size": partition_bytes(entry),
    })
}

fn partition_text(entry: &Entry) -> String {
    let Entry { number, kind, extent, .. } = entry;
    let (bytes, start) = (grouped(partition_bytes(entry)), grouped(extent.start.0));
    let active = if entry.active { ", active" } else { "" };
    format!(
        "{number}: {} ({:02X}h), {bytes} bytes from sector {start}{active}",
        kind.name(),
        kind.0
    )
}

struct VolumeFacts {
    layout: Layout,
    room: Room,
    label: Option<String>,
    serial: String,
    has_system: bool,
}

impl VolumeFacts {
    fn of(files: &mut Files, code_page: CodePage) -> Result<Self> {
        let info = files.volume.info()?;
        let has = |name| files.volume.lookup(DirId::ROOT, Name::Short(name)).is_ok();
        Ok(Self {
            has_system: [boot_install::LOADER_NAME, boot_install::KERNEL_NAME].into_iter().all(has),
            layout: files.layout()?,
            room: files.room()?,
            label: info.label.map(|(label, _)| code_page.decode_all(label.0.trim_ascii_end())),
            serial: format!("{:04X}-{:04X}", info.serial >> 16, info.serial & 0xFFFF),
        })
    }

    fn capacity(&self) -> u64 {
        u64::from(self.layout.clusters) * self.room.cluster_bytes
    }

    fn json(&self, partition: Option<u8>) -> Value {
        let Self { layout, room, .. } = self;
        json!({
            "partition": partition,
            "file_system": layout.fat_type.name(),
            "label": self.label,
            "serial": self.serial,
            "system": self.has_system,
            "total_bytes": self.capacity(),
            "free_bytes": room.free_bytes(),
            "cluster_size": room.cluster_bytes,
            "clusters": layout.clusters,
            "free_clusters": room.free_clusters,
            "sector_size": layout.bytes_per_sector,
            "sectors": layout.total_sectors,
            "reserved_sectors": layout.reserved_sectors,
            "hidden_sectors": layout.hidden_sectors,
            "fats": layout.fat_count,
            "sectors_per_fat": layout.sectors_per_fat,
            "root_entries": layout.root_entries,
            "media": layout.media,
            "heads": layout.heads,
            "sectors_per_track": layout.sectors_per_track,
        })
    }

    fn rows(&self) -> Vec<(&'static str, String)> {
        let Self { layout, room, .. } = self;
        let of =
            |count: u32, size: u64, unit| format!("{} of {} {unit}", grouped(count), grouped(size));
        let root = match layout.root_entries {
            0 => format!("from cluster {}", layout.root_cluster),
            entries => format!("{entries} entries"),
        };
        let Layout { heads, sectors_per_track, media, .. } = layout;
        vec![
            ("File system", layout.fat_type.name().into()),
            ("Label", self.label.as_deref().map_or("(none)".into(), printable)),
            ("Serial number", self.serial.clone()),
            ("System", if self.has_system { "Ferrodos" } else { "not Ferrodos" }.into()),
            ("Capacity", format!("{} bytes", grouped(self.capacity()))),
            ("Free", format!("{} bytes", grouped(room.free_bytes()))),
            ("Clusters", of(layout.clusters, room.cluster_bytes, "bytes")),
            ("Sectors", of(layout.total_sectors, layout.bytes_per_sector.into(), "bytes")),
            ("FATs", of(layout.fat_count.into(), layout.sectors_per_fat.into(), "sectors")),
            ("Root directory", root),
            ("Geometry", format!("{heads} heads, {sectors_per_track} sectors a track")),
            ("Media byte", format!("{media:02X}h")),
        ]
    }
}
