//! No command harms what the user did not name. All cases are our own choice: MS-DOS has no links,
//! no permissions and no names outside its code page.

mod deleting;
mod names;
mod random;
mod replacing;
mod tree;

use crate::folder::{Folder, Ran};

/// Runs lines of a batch file, which lies outside the folder.
fn batch(folder: &Folder, options: &[&str], lines: &[&str]) -> Ran {
    let script = folder.path("../tmp/script.bat");
    std::fs::write(&script, format!("@ECHO OFF\n{}\n", lines.join("\n"))).unwrap();
    folder.run(&[options, &[script.to_str().unwrap()]].concat())
}

/// A line of the host's shell that must work.
#[track_caller]
fn host(folder: &Folder, line: &str) -> String {
    folder.shell(&format!("set -e; {line}")).printed()
}
