//! `map`: a picture of which clusters each file holds.

use super::files::{Files, Node};
use super::output::{complain, counted, printable, write_json};
use super::path::ImagePath;
use anyhow::Result;
use fat::direct::Direct;
use fat::{Cluster, Link, Regions};
use serde_json::{Value, json};
use std::io::Write;
use std::ops::RangeInclusive;

const COLUMNS: usize = 64;
const MAX_ROWS: usize = 48;
/// Files take these in turn.
const MARKS: &[u8] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789";

/// What a cluster holds. A cell of the picture shows the greatest of its clusters.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Use {
    Free,
    /// Lost, or held by a file that was not asked for.
    Other,
    Bad,
    /// By its mark.
    File(u8),
}

impl Use {
    fn mark(self) -> char {
        match self {
            Self::Free => '.',
            Self::Other => '#',
            Self::Bad => '!',
            Self::File(mark) => mark.into(),
        }
    }
}

type Runs = Vec<RangeInclusive<u32>>;

struct Map {
    cluster_bytes: u32,
    /// By cluster number, from 0.
    uses: Vec<Use>,
    files: Vec<(String, Use, Runs)>,
}

pub fn map(files: &mut Files, path: &ImagePath, as_json: bool, out: &mut dyn Write) -> Result<()> {
    let mut nodes = Vec::new();
    for top in files.find_all(path)? {
        nodes.extend(files.walk_past_damage(top, |error| {
            complain(&error);
            Ok(())
        })?);
    }
    let layout = files.layout()?;
    let disk = &mut Direct::new(files.raw()?.device(), Regions::new(&layout))?;
    let mut map = Map::new(disk)?;
    for Node { path, entry, .. } in nodes {
        map.add(disk, path, Cluster(entry.map_or(layout.root_cluster, |entry| entry.node)))?;
    }
    if as_json { write_json(out, &map.json()) } else { map.draw(out) }
}

impl Map {
    fn new(disk: &mut Direct) -> Result<Self> {
        let mut uses = vec![Use::Other; Cluster::FIRST.0 as usize];
        for number in Cluster::FIRST.0..=disk.regions.last_cluster().0 {
            uses.push(match disk.link(Cluster(number))? {
                Link::Free => Use::Free,
                Link::Bad => Use::Bad,
                Link::Next(_) | Link::End => Use::Other,
            });
        }
        Ok(Self { cluster_bytes: disk.regions.cluster_bytes(), uses, files: Vec::new() })
    }

    /// Follows a chain for as long as it is sound and nobody else's.
    fn add(&mut self, disk: &mut Direct, path: String, first: Cluster) -> Result<()> {
        let file = Use::File(MARKS[self.files.len() % MARKS.len()]);
        let (mut runs, mut link) = (Runs::new(), Link::Next(first));
        while let Link::Next(cluster @ Cluster(number)) = link
            && disk.regions.holds(cluster)
            && self.uses[number as usize] == Use::Other
        {
            self.uses[number as usize] = file;
            extend(&mut runs, number);
            link = disk.link(cluster)?;
        }
        if !runs.is_empty() {
            self.files.push((path, file, runs));
        }
        Ok(())
    }

    fn data_area(&self) -> &[Use] {
        &self.uses[Cluster::FIRST.0 as usize..]
    }

    fn runs_of(&self, wanted: Use) -> Value {
        let mut runs = Runs::new();
        let clusters = self.data_area().iter().zip(Cluster::FIRST.0..);
        clusters.filter(|&(&found, _)| found == wanted).for_each(|(_, n)| extend(&mut runs, n));
        runs_json(&runs)
    }

    fn json(&self) -> Value {
        let file =
            |(path, _, runs): &(_, _, Runs)| json!({ "path": path, "clusters": runs_json(runs) });
        json!({
            "cluster_size": self.cluster_bytes,
            "clusters": self.data_area().len(),
            "files": self.files.iter().map(file).collect::<Value>(),
            "free": self.runs_of(Use::Free),
            "bad": self.runs_of(Use::Bad),
            "other": self.runs_of(Use::Other),
        })
    }

    /// The free space at the volume's end is left out, so that the files get the whole picture.
    fn draw(&self, out: &mut dyn Write) -> Result<()> {
        let all = self.data_area();
        let used = all.iter().rposition(|&found| found != Use::Free).map_or(1, |last| last + 1);
        let per_cell = used.div_ceil(COLUMNS * MAX_ROWS);
        let per_row = per_cell * COLUMNS;
        let (shown, rest) = all.split_at(used.next_multiple_of(per_row).min(all.len()));
        let cell = counted(per_cell, "cluster", "clusters");
        writeln!(
            out,
            "A cell is {cell} of {} bytes: . free  ! bad  # other\n",
            self.cluster_bytes
        )?;
        for (row, first) in shown.chunks(per_row).zip((Cluster::FIRST.0..).step_by(per_row)) {
            let cells = row.chunks(per_cell).filter_map(|cell| cell.iter().max());
            writeln!(out, "{first:9}  {}", cells.map(|cell| cell.mark()).collect::<String>())?;
        }
        if !rest.is_empty() {
            writeln!(
                out,
                "{:9}  and {} more",
                "",
                counted(rest.len(), "free cluster", "free clusters")
            )?;
        }
        writeln!(out)?;
        for (path, file, runs) in &self.files {
            let runs: Vec<_> = runs.iter().map(run_text).collect();
            writeln!(out, "{}  {}  {}", file.mark(), printable(path), runs.join(", "))?;
        }
        Ok(())
    }
}

fn extend(runs: &mut Runs, cluster: u32) {
    match runs.last_mut() {
        Some(run) if run.end() + 1 == cluster => *run = *run.start()..=cluster,
        _ => runs.push(cluster..=cluster),
    }
}

fn run_text(run: &RangeInclusive<u32>) -> String {
    let (first, last) = (run.start(), run.end());
    if first == last { first.to_string() } else { format!("{first}-{last}") }
}

fn runs_json(runs: &Runs) -> Value {
    runs.iter().map(|run| json!([run.start(), run.end()])).collect()
}
