//! The sampler of [`Probes::sampled`]. Stored work names its samples by number, so they must not change.

use num_bigint::BigInt;
use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};
use rand_pcg::Pcg64;

use super::scales::remainders;
use super::{
    Family, Probes, column_range, generators, has_rim, is_field, is_of_functions, skeletal_k,
};
use crate::{Element, Group, Number, Trapezoid};

impl Probes {
    pub(super) fn coarse_sample(&self, steps: &[Number], random: &mut Pcg64) -> Vec<Number> {
        let trapezoid = &self.trapezoid;
        // Most samples of a family with a rim should still fall inside it.
        let family = if random.random_ratio(1, 4) {
            self.family
        } else {
            Family::S
        };
        let (lowest, highest) = column_range(family, trapezoid);
        let mut x: Vec<Number> = Vec::with_capacity(trapezoid.n);
        for i in 0..trapezoid.n {
            let from = x.last().unwrap_or(&lowest).clone();
            let mut candidates =
                (0..8).map(|_| self.column(i, &x, (&from, &highest), steps, random));
            let column = candidates.find(|column| {
                from <= *column && (*column < highest || (*column == highest && has_rim(family)))
            });
            x.push(column.unwrap_or(from));
        }
        if let Some(k) = skeletal_k(self.family, trapezoid.n) {
            x = trapezoid.path(&trapezoid.to_skeletal(&trapezoid.area_vector(&x), k));
        }
        if is_of_functions(self.family) {
            x.shuffle(random);
        }
        self.member_with(x)
    }

    /// A candidate for the column of row i.
    fn column(
        &self,
        i: usize,
        earlier: &[Number],
        (from, to): (&Number, &Number),
        steps: &[Number],
        random: &mut Pcg64,
    ) -> Number {
        let Trapezoid { n, m, c } = &self.trapezoid;
        let step = steps.choose(random).unwrap_or(c);
        let boundary = match random.random_range(0..6) {
            0 => from.clone(),
            1 => m.times(i),
            2 => self.trapezoid.line(i),
            3 if i > 0 => {
                let j = random.random_range(0..i as u32) as usize;
                &earlier[j] + &(m.times(i - j) + c * &Number::from(random.random_range(-1..=1_i64)))
            }
            _ => {
                let places = (&(to - from) / step).floor() * 2 / (n - i + 1) + 1;
                return from
                    + &(step
                        * &Number::from((places * BigInt::from(random.random::<u32>())) >> 32));
            }
        };
        match random.random_range(0..6) {
            0 => &boundary - step,
            1 => &boundary + step,
            _ => boundary,
        }
    }
}

pub(super) fn small_elements(trapezoid: &Trapezoid<Number>, group: &Group) -> Vec<Number> {
    let c = &trapezoid.c;
    let mut steps = Vec::new();
    if is_field(group) {
        steps.extend([2, 3, 5, 12].map(|parts| c / &Number::from(parts)));
    }
    match &generators(trapezoid, group)[..] {
        [rational, irrational] => {
            steps.extend(
                remainders(rational, irrational)
                    .filter(|step| step < c)
                    .take(4),
            );
        }
        units if steps.is_empty() => steps.extend_from_slice(units),
        _ => {}
    }
    steps
}
