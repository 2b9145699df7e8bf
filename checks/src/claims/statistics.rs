//! t-analogues (section 5).

use itertools::Itertools;
use skeletal_core::families::Family;
use skeletal_core::packed::Kernel;
use skeletal_core::paths::{area, labeled_dinv};
use skeletal_core::polynomial::Polynomial;
use skeletal_core::q_analogues::qt_catalan;
use skeletal_core::{Element, Number, Scaled, Trapezoid};

use super::classes::{constant_on_class, walk};
use super::definitions::Paper;
use super::scan::{Conclude, FamilyCheck, both};
use super::seen::{Check, Naming, Seen, agree, differ, every_k, require};
use super::steps::Steps;
use super::{Applies, Builtin, CLASSICAL, Route, SLOPED_LATTICES};
use crate::case::Case;
use crate::job::{Estimate, Findings, Job, Kind, Witness, saturated};

const SLOPED_INTEGERS: Applies = Applies {
    text: "Z, m >= 1",
    test: |case| (super::INTEGERS.test)(case) && super::is_sloped(case),
};
const TWO_ROWS: Applies = Applies {
    text: "Z, m >= 1, n >= 2",
    test: |case| (SLOPED_INTEGERS.test)(case) && case.n() >= 2,
};

/// A claim about the tables of (area, dinv) on each SKV_k.
pub fn on_tables(conclude: Conclude) -> Route {
    Route::Scan(
        FamilyCheck::new(Family::S, (tally_vectors, None), |s| [4, s.n, s.n + 8]).then(conclude),
    )
}

pub fn claims() -> Vec<Builtin> {
    let on_functions =
        |examine| FamilyCheck::new(Family::Configurations, examine, |s| [10, s.n, s.n + 12]);
    vec![
        Builtin::new(
            "every-t-analogue",
            5,
            "thm-36",
            "Every statistic with F(z) = F(c-z) is constant on a class, so its t-analogue does not depend on k.",
            SLOPED_LATTICES,
            Route::Scan(walk(both!(differences_are_constant), Kernel::Differences)),
        ),
        Builtin::new(
            "labeled-t-analogue",
            5,
            "thm-37",
            "The distribution of labeled dinv on the k-skeletal functions does not depend on k.",
            SLOPED_LATTICES,
            Route::Scan(
                on_functions(both!(tally_labeled_weight))
                    .packed(Kernel::LabeledDinv)
                    .then(same_table_for_every_k),
            ),
        ),
        Builtin::new(
            "dinv-invariance",
            5,
            "Section 5",
            "dinv, with the trapezoid F, is constant on a class.",
            SLOPED_LATTICES,
            Route::Scan(walk(both!(dinv_is_constant), Kernel::Dinv)),
        )
        .tagged("dinv-invariance"),
        Builtin::new(
            "symmetric-weights",
            5,
            "Section 5",
            "Each F of section 5 has F(z) = F(c-z), and the general ones restrict to the special ones.",
            SLOPED_INTEGERS,
            Route::Direct(symmetric_weights, super::windows::INTEGERS_NEAR_SUPPORT),
        ),
        Builtin::new(
            "labeled-dinv-invariance",
            5,
            "Section 5",
            "C preserves labeled dinv.",
            SLOPED_INTEGERS,
            Route::Scan(on_functions((labeled_dinv_is_preserved, None))),
        )
        .unchecked_outside(),
        Builtin::new(
            "qt-catalan",
            5,
            "Section 5",
            "Cat_n(q,t) is the sum of q^(area-n) t^dinv over the Dyck vectors.",
            CLASSICAL,
            on_tables(|scaled, seen| gives_qt_catalan(scaled, seen, scaled.trapezoid.n)),
        ),
        Builtin::new(
            "furlinger-hofbauer",
            5,
            "Section 5",
            "For every k, dinv on SKV_k is distributed as area - n on the Dyck vectors.",
            CLASSICAL,
            on_tables(|scaled, seen| equidistributed(scaled, seen, scaled.trapezoid.n)),
        ),
        Builtin::new(
            "qt-parking-symmetry",
            5,
            "Section 5",
            "The sum of q^(area-n) t^dinv over the parking functions is symmetric in q and t.",
            CLASSICAL,
            Route::Scan(on_functions((tally_parking_functions, None)).then(is_symmetric)),
        )
        .of_kind(Kind::Ours),
        Builtin::new(
            "qt-analogue-depends-on-k",
            5,
            "Section 5",
            "SKV_k(q,t) depends on k, though SKV_k(1,t) does not.",
            TWO_ROWS,
            on_tables(depends_on_k),
        ),
    ]
}

