//! A small 9P2000.L server on a real folder. Like QEMU's, it knows a fid by its path.

use std::cell::RefCell;
use std::collections::HashMap;
use std::ffi::OsStr;
use std::fs::{self, File, FileTimes, Permissions};
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{FileExt, MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::{Duration, UNIX_EPOCH};

const READ_DIRECTORY: u8 = 40;

#[derive(Default)]
pub struct Server {
    pub root: PathBuf,
    fids: HashMap<u32, (PathBuf, Option<File>)>,
    /// The type of each request so far.
    pub calls: Vec<u8>,
    /// The size past which a file cannot grow.
    pub quota: Option<u64>,
}

pub struct Connection(pub Rc<RefCell<Server>>);

impl hostfs::Transport for Connection {
    fn exchange(
        &mut self,
        request: [&[u8]; 2],
        reply: [&mut [u8]; 2],
    ) -> Result<(), vfs::DeviceError> {
        let request = request.concat();
        assert_eq!(Fields(&request).u32() as usize, request.len());
        let (kind, body) = match self.0.borrow_mut().serve(request[4], Fields(&request[7..])) {
            Ok(body) => (request[4] + 1, body),
            Err(error) => (7, linux_number(&error).to_le_bytes().to_vec()),
        };
        let size = (7 + body.len() as u32).to_le_bytes();
        let message = [&size[..], &[kind], &request[5..7], &body].concat();
        let [head, tail] = reply;
        let (first, second) = message.split_at(head.len().min(message.len()));
        head[..first.len()].copy_from_slice(first);
        tail[..second.len()].copy_from_slice(second);
        Ok(())
    }
}

fn linux_number(error: &io::Error) -> u32 {
    match error.kind() {
        io::ErrorKind::DirectoryNotEmpty => 39,
        io::ErrorKind::StorageFull => 28,
        _ => error.raw_os_error().unwrap() as u32,
    }
}

struct Fields<'a>(&'a [u8]);

impl<'a> Fields<'a> {
    fn number(&mut self, size: usize) -> u64 {
        let bytes = self.0.split_off(..size).unwrap();
        bytes.iter().rev().fold(0, |number, &byte| number << 8 | u64::from(byte))
    }

    fn u32(&mut self) -> u32 {
        self.number(4) as u32
    }

    /// One step of a path. The client must never send one that could leave the folder.
    fn name(&mut self) -> &'a OsStr {
        let length = self.number(2) as usize;
        let name = self.0.split_off(..length).unwrap();
        assert!(name != b".." && !name.contains(&b'/') && !name.is_empty());
        OsStr::from_bytes(name)
    }
}

fn string(text: &[u8]) -> Vec<u8> {
    [&(text.len() as u16).to_le_bytes(), text].concat()
}

fn counted(data: &[u8]) -> Vec<u8> {
    [&(data.len() as u32).to_le_bytes(), data].concat()
}

fn numbers(numbers: &[u64]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_le_bytes()).collect()
}

fn qid(path: &Path) -> io::Result<Vec<u8>> {
    Ok([&[0; 5][..], &fs::symlink_metadata(path)?.ino().to_le_bytes()].concat())
}

fn attributes(path: &Path) -> io::Result<Vec<u8>> {
    let it = fs::symlink_metadata(path)?;
    let times =
        [it.atime(), it.atime_nsec(), it.mtime(), it.mtime_nsec(), it.ctime(), it.ctime_nsec()];
    let (mode, size) = (it.mode().to_le_bytes().to_vec(), numbers(&[0, 0, 0, it.size(), 0, 0]));
    Ok([vec![0; 8], qid(path)?, mode, size, numbers(&times.map(|time| time as u64))].concat())
}

fn set_attributes(path: &Path, mut fields: Fields<'_>) -> io::Result<Vec<u8>> {
    assert!(!path.is_symlink());
    let (valid, mode) = (fields.u32(), fields.u32());
    let [_, size, accessed, _, modified] = [8; 5].map(|size| fields.number(size));
    let time = |seconds| UNIX_EPOCH + Duration::from_secs(seconds);
    if valid & 0x01 != 0 {
        fs::set_permissions(path, Permissions::from_mode(mode))?;
    }
    if valid & 0x08 != 0 {
        File::options().write(true).open(path)?.set_len(size)?;
    }
    if valid & 0x10 != 0 {
        File::open(path)?.set_times(FileTimes::new().set_accessed(time(accessed)))?;
    }
    if valid & 0x20 != 0 {
        File::open(path)?.set_modified(time(modified))?;
    }
    Ok(Vec::new())
}

