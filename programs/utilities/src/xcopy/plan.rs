//! What XCOPY's two parameters mean: from where to where, and under which names.

use super::options::Options;
use alloc::vec::Vec;
use dos::command::{Complaint, Outcome};
use dos::{Dos, Error, File, Open, Spelling, path, prompt};

const ALL: &[u8] = b"*.*";

/// A directory as given, and a pattern for names in it.
pub struct Side {
    pub dir: Vec<u8>,
    pub names: Vec<u8>,
}

impl Side {
    fn new((dir, names): (&[u8], &[u8])) -> Self {
        Self { dir: dir.to_vec(), names: names.to_vec() }
    }
}

pub struct Plan {
    pub source: Side,
    pub target: Side,
}

impl Plan {
    pub fn new(dos: &impl Dos, source: &[u8], target: &[u8], options: &Options) -> Outcome<Self> {
        for (given, way) in [(source, "from"), (target, "to")] {
            path::drive(given).map_or(Ok(false), |drive| dos.is_removable(drive))?;
            if File::open(dos, given, Open::Read).is_ok_and(|file| file.is_device()) {
                return Err(Complaint::new(("Cannot XCOPY ", way, " a reserved device")));
            }
        }
        let is_whole_dir = dos.is_dir(source);
        let source = Side::new(if is_whole_dir { (source, ALL) } else { path::split(source) });
        if !dos.is_dir(&source.dir) {
            return Err(Complaint::new("Invalid path"));
        }
        let has_files =
            !dos.find(&path::join(&source.dir, &source.names), options.include)?.is_empty();
        let needs_no_name = is_whole_dir || options.assumes_dir || !has_files && !options.descends;
        let is_dir = names_a_dir(dos, target, needs_no_name, path::has_wildcards(&source.names))?;
        let target = Side::new(if is_dir { (target, ALL) } else { path::split(target) });
        let plan = Self { source, target };
        if options.descends && plan.is_cyclic(dos)? {
            return Err(Complaint::new("Cannot perform a cyclic copy"));
        }
        Ok(plan)
    }

    /// Whether the copies would land below the source, to be found and copied again.
    fn is_cyclic(&self, dos: &impl Dos) -> dos::Result<bool> {
        let source = dos.true_name(path::trim_separator(&self.source.dir), Spelling::Short)?;
        let target = dos.true_name(path::trim_separator(&self.target.dir), Spelling::AsGiven)?;
        let mut existing = &target[..];
        while !dos.is_dir(existing) && !path::file_name(existing).is_empty() {
            existing = path::parent(existing);
        }
        let short = dos.true_name(existing, Spelling::Short)?;
        Ok(path::is_within(&short, &source) && (existing != target || short != source))
    }
}

fn names_a_dir(dos: &impl Dos, target: &[u8], is_assumed: bool, is_likely: bool) -> Outcome<bool> {
    if path::file_name(target).is_empty() || dos.is_dir(target) {
        return Ok(true);
    }
    if path::has_wildcards(target) || dos.exists(target) {
        return Ok(false);
    }
    if is_assumed {
        return Ok(true);
    }
    let rest = " specify a file name\nor directory name on the target\n(F = file, D = directory)?";
    match prompt::choose_key(dos, &("Does ", target, rest), b"FD")? {
        Some(answer) => Ok(answer == b'D'),
        None if is_likely => Ok(true),
        None => Err(Complaint::about(Error::PATH_NOT_FOUND, target)),
    }
}
