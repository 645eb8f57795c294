//! A job's `CHECKS.TXT`: what it has to leave behind.

use anyhow::{Context, Result, bail, ensure};
use std::fs;
use std::path::{Path, PathBuf};

#[derive(Debug, PartialEq)]
enum Check {
    /// A file or a folder that the job makes is the same as one that it came with.
    Same {
        made: String,
        model: String,
    },
    Has {
        made: String,
        text: String,
    },
}

#[derive(Debug, PartialEq)]
pub struct Checks(Vec<Check>);

impl Checks {
    pub fn parse(text: &str) -> Result<Self> {
        let check = |line: &str| match *line.splitn(3, ' ').collect::<Vec<_>>() {
            ["same", made, model] => Ok(Check::Same { made: made.into(), model: model.into() }),
            ["has", made, text] => Ok(Check::Has { made: made.into(), text: text.into() }),
            _ => bail!("`{line}` is neither `same MADE MODEL` nor `has MADE TEXT`"),
        };
        let lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
        let checks = lines.map(check).collect::<Result<Vec<_>>>()?;
        ensure!(!checks.is_empty(), "there is no check");
        Ok(Self(checks))
    }

    /// The job came in `original`, and ran in `copy`.
    pub fn verify(&self, original: &Path, copy: &Path) -> Result<()> {
        self.0.iter().try_for_each(|check| match check {
            Check::Same { made, model } => compare(&find(copy, made)?, &find(original, model)?),
            Check::Has { made, text } => {
                let contents = fs::read(find(copy, made)?)?;
                ensure!(String::from_utf8_lossy(&contents).contains(text), "{made} lacks `{text}`");
                Ok(())
            }
        })
    }
}

/// Follows a DOS path, whose letters may have either case.
pub fn find(folder: &Path, path: &str) -> Result<PathBuf> {
    path.split(['\\', '/']).try_fold(folder.to_owned(), |folder, name| {
        let mut entries = fs::read_dir(folder)?.flatten();
        let entry = entries.find(|entry| entry.file_name().eq_ignore_ascii_case(name));
        Ok(entry.with_context(|| format!("{path} is missing"))?.path())
    })
}

fn listing(folder: &Path) -> Result<Vec<PathBuf>> {
    let paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path()));
    let mut paths = paths.collect::<Result<Vec<_>>>()?;
    paths.sort_by_key(|path| path.as_os_str().to_ascii_uppercase());
    Ok(paths)
}

fn compare(made: &Path, model: &Path) -> Result<()> {
    let differs = || format!("the result differs from {}", model.display());
    if !model.is_dir() {
        ensure!(fs::read(made)? == fs::read(model)?, differs());
        return Ok(());
    }
    let [made, model] = [listing(made)?, listing(model)?];
    let names = |paths: &[PathBuf]| -> Vec<_> {
        paths.iter().map(|path| path.file_name().map(|it| it.to_ascii_uppercase())).collect()
    };
    ensure!(names(&made) == names(&model), differs());
    made.iter().zip(&model).try_for_each(|(made, model)| compare(made, model))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wrong_missing_or_extra_result_fails() {
        let folder = tempfile::tempdir().unwrap();
        let root = folder.path();
        let verify = |text| Checks::parse(text).unwrap().verify(root, root).is_ok();
        for (name, file) in [("good", "a.txt"), ("OUT", "A.TXT")] {
            fs::create_dir(root.join(name)).unwrap();
            fs::write(root.join(name).join(file), "one two").unwrap();
        }
        assert!(verify("same out GOOD\r\n\r\nhas out\\a.txt ne tw"));
        assert!(!verify("has out\\a.txt three") && !verify("has none one"));
        fs::write(root.join("OUT/B.TXT"), "one").unwrap();
        assert!(!verify("same out good") && !verify("same out\\b.txt good\\a.txt"));
    }

    #[test]
    fn a_job_needs_a_check_that_makes_sense() {
        for text in ["", "same a", "like a b"] {
            assert!(Checks::parse(text).is_err(), "{text}");
        }
    }
}
