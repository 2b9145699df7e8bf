//! Text as people write it, and as they like to read it.

use std::fmt::Display;

use itertools::Itertools;

/// "unknown claim `thm12`; did you mean `thm-12`?" Only a name that a slip could explain is offered.
pub fn unknown<'a>(what: &str, name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let name = abridged(name, 80);
    match nearest(&name, known) {
        Some(nearest) => format!("unknown {what} `{name}`; did you mean `{nearest}`?"),
        None => format!("unknown {what} `{name}`"),
    }
}

/// The known name with the fewest edits, if there is at most one for every three letters of the
/// shorter name, and never over three. Failing that, a name of which this one is a large part.
fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let bare = |text: &str| text.to_lowercase().replace(['-', '_', ' '], "");
    let typed = bare(name);
    let rank = |candidate: &'a str| {
        let other = bare(candidate);
        let edits = strsim::damerau_levenshtein(&typed, &other);
        let shorter = typed.chars().count().min(other.chars().count());
        let is_slip = edits <= (shorter / 3).min(3);
        let is_part =
            shorter >= 4 && edits <= shorter && (other.contains(&typed) || typed.contains(&other));
        (is_slip || is_part).then_some((!is_slip, edits, candidate))
    };
    known
        .into_iter()
        .filter_map(rank)
        .min_by_key(|&(is_part, edits, _)| (is_part, edits))
        .map(|(.., candidate)| candidate)
}

/// A long text loses its middle.
pub fn abridged(text: &str, most: usize) -> String {
    let length = text.chars().count();
    if length <= most {
        return text.to_owned();
    }
    let (head, tail) = (most * 2 / 3, most / 3);
    format!(
        "{} ... {}",
        String::from_iter(text.chars().take(head)),
        String::from_iter(text.chars().skip(length - tail))
    )
}

/// A text on one line, with no control characters.
pub fn one_line(text: &str) -> String {
    text.split(|letter: char| letter.is_whitespace() || letter.is_control())
        .filter(|word| !word.is_empty())
        .join(" ")
}

/// A tuple as Python prints it.
pub fn tuple<T: Display>(entries: &[T]) -> String {
    format!(
        "({}{})",
        entries.iter().join(", "),
        if entries.len() == 1 { "," } else { "" }
    )
}

/// A whole number with commas, or to three digits if it is very long.
pub fn grouped(number: impl Display) -> String {
    let digits = number.to_string();
    if digits.len() > 21 {
        return format!(
            "about {}.{}e{}",
            &digits[..1],
            &digits[1..3],
            digits.len() - 1
        );
    }
    digits
        .as_bytes()
        .rchunks(3)
        .rev()
        .map(String::from_utf8_lossy)
        .join(",")
}

/// "1 case", "1,200 cases".
pub fn counted(number: impl Display, noun: &str) -> String {
    let number = grouped(number);
    format!("{number} {noun}{}", if number == "1" { "" } else { "s" })
}

/// Ascending numbers as ranges: "1..4, 7".
pub fn ranges(numbers: impl IntoIterator<Item = usize>) -> String {
    let runs = numbers.into_iter().sorted().dedup().map(|n| (n, n));
    let runs = runs.coalesce(|run, next| {
        if run.1 == next.0 - 1 {
            Ok((run.0, next.1))
        } else {
            Err((run, next))
        }
    });
    runs.map(|(first, last)| {
        if first == last {
            first.to_string()
        } else {
            format!("{first}..{last}")
        }
    })
    .join(", ")
}

/// A budget as one would type it.
pub fn steps(budget: u64) -> String {
    let digits = budget.to_string();
    let stem = digits.trim_end_matches('0');
    match digits.len() - stem.len() {
        _ if budget == u64::MAX => "unlimited".to_owned(),
        ..=3 => digits,
        zeros => format!("{stem}e{zeros}"),
    }
}

