//! The worked examples. The paper's figures are the expected values, and the library computes the other side.

use itertools::Itertools;
use skeletal_core::counting::multinomial;
use skeletal_core::paths::{FirstReturn, Word, path_of, path_runs, pos};
use skeletal_core::{Group, Number, Trapezoid};

use super::seen::{Check, shown};
use super::sheet::{Sheet, Vector, vector, word};
use super::steps::Steps;
use super::{Applies, Builtin, Route};
use crate::case::Case;
use crate::job::{Estimate, Job, Kind};

const PATH_11: &str = "0 0 0 4 4 4 5 9 13 13 13 13 13 14";
const VECTOR_17: &str = "3 4 5 5 2 -1 0 1 2 3 3 0 1 2";
const TABLE_1: &str = "4 12 6 1 12 16 1 1 16 17 1 16";
const TABLE_2: &str = "22 0 24 19 0 4 19 19 4 5 19 4";
const CHIPS_31: &str = "4 1 5 5 14 8";

/// The object that a report draws: a function, or the columns of an unlabeled path.
pub struct Picture {
    pub values: Vector,
    pub is_labeled: bool,
}

pub struct Example {
    pub case: Case,
    pub picture: Option<Picture>,
    check: fn(&mut Sheet) -> Check,
}

pub fn claims() -> Vec<Builtin> {
    let example = |id,
                   section,
                   source,
                   statement,
                   (n, m, c): (usize, &str, &str),
                   picture: Option<(&str, bool)>,
                   check| {
        let trapezoid = Trapezoid::new(n, vector(m).remove(0), vector(c).remove(0));
        let case = Case::new(
            trapezoid,
            if m.contains('/') {
                Group::Rationals
            } else {
                Group::integers()
            },
        );
        let picture = picture.map(|(values, is_labeled)| Picture {
            values: vector(values),
            is_labeled,
        });
        Builtin::new(
            id,
            section,
            source,
            statement,
            Applies {
                text: "its own case",
                test: |_| true,
            },
            Route::Example(Example {
                case,
                picture,
                check,
            }),
        )
        .of_kind(Kind::Example)
    };
    let (three, halves, fourteen, twelve, six) = (
        (3, "1", "1"),
        (2, "3/2", "1/2"),
        (14, "1", "4"),
        (12, "2", "6"),
        (6, "2", "4"),
    );
    vec![
        example(
            "example-firing-sequence",
            1,
            "Section 1.1",
            "The firing sequence from (4,2,0) to (0,2,0) on K_4.",
            three,
            None,
            firing_sequence as fn(&mut Sheet) -> Check,
        ),
        example(
            "example-paths",
            2,
            "ex-7",
            "The skeletal paths of height 3, and the rotated ones.",
            three,
            None,
            paths_of_height_three,
        ),
        example(
            "example-integral-paths",
            2,
            "ex-8",
            "With integer columns alone, the count depends on k.",
            halves,
            None,
            integral_paths,
        ),
        example(
            "example-area-vectors",
            2,
            "ex-10",
            "The skeletal area vectors of height 3.",
            three,
            None,
            vectors_of_height_three,
        ),
        example(
            "example-skeletal-range",
            2,
            "ex-11",
            "A path that is k-skeletal for k = 2 and 3 only.",
            fourteen,
            Some((PATH_11, false)),
            skeletal_range,
        ),
        example(
            "example-rational-cycling",
            2,
            "ex-13",
            "The 0-skeletal images of the paths of Example 8.",
            halves,
            Some(("3/2 3/2", false)),
            rational_cycling,
        ),
        example(
            "example-class",
            2,
            "ex-17",
            "A class of four vectors, and which is skeletal for which k.",
            fourteen,
            Some(("1 1 1 2 6 10 10 10 10 10 11 15 15 15", false)),
            class_of_four,
        ),
        example(
            "example-labeled-path",
            3,
            "ex-22",
            "The labeled path of the function in Table 1.",
            twelve,
            Some((TABLE_1, true)),
            labeled_path,
        ),
        example(
            "example-runs",
            3,
            "ex-24",
            "Its runs, and the 1,663,200 functions on its path.",
            twelve,
            None,
            runs_of_the_path,
        ),
        example(
            "example-class-runs",
            3,
            "ex-27",
            "The runs of the class of Example 17.",
            fourteen,
            None,
            runs_of_the_class,
        ),
        example(
            "example-class-steps",
            3,
            "ex-28",
            "The class of the path of Example 22, step by step.",
            twelve,
            None,
            class_steps,
        ),
        example(
            "example-function-image",
            3,
            "ex-29",
            "The 4-skeletal image of that function, in Table 2.",
            twelve,
            Some((TABLE_2, true)),
            function_image,
        ),
        example(
            "example-firing",
            4,
            "ex-31",
            "A configuration's labeled path, and who can fire.",
            six,
            Some((CHIPS_31, true)),
            firing,
        ),
        example(
            "example-borrowing-sizes",
            4,
            "ex-33",
            "The sizes of the sets that can borrow there.",
            six,
            None,
            borrowing_sizes,
        ),
        example(
            "example-borrowing",
            4,
            "ex-35",
            "Borrowing at its four poorest vertices.",
            six,
            None,
            borrowing,
        ),
        example(
            "example-first-return",
            6,
            "ex-41",
            "The decomposition of a path, and its image under φ.",
            (8, "2", "1"),
            None,
            first_return,
        ),
    ]
}