fn read_directory(path: &Path, skip: u64, room: usize) -> io::Result<Vec<u8>> {
    let mut records = Vec::new();
    for (entry, next) in fs::read_dir(path)?.zip(1_u64..).skip(skip as usize) {
        let entry = entry?;
        let kind = if entry.file_type()?.is_dir() { 4 } else { 8 };
        let name = string(entry.file_name().as_bytes());
        let record = [&qid(&entry.path())?[..], &next.to_le_bytes(), &[kind], &name].concat();
        if records.len() + record.len() > room {
            break;
        }
        records.extend(record);
    }
    Ok(counted(&records))
}

impl Server {
    pub fn open_fids(&self) -> usize {
        self.fids.len()
    }

    pub fn open_files(&self) -> usize {
        self.fids.values().filter(|(_, file)| file.is_some()).count()
    }

    pub fn directory_reads(&self) -> usize {
        self.calls.iter().filter(|&&call| call == READ_DIRECTORY).count()
    }

    fn serve(&mut self, call: u8, mut fields: Fields<'_>) -> io::Result<Vec<u8>> {
        self.calls.push(call);
        let fid = fields.u32();
        match call {
            100 => return Ok([&40_000_u32.to_le_bytes()[..], &string(b"9P2000.L")].concat()),
            104 => drop(self.fids.insert(fid, (self.root.clone(), None))),
            _ => {}
        }
        let path = self.fids[&fid].0.clone();
        match call {
            8 => Ok([&[0; 4][..], &4096_u32.to_le_bytes(), &numbers(&[8000, 900, 800])].concat()),
            12 => self.open(fid, path, fields.u32()),
            14 => self.create(fid, path.join(fields.name()), fields.u32(), fields.u32()),
            22 => Ok(string(fs::read_link(path)?.as_os_str().as_bytes())),
            24 => attributes(&path),
            26 => set_attributes(&path, fields),
            READ_DIRECTORY => read_directory(&path, fields.number(8), fields.u32() as usize),
            50 | 104 => qid(&self.root),
            72 => fs::create_dir(path.join(fields.name())).and(qid(&path)),
            74 => {
                let from = path.join(fields.name());
                self.rename(&from, self.fids[&fields.u32()].0.join(fields.name()))
            }
            76 => match (path.join(fields.name()), fields.u32()) {
                (path, 0) => fs::remove_file(path).and(Ok(Vec::new())),
                (path, _) => fs::remove_dir(path).and(Ok(Vec::new())),
            },
            110 => self.walk(fid, path, fields),
            116 | 118 => self.transfer(call == 118, fid, fields),
            120 => Ok(self.fids.remove(&fid).map(|_| Vec::new()).unwrap()),
            _ => panic!("unknown request {call}"),
        }
    }

    fn walk(
        &mut self,
        from: u32,
        mut path: PathBuf,
        mut fields: Fields<'_>,
    ) -> io::Result<Vec<u8>> {
        let (to, count) = (fields.u32(), fields.number(2) as u16);
        assert!(count <= 16 && (to == from || !self.fids.contains_key(&to)));
        let mut reply = count.to_le_bytes().to_vec();
        for _ in 0..count {
            assert!(!path.is_symlink());
            path.push(fields.name());
            reply.extend(qid(&path)?);
        }
        self.fids.insert(to, (path, None));
        Ok(reply)
    }

    fn open(&mut self, fid: u32, path: PathBuf, flags: u32) -> io::Result<Vec<u8>> {
        assert!(!path.is_symlink());
        let file = File::options().read(true).write(flags & 2 != 0).open(&path)?;
        let reply = qid(&path);
        self.fids.insert(fid, (path, Some(file)));
        reply
    }

    fn create(&mut self, fid: u32, path: PathBuf, flags: u32, mode: u32) -> io::Result<Vec<u8>> {
        assert_eq!(flags & 0o300, 0o300);
        File::create_new(&path)?.set_permissions(Permissions::from_mode(mode))?;
        self.open(fid, path, flags)
    }

    fn rename(&mut self, from: &Path, to: PathBuf) -> io::Result<Vec<u8>> {
        fs::rename(from, &to)?;
        for (path, _) in self.fids.values_mut() {
            if let Ok(rest) = path.strip_prefix(from) {
                *path = to.components().chain(rest.components()).collect();
            }
        }
        Ok(Vec::new())
    }

    fn transfer(&self, writing: bool, fid: u32, mut fields: Fields<'_>) -> io::Result<Vec<u8>> {
        let file = self.fids[&fid].1.as_ref().unwrap();
        let (offset, count) = (fields.number(8), fields.u32() as usize);
        if !writing {
            let mut data = vec![0; count];
            let count = file.read_at(&mut data, offset)?;
            return Ok(counted(&data[..count]));
        }
        let room = self.quota.map_or(count, |quota| quota.saturating_sub(offset) as usize);
        if room == 0 {
            return Err(io::ErrorKind::StorageFull.into());
        }
        let count = file.write_at(&fields.0[..count.min(room)], offset)?;
        Ok((count as u32).to_le_bytes().to_vec())
    }
}
