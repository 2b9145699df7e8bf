//! The report that one sends to a co-author. It stays short; the JSON has every row.

use itertools::Itertools;

use super::pictures::Figure;
use super::table::plain_markdown;
use super::{Format, Outcome, Results, Row, Table, failures, summary};
use crate::job::{Kind, Verdict};
use crate::text::{counted, grouped};

/// The most rows of a table of details.
const MOST_ROWS: usize = 40;
/// The heights that have a column in a table of counts.
const COUNT_COLUMNS: usize = 7;

const READING: &str = "A claim *holds* if every object of every case that ran passed. Coverage is *exhaustive* (all objects, or one point \
of each cell over ℚ and ℝ), *bounded* (all up to a height) or *sampled*. The frontier gives the heights reached for some \
m, c and group; the config, at the end, has the cases.";

const EVIDENCE: &str =
    "A conjecture that holds here holds on the cases that ran. That is evidence, and no proof.";

const ERRATA: &str = "The following sentences do not hold quite as written. In each the intended meaning is clear, and a small change \
repairs it. The counterexamples are the first that the search met.";

pub fn report(results: &Results, figures: &[Figure]) -> String {
    let outcomes = results.outcomes();
    let of_kind = |test: fn(Kind) -> bool| {
        outcomes
            .iter()
            .filter(|outcome| test(outcome.about().kind))
            .collect_vec()
    };
    let (verdict, size) = summary::headline(results);
    let statements = of_kind(|kind| matches!(kind, Kind::Statement | Kind::Ours | Kind::Evidence));
    let failed = outcomes
        .iter()
        .filter(|outcome| !matches!(outcome.about().kind, Kind::Erratum { .. }));
    let sections = [
        ("Statements", overview(&statements, None)),
        (
            "Worked examples",
            overview(
                &of_kind(|kind| kind == Kind::Example),
                Some("The objects are the paper's figures that were compared."),
            ),
        ),
        (
            "Conjectures",
            conjectures(&of_kind(|kind| kind == Kind::Conjecture)),
        ),
        (
            "Failures",
            failed
                .filter_map(|outcome| failure(outcome, figures))
                .collect(),
        ),
        ("Errata", errata(&outcomes, figures)),
        ("Reach in each group", reach(&statements)),
        ("Counts", counts(&statements)),
        (
            "Figures",
            figures
                .iter()
                .filter(|figure| !figure.is_counterexample)
                .map(|figure| {
                    format!(
                        "{} ({}):\n\n{}",
                        plain_markdown(&figure.caption),
                        plain_markdown(&figure.claim),
                        image(figure)
                    )
                })
                .collect(),
        ),
        ("Skipped and left out", omissions(results, &outcomes)),
        ("Methods", methods(&outcomes)),
        ("Config", vec![fenced("toml", &results.plan.toml)]),
    ];
    let sections = sections
        .into_iter()
        .filter(|(_, parts)| !parts.is_empty())
        .flat_map(|(heading, parts)| [format!("## {heading}")].into_iter().chain(parts));
    let head = [
        format!("# {}", plain_markdown(&results.plan.title)),
        format!("**{verdict}**\n{size}"),
        READING.to_owned(),
    ];
    head.into_iter()
        .chain(sections)
        .map(|part| part.trim_end().to_owned())
        .join("\n\n")
        + "\n"
}

fn fenced(language: &str, text: &str) -> String {
    let fence = "`".repeat(
        text.split(|letter| letter != '`')
            .map(str::len)
            .fold(2, usize::max)
            + 1,
    );
    format!("{fence}{language}\n{text}{fence}")
}

fn image(figure: &Figure) -> String {
    let link = figure.file.bytes().map(|byte| {
        if byte.is_ascii_alphanumeric() || b"-._".contains(&byte) {
            char::from(byte).to_string()
        } else {
            format!("%{byte:02X}")
        }
    });
    format!(
        "![{}]({})",
        plain_markdown(&figure.caption),
        link.format("")
    )
}

fn standing(outcome: &Outcome) -> [String; 4] {
    [
        outcome.verdict_in_words().into(),
        outcome.frontier(),
        outcome.coverage(),
        grouped(outcome.objects()),
    ]
}

fn with_standing(table: Table) -> Table {
    table
        .text("Verdict")
        .text("Frontier")
        .text("Coverage")
        .count("Objects")
}

fn overview(outcomes: &[&Outcome], note: Option<&str>) -> Vec<String> {
    let cells = |outcome: &&Outcome| {
        [outcome.about().place.clone(), outcome.about().id.clone()]
            .into_iter()
            .chain(standing(outcome))
            .chain([outcome.about().statement.clone()])
    };
    let table = with_standing(Table::default().text("Paper").text("Claim"))
        .markup("Statement")
        .rows(outcomes.iter().map(cells));
    note.map(str::to_owned)
        .into_iter()
        .chain([table.render(Format::Markdown)])
        .filter(|_| !outcomes.is_empty())
        .collect()
}

