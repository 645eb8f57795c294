//! The jobs that come with the benchmark. The host works out what each has to produce.

use crate::tools::{command, run};
use anyhow::Result;
use std::fs;
use std::path::{Path, PathBuf};

const PROGRAMS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/programs");
const PRIMES_BELOW_16384: u16 = 1900;

type Recipe = fn(&Workshop) -> Result<()>;

const RECIPES: [(&str, Recipe); 9] = [
    ("hello", |it| it.assembly_job("hello.asm", "HELLO.COM", &[], b"Hello")),
    ("sieve", |it| {
        it.assembly_job("sieve.asm", "SIEVE.EXE", &[], &PRIMES_BELOW_16384.to_le_bytes())
    }),
    ("pack", |it| it.c_job(1 << 20, &["PACK IN.TXT OUT/PACKED"])),
    ("words", |it| it.c_job(2 << 20, &["WORDS IN.TXT OUT/WORDS"])),
    ("passes", |it| {
        let passes = ["WORDS IN.TXT OUT/1", "PACK OUT/1 OUT/2", "SPLIT OUT/2 OUT"];
        it.c_job(8000, &passes.repeat(20))
    }),
    ("small_files", |it| it.c_job(600_000, &["SPLIT IN.TXT OUT"])),
    ("flat", |it| it.flat_job(2 << 20, &[])),
    ("flat_mixed", |it| it.flat_job(1 << 17, &["-DMIXED"])),
    ("flat_patch", |it| it.flat_job(1 << 20, &["-DPATCH"])),
];

/// Makes a folder in `parent` for each job that is wanted.
pub fn build(parent: &Path, is_wanted: impl Fn(&str) -> bool) -> Result<Vec<PathBuf>> {
    let build = |&(name, recipe): &(&str, Recipe)| {
        let workshop = Workshop(parent.join(name));
        fs::create_dir(&workshop.0)?;
        recipe(&workshop)?;
        Ok(workshop.0)
    };
    RECIPES.iter().filter(|(name, _)| is_wanted(name)).map(build).collect()
}

/// The same text every time, of 500 words of which some are common.
fn text(size: usize) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(1);
    let word = |_| (0..random.usize(2..10)).map(|_| random.u8(b'a'..=b'z')).collect();
    let words: Vec<Vec<u8>> = (0..500).map(word).collect();
    let mut text = Vec::new();
    while text.len() < size {
        let rarest = random.usize(..words.len());
        text.extend(&words[random.usize(..=rarest)]);
        text.push(b' ');
    }
    text.truncate(size);
    text
}

/// What `flat.asm` works out.
fn flat_sum(text: &[u8]) -> u32 {
    let passes = text.chunks_exact(4096).flat_map(|chunk| [chunk; 40]);
    passes.flat_map(|chunk| chunk.chunks(512)).fold(0, |step, row| {
        row.iter()
            .fold(step, |sum: u32, &it| (sum.rotate_left(5) ^ u32::from(it)).wrapping_add(step))
    })
}

struct Workshop(PathBuf);

impl Workshop {
    fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> Result<()> {
        Ok(fs::write(self.0.join(name), contents)?)
    }

    fn compile(&self, tool: &str, options: &[&str], source: &str, program: &str) -> Result<()> {
        let mut compiler = command(tool, options);
        compiler.args(["-o", program]).arg(Path::new(PROGRAMS).join(source));
        run(compiler.current_dir(&self.0))
    }

    fn assembly_job(
        &self,
        source: &str,
        program: &str,
        options: &[&str],
        output: &[u8],
    ) -> Result<()> {
        self.compile("nasm", options, source, program)?;
        self.write("IN.TXT", "")?;
        self.write("GOOD", output)?;
        self.write(super::BATCH, format!("{program} <IN.TXT >OUT\r\n"))?;
        self.write(super::CHECKS, "same OUT GOOD")
    }

    fn flat_job(&self, text_size: usize, options: &[&str]) -> Result<()> {
        let text = text(text_size);
        self.assembly_job("flat.asm", "FLAT.COM", options, &flat_sum(&text).to_le_bytes())?;
        self.write("IN.TXT", text)
    }

    /// The same lines run on the host first, where the host's compiler has built the programs.
    fn c_job(&self, text_size: usize, lines: &[&str]) -> Result<()> {
        self.write("IN.TXT", text(text_size))?;
        fs::create_dir(self.0.join("OUT"))?;
        for line in lines {
            let words: Vec<_> = line.split(' ').collect();
            let source = format!("{}.c", words[0].to_lowercase());
            let native = format!("{}.host", words[0]);
            if !self.0.join(&native).exists() {
                self.compile("cc", &[], &source, &native)?;
                self.compile(
                    "bcc",
                    &["-ansi", "-Md", "-O"],
                    &source,
                    &format!("{}.COM", words[0]),
                )?;
            }
            run(command(self.0.join(native), &words[1..]).current_dir(&self.0))?;
        }
        fs::rename(self.0.join("OUT"), self.0.join("GOOD"))?;
        self.write(
            super::BATCH,
            format!("MD OUT\r\n{}\r\n", lines.join("\r\n").replace('/', "\\")),
        )?;
        self.write(super::CHECKS, "same OUT GOOD")
    }
}

#[cfg(test)]
mod tests {
    use super::super::Job;

    #[test]
    fn each_job_builds_and_fails_its_check_until_it_has_run() {
        let parent = tempfile::tempdir().unwrap();
        for folder in super::build(parent.path(), |_| true).unwrap() {
            let job = Job::read(folder).unwrap();
            let complaint = job.checks.verify(&job.folder, &job.folder).unwrap_err();
            assert_eq!(complaint.to_string(), "OUT is missing");
        }
    }
}