impl Example {
    pub fn job(&self) -> Box<dyn Job> {
        let (trapezoid, check) = (self.case.trapezoid.clone(), self.check);
        Box::new(Steps::new(
            Estimate::whole(100_000, "comparison with the paper's figures"),
            move |_, objects| {
                Ok(check(&mut Sheet {
                    paper: &trapezoid,
                    figures: objects,
                })?)
            },
        ))
    }
}

fn firing_sequence(sheet: &mut Sheet) -> Check {
    let (paper, mut d) = (sheet.paper, vector("4 2 0"));
    for (set, printed) in [
        (&[1][..], "(True, (1,3,1), False, False)"),
        (&[2], "(True, (2,0,2), True, False)"),
        (&[1, 3], "(True, (0,2,0), True, True)"),
    ] {
        let was_legal = paper.can_fire(&d, set);
        d = paper.fire(&d, set);
        sheet.figure(
            "legal, the result, stable, superstable",
            (was_legal, &d, paper.c1(&d, 0), paper.c1(&d, 2)),
            printed,
        )?;
    }
    Ok(())
}

fn paths_of_height_three(sheet: &mut Sheet) -> Check {
    let printed = [
        "NENENE ENENNE NEENNE ENNENE EENNNE",
        "NENENE NENNEE NNEENE ENNENE ENNNEE",
        "NENENE NENNEE NNEENE NNENEE NNNEEE",
    ];
    let paths = (0..3)
        .map(|k| sheet.lattice_paths(|x| sheet.paper.is_skeletal_path(x, k)))
        .collect_vec();
    paths.iter().zip(printed).try_for_each(|(paths, printed)| {
        sheet.set("SKP_k", paths.iter().map(|x| word(x, 0, 3)), printed)
    })?;
    sheet.set(
        "SKP_0, adjusted",
        paths[0].iter().map(|x| word(x, -1, 2)),
        "ENENEN ENEENN EEENNN EENENN EENNEN",
    )
}

fn integral_paths(sheet: &mut Sheet) -> Check {
    let paper = sheet.paper;
    let words = |paths: Vec<Vector>| paths.into_iter().map(|x| word(&x, 0, 3));
    sheet.set(
        "the paths with (P1) for k = 0",
        words(sheet.lattice_paths(|x| paper.p1(x, 0))),
        "ENNEE NENEE NNEEE",
    )?;
    sheet.set(
        "the 0-skeletal ones",
        words(sheet.lattice_paths(|x| paper.is_skeletal_path(x, 0))),
        "",
    )?;
    sheet.set(
        "the 1-skeletal ones",
        words(sheet.lattice_paths(|x| paper.is_skeletal_path(x, 1))),
        "NENEE NNEEE",
    )
}

fn vectors_of_height_three(sheet: &mut Sheet) -> Check {
    let printed = [
        "(1,1,1) (0,0,1) (1,0,1) (0,1,1) (-1,0,1)",
        "(1,1,1) (1,1,2) (1,2,1) (0,1,1) (0,1,2)",
        "(1,1,1) (1,1,2) (1,2,1) (1,2,2) (1,2,3)",
    ];
    let (paper, candidates) = (
        sheet.paper,
        itertools::repeat_n((-3..5).map(Number::from), 3)
            .multi_cartesian_product()
            .collect_vec(),
    );
    (0..3).try_for_each(|k| {
        sheet.set(
            "SKV_k",
            candidates.iter().filter(|g| paper.is_skeletal(g, k)),
            printed[k],
        )
    })
}

