//! The paper's functions and families, as circuits.

use itertools::Itertools;
use skeletal_core::families::Family;
use skeletal_core::{Group, Number, Trapezoid};

use super::circuit::{Circuit, FALSE, TRUE, Wire};
use super::symbolic::{Compiler, Symbol};
use crate::families::{Combination, PaperFamily};
use crate::ir::{Arguments, Builtin, Comparison, Operator, Place, Shape};
use crate::value::{SharedFamily, Value};

/// A vector and its parameters, as integers over one denominator.
struct Vector {
    g: Vec<Wire>,
    m: i64,
    c: i64,
    denominator: i64,
}

impl Compiler<'_> {
    /// The case's m and c, or those of the call's keywords.
    fn parameters(&self, call: &Arguments<Symbol>) -> Option<Trapezoid<Number>> {
        let case = &self.case.trapezoid;
        let given = |name: &str, own: &Number| match call.get(name) {
            Some(symbol) => symbol.clone().known()?.as_number(),
            None => Some(own.clone()),
        };
        let m = given("m", &case.m).filter(|m| *m >= 0.into())?;
        let c = given("c", &case.c).filter(|c| *c > 0.into())?;
        Some(Trapezoid::new(case.n, m, c))
    }

    pub fn of_the_paper(&mut self, builtin: Builtin, call: &Arguments<Symbol>) -> Option<Symbol> {
        let own = &call.named[..builtin.signature().positional];
        let own = own.iter().flatten().cloned().collect_vec();
        let (first, rest) = own.split_first()?;
        let vector = &self.vector(first, &self.parameters(call)?)?;
        if call
            .get("n")
            .is_some_and(|n| n.clone().known() != Some(vector.g.len().into()))
        {
            return None;
        }
        let Vector {
            g,
            m,
            c,
            denominator,
        } = vector;
        let (n, is_classical) = (g.len(), [*m, *c, *denominator] == [1; 3]);
        let k = |k: &Symbol| k.clone().known()?.natural().ok().filter(|&k| k < n);
        let (wire, denominator) = match (builtin, rest) {
            (Builtin::Area, []) => (self.circuit.sum(g)?, *denominator),
            (Builtin::Dinv, []) => {
                let rows: Vec<Wire> = (1..n)
                    .map(|i| self.circuit.weights(&g[i - 1..], *m, *c))
                    .collect::<Option<_>>()?;
                (self.circuit.sum(&rows)?, *denominator)
            }
            (Builtin::Dinv, [w]) if is_classical => (self.labeled_dinv(g, w)?, 1),
            (Builtin::Bounce, []) if is_classical => (self.bounce(vector)?, 1),
            (Builtin::Pos, []) => (
                g.iter().try_fold(FALSE, |pos, &entry| {
                    let (is_positive, longer) = (
                        self.circuit.exceeds(entry, 0)?,
                        self.circuit.offset(pos, 1)?,
                    );
                    self.circuit.select(is_positive, longer, FALSE)
                })?,
                1,
            ),
            (Builtin::IsSkeletal, [which]) => {
                return self
                    .meets(vector, k(which)? + 1, k(which)?)
                    .map(|truth| self.truth_symbol(truth));
            }
            (Builtin::AreaVector, []) => {
                return self
                    .of_function(vector)
                    .and_then(|sorted| self.entries(Shape::Tuple, &sorted.g, *denominator));
            }
            (Builtin::Runs, []) => return self.runs(vector),
            (
                Builtin::CanFire | Builtin::CanBorrow | Builtin::Fire | Builtin::Borrow,
                [Symbol::Known(set)],
            ) if set.is_data() => {
                return self.chip_move(builtin, call, vector, set);
            }
            (Builtin::ToDyck, []) => return self.skeletal_member(vector, n - 1),
            (Builtin::ToSkeletal, [which]) => return self.skeletal_member(vector, k(which)?),
            (Builtin::Cycle, [] | [Symbol::Known(Value::Int(-1_000_000..=1_000_000))]) => {
                let j = rest
                    .first()
                    .map_or(Some(1), |j| j.clone().known()?.small())?;
                let entry = |i: i64| {
                    self.circuit.offset(
                        g[i.rem_euclid(n as i64) as usize],
                        c.checked_mul(-i.div_euclid(n as i64))?,
                    )
                };
                let cycled: Vec<Wire> = (j..j + n as i64).map(entry).collect::<Option<_>>()?;
                return self.entries(Shape::Tuple, &cycled, *denominator);
            }
            _ => return None,
        };
        Some(self.number_symbol(wire, denominator))
    }

    fn vector(&mut self, g: &Symbol, Trapezoid { m, c, .. }: &Trapezoid<Number>) -> Option<Vector> {
        let entries = self
            .items(g.clone())
            .filter(|entries| (1..=200).contains(&entries.len()))?;
        let (mut g, denominator) = self.aligned(
            entries
                .iter()
                .chain(&[m, c].map(|parameter| Symbol::Known(parameter.clone().into()))),
        )?;
        let mut parameter = || {
            self.circuit
                .as_constant(g.pop()?)
                .filter(|&value| value < 1 << 40)
        };
        let (c, m) = (parameter()?, parameter()?);
        Some(Vector {
            g,
            m,
            c,
            denominator,
        })
    }

    fn of_function(&mut self, f: &Vector) -> Option<Vector> {
        let reflected = (0..).zip(self.sorted(f.g.clone())?).map(|(i, x)| {
            self.circuit
                .constant(f.m * i + f.c)
                .and_then(|line| self.circuit.subtract(line, x))
        });
        Some(Vector {
            g: reflected.collect::<Option<_>>()?,
            ..*f
        })
    }

    /// Whether it is a vector of S that ends in so many positive entries, and has no longer stretch above c.
    fn meets(
        &mut self,
        Vector { g, m, c, .. }: &Vector,
        positive: usize,
        stretch: usize,
    ) -> Option<Wire> {
        let circuit = &mut self.circuit;
        let high: Vec<Wire> = g
            .iter()
            .map(|&entry| circuit.exceeds(entry, *c))
            .collect::<Option<_>>()?;
        let mut flaws = vec![high[0]];
        for pair in g.windows(2) {
            flaws.push(
                circuit
                    .subtract(pair[1], pair[0])
                    .and_then(|rise| circuit.exceeds(rise, *m))?,
            );
        }
        for entries in high.windows(stretch + 1) {
            flaws.push(circuit.all(entries)?);
        }
        let least = circuit.join(&g[g.len() - positive..], FALSE, Circuit::min)?;
        flaws.push(circuit.at_most(least, FALSE)?);
        circuit
            .any(&flaws)
            .and_then(|is_flawed| circuit.not(is_flawed))
    }

    pub fn is_member(&mut self, family: &SharedFamily, member: &Symbol) -> Option<Wire> {
        if let Some(Combination {
            left,
            operator,
            right,
            ..
        }) = family.downcast()
        {
            let (left, right) = (
                self.is_member(left, member)?,
                self.is_member(right, member)?,
            );
            let right = if *operator == Operator::Subtract {
                self.circuit.not(right)?
            } else {
                right
            };
            return if *operator == Operator::Or {
                self.circuit.max(left, right)
            } else {
                self.circuit.min(left, right)
            };
        }
        let basic: &PaperFamily = family.downcast()?;
        let n = basic.trapezoid.n;
        let vector = self
            .vector(member, &basic.trapezoid)
            .filter(|vector| vector.g.len() == n && member.sequence().is_some())?;
        // Only where every value that the wires can take is in the group.
        let unit = Number::from(1) / Number::from(vector.denominator);
        if !matches!(basic.group, Group::Lattice(_)) || !basic.group.contains(&unit) {
            return None;
        }
        match basic.family {
            Family::S => self.meets(&vector, 1, n),
            Family::Dyck => self.meets(&vector, n, n),
            Family::Vectors(k) => self.meets(&vector, k + 1, k),
            Family::Functions(k) => self
                .of_function(&vector)
                .and_then(|path| self.meets(&path, k + 1, k)),
            Family::Configurations => self
                .of_function(&vector)
                .and_then(|path| self.meets(&path, 1, n)),
            _ => None,
        }
    }

    fn labeled_dinv(&mut self, g: &[Wire], w: &Symbol) -> Option<Wire> {
        let labels = self.items(w.clone())?;
        let (w, _) = self
            .aligned(&labels)
            .filter(|(w, denominator)| *denominator == 1 && w.len() == g.len())?;
        for (label, sorted) in (1..).zip(self.sorted(w.clone())?) {
            let is_right = self
                .circuit
                .constant(label)
                .and_then(|label| self.circuit.equal(label, sorted))?;
            self.fails_unless(is_right)?;
        }
        let counts = (0..g.len()).tuple_combinations().map(|(i, j)| {
            let (difference, descends) = (
                self.circuit.subtract(g[i], g[j])?,
                self.circuit.at_most(w[j], w[i])?,
            );
            self.circuit.equal(difference, descends)
        });
        let counts: Vec<Wire> = counts.collect::<Option<_>>()?;
        self.circuit.sum(&counts)
    }

    fn runs(&mut self, Vector { g, m, .. }: &Vector) -> Option<Symbol> {
        let (circuit, mut length, mut lengths) = (&mut self.circuit, TRUE, Vec::new());
        for pair in g.windows(2) {
            let goes_on = circuit
                .offset(pair[0], *m)
                .and_then(|next| circuit.equal(next, pair[1]))?;
            lengths.push(circuit.select(goes_on, FALSE, length)?);
            length = circuit
                .offset(length, 1)
                .and_then(|longer| circuit.select(goes_on, longer, TRUE))?;
        }
        lengths.push(length);
        Some(Symbol::Padded(
            self.sorted(lengths)?
                .into_iter()
                .rev()
                .map(|length| self.number_symbol(length, 1))
                .collect(),
        ))
    }

    /// A move adds a vector that depends on the set alone, and the plain evaluator supplies that.
    fn chip_move(
        &mut self,
        builtin: Builtin,
        call: &Arguments<Symbol>,
        Vector {
            g: d, denominator, ..
        }: &Vector,
        set: &Value,
    ) -> Option<Symbol> {
        let mover = match builtin {
            Builtin::CanFire | Builtin::Fire => Builtin::Fire,
            _ => Builtin::Borrow,
        };
        let mut on_zeros = call.clone();
        on_zeros.put(
            Place::Named(0),
            Symbol::Known(Value::tuple(vec![0_usize; d.len()]).ok()?),
        );
        let on_zeros = on_zeros
            .try_map(|symbol| symbol.clone().known().ok_or(()))
            .ok()?;
        let changes = self.reference.builtin(mover, &on_zeros).ok()?;
        let (mut after, mut affordable) = (Vec::new(), Vec::new());
        for (vertex, (&chips, change)) in (1_usize..).zip(d.iter().zip(changes.sequence()?)) {
            let left = self.circuit.offset(
                chips,
                (change.as_number()? * (*denominator).into()).to_i64()?,
            )?;
            if self
                .reference
                .compare(Comparison::In, &vertex.into(), set)
                .ok()?
                == (builtin == Builtin::CanFire)
            {
                affordable.push(self.circuit.at_most(FALSE, left)?);
            }
            after.push(left);
        }
        match mover != builtin {
            true => self
                .circuit
                .all(&affordable)
                .map(|truth| self.truth_symbol(truth)),
            false => self.entries(Shape::Tuple, &after, *denominator),
        }
    }

    fn bounce(&mut self, vector: &Vector) -> Option<Wire> {
        let n = vector.g.len();
        let is_dyck = self.meets(vector, n, n)?;
        self.fails_unless(is_dyck)?;
        let (mut row, mut touches) = (self.circuit.constant(n as i64)?, Vec::new());
        for (below, &entry) in vector.g.iter().enumerate().rev() {
            let above = self.circuit.constant(below as i64 + 1)?;
            let (is_here, next) = (
                self.circuit.equal(row, above)?,
                self.circuit.subtract(above, entry)?,
            );
            row = self.circuit.select(is_here, next, row)?;
            touches.push(self.circuit.select(is_here, next, FALSE)?);
        }
        self.circuit.sum(&touches)
    }

    /// The last window of g, g − c, g − 2c, … that ends in k + 1 positive entries.
    fn skeletal_member(&mut self, vector: &Vector, k: usize) -> Option<Symbol> {
        let (
            Vector {
                g, c, denominator, ..
            },
            n,
        ) = (vector, vector.g.len());
        let is_in_s = self.meets(vector, 1, n)?;
        self.fails_unless(is_in_s)?;
        let circuit = &mut self.circuit;
        let raised: Vec<Wire> = g[n - k..]
            .iter()
            .map(|&entry| circuit.offset(entry, *c))
            .collect::<Option<_>>()?;
        let minima: Vec<Wire> = [raised, g.clone()]
            .concat()
            .windows(k + 1)
            .map(|window| circuit.join(window, FALSE, Circuit::min))
            .collect::<Option<_>>()?;
        let (highest, step) = (
            circuit.join(&minima, FALSE, Circuit::max)?,
            circuit.constant(*c)?,
        );
        let level = circuit
            .offset(highest, -1)
            .and_then(|below| circuit.divide(below, step))
            .and_then(|turns| circuit.scale(turns, *c))?;
        let lowered: Vec<Wire> = g
            .iter()
            .map(|&entry| circuit.subtract(entry, level))
            .collect::<Option<_>>()?;
        let extended = lowered
            .iter()
            .map(|&entry| circuit.offset(entry, *c))
            .collect::<Option<Vec<_>>>()?
            .into_iter()
            .chain(lowered)
            .collect_vec();
        let mut window = extended[1..=n].to_vec();
        for (end, &least) in minima.iter().enumerate().skip(1) {
            let is_low = circuit.at_most(least, level)?;
            window = window
                .iter()
                .zip(&extended[end + 1..])
                .map(|(&earlier, &later)| circuit.select(is_low, earlier, later))
                .collect::<Option<_>>()?;
        }
        self.entries(Shape::Tuple, &window, *denominator)
    }
}