/// Steps as a time on one core.
pub fn rough_time(steps: u128) -> String {
    let units = [
        ("years", 31_557_600_000_000_000),
        ("days", 86_400_000_000_000),
        ("h", 3_600_000_000_000),
        ("min", 60_000_000_000),
        ("s", 1_000_000_000),
        ("ms", 1_000_000),
    ];
    units
        .into_iter()
        .find(|(_, size)| steps >= 2 * size)
        .map_or("1 ms".into(), |(unit, size)| {
            format!("{} {unit}", grouped((steps + size / 2) / size))
        })
}

/// Values as a list, with ranges if they are all whole numbers.
pub fn listed<T: Display>(values: &[T]) -> String {
    let whole = |value: &T| value.to_string().parse::<usize>().ok();
    match values.iter().map(whole).collect::<Option<Vec<_>>>() {
        Some(wholes) => ranges(wholes),
        None => values.iter().join(", "),
    }
}

/// Replaces each `<` that could open an HTML tag.
pub fn replace_tag_openers(text: &str, replacement: &str) -> String {
    let mut parts = text.split('<');
    let mut replaced = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let opens_tag = part.starts_with(|next: char| next.is_alphabetic() || "/!?".contains(next));
        replaced += if opens_tag { replacement } else { "<" };
        replaced += part;
    }
    replaced
}

/// "a, b and c".
pub fn enumerated<T: Display>(items: &[T]) -> String {
    match items {
        [earlier @ .., last] if !earlier.is_empty() => {
            format!("{} and {last}", earlier.iter().format(", "))
        }
        _ => items.iter().join(""),
    }
}

/// One word for a POSIX shell.
pub fn shell_word(text: &str) -> String {
    let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "-_./,+".contains(letter);
    if !text.is_empty() && text.chars().all(is_plain) {
        text.to_owned()
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}

/// The entries of a vector, with any brackets or none, parted by commas, semicolons or spaces.
pub fn entries(text: &str) -> Vec<&str> {
    let mut text = text.trim();
    let closes_last = |inside: &&str| {
        inside
            .chars()
            .try_fold(0_usize, |depth, letter| match letter {
                '(' => Some(depth + 1),
                ')' => depth.checked_sub(1),
                _ => Some(depth),
            })
            .is_some()
    };
    for (open, close) in [('[', ']'), ('{', '}'), ('⟨', '⟩'), ('<', '>'), ('(', ')')] {
        text = text
            .strip_prefix(open)
            .and_then(|rest| rest.strip_suffix(close))
            .filter(closes_last)
            .unwrap_or(text)
            .trim();
    }
    match text.contains([',', ';']) {
        true => text
            .strip_suffix([',', ';'])
            .unwrap_or(text)
            .split([',', ';'])
            .map(unquoted)
            .collect(),
        false => text.split_whitespace().map(unquoted).collect(),
    }
}

pub fn unquoted(text: &str) -> &str {
    text.trim()
        .trim_matches(['"', '\'', '“', '”', '‘', '’'])
        .trim()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn vectors_take_any_brackets_and_separators() {
        for text in [
            "1,2,3",
            "(1, 2, 3)",
            "[1 2 3]",
            "{1;2;3}",
            "⟨1,\u{a0}2, 3,⟩",
            "\"1\" '2' 3",
        ] {
            assert_eq!(entries(text), ["1", "2", "3"], "{text}");
        }
        assert_eq!(
            entries("(1+sqrt(5))/2, sqrt(5)"),
            ["(1+sqrt(5))/2", "sqrt(5)"]
        );
    }

    #[test]
    fn only_near_names_are_offered() {
        let known = ["set", "m", "dinv", "thm-12", "qt_catalan", "binomial"];
        for (typed, offered) in [
            ("zeta", None),
            ("lcm", None),
            ("x", None),
            ("divn", Some("dinv")),
            ("THM12", Some("thm-12")),
            ("catalan", Some("qt_catalan")),
            ("binom", Some("binomial")),
        ] {
            assert_eq!(nearest(typed, known), offered, "{typed}");
        }
    }

    #[test]
    fn numbers_read_well() {
        assert_eq!(
            [grouped(1234567), counted(1, "case"), ranges([3, 1, 2, 7])],
            ["1,234,567", "1 case", "1..3, 7"]
        );
    }
}
