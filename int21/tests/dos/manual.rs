//! The manual's table of calls, against the kernel's.

use crate::machine::TestDos;
use std::collections::BTreeMap;

/// Each call's number and name, from the rows of the first table.
fn listed() -> BTreeMap<u16, String> {
    let page = include_str!("../../../docs/calls.md");
    let table = page.split("\n## ").find(|section| section.starts_with("INT 21h")).unwrap();
    let mut calls = BTreeMap::new();
    for row in table.lines().filter(|line| line.contains("| `")) {
        let cells: Vec<&str> = row.split('|').map(str::trim).collect();
        let mut names = cells[2].split(", ").map(|name| name.trim_matches('`')).cycle();
        for number in cells[1].split(", ") {
            let ax = u16::from_str_radix(&format!("{number:0<4}"), 16).unwrap();
            calls.insert(ax, names.next().unwrap().to_owned());
        }
    }
    calls
}

fn all_calls() -> impl Iterator<Item = u16> {
    (0..=0xFF)
        .filter(|&function| function != 0x71)
        .map(|function| function << 8)
        .chain(0x7100..=0x71FF)
}

#[test]
fn the_manual_lists_each_call_by_its_name() {
    let dos = TestDos::new();
    let named = all_calls().map(|ax| (ax, dos.system.function_name(ax).to_owned()));
    assert_eq!(listed(), named.filter(|(_, name)| name != "unknown").collect());
}
