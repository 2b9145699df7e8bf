//! Scaling a case to integers, so that the integer code serves lattices, ℚ and ℝ.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::{Group, Number};
use crate::Trapezoid;
use crate::families::{Grain, TooLarge};

/// Entries stay below this over n², so that no sum over pairs of entries leaves an `i64`.
const NARROW_BOUND: i64 = 1 << 56;

/// A case in which every value is an integer multiple of one unit.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Scaled {
    /// The parameters, counted in units.
    pub trapezoid: Trapezoid<BigInt>,
    /// What the integer 1 stands for.
    pub unit: Number,
    /// Whether integer tuples stand for themselves or for cells.
    pub grain: Grain,
}

impl Scaled {
    /// A lattice is scaled to ℤ. Over ℚ and ℝ, with m/c rational, m and c become coprime integers
    /// times n + 1, and a tuple stands for its cell. `None` for any other case, or if m or c is
    /// outside the group.
    pub fn new(trapezoid: &Trapezoid<Number>, group: &Group) -> Option<Self> {
        let Trapezoid { n, m, c } = trapezoid;
        if !group.contains(m) || !group.contains(c) {
            return None;
        }
        let (unit, grain) = match group {
            Group::Lattice(unit) => (unit.clone(), Grain::Points),
            Group::Rationals | Group::Reals => {
                match Group::generated_by(&[m.clone(), c.clone()])? {
                    Group::Lattice(unit) => (unit / Number::from(*n as i64 + 1), Grain::Cells),
                    _ => return None,
                }
            }
            Group::Plane(..) | Group::QuadraticField(_) => return None,
        };
        let trapezoid = Trapezoid::new(*n, (m / &unit).to_integer()?, (c / &unit).to_integer()?);
        Some(Self {
            trapezoid,
            unit,
            grain,
        })
    }

    /// The parameters as machine integers, if the paper's definitions cannot overflow on
    /// entries within 8(mn + c) of zero.
    pub fn narrow(&self) -> Option<Trapezoid<i64>> {
        let Trapezoid { n, m, c } = &self.trapezoid;
        if (m * n + c) * n * n >= BigInt::from(NARROW_BOUND) {
            return None;
        }
        Some(Trapezoid::new(*n, m.to_i64()?, c.to_i64()?))
    }

    /// The machine integers by which its families are listed. One row never meets m, so there m may
    /// be of any size.
    #[doc(hidden)]
    pub fn for_listing(&self) -> Result<Trapezoid<i64>, TooLarge> {
        let flat = || {
            let mut flat = self.clone();
            flat.trapezoid.m = BigInt::ZERO;
            flat.narrow().filter(|flat| flat.n == 1)
        };
        self.narrow().or_else(flat).ok_or(TooLarge)
    }
}
