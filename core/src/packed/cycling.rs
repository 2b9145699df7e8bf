//! Powers of the cycling operator C, with a power of its own in each lane.
//!
//! `C^p(g)` is the window of n entries that starts at place p of g followed by g − c. The window is
//! found by two binary digits of p at a time, with no branch that depends on a lane.

use super::lanes::Lanes;
use super::rows::Shape;

/// Many vectors, and room to cycle them.
pub(super) struct Cycler<V> {
    n: usize,
    /// How many binary digits a power below n can have.
    digits: u32,
    /// The vectors, then the same less `drop`, and then padding that no power selects.
    extended: Vec<V>,
    window: Vec<V>,
    spare: Vec<V>,
}

impl<V: Lanes> Cycler<V> {
    pub fn new(shape: &Shape<V>) -> Self {
        let digits = shape.n.next_power_of_two().ilog2().max(2);
        let rows = vec![shape.zero; shape.n + (1 << digits)];
        Self {
            n: shape.n,
            digits,
            extended: rows.clone(),
            window: rows.clone(),
            spare: rows,
        }
    }

    /// Takes the vectors to cycle. An entry loses `drop` as it moves to the end: c for an area
    /// vector, and 0 for labels.
    #[inline(always)]
    pub fn load(&mut self, rows: &[V], drop: V) {
        let (front, back) = self.extended.split_at_mut(self.n);
        for ((first, second), &entry) in front.iter_mut().zip(back).zip(rows) {
            *first = entry;
            *second = entry - drop;
        }
    }

    /// Writes `C^power` of the vectors, for a power below n, with `level` taken from each entry.
    #[inline(always)]
    pub fn write(&mut self, power: V, level: V, image: &mut [V]) {
        let mut digits = self.digits;
        let mut source = &self.extended;
        while digits > 2 {
            let is_odd = digits % 2 == 1;
            digits -= if is_odd { 1 } else { 2 };
            let step = 1 << digits;
            let target = &mut self.spare[..self.n + step - 1];
            if is_odd {
                shift_by_one_digit(source, power, step, target);
            } else {
                shift_by_two_digits(source, power, step, level.splat(0), target);
            }
            std::mem::swap(&mut self.window, &mut self.spare);
            source = &self.window;
        }
        shift_by_two_digits(source, power, 1, level, image);
    }
}

/// Where the binary digit of `power` that is worth `step` is 1.
#[inline(always)]
fn has_digit<V: Lanes>(power: V, step: usize) -> V {
    let digit = power.splat(step as i64);
    (power & digit).equals(digit)
}

#[inline(always)]
fn shift_by_one_digit<V: Lanes>(source: &[V], power: V, step: usize, target: &mut [V]) {
    let moves = has_digit(power, step);
    for ((new, &near), &far) in target.iter_mut().zip(source).zip(&source[step..]) {
        *new = moves.select(far, near);
    }
}

#[inline(always)]
fn shift_by_two_digits<V: Lanes>(source: &[V], power: V, step: usize, level: V, target: &mut [V]) {
    let (low, high) = (has_digit(power, step), has_digit(power, 2 * step));
    let len = target.len();
    let (by_0, by_1) = (&source[..len], &source[step..][..len]);
    let (by_2, by_3) = (&source[2 * step..][..len], &source[3 * step..][..len]);
    for i in 0..len {
        let near = high.select(by_2[i], by_0[i]);
        let far = high.select(by_3[i], by_1[i]);
        target[i] = low.select(far, near) - level;
    }
}