fn differences_are_constant<G: Element>(paper: &Paper<G>, g: &[G], seen: &mut Seen) -> Check {
    let weights = paper
        .folded_differences(g)
        .iter()
        .map(|z| paper.dinv_weight(z))
        .collect_vec();
    agree(
        ("dinv from the folded differences", area(&weights)),
        ("dinv", paper.dinv(g)),
    )?;
    constant_on_class(paper, g, seen, |h| paper.folded_differences(h))
}

fn dinv_is_constant<G: Element>(paper: &Paper<G>, g: &[G], seen: &mut Seen) -> Check {
    constant_on_class(paper, g, seen, |h| paper.dinv(h))
}

/// The exact instance runs on one row alone, where the weight is 0.
fn tally_labeled_weight<G: Element>(paper: &Paper<G>, f: &[G], seen: &mut Seen) -> Check {
    let weight = paper
        .labeled_weight(&paper.labeled_path(f))
        .to_number()
        .to_i64()
        .unwrap_or(i64::MAX);
    (0..paper.n)
        .filter(|&k| paper.is_skeletal_function(f, k))
        .for_each(|k| seen.add([k as i64, weight, 0], 1));
    Ok(())
}

fn tally_vectors(paper: &Paper<i64>, g: &[i64], seen: &mut Seen) -> Check {
    let (area, dinv) = (area(g), paper.dinv(g));
    (0..paper.n)
        .filter(|&k| paper.is_skeletal(g, k))
        .for_each(|k| seen.add([k as i64, area, dinv], 1));
    Ok(())
}

fn tally_parking_functions(paper: &Paper<i64>, f: &[i64], seen: &mut Seen) -> Check {
    let path = paper.labeled_path(f);
    seen.add(
        [
            0,
            area(&path.g) - paper.n as i64,
            labeled_dinv(&path.g, &path.w) as i64,
        ],
        paper.is_dyck(&path.g).into(),
    );
    Ok(())
}

fn labeled_dinv_is_preserved(paper: &Paper<i64>, f: &[i64], _: &mut Seen) -> Check {
    let path = paper.labeled_path(f);
    let cycled = paper.cycle_labeled(&path, 1);
    agree(
        ("on C(g, w)", paper.labeled_weight(&cycled)),
        ("on (g, w)", paper.labeled_weight(&path)),
    )?;
    if (paper.m, paper.c) != (1, 1) {
        return Ok(());
    }
    agree(
        (
            "the paper's dinv(C(g, w))",
            labeled_dinv(&cycled.g, &cycled.w) as i64,
        ),
        (
            "the general statistic on (g, w)",
            paper.labeled_weight(&path),
        ),
    )
}

/// The generating function for one k, with each term's exponents rearranged.
fn polynomial(seen: &Seen, k: usize, exponents: impl Fn(i64, i64) -> (i64, i64)) -> Polynomial {
    seen.table(k)
        .map(|((a, b), count)| {
            (
                exponents(a, b),
                Number::from(num_bigint::BigInt::from(count)),
            )
        })
        .collect()
}

fn same(left: (&str, Polynomial), right: (&str, Polynomial)) -> Check {
    if left.1 == right.1 {
        Ok(())
    } else {
        Err(differ(left.0, left.1, right.0, right.1))
    }
}

fn same_table_for_every_k(scaled: &Scaled, seen: &Seen) -> Result<Findings, Box<Witness>> {
    let (n, in_t) = (scaled.trapezoid.n, |weight, _| (0, weight));
    require("some function is skeletal", !seen.tally.is_empty())?;
    every_k(n, |k| {
        same(
            ("the t-analogue", polynomial(seen, k, in_t)),
            ("that for k = n-1", polynomial(seen, n - 1, in_t)),
        )
    })
    .map(|()| Findings::default())
}

