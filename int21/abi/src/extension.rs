//! Ferrodos's own INT 21h calls. They sit among the FAT32 calls, so every other DOS refuses them
//! if the caller sets the carry flag first.

use zerocopy::{FromBytes, Immutable, IntoBytes, TryFromBytes};

/// Checks drive DL (0 = current, 1 = A:), and mends it if BL is 1. Fills a [`CheckReport`] at ES:DI.
/// Fails with error 0Dh, and writes nothing, if the volume's layout is in doubt.
pub const CHECK_VOLUME: u16 = 0x73F0;
/// Names the driver of drive DL (0 = current, 1 = A:): up to 16 bytes at ES:DI, the last a zero.
pub const DRIVER_NAME: u16 = 0x73F1;
/// Writes everything out and then turns the machine off (BL = 0) or restarts it (BL = 1).
pub const SHUT_DOWN: u16 = 0x73F2;
/// Tells programs with the file name at DS:DX that this is DOS BL.BH. BX = 0 takes that back.
pub const SET_VERSION: u16 = 0x73F3;
/// Reads row CX of the table that [`SET_VERSION`] fills: the name to ES:DI (13 bytes), the
/// version to BX. Fails with error 12h past the last row.
pub const LIST_VERSIONS: u16 = 0x73F4;
/// Gives a small drive in the kernel's memory a free letter (BL = 1), whose number comes back in
/// DX (1 = A:), or takes the letter away again (BL = 0).
pub const SCRATCH_DRIVE: u16 = 0x73F5;
/// Works on the namesake of the file or directory at DS:SI. That is the name which the pattern at
/// the end of the path at DS:DX makes of its real name, in whatever script. BL is a [`Namesake`].
/// With BH = 1, a name that differs by case is another name. The 8.3 name goes to ES:DI (13 bytes).
pub const NAMESAKE: u16 = 0x73F6;
/// Fills an [`Identity`] at ES:DI for the path at DS:DX.
pub const IDENTIFY: u16 = 0x73F7;
/// Removes what the path at DS:DX names: a file even if it is read-only, a link but not what it leads
/// to, or a directory that holds nothing but links.
pub const PURGE: u16 = 0x73F8;
/// Opens an empty file without a name, for new contents of the file at DS:DX. AX is its handle.
pub const OPEN_SUCCESSOR: u16 = 0x73F9;
/// Gives the file at DS:DX the contents and the time of its successor BX, which is then to be closed.
pub const SUCCEED: u16 = 0x73FA;
/// Moves the file at DS:DX to the name and the place of the file at ES:DI.
pub const RENAME_OVER: u16 = 0x73FB;

/// What [`NAMESAKE`] does. All but the first fail with error 50h if the name is taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq, TryFromBytes)]
#[repr(u8)]
pub enum Namesake {
    /// Finds it. An entry that only has that name for its alias does not count.
    Find = 0,
    MakeFile = 1,
    MakeDirectory = 2,
    /// Gives the file or directory that name.
    Rename = 3,
}

/// Which file or directory a path leads to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, FromBytes, IntoBytes, Immutable)]
#[repr(C, packed)]
pub struct Identity {
    /// The same for all paths to one thing, on whatever drives, and different for any other.
    pub key: [u8; 17],
    /// 1 if the path's last name is a symbolic link of the host.
    pub is_link: u8,
}

/// What the checker found, before any repair.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct CheckReport {
    pub bytes_per_cluster: u32,
    pub total_clusters: u32,
    pub files: u32,
    pub directories: u32,
    pub file_clusters: u32,
    pub directory_clusters: u32,
    pub bad_clusters: u32,
    pub free_clusters: u32,
    pub lost_clusters: u32,
    pub lost_chains: u32,
    pub cross_links: u32,
    pub loops: u32,
    pub wrong_sizes: u32,
    pub bad_dot_entries: u32,
    pub invalid_entries: u32,
    pub stray_long_name_slots: u32,
    /// Sectors in which a copy of the FAT differs from the one in use.
    pub differing_fat_sectors: u32,
    pub wrong_fs_info: u32,
}

static_assertions::assert_eq_size!(CheckReport, [u8; 72]);

impl CheckReport {
    /// Each kind of fault, by name, with its count.
    pub fn faults(&self) -> [(&'static str, u32); 9] {
        [
            ("lost clusters", self.lost_clusters),
            ("cross-links", self.cross_links),
            ("loops", self.loops),
            ("wrong sizes", self.wrong_sizes),
            ("bad . and .. entries", self.bad_dot_entries),
            ("invalid entries", self.invalid_entries),
            ("stray long-name slots", self.stray_long_name_slots),
            ("differing FAT sectors", self.differing_fat_sectors),
            ("wrong FSInfo sectors", self.wrong_fs_info),
        ]
    }

    pub fn is_clean(&self) -> bool {
        self.faults().iter().all(|&(_, count)| count == 0)
    }
}