fn skeletal_range(sheet: &mut Sheet) -> Check {
    let (paper, x) = (sheet.paper, vector(PATH_11));
    let g = paper.area_vector(&x);
    sheet.figure("the word", word(&x, 0, 14), "NNNEEEENNNENEEEENEEEENNNNNEN")?;
    sheet.figure("the area vector", &g, "(4,5,6,3,4,5,5,2,-1,0,1,2,3,3)")?;
    let ranges = [Trapezoid::a1, Trapezoid::a2]
        .map(|condition| crate::text::ranges((0..14).filter(|&k| condition(paper, &g, k))));
    sheet.figure("the k with (A1), and with (A2)", ranges, "(0..3, 2..13)")?;
    sheet.figure(
        "the k for which it is skeletal",
        sheet.skeletal_for(&g),
        "2..3",
    )
}

fn rational_cycling(sheet: &mut Sheet) -> Check {
    for (x, printed) in [
        ("0 0", "((1/2,2), True, ((6,(-1,1/2))))"),
        ("0 1", "((1/2,1), True, ((2,(0,1/2))))"),
    ] {
        let g = sheet.area_vector(x);
        let image = sheet
            .paper
            .least_with_pos_above(&g, 0)
            .into_iter()
            .filter(|(_, h)| sheet.paper.is_skeletal(h, 0))
            .collect_vec();
        sheet.figure(
            "g, whether it is 1-skeletal, and the power of C to its image",
            (&g, sheet.paper.is_skeletal(&g, 1), image),
            printed,
        )?;
    }
    Ok(())
}

fn class_of_four(sheet: &mut Sheet) -> Check {
    let (paper, g) = (sheet.paper, vector(VECTOR_17));
    let raised = paper.cycle_by(&g, -14);
    sheet.figure(
        "g*, and whether it is in S",
        (&raised, paper.is_in_s(&raised)),
        "((7,8,9,9,6,3,4,5,6,7,7,4,5,6), False)",
    )?;
    sheet.figure(
        "the Dyck vector",
        paper.to_dyck(&g),
        "(3,4,5,6,7,7,4,5,6,3,4,5,5,2)",
    )?;
    let class = paper.class_with_powers(&paper.cycle_by(&raised, 5));
    let members = "((0,(3,4,5,6,7,7,4,5,6,3,4,5,5,2)), \
        (6,(4,5,6,3,4,5,5,2,-1,0,1,2,3,3)), \
        (9,(3,4,5,5,2,-1,0,1,2,3,3,0,1,2)), \
        (13,(2,-1,0,1,2,3,3,0,1,2,-1,0,1,1)))";
    sheet.figure("the class, with the powers of C", &class, members)?;
    sheet.figure(
        "pos, and the k for which each is skeletal",
        class
            .iter()
            .map(|(_, h)| (pos(h), sheet.skeletal_for(h)))
            .collect_vec(),
        "((14,4..13), (4,2..3), (2,), (2,0..1))",
    )
}

fn labeled_path(sheet: &mut Sheet) -> Check {
    let path = sheet.paper.labeled_path(&vector(TABLE_1));
    sheet.figure("the area vector", path.g, "(5,7,9,11,10,10,6,8,6,8,10,11)")?;
    sheet.figure("the labels", path.w, "(4,7,8,11,1,3,2,5,6,9,12,10)")
}

fn runs_of_the_path(sheet: &mut Sheet) -> Check {
    let runs = path_runs(&path_of(&vector(TABLE_1)));
    sheet.set("the runs of the path", &runs, "4 1 1 2 3 1")?;
    sheet.set(
        "the runs of its area vector",
        sheet.paper.runs(&sheet.area_vector(TABLE_1)),
        "4 1 1 2 3 1",
    )?;
    sheet.figure("the functions on the path", multinomial(&runs), "1663200")
}

fn runs_of_the_class(sheet: &mut Sheet) -> Check {
    let (paper, class) = (sheet.paper, sheet.paper.class(&vector(VECTOR_17)));
    sheet.figure("the size of the class", class.len(), "4")?;
    class
        .iter()
        .try_for_each(|g| sheet.set("the runs", paper.runs(g), "5 1 3 3 1 1"))
}