fn conjectures(outcomes: &[&Outcome]) -> Vec<String> {
    let cells = |outcome: &&Outcome| {
        [outcome.about().id.clone()]
            .into_iter()
            .chain(standing(outcome))
            .chain([format!(
                "`{}`",
                outcome.about().statement.replace('|', r"\|")
            )])
    };
    let table = with_standing(Table::default().text("Conjecture"))
        .markup("Claim")
        .rows(outcomes.iter().map(cells));
    [EVIDENCE.to_owned(), table.render(Format::Markdown)]
        .into_iter()
        .filter(|_| !outcomes.is_empty())
        .collect()
}

fn evidence(outcome: &Outcome, row: &Row, map: Option<String>, figures: &[Figure]) -> String {
    let text = [failures::counterexample(outcome, row)]
        .into_iter()
        .chain(map)
        .join("\n");
    [fenced("text", &text)]
        .into_iter()
        .chain(
            figures
                .iter()
                .filter(|figure| figure.claim == outcome.about().id)
                .map(image),
        )
        .join("\n\n")
}

fn failure(outcome: &Outcome, figures: &[Figure]) -> Option<String> {
    let (row, expected) = (
        outcome.first_failure()?,
        if outcome.about().expect == Verdict::Fails {
            ", as expected"
        } else {
            ""
        },
    );
    let extent = format!(
        "It fails in {} of {}{expected}.",
        grouped(outcome.with(Verdict::Fails).count()),
        counted(outcome.rows.len(), "case")
    );
    Some(format!(
        "### {}\n\n{extent} The smallest counterexample:\n\n{}",
        plain_markdown(&outcome.about().id),
        evidence(outcome, row, failures::map(outcome), figures)
    ))
}

fn errata(outcomes: &[Outcome], figures: &[Figure]) -> Vec<String> {
    let erratum = |outcome: &Outcome| {
        let (about, Kind::Erratum { repair }) = (outcome.about(), outcome.about().kind) else {
            return None;
        };
        let repaired = &crate::claims::all()
            .iter()
            .find(|claim| claim.about.id == repair)?
            .about;
        let checked = outcomes
            .iter()
            .find(|other| other.about().id == repair)
            .map_or("not in this run".into(), |other| {
                format!("{}, {}", other.verdict_in_words(), other.frontier())
            });
        let claims = format!(
            "- As written: {} (`{}`: {})\n- Repaired: {} (`{repair}`: {checked})",
            about.statement,
            about.id,
            outcome.verdict_in_words(),
            repaired.statement
        );
        Some(
            [format!("### {}", about.place), claims]
                .into_iter()
                .chain(
                    outcome
                        .first_failure()
                        .map(|row| evidence(outcome, row, None, figures)),
                )
                .join("\n\n"),
        )
    };
    let errata = outcomes.iter().filter_map(erratum).collect_vec();
    (!errata.is_empty())
        .then(|| ERRATA.to_owned())
        .into_iter()
        .chain(errata)
        .collect()
}

/// A table of details, cut short if it is long.
fn details<R: IntoIterator<Item = String>>(table: Table, rows: Vec<R>) -> Vec<String> {
    let (is_empty, more) = (
        rows.is_empty(),
        rows.len().checked_sub(MOST_ROWS + 1).map(|more| {
            format!(
                "The JSON has the cases of {} more.",
                counted(more + 1, "row")
            )
        }),
    );
    [table
        .rows(rows.into_iter().take(MOST_ROWS))
        .render(Format::Markdown)]
    .into_iter()
    .filter(|_| !is_empty)
    .chain(more)
    .collect()
}

fn reach(outcomes: &[&Outcome]) -> Vec<String> {
    let held = |outcome: &&Outcome| {
        outcome
            .with(Verdict::Holds)
            .filter(|row| row.task.case.graph.is_none())
            .map(|row| (row.task.case.group.to_string(), row.task.case.n()))
            .collect_vec()
    };
    let reached = outcomes
        .iter()
        .map(|outcome| (&outcome.about().id, held(outcome)))
        .filter(|(_, held)| !held.iter().map(|(group, _)| group).all_equal())
        .collect_vec();
    let groups = reached
        .iter()
        .flat_map(|(_, held)| held.iter().map(|(group, _)| group))
        .unique()
        .take(12)
        .collect_vec();
    let cells = |(id, held): &(&String, Vec<(String, usize)>)| {
        let largest = |wanted: &&String| {
            held.iter()
                .filter(|(group, _)| group == *wanted)
                .map(|(_, n)| n)
                .max()
                .iter()
                .join("")
        };
        [(*id).clone()]
            .into_iter()
            .chain(groups.iter().map(largest))
            .collect_vec()
    };
    let table = groups
        .iter()
        .fold(Table::default().text("Claim"), |table, group| {
            table.count(*group)
        })
        .rows(reached.iter().map(cells));
    [
        "The largest n at which some case held.".to_owned(),
        table.render(Format::Markdown),
    ]
    .into_iter()
    .filter(|_| !reached.is_empty())
    .collect()
}

