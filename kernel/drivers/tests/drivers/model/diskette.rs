//! Floppy disks, and the drives that turn them.

use super::Sectors;
use vfs::Geometry;

/// The head's stop.
const LAST_POSITION: i32 = 83;

#[derive(Clone)]
pub struct Diskette {
    pub geometry: Geometry,
    pub sectors: Sectors,
    pub is_protected: bool,
    /// The tracks that have sector marks, by cylinder and head. `None` stands for all.
    pub formatted: Option<Vec<(u8, u8)>>,
}

impl Diskette {
    pub fn new(cylinders: u32, heads: u16, sectors_per_track: u16) -> Self {
        let geometry = Geometry { cylinders, heads, sectors_per_track };
        Self { geometry, sectors: Sectors::default(), is_protected: false, formatted: None }
    }

    /// 1.44M.
    pub fn usual() -> Self {
        Self::new(80, 2, 18)
    }

    pub fn holding(mut self, start: u64, data: &[u8]) -> Self {
        self.sectors.write(start, data);
        self
    }

    /// The number of a sector, if the disk has it.
    pub fn find(&self, cylinder: u8, head: u8, sector: u8) -> Option<u64> {
        let Geometry { cylinders, heads, sectors_per_track } = self.geometry;
        let exists = u32::from(cylinder) < cylinders
            && u16::from(head) < heads
            && (1..=sectors_per_track).contains(&sector.into())
            && self.formatted.as_ref().is_none_or(|tracks| tracks.contains(&(cylinder, head)));
        let track = u64::from(cylinder) * u64::from(heads) + u64::from(head);
        exists.then(|| track * u64::from(sectors_per_track) + u64::from(sector) - 1)
    }

    /// Takes the marks of one track, which must be those of its geometry.
    pub fn format(&mut self, cylinder: u8, head: u8, marks: &[u8]) {
        let sectors = 1..=self.geometry.sectors_per_track as u8;
        assert_eq!(
            marks,
            sectors.flat_map(|sector| [cylinder, head, sector, 2]).collect::<Vec<_>>()
        );
        self.formatted.iter_mut().for_each(|tracks| tracks.push((cylinder, head)));
    }
}

pub struct Unit {
    pub type_number: u8,
    pub diskette: Option<Diskette>,
    pub position: u8,
    pub has_changed: bool,
    pub motor_started: Option<u64>,
}

impl Unit {
    /// At power-on the head is anywhere, and the change line is set.
    pub fn new(type_number: u8, diskette: Diskette) -> Self {
        let diskette = Some(diskette);
        Self { type_number, diskette, position: 79, has_changed: true, motor_started: None }
    }

    pub fn swap(&mut self, diskette: Option<Diskette>) -> Option<Diskette> {
        self.has_changed = true;
        std::mem::replace(&mut self.diskette, diskette)
    }

    pub fn step(&mut self, steps: i32) {
        let position = i32::from(self.position) + steps;
        assert!(position <= LAST_POSITION, "the head is driven against its stop");
        self.position = position.max(0) as u8;
        self.has_changed &= steps == 0 || self.diskette.is_none();
    }

    /// The shape of its own kind of disk.
    pub fn geometry(&self) -> Geometry {
        let (cylinders, sectors) =
            [(40, 9), (80, 15), (80, 9), (80, 18), (80, 36)][usize::from(self.type_number) - 1];
        Diskette::new(cylinders, 2, sectors).geometry
    }

    /// The cylinder of the disk that is under the head, if the head can read it at this rate.
    pub fn legible_cylinder(&self, rate: u8) -> Option<u8> {
        let geometry = self.diskette.as_ref()?.geometry;
        let (right_rate, steps) = match (geometry.sectors_per_track, self.type_number) {
            (..=10, 2) => (1, 80 / geometry.cylinders as u8),
            (..=10, _) => (2, 1),
            (..=21, _) => (0, 1),
            _ => (3, 1),
        };
        (rate == right_rate && self.position.is_multiple_of(steps)).then_some(self.position / steps)
    }
}
