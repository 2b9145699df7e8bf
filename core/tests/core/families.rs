use std::collections::BTreeMap;
use std::ops::ControlFlow;

use itertools::{Itertools, iproduct, repeat_n};
use num_bigint::{BigInt, BigUint};
use skeletal_core::counting::{Transfer, ballot, count_functions, parking_count};
use skeletal_core::families::{Conditions, Family, Grain, Probes, integral_skeletal};
use skeletal_core::{Group, Number, Scaled, Trapezoid};

fn small_cases() -> impl Iterator<Item = Trapezoid<i64>> {
    iproduct!(1..=4, 0..=2, 1..=3).map(|(n, m, c)| Trapezoid::new(n, m, c))
}

pub fn families(n: usize) -> Vec<Family> {
    let with_k = [
        Family::Vectors,
        Family::Paths,
        Family::Functions,
        Family::Chips,
        Family::Labeled,
    ];
    let fixed = [
        Family::S,
        Family::Dyck,
        Family::Configurations,
        Family::AroundS,
        Family::AroundConfigurations,
    ];
    iproduct!(with_k, 0..n)
        .map(|(family, k)| family(k))
        .chain(fixed)
        .collect()
}

fn members(family: Family, trapezoid: &Trapezoid<i64>, grain: Grain, pieces: u64) -> Vec<Vec<i64>> {
    let tuples = family.tuples(trapezoid, grain).unwrap();
    let mut members = Vec::new();
    for piece in 0..pieces {
        let ranks = tuples.len() * piece / pieces..tuples.len() * (piece + 1) / pieces;
        let flow: ControlFlow<()> = family.visit(trapezoid, &tuples, ranks, &mut |_, member| {
            members.push(member.to_vec());
            ControlFlow::Continue(())
        });
        assert!(flow.is_continue());
    }
    members
}

fn big(trapezoid: &Trapezoid<i64>) -> Trapezoid<BigInt> {
    Trapezoid::new(trapezoid.n, trapezoid.m.into(), trapezoid.c.into())
}

fn exact(n: usize, m: &str, c: &str) -> Trapezoid<Number> {
    Trapezoid::new(n, m.parse().unwrap(), c.parse().unwrap())
}

#[test]
fn every_family_streams_its_members_in_order_however_it_is_split() {
    for trapezoid in small_cases() {
        for family in families(trapezoid.n) {
            let listed = members(family, &trapezoid, Grain::Points, 1);
            assert!(
                listed.is_sorted_by(|a, b| a < b),
                "{family:?} {trapezoid:?}"
            );
            assert!(
                listed
                    .iter()
                    .all(|member| family.contains(&trapezoid, member)),
                "{family:?} {trapezoid:?}"
            );
            assert_eq!(
                family.size(&big(&trapezoid), Grain::Points),
                listed.len().into(),
                "{family:?} {trapezoid:?}"
            );
            assert_eq!(members(family, &trapezoid, Grain::Points, 7), listed);
        }
    }
}

#[test]
fn no_member_is_missed() {
    for trapezoid in small_cases().filter(|trapezoid| trapezoid.n <= 3) {
        let everything = repeat_n(-9..=13, trapezoid.n)
            .multi_cartesian_product()
            .collect_vec();
        for family in families(trapezoid.n) {
            if !matches!(family, Family::Labeled(_) | Family::AroundConfigurations) {
                let found = everything
                    .iter()
                    .filter(|tuple| family.contains(&trapezoid, tuple))
                    .cloned();
                assert_eq!(
                    members(family, &trapezoid, Grain::Points, 1),
                    found.collect_vec(),
                    "{family:?}"
                );
            }
        }
    }
}