fn counts(outcomes: &[&Outcome]) -> Vec<String> {
    let titles = [
        ("ballot-count", "k-skeletal paths"),
        ("parking-count", "k-skeletal functions"),
        ("path-bijection", "cells of k-skeletal paths"),
        ("function-bijection", "cells of k-skeletal functions"),
    ];
    let table = |(id, title): (&str, &str)| {
        let outcome = outcomes.iter().find(|outcome| outcome.about().id == id)?;
        let line = |(parameters, rows): (String, Vec<&Row>)| {
            let counted = rows
                .iter()
                .filter_map(|row| {
                    Some((row.task.case.n(), grouped(row.findings().value.as_ref()?)))
                })
                .collect_vec();
            let furthest = counted.last().map(|(n, count)| {
                if *n > COUNT_COLUMNS {
                    format!("n = {n}: {count}")
                } else {
                    String::new()
                }
            })?;
            let cell = |wanted: usize| {
                counted
                    .iter()
                    .filter(|(n, _)| *n == wanted)
                    .map(|(_, count)| count)
                    .join("")
            };
            Some(
                [parameters]
                    .into_iter()
                    .chain((1..=COUNT_COLUMNS).map(cell))
                    .chain([furthest])
                    .collect_vec(),
            )
        };
        let table = (1..=COUNT_COLUMNS)
            .fold(Table::default().text("n"), |table, n| {
                table.count(n.to_string())
            })
            .text("Furthest");
        let parts = details(
            table,
            outcome
                .by_parameters()
                .into_iter()
                .filter_map(line)
                .collect(),
        );
        (!parts.is_empty()).then(|| {
            format!(
                "The {title}, counted for each k and found equal (`{id}`):\n\n{}",
                parts.join("\n")
            )
        })
    };
    titles.into_iter().filter_map(table).collect()
}

fn omissions(results: &Results, outcomes: &[Outcome]) -> Vec<String> {
    let skips = outcomes
        .iter()
        .flat_map(|outcome| {
            summary::skips(outcome)
                .into_iter()
                .map(|cells| [outcome.about().id.clone()].into_iter().chain(cells))
        })
        .collect_vec();
    let idle = results
        .idle_tables()
        .into_iter()
        .map(|(name, reason)| format!("- No case of \"{}\" ran: {reason}.", plain_markdown(name)));
    let left_out = results.plan.groups.iter().flat_map(|group| {
        group.left_out.iter().map(|(reason, count)| {
            format!(
                "- \"{}\" leaves out {} where {reason}.",
                plain_markdown(&group.name),
                counted(count, "combination")
            )
        })
    });
    let mut parts = details(
        Table::default()
            .text("Claim")
            .text("Parameters")
            .count("Largest n reached")
            .text("Skipped n")
            .text("Reason"),
        skips,
    );
    parts.extend(
        Some(idle.chain(left_out).take(MOST_ROWS).join("\n")).filter(|notes| !notes.is_empty()),
    );
    if parts.is_empty() {
        vec!["Nothing.".into()]
    } else {
        parts
    }
}

/// Every method other than looking at each object in turn.
fn methods(outcomes: &[Outcome]) -> Vec<String> {
    let uses = outcomes
        .iter()
        .flat_map(|outcome| {
            outcome
                .with(Verdict::Holds)
                .chain(outcome.with(Verdict::Fails))
                .map(|row| (row.method(), row.about.id.as_str()))
        })
        .unique();
    let special = uses
        .filter(|(method, _)| method.contains("transfer") || method.contains("Lemma"))
        .into_group_map();
    let line = |(method, ids): (&str, Vec<&str>)| {
        let note = if method.contains("transfer") {
            " These count from the conditions (A0) to (A2) without listing, so each count is one object."
        } else {
            ""
        };
        format!(
            "- By {method}: {}.{note}",
            ids.into_iter().map(plain_markdown).join("; ")
        )
    };
    Some(special.into_iter().sorted().map(line).join("\n"))
        .filter(|lines| !lines.is_empty())
        .into_iter()
        .collect()
}
