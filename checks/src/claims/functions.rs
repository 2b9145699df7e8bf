//! Skeletal functions (section 3).

use itertools::Itertools;
use skeletal_core::Element;
use skeletal_core::counting::multinomial;
use skeletal_core::families::Family;
use skeletal_core::packed::Kernel;
use skeletal_core::paths::{path_of, path_runs};

use super::counts::as_many_for_every_k;
use super::definitions::Paper;
use super::paths::round_trips;
use super::scan::{Exercise, FamilyCheck, both};
use super::seen::{Check, Naming, Seen, agree, every_k, require};
use super::{Builtin, EVERYWHERE, Route};

pub fn claims() -> Vec<Builtin> {
    let rearrangements = |s: super::scan::Shape| {
        [
            60,
            s.n,
            (1..=s.n)
                .fold(1, u64::saturating_mul)
                .min(s.width.max(2).saturating_pow(s.n as u32))
                / 2
                + 2,
        ]
    };
    vec![
        Builtin::new(
            "functions-on-a-path",
            3,
            "prop-23",
            "The functions with a given path are counted by the multinomial of its runs.",
            EVERYWHERE,
            Route::Scan(FamilyCheck::new(
                Family::S,
                both!(functions_on_a_path),
                rearrangements,
            )),
        )
        .unchecked_outside(),
        Builtin::new(
            "function-bijection",
            3,
            "thm-25",
            "Cycling labeled paths is a bijection between the k-skeletal functions for any two k.",
            EVERYWHERE,
            Route::Scan(
                FamilyCheck::new(Family::Configurations, both!(function_bijection), |s| {
                    [600, s.n, 1]
                })
                .packed(Kernel::FunctionBijection)
                .exercised_by(Exercise::Hypothesis)
                .then(as_many_for_every_k),
            ),
        ),
        Builtin::new(
            "symmetric-group-acts",
            3,
            "rem-30",
            "Permuting the inputs of a k-skeletal function gives another.",
            EVERYWHERE,
            Route::Scan(
                FamilyCheck::new(Family::Configurations, both!(symmetric_group_acts), |s| {
                    [25, s.n, s.n]
                })
                .exercised_by(Exercise::Hypothesis),
            ),
        ),
    ]
}

/// Moves to the next distinct rearrangement in lexicographic order.
fn rearrange<G: Element>(f: &mut [G]) -> Option<()> {
    let ascent = f.windows(2).rposition(|pair| pair[0] < pair[1])?;
    f.swap(ascent, f.iter().rposition(|value| *value > f[ascent])?);
    f[ascent + 1..].reverse();
    Some(())
}

fn functions_on_a_path<G: Element>(paper: &Paper<G>, g: &[G], _: &mut Seen) -> Check {
    let x = paper.path(g);
    agree(
        ("run(g)", paper.runs(g)),
        ("the runs of its path", path_runs(&x)),
    )?;
    let (mut f, mut functions) = (x.clone(), 0_u64);
    loop {
        functions += u64::from(path_of(&f) == x);
        let path = paper.labeled_path(&f);
        let labels_ascend = x
            .iter()
            .zip(&path.w)
            .tuple_windows()
            .all(|(below, above)| below < above);
        require(
            "its labels ascend along each run of g",
            path.g == g && labels_ascend,
        )
        .with("f", &f)?;
        agree(
            ("the function of its labeled path", &paper.function(&path)),
            ("f", &f),
        )
        .with("f", &f)?;
        if rearrange(&mut f).is_none() {
            return agree(
                ("the functions with this path", functions.into()),
                ("the multinomial", multinomial(&paper.runs(g))),
            );
        }
    }
}

fn function_bijection<G: Element>(paper: &Paper<G>, f: &[G], seen: &mut Seen) -> Check {
    round_trips(
        f,
        |f, k| paper.is_skeletal_function(f, k),
        |f, k| paper.function_to_skeletal(f, k),
        seen,
    )
}

/// Neighbouring transpositions generate the group.
fn symmetric_group_acts<G: Element>(paper: &Paper<G>, f: &[G], seen: &mut Seen) -> Check {
    every_k(paper.n, |k| {
        if !paper.is_skeletal_function(f, k) {
            return Ok(());
        }
        (1..paper.n).try_for_each(|i| {
            let mut permuted = f.to_vec();
            permuted.swap(i - 1, i);
            seen.met(k);
            require(
                "the permuted function is k-skeletal",
                paper.is_skeletal_function(&permuted, k),
            )
            .with("permuted", &permuted)
        })
    })
}
