//! q-analogues, remainders, Schur expansions and Tutte polynomials, mostly against SageMath.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use itertools::Itertools;
use proptest::prelude::*;
use serde_json::{Value, from_value};
use skeletal_core::Trapezoid;
use skeletal_core::counting::binomial;
use skeletal_core::families::{Family, Grain, rational_dyck};
use skeletal_core::graphs::{Budget, Graph, GraphError};
use skeletal_core::laurent::{Laurent, Modulus, ModulusError, Powers, Variable};
use skeletal_core::paths::{area, labeled_dinv};
use skeletal_core::polynomial::Polynomial;
use skeletal_core::q_analogues::{
    cyclotomic, higher_qt_catalan, q_factorial, q_integer, qt_catalan, signed_q_binomial,
};
use skeletal_core::schur::FundamentalSum;

type Terms = Vec<(i64, i64, i64)>;

fn rows(key: &str) -> Vec<Value> {
    let mut data: Value = serde_json::from_str(include_str!("../data/algebra.json")).unwrap();
    let rows: Vec<Value> = from_value(data[key].take()).unwrap();
    assert!(!rows.is_empty());
    rows
}

fn polynomial(terms: Terms) -> Polynomial {
    terms.into_iter().map(|(i, j, c)| ((i, j), c)).collect()
}

#[test]
fn q_numbers_agree_with_sagemath() {
    for row in rows("q_integer") {
        let (j, terms) = from_value(row).unwrap();
        assert_eq!(q_integer(j), polynomial(terms), "{j}");
    }
    for row in rows("q_factorial") {
        let (j, terms) = from_value(row).unwrap();
        assert_eq!(q_factorial(j), polynomial(terms), "{j}");
    }
    for row in rows("q_binomial") {
        let (top, k, terms) = from_value(row).unwrap();
        assert_eq!(signed_q_binomial(top, k), polynomial(terms), "{top}, {k}");
    }
    for row in rows("cyclotomic") {
        let (j, terms) = from_value(row).unwrap();
        assert_eq!(cyclotomic(j), polynomial(terms), "{j}");
    }
}

#[test]
fn the_garsia_haiman_sum_agrees_with_nabla_and_with_the_recursion() {
    for row in rows("higher_qt_catalan") {
        let (n, m, terms) = from_value(row).unwrap();
        assert_eq!(higher_qt_catalan(n, m), Some(polynomial(terms)), "{n}, {m}");
    }
    for n in 0..=12 {
        assert_eq!(higher_qt_catalan(n, 1), Some(qt_catalan(n)), "{n}");
    }
    assert_eq!(higher_qt_catalan(5, 0), Some(qt_catalan(0)));
    assert_eq!(higher_qt_catalan(3, usize::MAX), None);
}

/// Σ q^(area − n) t^dinv F_ides over the parking functions.
fn shuffle_sum(n: usize) -> FundamentalSum {
    let (family, trapezoid) = (Family::Labeled(n - 1), Trapezoid::new(n, 1, 1));
    let tuples = family.tuples(&trapezoid, Grain::Points).unwrap();
    let mut sum = FundamentalSum::new(n);
    let _ = family.visit(&trapezoid, &tuples, 0..tuples.len(), &mut |_, member| {
        let (g, labels) = member.split_at(n);
        let w = labels.iter().map(|&label| label as usize).collect_vec();
        let height = |label| w.iter().position(|&l| l == label).map(|row| (g[row], row));
        let ides = (1..n).filter(|&i| height(i + 1) > height(i)).collect_vec();
        let powers = (area(g) - n as i64, labeled_dinv(g, &w) as i64);
        sum.add(&ides, &Laurent::monomial(powers.into(), 1));
        ControlFlow::<()>::Continue(())
    });
    sum
}

