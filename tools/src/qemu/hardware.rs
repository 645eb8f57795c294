//! QEMU's command line.
//!
//! Whatever QEMU needs from this process it inherits as an open file without a name, so nothing is
//! left behind however the run ends.

use super::drives::HostDrive;
use super::options::MEMORY;
use super::{Display, Plan, disks, settings};
use crate::system;
use anyhow::{Context, Result};
use hostfs::mailbox::BELL_PORT;
use hostlink::{JOB_FILE, Job, LAST_WORDS_PORT, REQUEST_FILE, SERIAL_PORT};
use os::{Bell, Handed, SharedMemory, Socket, names};
use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io::{self, Seek, Write};
use std::net::{Ipv4Addr, SocketAddr, TcpListener};
use std::path::Path;
use vfs::SECTOR_SIZE;
use zerocopy::IntoBytes;
use zerocopy::little_endian::U32;

/// With these, QEMU serves a request in the thread that makes it and has no interrupts to set up.
const VIRTIO: &str = "vectors=0,ioeventfd=off,disable-modern=on";

/// A restored machine has its kernel in memory, but must have been given one like the machine that
/// was saved. This Multiboot header loads only itself, at address 0.
const NO_KERNEL: [U32; 16] = {
    const MAGIC: u32 = 0x1BAD_B002;
    const HAS_ADDRESSES: u32 = 1 << 16;
    let mut header = [U32::ZERO; 16];
    header[0] = U32::new(MAGIC);
    header[1] = U32::new(HAS_ADDRESSES);
    header[2] = U32::new((MAGIC + HAS_ADDRESSES).wrapping_neg());
    header
};

#[derive(Default)]
pub struct CommandLine {
    pub arguments: Vec<OsString>,
    pub inherited: Vec<Handed>,
}

/// This process's ends of what is joined to QEMU.
pub struct Wires {
    pub link: Socket,
    pub last_words: Socket,
    pub monitor: Option<Socket>,
    /// Where QEMU can be told to put a picture of the screen.
    pub picture: Option<(File, String)>,
    pub debugger: Option<SocketAddr>,
    /// For a machine that has folders.
    pub server: Option<(SharedMemory, Bell)>,
    /// Takes the saved machine, if one is to be restored.
    pub incoming: Option<Socket>,
}

/// What QEMU is started for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Start {
    /// To carry out the plan, from power-on.
    Cold,
    /// To start DOS with no job and no folder behind its drives, and be saved.
    ToSave,
    /// To carry out the plan in a machine that was saved so.
    Restored,
}

pub fn scratch_file() -> Result<File> {
    let subject = format!("cannot make a temporary file in {}", std::env::temp_dir().display());
    tempfile::tempfile().context(subject)
}

fn scratch_file_with(contents: &[u8]) -> Result<File> {
    let mut file = scratch_file()?;
    file.write_all(contents)
        .and_then(|()| file.rewind())
        .context("cannot write a temporary file")?;
    Ok(file)
}

/// `before` and then a path, in which QEMU must not take a comma for the start of an option.
fn with_path(before: &str, path: &Path) -> OsString {
    let parts: Vec<_> = names::to_bytes(path).split(|&byte| byte == b',').collect();
    names::from_bytes(&[before.as_bytes(), &parts.join(&b",,"[..])].concat()).into()
}

