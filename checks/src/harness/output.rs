//! Where reports go, and what they must not overwrite.

use std::fs;
use std::path::{Path, PathBuf};

use itertools::Itertools;

use super::{Delivery, Report};
use crate::error::{Error, Result};
use crate::report::{Results, is_figure_of};
use crate::run::{self, Journal, Progress, Run, Start, resolved};
use crate::text::counted;

const MOST_DIFF_LINES: usize = 40;

/// Where the files of a run go.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Output {
    /// The folder for reports and journals.
    pub folder: PathBuf,
    /// Whether to compare the reports with those in the folder, instead of writing them.
    pub check: bool,
    /// A file for the results as JUnit XML.
    pub junit: Option<PathBuf>,
}

/// The files that a run reads.
pub struct Guard(Vec<PathBuf>);

impl Guard {
    pub fn new(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        Self(
            paths
                .into_iter()
                .map(|path| resolved(path.as_ref()))
                .collect(),
        )
    }

    pub fn refuse(&self, what: &str, path: &Path) -> Result<()> {
        if self.0.contains(&resolved(path)) {
            return Err(overwrites_input(what, path));
        }
        Ok(())
    }
}

fn overwrites_input(what: &str, path: &Path) -> Error {
    Error::new(format!(
        "{what} would overwrite {}, which this run reads",
        path.display()
    ))
    .note("choose another place for the output, or rename that file")
}

impl Output {
    /// Reports go to this folder.
    pub fn new(folder: impl Into<PathBuf>) -> Self {
        Self {
            folder: folder.into(),
            check: false,
            junit: None,
        }
    }

    /// Whether the run of this name writes, replaces or removes a file, given as `resolved` has it.
    fn belongs_to(&self, name: &str, path: &Path) -> bool {
        let file = path.file_name().unwrap_or_default().to_string_lossy();
        let ending = file.strip_prefix(name).unwrap_or_default();
        let is_own_name = matches!(ending, ".md" | ".json" | ".journal")
            || ending.starts_with(".journal.")
            || is_figure_of(name, &file);
        is_own_name && path.parent() == Some(&resolved(&self.folder))
    }

    /// Refuses files that would replace one another, or an input.
    pub(super) fn refuse_overwriting(&self, runs: &[Run], inputs: &Guard) -> Result<()> {
        let is_reports = |path: &Path| {
            runs.iter()
                .any(|run| self.belongs_to(&run.request.name, path))
        };
        if let Some(input) = inputs
            .0
            .iter()
            .find(|input| !self.check && is_reports(input))
        {
            return Err(overwrites_input("the report", input));
        }
        let Some(junit) = &self.junit else {
            return Ok(());
        };
        inputs.refuse("--junit", junit)?;
        let target = resolved(junit);
        if is_reports(&target) {
            return Err(Error::new(format!(
                "--junit would overwrite {}, which is a file of the report",
                junit.display()
            ))
            .note("give it another name, such as junit.xml"));
        }
        if target.is_dir() || resolved(&self.folder).starts_with(&target) {
            return Err(Error::file(
                "write",
                junit,
                "--junit takes a file, but this is a folder",
            ));
        }
        Ok(())
    }

    /// Takes the lock on a run's files, unless nothing is to be written.
    pub(super) fn journal(
        &self,
        run: &mut Run,
        start: Start,
    ) -> Result<(Option<Journal>, Vec<Progress>)> {
        if self.check {
            return Ok((None, run.plan.no_progress()));
        }
        let path = self.folder.join(format!("{}.journal", run.request.name));
        let (journal, progress) = Journal::open(path, run, start)?;
        Ok((Some(journal), progress))
    }

    /// Writes the reports, or compares them.
    pub(super) fn deliver(&self, reports: Vec<Report>) -> Result<Delivery> {
        let mut files = reports
            .iter()
            .flat_map(|report| report.results().files(&report.name))
            .map(|(file, text)| (self.folder.join(file), text))
            .collect_vec();
        let is_stale = |path: &PathBuf| {
            let file = path.file_name().unwrap_or_default().to_string_lossy();
            reports
                .iter()
                .any(|report| is_figure_of(&report.name, &file))
                && files.iter().all(|(kept, _)| kept != path)
        };
        let present = fs::read_dir(&self.folder).into_iter().flatten().flatten();
        let stale = present
            .map(|entry| entry.path())
            .filter(is_stale)
            .sorted()
            .collect_vec();
        let mut notes = Vec::new();
        let mut differs = false;
        if self.check {
            notes.extend(
                files
                    .drain(..)
                    .filter_map(|(path, text)| difference(&path, &text)),
            );
            notes.extend(
                stale
                    .iter()
                    .map(|path| format!("{} is no longer part of the report", path.display())),
            );
            differs = !notes.is_empty();
            notes.push(
                if differs {
                    "the reports on disk differ; the same command without --check rewrites them"
                } else {
                    "the reports on disk are up to date"
                }
                .into(),
            );
        } else {
            notes.extend(reports.iter().map(|report| {
                format!(
                    "wrote {0}.md and {0}.json",
                    self.folder.join(&report.name).display()
                )
            }));
        }
        if let Some(path) = &self.junit {
            let results = reports.iter().map(Report::results).collect_vec();
            files.push((path.clone(), Results::junit(&results.iter().collect_vec())));
        }
        run::publish(&files)?;
        stale.iter().filter(|_| !self.check).try_for_each(|path| {
            fs::remove_file(path).map_err(|cause| Error::file("remove", path, cause))
        })?;
        Ok(Delivery {
            reports,
            notes,
            differs,
        })
    }
}

fn difference(path: &Path, text: &str) -> Option<String> {
    let old = match fs::read_to_string(path) {
        Ok(old) => old.replace("\r\n", "\n"),
        Err(cause) => return Some(format!("{} cannot be read: {cause}", path.display())),
    };
    let diff = similar::TextDiff::configure()
        .timeout(std::time::Duration::from_secs(2))
        .diff_lines(old.as_str(), text);
    let diff = diff
        .unified_diff()
        .context_radius(0)
        .header(&path.display().to_string(), "this run")
        .to_string();
    let more = diff
        .lines()
        .count()
        .checked_sub(MOST_DIFF_LINES + 1)
        .map(|more| format!("... and {} more", counted(more + 1, "line")));
    (old != text).then(|| {
        diff.lines()
            .take(MOST_DIFF_LINES)
            .map(|line| crate::text::abridged(line, 400))
            .chain(more)
            .join("\n")
    })
}
