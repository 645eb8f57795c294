//! Any bytes in the mailbox get an answer, and reach nothing outside the folder.

use crate::wiring::Bytes;
use crate::*;
use fastrand::Rng;
use hostfs::mailbox::{self, OUTBOX, REPLY, RING, SIGNATURE};
use hostfs::message::{Request, Step};
use hostfs::wire::{Reader, Wire, Writer};
use std::os::unix::fs::{MetadataExt, symlink};
use vfs::{FileId, Modes, Pattern};

const NAMES: [&str; 16] = [
    "dir",
    "file",
    "inside",
    "up",
    "out",
    "new",
    "NEW",
    "secret",
    "..",
    ".",
    "",
    "../secret",
    "/",
    "dir/../..",
    "\u{F02E}\u{F02E}",
    "..\u{F02F}secret",
];

fn number(random: &mut Rng) -> u32 {
    [0, 0, 1, 1, 2, 3, 4, 70_000, 0xFFFF_0000, u32::MAX][random.usize(..10)]
}

fn text(random: &mut Rng) -> &'static str {
    NAMES[random.usize(..NAMES.len())]
}

fn short_name(random: &mut Rng) -> ShortName {
    let mut short = ShortName([b' '; 11]);
    short
        .0
        .iter_mut()
        .zip(text(random).to_uppercase().bytes())
        .for_each(|(place, byte)| *place = byte);
    short
}

fn name(random: &mut Rng) -> Name<'static> {
    [Name::Short(short_name(random)), Name::Long(text(random)), Name::Real(text(random))]
        [random.usize(..3)]
}

fn metadata(random: &mut Rng) -> Metadata {
    let time = Timestamp { date: vfs::Date(random.u16(..)), time: vfs::Time(random.u16(..)) };
    Metadata::new(Attributes::from_bits_truncate(random.u8(..) & random.u8(..)), time)
}

fn entry(random: &mut Rng) -> Entry {
    Entry {
        parent: DirId(number(random)),
        slot: number(random),
        short_name: short_name(random),
        long_name: (random.u8(..4) > 0).then(|| text(random).into()),
        metadata: metadata(random),
        size: number(random),
        node: number(random),
    }
}

/// Well formed, but with any values.
fn request(random: &mut Rng) -> Request<'static> {
    use Request::*;
    let (file, dir, offset) = (FileId(number(random)), DirId(number(random)), number(random));
    let (entry, old, metadata, now) = (entry(random), entry(random), metadata(random), now());
    let [path, to] = [(); 2].map(|()| (0..random.usize(..4)).map(|_| name(random)).collect());
    let (name, slot, most) = (name(random), random.u8(..10), random.u8(..));
    let wanted = Pattern::Long(["*", "*a*?.", ""][random.usize(..3)], CodePage::Cp850);
    let bytes = u64::from(offset) << random.u8(..33)..random.u64(..) >> random.u8(..64);
    match random.u8(..32) {
        0 => Attempt { path, deed: Step::Open { slot } },
        1 => Attempt { path, deed: Step::Search { wanted, most } },
        2..=4 => Attempt { path, deed: Step::Create { metadata, replaces: true, now } },
        5 => Attempt { path, deed: Step::Delete },
        6 => Attempt { path, deed: Step::SetAttributes { attributes: metadata.attributes } },
        7 => Attempt { path, deed: Step::Rename { to } },
        8 => Lookup { dir, name },
        9 => Search { dir, slot: offset, wanted, most },
        10 => RealName { entry },
        11 => HasTwin { entry },
        12 => Identify { entry },
        13 => Create { dir, name, metadata, now },
        14 => Remove { entry },
        15 => Purge { entry },
        16 => Rename { entry, dir, name },
        17 => RenameOver { entry, old },
        18 => SetMetadata { entry, metadata },
        19 => Open { entry, slot },
        20 => OpenSuccessor { old },
        21 => Succeed { file, old, metadata, now },
        22 => Read { file, offset, length: number(random) },
        23 => ReadAhead { file, offset, slot },
        24 => Write { file, offset: offset & 0xFFFF, data: b"written" },
        25 => SetSize { file, size: offset & 0xFFFF },
        26 => Commit { file, change: Some((old.metadata, metadata)), now },
        27 => Close { file },
        28 => SetCodePage { code_page: [CodePage::Cp437, CodePage::Cp850][random.usize(..2)] },
        29 => Share { file, held: Modes(random.u16(..)), refused: Modes(random.u16(..)) },
        30 => Lock { file, bytes },
        _ => Unlock { file, bytes },
    }
}

