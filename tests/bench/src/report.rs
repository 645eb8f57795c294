//! What `calls.asm` reports.

use anyhow::{Context, Result, ensure};

pub const BOOT: &str = "boot";
pub const FREE_BYTES: &str = "free_bytes";
/// The row whose one operation grows with the scale.
pub const LIST_ALL: &str = "list_all";

/// Each row's name and its cost an operation, in the order in which they ran.
#[derive(Debug, Default, PartialEq)]
pub struct Report(pub Vec<(String, f64)>);

impl Report {
    pub fn parse(text: &str) -> Result<Self> {
        let row = |line: &str| {
            let [name, count, cycles] = *line.split(' ').collect::<Vec<_>>() else { return None };
            let number = |hex| u64::from_str_radix(hex, 16).ok().map(|number| number as f64);
            Some((name.to_owned(), number(cycles)? / number(count)?))
        };
        text.lines().map(row).collect::<Option<_>>().map(Self).context("the report is garbled")
    }

    pub fn cost(&self, row: &str) -> Option<f64> {
        self.0.iter().find(|(name, _)| name == row).map(|&(_, cost)| cost)
    }

    /// With no cost, the row goes.
    pub fn set(&mut self, row: &str, cost: Option<f64>) {
        self.0.retain_mut(|(name, old)| name != row || cost.map(|new| *old = new).is_some());
    }

    pub fn keep_best(&mut self, latest: Self) -> Result<()> {
        ensure!(self.0.is_empty() || self.0.len() == latest.0.len(), "a report is incomplete");
        if self.0.is_empty() {
            *self = latest;
        } else {
            self.0.iter_mut().zip(latest.0).for_each(|((_, best), (_, new))| *best = best.min(new));
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_row_keeps_its_own_best_round() {
        let mut best = Report::default();
        for round in ["open 2 20\nexec 1 5\n", "open 2 40\nexec 1 3\n"] {
            best.keep_best(Report::parse(round).unwrap()).unwrap();
        }
        assert_eq!((best.cost("open"), best.cost("exec")), (Some(16.0), Some(3.0)));
        assert!(best.keep_best(Report::parse("open 2 20\n").unwrap()).is_err());
        assert!(Report::parse("open 2\n").is_err());
    }
}
