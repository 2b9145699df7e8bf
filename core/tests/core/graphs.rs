use itertools::Itertools;
use num_bigint::BigInt;
use proptest::prelude::*;
use skeletal_core::Number;
use skeletal_core::graphs::{
    Budget, Complex, Graph, GraphError, all_complexes, connected_graphs, smith_form,
};

fn graphs() -> impl Strategy<Value = Graph<i64>> {
    (2..=5_usize, prop::collection::vec(0..3_i64, 10)).prop_filter_map(
        "disconnected",
        |(vertices, weights)| {
            let edges = (0..vertices)
                .tuple_combinations()
                .zip(weights)
                .map(|((u, v), weight)| (u, v, weight));
            Graph::new(
                vertices,
                &edges.filter(|edge| edge.2 > 0).collect_vec(),
                vertices / 2,
            )
            .ok()
        },
    )
}

fn complex(graph: &Graph<i64>, choice: usize) -> Complex {
    let mut complexes = all_complexes(graph.sites());
    match choice % 2 {
        0 => Complex::Skeleton(choice / 2 % graph.sites()),
        _ => complexes.swap_remove(choice / 2 % complexes.len()),
    }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(100))]

    #[test]
    fn listing_agrees_with_the_literal_conditions(graph in graphs(), choice: usize) {
        let complex = complex(&graph, choice);
        let faces = complex.faces(graph.sites()).collect_vec();
        let stable = graph.degrees().iter().map(|&degree| 0..degree).multi_cartesian_product();
        let literal = stable.filter(|d| graph.is_critical(d, &faces)).collect_vec();
        prop_assert_eq!(graph.critical_configurations(&complex, &mut Budget::unlimited()), Ok(literal));
    }

    #[test]
    fn reduction_is_critical_and_its_witness_leads_there(graph in graphs(), choice: usize, chips: [i8; 4], scale in 0..3_usize) {
        let complex = complex(&graph, choice);
        let scale: Number = ["1", "10^30+1", "sqrt(2)/9"][scale].parse().unwrap();
        let d = chips[..graph.sites()].iter().map(|&count| &Number::from(i64::from(count)) * &scale).collect_vec();
        let graph = graph.convert::<Number>().unwrap();
        let reduction = graph.reduce(&d, &complex, &mut Budget::new(1_000_000_000)).unwrap();
        prop_assert!(graph.is_critical(&reduction.configuration, &complex.faces(graph.sites()).collect_vec()));
        prop_assert!(reduction.firings.iter().all(|count| count.to_integer().is_some()));
        prop_assert_eq!(graph.after_firing(&d, &reduction.firings), reduction.configuration);
    }

    #[test]
    fn a_scrambled_smith_form_is_recovered(ratios in prop::collection::vec(1..5_i64, 4), moves in prop::collection::vec((0..4_usize, 1..4_usize, -5..5_i64), 20)) {
        let diagonal = (1..=4).map(|length| BigInt::from(ratios[..length].iter().product::<i64>())).collect_vec();
        let mut matrix = (0..4).map(|i| (0..4).map(|j| &diagonal[i] * u8::from(i == j)).collect_vec()).collect_vec();
        for (i, offset, factor) in moves {
            matrix[i] = (0..4).map(|j| &matrix[i][j] + &matrix[(i + offset) % 4][j] * factor).collect();
            matrix = (0..4).map(|j| matrix.iter().map(|row| row[j].clone()).collect()).collect();
        }
        prop_assert_eq!(smith_form(&matrix, &mut Budget::unlimited()), Ok(Some(diagonal)));
    }
}

/// The counts are those of the OEIS, A001349 and A006126.
#[test]
fn the_catalogues_are_complete() {
    assert!(
        (1..=6)
            .map(|vertices| connected_graphs(vertices).len())
            .eq([1, 1, 2, 6, 21, 112])
    );
    assert!(
        (1..=5)
            .map(|sites| all_complexes(sites).len())
            .eq([1, 2, 9, 114, 6894])
    );
}

#[test]
fn bad_graphs_and_long_computations_are_refused() {
    assert_eq!(
        Graph::new(3, &[(0, 1, 1_i64)], 0),
        Err(GraphError::Disconnected(2))
    );
    assert_eq!(Graph::new(2, &[(1, 1, 1_i64)], 0), Err(GraphError::Loop(1)));
    assert_eq!(
        Graph::new(2, &[(0, 1, 0_i64)], 0),
        Err(GraphError::Weight(0, 1))
    );
    let heavy = Graph::new(2, &[(0, 1, 1_i64 << 40)], 0).unwrap();
    assert_eq!(
        heavy.critical_configurations(&Complex::FULL, &mut Budget::new(1000)),
        Err(GraphError::OverBudget)
    );
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(150))]

    /// Firing one face at a time would take up to 10^18 rounds here.
    #[test]
    fn reduction_hardly_depends_on_the_weights(
        weights in prop::collection::vec((0..4_i64, 0..19_u32, 0..1000_i64), 10),
        vertices in 3..=5_usize,
        choice: usize,
        chips: [i8; 4],
    ) {
        let edges = (0..vertices).tuple_combinations().zip(weights);
        let edges = edges
            .filter(|((u, v), (digit, ..))| *digit > 0 || u + 1 == *v)
            .map(|((u, v), (digit, zeros, rest))| (u, v, digit * 10_i64.pow(zeros) / 3 + rest + 1));
        let graph = Graph::new(vertices, &edges.collect_vec(), 0).unwrap();
        let complex = complex(&graph, choice);
        let graph = graph.convert::<Number>().unwrap();
        let d = chips[..graph.sites()].iter().map(|&count| i64::from(count).into()).collect_vec();
        let reduction = graph.reduce(&d, &complex, &mut Budget::new(1_000_000_000)).unwrap();
        prop_assert!(graph.is_critical(&reduction.configuration, &complex.faces(graph.sites()).collect_vec()));
        prop_assert_eq!(graph.after_firing(&d, &reduction.firings), reduction.configuration);
    }
}
