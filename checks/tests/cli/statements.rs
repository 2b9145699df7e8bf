//! What the built-in claims and the sampler cover.

use super::json;

fn first_witness(claim: &str, n: &str) -> serde_json::Value {
    let run = json(&["check", claim, "-n", n, "--group", "R"]).ends(1);
    run.rows()[0]["witness"]["g"].clone()
}

#[test]
fn false_claims_over_the_reals_fail() {
    assert!(first_witness("all(min(g) > -1 for g in S())", "3").is_string());
    assert!(first_witness("all(g[0] >= 1/20 for g in Dyck())", "1").is_string());
    assert!(first_witness("all(area(g) > 1/100 for g in Dyck())", "3").is_string());
}

#[test]
fn samples_find_counterexamples_to_products() {
    assert_eq!(
        first_witness("all(min(g)**3 > -1 for g in S())", "3"),
        "(-1, 0, 1)"
    );
    assert!(first_witness("all(g[0]*g[0] >= 1/400 for g in Dyck())", "1").is_string());
    assert!(first_witness("all(area(g)**2 > 1/10**4 for g in Dyck())", "3").is_string());
}
