//! Finds the sectors that a new volume must not use.

use crate::drive_sectors::{CHUNK, DriveSectors};
use alloc::vec::Vec;
use dos::command::{Complaint, Outcome};
use dos::text::right;
use dos::{Dos, Handle, Output};
use fat::direct::Direct;
use fat::{Cluster, Link, Regions};
use vfs::{BlockDevice, DeviceError, Layout, Lba, SECTOR_SIZE};

/// A disk with more is failing, and testing on would take hours.
const MAX_BAD_SECTORS: usize = 16_384;

/// The sectors of the clusters that the present volume, if there is one, marks as bad.
pub fn marked_bad(drive: &mut dyn BlockDevice) -> Vec<Lba> {
    let Ok(layout) = fat::bpb::read_layout(drive) else { return Vec::new() };
    let regions = Regions::new(&layout);
    let Ok(mut volume) = Direct::new(drive, regions) else { return Vec::new() };
    let clusters = (0..layout.clusters).map(|index| Cluster::FIRST + index);
    let links = clusters.map_while(|cluster| Some((cluster, volume.link(cluster).ok()?)));
    let starts = links.filter(|&(_, link)| link == Link::Bad).map(|(bad, _)| regions.cluster(bad));
    let sectors = |start: Lba| (0..regions.cluster_sectors).map(move |index| start + index.into());
    starts.flat_map(sectors).take(MAX_BAD_SECTORS).collect()
}

/// Reads every sector, and adds those that fail to `bad`. A floppy's tracks are laid down first.
pub fn test<D: Dos>(
    dos: &D,
    drive: &mut DriveSectors<'_, D>,
    layout: &Layout,
    bad: &mut Vec<Lba>,
) -> Outcome<()> {
    let most = (CHUNK / SECTOR_SIZE) as u32;
    let track = u32::from(layout.sectors_per_track);
    let step = if drive.is_removable() { most / track * track } else { most };
    let (steps, mut shown) = (layout.total_sectors.div_ceil(step), None);
    for number in 0..steps {
        let percent = (u64::from(number) * 100 / u64::from(steps)) as u8;
        if shown.replace(percent) != Some(percent) {
            show_progress(dos, percent)?;
        }
        let (start, count) = (number * step, step.min(layout.total_sectors - number * step));
        if drive.is_removable() {
            let mut tracks = start / track..(start + count) / track;
            tracks.try_for_each(|track| format_track(drive, layout, track as u16))?;
        }
        find_bad(drive, Lba(start.into()), count.into(), bad)?;
        let has_bad_start = start < layout.first_data_sector
            && bad.iter().any(|sector| sector.0 < layout.first_data_sector.into());
        if has_bad_start || bad.len() > MAX_BAD_SECTORS {
            return Err(Complaint::new("\nInvalid media or Track 0 bad - disk unusable"));
        }
    }
    Ok(())
}

/// Also the place where Ctrl-C is noticed.
fn show_progress(dos: &impl Dos, percent: u8) -> Outcome<()> {
    dos.key_ready()?;
    if dos.is_device(Handle::STDOUT) {
        let mut output = Output::stdout(dos);
        output.put((right(3, percent), " percent completed.\r"));
        output.flush()?;
    }
    Ok(())
}

/// A track that will not format is found bad by reading it.
fn format_track(drive: &mut dyn BlockDevice, layout: &Layout, track: u16) -> Outcome<()> {
    if track == 0 {
        // An emulator's disk keeps its data, and DOS takes the geometry from the first sectors.
        // QEMU also takes on a track's new shape when the disk is write-protected, so this is first.
        stop_if_hopeless(drive.write(Lba(0), &[0; 2 * SECTOR_SIZE]))?;
    }
    stop_if_hopeless(drive.format_track(track / layout.heads, track % layout.heads))
}

fn stop_if_hopeless(outcome: Result<(), DeviceError>) -> Outcome<()> {
    use DeviceError::{MediaChanged, NotReady, WriteProtected};
    match outcome {
        Err(error @ (MediaChanged | NotReady | WriteProtected)) => Err(error.into()),
        _ => Ok(()),
    }
}

fn find_bad(
    drive: &DriveSectors<'_, impl Dos>,
    start: Lba,
    count: u64,
    bad: &mut Vec<Lba>,
) -> Outcome<()> {
    if !drive.verify(start, count)? {
        for sector in (0..count).map(|index| start + index) {
            if !drive.verify(sector, 1)? {
                bad.push(sector);
            }
        }
    }
    Ok(())
}