pub fn assemble(plan: &Plan, start: Start) -> Result<(CommandLine, Wires)> {
    let mut line = CommandLine::default();
    let request = if start == Start::Cold {
        settings::request(plan)?
    } else {
        settings::blank_request(plan)?
    };
    let has_folders = request.folders() > 0;
    let needs_9p = has_folders
        && plan.boot_image.as_deref().is_some_and(|image| !disks::has_own_kernel(image));
    let extra = if needs_9p { request.folder_memory_for_9p() } else { request.folder_memory() };
    let memory =
        plan.options.memory_for_qemu().unwrap_or((plan.options.memory + extra).min(*MEMORY.end()));
    line.add_board(plan, memory);
    let server = (has_folders && start != Start::ToSave).then(|| line.add_server(memory));
    let server = server.transpose().context("cannot share the machine's memory")?;
    line.add_file(REQUEST_FILE, &request.encode())?;
    let mut incoming = None;
    match start {
        Start::Cold => {}
        Start::ToSave => {
            line.add_file(JOB_FILE, Job::NONE)?;
            line.add("-chardev", "null,id=bell");
        }
        Start::Restored => {
            line.add_file(JOB_FILE, &settings::job(plan)?.encode())?;
            let (ours, theirs) = Socket::pair().context("cannot make a socket")?;
            let theirs = line.inherit(theirs).number();
            line.add("-incoming", format!("fd:{theirs}"));
            incoming = Some(ours);
        }
    }
    if has_folders {
        line.add("-device", format!("isa-debugcon,iobase={BELL_PORT},chardev=bell"));
    }
    plan.drives.0.iter().for_each(|drive| line.add_drive(drive, needs_9p));
    match &plan.boot_image {
        Some(image) => line.add_boot_disk(image)?,
        None => line.add_system(start)?,
    }
    let picture = plan.options.screenshot.as_ref().map(|_| scratch_file()).transpose()?;
    let wires = line.add_wires(plan, start, picture)?;
    line.arguments.extend_from_slice(&plan.options.qemu_arguments);
    Ok((line, Wires { server, incoming, ..wires }))
}

impl CommandLine {
    fn add(&mut self, option: &str, value: impl AsRef<OsStr>) {
        self.arguments.extend([option.into(), value.as_ref().into()]);
    }

    fn inherit(&mut self, file: impl Into<Handed>) -> &Handed {
        self.inherited.push(file.into());
        &self.inherited[self.inherited.len() - 1]
    }

    /// For the kernel to read from the firmware configuration.
    fn add_file(&mut self, name: &str, contents: &[u8]) -> Result<()> {
        let path = self.inherit(scratch_file_with(contents)?).path();
        self.add("-fw_cfg", format!("name={name},file={path}"));
        Ok(())
    }

    fn add_board(&mut self, plan: &Plan, memory: u32) {
        let options = &plan.options;
        self.arguments.extend(["-nodefaults", "-no-user-config"].map(OsString::from));
        if !plan.is_session() {
            self.arguments.push("-no-reboot".into());
        }
        // The BIOS needs a tenth of its time for ACPI, which only a disk's own system needs to
        // turn the machine off.
        self.add("-machine", if plan.boot_image.is_some() { "pc" } else { "pc,acpi=off" });
        self.add("-accel", &options.accel);
        self.add("-m", format!("{memory}M"));
        self.add("-rtc", "base=localtime");
        self.add("-name", "Ferrodos");
        // The BIOS then leaves alone the disks without a boot index, so DOS does not find them twice.
        self.add("-boot", "strict=on");
        self.add("-vga", "std");
        self.add(
            "-display",
            match plan.display {
                Display::None => "none",
                Display::Terminal => "curses",
                Display::Window(back_end) => back_end,
            },
        );
        for port in ["-serial", "-parallel"] {
            if !options.qemu_arguments.iter().any(|argument| argument == port) {
                self.add(port, "null");
            }
        }
        if options.sound {
            self.add("-audiodev", format!("{},id=sound", plan.qemu.audio()));
            self.add("-machine", "pcspk-audiodev=sound");
            self.add("-device", "sb16,audiodev=sound");
            self.add("-device", "adlib,audiodev=sound");
        }
    }

    /// The server reads its requests in the machine's memory.
    fn add_server(&mut self, mib: u32) -> io::Result<(SharedMemory, Bell)> {
        let (memory, (bell, theirs)) = (SharedMemory::new(u64::from(mib) << 20)?, Bell::new()?);
        let file = self.inherit(memory.for_qemu()?).path();
        self.add(
            "-object",
            format!("memory-backend-file,id=pc.ram,size={mib}M,share=on,mem-path={file}"),
        );
        self.add("-machine", "memory-backend=pc.ram");
        let theirs = self.inherit(theirs).number();
        self.add("-chardev", format!("socket,id=bell,fd={theirs}"));
        Ok((memory, bell))
    }

