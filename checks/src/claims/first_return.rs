//! The first-return decomposition, φ and ψ (section 6).

use itertools::Itertools;
use num_bigint::BigUint;
use skeletal_core::Trapezoid;
use skeletal_core::counting::{Transfer, binomial};
use skeletal_core::families::{Conditions, Family};
use skeletal_core::paths::{FirstReturn, Step, Word};

use super::counts::as_many_for_every_k;
use super::definitions::Paper;
use super::scan::{Exercise, FamilyCheck};
use super::seen::{Check, Naming, Seen, agree, every_k, require};
use super::steps::Steps;
use super::{Builtin, FUSS_CATALAN, Route};
use crate::case::Case;
use crate::job::{Estimate, Job, saturated};

pub fn claims() -> Vec<Builtin> {
    vec![
        Builtin::new(
            "first-return-decomposition",
            6,
            "prop-38",
            "An augmented m-Dyck path is N followed by m+1 such paths, in one \
                way, with g[i] >= m-j+2 up to the j-th.",
            FUSS_CATALAN,
            Route::Scan(
                FamilyCheck::new(Family::S, (decomposition, None), |s| {
                    [8, s.width.saturating_add(s.n), s.width.saturating_add(s.n)]
                })
                .exercised_by(Exercise::BothTruths),
            ),
        ),
        Builtin::new(
            "fuss-catalan-recursion",
            6,
            "cor-39",
            "The Fuss-Catalan numbers obey the (m+1)-fold convolution.",
            FUSS_CATALAN,
            Route::Direct(recursion, super::windows::ONE_COUNT),
        ),
        Builtin::new(
            "first-return-bijection",
            6,
            "thm-40",
            "φ is a bijection from the m-Dyck paths to the k-skeletal paths, with inverse ψ.",
            FUSS_CATALAN,
            Route::Scan(
                FamilyCheck::new(Family::S, (bijection, None), |s| {
                    [100, s.n, s.width.saturating_add(s.n)]
                })
                .exercised_by(Exercise::Hypothesis)
                .then(as_many_for_every_k),
            ),
        ),
    ]
}

/// The ways to cut steps into so many augmented m-Dyck paths, by trying every cut.
fn factorisations(maps: FirstReturn, steps: &[Step], factors: usize) -> usize {
    if factors == 0 {
        return steps.is_empty().into();
    }
    let cuts = (1..=steps.len()).filter(|&cut| maps.is_dyck(&Word(steps[..cut].to_vec())));
    cuts.map(|cut| factorisations(maps, &steps[cut..], factors - 1))
        .sum()
}

fn decomposition(paper: &Paper<i64>, g: &[i64], seen: &mut Seen) -> Check {
    let maps = FirstReturn {
        m: paper.m as usize,
    };
    let word = maps.word(g).unwrap_or_default();
    agree(
        ("the area vector of its word", &maps.area_vector(&word)[..]),
        ("g", g),
    )?;
    agree(
        ("its word is an augmented m-Dyck path", maps.is_dyck(&word)),
        ("g is a Dyck vector", paper.is_dyck(g)),
    )?;
    let factors = maps.decompose(&word);
    seen.equivalent(
        ("its word decomposes", factors.is_some()),
        ("g is a Dyck vector", paper.is_dyck(g)),
    )?;
    let Some(factors) = factors else {
        return Ok(());
    };
    require(
        "there are m+1 factors, each an augmented m-Dyck path",
        factors.len() == maps.m + 1 && factors.iter().all(|factor| maps.is_dyck(factor)),
    )?;
    agree(
        ("N and the factors", format!("N{}", factors.iter().join(""))),
        ("the word", word.to_string()),
    )?;
    agree(
        (
            "the decompositions",
            factorisations(maps, &word.0[1..], maps.m + 1),
        ),
        ("the claim", 1),
    )?;
    let mut rows = 0;
    (1..).zip(&factors).try_for_each(|(j, factor)| {
        rows += factor.columns().len();
        require(
            "g[i] >= m-j+2 up to the j-th factor",
            g[1..=rows].iter().all(|&entry| entry >= paper.m - j + 2),
        )
        .with("j", &j)
    })
}

fn bijection(paper: &Paper<i64>, g: &[i64], seen: &mut Seen) -> Check {
    let maps = FirstReturn {
        m: paper.m as usize,
    };
    let word = maps.word(g).unwrap_or_default();
    // The image must be a whole augmented path, and not merely have the right columns.
    let is_whole = |image: Option<Word>| {
        image.is_some_and(|image| maps.word(&maps.area_vector(&image)) == Some(image))
    };
    every_k(paper.n, |k| {
        if paper.is_dyck(g) {
            let image = maps.phi_of_vector(g, k).unwrap_or_default();
            require(
                "φ(g) is a k-skeletal path",
                image.len() == g.len()
                    && paper.is_skeletal(&image, k)
                    && is_whole(maps.phi(&word, k)),
            )
            .with("image", &image)?;
            agree(
                (
                    "ψ(φ(g))",
                    &maps.psi_of_vector(&image, k).unwrap_or_default()[..],
                ),
                ("g", g),
            )?;
        }
        if paper.is_skeletal_path(&paper.path(g), k) {
            seen.met(k);
            let image = maps.psi_of_vector(g, k).unwrap_or_default();
            require(
                "ψ(g) is an m-Dyck path",
                image.len() == g.len() && paper.is_dyck(&image) && is_whole(maps.psi(&word, k)),
            )
            .with("image", &image)?;
            agree(
                (
                    "φ(ψ(g))",
                    &maps.phi_of_vector(&image, k).unwrap_or_default()[..],
                ),
                ("g", g),
            )?;
        }
        Ok(())
    })
}

/// The paths of height n are counted, and the convolution takes its terms from the closed formula.
fn recursion(case: &Case) -> Box<dyn Job> {
    let (n, m) = (case.n(), saturated(&case.trapezoid.m.floor()));
    let steps = (m.saturating_add(1)).saturating_mul((n * n * (200 + n * n / 100)) as u64);
    Box::new(Steps::new(
        Estimate::whole(
            if m > 1 << 32 { u64::MAX } else { steps },
            "transfer matrices",
        ),
        move |_, objects| {
            let m = m as usize;
            let numbers = (0..n)
                .map(|i| binomial(&(m * i + i).into(), i) / (m * i + 1))
                .collect_vec();
            let convolved = |power: Vec<BigUint>, _| {
                (0..n)
                    .map(|total| (0..=total).map(|i| &power[i] * &numbers[total - i]).sum())
                    .collect()
            };
            let counted =
                Transfer::new(&Trapezoid::new(n, m as i64, 1), Conditions::skeletal(n - 1))
                    .count()?;
            *objects += 1;
            Ok(agree(
                ("the m-Dyck paths", &counted),
                (
                    "the convolution",
                    &(0..m).fold(numbers.clone(), convolved)[n - 1],
                ),
            )?)
        },
    ))
}
