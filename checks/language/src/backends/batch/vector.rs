//! The paper's definitions on an area vector of wires.

use skeletal_core::families::Conditions;

use super::circuit::{Circuit, FALSE, TRUE, Wire};

/// A vector and its parameters, as integers over one denominator.
pub struct Vector {
    pub g: Vec<Wire>,
    pub m: i64,
    pub c: i64,
    pub denominator: i64,
}

impl Vector {
    /// Whether it is an area vector that meets (A0) and the conditions.
    pub fn meets(&self, circuit: &mut Circuit, conditions: Conditions) -> Option<Wire> {
        let high = self.g.iter().map(|&entry| circuit.exceeds(entry, self.c));
        let high: Vec<Wire> = high.collect::<Option<_>>()?;
        let mut flaws = vec![high[0]];
        for pair in self.g.windows(2) {
            let rise = circuit.subtract(pair[1], pair[0])?;
            flaws.push(circuit.exceeds(rise, self.m)?);
        }
        for stretch in high.windows(conditions.stretch_at_most + 1) {
            flaws.push(circuit.all(stretch)?);
        }
        let last_entries = &self.g[self.g.len() - conditions.pos_at_least..];
        let least = circuit.join(last_entries, FALSE, Circuit::min)?;
        flaws.push(circuit.at_most(least, FALSE)?);
        let is_flawed = circuit.any(&flaws)?;
        circuit.not(is_flawed)
    }

    pub fn pos(&self, circuit: &mut Circuit) -> Option<Wire> {
        let mut pos = FALSE;
        for &entry in &self.g {
            let is_positive = circuit.exceeds(entry, 0)?;
            let longer = circuit.offset(pos, 1)?;
            pos = circuit.select(is_positive, longer, FALSE)?;
        }
        Some(pos)
    }

    /// For each row, the length of the run that ends there, or 0.
    pub fn run_lengths(&self, circuit: &mut Circuit) -> Option<Vec<Wire>> {
        let mut length = TRUE;
        let mut lengths = Vec::new();
        for pair in self.g.windows(2) {
            let highest_next = circuit.offset(pair[0], self.m)?;
            let goes_on = circuit.equal(highest_next, pair[1])?;
            lengths.push(circuit.select(goes_on, FALSE, length)?);
            let longer = circuit.offset(length, 1)?;
            length = circuit.select(goes_on, longer, TRUE)?;
        }
        lengths.push(length);
        Some(lengths)
    }

    /// Of a Dyck vector, for m = c = 1.
    pub fn bounce(&self, circuit: &mut Circuit) -> Option<Wire> {
        let mut row = circuit.constant(self.g.len() as i64)?;
        let mut touches = Vec::new();
        for (below, &entry) in self.g.iter().enumerate().rev() {
            let above = circuit.constant(below as i64 + 1)?;
            let is_here = circuit.equal(row, above)?;
            let next = circuit.subtract(above, entry)?;
            row = circuit.select(is_here, next, row)?;
            touches.push(circuit.select(is_here, next, FALSE)?);
        }
        circuit.sum(&touches)
    }

    /// `C^power(g)`.
    pub fn cycled(&self, circuit: &mut Circuit, power: i64) -> Option<Vec<Wire>> {
        let n = self.g.len() as i64;
        let entry = |i: i64| {
            let drop = self.c.checked_mul(-i.div_euclid(n))?;
            circuit.offset(self.g[i.rem_euclid(n) as usize], drop)
        };
        (power..power + n).map(entry).collect()
    }

    /// The last window of g, g − c, g − 2c, … that ends in k + 1 positive entries, for g in S.
    pub fn last_window(&self, circuit: &mut Circuit, k: usize) -> Option<Vec<Wire>> {
        let n = self.g.len();
        let minima: Vec<Wire> = self
            .after_a_turn_back(circuit, &self.g, k)?
            .windows(k + 1)
            .map(|window| circuit.join(window, FALSE, Circuit::min))
            .collect::<Option<_>>()?;
        // The last multiple of c that some k + 1 entries in a row exceed.
        let highest = circuit.join(&minima, FALSE, Circuit::max)?;
        let below = circuit.offset(highest, -1)?;
        let c = circuit.constant(self.c)?;
        let turns = circuit.divide(below, c)?;
        let level = circuit.scale(turns, self.c)?;

        let lowered = self.g.iter().map(|&entry| circuit.subtract(entry, level));
        let lowered: Vec<Wire> = lowered.collect::<Option<_>>()?;
        let extended = self.after_a_turn_back(circuit, &lowered, n)?;
        let mut window = extended[1..=n].to_vec();
        for (end, &least) in minima.iter().enumerate().skip(1) {
            let is_low = circuit.at_most(least, level)?;
            for (entry, &later) in window.iter_mut().zip(&extended[end + 1..]) {
                *entry = circuit.select(is_low, *entry, later)?;
            }
        }
        Some(window)
    }

    /// The last `count` entries of g + c, and then g.
    fn after_a_turn_back(
        &self,
        circuit: &mut Circuit,
        g: &[Wire],
        count: usize,
    ) -> Option<Vec<Wire>> {
        let raised = g[g.len() - count..]
            .iter()
            .map(|&entry| circuit.offset(entry, self.c));
        raised.chain(g.iter().copied().map(Some)).collect()
    }
}
