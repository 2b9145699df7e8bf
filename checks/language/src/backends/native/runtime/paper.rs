//! The paper's functions on machine integers. They are those of `core`, which the plain evaluator
//! calls too. A fraction is its numerator over the common denominator of the vector, m and c.

use itertools::Itertools;
use skeletal_core::Trapezoid;
use skeletal_core::families::Family;
use skeletal_core::paths::{FirstReturn, LabeledPath, bounce, pos};

use super::arena::{Arena, Run};
use crate::fault::MAX_N;
use crate::ir::Builtin;

/// With entries and parameters below this, no function overflows.
const NARROW: u64 = 1 << 30;
/// A class or a word that may be longer is left to the plain evaluator.
const MAX_LENGTH: i64 = 1 << 16;

pub enum Answer {
    Word(i64),
    Vector(Vec<i64>),
    Vectors(Vec<Vec<i64>>),
}

/// One call. `None` from any of its methods leaves it to the plain evaluator.
pub struct Call<'a> {
    trapezoid: Trapezoid<i64>,
    g: &'a [i64],
    denominator: i64,
    arena: &'a Arena,
    /// The words after those of the vector, m and c.
    further: &'a [i64],
}

fn signed(values: Vec<usize>) -> Answer {
    Answer::Vector(values.into_iter().map(|value| value as i64).collect())
}

impl<'a> Call<'a> {
    pub fn new(arena: &'a Arena, denominator: i64) -> Option<Self> {
        let (&[address, len, m, c], further) = arena.exchange().split_first_chunk()?;
        let g = arena.words(address, len as usize);
        let sizes = g
            .iter()
            .chain([&m, &c])
            .fold(0, |all, entry| all | entry.unsigned_abs());
        let is_valid = sizes < NARROW && m >= 0 && c > 0 && (1..=MAX_N).contains(&g.len());
        is_valid.then(|| Self {
            trapezoid: Trapezoid::new(g.len(), m, c),
            g,
            denominator,
            arena,
            further,
        })
    }

    pub fn steps(&self, builtin: Builtin) -> usize {
        const AN_ALLOCATION: usize = 15;
        let n = self.g.len();
        match builtin {
            Builtin::Pos | Builtin::Bounce | Builtin::IsSkeletal => 2 * n,
            Builtin::Dinv => n + n * n / 4,
            Builtin::FirstReturn | Builtin::FirstReturnInverse => {
                let factors = (self.trapezoid.m as usize + 1).min(MAX_LENGTH as usize);
                n * factors * (4 * AN_ALLOCATION + n)
            }
            _ => 3 * AN_ALLOCATION + 6 * n + n * n / 8,
        }
    }

    pub fn is_in(&self, family: Family) -> bool {
        family.contains(&self.trapezoid, self.g)
    }

    fn k(&self) -> Option<usize> {
        usize::try_from(self.further[0])
            .ok()
            .filter(|k| *k < self.g.len())
    }

    fn is_classical(&self) -> Option<()> {
        ([self.denominator, self.trapezoid.m, self.trapezoid.c] == [1; 3]).then_some(())
    }

    /// Distinct numbers from 1 to n, of which there is at least one.
    fn vertices(&self) -> Option<Vec<usize>> {
        let run = Run::at(self.further);
        let vertices = self.arena.words(run.address, run.len);
        let is_valid = |(place, vertex): (usize, &i64)| {
            (1..=self.g.len() as i64).contains(vertex) && !vertices[..place].contains(vertex)
        };
        let is_set = !vertices.is_empty() && vertices.iter().enumerate().all(is_valid);
        is_set.then(|| vertices.iter().map(|vertex| *vertex as usize).collect())
    }

