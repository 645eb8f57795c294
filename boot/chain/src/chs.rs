//! Sector addresses as the oldest INT 13h calls take them.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Geometry {
    pub heads: u16,
    pub sectors_per_track: u16,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Chs {
    pub cylinder_low: u8,
    /// The cylinder's top two bits, then the sector counted from 1.
    pub cylinder_high_and_sector: u8,
    pub head: u8,
    /// The sectors from this one to the end of its track.
    pub rest_of_track: u16,
}

impl Geometry {
    /// Nothing if the sector is beyond the 1,024 cylinders that the BIOS reaches this way.
    #[inline(always)]
    pub fn address(self, sector: u32) -> Option<Chs> {
        let (heads, per_track) = (u32::from(self.heads), u32::from(self.sectors_per_track));
        let (track, index) = (sector.checked_div(per_track)?, (sector % per_track) as u16);
        let (cylinder, head) = (track.checked_div(heads)?, track % heads);
        let [low, high, ..] = cylinder.to_le_bytes();
        (cylinder < 1024).then_some(Chs {
            cylinder_low: low,
            cylinder_high_and_sector: high << 6 | (index as u8 + 1),
            head: head as u8,
            rest_of_track: self.sectors_per_track - index,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_last_sector_of_1024_cylinders_is_the_last_with_an_address() {
        let disk = Geometry { heads: 255, sectors_per_track: 63 };
        let last =
            Chs { cylinder_low: 255, cylinder_high_and_sector: 255, head: 254, rest_of_track: 1 };
        assert_eq!(disk.address(1024 * 255 * 63 - 1), Some(last));
        assert_eq!(disk.address(1024 * 255 * 63), None);
    }

    #[test]
    fn a_floppy_counts_sectors_then_heads_then_cylinders() {
        let address = Geometry { heads: 2, sectors_per_track: 18 }.address(2 * 36 + 18 + 4);
        assert_eq!(
            address,
            Some(Chs { cylinder_low: 2, cylinder_high_and_sector: 5, head: 1, rest_of_track: 14 })
        );
    }

    #[test]
    fn a_geometry_with_a_zero_has_no_addresses() {
        assert_eq!(Geometry { heads: 0, sectors_per_track: 18 }.address(1), None);
        assert_eq!(Geometry { heads: 2, sectors_per_track: 0 }.address(1), None);
    }
}
