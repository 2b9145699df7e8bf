//! `skeletal show`.

use itertools::Itertools;
use serde_json::json;
use skeletal_core::paths::{Word, area, pos};
use skeletal_core::{Number, Trapezoid};

use super::print;
use crate::case::Case;
use crate::config::{self, Flags, Grid, Kind};
use crate::error::{Error, Exit, Located, Result};
use crate::figures::{line_equation, path_svg, path_text, path_tikz};
use crate::report::{Format, Table, case_fields, document};
use crate::text::{abridged, entries, ranges, tuple};

/// The images for every k take n² numbers.
const MAX_ROWS: usize = 2000;
/// A longer class, or list of images, is cut short.
const MOST_LINES: usize = 24;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Drawing {
    Svg,
    Tikz,
}

#[derive(clap::Args)]
pub struct Arguments {
    /// An area vector such as 1,2,0,1, or a word such as NNENEE
    #[arg(value_name = "OBJECT", required = true)]
    object: Vec<String>,
    /// Read the object as the values f(1), ..., f(n) of a function
    #[arg(long)]
    function: bool,
    /// Print only the figure
    #[arg(long, value_enum, ignore_case = true)]
    draw: Option<Drawing>,
    /// The height, which the object must have
    #[arg(short)]
    n: Option<String>,
    /// The slope [default: 1]
    #[arg(short, allow_hyphen_values = true)]
    m: Option<String>,
    /// The intercept [default: 1]
    #[arg(short, allow_hyphen_values = true)]
    c: Option<String>,
    /// The values of k whose images the text shows [default: all]
    #[arg(short)]
    k: Option<String>,
    /// A group that must hold the object [default: the one that it generates]
    #[arg(long)]
    group: Option<String>,
}

/// An object with its parameters.
struct Shown {
    case: Case,
    /// The values of k to print images for.
    ks: Vec<usize>,
    g: Vec<Number>,
    /// For a function, its values and its labels.
    function: Option<(Vec<Number>, Vec<usize>)>,
}

fn read(arguments: &Arguments) -> Result<Shown> {
    let place = Located::new("the object", arguments.object.join(" "));
    let word =
        Word::parse(&place.text().replace([',', '"', '\''], "")).filter(|word| !word.0.is_empty());
    let values: Vec<Number> = match &word {
        Some(_) if arguments.function => {
            return Err(place.error("--function takes the values f(1), ..., f(n), not a word"));
        }
        Some(word) => word.columns().into_iter().map(Number::from).collect(),
        None => entries(place.text())
            .into_iter()
            .map(|entry| {
                config::number(&place.meaning(entry), entry).map_err(|error| {
                    error.note("an object is a vector such as 1,2,0,1, or a word such as NNENEE")
                })
            })
            .try_collect()?,
    };
    if !(1..=MAX_ROWS).contains(&values.len()) {
        return Err(place.error(format!(
            "an object needs from 1 to {MAX_ROWS} north steps, but this has {}",
            values.len()
        )));
    }
    let Arguments {
        n, m, c, k, group, ..
    } = arguments;
    let flags = Flags {
        n: n.clone(),
        m: m.clone(),
        c: c.clone(),
        k: k.clone(),
        group: group.clone(),
        ..Flags::default()
    };
    let (cases, _) =
        Grid::new(&flags.table(Kind::Sweep, &values.len().to_string()), &[])?.cases(true)?;
    let mut case = Case {
        k: None,
        ..cases[0].clone()
    };
    if cases
        .iter()
        .any(|other| other.trapezoid != case.trapezoid || other.group != case.group)
        || case.n() != values.len()
    {
        return Err(Error::new(format!(
            "show takes one m, one c and one group, and the object's own n = {}",
            values.len()
        )));
    }
    let generated = skeletal_core::Group::generated_by_one_and(
        values.iter().chain([&case.trapezoid.m, &case.trapezoid.c]),
    )
    .ok_or_else(|| {
        place.error("the entries, m and c have different square roots; only one may be used")
    })?;
    match values.iter().find(|value| !case.group.contains(value)) {
        Some(value) if group.is_some() => {
            return Err(place.error(format!("{value} is outside the group {}", case.group)));
        }
        Some(_) => case.group = generated,
        None => {}
    }
    let (trapezoid, path) = (&case.trapezoid, case.trapezoid.labeled_path(&values));
    let g = if word.is_some() || arguments.function {
        path.g
    } else {
        values.clone()
    };
    if let Some(i) = (1..g.len()).find(|&i| !trapezoid.is_area_vector(&g[i - 1..=i])) {
        return Err(place
            .error(format!(
                "this is no area vector: from {} to {} it rises by more than m = {}",
                g[i - 1],
                g[i],
                trapezoid.m
            ))
            .note("choose a larger -m, or add --function if these are a function's values"));
    }
    Ok(Shown {
        ks: cases.iter().filter_map(|case| case.k).collect(),
        case,
        g,
        function: arguments.function.then_some((values, path.w)),
    })
}