    pub fn answer(&self, builtin: Builtin, is_labeled: bool) -> Option<Answer> {
        let Self { trapezoid, g, .. } = self;
        Some(match builtin {
            Builtin::Dinv if is_labeled => {
                let w = self.vertices().filter(|labels| labels.len() == g.len())?;
                Answer::Word(trapezoid.labeled_weight(&LabeledPath { g: g.to_vec(), w }))
            }
            Builtin::Dinv => Answer::Word(trapezoid.dinv(g)),
            Builtin::Bounce if trapezoid.is_dyck(g) => self
                .is_classical()
                .map(|()| Answer::Word(bounce(g) as i64))?,
            Builtin::Pos => Answer::Word(pos(g) as i64),
            Builtin::Runs => signed(trapezoid.runs(g)),
            Builtin::IsSkeletal => Answer::Word(trapezoid.is_skeletal(g, self.k()?).into()),
            Builtin::AreaVector => Answer::Vector(trapezoid.labeled_path(g).g),
            Builtin::Labels => signed(trapezoid.labeled_path(g).w),
            Builtin::Cycle if self.further[0].unsigned_abs() < NARROW => {
                Answer::Vector(trapezoid.cycle_by(g, self.further[0]))
            }
            Builtin::EquivalenceClass if trapezoid.is_in_s(g) => self.class()?,
            Builtin::ToDyck | Builtin::ToSkeletal if trapezoid.is_in_s(g) => {
                Answer::Vector(trapezoid.to_skeletal(g, self.k()?))
            }
            Builtin::FunctionToSkeletal if Family::Configurations.contains(trapezoid, g) => {
                Answer::Vector(trapezoid.function_to_skeletal(g, self.k()?))
            }
            Builtin::FirstReturn if trapezoid.is_dyck(g) => {
                Answer::Vector(self.first_return()?.phi_of_vector(g, self.k()?)?)
            }
            Builtin::FirstReturnInverse if trapezoid.is_skeletal(g, self.k()?) => {
                Answer::Vector(self.first_return()?.psi_of_vector(g, self.k()?)?)
            }
            Builtin::CanFire => Answer::Word(trapezoid.can_fire(g, &self.vertices()?).into()),
            Builtin::CanBorrow => Answer::Word(trapezoid.can_borrow(g, &self.vertices()?).into()),
            Builtin::Fire => Answer::Vector(trapezoid.fire(g, &self.vertices()?)),
            Builtin::Borrow => Answer::Vector(trapezoid.borrow(g, &self.vertices()?)),
            _ => return None,
        })
    }

    fn class(&self) -> Option<Answer> {
        let Trapezoid { n, m, c } = self.trapezoid;
        // Each member lowers an entry by c, and no Dyck vector is higher than the trapezoid.
        let most_members = (m * n as i64 / c + 1).checked_mul(n as i64)?;
        (most_members <= MAX_LENGTH).then(|| {
            let dyck = self.trapezoid.to_dyck(self.g);
            let members = std::iter::successors(Some(dyck), |g| self.trapezoid.next_in_class(g));
            Answer::Vectors(members.collect_vec())
        })
    }

    fn first_return(&self) -> Option<FirstReturn> {
        let Trapezoid { n, m, c } = self.trapezoid;
        let is_defined = self.denominator == 1 && c == 1 && m >= 1 && m * n as i64 <= MAX_LENGTH;
        is_defined.then_some(FirstReturn { m: m as usize })
    }
}

impl Answer {
    /// Its words, and how many it has put in the arena.
    pub fn write(self, arena: &mut Arena) -> Option<([i64; 2], usize)> {
        match self {
            Self::Word(word) => Some(([word, 0], 0)),
            Self::Vector(vector) => Some((arena.run_of(&vector, 1)?.words(), vector.len())),
            Self::Vectors(vectors) => {
                let runs = vectors
                    .iter()
                    .map(|vector| Some(arena.run_of(vector, 1)?.words()));
                let runs: Vec<[i64; 2]> = runs.collect::<Option<_>>()?;
                let written = vectors.iter().map(Vec::len).sum();
                Some((arena.run_of(runs.as_flattened(), 2)?.words(), written))
            }
        }
    }
}
