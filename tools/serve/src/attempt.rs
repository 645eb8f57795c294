//! A whole DOS call in one request: following its path, and doing its deed if that is plain.
//!
//! DOS's rules are the kernel's to keep. Wherever one could apply, or the deed fails, nothing is
//! changed and the kernel goes step by step.

use crate::Folder;
use crate::requests::Ahead;
use hostfs::message::{Attempted, MAX_ENTRIES, Matches, Opened, Step};
use vfs::{Achieved, Attributes, DirId, Entry, Error, Metadata, Name, Pattern, Result};

/// What has one of these has rules of its own.
const SPECIAL: Attributes = Attributes::ARCHIVE.complement();

/// A path, as far as it leads.
struct Way<'a> {
    answers: Vec<Result<Entry>>,
    /// The directory that holds the last name, and that name, if the way gets so far.
    last: Option<(DirId, Name<'a>)>,
}

impl Way<'_> {
    fn entry(&self) -> Option<&Entry> {
        self.answers.last().filter(|_| self.last.is_some())?.as_ref().ok()
    }

    /// Where the last name would go, if nothing has it.
    fn vacancy(&self) -> Option<(DirId, Name<'_>)> {
        self.last.filter(|_| self.answers.last() == Some(&Err(Error::NotFound)))
    }
}

impl Folder {
    fn go<'a>(&mut self, path: &[Name<'a>]) -> Way<'a> {
        let (mut way, mut dir) = (Way { answers: Vec::new(), last: None }, Some(DirId::ROOT));
        for (index, &name) in path.iter().enumerate().take(MAX_ENTRIES.into()) {
            let Some(parent) = dir else { break };
            let answer = self.find(parent, name);
            dir = answer.as_ref().ok().and_then(Entry::dir);
            way.answers.push(answer);
            way.last = (index + 1 == path.len()).then_some((parent, name));
        }
        way
    }

    pub(crate) fn matches(
        &mut self,
        dir: DirId,
        mut slot: u32,
        wanted: Pattern<'_>,
        most: u8,
    ) -> Result<Matches> {
        let mut matches = Matches::default();
        while matches.entries.len() < most.clamp(1, MAX_ENTRIES).into() && !matches.is_end {
            match self.next(dir, slot, wanted) {
                Ok(Some(entry)) => {
                    slot = entry.slot + 1;
                    matches.entries.push(entry);
                }
                Ok(None) => matches.is_end = true,
                // The search hears of it when it gets there.
                Err(_) if !matches.entries.is_empty() => break,
                Err(error) => return Err(error),
            }
        }
        Ok(matches)
    }

    pub(crate) fn attempt(
        &mut self,
        path: &[Name<'_>],
        deed: Step<'_>,
        ahead: &mut Ahead,
    ) -> Attempted {
        let (way, mut reply) = (self.go(path), Attempted::default());
        let closed = way.entry().filter(|entry| !entry.is_dir() && self.find_open(entry).is_none());
        let was_there = way.entry().is_some();
        let done = match deed {
            Step::Look => None,
            Step::Open { slot } => {
                reply.opened =
                    way.entry().and_then(|entry| self.open_and_read(entry, slot, ahead).ok());
                None
            }
            Step::Search { wanted, most } => {
                let dir = if path.is_empty() {
                    Some(DirId::ROOT)
                } else {
                    way.entry().and_then(Entry::dir)
                };
                reply.matches = dir.and_then(|dir| self.matches(dir, 0, wanted, most).ok());
                None
            }
            Step::Create { metadata, replaces, now } => {
                self.now = now;
                let is_plain = |entry: &&Entry| !entry.metadata.attributes.intersects(SPECIAL);
                let old = closed.filter(is_plain).filter(|_| replaces && !self.options.is_shared);
                let made = match way.vacancy() {
                    Some((dir, name)) => self.create(dir, name, metadata).ok(),
                    None => old.and_then(|old| self.empty(old, metadata).ok()),
                };
                made.map(|(entry, opened)| {
                    reply.opened = opened;
                    entry
                })
            }
            Step::Delete => closed
                .filter(|entry| !entry.metadata.attributes.contains(Attributes::READ_ONLY))
                .and_then(|entry| self.unlink(entry, false).ok().map(|()| entry.clone())),
            Step::SetAttributes { attributes } => closed.and_then(|entry| {
                let metadata = Metadata { attributes, ..entry.metadata };
                self.set_metadata(entry, metadata).ok().map(|()| entry.clone())
            }),
            Step::Rename { to } => closed.and_then(|entry| {
                let target = self.go(&to);
                let (dir, name) = target.vacancy()?;
                self.relocate(entry, dir, name).ok()
            }),
        };
        match done {
            Some(entry) => reply.achieved = Some(Achieved { entry, was_there }),
            None => reply.way = way.answers,
        }
        reply
    }

    pub(crate) fn create(
        &mut self,
        dir: DirId,
        name: Name<'_>,
        metadata: Metadata,
    ) -> Result<(Entry, Option<Opened>)> {
        let (entry, file) = self.make(dir, name, metadata)?;
        Ok((entry, file.map(|file| self.hand_over(file, Ok(()))).transpose()?))
    }

    fn empty(&mut self, old: &Entry, metadata: Metadata) -> Result<(Entry, Option<Opened>)> {
        let file = self.open_file(old)?;
        let emptied =
            self.resize_file(file, 0).and_then(|()| self.commit_file(file, Some(metadata)));
        let opened = self.hand_over(file, emptied)?;
        Ok((Entry { metadata, size: 0, node: opened.node, ..old.clone() }, Some(opened)))
    }
}
