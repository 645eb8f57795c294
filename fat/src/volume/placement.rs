//! Where a file's clusters are, for tools that must know or must choose.

use super::Volume;
use super::table::Run;
use alloc::vec::Vec;
use vfs::{BlockDevice, DirId, Entry, Error, FileId, FileSystem, Metadata, Name, Result};

impl<D: BlockDevice> Volume<D> {
    /// The runs of clusters that hold a file or a subdirectory, in order, as the device has them.
    pub fn extents(&mut self, entry: &Entry) -> Result<Vec<Run>> {
        let mut tree = self.addressed_tree()?;
        let stored = tree.current(entry)?.entry;
        let mut chain = tree.files.take_chain(&mut tree.store, stored)?;
        if chain.damage().is_some() || chain.clusters() < tree.store.clusters_for(stored.size.get())
        {
            return Err(chain.too_short());
        }
        let (mut runs, mut index) = (Vec::new(), 0);
        while index < chain.clusters() {
            let extent = chain.extent(&mut tree.store, index)?;
            runs.push(extent.run);
            index = extent.end();
        }
        Ok(runs)
    }

    /// Makes a file that holds `data` in one run of clusters, the first that is long enough.
    pub fn create_contiguous(
        &mut self,
        dir: DirId,
        name: Name<'_>,
        metadata: Metadata,
        data: &[u8],
    ) -> Result<Entry> {
        let entry = self.create(dir, name, metadata)?;
        let filled = self.open(&entry).and_then(|file| {
            let filled = self.fill_contiguously(file, data);
            filled.and(self.close(file))
        });
        match filled {
            Ok(()) => self.lookup(dir, Name::Short(entry.short_name)),
            Err(error) => self.remove(&entry).and(Err(error)),
        }
    }

    fn fill_contiguously(&mut self, file: FileId, data: &[u8]) -> Result<()> {
        let mut tree = self.tree()?;
        let count = tree.store.clusters_for(data.len().try_into().map_err(|_| Error::TooLarge)?);
        let file = tree.files.writable(&mut tree.store, file)?;
        if count > 0 {
            file.chain
                .add_pending(tree.store.reserve_where(count, &|_| true)?.ok_or(Error::DiskFull)?);
        }
        file.write(&mut tree.store, 0, data)?;
        file.commit(&mut tree.store, None)
    }
}
