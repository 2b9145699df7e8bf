//! Puts many mutants into one source file, so that one build serves them all.
//!
//! The body of a function becomes a `match` on the number of the mutant under test. Each arm is the
//! whole body as cargo-mutants changed it, and the last arm is the true body.

use std::ops::Range;

/// What a crate needs for the switches in its files.
pub const SWITCH: &str = r#"
fn mutant() -> usize {
    static NUMBER: std::sync::LazyLock<usize> =
        std::sync::LazyLock::new(|| std::env::var("MUTANT").map_or(0, |text| text.parse().unwrap()));
    *NUMBER
}
"#;

pub struct Mutant {
    /// From 1.
    pub number: usize,
    pub name: String,
    pub file: String,
    /// The lines of the file, from 0, that give way to `replacement`.
    replaced: Range<usize>,
    replacement: Vec<String>,
}

/// Reads what `cargo mutants --list --diff` prints: a name, and then a unified diff.
pub fn read_list(listing: &str) -> Option<Vec<Mutant>> {
    let entries = listing
        .split("\n\n")
        .filter(|entry| !entry.trim().is_empty());
    (1..).zip(entries).map(read_mutant).collect()
}

fn read_mutant((number, entry): (usize, &str)) -> Option<Mutant> {
    let mut lines = entry.lines();
    let name = lines.next()?.to_owned();
    let file = lines.next()?.strip_prefix("--- ")?.to_owned();
    let (first_line, _) = lines.nth(1)?.strip_prefix("@@ -")?.split_once(',')?;
    let hunk: Vec<&str> = lines.collect();
    let is_changed = |line: &&str| line.starts_with(['+', '-']);
    let context = hunk.iter().position(is_changed)?;
    let change = &hunk[context..=hunk.iter().rposition(is_changed)?];
    let without = |sign| change.iter().filter(move |line| !line.starts_with(sign));
    let start = first_line.parse::<usize>().ok()? - 1 + context;
    Some(Mutant {
        number,
        name,
        file,
        replaced: start..start + without('+').count(),
        replacement: without('-').map(|line| line[1..].to_owned()).collect(),
    })
}

impl Mutant {
    /// Whether it changes the body of a function. Only such a mutant can have a switch.
    pub fn is_in_function(&self, source: &str) -> bool {
        let lines: Vec<&str> = source.lines().collect();
        bodies(&lines).iter().any(|body| self.is_in(body))
    }

    fn is_in(&self, lines: &Range<usize>) -> bool {
        lines.start <= self.replaced.start && self.replaced.end <= lines.end
    }

    fn apply<'a>(&'a self, lines: &[&'a str], within: Range<usize>) -> Vec<&'a str> {
        let mut changed = lines[within.start..self.replaced.start].to_vec();
        changed.extend(self.replacement.iter().map(String::as_str));
        changed.extend(&lines[self.replaced.end..within.end]);
        changed
    }

    /// The file with this mutant alone.
    pub fn alone(&self, source: &str) -> String {
        let lines: Vec<&str> = source.lines().collect();
        self.apply(&lines, 0..lines.len()).join("\n")
    }
}

/// The lines between the braces of each outermost function, in a file that rustfmt has laid out.
fn bodies(lines: &[&str]) -> Vec<Range<usize>> {
    let mut bodies: Vec<Range<usize>> = Vec::new();
    for (place, line) in lines.iter().enumerate() {
        let first_word = line
            .split_whitespace()
            .find(|word| !word.starts_with("pub"));
        if first_word != Some("fn") || bodies.last().is_some_and(|body| place < body.end) {
            continue;
        }
        let indentation = &line[..line.len() - line.trim_start().len()];
        let closing = format!("{indentation}}}");
        let opens = (place..lines.len()).find(|&i| lines[i].ends_with(['{', '}', ';']));
        let closes = (place..lines.len()).find(|&i| lines[i] == closing);
        if let (Some(opens), Some(closes)) = (opens, closes)
            && lines[opens].ends_with('{')
        {
            bodies.push(opens + 1..closes);
        }
    }
    bodies
}

/// A file with switches.
#[derive(Default)]
pub struct Switched {
    pub text: String,
    /// For each line, the number of the mutant whose arm it is in.
    pub owners: Vec<Option<usize>>,
}

impl Switched {
    pub fn new(source: &str, mutants: &[&Mutant]) -> Self {
        let lines: Vec<&str> = source.lines().collect();
        let mut switched = Self::default();
        let mut copied = 0;
        for body in bodies(&lines) {
            switched.push(None, &lines[copied..body.start]);
            switched.push(None, &["match crate::mutant() {"]);
            for mutant in mutants.iter().filter(|mutant| mutant.is_in(&body)) {
                let changed = mutant.apply(&lines, body.clone());
                switched.push_arm(Some(mutant.number), &changed);
            }
            switched.push_arm(None, &lines[body.clone()]);
            switched.push(None, &["}"]);
            copied = body.end;
        }
        switched.push(None, &lines[copied..]);
        switched
    }

    fn push_arm(&mut self, owner: Option<usize>, body: &[&str]) {
        let pattern = owner.map_or("_".into(), |number| number.to_string());
        self.push(owner, &[&format!("{pattern} => {{")]);
        self.push(owner, body);
        self.push(owner, &["}"]);
    }

    /// Forced inlining is dropped, or every copy of a body would hold every copy of its callees.
    fn push(&mut self, owner: Option<usize>, lines: &[&str]) {
        for line in lines {
            self.text += &line.replace("#[inline(always)]", "");
            self.text.push('\n');
            self.owners.push(owner);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SOURCE: &str = "const TWO: u8 = 1 + 1;\n\npub fn next(x: u8) -> u8 {\n    x + 1\n}\n";
    const LISTING: &str = "a.rs:1:19: replace + with -\n--- a.rs\n+++ replace\n@@ -1,2 +1,2 @@\n\
        -const TWO: u8 = 1 + 1;\n+const TWO: u8 = 1 - 1;\n \n\n\
        a.rs:4:7: replace + with * in next\n--- a.rs\n+++ replace\n@@ -2,4 +2,4 @@\n \n \
        pub fn next(x: u8) -> u8 {\n-    x + 1\n+    x * 1\n }\n\n";

    #[test]
    fn a_mutant_of_a_function_gets_an_arm_and_any_other_a_file() {
        let mutants = read_list(LISTING).unwrap();
        assert!(!mutants[0].is_in_function(SOURCE));
        assert!(
            mutants[0]
                .alone(SOURCE)
                .starts_with("const TWO: u8 = 1 - 1;\n\npub fn")
        );
        let switched = Switched::new(SOURCE, &[&mutants[1]]);
        let body = "match crate::mutant() {\n2 => {\n    x * 1\n}\n_ => {\n    x + 1\n}\n}\n";
        assert_eq!(switched.text, SOURCE.replace("    x + 1\n", body));
        assert_eq!(
            switched.owners[3..8],
            [None, Some(2), Some(2), Some(2), None]
        );
    }
}