pub fn run(arguments: &Arguments, format: Format) -> Result<Exit> {
    let shown = read(arguments)?;
    let (trapezoid, labels) = (
        &shown.case.trapezoid,
        shown.function.as_ref().map(|(_, w)| &w[..]),
    );
    let text = match (arguments.draw, format) {
        (Some(Drawing::Svg), _) => path_svg(trapezoid, &shown.g, labels),
        (Some(Drawing::Tikz), _) => path_tikz(trapezoid, &shown.g, labels),
        (None, Format::Json) => shown.json(),
        (None, Format::Text) => format!(
            "n = {}, on the line {}\n\n{}\n{}",
            trapezoid.n,
            line_equation(&trapezoid.m, &trapezoid.c),
            path_text(trapezoid, &shown.g, labels),
            shown.text()
        ),
        (None, _) => Table::default()
            .text("property")
            .value("value")
            .rows(
                shown
                    .facts()
                    .into_iter()
                    .chain(shown.image_lines())
                    .map(<[String; 2]>::from),
            )
            .render(format),
    };
    print(&text, Exit::AsExpected)
}

fn skeletal_for(trapezoid: &Trapezoid<Number>, g: &[Number]) -> Vec<usize> {
    let longest = g
        .split(|entry| *entry <= trapezoid.c)
        .map(<[Number]>::len)
        .max()
        .unwrap_or(0);
    (longest..pos(g)).filter(|_| trapezoid.a0(g)).collect()
}

fn in_words(ks: Vec<usize>) -> String {
    if ks.is_empty() {
        "no k".into()
    } else {
        format!("k = {}", ranges(ks))
    }
}

impl Shown {
    fn is_in_s(&self) -> bool {
        self.case.trapezoid.is_in_s(&self.g)
    }

    /// The first members of the class, and whether that is all of them.
    fn class(&self) -> (Vec<Vec<Number>>, bool) {
        let trapezoid = &self.case.trapezoid;
        let mut members =
            std::iter::successors(self.is_in_s().then(|| trapezoid.to_dyck(&self.g)), |g| {
                trapezoid.next_in_class(g)
            });
        (
            members.by_ref().take(MOST_LINES).collect(),
            members.next().is_none(),
        )
    }

    fn image(&self, k: usize) -> String {
        let trapezoid = &self.case.trapezoid;
        tuple(&self.function.as_ref().map_or_else(
            || trapezoid.to_skeletal(&self.g, k),
            |(f, _)| trapezoid.function_to_skeletal(f, k),
        ))
    }

    /// Neighbouring values of k with one image share a line.
    fn image_lines(&self) -> Vec<(String, String)> {
        let images = self
            .ks
            .iter()
            .filter(|_| self.is_in_s())
            .chunk_by(|&&k| self.image(k));
        images
            .into_iter()
            .map(|(image, ks)| {
                (
                    format!("image for {}", in_words(ks.copied().collect())),
                    image,
                )
            })
            .collect()
    }

