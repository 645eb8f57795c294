//! Points the standard handles at files, and runs pipelines through temporary files.

use crate::shell::{Failure, Outcome, Shell};
use crate::syntax::pipeline::{Redirections, Stage};
use crate::syntax::words::unquote;
use abi::extension::SCRATCH_DRIVE;
use alloc::vec::Vec;
use dos::text::position;
use dos::{Dos, Drive, Error, File, Handle, Open, Regs, Seek, Spelling, create_temporary, path};

pub const CTRL_Z: u8 = 0x1A;
/// Batch files within pipes may have pipes of their own, and each holds handles and stack.
const MAX_PARKED: usize = 8;
const DRIVES: u8 = 26;

type Work<'w, 'a, D> = &'w mut dyn FnMut(&mut Shell<'a, D>) -> Outcome;

impl<'a, D: Dos> Shell<'a, D> {
    pub fn redirected(&mut self, to: &Redirections, work: Work<'_, 'a, D>) -> Outcome {
        let input = to.input.as_ref().map(|name| File::open(self.dos, name, Open::Read));
        self.with_handle(Handle::STDIN, input.transpose()?, &mut |shell| {
            let output = to.output.as_ref().map(|name| shell.open_output(name, to.append));
            shell.with_handle(Handle::STDOUT, output.transpose()?, work)
        })
    }

    fn open_output(&mut self, name: &[u8], append: bool) -> Outcome<File<'a, D>> {
        if position(&name.to_ascii_uppercase(), b".BAT").is_some() {
            self.forget_batch_text();
        }
        if path::file_name(name).is_empty() {
            return Err(Error::PATH_NOT_FOUND.into());
        }
        let mode = if append { Open::OpenOrCreate } else { Open::Create };
        let file = File::open(self.dos, name, mode).map_err(|error| match error {
            Error::PATH_NOT_FOUND | Error::ACCESS_DENIED => error.into(),
            _ => Failure::reworded(error, "File creation error"),
        })?;
        if append && !file.is_device() && file.seek(Seek::End(0))? > 0 {
            // New text behind a Ctrl-Z would stay unseen.
            let mut last = [0];
            file.seek(Seek::End(-1))?;
            file.read(&mut last)?;
            file.seek(Seek::End(-i32::from(last == [CTRL_Z])))?;
        }
        Ok(file)
    }

    fn with_handle(
        &mut self,
        standard: Handle,
        file: Option<File<'a, D>>,
        work: Work<'_, 'a, D>,
    ) -> Outcome {
        let Some(file) = file else { return work(self) };
        let original = File::duplicate(self.dos, standard)?;
        self.dos.redirect(standard, file.handle())?;
        drop(file);
        self.parked.push(original.handle());
        let outcome = work(self);
        self.parked.pop();
        // Unlike the redirection alone, closing tells whether the last data reached the disk.
        let closed = self.dos.close(standard);
        self.dos.redirect(standard, original.handle())?;
        outcome.and(closed.map_err(Failure::from))
    }

    pub fn run_pipeline(&mut self, stages: Vec<Stage>) -> Outcome {
        if self.parked.len() > MAX_PARKED {
            return Err(Failure::new("Too many redirections"));
        }
        let (floor, files) = (self.floor, self.pipe_files.len());
        self.floor = self.frames.len();
        let had_scratch_drive = self.has_scratch_drive;
        let outcome = self.run_stages(stages);
        self.floor = floor;
        for file in self.pipe_files.split_off(files) {
            // The command may have deleted it, or changed the disk.
            let _ = self.signals.quietly(|| self.dos.remove(&file));
        }
        if self.has_scratch_drive && !had_scratch_drive {
            self.has_scratch_drive = self.scratch_drive(false).is_none();
        }
        outcome
    }

    /// Two files take turns, however long the pipeline is.
    fn run_stages(&mut self, stages: Vec<Stage>) -> Outcome {
        let (first_file, last) = (self.pipe_files.len(), stages.len() - 1);
        for _ in 0..last.min(2) {
            let file = self.create_pipe_file()?;
            self.pipe_files.push(file);
        }
        for (index, Stage { text, redirections }) in stages.into_iter().enumerate() {
            let file = |index: usize| self.pipe_files[first_file + index % 2].clone();
            let pipe = Redirections {
                input: index.checked_sub(1).map(file),
                output: (index < last).then(|| file(index)),
                append: false,
            };
            let outcome = self.redirected(&pipe, &mut |shell| {
                shell.redirected(&redirections, &mut |shell| {
                    shell.redirections = Redirections::default();
                    shell.run_text(&text).and_then(|()| shell.run_frames())
                })
            });
            let is_cut = |file: &Vec<u8>| {
                outcome == Err(Error::DISK_FULL.into())
                    || self.signals.quietly(|| self.has_filled_its_disk(file)) == Ok(true)
            };
            if pipe.output.as_ref().is_some_and(is_cut) {
                return Err(Failure::new("Intermediate file error during pipe: the disk is full"));
            }
            self.report(outcome)?;
        }
        Ok(())
    }

    /// Many programs never look whether their output was written, and the next command must not take
    /// a part of it for the whole. A file that was cut short ends with the disk's last free cluster.
    fn has_filled_its_disk(&self, file: &[u8]) -> dos::Result<bool> {
        const SMALLEST_CLUSTER: u32 = 512;
        let size = File::open(self.dos, file, Open::Read)?.size()?;
        let Some(drive) = path::drive(file).filter(|_| size.is_multiple_of(SMALLEST_CLUSTER))
        else {
            return Ok(false);
        };
        let space = self.dos.space(drive)?;
        Ok(space.free_clusters == 0 && size.is_multiple_of(space.bytes_per_cluster))
    }

    fn create_pipe_file(&mut self) -> Outcome<Vec<u8>> {
        let dos = self.dos;
        let chosen = [&b"TEMP"[..], b"TMP"].into_iter().filter_map(|name| dos.variable(name));
        let chosen = chosen.map(|directory| unquote(directory.trim_ascii()));
        let here = [b"\\".to_vec(), b".".to_vec()];
        // B: is left out: on most PCs it would ask for a disk.
        let others = (2..DRIVES).chain([0]).map(|drive| Drive(drive).root().to_vec());
        let on_disk = chosen.chain(here).chain(others).find_map(|place| self.file_in(&place));
        let file = on_disk.or_else(|| {
            let drive = self.scratch_drive(true)?;
            self.has_scratch_drive = true;
            self.file_in(&drive.root())
        });
        file.ok_or_else(|| {
            Failure::new("Intermediate file error during pipe: no drive can be written to")
        })
    }

    /// Makes a temporary file, if the directory can be written to.
    fn file_in(&self, directory: &[u8]) -> Option<Vec<u8>> {
        self.signals.quietly(|| {
            let directory = self.dos.true_name(directory, Spelling::AsGiven).ok()?;
            let (file, path) = create_temporary(self.dos, &directory).ok()?;
            // A full or write-protected disk may show only now.
            if file.write_all(b" ").and(file.close()).is_ok() {
                return Some(path);
            }
            let _ = self.dos.remove(&path);
            None
        })
    }

    /// Shows or hides the drive in the kernel's memory. `None` if DOS refuses.
    fn scratch_drive(&self, shown: bool) -> Option<Drive> {
        let mut regs = Regs { ebx: shown.into(), ..Regs::with_ax(SCRATCH_DRIVE) };
        self.dos.int21(&mut regs).ok().map(|()| Drive(regs.dl().saturating_sub(1)))
    }
}
