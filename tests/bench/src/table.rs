//! Columns of costs and of ratios, side by side.

use crate::report::{FREE_BYTES, Report};

pub struct Column {
    title: String,
    cells: Report,
    is_ratio: bool,
}

impl Column {
    pub fn costs(title: &str, cells: Report) -> Self {
        Self { title: title.to_owned(), cells, is_ratio: false }
    }

    /// Each row's lowest cost among the others, over its own.
    pub fn ratios(title: &str, others: &[Report], own: &Report) -> Self {
        let cells = own.0.iter().filter(|(row, _)| row != FREE_BYTES).filter_map(|(row, cost)| {
            let lowest = others.iter().filter_map(|other| other.cost(row)).reduce(f64::min)?;
            Some((row.clone(), lowest / cost))
        });
        Self { title: title.to_owned(), cells: Report(cells.collect()), is_ratio: true }
    }

    fn cell(&self, row: &str) -> Option<String> {
        self.cells.cost(row).map(|value| match row {
            _ if self.is_ratio => format!("{value:.2}x"),
            FREE_BYTES => format!("{:.1}", value / 1024.0),
            _ => format!("{:.1}", value / 1000.0),
        })
    }

    fn summary(&self, sum_up: fn(&[f64]) -> f64) -> Option<String> {
        let ratios: Vec<f64> = self.cells.0.iter().map(|&(_, ratio)| ratio).collect();
        self.is_ratio.then(|| format!("{:.2}x", sum_up(&ratios)))
    }
}

fn geometric_mean(ratios: &[f64]) -> f64 {
    (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp()
}

/// The rows are those of the first column. Empty columns are left out.
pub fn draw(columns: &[Column]) -> String {
    let line = |name: &str, cell: &dyn Fn(&Column) -> Option<String>| {
        let shown = columns.iter().filter(|column| !column.cells.0.is_empty());
        let cells = shown.map(|column| format!("{:>13.12}", cell(column).unwrap_or_default()));
        format!("{name:14}{}", cells.collect::<String>()).trim_end().to_owned() + "\n"
    };
    let mut table = line("", &|column| Some(column.title.clone()));
    for (row, _) in &columns[0].cells.0 {
        table +=
            &line(if row == FREE_BYTES { "free KiB" } else { row }, &|column| column.cell(row));
    }
    let lowest = |ratios: &[f64]| ratios.iter().copied().fold(f64::MAX, f64::min);
    let highest = |ratios: &[f64]| ratios.iter().copied().fold(0.0, f64::max);
    table += &line("geometric mean", &|column| column.summary(geometric_mean));
    table += &line("lowest", &|column| column.summary(lowest));
    table + &line("highest", &|column| column.summary(highest))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_speed_up_is_over_the_fastest_other_in_each_row() {
        let report = |open, exec| {
            Report(vec![("open".into(), open), (FREE_BYTES.into(), 2048.0), ("exec".into(), exec)])
        };
        let (own, others) = (report(1e3, 2e3), [report(2e3, 90e3), report(5e3, 16e3)]);
        let (speed_up, none) =
            (Column::ratios("up", &others, &own), Column::ratios("no", &[], &own));
        let table = draw(&[Column::costs("own", own), none, speed_up]);
        assert_eq!(
            table.split_whitespace().collect::<Vec<_>>().join(" "),
            "own up open 1.0 2.00x free KiB 2.0 exec 2.0 8.00x \
             geometric mean 4.00x lowest 2.00x highest 8.00x"
        );
    }
}
