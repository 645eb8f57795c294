//! The modules of the core depend one way, and so do those of `arch`.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// Each module, with the others that it names.
type Imports = BTreeMap<String, BTreeSet<String>>;

/// The code of a file, or of all the files in a folder, without comments.
fn code_in(path: &Path) -> String {
    if path.is_dir() {
        return fs::read_dir(path).unwrap().map(|file| code_in(&file.unwrap().path())).collect();
    }
    let text = fs::read_to_string(path).unwrap();
    text.lines().flat_map(|line| [line.split("//").next().unwrap(), "\n"]).collect()
}

/// The first name of each path that starts at the crate's root, or that goes up towards it.
fn named_in(code: &str) -> BTreeSet<String> {
    let first_name = |path: &str| {
        path.trim_start().chars().take_while(|&it| it.is_alphanumeric() || it == '_').collect()
    };
    let paths = ["crate::", "super::"].into_iter().flat_map(|start| code.split(start).skip(1));
    let paths = paths.flat_map(|rest| match rest.strip_prefix('{') {
        Some(group) => group.split(';').next().unwrap().split(',').collect(),
        None => vec![rest],
    });
    paths.map(first_name).collect()
}

fn imports(folder: &str) -> Imports {
    let files = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap();
    let paths = files.map(|file| file.unwrap().path());
    let modules = paths.filter(|path| path.extension().is_none_or(|it| it == "rs"));
    modules
        .map(|it| (it.file_stem().unwrap().to_str().unwrap().into(), named_in(&code_in(&it))))
        .collect()
}

/// The modules that are left when those that need no other are taken away, again and again.
fn in_or_above_a_circle(mut imports: Imports) -> Vec<String> {
    loop {
        let left: BTreeSet<_> = imports.keys().cloned().collect();
        imports.retain(|name, named| named.intersection(&left).any(|other| other != name));
        if imports.len() == left.len() {
            return left.into_iter().collect();
        }
    }
}

#[test]
fn no_modules_import_each_other() {
    for (folder, importer, imported) in [("src", "start", "dos"), ("../arch/src", "real", "a20")] {
        let imports = imports(folder);
        assert!(imports[importer].contains(imported), "the imports of {folder} are not seen");
        assert_eq!(in_or_above_a_circle(imports), [""; 0], "in {folder}");
    }
}

#[test]
fn a_circle_is_found_however_it_is_spelled() {
    let modules = [
        ("a", "use crate::{leaf::{X, Y}, b};"),
        ("b", "fn f() { crate::c::g() }"),
        ("c", "use super::a;"),
        ("leaf", "use crate::leaf::Z;"),
    ];
    let imports = modules.map(|(name, code)| (name.to_owned(), named_in(code)));
    assert_eq!(in_or_above_a_circle(imports.into()), ["a", "b", "c"]);
}