#[test]
fn cells_are_as_many_as_tabulated() {
    let table = [
        (1, "1", "1", 2, 2),
        (2, "1", "1", 14, 10),
        (3, "1", "1", 146, 82),
        (4, "1", "1", 2062, 958),
        (2, "3/2", "1/2", 52, 22),
    ];
    for (n, m, c, cells_of_s, skeletal_cells) in table {
        let scaled = Scaled::new(&exact(n, m, c), &Group::Reals).unwrap();
        let trapezoid = scaled.narrow().unwrap();
        let count = |family| members(family, &trapezoid, Grain::Cells, 3).len();
        assert_eq!(count(Family::S), cells_of_s);
        assert!((0..n).all(|k| count(Family::Vectors(k)) == skeletal_cells));
        for family in families(n).into_iter().filter(|_| n < 4) {
            assert_eq!(
                family.size(&scaled.trapezoid, Grain::Cells),
                count(family).into(),
                "{family:?}"
            );
        }
    }
}

#[test]
fn every_point_of_a_finer_lattice_lies_in_a_listed_cell() {
    let cell = |x: &[i64], parts: i64| {
        let fractions = x
            .iter()
            .map(|x| x % parts)
            .chain([0])
            .sorted()
            .dedup()
            .collect_vec();
        x.iter()
            .map(|x| x / parts * 4 + fractions.binary_search(&(x % parts)).unwrap() as i64)
            .collect_vec()
    };
    let fine = members(
        Family::Configurations,
        &Trapezoid::new(3, 7, 7),
        Grain::Points,
        1,
    );
    let cells = fine
        .iter()
        .map(|x| cell(x, 7))
        .sorted()
        .dedup()
        .collect_vec();
    assert_eq!(
        members(
            Family::Configurations,
            &Trapezoid::new(3, 4, 4),
            Grain::Cells,
            1
        ),
        cells
    );
}

#[test]
fn ranks_and_tuples_determine_each_other() {
    let tuples = Family::Vectors(1)
        .tuples(&Trapezoid::new(4, 2, 2), Grain::Points)
        .unwrap();
    assert!((0..tuples.len()).all(|rank| tuples.rank(&tuples.get(rank).unwrap()) == Some(rank)));
    assert!(
        [&[2, 4, 4, 1][..], &[3, 1, 1, 1], &[1, 1, 0, 1], &[1]]
            .iter()
            .all(|other| tuples.rank(other).is_none())
    );
}

#[test]
fn a_family_past_64_bits_still_streams() {
    let tuples = Family::Dyck
        .tuples(&Trapezoid::new(60, 1, 1), Grain::Points)
        .unwrap();
    assert_eq!(tuples.len(), u64::MAX);
    assert_eq!(tuples.get(0), Some(vec![1; 60]));
}

#[test]
fn transfer_matrices_agree_with_listing() {
    for trapezoid in small_cases() {
        for (j, k) in iproduct!(0..trapezoid.n, 0..trapezoid.n) {
            let conditions = Conditions::skeletal(j).and(Conditions::skeletal(k));
            let in_both = |family: Family, other: Family| {
                members(family, &trapezoid, Grain::Points, 1)
                    .into_iter()
                    .filter(|g| other.contains(&trapezoid, g))
                    .collect_vec()
            };
            let vectors = in_both(Family::Vectors(j), Family::Vectors(k));
            let areas = vectors.iter().map(|g| g.iter().sum::<i64>()).counts();
            let areas: BTreeMap<i64, BigUint> = areas
                .into_iter()
                .map(|(area, count)| (area, count.into()))
                .collect();
            let transfer = Transfer::new(&trapezoid, conditions);
            assert_eq!(transfer.count(), Ok(vectors.len().into()));
            assert_eq!(
                conditions.tuples(&trapezoid).unwrap().len(),
                vectors.len() as u64
            );
            assert_eq!(transfer.areas(), Ok(areas));
            assert_eq!(
                count_functions(&trapezoid, conditions),
                in_both(Family::Functions(j), Family::Functions(k))
                    .len()
                    .into()
            );
        }
    }
}

