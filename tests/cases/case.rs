//! Reads a file of cases.

use crate::harness::assemble;
use crate::layout::{LAYOUTS, Layout};
use crate::text::{string, unquote, words};
use std::fs;
use std::path::Path;

pub struct Case {
    pub name: String,
    /// The kinds of disk that it is for, if not all.
    disks: Vec<String>,
    names_hard_disk: bool,
    /// Each with its line number.
    pub steps: Vec<(usize, Step)>,
}

pub enum Step {
    File {
        on_system: bool,
        path: String,
        contents: Contents,
    },
    Batch(String),
    Config(String),
    /// What a file holds at the end.
    Disk {
        path: String,
        contents: Option<Vec<u8>>,
    },
    /// The words before and after the arrow.
    Run {
        action: Vec<String>,
        checks: Vec<String>,
    },
}

pub enum Contents {
    Bytes(Vec<u8>),
    /// Instructions, separated by semicolons.
    Program(String),
}

impl Contents {
    pub fn bytes(&self) -> Vec<u8> {
        match self {
            Self::Bytes(bytes) => bytes.clone(),
            Self::Program(code) => assemble(&format!("org 0x100\n{}", code.replace(';', "\n"))),
        }
    }
}

impl Case {
    pub fn layouts(&self) -> impl Iterator<Item = &'static Layout> {
        LAYOUTS.iter().filter(|layout| {
            self.is_for(layout.name) && (layout.drive == "C:" || !self.names_hard_disk)
        })
    }

    pub fn is_for(&self, kind: &str) -> bool {
        self.disks.is_empty() || self.disks.iter().any(|disk| disk == kind)
    }
}

pub fn read(file: &Path) -> Vec<Case> {
    let topic = file.file_stem().unwrap().display();
    let mut cases = Vec::new();
    for (line, number) in fs::read_to_string(file).unwrap().lines().zip(1..) {
        match &words(line)[..] {
            [] => {}
            _ if line.starts_with('#') => {}
            ["==", name, disks @ ..] => cases.push(Case {
                name: format!("{topic}.{name}"),
                disks: owned(disks),
                names_hard_disk: false,
                steps: Vec::new(),
            }),
            words => {
                let case = cases.last_mut().expect("a step comes before the first case");
                case.names_hard_disk |= line.to_uppercase().contains("C:");
                case.steps.push((number, step(words)));
            }
        }
    }
    for case in &cases {
        assert!(case.layouts().next().is_some(), "{} suits no disk", case.name);
    }
    cases
}

fn step(words: &[&str]) -> Step {
    match *words {
        [verb @ ("file" | "system"), path, ref source @ ..] => {
            let contents = match *source {
                ["asm", code] => Contents::Program(string(code)),
                [text] => Contents::Bytes(unquote(text)),
                _ => panic!("{path} has no contents"),
            };
            Step::File { on_system: verb == "system", path: string(path), contents }
        }
        ["batch", command] => Step::Batch(string(command)),
        ["config", command] => Step::Config(string(command)),
        ["disk", path, "=>", text] => {
            Step::Disk { path: string(path), contents: (text != "absent").then(|| unquote(text)) }
        }
        _ => {
            let mut halves = words.splitn(2, |&word| word == "=>").map(owned);
            Step::Run { action: halves.next().unwrap(), checks: halves.next().unwrap_or_default() }
        }
    }
}

fn owned(words: &[&str]) -> Vec<String> {
    words.iter().map(|&word| word.into()).collect()
}
