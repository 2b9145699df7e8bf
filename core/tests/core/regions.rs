//! The regions of claims on linear forms, against what the same claims give at points.

use std::collections::HashSet;

use itertools::Itertools;
use proptest::prelude::*;
use skeletal_core::families::Family;
use skeletal_core::paths::area;
use skeletal_core::regions::{
    Branch, Exploration, Halt, Interval, Intervals, Linear, Point, Unknowns, branches, forecast,
};
use skeletal_core::{Element, Group, Number, Trapezoid};

fn number(text: &str) -> Number {
    text.parse().unwrap()
}

fn interval(text: &str) -> Interval {
    text.parse().unwrap()
}

fn results<T>(claim: impl Fn(&mut Unknowns) -> T, branch: &Branch) -> Vec<T> {
    let (mut exploration, mut results) = (Exploration::new(u64::MAX), Vec::new());
    exploration.enter(branch).unwrap();
    while exploration.advance() {
        results.push(exploration.run(&claim).unwrap());
    }
    results
}

type Claim = fn(&Trapezoid<Linear>, &[Linear]) -> bool;

/// The claim on a member of the family, with c = 1 and a real m.
fn for_real_m(
    n: usize,
    m: &str,
    family: Family,
    claim: Claim,
) -> impl Fn(&mut Unknowns) -> Option<bool> {
    let range = interval(m);
    move |unknowns| {
        let trapezoid = Trapezoid::new(n, unknowns.parameter(&range)?, 1.into());
        let g = unknowns.member(family, &trapezoid, &Group::Reals)?;
        Some(claim(&trapezoid, &g))
    }
}

fn fails_for(claim: impl Fn(&mut Unknowns) -> Option<bool>) -> String {
    let (mut exploration, mut failing) = (Exploration::new(u64::MAX), Intervals::default());
    while exploration.advance() {
        if exploration.run(&claim).unwrap() == Some(false) {
            exploration.project(0, &mut failing).unwrap();
            let point = exploration.small_point(&Group::Reals).unwrap().unwrap();
            assert_eq!(claim(&mut Unknowns::at(point)), Some(false));
        }
    }
    failing.to_string()
}

#[test]
fn the_slopes_at_which_a_claim_fails_are_exact() {
    let above_minus_one: Claim = |_, g| g.iter().all(|entry| *entry > (-1).into());
    let claim = for_real_m(3, "[0, inf)", Family::S, above_minus_one);
    assert_eq!(fails_for(claim), "(1/2, inf)");
    let small_gain: Claim = |t, g| area(&t.to_dyck(g)) - area(g) <= t.m.times(6);
    let claim = for_real_m(3, "[0, 2]", Family::S, small_gain);
    assert_eq!(fails_for(claim), "(0, 1/2), (1/2, 1), (1, 3/2), (3/2, 2)");
    let misses: Claim = |t, g| t.runs(g).len() > 1 || area(g).times(2) != 7.into();
    let claim = for_real_m(3, "[0, inf)", Family::Dyck, misses);
    assert_eq!(fails_for(claim), "[1/6, 7/6)");
}

#[test]
fn branches_share_out_the_regions() {
    let claim = |unknowns: &mut Unknowns| {
        let k = unknowns.choose(3)?;
        let m = unknowns.parameter(&interval("[0, 2]"))?;
        let trapezoid = Trapezoid::new(3, m, 1.into());
        let g = unknowns.member(Family::Vectors(k), &trapezoid, &Group::Reals)?;
        Some(format!("{k} {:?}", trapezoid.class(&g)))
    };
    let whole = results(claim, &Branch::default());
    let cut = branches(|unknowns| drop(claim(unknowns)), 20, u64::MAX).unwrap();
    assert!((20..whole.len()).contains(&cut.len()));
    let parts = cut.iter().flat_map(|branch| results(claim, branch));
    assert!(parts.sorted().eq(whole.into_iter().sorted()));
}

#[test]
fn a_forecast_is_near_the_truth_and_notices_a_search_without_end() {
    let has_class: Claim = |t, g| !t.class(g).is_empty();
    let bounded = for_real_m(4, "[0, 2]", Family::S, has_class);
    let regions = results(&bounded, &Branch::default()).len() as u64;
    let estimate = forecast(|unknowns| _ = bounded(unknowns), u64::MAX).unwrap();
    assert!((regions / 3..regions * 3).contains(&estimate.regions));
    let endless = for_real_m(3, "[0, inf)", Family::S, has_class);
    let estimate = forecast(|unknowns| _ = endless(unknowns), u64::MAX);
    assert_eq!(estimate, Err(Halt::TooMany));
}

#[test]
fn a_hash_table_skips_no_branch() {
    let claim = |unknowns: &mut Unknowns| {
        let pair = [(); 2].map(|()| unknowns.parameter(&interval("[0, 1]")).unwrap());
        HashSet::from(pair).len()
    };
    assert_eq!(results(claim, &Branch::default()).iter().counts()[&1], 1);
}