fn class_steps(sheet: &mut Sheet) -> Check {
    let paper = sheet.paper;
    let class = std::iter::successors(Some(sheet.area_vector(TABLE_1)), |g| paper.next_in_class(g))
        .take(9)
        .collect_vec();
    let members = "((5,7,9,11,10,10,6,8,6,8,10,11), (6,8,6,8,10,11,-1,1,3,5,4,4), \
        (6,8,10,11,-1,1,3,5,4,4,0,2), (-1,1,3,5,4,4,0,2,0,2,4,5))";
    sheet.figure("the class", &class, members)?;
    sheet.figure(
        "pos, and the k for which each is skeletal",
        class
            .iter()
            .map(|g| (pos(g), sheet.skeletal_for(g)))
            .collect_vec(),
        "((12,5..11), (5,3..4), (1,), (3,0..2))",
    )?;
    class
        .iter()
        .try_for_each(|g| sheet.set("the runs", paper.runs(g), "4 1 1 2 3 1"))
}

fn function_image(sheet: &mut Sheet) -> Check {
    let (paper, f) = (sheet.paper, vector(TABLE_1));
    let image = paper.function_to_skeletal(&f, 4);
    sheet.figure(
        "f is 7-skeletal, and its image is 4-skeletal",
        (
            paper.is_skeletal_function(&f, 7),
            paper.is_skeletal_function(&image, 4),
        ),
        "(True, True)",
    )?;
    sheet.figure(
        "the cycled labels",
        paper.labeled_path(&image).w,
        "(2,5,6,9,12,10,4,7,8,11,1,3)",
    )?;
    sheet.figure("the image", image, &shown(&vector(TABLE_2)))
}

fn firing(sheet: &mut Sheet) -> Check {
    let (paper, d) = (sheet.paper, vector(CHIPS_31));
    let (path, x) = (paper.labeled_path(&d), path_of(&d));
    sheet.figure(
        "the columns, the labels and the area vector",
        (&x, path.w, path.g),
        "((1,4,5,5,8,14), (2,1,3,4,6,5), (3,2,3,5,4,0))",
    )?;
    sheet.figure("the word", word(&x, 0, 14), "ENEEENENNEEENEEEEEEN")?;
    sheet.set(
        "the sets that can fire",
        paper.vertex_sets(6).filter(|set| paper.can_fire(&d, set)),
        "(5)",
    )?;
    sheet.figure(
        "D once vertex 5 has fired",
        paper.fire(&d, &[5]),
        "(6,3,7,7,0,10)",
    )
}

fn borrowing_sizes(sheet: &mut Sheet) -> Check {
    let (paper, d) = (sheet.paper, vector(CHIPS_31));
    sheet.set(
        "the sizes of the sets that can borrow",
        paper
            .vertex_sets(6)
            .filter(|set| paper.can_borrow(&d, set))
            .map(|set| set.len())
            .dedup(),
        "1 2 4 5 6",
    )
}

fn borrowing(sheet: &mut Sheet) -> Check {
    let after = sheet.paper.borrow(&vector(CHIPS_31), &[2, 1, 3, 4]);
    sheet.figure("D after the borrowing", &after, "(12,9,13,13,6,0)")?;
    sheet.figure(
        "its area vector",
        sheet.paper.labeled_path(&after).g,
        "(4,0,-1,-2,-1,1)",
    )
}

fn first_return(sheet: &mut Sheet) -> Check {
    let (maps, parsed) = (FirstReturn { m: 2 }, |text| {
        Word::parse(text).unwrap_or_default()
    });
    let path = "NNEEEENNENEEENNEEENEEEEEE";
    for (word, factors) in [
        (path, "NEEE E NNENEEENNEEENEEEEEE"),
        ("NNENEEENNEEENEEEEEE", "NENEEENNEEENEEEE E E"),
        ("NENEEENNEEENEEEE", "E NEEE NNEEENEEEE"),
        ("NNEEENEEEE", "NEEE NEEE E"),
    ] {
        sheet.figure(
            "the factors",
            maps.decompose(&parsed(word))
                .unwrap_or_default()
                .iter()
                .join("|"),
            &factors.replace(' ', "|"),
        )?;
    }
    sheet.figure(
        "φ for k = 1",
        maps.phi(&parsed(path), 1).unwrap_or_default().to_string(),
        "NNEEEE EEN NENEEE ENNEEE NEEE",
    )
}
