use serde_json::{Value, json};

use crate::{Folder, best, json, skeletal};

fn impossible(claim: &str, flags: &[&str]) -> Value {
    let run = json(&[&["find-map", claim, "--budget", "3e7"], flags].concat());
    serde_json::from_str::<Value>(&run.out).unwrap()["impossible"].clone()
}

#[test]
fn the_zeta_map_is_found() {
    let claim =
        "is_bijection(phi, SKV(k), Dyck()) and all(area(phi(g)) - n == dinv(g) for g in SKV(k))";
    let row = best("find-map", &[claim, "-n", "1..6"]);
    assert_eq!(
        json!([row["formula"], row["confirmed_n"]]),
        json!(["zeta(dyck(g))", [7, 8]])
    );
}

#[test]
fn each_built_in_map_and_ones_own_can_be_a_part() {
    for planted in [
        "rotation(to_skeletal(g, 0))",
        "reversal(zeta_inverse(g))",
        "dyck(first_return(reversal(g), 0))",
    ] {
        let claim = format!("all(phi(g) == {planted} for g in Dyck())");
        let row = best("find-map", &[&claim, "-n", "1..5"]);
        assert!(
            row["formula"].as_str().unwrap().matches('(').count() <= planted.matches('(').count()
        );
    }
    let claim = "all(phi(g) == zeta(g)[1:] + (0,) for g in Dyck())";
    assert_eq!(
        best("find-map", &[claim, "-n", "1..5", "--map", "g[1:] + (0,)"])["formula"],
        "zeta(g)[1:] + (0,)"
    );
    skeletal(&["find-map", claim, "-n", "1..3", "--budget", "1e8"])
        .ends(1)
        .says("maps: dyck(g), zeta(g)");
}

#[test]
fn different_joint_distributions_prove_that_no_map_exists() {
    // Each statistic alone is equidistributed.
    let claim = "is_bijection(phi, Dyck(), Dyck()) and all(area(phi(g)) - n == dinv(g) for g in Dyck()) \
        and all(dinv(h) == dinv(phi(h)) for h in Dyck())";
    let proof = impossible(claim, &[]);
    assert_eq!(
        json!([
            proof["n"],
            proof["values"],
            proof["domain"]["count"],
            proof["target"]["count"]
        ]),
        json!([2, "(0, 0)", 1, 0])
    );
    Folder::new()
        .shell(proof["command"].as_str().unwrap())
        .ends(1);
    skeletal(&["find-map", claim])
        .ends(1)
        .says("No such map exists");
    skeletal(&["find-map", "is_bijection(phi, S(), Dyck())"])
        .ends(1)
        .says("differ in size");
}

#[test]
fn nothing_is_proved_of_a_claim_that_asks_for_less() {
    let bijection = "is_bijection(phi, Dyck(), Dyck())";
    for claim in [
        format!("{bijection} and all(area(phi(g)) == 1 for g in Dyck() if n == 1)"),
        format!("{bijection} and all(area(phi(g)) == 1 or n > 1 for g in Dyck())"),
        format!("{bijection} and all(area(phi(g)) - area(g) == 0 for g in Dyck())"),
        format!("{bijection} and all(area(phi(g)) == n for g in [(1,)*n])"),
        format!("{bijection} and all(area(phi(g)) == 0 for g in Dyck()) or n > 0"),
        "is_bijection(phi, 2*list(Dyck()), Dyck())".into(),
    ] {
        assert_eq!(impossible(&claim, &["-n", "1..3"]), Value::Null, "{claim}");
    }
}

#[test]
fn a_claim_that_cannot_be_judged_is_refused() {
    skeletal(&["find-map", "n > 0"]).ends(2).says("must call");
    let search = |claim| skeletal(&["find-map", claim, "--budget", "1e8"]).ends(2);
    search("[phi(g) for g in Dyck()]").says("true or false");
    search("all(phi(g)[n] for g in Dyck())").says("index");
}