#[test]
fn the_schur_expansion_of_the_shuffle_sum_is_sagemaths_nabla() {
    for row in rows("nabla") {
        let (n, expansion): (usize, Vec<(Vec<usize>, Terms)>) = from_value(row).unwrap();
        let expected: BTreeMap<_, Laurent> = expansion
            .into_iter()
            .map(|(shape, terms)| (shape, polynomial(terms).into()))
            .collect();
        assert_eq!(shuffle_sum(n).schur_expansion(), Ok(expected));
    }
}

#[test]
fn one_more_term_breaks_symmetry_unless_it_is_a_row_or_a_column() {
    for descents in (1..4).powerset() {
        let mut sum = shuffle_sum(4);
        sum.add(&descents, &Variable::Z.into());
        let is_symmetric = descents.is_empty() || descents.len() == 3;
        assert_eq!(sum.schur_expansion().is_ok(), is_symmetric, "{descents:?}");
    }
}

#[test]
fn tutte_polynomials_agree_with_sagemath_for_every_sink() {
    for mut row in rows("tutte") {
        let vertices = from_value(row["vertices"].take()).unwrap();
        let edges: Vec<(usize, usize)> = from_value(row["edges"].take()).unwrap();
        let edges = edges.into_iter().map(|(u, v)| (u, v, 1)).collect_vec();
        let expected = polynomial(from_value(row["terms"].take()).unwrap());
        for sink in 0..vertices {
            let graph = Graph::new(vertices, &edges, sink).unwrap();
            assert_eq!(graph.tutte(&mut Budget::unlimited()), Ok(expected.clone()));
            assert_eq!(
                graph.tutte(&mut Budget::new(9)),
                Err(GraphError::OverBudget)
            );
        }
    }
}

#[test]
fn rational_paths_are_counted_by_bizleys_formula() {
    for (a, b) in [(1_u16, 1_u32), (1, 4), (4, 1), (3, 5), (5, 3), (11, 15)] {
        let steps = u32::from(a) + b;
        let expected = binomial(&steps.into(), a.into()) / steps;
        assert_eq!(expected, rational_dyck(a, b).unwrap().tuples().len().into());
    }
    assert_eq!(rational_dyck(4, 4).unwrap().tuples().len(), 14);
    assert_eq!(rational_dyck(3, 0).unwrap().tuples().len(), 1);
}

fn remainder(dividend: &Laurent, divisor: &Laurent) -> Result<Laurent, ModulusError> {
    Modulus::new(divisor)?.remainder(dividend, |_, _| Ok(()))
}

fn laurent(powers_of_t: std::ops::Range<i64>) -> impl Strategy<Value = Laurent> {
    let term = (-3..3_i64, powers_of_t, -3..3_i64, -9..9_i64);
    let terms = prop::collection::vec(term, 0..6);
    terms.prop_map(|terms| {
        let terms = terms.into_iter();
        terms.map(|(q, t, z, c)| (Powers { q, t, z }, c)).collect()
    })
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(200))]

    #[test]
    fn a_planted_remainder_is_recovered(quotient in laurent(-5..5), planted in laurent(0..3), middle in -4..4_i64) {
        let in_t = [(0, 2), (1, middle), (3, 5)];
        let divisor = in_t.into_iter().map(|(power, c)| (Variable::T.to_the(power), c)).collect();
        let dividend = &(&quotient * &divisor) + &planted;
        prop_assert_eq!(remainder(&dividend, &divisor), Ok(planted));
    }
}

#[test]
fn a_remainder_that_does_not_exist_is_refused() {
    let q = Laurent::from(Variable::Q);
    let inverse = Laurent::monomial(Variable::Q.to_the(-1), 1);
    let two_variables = &q + &Variable::T.into();
    assert_eq!(
        remainder(&q, &two_variables),
        Err(ModulusError::NotInOneVariable)
    );
    assert_eq!(remainder(&q, &inverse), Err(ModulusError::NegativePower));
    assert_eq!(
        remainder(&inverse, &q),
        Err(ModulusError::NoInverse(Variable::Q))
    );
}