#[test]
fn transfer_matrices_agree_with_the_formulas_past_64_bits() {
    let (trapezoid, m, c) = (Trapezoid::new(30, 2, 3), 2_u8.into(), 3_u8.into());
    let transfer = Transfer::new(&trapezoid, Conditions::skeletal(7));
    assert_eq!(transfer.count(), Ok(ballot(30, &m, &c)));
    assert_eq!(
        transfer.areas().unwrap().values().sum::<BigUint>(),
        ballot(30, &m, &c)
    );
    assert_eq!(
        count_functions(&trapezoid, Conditions::skeletal(7)),
        parking_count(30, &m, &c)
    );
}

#[test]
fn integral_paths_are_the_skeletal_paths_with_integer_columns() {
    for (n, m, c) in iproduct!(1..=4, ["1/2", "3/2", "sqrt(2)", "0"], ["1", "1/2", "5/3"]) {
        let trapezoid = exact(n, m, c);
        for k in 0..n {
            let paths = (0..8).combinations_with_replacement(n);
            let paths = paths.filter(|x| {
                trapezoid.is_skeletal_path(&x.iter().map(|&x| Number::from(x)).collect_vec(), k)
            });
            let expected = paths
                .map(|x| x.iter().map(|x| -x).collect_vec())
                .sorted()
                .collect_vec();
            let tuples = integral_skeletal(&trapezoid, k).unwrap();
            assert_eq!(
                (0..tuples.len())
                    .flat_map(|rank| tuples.get(rank))
                    .collect_vec(),
                expected
            );
            assert_eq!(
                Transfer::integral(&trapezoid, k).unwrap().count(),
                Ok(expected.len().into())
            );
        }
    }
}

#[test]
fn samples_are_members_in_the_group_and_meet_the_boundaries() {
    for (m, c, group) in [
        ("sqrt(2)", "1", "Z[sqrt2]"),
        ("1", "(1+sqrt(5))/2", "Q(sqrt5)"),
        ("3/2", "1/2", "Q"),
        ("sqrt(3)", "2", "R"),
    ] {
        let (trapezoid, group) = (exact(4, m, c), group.parse::<Group>().unwrap());
        for family in families(4) {
            let probes = Probes::sampled(family, &trapezoid, &group, 40, 7);
            let samples = (0..40)
                .map(|attempt| probes.get(attempt).unwrap())
                .collect_vec();
            assert!(samples.iter().flatten().all(|entry| group.contains(entry)));
            assert!(samples.iter().unique().count() > 20);
        }
        let probes = Probes::sampled(Family::S, &trapezoid, &group, 200, 7);
        let samples = (0..200)
            .flat_map(|attempt| probes.get(attempt))
            .collect_vec();
        assert!(samples.iter().any(|g| g.contains(&Number::from(0))));
        assert!(samples.iter().any(|g| g[1..].contains(&trapezoid.c)));
        assert!(samples.iter().any(|g| &g[2] - &g[1] == trapezoid.m));
    }
}

#[test]
fn a_bounded_probe_of_a_lattice_is_the_whole_family() {
    for family in [
        Family::S,
        Family::Vectors(1),
        Family::Paths(0),
        Family::Functions(1),
    ] {
        let probes = Probes::bounded(family, &exact(3, "1", "2"), &Group::integers(), 9).unwrap();
        let found = (0..probes.attempts()).flat_map(|attempt| probes.get(attempt));
        let found = found
            .map(|member| member.iter().flat_map(Number::to_i64).collect_vec())
            .collect_vec();
        assert_eq!(
            found,
            members(family, &Trapezoid::new(3, 1, 2), Grain::Points, 1)
        );
    }
}

#[test]
fn the_range_of_k_is_that_of_the_literal_conditions() {
    for trapezoid in small_cases() {
        for g in members(Family::AroundS, &trapezoid, Grain::Points, 1) {
            let literal = (0..trapezoid.n).filter(|&k| trapezoid.is_skeletal(&g, k));
            itertools::assert_equal(trapezoid.skeletal_for(&g), literal);
        }
    }
}
