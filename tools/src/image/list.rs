//! `ls` and `tree`.

use super::files::{Files, Node};
use super::output::{counted, date_and_time, grouped, printable, write_json};
use super::path::{ImagePath, has_wildcards};
use anyhow::Result;
use serde_json::{Value, json};
use std::io::Write;
use vfs::{Attributes, CodePage};

const ATTRIBUTE_LETTERS: [(Attributes, char); 4] = [
    (Attributes::READ_ONLY, 'R'),
    (Attributes::HIDDEN, 'H'),
    (Attributes::SYSTEM, 'S'),
    (Attributes::ARCHIVE, 'A'),
];

pub fn ls(files: &mut Files, path: &ImagePath, as_json: bool, out: &mut dyn Write) -> Result<()> {
    let mut nodes = files.find_all(path)?;
    if nodes[0].dir().is_some() && !path.names.last().is_some_and(|name| has_wildcards(name)) {
        nodes = files.list(&nodes[0])?;
    }
    if as_json {
        return write_json(
            out,
            &nodes.iter().map(|node| describe(node, files.code_page)).collect(),
        );
    }
    for (node, entry) in nodes.iter().filter_map(|node| Some((node, node.entry.as_ref()?))) {
        let modified = date_and_time(entry.metadata.modified, ' ');
        let attributes: String = letters(entry.metadata.attributes).collect();
        let size = if entry.is_dir() { "<DIR>".into() } else { grouped(entry.size) };
        let alias = printable(&entry.short_name.decode(files.code_page));
        writeln!(
            out,
            "{modified}  {attributes}  {size:>13}  {alias:12}  {}",
            printable(&node.name)
        )?;
    }
    let free = grouped(files.room()?.free_bytes());
    Ok(writeln!(out, "{}; {free} bytes free", totals(&nodes))?)
}

/// As JSON, a flat list in which each directory comes before its contents.
pub fn tree(files: &mut Files, path: &ImagePath, as_json: bool, out: &mut dyn Write) -> Result<()> {
    let top = files.find(path)?;
    top.require_dir()?;
    let walk = files.walk(top)?;
    let (top, nodes) = (&walk[0], &walk[1..]);
    if as_json {
        return write_json(
            out,
            &nodes.iter().map(|node| describe(node, files.code_page)).collect(),
        );
    }
    writeln!(out, "{}", printable(&top.path))?;
    let mut indent = Vec::new();
    for (node, has_sibling) in nodes.iter().zip(later_siblings(nodes)) {
        indent.truncate(node.depth - 1);
        let (branch, below) =
            if has_sibling { ("├── ", "│   ") } else { ("└── ", "    ") };
        let slash = if node.dir().is_some() { "/" } else { "" };
        writeln!(out, "{}{branch}{}{slash}", indent.concat(), printable(&node.name))?;
        indent.push(below);
    }
    Ok(writeln!(out, "{}", totals(nodes))?)
}

/// For each node of a walk, whether its directory has more after it.
fn later_siblings(nodes: &[Node]) -> Vec<bool> {
    let (mut seen_at_depth, mut answers) = (Vec::new(), vec![false; nodes.len()]);
    for (node, answer) in nodes.iter().zip(&mut answers).rev() {
        seen_at_depth.resize(node.depth + 1, false);
        *answer = std::mem::replace(&mut seen_at_depth[node.depth], true);
    }
    answers
}

fn totals(nodes: &[Node]) -> String {
    let directories = nodes.iter().filter(|node| node.dir().is_some()).count();
    let files = counted(nodes.len() - directories, "file", "files");
    let bytes = grouped(nodes.iter().map(Node::size).sum::<u64>());
    format!("{}, {files}, {bytes} bytes", counted(directories, "directory", "directories"))
}

fn letters(attributes: Attributes) -> impl Iterator<Item = char> {
    let letter = move |(bit, letter)| if attributes.contains(bit) { letter } else { '-' };
    ATTRIBUTE_LETTERS.into_iter().map(letter)
}

fn describe(node: &Node, code_page: CodePage) -> Value {
    let Some(entry) = &node.entry else { return Value::Null };
    json!({
        "name": node.name,
        "short_name": entry.short_name.decode(code_page),
        "path": node.path,
        "type": if entry.is_dir() { "directory" } else { "file" },
        "size": node.size(),
        "modified": date_and_time(entry.metadata.modified, 'T'),
        "attributes": letters(entry.metadata.attributes).filter(|&c| c != '-').collect::<String>(),
        "first_cluster": entry.node,
    })
}
