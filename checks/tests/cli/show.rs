use serde_json::json;

use crate::{json, skeletal};

#[test]
fn show_reproduces_examples_11_17_and_29() {
    let row = json(&["show", "NNNEEEENNNENEEEENEEEENNNNNEN", "-c", "4"])
        .ends(0)
        .rows()
        .remove(0);
    assert_eq!(
        json!([row["area_vector"], row["pos"], row["skeletal_for"]]),
        json!(["(4, 5, 6, 3, 4, 5, 5, 2, -1, 0, 1, 2, 3, 3)", 4, [2, 3]])
    );
    let row = json(&["show", "[3 4 5 5 2 −1 0 1 2 3 3 0 1 2]", "-c", "4"])
        .ends(0)
        .rows()
        .remove(0);
    let expected = json!([
        [],
        "(5, 3, 3, 1, 1, 1)",
        "(2, -1, 0, 1, 2, 3, 3, 0, 1, 2, -1, 0, 1, 1)",
        "(3, 4, 5, 6, 7, 7, 4, 5, 6, 3, 4, 5, 5, 2)"
    ]);
    assert_eq!(
        json!([
            row["skeletal_for"],
            row["runs"],
            row["images"][1],
            row["images"][4]
        ]),
        expected
    );
    let row = json(&[
        "show",
        "--function",
        "4,12,6,1,12,16,1,1,16,17,1,16",
        "-m",
        "2",
        "-c",
        "6",
    ])
    .ends(0)
    .rows()
    .remove(0);
    assert_eq!(
        row["images"][4],
        "(22, 0, 24, 19, 0, 4, 19, 19, 4, 5, 19, 4)"
    );
}

#[test]
fn show_takes_extreme_and_awkward_objects() {
    skeletal(&["show", "1,10^18", "-m", "10^18"])
        .ends(0)
        .says("cut short")
        .says("(-999999999999999998, 1)");
    assert_eq!(
        json(&["show", &"N".repeat(300)]).ends(0).rows()[0]["images"]
            .as_array()
            .unwrap()
            .len(),
        300
    );
    assert_eq!(
        json(&["show", "-1,1/2", "-m", "3/2", "-c", "1/2"])
            .ends(0)
            .rows()[0]["images"][1],
        "(1/2, 2)"
    );
    skeletal(&["show", "1", "0"]).ends(0).says("outside S");
    skeletal(&["show", "1,3"]).ends(2).says("no area vector");
    assert!(
        skeletal(&["show", "NENE", "--draw", "svg"])
            .out
            .starts_with("<svg")
            && skeletal(&["show", "NENE", "--draw", "tikz"])
                .out
                .contains("tikzpicture")
    );
}

#[test]
fn words_come_in_the_usual_alphabets() {
    for word in [
        &["NNENEE"][..],
        &["UUDUDD"],
        &["u u r u r r"],
        &["(()())"],
        &["['U', 'U', 'D', 'U', 'D', 'D']"],
        &["--word", "[1,1,0,1,0,0]"],
        &["--word", "110100"],
    ] {
        let run = json(&[&["show"], word].concat()).ends(0);
        assert_eq!(run.rows()[0]["area_vector"], "(1, 2, 2)", "{word:?}");
        assert_eq!(run.err, "");
    }
    skeletal(&["show", "--word", "1,2"])
        .ends(2)
        .says("two letters");
    skeletal(&["show", "UUEE"]).ends(2).says("a word such as");
}

#[test]
fn ones_and_zeros_are_a_vector_with_a_hint() {
    let run = json(&["show", "[1,1,0,1,0,0]"]).ends(0);
    assert_eq!(run.rows()[0]["area_vector"], "(1, 1, 0, 1, 0, 0)");
    assert!(run.err.contains("--word it is the Dyck path NNENEE"));
    assert_eq!(skeletal(&["show", "1,0,1"]).ends(0).err, "");
}
