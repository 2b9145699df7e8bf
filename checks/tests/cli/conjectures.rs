use serde_json::{Value, json};

use crate::{Folder, json, project, skeletal};

#[test]
fn in_the_committed_report_each_open_question_first_fails_where_its_comment_says() {
    let rows =
        crate::rows(&std::fs::read_to_string(project("reports/open-questions.json")).unwrap());
    let mut firsts: Vec<&Value> = rows
        .iter()
        .filter(|row| row["verdict"] == "fails")
        .collect();
    firsts.dedup_by_key(|row| &row["claim"]);
    let found: Vec<Value> = firsts
        .iter()
        .map(|row| json!([row["n"], row["m"], row["c"], row["k"], row["witness"]["g"]]))
        .collect();
    let expected = json!([
        [1, "1", "1", null, null],
        [3, "1", "1", 0, null],
        [4, "1", "1", null, "(1, 2, 0, 1)"],
        [2, "1", "3", 1, null],
        [7, "1", "1", null, null],
        [17, "1", "1", null, null],
        [3, "1", "1", 0, "(1, 1, 2)"],
        [3, "1/2", "1", 0, null],
    ]);
    assert_eq!(Value::from(found), expected);
}

#[test]
fn a_failure_explains_itself_and_its_command_reproduces_it() {
    let run = skeletal(&[
        "check",
        "all(f(g) for g in SKV(k))",
        "--define",
        "f(g) = dinv(g) <= 1 or g[0] < 0",
        "-n",
        "1..4",
    ])
    .ends(1)
    .says("g = (1, 0, 1)")
    .says("dinv(g)  ->  2")
    .says("k = 1     .  X  X");
    let command = run
        .out
        .lines()
        .find_map(|line| line.trim().strip_prefix("reproduce"))
        .unwrap();
    Folder::new().shell(command).ends(1).says("g = (1, 0, 1)");
    skeletal(&[
        "check",
        "sum(q**dinv(g) for g in Dyck()) == 1 + 2*q + q**3",
        "-n",
        "3",
    ])
    .ends(1)
    .says("the coefficient of q**2 is 1 against 0");
    skeletal(&["check", "dist(pos(g) for g in SKV(0)) == {1: 5}", "-n", "3"])
        .ends(1)
        .says("the entry for 1 is 3 against 5");
    skeletal(&["check", "SKV(0) <= SKV(1)", "-n", "2"])
        .ends(1)
        .says("(0, 1) is on the left only");
}

#[test]
fn threads_and_engines_find_the_same_witness_at_the_same_place() {
    for claim in [
        "all(g[0] < 1 or len(set(g)) < 9 for g in S())",
        "all(area(g) < 50 for g in S())",
        "n > 0 and not any(len(set(g)) == n and g[0] == 1 for g in S())",
    ] {
        let outputs = [["--jobs", "1"], ["--jobs", "4"], ["--engine", "reference"]].map(|flags| {
            let run = json(&[&["check", claim, "-n", "10"][..], &flags].concat()).ends(1);
            let mut rows = run.rows();
            // The engines differ in their route alone.
            rows[0]["route"].take();
            rows
        });
        assert!(
            outputs.iter().all(|output| *output == outputs[0]),
            "{outputs:#?}"
        );
    }
}

#[test]
fn only_an_outermost_quantifier_may_sample() {
    let sampled = |claim: &str, group: &str, code| {
        let flags = ["-n", "3", "--group", group, "--samples", "1000"];
        let row = json(&[&["check", claim], &flags[..]].concat())
            .ends(code)
            .rows()
            .remove(0);
        assert_eq!(row["coverage"], "sampled");
        row
    };
    sampled(
        "all(g[0] == floor(g[0]) for j in range(n) for g in SKV(j))",
        "Q",
        1,
    );
    assert_eq!(
        sampled("all(dyck(g) in Dyck() for g in S())", "R", 0)["objects"],
        "1000"
    );
    sampled(
        "all(g[0] <= c for h in IntegralSKV(0) for g in S())",
        "R",
        0,
    );
    sampled("all(all(g <= h for h in S()) for g in Dyck())", "R", 1);
    for claim in [
        "len(S()) > 0",
        "all(any(g <= h for h in S()) for g in Dyck())",
        "S() == Dyck()",
    ] {
        skeletal(&["check", claim, "-n", "2", "--group", "R"])
            .ends(2)
            .says("infinite");
    }
}

#[test]
fn the_budget_stops_what_could_not_be_estimated() {
    skeletal(&[
        "check",
        "all(x >= 0 for x in range(10**15))",
        "--budget",
        "1e6",
    ])
    .ends(3)
    .says("skipped");
    skeletal(&[
        "check",
        "all(g[0] < 1 or all(range(1, 10**15)) for g in S())",
        "-n",
        "3",
        "--budget",
        "1e6",
    ])
    .ends(3);
}

#[test]
fn an_expected_failure_must_happen() {
    Folder::with(
        "c.toml",
        "[[conjecture]]\nclaim = 'n < 9'\nn = '1..3'\nexpect = 'fails'",
    )
    .run(&["verify", "c.toml"])
    .ends(1)
    .says("NO FAILURE FOUND");
    skeletal(&["check", "len(S())"])
        .ends(2)
        .says("true or false");
}

#[test]
fn eval_prints_each_format() {
    let table = |format| {
        skeletal(&[
            "eval",
            "len(SKV(0) & SKV(k)) * q**k",
            "-n",
            "1..2",
            "--format",
            format,
        ])
        .ends(0)
        .out
    };
    assert_eq!(table("text"), "n \\ k  0  1\n    1  1\n    2  2  q\n");
    assert_eq!(
        table("csv"),
        "n,m,c,k,group,value,coverage\n1,1,1,0,Z,1,exhaustive\n2,1,1,0,Z,2,exhaustive\n2,1,1,1,Z,q,exhaustive\n"
    );
    assert!(
        table("markdown").contains("| 2 | q |") && table("latex").contains(r"2 & $2$ & $q$ \\")
    );
    assert!(
        json(&["eval", "len(SKV(k))", "-n", "37"])
            .rows()
            .iter()
            .all(|row| row["value"] == "45950804324621742364")
    );
    assert_eq!(skeletal(&["eval", "-7 // 2"]).out, "-4\n");
}

#[test]
fn list_streams_and_ends_quietly() {
    assert_eq!(
        skeletal(&[
            "list", "SKV(0)", "-n", "3", "--where", "g[0] < 1", "--column", "dinv(g)"
        ])
        .ends(0)
        .out,
        "(-1, 0, 1)\t0\n(0, 0, 1)\t1\n(0, 1, 1)\t1\n"
    );
    assert_eq!(
        json(&["list", "Labeled", "-n", "3", "-k", "1"])
            .rows()
            .len(),
        16
    );
    assert_eq!(
        json(&["list", "S", "-n", "2", "--where", "False"])
            .rows()
            .len(),
        0
    );
    let run = Folder::new()
        .shell("skeletal list 'Dyck()' -n 40 | head -n 2")
        .ends(0);
    assert_eq!((run.out.lines().count(), run.err.as_str()), (2, ""));
}
