//! Runs `bench/baseline.c` and the program in turn, and prints the ratios of their CPU times.

use std::ffi::OsStr;
use std::path::Path;
use std::process::Command;

use crate::{Result, build, root, succeed};

/// Each time is the least of so many runs.
const RUNS: usize = 3;

const CLASS_CLAIMS: &str = "thm-12,lem-26,dinv-invariance";
const QT_TABLE: &str = "sum(q**area(g) * t**dinv(g) for g in SKV(3))";
const TYPED_TABLE: &str = "sum(q**sum(g) * t**sum(1 for i in range(n) for j in range(i+1, \
    n) if 0 <= g[i] - g[j] <= 1) for g in SKV(3))";

/// A name, the baseline's arguments, ours, and the least ratio aimed at.
const COMPARED: [(&str, &str, &[&str], Option<u8>); 9] = [
    (
        "classes",
        "classes 14 1 1",
        &["verify", "-n", "14", "--only", CLASS_CLAIMS],
        Some(10),
    ),
    (
        "trapezoid",
        "classes 10 2 3",
        &[
            "verify",
            "-n",
            "10",
            "-m",
            "2",
            "-c",
            "3",
            "--only",
            CLASS_CLAIMS,
        ],
        Some(10),
    ),
    (
        "chips",
        "chips 7 1 1",
        &["verify", "-n", "7", "--only", "thm-32"],
        Some(10),
    ),
    (
        "qt-table",
        "qt 16 3",
        &["eval", QT_TABLE, "-n", "16"],
        Some(8),
    ),
    (
        "typed-statistic",
        "qt 16 3",
        &["eval", TYPED_TABLE, "-n", "16"],
        Some(1),
    ),
    (
        "qt-table-17",
        "qt 17 3",
        &["eval", QT_TABLE, "-n", "17"],
        None,
    ),
    (
        "steep-classes",
        "classes 7 7 2",
        &[
            "verify",
            "-n",
            "7",
            "-m",
            "7",
            "-c",
            "2",
            "--only",
            CLASS_CLAIMS,
        ],
        None,
    ),
    (
        "wide-classes",
        "classes 4 40 9",
        &[
            "verify",
            "-n",
            "4",
            "-m",
            "40",
            "-c",
            "9",
            "--only",
            CLASS_CLAIMS,
        ],
        None,
    ),
    (
        "weighted-chips",
        "chips 6 2 3",
        &[
            "verify", "-n", "6", "-m", "2", "-c", "3", "--only", "thm-32",
        ],
        None,
    ),
];

/// A name, our arguments, and the number of objects. The baseline has no such job.
const ALONE: [(&str, &[&str], u64); 9] = [
    (
        "classes-16",
        &["verify", "-n", "16", "--only", CLASS_CLAIMS],
        300_540_195,
    ),
    (
        "classes-17",
        &[
            "verify",
            "-n",
            "17",
            "--budget",
            "unlimited",
            "--only",
            CLASS_CLAIMS,
        ],
        1_166_803_110,
    ),
    (
        "labeled-theorem",
        &["verify", "-n", "8", "--only", "thm-37"],
        16_777_216,
    ),
    (
        "labeled-table",
        &[
            "eval",
            "dist((area(g), dinv(g, w)) for g, w in Labeled(3))",
            "-n",
            "8",
        ],
        4_782_969,
    ),
    (
        "typed-area",
        &[
            "eval",
            "dist(sum(g) - n*min(g) - g.index(min(g)) for g in SKV(3))",
            "-n",
            "16",
        ],
        35_357_670,
    ),
    (
        "typed-maj",
        &[
            "eval",
            "dist(sum(i for i in range(1, n) if g[i-1] > g[i]) % n for g in Dyck())",
            "-n",
            "16",
        ],
        35_357_670,
    ),
    (
        "typed-claim",
        &[
            "check",
            "all(dinv(dyck(g)) == dinv(g) for g in S())",
            "-n",
            "14",
        ],
        20_058_300,
    ),
    (
        "typed-fractions",
        &[
            "eval",
            "dist((area(g), dinv(g)) for g in SKV(2))",
            "-n",
            "9",
            "-m",
            "3/2",
        ],
        8_579_560,
    ),
    (
        "plain-evaluator",
        &["eval", "dist(len(set(g)) for g in Dyck())", "-n", "13"],
        742_900,
    ),
];

