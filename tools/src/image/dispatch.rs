//! Carries out a [`Command`], and turns how it went into a message and an exit status.

use super::command::{Command, Listing, New, Report, Target};
use super::path::ImagePath;
use super::{Blueprint, Files, Image, check, edit, get, info, list, map, output, put};
use anyhow::{Context, Result};
use os::interrupt::catch_signals;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

const FAILED: u8 = 1;

pub fn run(command: Command) -> ExitCode {
    let mut out = BufWriter::new(io::stdout().lock());
    let result =
        carry_out(&command, &mut out).and_then(|status| Ok(out.flush().map(|()| status)?));
    let is_check = matches!(command, Command::Check { .. });
    ExitCode::from(match result.with_context(|| image_of(&command).display().to_string()) {
        Ok(status) => status,
        // Whoever reads the output has seen enough, as `head` does.
        Err(error) if is_broken_pipe(&error) && !is_check => 0,
        Err(error) => {
            output::complain(&error);
            if is_check { check::COULD_NOT_CHECK } else { FAILED }
        }
    })
}

fn carry_out(command: &Command, out: &mut dyn Write) -> Result<u8> {
    match command {
        Command::New(new) => make(new),
        Command::Info(Report { target, json }) => {
            info::info(&mut open(target)?, target.code_page, *json, out)
        }
        Command::Ls(listing) => show(listing, list::ls, out),
        Command::Tree(listing) => show(listing, list::tree, out),
        Command::Map(listing) => show(listing, map::map, out),
        Command::Cat { target, paths } => read(target, |files| cat(files, paths, out)),
        Command::Put { target, paths, force } => {
            let (sources, to) = sources_and_destination(paths)?;
            change(target, |files| put::put_paths(files, &target.image, sources, &to, force.force))
        }
        Command::Get { target, path, to, force } => {
            catch_signals()?;
            read(target, |files| get::get(files, &target.image, path, to, force.force))
        }
        Command::Rm { target, paths, recursive, force } => change(target, |files| {
            paths.iter().try_for_each(|path| edit::remove(files, path, *recursive, *force))
        }),
        Command::Mkdir { target, paths, parents } => change(target, |files| {
            paths.iter().try_for_each(|path| edit::make_directory(files, path, *parents))
        }),
        Command::Mv { target, from, to, force } => {
            change(target, |files| edit::rename(files, from, to, force.force))
        }
        Command::Check { report: Report { target, json }, repair } => {
            let mut image = if *repair { open_to_change(target) } else { open(target) }?;
            return check::check(&mut image, *repair, *json, out);
        }
    }
    .map(|()| 0)
}

fn image_of(command: &Command) -> &Path {
    match command {
        Command::New(new) => &new.image,
        Command::Info(report)
        | Command::Check { report, .. }
        | Command::Ls(Listing { report, .. })
        | Command::Tree(Listing { report, .. })
        | Command::Map(Listing { report, .. }) => &report.target.image,
        Command::Cat { target, .. }
        | Command::Put { target, .. }
        | Command::Get { target, .. }
        | Command::Rm { target, .. }
        | Command::Mkdir { target, .. }
        | Command::Mv { target, .. } => &target.image,
    }
}

fn make(new: &New) -> Result<()> {
    catch_signals()?;
    let blueprint = Blueprint {
        bytes: new.size,
        system: new.system,
        from: new.from.clone(),
        label: new.label.clone(),
        fat_type: new.fat,
        sectors_per_cluster: new.cluster_size,
        unpartitioned: new.unpartitioned,
        force: new.force.force,
    };
    super::create(&new.image, &blueprint)
}

fn cat(files: &mut Files, paths: &[ImagePath], out: &mut dyn Write) -> Result<()> {
    for path in paths {
        files.find_all(path)?.iter().try_for_each(|node| files.copy_out(node, out))?;
    }
    Ok(())
}

fn sources_and_destination(paths: &[PathBuf]) -> Result<(&[PathBuf], ImagePath)> {
    match paths {
        [sources @ .., last] if !sources.is_empty() => {
            Ok((sources, last.to_str().context("the path in the image is not UTF-8")?.into()))
        }
        _ => Ok((paths, ImagePath::default())),
    }
}

fn show(
    Listing { report, path }: &Listing,
    print: fn(&mut Files, &ImagePath, bool, &mut dyn Write) -> Result<()>,
    out: &mut dyn Write,
) -> Result<()> {
    read(&report.target, |files| print(files, path, report.json, out))
}

fn read(target: &Target, work: impl FnOnce(&mut Files) -> Result<()>) -> Result<()> {
    open(target)?.read(|files| work(files.with_code_page(target.code_page)))
}

fn change(target: &Target, work: impl FnOnce(&mut Files) -> Result<()>) -> Result<()> {
    open_to_change(target)?.change(|files| work(files.with_code_page(target.code_page)))
}

fn open(target: &Target) -> Result<Image> {
    Image::open(&target.image, target.partition)
}

fn open_to_change(target: &Target) -> Result<Image> {
    catch_signals()?;
    Image::open_to_change(&target.image, target.partition)
}

fn is_broken_pipe(error: &anyhow::Error) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
}