pub fn gives_qt_catalan(
    scaled: &Scaled,
    seen: &Seen,
    shift: usize,
) -> Result<Findings, Box<Witness>> {
    let (n, shift) = (scaled.trapezoid.n, shift as i64);
    same(
        (
            "the sum over Dyck vectors",
            polynomial(seen, n - 1, |area, dinv| (area - shift, dinv)),
        ),
        ("Cat_n(q,t), by the Garsia-Haglund recursion", qt_catalan(n)),
    )?;
    Ok(Findings {
        table: seen
            .table(n - 1)
            .map(|((area, dinv), count)| (area - shift, dinv, count))
            .collect(),
        ..Findings::default()
    })
}

pub fn equidistributed(
    scaled: &Scaled,
    seen: &Seen,
    shift: usize,
) -> Result<Findings, Box<Witness>> {
    let n = scaled.trapezoid.n;
    require(
        "some vector is a Dyck vector",
        seen.table(n - 1).next().is_some(),
    )?;
    let areas = polynomial(seen, n - 1, |area, _| (area - shift as i64, 0));
    every_k(n, |k| {
        same(
            ("dinv on SKV_k", polynomial(seen, k, |_, dinv| (dinv, 0))),
            ("area on the Dyck vectors", areas.clone()),
        )
    })
    .map(|()| Findings::default())
}

fn is_symmetric(_: &Scaled, seen: &Seen) -> Result<Findings, Box<Witness>> {
    require("some function parks", !seen.tally.is_empty())?;
    same(
        ("the sum", polynomial(seen, 0, |area, dinv| (area, dinv))),
        (
            "with q and t exchanged",
            polynomial(seen, 0, |area, dinv| (dinv, area)),
        ),
    )
    .map(|()| Findings::default())
}

fn depends_on_k(scaled: &Scaled, seen: &Seen) -> Result<Findings, Box<Witness>> {
    let (last, in_t) = (scaled.trapezoid.n - 1, |_, dinv| (0, dinv));
    every_k(last, |k| {
        require(
            "SKV_k(q,t) differs from SKV_(n-1)(q,t)",
            !seen.table(k).eq(seen.table(last)),
        )?;
        same(
            ("SKV_k(1,t)", polynomial(seen, k, in_t)),
            ("SKV_(n-1)(1,t)", polynomial(seen, last, in_t)),
        )
    })?;
    Ok(Findings::default())
}

/// Every F is 0 outside the range from −m to c + m, so the integers near it are all that matter.
fn symmetric_weights(case: &Case) -> Box<dyn Job> {
    let points =
        saturated(&(&case.trapezoid.m.times(2) + &case.trapezoid.c).floor()).saturating_add(5);
    let [m, c] =
        [&case.trapezoid.m, &case.trapezoid.c].map(|parameter| parameter.to_i64().unwrap_or(0));
    let estimate = Estimate {
        most_pieces: points,
        ..Estimate::whole(
            if points > 1 << 50 {
                u64::MAX
            } else {
                100 * points
            },
            "scan",
        )
    };
    Box::new(Steps::new(estimate, move |index, objects| {
        let (trapezoid, z) = (Trapezoid::new(1, m, c), index as i64 - m - 2);
        // Twice each F, to stay in the integers.
        let weights = |z: i64| {
            [
                2 * trapezoid.dinv_weight(&z),
                (2 * m + c - (2 * z - c).abs()).max(0),
                2 * i64::from((0..=c).contains(&z)),
            ]
        };
        let [flat, peaked, indicator] = weights(z);
        *objects += 1;
        let symmetric = agree(
            ("2F(z) for each F", weights(z)),
            ("2F(c-z)", weights(c - z)),
        );
        Ok(symmetric
            .and(require(
                "the trapezoid is the indicator for m = 1, and the peak for c = 1",
                (m > 1 || flat == indicator) && (c > 1 || flat == peaked),
            ))
            .with("z", &z)?)
    }))
}
