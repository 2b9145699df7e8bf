//! `cargo xtask`: hands a command to the optimised program, or does one of the project's chores.

mod bench;
mod mutants;

use std::env;
use std::error::Error;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const CHORES: &str = "Chores of the checkout:
  cargo xtask ci                  run .ci/run
  cargo xtask bench [JOB...]      compare CPU times with plain C; `targets` takes a minute
  cargo xtask mutants [PART]      see how many wrong `definitions` or `kernels` are noticed
";

fn main() -> ExitCode {
    let arguments: Vec<OsString> = env::args_os().skip(1).collect();
    let words: Vec<&str> = arguments
        .iter()
        .map(|word| word.to_str().unwrap_or_default())
        .collect();
    let outcome = match words[..] {
        ["ci"] => succeed(&mut Command::new(root().join(".ci/run"))),
        ["bench", ref jobs @ ..] => bench::run(jobs),
        ["mutants", ref flags @ ..] => mutants::run(flags),
        [] | ["help" | "--help" | "-h"] => {
            println!("{CHORES}");
            hand_over(&["--help".into()])
        }
        _ => hand_over(&arguments),
    };
    outcome.map_or_else(
        |error| {
            eprintln!("error: {error}");
            ExitCode::from(2)
        },
        |()| ExitCode::SUCCESS,
    )
}

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .parent()
        .unwrap_or(Path::new("."))
}

fn cargo() -> Command {
    Command::new(env::var_os("CARGO").unwrap_or("cargo".into()))
}

fn succeed(command: &mut Command) -> Result<()> {
    let program = command.get_program().display().to_string();
    let status = command
        .status()
        .map_err(|cause| format!("cannot run {program}: {cause}"))?;
    if status.success() {
        Ok(())
    } else {
        Err(format!("{program} ended with {status}").into())
    }
}

fn target() -> Result<PathBuf> {
    // This binary is TARGET/debug/xtask, wherever TARGET is.
    let binary = env::current_exe()?;
    let target = binary.ancestors().nth(2).ok_or("no target folder")?;
    Ok(target.to_owned())
}

/// Builds the program, and gives its path.
fn build() -> Result<PathBuf> {
    let target = target()?;
    let program = target
        .join("release")
        .join(format!("skeletal{}", env::consts::EXE_SUFFIX));
    let mut build = cargo();
    build
        .current_dir(root())
        .args([
            "build",
            "--release",
            "--package",
            "skeletal-checks",
            "--target-dir",
        ])
        .arg(&target);
    succeed(build.args(program.exists().then_some("--quiet")))?;
    Ok(program)
}

/// The program takes this process's place, so signals and the exit code are its own.
fn hand_over(arguments: &[OsString]) -> Result<()> {
    let mut program = Command::new(build()?);
    program.args(arguments);
    #[cfg(unix)]
    return Err(std::os::unix::process::CommandExt::exec(&mut program).into());
    #[cfg(not(unix))]
    std::process::exit(program.status()?.code().unwrap_or(2))
}
