//! Rational Dyck paths, which are not a family of the paper.

use super::rule::{Link, Rule};
use super::{Grain, Listing, TooLarge};

/// The paths with `a` north steps and `b` east steps that stay weakly above the diagonal, each as
/// the columns of its north steps: 0 ≤ x₀ ≤ x₁ ≤ … with xᵢ ≤ bi/a.
///
/// ```
/// let paths = skeletal_core::families::rational_dyck(3, 5)?.tuples();
/// assert_eq!(paths.len(), 7);
/// assert_eq!(paths.get(6), Some(vec![0, 1, 3]));
/// # Ok::<(), skeletal_core::families::TooLarge>(())
/// ```
///
/// # Panics
/// If `a` is 0.
pub fn rational_dyck(a: u16, b: u32) -> Result<Listing, TooLarge> {
    assert!(a > 0, "a path needs a north step");
    let columns = |i: usize| (0, i64::from(b) * i as i64 / i64::from(a));
    let rule = Rule::between(a.into(), Link::Ascending, columns);
    Listing::new(rule, Grain::Points, 1)
}
