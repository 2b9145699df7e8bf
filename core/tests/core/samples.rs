//! The sampler sees all of a family.

use std::collections::HashSet;

use itertools::{Itertools, iproduct};
use skeletal_core::families::{Family, Grain, Probes};
use skeletal_core::paths::area;
use skeletal_core::{Element, Group, Number, Trapezoid};

fn number(text: &str) -> Number {
    text.parse().unwrap()
}

fn classical(n: usize) -> Trapezoid<Number> {
    Trapezoid::new(n, 1.into(), 1.into())
}

fn samples(
    family: Family,
    trapezoid: &Trapezoid<Number>,
    group: &str,
    count: u64,
    seed: u64,
) -> Vec<Vec<Number>> {
    let probes = Probes::spread(family, trapezoid, &group.parse().unwrap(), count, seed);
    (0..count)
        .map(|attempt| probes.get(attempt).unwrap())
        .collect()
}

/// Whatever the seed, and in a field or not, 1,000 samples have one that passes the test.
#[track_caller]
fn assert_seen(family: Family, n: usize, test: impl Fn(&[Number]) -> bool) {
    for (group, seed) in iproduct!(["R", "Z[sqrt2]"], 0..3) {
        let samples = samples(family, &classical(n), group, 1000, seed);
        assert!(
            samples.iter().any(|g| test(g)),
            "over {group} with seed {seed}"
        );
    }
}

#[test]
fn samples_reach_the_far_corner_of_s() {
    let is_far = |g: &[Number]| g.iter().any(|entry| *entry < number("-1"));
    assert_seen(Family::S, 3, is_far);
}

#[test]
fn samples_reach_the_end_of_an_interval() {
    assert_seen(Family::Dyck, 1, |g| g[0] < number("1/20"));
    assert_seen(Family::Dyck, 1, |g| g[0] < number("1/1000000"));
}

#[test]
fn samples_reach_the_open_corner_of_the_dyck_vectors() {
    assert_seen(Family::Dyck, 3, |g| area(g) <= number("1/100"));
    assert_seen(Family::Dyck, 8, |g| area(g) <= number("1/100"));
}

#[test]
fn samples_reach_a_thin_slab_inside() {
    assert_seen(Family::Dyck, 2, |g| {
        number("0.61") < g[1] && g[1] < number("0.66")
    });
}

#[test]
fn samples_lie_on_the_boundaries_of_the_definitions() {
    let is_fractional = |entry: &Number| entry.to_i64().is_none();
    assert_seen(Family::S, 4, |g| g[1] == 0.into() && is_fractional(&g[2]));
    assert_seen(Family::S, 4, |g| g[2] == 1.into() && is_fractional(&g[1]));
    assert_seen(Family::S, 4, |g| {
        &g[2] - &g[1] == 1.into() && is_fractional(&g[1])
    });
}

#[test]
fn the_points_of_the_lattice_come_first() {
    let lattice = Trapezoid::new(3, 3, 1);
    let tuples = Family::S.tuples(&lattice, Grain::Points).unwrap();
    let halved = |tuple: Vec<i64>| {
        tuple
            .into_iter()
            .map(|entry| Number::from(entry) / Number::from(2))
            .collect_vec()
    };
    let points = (0..tuples.len())
        .flat_map(|rank| tuples.get(rank))
        .map(halved)
        .collect_vec();
    let trapezoid = Trapezoid::new(3, number("3/2"), number("1/2"));
    assert_eq!(
        samples(Family::S, &trapezoid, "R", 200, 0)[..points.len()],
        points
    );
}

/// A cell of each family, for n = 2: the integer parts, and how the fractional parts compare.
fn cell(g: &[Number]) -> impl std::hash::Hash + Eq + use<> {
    let wholes = g
        .iter()
        .map(|entry| entry.round_down_to(&1.into()))
        .collect_vec();
    let [first, second] = [0, 1].map(|i| &g[i] - &wholes[i]);
    (
        wholes,
        first == 0.into(),
        second == 0.into(),
        first.cmp(&second),
    )
}

#[test]
fn samples_meet_every_cell_of_a_small_family() {
    let in_cells = Trapezoid::new(2, 6, 3);
    let trapezoid = Trapezoid::new(2, 2.into(), 1.into());
    for family in [
        Family::S,
        Family::Vectors(0),
        Family::Dyck,
        Family::Configurations,
    ] {
        let met: HashSet<_> = samples(family, &trapezoid, "Q", 3000, 0)
            .iter()
            .map(|g| cell(g))
            .collect();
        let cells = family.tuples(&in_cells, Grain::Cells).unwrap().len();
        assert_eq!(met.len() as u64, cells, "{family:?}");
    }
}

#[test]
fn every_attempt_gives_a_member_in_the_group() {
    let cases = [
        ("1", "1", "Z"),
        ("0", "1", "R"),
        ("3/2", "1/2", "Q"),
        ("sqrt(2)", "1", "Z[sqrt2]"),
        ("1", "99-70*sqrt(2)", "Z[sqrt2]"),
        ("1", "(sqrt(2)-1)**60", "Z[sqrt2]"),
        ("sqrt(2)", "1/10**12", "R"),
        ("10**40*sqrt(2)", "1", "Z[sqrt2]"),
        ("sqrt(3)", "2*sqrt(3)", "R"),
        ("(1+sqrt(5))/2", "1", "Q(sqrt5)"),
    ];
    for ((m, c, name), n) in iproduct!(cases, [1, 2, 5]) {
        let trapezoid = Trapezoid::new(n, number(m), number(c));
        let group: Group = name.parse().unwrap();
        for family in crate::families::families(n) {
            for sample in samples(family, &trapezoid, name, 40, 7) {
                assert!(family.contains(&trapezoid, &sample));
                assert!(
                    sample.iter().all(|entry| group.contains(entry)),
                    "{sample:?} is outside {name}"
                );
            }
        }
    }
}
