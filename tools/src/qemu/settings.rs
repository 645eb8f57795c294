//! The request that tells the kernel what to do.

use super::{Display, Plan, text};
use anyhow::{Result, bail};
use hostlink::{Job, LentDrive, Request, SHELL, SYSTEM_DRIVE, Setting, Shift, Task, Zone};
use jiff::Timestamp;
use jiff::tz::{Offset, TimeZone};
use std::io::{self, IsTerminal};
use std::sync::LazyLock;

/// What QEMU's Sound Blaster 16 is set to.
const BLASTER: &str = "A220 I5 D1 H5 T6";
/// DOS allows 32 KiB, which includes the program's path.
const MAX_ENVIRONMENT: usize = 32_000;

pub static TIME_ZONE: LazyLock<TimeZone> = LazyLock::new(|| {
    // The general way first lists all the zones that the host has.
    let quick = || TimeZone::tzif("Local", &os::usual_time_zone()?).ok();
    quick().unwrap_or_else(TimeZone::system)
});

pub fn request(plan: &Plan) -> Result<Request> {
    let given = plan.drives.0.iter().map(|drive| LentDrive {
        letter: drive.letter,
        read_only: drive.read_only,
        folder: drive.volume.is_none().then(|| os::names::to_bytes(&drive.path).to_vec()),
    });
    let system = LentDrive { letter: SYSTEM_DRIVE, read_only: false, folder: None };
    let lines = plan.options.config.iter().map(|line| text::encode(line, "--config"));
    Ok(Request {
        settings: settings(plan),
        task: plan.task.clone(),
        tail: plan.tail.clone(),
        drives: given.chain(plan.boot_image.is_none().then_some(system)).collect(),
        environment: encode_variables(&[system_variables(plan), given_variables(plan)].concat())?,
        config: lines.collect::<Result<Vec<_>>>()?.join(&b'\n'),
        umask: os::ownership::umask(),
        zone: plan.boot_image.as_ref().map(|_| local_zone()).unwrap_or_default(),
    })
}

/// The part of a run's request that a saved machine has taken in. It names no program or folder.
pub fn blank_request(plan: &Plan) -> Result<Request> {
    let Request { settings, mut drives, config, .. } = request(plan)?;
    drives.iter_mut().flat_map(|drive| &mut drive.folder).for_each(|path| *path = b"/".into());
    let (task, environment) = (Task::Named(Vec::new()), encode_variables(&system_variables(plan))?);
    Ok(Request { settings, task, drives, environment, config, ..Request::default() })
}

/// The rest of it, and the time.
pub fn job(plan: &Plan) -> Result<Job> {
    let now = Timestamp::now();
    let local = now.as_second() + i64::from(TIME_ZONE.to_offset(now).seconds());
    Ok(Job {
        days: vfs::Timestamp::from_unix(local).date.days(),
        centiseconds: local.rem_euclid(86_400) as u32 * 100
            + now.subsec_millisecond().unsigned_abs() / 10,
        task: plan.task.clone(),
        tail: plan.tail.clone(),
        environment: encode_variables(&given_variables(plan))?,
    })
}

fn settings(plan: &Plan) -> Setting {
    let has_display = plan.display != Display::None;
    let choices = [
        (Setting::INPUT_IS_TERMINAL, io::stdin().is_terminal()),
        (Setting::OUTPUT_IS_TERMINAL, io::stdout().is_terminal()),
        (Setting::ERROR_IS_TERMINAL, io::stderr().is_terminal()),
        (Setting::STREAMS, plan.has_streams()),
        (Setting::SCREEN, has_display || plan.options.screenshot.is_some()),
        (Setting::KEYBOARD, has_display),
        (Setting::TRACE, plan.options.trace.is_some()),
        (Setting::DEBUGGER, plan.options.gdb.is_some()),
    ];
    choices.into_iter().filter_map(|(setting, is_on)| is_on.then_some(setting)).collect()
}

fn system_variables(plan: &Plan) -> Vec<String> {
    let mut variables = Vec::new();
    if plan.boot_image.is_none() {
        let path = [&plan.search_path[..], &["Z:\\DOS".into(), "Z:\\".into()]].concat().join(";");
        variables.extend([format!("COMSPEC={SHELL}"), format!("PATH={path}")]);
        variables.extend(["TEMP", "TMP"].map(|name| format!("{name}=Z:\\TEMP")));
    }
    variables.extend(plan.options.sound.then(|| format!("BLASTER={BLASTER}")));
    variables
}

fn given_variables(plan: &Plan) -> Vec<String> {
    let mut variables = Vec::new();
    for given in &plan.options.environment {
        if given.contains('=') {
            variables.push(given.clone());
        } else if let Some(value) = std::env::var_os(given) {
            variables.push(format!("{given}={}", value.to_string_lossy()));
        }
    }
    variables
}

/// In DOS a later value replaces an earlier one, and an empty one removes it.
fn encode_variables(variables: &[String]) -> Result<Vec<u8>> {
    let mut block = Vec::new();
    for variable in variables {
        let name = variable.split('=').next().unwrap_or_default();
        if name.is_empty() {
            bail!("--env {variable}: the name is missing");
        }
        block.extend(text::encode(variable, &format!("--env {name}"))?.into_iter().chain([0]));
    }
    if block.len() > MAX_ENVIRONMENT {
        let size = block.len();
        let message = format!("the environment has {size} bytes, and DOS takes {MAX_ENVIRONMENT}");
        bail!(message);
    }
    Ok(block)
}

/// The shifts in the years that DOS has.
pub fn local_zone() -> Zone {
    let zone = &*TIME_ZONE;
    let [first, last] = [vfs::Timestamp::from_unix(i64::MIN), vfs::Timestamp::from_unix(i64::MAX)];
    let start = Timestamp::from_second(first.to_unix()).unwrap_or_default();
    let shift =
        |from: i64, offset: Offset| Shift { from: from.into(), offset: offset.seconds().into() };
    let later = zone.following(start).map(|it| shift(it.timestamp().as_second(), it.offset()));
    let later = later.take_while(|shift| shift.from.get() <= last.to_unix());
    Zone([shift(i64::MIN, zone.to_offset(start))].into_iter().chain(later).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn variables_that_dos_cannot_hold_are_refused() {
        for variable in ["=x".into(), "A=€".into(), "A=1\nB=2".into(), "A=x".repeat(11_000)] {
            assert!(!encode_variables(&[variable]).unwrap_err().is::<crate::failure::WithStatus>());
        }
    }
}