#[test]
fn a_product_is_linear_only_where_a_factor_is_fixed() {
    let claim = |unknowns: &mut Unknowns| {
        let [x, y] = [(); 2].map(|()| unknowns.parameter(&interval("[0, 5]")).unwrap());
        let is_fixed = x == 3.into();
        (is_fixed, x.product(&y).map(|product| product == y.times(3)))
    };
    let found = results(claim, &Branch::default());
    let found = found.into_iter().sorted().collect_vec();
    assert_eq!(found, [(false, None), (false, None), (true, Some(true))]);
}

#[test]
fn a_point_lies_in_the_group_or_is_not_given() {
    let point_where = |test: fn(&Linear, &Linear) -> bool, group: &str| {
        let claim = |unknowns: &mut Unknowns| {
            let [x, y] = [(); 2].map(|()| unknowns.parameter(&interval("[0, 1]")).unwrap());
            test(&x, &y)
        };
        let mut exploration = Exploration::new(u64::MAX);
        while exploration.advance() && !exploration.run(claim).unwrap() {}
        let point = exploration.small_point(&group.parse().unwrap()).unwrap();
        point.map(|point| point.values.iter().join(", "))
    };
    let half = |x: &Linear, _: &Linear| x.times(2) == 1.into();
    assert_eq!(point_where(half, "Q").unwrap(), "1/2, 0");
    assert_eq!(point_where(half, "Z[sqrt2]"), None);
    let sliver = |x: &Linear, _: &Linear| x.times(3) > 1.into() && x.times(2) < 1.into();
    assert_eq!(point_where(sliver, "R").unwrap(), "2/5, 0");
    assert_eq!(point_where(sliver, "Z[sqrt2]").unwrap(), "-1+sqrt(2), 0");
    let root = |x: &Linear, _: &Linear| x.times(2) == (&Number::sqrt(2)).into();
    assert_eq!(point_where(root, "Q"), None);
    let odd = |x: &Linear, y: &Linear| x + &y.times(2) == 1.into();
    assert_eq!(point_where(odd, "Z[sqrt2]").unwrap(), "1, 0");
}

#[test]
fn a_narrow_interval_has_a_point_of_a_dense_group() {
    let (narrow, group) = (interval("(1/3, 1000000001/3000000000)"), "Z[sqrt3]");
    let group: Group = group.parse().unwrap();
    let point = narrow.simplest(&group).unwrap();
    assert!(narrow.contains(&point) && group.contains(&point));
}

#[test]
fn intervals_join_only_where_they_touch() {
    let parts = ["(1, 2)", "[0, 1)", "[3, 3]", "[2, 5/2]", "(3, inf)"];
    let union: Intervals = parts.into_iter().map(interval).collect();
    assert_eq!(union.to_string(), "[0, 1), (1, 5/2], [3, inf)");
    let rest = union.complement_in(&interval("[0, inf)"));
    assert_eq!(rest.to_string(), "[1, 1], (5/2, 3)");
}

/// Small coefficients, and ones that overflow the lanes and then machine integers.
fn coefficient() -> impl Strategy<Value = Number> {
    let rare = ["1/2", "sqrt(2)", "16383", "-20011/3", "4611686018427387905"];
    prop_oneof![
        8 => (-2..=2_i64).prop_map(Number::from),
        1 => proptest::sample::select(rare.to_vec()).prop_map(number),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(40))]

    /// The regions of a list of three-way comparisons are its sign vectors.
    #[test]
    fn each_point_of_a_grid_lies_in_the_one_region_that_has_its_signs(
        planes in proptest::collection::vec([coefficient(), coefficient(), coefficient(), coefficient()], 1..5)
    ) {
        let signs = |unknowns: &mut Unknowns| {
            let x = [(); 3].map(|()| unknowns.parameter(&interval("[-1, 2)")).unwrap());
            let sign = |[constant, slopes @ ..]: &[Number; 4]| {
                let terms = x.iter().zip(slopes).map(|(x, slope)| x.scaled(slope));
                area(&terms.collect_vec()).cmp(&constant.into())
            };
            planes.iter().map(sign).collect_vec()
        };
        let grid = [(); 3].map(|()| ["-1", "0", "1/2", "1"].map(number));
        let points = grid.into_iter().multi_cartesian_product();
        let points = points.map(|values| Point { values, choices: Vec::new() }).collect_vec();
        let (mut exploration, mut found) = (Exploration::watching(u64::MAX, &points), Vec::new());
        let mut seen = HashSet::new();
        while exploration.advance() {
            let own = exploration.run(signs).unwrap();
            let small = exploration.small_point(&Group::Reals).unwrap().unwrap();
            prop_assert_eq!(&signs(&mut Unknowns::at(small)), &own);
            for place in exploration.points_inside(signs).unwrap() {
                prop_assert_eq!(&signs(&mut Unknowns::at(points[place].clone())), &own);
                found.push(place);
            }
            prop_assert!(seen.insert(own));
        }
        prop_assert!(found.into_iter().sorted().eq(0..points.len()));
    }
}
