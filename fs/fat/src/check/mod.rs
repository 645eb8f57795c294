//! The checker: finds what is wrong with a volume and, when asked, mends it.
//!
//! A survey lets every directory and then every file claim its clusters in a bitmap; what is in
//! use and unclaimed afterwards is lost. The same code finds a fault and mends it: at the first
//! [`Stage`] its writes are dropped. Nothing recurses, and beside the bitmap it needs 16 bytes for
//! each directory and a second bitmap if clusters are lost.

mod bitmap;
mod chains;
mod directories;
mod files;
mod layout;
mod listing;
mod lost;
mod names;
mod slots;
mod system_area;

use crate::direct::Direct;
use crate::{Cluster, Link, Regions, bpb};
use bitmap::Bitmap;
use vfs::{BlockDevice, CheckReport, Damage, Doubt, Error, Layout, Result, Timestamp};

/// Checks the volume on a device, and reports what it found before any repair.
///
/// With `repair` it mends every fault, and saves lost chains in the root as `FILEnnnn.CHK` with
/// that date. If the root has room for none, they stay lost and the error is `DirectoryFull`.
/// If the layout is in doubt, nothing is written and the error is [`Damage::Layout`].
pub fn run(device: &mut dyn BlockDevice, repair: Option<Timestamp>) -> Result<CheckReport> {
    let mut checker = Checker::new(device)?;
    let Findings { report, doubt } = checker.examine()?;
    if let Some(doubt) = doubt {
        return Err(Error::Damaged(Damage::Layout(doubt)));
    }
    if let Some(now) = repair.filter(|_| !report.is_clean()) {
        checker.mend(&report, now)?;
    }
    Ok(report)
}

/// As [`run`] without a repair, but with a report even if the layout is in doubt.
pub fn examine(device: &mut dyn BlockDevice) -> Result<Findings> {
    Checker::new(device)?.examine()
}

pub struct Findings {
    pub report: CheckReport,
    /// If there is one, the faults may be those of the boot sector alone.
    pub doubt: Option<Doubt>,
}

/// What a survey may change. Each stage also does what the earlier ones do.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Stage {
    Look,
    /// Mends entries, and chains that lead nowhere: nothing that another file may depend on.
    Tidy,
    /// Gives each file a copy of the clusters that it shares, since nobody knows whose they are.
    Separate,
    /// Cuts chains that are too long or, for want of room, still shared.
    Cut,
}

struct Checker<'a> {
    disk: Direct<'a>,
    layout: Layout,
    window: slots::Window,
    stage: Stage,
    report: CheckReport,
    /// The clusters that a file or directory has claimed in this survey.
    claimed: Bitmap,
    contested: files::Contested,
    evidence: layout::Evidence,
    /// No cluster below this one is free.
    next_free: Cluster,
}

impl<'a> Checker<'a> {
    fn new(device: &'a mut dyn BlockDevice) -> Result<Self> {
        let layout = bpb::read_layout(device)?;
        let regions = Regions::new(&layout);
        Ok(Self {
            disk: Direct::new(device, regions)?,
            layout,
            window: slots::Window::new()?,
            stage: Stage::Look,
            report: CheckReport::default(),
            claimed: Bitmap::new(regions.last_cluster().0 + 1)?,
            contested: files::Contested::default(),
            evidence: layout::Evidence::default(),
            next_free: Cluster::FIRST,
        })
    }

    /// Surveys the volume by the copy of the FAT that suits its directories best, and leaves that
    /// copy in use.
    fn examine(&mut self) -> Result<Findings> {
        let differing_fat_sectors = self.compare_fats()?;
        let (mut best, mut best_copy) = (self.look()?, self.disk.regions.active_fat);
        let mut evidence = self.evidence;
        for copy in self.disk.regions.written_fats().skip(1) {
            if differing_fat_sectors > 0 && harm(&best) > 0 {
                self.disk.use_fat(copy)?;
                let report = self.look()?;
                if harm(&report) < harm(&best) && finds_as_much(&report, &best) {
                    (best, best_copy, evidence) = (report, copy, self.evidence);
                }
            }
        }
        self.disk.use_fat(best_copy)?;
        self.evidence = evidence;
        let regions = &self.disk.regions;
        let (bytes_per_cluster, total_clusters) = (regions.cluster_bytes(), regions.clusters);
        let report =
            CheckReport { bytes_per_cluster, total_clusters, differing_fat_sectors, ..best };
        let doubt = if report.is_clean() { None } else { self.doubt(&report)? };
        Ok(Findings { report, doubt })
    }

    fn look(&mut self) -> Result<CheckReport> {
        self.survey(Stage::Look)?;
        self.find_lost_chains(None)?;
        self.check_fs_info()?;
        Ok(self.report)
    }

    fn mend(&mut self, found: &CheckReport, now: Timestamp) -> Result<()> {
        self.stage = Stage::Tidy;
        self.compare_fats()?;
        if found.cross_links > 0 {
            self.survey(Stage::Tidy)?;
            self.survey(Stage::Separate)?;
        }
        let root = self.survey(Stage::Cut)?;
        let mut rescue = lost::Rescue::new(self, root, now)?;
        let saved_all = self.find_lost_chains(Some(&mut rescue))?;
        self.count_clusters()?;
        self.check_fs_info()?;
        self.disk.flush()?;
        if saved_all { Ok(()) } else { Err(Error::DirectoryFull) }
    }

    /// Checks every directory and file, and returns the root. Directories claim their clusters
    /// first, so that a stray file cannot take one away with all that is below it.
    fn survey(&mut self, stage: Stage) -> Result<slots::Directory> {
        (self.stage, self.report) = (stage, CheckReport::default());
        self.claimed.clear();
        self.evidence = layout::Evidence::default();
        self.contested.start_survey();
        let directories = self.check_directories()?;
        for directory in &directories {
            let entries = self.check_files(directory)?;
            self.check_duplicates(directory, entries)?;
        }
        self.check_marks(&directories[0])?;
        Ok(directories[0])
    }

    fn is_mending(&self) -> bool {
        self.stage > Stage::Look
    }

    fn set_link(&mut self, cluster: Cluster, link: Link) -> Result<()> {
        if self.is_mending() { self.disk.set_link(cluster, link) } else { Ok(()) }
    }
}

/// The faults that cost files their contents.
fn harm(report: &CheckReport) -> u64 {
    let faults = [report.cross_links, report.loops, report.wrong_sizes, report.invalid_entries];
    faults.into_iter().map(u64::from).sum()
}

/// A copy of the FAT that is merely older can look sounder, because it hides the newest files.
fn finds_as_much(report: &CheckReport, other: &CheckReport) -> bool {
    report.files >= other.files
        && report.directories >= other.directories
        && report.file_clusters >= other.file_clusters
}
