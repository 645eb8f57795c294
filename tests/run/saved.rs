//! Runs go on from a saved machine, and nothing in the cache changes what they do.

use crate::folder::{ENDLESS, Folder, Ran, expect, on_small_disk};
use std::fs;
use std::path::PathBuf;
use std::time::{Duration, Instant};

/// Notes how it was started. While there is a file `refuse`, it gets no saved machine.
const QEMU: &str = r#"#!/bin/sh
    case "$*" in
    "-L help") ;;
    *-incoming*) echo restored >> ../starts; [ -e ../refuse ] && set -- "$@" -m 32 ;;
    *ferrodos/job*) echo saved >> ../starts ;;
    *) echo cold >> ../starts ;;
    esac
    exec qemu-system-i386 "$@""#;

const SETTINGS: &str = "export XDG_CACHE_HOME=$PWD/../cache FERRODOS_QEMU=$PWD/../qemu
    run() { \"$FERRODOS\" run --timeout=120 \"$@\"; }";

/// A folder with a cache of its own.
struct Bench(Folder);

impl Bench {
    fn new() -> Self {
        Self::within(Folder::new())
    }

    fn within(folder: Folder) -> Self {
        let folder = folder.file("../source", QEMU);
        folder.shell("cp ../source ../qemu; chmod +x ../qemu").printed();
        Self(folder)
    }

    fn shell(&self, line: &str) -> Ran {
        self.0.shell(&format!("{SETTINGS}\n{line}"))
    }

    /// How QEMU was started since the last call.
    fn starts(&self) -> String {
        let starts = self.0.text("../starts");
        fs::remove_file(self.0.path("../starts")).unwrap();
        starts.split_whitespace().collect::<Vec<_>>().join(" ")
    }

    /// Checks that a job is done exactly once, and says how QEMU was started for it.
    #[track_caller]
    fn job_after(&self, preparation: &str) -> String {
        let line = format!("{preparation}\nrun -c 'ECHO done>> LOG'; cat log; rm log");
        assert_eq!(self.shell(&line).printed(), "done\r\n");
        self.starts()
    }

    fn machine(&self) -> PathBuf {
        let folder = "../cache/ferrodos/machines";
        let [name] = &self.0.names(folder)[..] else { panic!("there is not one file") };
        self.0.path(folder).join(name)
    }
}

#[test]
fn a_restored_machine_is_like_one_from_power_on() {
    // The vectors, the BIOS's data up to the ticks, the screen, and a part of each ROM. The last
    // byte of all is a checksum, which covers how fast the BIOS found the processor.
    let dump = "xor ax,ax; mov cx,46Ch; call show; mov ax,0B800h; mov cx,4000; call show;\
                mov ax,0C000h; mov cx,256; call show; mov ax,0FFF0h; mov cx,255; call show; ret;\
                show: mov ds,ax; xor dx,dx; mov bx,1; mov ah,40h; int 21h; ret";
    let bench = Bench::within(Folder::new().asm("dump.com", dump));
    let line = "run dump.com; run mem; run -e A=1 -e TEMP= -e PATH=C: -c SET; run -m 8 mem
                run --screenshot s.png -c 'ECHO text'; cat s.png";
    let cold = bench.shell(&format!("export FERRODOS_NO_CACHE=1; {line}"));
    assert_eq!((cold.status, bench.starts()), (Some(0), ["cold"; 5].join(" ")));
    assert_eq!(bench.shell(line), cold);
    let starts = "saved restored restored restored saved restored saved restored";
    assert_eq!(bench.starts(), starts);
}

#[test]
fn a_saved_machine_holds_nothing_of_the_run_that_saved_it() {
    let bench = Bench::new();
    bench.shell("mkdir private; run -d D=private -e KEY=private -c 'ECHO private'").printed();
    let machine = fs::read(bench.machine()).unwrap();
    assert!(machine.len() > 100_000 && !machine.windows(7).any(|it| it == b"private"));
}

#[test]
fn both_clocks_are_right_in_a_machine_that_was_saved_a_while_ago() {
    // DOS's hour, minute and second, and those of the battery-backed clock in BCD.
    let program = "mov ah,2Ch; int 21h; call show; mov ah,2; int 1Ah; call show; ret;\
                   show: mov [200h],ch; mov [201h],cl; mov [202h],dh;\
                   mov ah,40h; mov bx,1; mov cx,3; mov dx,200h; int 21h; ret";
    let bench = Bench::within(Folder::new().asm("clocks.com", program));
    let now = || std::time::UNIX_EPOCH.elapsed().unwrap().as_secs();
    for (zone, hours, pause) in [("UTC0", 0, 0), ("UTC0", 0, 4), ("EAST-5", 5, 0)] {
        std::thread::sleep(Duration::from_secs(pause));
        // The battery-backed clock starts with a whole second.
        let earliest = now() - 1;
        let out = bench.shell(&format!("export TZ={zone}; run clocks.com")).out;
        for (time, base) in [(&out[..3], 16), (&out[3..], 10)] {
            let part = |byte: u8| u64::from(byte / 16 * base + byte % 16);
            let shown = time.iter().fold(0, |sum, &byte| sum * 60 + part(byte));
            let mut possible = (earliest..=now() + 1).map(|it| (it + hours * 3600) % 86_400);
            assert!(possible.any(|it| it == shown), "{zone}: {out:?}");
        }
    }
    assert_eq!(bench.starts(), "saved restored restored saved restored");
}

#[test]
fn a_machine_that_is_missing_damaged_or_stale_is_saved_again() {
    let bench = Bench::new();
    assert_eq!([bench.job_after(""), bench.job_after("")], ["saved restored", "restored"]);
    for harm in [
        "printf harm | dd of=$file bs=1 seek=300000 conv=notrunc 2>/dev/null",
        "rm $file; mkfifo $file",
        "echo >> ../qemu",
    ] {
        let preparation = format!("file={}; {harm}", bench.machine().display());
        assert_eq!(bench.job_after(&preparation), "saved restored", "{harm}");
    }
    assert_eq!(bench.job_after(""), "restored");
}

#[test]
fn a_machine_that_qemu_refuses_is_not_tried_again() {
    let bench = Bench::new();
    assert_eq!(bench.job_after("touch ../refuse"), "saved restored cold");
    assert_eq!(bench.job_after(""), "cold");
}

#[test]
fn without_a_folder_of_its_own_a_run_starts_from_power_on() {
    let bench = Bench::new();
    for preparation in [
        "unset XDG_CACHE_HOME HOME",
        "unset XDG_CACHE_HOME; export HOME=$PWD/../nowhere",
        "XDG_CACHE_HOME=$PWD/../source",
        "mkdir -p ../cache/ferrodos/machines; chmod 777 ../cache/ferrodos/machines",
    ] {
        assert_eq!(bench.job_after(preparation), "cold", "{preparation}");
    }
    assert!(!bench.0.path("../nowhere").exists());
}

#[test]
fn a_cache_that_is_read_only_or_full_is_used_as_far_as_it_goes() {
    on_small_disk("1m", |folder| {
        let bench = Bench::within(folder);
        let full = "mkdir ../cache; mount -t tmpfs -o size=64k small ../cache";
        assert_eq!([bench.job_after(full), bench.job_after("")], ["saved restored"; 2]);
        let remount = |options| bench.job_after(&format!("mount -o remount,{options} ../cache"));
        assert_eq!(["ro", "rw,size=8m", "ro"].map(remount), ["cold", "saved restored", "restored"]);
        bench.shell("umount ../cache").printed();
    });
}

#[test]
fn runs_that_fill_the_cache_together_each_do_their_own_job() {
    let bench = Bench::new();
    let line = r#"for n in 1 2 3 4; do run -c "ECHO $n" > out$n & done; wait; cat out?"#;
    assert_eq!(bench.shell(line).printed(), "1\r\n2\r\n3\r\n4\r\n");
    assert!(!bench.starts().contains("cold") && bench.machine().is_file());
    assert_eq!(bench.job_after(""), "restored");
}

#[test]
fn a_restored_machine_ends_with_a_command_that_is_killed() {
    // Linux does not end a program with its parent if that has privileges, so a shell has to.
    for (mode, guardians) in [("g-s", 0), ("g+s", 1)] {
        let bench = Bench::within(Folder::new().asm("endless.com", ENDLESS));
        bench.shell(&format!("chmod {mode} ../qemu")).printed();
        let mut run = bench.0.ferrodos("run", &["endless.com"]);
        let mut child = run.env("FERRODOS_QEMU", bench.0.path("../qemu")).spawn().unwrap();
        expect(child.stdout.as_mut().unwrap(), "ready");
        let children = bench.shell(&format!("ps -ww -o pid=,args= --ppid {}", child.id()));
        let children = children.printed();
        child.kill().and_then(|()| child.wait()).unwrap();
        assert_eq!(children.lines().count(), 1 + guardians, "{children}");
        let qemu = children.lines().find(|line| line.contains("-incoming")).unwrap();
        let look = format!("ps -ww -o args -p {}", qemu.split_whitespace().next().unwrap());
        let killed = Instant::now();
        while bench.shell(&format!("{look} | grep incoming")).status == Some(0) {
            assert!(killed.elapsed() < Duration::from_secs(60));
        }
    }
}