    fn facts(&self) -> Vec<(String, String)> {
        let (trapezoid, g) = (&self.case.trapezoid, &self.g);
        let function = self
            .function
            .iter()
            .flat_map(|(f, w)| [("function", tuple(f)), ("labels", tuple(w))]);
        let columns = trapezoid
            .path(g)
            .iter()
            .map(|x| x.to_i64().filter(|x| (0..200).contains(x)))
            .collect::<Option<Vec<_>>>();
        let word = columns
            .and_then(|x| {
                Word::from_columns(
                    &x,
                    trapezoid
                        .line(trapezoid.n)
                        .to_i64()
                        .filter(|&line| line <= 200)
                        .map_or(0, |line| line - 1)
                        .max(x[x.len() - 1]),
                )
            })
            .map(|word| ("word", word.to_string()));
        let vector = [
            ("area vector", tuple(g)),
            ("columns", tuple(&trapezoid.path(g))),
        ];
        let statistics = [
            ("area", area(g).to_string()),
            ("dinv", self.dinv()),
            ("pos", pos(g).to_string()),
            ("runs", tuple(&trapezoid.runs(g))),
            ("skeletal for", in_words(skeletal_for(trapezoid, g))),
        ];
        function
            .chain(vector)
            .chain(word)
            .chain(statistics)
            .map(|(name, value)| (name.to_owned(), value))
            .collect()
    }

    /// In units of a common denominator, since fractions are slow over n² pairs.
    fn dinv(&self) -> String {
        let Trapezoid { n, m, c } = &self.case.trapezoid;
        let scale = Number::from(self.g.iter().chain([m, c]).fold(1.into(), |scale, value| {
            num_integer::lcm(scale, value.denominator())
        }) as num_bigint::BigInt);
        (Trapezoid::new(*n, m * &scale, c * &scale)
            .dinv(&self.g.iter().map(|entry| entry * &scale).collect_vec())
            / scale)
            .to_string()
    }

    fn text(&self) -> String {
        let line = |(name, value): (String, String), width: usize| {
            format!("{name:width$}  {}\n", abridged(&value, 200))
        };
        let facts = self.facts().into_iter().map(|fact| line(fact, 12)).join("");
        if !self.is_in_s() {
            return facts
                + "\nIt is outside S, which needs g[0] <= c and a positive last \
                    entry, so it has no class and no images.\n";
        }
        let (trapezoid, (members, is_whole), images) =
            (&self.case.trapezoid, self.class(), self.image_lines());
        let member = |h: &Vec<Number>| {
            [
                if *h == self.g { ">" } else { "" }.into(),
                abridged(&tuple(h), 120),
                pos(h).to_string(),
                in_words(skeletal_for(trapezoid, h)),
            ]
        };
        let class = Table::default()
            .text("")
            .value("its class, by descending area")
            .count("pos")
            .text("skeletal for")
            .rows(members.iter().map(member))
            .render(Format::Text);
        let cut = |is_whole: bool, what: &str| {
            if is_whole {
                String::new()
            } else {
                format!("(cut short after {MOST_LINES} {what})\n")
            }
        };
        let width = images
            .iter()
            .take(MOST_LINES)
            .map(|(name, _)| name.len())
            .max()
            .unwrap_or(0);
        let ending = cut(images.len() <= MOST_LINES, "images; -k chooses others");
        format!(
            "{facts}\n{class}{}\n{}{ending}",
            cut(is_whole, "members of a longer class"),
            images
                .into_iter()
                .take(MOST_LINES)
                .map(|image| line(image, width))
                .join("")
        )
    }

    fn json(&self) -> String {
        let (trapezoid, g, (members, is_whole)) = (&self.case.trapezoid, &self.g, self.class());
        let fields = json!({
            "area_vector": tuple(g),
            "columns": tuple(&trapezoid.path(g)),
            "function": self.function.as_ref().map(|(f, _)| tuple(f)),
            "labels": self.function.as_ref().map(|(_, w)| tuple(w)),
            "area": area(g).to_string(),
            "dinv": self.dinv(),
            "pos": pos(g),
            "runs": tuple(&trapezoid.runs(g)),
            "skeletal_for": skeletal_for(trapezoid, g),
            "in_s": self.is_in_s(),
            "class": members.iter().map(|h| tuple(h)).collect_vec(),
            "class_is_whole": is_whole,
            "images": (0..trapezoid.n).filter(|_| self.is_in_s()).map(|k| self.image(k)).collect_vec(),
        });
        document(json!({"results": [case_fields(json!({}), &self.case, fields)]}))
    }
}
