//! Mutates the tuned kernels, with their unit tests as the judge.
//!
//! cargo-mutants lists the mutants. It would also build each of them apart, which takes hours, so
//! they are built together in a copy of `core`, and switched on one at a time.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use super::switches::{Mutant, SWITCH, Switched, read_list};
use super::{Score, limited};
use crate::{Result, cargo, root, succeed, target};

/// CPU seconds and kilobytes for one run of the tests. The true kernels take under a second.
const LIMITS: &str = "-c 0 -S -t 3 -v 4000000";
/// What the system sends to a process that is out of CPU time.
const SIGXCPU: i32 = 24;

pub fn run(flags: &[&str]) -> Result<()> {
    let mutants = list(flags)?;
    let mut sources = BTreeMap::new();
    for mutant in &mutants {
        let source = fs::read_to_string(root().join(&mutant.file))?;
        sources.insert(mutant.file.as_str(), source);
    }
    let (switched, apart): (Vec<&Mutant>, Vec<&Mutant>) = mutants
        .iter()
        .partition(|mutant| mutant.is_in_function(&sources[mutant.file.as_str()]));

    let scratch = Scratch::new()?;
    let mut score = Score::default();
    let (tests, viable) = scratch.build_together(&sources, switched)?;
    // The judge must accept the true kernels, or it would catch everything.
    succeed(&mut judge(&tests, 0)).map_err(|_| "the tests fail without a mutant")?;
    for mutant in viable {
        try_mutant(&tests, mutant, &mut score)?;
    }
    for mutant in apart {
        for (&file, source) in &sources {
            let mutated = (file == mutant.file).then(|| mutant.alone(source));
            scratch.write(
                file,
                &Switched::new(mutated.as_ref().unwrap_or(source), &[]).text,
            )?;
        }
        if let Build::Tests(tests) = scratch.build()? {
            try_mutant(&tests, mutant, &mut score)?;
        }
    }
    println!("cargo-mutants listed {} mutants", mutants.len());
    score.print();
    Ok(())
}

fn list(flags: &[&str]) -> Result<Vec<Mutant>> {
    let output = cargo()
        .current_dir(root())
        .args(["mutants", "--list", "--diff", "--colors=never"])
        .args(["--package=skeletal-core", "--file=core/src/packed/*.rs"])
        .args(flags)
        .stderr(Stdio::inherit())
        .output()?;
    if !output.status.success() {
        return Err(format!("cargo-mutants ended with {}", output.status).into());
    }
    read_list(&String::from_utf8(output.stdout)?).ok_or("cannot read the list of mutants".into())
}

fn judge(tests: &Path, mutant: usize) -> Command {
    let mut command = limited(LIMITS);
    command
        .arg(tests)
        .args([
            "packed::",
            "--test-threads=1",
            "-Zunstable-options",
            "--fail-fast",
        ])
        .env("RUSTC_BOOTSTRAP", "1")
        .env("RUST_BACKTRACE", "0")
        .env("PROPTEST_MAX_SHRINK_ITERS", "0")
        .env("MUTANT", mutant.to_string())
        .stdout(Stdio::null())
        .stderr(Stdio::null());
    command
}

fn try_mutant(tests: &Path, mutant: &Mutant, score: &mut Score) -> Result<()> {
    let status = judge(tests, mutant.number).status()?;
    if status.success() {
        println!("missed  {}", mutant.name);
        score.missed += 1;
    } else if status
        .to_string()
        .starts_with(&format!("signal: {SIGXCPU} "))
    {
        println!("endless {}", mutant.name);
        score.endless += 1;
    } else {
        score.failed += 1;
    }
    Ok(())
}

/// A workspace that holds only a copy of `core`.
struct Scratch {
    folder: PathBuf,
}

enum Build {
    Tests(PathBuf),
    /// What the compiler said.
    Failed(String),
}

impl Scratch {
    fn new() -> Result<Self> {
        let folder = target()?.join("mutated-kernels");
        if folder.exists() {
            fs::remove_dir_all(&folder)?;
        }
        fs::create_dir_all(&folder)?;
        let mut cp = Command::new("cp");
        succeed(
            cp.current_dir(root())
                .args(["-R", "core", "Cargo.lock"])
                .arg(&folder),
        )?;

        let scratch = Self { folder };
        let manifest = fs::read_to_string(root().join("Cargo.toml"))?;
        let (_, shared) = manifest
            .split_once("[workspace.package]")
            .ok_or("the workspace has no [workspace.package]")?;
        // Under its own version, cargo cannot take this build for that of the true kernels.
        let shared = shared.replacen("\nversion = \"", "\nversion = \"0.0.0+mutated-", 1);
        let members = "[workspace]\nmembers = [\"core\"]\nresolver = \"3\"";
        scratch.write(
            "Cargo.toml",
            &format!("{members}\n[workspace.package]{shared}"),
        )?;
        let library = fs::read_to_string(root().join("core/src/lib.rs"))?;
        scratch.write("core/src/lib.rs", &(library + SWITCH))?;
        Ok(scratch)
    }

    fn write(&self, file: &str, text: &str) -> Result<()> {
        Ok(fs::write(self.folder.join(file), text)?)
    }

    fn build(&self) -> Result<Build> {
        let output = cargo()
            .current_dir(&self.folder)
            .args([
                "test",
                "--lib",
                "--no-run",
                "--message-format=short",
                "--color=never",
            ])
            .arg("--config=profile.dev.package.skeletal-core.opt-level=1")
            .arg("--target-dir")
            .arg(target()?)
            .output()?;
        let messages = String::from_utf8(output.stderr)?;
        let tests = messages
            .split_once("Executable unittests src/lib.rs (")
            .and_then(|(_, rest)| rest.trim_end().strip_suffix(')'));
        Ok(match tests {
            Some(tests) => Build::Tests(self.folder.join(tests)),
            None => Build::Failed(messages),
        })
    }

    /// Drops the mutants that the compiler rejects, until it accepts the rest.
    fn build_together<'m>(
        &self,
        sources: &BTreeMap<&str, String>,
        mut mutants: Vec<&'m Mutant>,
    ) -> Result<(PathBuf, Vec<&'m Mutant>)> {
        loop {
            let mut owners = BTreeMap::new();
            for (&file, source) in sources {
                let mut own = mutants.clone();
                own.retain(|mutant| mutant.file == file);
                let switched = Switched::new(source, &own);
                self.write(file, &switched.text)?;
                owners.insert(file, switched.owners);
            }
            let messages = match self.build()? {
                Build::Tests(tests) => return Ok((tests, mutants)),
                Build::Failed(messages) => messages,
            };
            let rejected: BTreeSet<usize> = messages
                .lines()
                .filter_map(place_of_error)
                .filter_map(|(file, line)| *owners.get(file)?.get(line - 1)?)
                .collect();
            if rejected.is_empty() {
                return Err(format!("the kernels do not compile:\n{messages}").into());
            }
            mutants.retain(|mutant| !rejected.contains(&mutant.number));
        }
    }
}

/// The file and the line of a message such as `core/src/lib.rs:12:5: error[E0308]: …`.
fn place_of_error(message: &str) -> Option<(&str, usize)> {
    let (place, _) = message.split_once(": error")?;
    let mut parts = place.split(':');
    Some((parts.next()?, parts.next()?.parse().ok()?))
}
