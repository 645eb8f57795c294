//! Following symbolic links, but never out of the folder.

use crate::Folder;
use os::{Kind, Stat};
use vfs::{DirId, Error, Result};

const MAX_LINKS: u32 = 40;

/// A file or a directory, reached without links.
pub struct Target {
    pub place: Location,
    pub stat: Stat,
}

/// A name in a directory, or with an empty name the directory itself.
#[derive(Clone, PartialEq, Eq)]
pub struct Location {
    pub dir: DirId,
    pub name: Vec<u8>,
}

/// How far a walk along a link has come.
#[derive(Clone, Copy)]
enum Position {
    Inside(DirId),
    /// So many names down the folder's own path. The only way on is further down that path.
    Above(usize),
}

/// The names in a path.
pub fn names(path: &[u8]) -> impl DoubleEndedIterator<Item = &[u8]> {
    path.split(|&byte| byte == b'/').filter(|name| !name.is_empty())
}

pub fn join(dir: &[u8], name: &[u8]) -> Vec<u8> {
    [dir, b"/", name].concat()
}

impl Folder {
    pub(crate) fn path_of(&self, place: &Location) -> Result<Vec<u8>> {
        Ok(join(&self.places.path(place.dir)?, &place.name))
    }

    /// What a name stands for. To DOS, a special file or a link that leads outside is not there.
    pub(crate) fn follow(&mut self, dir: DirId, name: &[u8]) -> Result<Target> {
        let (mut position, mut links) = (Position::Inside(dir), 0);
        let mut ahead = vec![name.to_vec()];
        while let Some(name) = ahead.pop() {
            let (Position::Inside(dir), false) = (position, matches!(&*name, b"." | b"..")) else {
                position = self.step(position, &name)?;
                continue;
            };
            let place = Location { dir, name };
            let path = self.path_of(&place)?;
            let stat = self.root.stat(&path)?;
            match stat.kind {
                Kind::File | Kind::Directory if ahead.is_empty() => {
                    return Ok(Target { place, stat });
                }
                Kind::Directory => {
                    position = Position::Inside(self.places.child(dir, &place.name)?)
                }
                Kind::Link if links < MAX_LINKS => {
                    let target = self.root.read_link(&path)?;
                    ahead.extend(names(&target).rev().map(<[u8]>::to_vec));
                    links += 1;
                    if target.starts_with(b"/") {
                        position = self.at_depth(0);
                    }
                }
                _ => return Err(Error::NotFound),
            }
        }
        match position {
            Position::Inside(dir) => self.directory_itself(dir),
            Position::Above(_) => Err(Error::NotFound),
        }
    }

    pub(crate) fn directory_itself(&mut self, dir: DirId) -> Result<Target> {
        let stat = self.root.stat(&self.places.path(dir)?)?;
        Ok(Target { place: Location { dir, name: Vec::new() }, stat })
    }

    /// Takes a step that needs no look at the host.
    fn step(&self, position: Position, name: &[u8]) -> Result<Position> {
        let mut own_path = names(&self.options.host_path);
        Ok(match (position, name) {
            (_, b".") => position,
            (Position::Inside(DirId::ROOT), _) => self.at_depth(own_path.count().saturating_sub(1)),
            (Position::Inside(dir), _) => Position::Inside(self.places.parent(dir)),
            (Position::Above(depth), b"..") => Position::Above(depth.saturating_sub(1)),
            (Position::Above(depth), _) if own_path.nth(depth) == Some(name) => {
                self.at_depth(depth + 1)
            }
            _ => return Err(Error::NotFound),
        })
    }

    fn at_depth(&self, depth: usize) -> Position {
        if depth == names(&self.options.host_path).count() {
            Position::Inside(DirId::ROOT)
        } else {
            Position::Above(depth)
        }
    }
}