fn outside(drive: &Served) -> String {
    let describe = |path: PathBuf| {
        let it = path.symlink_metadata().unwrap();
        format!("{path:?} {} {} {}", it.mode(), it.len(), it.ctime_nsec())
    };
    [drive.outside.path().to_path_buf(), drive.outside.path().join("secret")]
        .map(describe)
        .join("\n")
}

#[test]
fn any_request_is_answered_and_stays_inside() {
    let mut successes = 0;
    for seed in 0..120 {
        let mut random = Rng::with_seed(seed);
        let drive = Served::with(&["dir/file", "file", "../secret"])
            .again(|options| options.is_shared = seed % 2 == 0);
        fs::write(drive.outside.path().join("secret"), "CLASSIFIED").unwrap();
        for (link, target) in
            [("inside", "dir"), ("up", ".."), ("out", "../secret"), ("dir/up", "..")]
        {
            symlink(target, drive.root.join(link)).unwrap();
        }
        let (before, mut memory) = (outside(&drive), vec![0; mailbox::SIZE]);
        let server = &mut drive.host.borrow_mut().server;
        for _ in 0..400 {
            let (sent, mut bytes) = (request(&mut random), [0; 512]);
            let mut out = Writer::new(&mut bytes);
            (0_u8, sent.clone()).put(&mut out);
            let length = out.length().unwrap();
            assert_eq!(Reader(&bytes[1..length]).take(), Some(sent));
            let mut out = Writer::new(&mut memory[OUTBOX]);
            Wire::put(&&bytes[..length], &mut out);
            memory[..4].copy_from_slice(&(4 + length as u32).to_le_bytes());
            memory[8..12].copy_from_slice(&SIGNATURE);
            // Some get damage to the request, some to the header, and some noise on the bell.
            for _ in 0..random.usize(..12).saturating_sub(8) {
                let place = if random.bool() {
                    OUTBOX.start + random.usize(..4 + length)
                } else {
                    random.usize(..32)
                };
                memory[place] = random.u8(..) >> random.u8(..8);
            }
            let noise = [random.u8(..), RING];
            let (is_signed, rings) =
                (memory[8..12] == SIGNATURE, &noise[random.usize(..20).min(1)..]);
            server.hear(&Bytes(memory.as_mut_slice().into()), rings);
            assert!(!is_signed || memory[..4] == [0; 4], "seed {seed}: no answer");
            successes += usize::from(memory[REPLY.start + 1] == 1);
            for start in
                (0..mailbox::SLOTS).map(|slot| mailbox::slot(slot).start).chain([REPLY.start])
            {
                assert!(
                    !memory[start..start + 32].windows(5).any(|part| part == b"CLASS"),
                    "seed {seed}"
                );
            }
        }
        server.salvage(&Bytes(memory.as_mut_slice().into()));
        assert_eq!(outside(&drive), before, "seed {seed}");
    }
    assert!(successes > 10_000, "only {successes} requests got anywhere");
}

#[test]
fn a_directory_that_the_host_swaps_for_a_link_leads_nowhere() {
    let mut drive = Served::with(&["dir/secret", "../secret"]);
    let (dir, entry) =
        (drive.find("dir").unwrap().dir().unwrap(), drive.find("dir/secret").unwrap());
    fs::remove_dir_all(drive.root.join("dir")).unwrap();
    symlink("..", drive.root.join("dir")).unwrap();
    let before = outside(&drive);
    assert!(drive.fs.open(&entry).is_err() && drive.fs.remove(&entry).is_err());
    assert!(drive.fs.create(dir, short("NEW"), entry.metadata).is_err());
    assert_eq!(outside(&drive), before);
}

#[test]
fn open_files_have_a_limit() {
    let mut drive = Served::with(&["file"]);
    let old = drive.find("file").unwrap();
    let refusal =
        (0..600).map(|_| drive.fs.open_successor(&old)).enumerate().find(|(_, it)| it.is_err());
    assert_eq!(refusal, Some((512, Err(vfs::Error::OutOfMemory))));
}