/// CPU and wall-clock seconds.
fn time(
    program: &Path,
    arguments: impl IntoIterator<Item = impl AsRef<OsStr>>,
) -> Result<(f64, f64)> {
    let script = r#"TIMEFORMAT="%3U %3S %3R"; time "$@" >/dev/null 2>&1"#;
    let output = Command::new("bash")
        .args(["-c", script, "bash"])
        .arg(program)
        .args(arguments)
        .current_dir(program.with_file_name(""))
        .env("LC_ALL", "C")
        .output()?;
    match String::from_utf8(output.stderr)?
        .split_whitespace()
        .flat_map(str::parse)
        .collect::<Vec<f64>>()[..]
    {
        [user, system, wall] if output.status.success() => Ok((user + system, wall)),
        _ => Err(format!("{} ended with {}", program.display(), output.status).into()),
    }
}

/// The least of each of two measurements, taken in turn so that both meet the same machine.
fn best(measure: impl Fn() -> Result<(f64, f64)>) -> Result<(f64, f64)> {
    (0..RUNS).try_fold((f64::MAX, f64::MAX), |least, _| {
        measure().map(|(first, second)| (least.0.min(first), least.1.min(second)))
    })
}

pub fn run(chosen: &[&str]) -> Result<()> {
    let names = COMPARED
        .iter()
        .map(|job| job.0)
        .chain(ALONE.iter().map(|job| job.0))
        .chain(["threads"])
        .collect::<Vec<_>>();
    if let Some(unknown) = chosen.iter().find(|name| !names.contains(name)) {
        return Err(format!("unknown job `{unknown}`; the jobs are {}", names.join(", ")).into());
    }
    let is_chosen = |name: &str| chosen.is_empty() || chosen.contains(&name);
    let program = build()?;
    let baseline = program.with_file_name("baseline");
    succeed(
        Command::new("cc")
            .args(["-O3", "-march=native", "-o"])
            .arg(&baseline)
            .arg(root().join("bench/baseline.c")),
    )?;
    let ours =
        |arguments: &[&str], jobs: &str| time(&program, arguments.iter().chain(&["--jobs", jobs]));

    println!(
        "{:18}{:>10}{:>10}{:>9}{:>10}",
        "job", "C", "skeletal", "ratio", "at least"
    );
    for (name, theirs, arguments, target) in COMPARED.into_iter().filter(|job| is_chosen(job.0)) {
        let (plain, own) = best(|| {
            Ok((
                time(&baseline, theirs.split(' '))?.0,
                ours(arguments, "1")?.0,
            ))
        })?;
        let target = target.map(|target| {
            format!(
                "{target:>9}x{}",
                if plain / own < target.into() {
                    "  MISSED"
                } else {
                    ""
                }
            )
        });
        println!(
            "{name:18}{plain:>8.3} s{own:>8.3} s{:>8.1}x{}",
            plain / own,
            target.unwrap_or_default()
        );
    }
    for (name, arguments, objects) in ALONE.into_iter().filter(|job| is_chosen(job.0)) {
        let (own, _) = best(|| ours(arguments, "1"))?;
        println!(
            "{name:28}{own:>8.3} s{:>8.1} ns an object",
            own * 1e9 / objects as f64
        );
    }
    if is_chosen("threads") {
        let (one, two) = best(|| Ok((ours(ALONE[0].1, "1")?.1, ours(ALONE[0].1, "2")?.1)))?;
        println!(
            "two threads on {}: {:.2}x the speed of one, by the clock",
            ALONE[0].0,
            one / two
        );
    }
    Ok(())
}