    /// A kernel of release 0.1.0 reaches its folders through QEMU's own 9P server.
    fn add_drive(&mut self, drive: &HostDrive, needs_9p: bool) {
        let id = format!("drive-{}", char::from(drive.letter));
        let access = if drive.read_only { "readonly=on," } else { "" };
        let Some(volume) = drive.volume else {
            if !needs_9p {
                return;
            }
            let options =
                format!("local,id={id},security_model=none,multidevs=remap,{access}path=");
            self.add("-fsdev", with_path(&options, &drive.path));
            return self
                .add("-device", format!("virtio-9p-pci,fsdev={id},mount_tag={id},{VIRTIO}"));
        };
        let [offset, size] = [volume.start.0, volume.sectors].map(|it| it * SECTOR_SIZE as u64);
        self.add_disk(&id, &format!("offset={offset},size={size},{access}"), &drive.path);
    }

    fn add_disk(&mut self, id: &str, options: &str, path: &Path) {
        self.add_medium(id, options, path);
        self.add("-device", format!("virtio-blk-pci,drive={id},{VIRTIO}"));
    }

    fn add_medium(&mut self, id: &str, options: &str, path: &Path) {
        let options = format!("if=none,id={id},format=raw,werror=report,{options}file.filename=");
        self.add("-drive", with_path(&options, path));
    }

    fn add_system(&mut self, start: Start) -> Result<()> {
        let kernel = if start == Start::Restored { NO_KERNEL.as_bytes() } else { system::KERNEL };
        let kernel = self.inherit(scratch_file_with(kernel)?).path();
        self.add("-kernel", kernel);
        let disk = self.inherit(disks::system_disk(scratch_file()?)?).path();
        self.add_disk("system", "cache=unsafe,file.locking=off,", disk.as_ref());
        Ok(())
    }

    fn add_boot_disk(&mut self, given: &Path) -> Result<()> {
        let path = given.canonicalize().with_context(|| given.display().to_string())?;
        let disk = disks::inspect_boot_disk(&path)?;
        // An ATA disk cannot be write-protected, so its changes are dropped instead.
        let protection = if disk.is_floppy { "readonly=on," } else { "snapshot=on," };
        self.add_medium("boot", if disk.is_writable { "" } else { protection }, &path);
        if disk.is_floppy {
            self.add("-device", "floppy,unit=0,drive=boot");
            self.add("-global", "isa-fdc.bootindexA=0");
        } else {
            self.add("-device", "ide-hd,drive=boot,bootindex=0");
        }
        Ok(())
    }

    fn add_socket(&mut self, id: &str) -> Result<Socket> {
        let (ours, theirs) = Socket::pair().context("cannot make a socket")?;
        let theirs = self.inherit(theirs).number();
        self.add("-chardev", format!("socket,id={id},fd={theirs}"));
        Ok(ours)
    }

    fn add_wires(&mut self, plan: &Plan, start: Start, picture: Option<File>) -> Result<Wires> {
        let link = self.add_socket("link")?;
        self.add("-device", format!("virtio-serial-pci,max_ports={},{VIRTIO}", SERIAL_PORT + 1));
        self.add("-device", format!("virtserialport,nr={SERIAL_PORT},chardev=link"));
        let last_words = self.add_socket("last-words")?;
        self.add("-device", format!("isa-debugcon,iobase={LAST_WORDS_PORT},chardev=last-words"));
        let mut wires = Wires {
            link,
            last_words,
            monitor: None,
            picture: None,
            debugger: None,
            server: None,
            incoming: None,
        };
        if picture.is_some() || plan.options.gdb.is_some() || start == Start::ToSave {
            wires.monitor = Some(self.add_socket("control")?);
            self.add("-mon", "control,mode=control");
        }
        if let Some(picture) = picture {
            let theirs = self.inherit(picture.try_clone().context("cannot share a file")?).path();
            wires.picture = Some((picture, theirs));
        }
        if let Some(port) = plan.options.gdb {
            wires.debugger =
                Some(self.add_debugger(port).with_context(|| format!("--gdb={port}"))?);
            // A run stops later, at its program.
            self.arguments.extend(plan.is_session().then(|| "-S".into()));
        }
        Ok(wires)
    }

    fn add_debugger(&mut self, port: u16) -> io::Result<SocketAddr> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))?;
        let (address, listener) = (listener.local_addr()?, self.inherit(listener).number());
        self.add(
            "-chardev",
            format!("socket,id=debugger,fd={listener},server=on,wait=off,nodelay=on"),
        );
        self.add("-gdb", "chardev:debugger");
        Ok(address)
    }
}
