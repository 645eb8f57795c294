//! Sizes as people write them.

use vfs::SECTOR_SIZE;

const KIB: u64 = 1024;
const UNITS: [&str; 5] = ["", "K", "M", "G", "T"];
/// A floppy's "megabyte" is 1,000 KiB.
const FLOPPY_NAMES: [(&str, u64); 3] = [("1.2", 1200), ("1.44", 1440), ("2.88", 2880)];

/// The bytes that `720K`, `1.44M`, `32MB` or `1.5GiB` stand for, rounded up to whole sectors.
pub fn parse(text: &str) -> Result<u64, String> {
    let capitals = text.trim().to_ascii_uppercase();
    let digits = capitals.find(|c: char| !c.is_ascii_digit() && c != '.');
    let (number, unit) = capitals.split_at(digits.unwrap_or(capitals.len()));
    let unit = unit.trim_start();
    let unit = unit.strip_suffix("IB").or(unit.strip_suffix('B')).unwrap_or(unit);
    let floppy = FLOPPY_NAMES.iter().find(|(name, _)| *name == number && matches!(unit, "M" | ""));
    if let Some((_, kib)) = floppy {
        return Ok(kib * KIB);
    }
    let scale = UNITS.iter().position(|&name| name == unit).map(|power| KIB.pow(power as u32));
    let bytes = number.parse::<f64>().ok().zip(scale).map(|(number, scale)| number * scale as f64);
    bytes
        .and_then(|bytes| (bytes as u64).checked_next_multiple_of(SECTOR_SIZE as u64))
        .ok_or_else(|| "a size is a number and a unit, such as 1440K, 32M or 2G".into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_read_in_their_usual_spellings() {
        for text in ["1440K", "1440k", "1440 KiB", "1.44M", "1.44MB", "1.44", "1474560"] {
            assert_eq!(parse(text), Ok(1_474_560), "{text}");
        }
        assert_eq!(parse("1.5G"), Ok(3 << 29));
        assert_eq!(parse("513"), Ok(1024));
    }

    #[test]
    fn what_is_no_size_is_refused() {
        for text in ["", "M", "-1M", "1X", "1.2.3K", "1e9", "99999999999999T"] {
            assert!(parse(text).is_err(), "{text}");
        }
    }
}
