//! Blocks of columns hold the same members as the literal listing.

use std::ops::ControlFlow;

use itertools::Itertools;

use super::members;
use crate::Trapezoid;
use crate::families::{Family, Grain, Tuples};
use crate::packed::{Columns, LabeledColumns};

fn lanes(block: &[i32], stride: usize, len: usize) -> Vec<Vec<i64>> {
    let lane = |lane| block.chunks(stride).map(|row| row[lane] as i64).collect();
    (0..len).map(lane).collect()
}

fn tuples(family: Family, n: usize, m: i64, c: i64, grain: Grain) -> Tuples {
    family.tuples(&Trapezoid::new(n, m, c), grain).unwrap()
}

#[test]
fn blocks_hold_the_tuples_in_order_from_any_rank() {
    const STRIDE: usize = 700;
    for family in [
        tuples(Family::S, 1, 1, 5000, Grain::Points),
        tuples(Family::Vectors(0), 2, 3000, 2, Grain::Points),
        tuples(Family::Vectors(2), 10, 1, 1, Grain::Points),
        tuples(Family::Paths(1), 6, 2, 3, Grain::Points),
        tuples(Family::Configurations, 3, 4, 4, Grain::Cells),
        tuples(Family::Vectors(20), 40, 0, 3, Grain::Points),
    ] {
        let mut columns = Columns::new(&family);
        let mut block = vec![0; family.n() * STRIDE];
        let third = family.len() / 3;
        for mut start in [2 * third, 0, third] {
            for len in [1, 650, 2, STRIDE as u64, 300] {
                let ranks = start..family.len().min(start + len);
                let len = (ranks.end - start) as usize;
                columns.fill(start, len, &mut block, STRIDE);
                assert_eq!(lanes(&block, STRIDE, len), members(&family, ranks.clone()));
                start = ranks.end;
            }
        }
    }
}

#[test]
fn only_a_tall_thin_family_takes_many_steps() {
    let steps = |family: Tuples| {
        let mut columns = Columns::<i8>::new(&family);
        let mut block = vec![0; family.n() * 10];
        for start in (0..100).step_by(10) {
            columns.fill(start, 10, &mut block, 10);
        }
        let steps = columns.take_steps();
        assert_eq!(columns.take_steps(), 0);
        steps
    };
    assert_eq!(steps(tuples(Family::Dyck, 7, 1, 1, Grain::Points)), 0);
    // A head has 68 rows. The tuple of rank r has r twos, so its head is new from row r − 1 on.
    let thin = tuples(Family::S, 100, 0, 2, Grain::Points);
    assert_eq!(steps(thin), 10 * (68 + (1..=68).sum::<u64>()));
}

#[test]
fn blocks_hold_the_labeled_paths_in_order() {
    const LEN: usize = 100;
    for (n, m, c, ranks) in [
        (1, 1, 3, 0..3),
        (4, 1, 2, 0..42),
        (8, 1, 1, 700..702),
        (8, 1, 1, 1420..1430),
        (12, 0, 2, 4..7),
        (14, 0, 2, 6..7),
    ] {
        let trapezoid = Trapezoid::new(n, m, c);
        let family = Family::Labeled(n - 1);
        let vectors = family.tuples(&trapezoid, Grain::Points).unwrap();
        let mut literal = Vec::new();
        let _ = family.visit::<()>(&trapezoid, &vectors, ranks.clone(), &mut |_, member| {
            literal.push(member.to_vec());
            ControlFlow::Continue(())
        });
        let mut columns = LabeledColumns::new(&trapezoid, &vectors, ranks);
        let mut block = vec![0; 2 * n * LEN];
        for expected in literal.chunks(LEN).chain([&[][..]]).collect_vec() {
            let len = columns.fill(&mut block, LEN);
            assert_eq!(lanes(&block, LEN, len), expected, "{trapezoid:?}");
        }
    }
}

#[test]
fn labeled_paths_take_steps_for_each_head() {
    let trapezoid = Trapezoid::new(7, 1, 1);
    let vectors = Family::Dyck.tuples(&trapezoid, Grain::Points).unwrap();
    let mut columns = LabeledColumns::<i8>::new(&trapezoid, &vectors, 0..1);
    // The first path has seven runs. Its head is its first label.
    assert_eq!(columns.fill(&mut vec![0; 14 * 6000], 6000), 5040);
    assert_eq!(columns.take_steps(), 7 * 4 * 7);
    assert_eq!(columns.take_steps(), 0);
}
