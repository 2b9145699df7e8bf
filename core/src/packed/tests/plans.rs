//! Which lanes a case gets, and what it costs.

use crate::Trapezoid;
use crate::packed::Kernel;

/// Costs decide which cases a budget allows, so a change to them must be deliberate.
#[test]
fn costs_are_those_that_budgets_were_set_by() {
    let costs = |n, m, c| {
        Kernel::ALL.map(|kernel| kernel.steps_per_slot(&Trapezoid::new(n, m, c)).unwrap_or(0))
    };
    assert_eq!(
        costs(14, 1, 1),
        [41, 72, 85, 294, 2, 110, 5, 390, 11, 9176, 9176]
    );
    assert_eq!(
        costs(11, 40, 3),
        [587, 945, 1075, 8759, 3, 136, 8, 481, 16, 1803, 1803]
    );
    assert_eq!(
        costs(7, 5000, 70),
        [2249, 3233, 3515, 17008, 4, 95, 7, 259, 0, 144, 144]
    );
    assert_eq!(
        costs(100, 0, 2),
        [49, 249, 346, 536, 13, 8001, 78, 49993, 330, 0, 0]
    );
    assert_eq!(
        costs(60, 1, 5),
        [185, 689, 929, 17002, 8, 2593, 37, 13825, 130, 0, 0]
    );
}

/// With n = 5 and m = 10, the height m(n − 1) + c is 40 + c.
#[test]
fn lanes_widen_once_a_value_would_not_fit() {
    for (kernel, m, largest_c) in [
        (Kernel::Dinv, 10, 77),
        (Kernel::Runs, 1, 119),
        (Kernel::PathBijection, 10, 43),
        (Kernel::PathBijection, 25, 2),
        (Kernel::Chips, 10, 15),
        (Kernel::Chips, 9, 20),
    ] {
        let bytes = |c| kernel.lane_bytes(&Trapezoid::new(5, m, c));
        assert_eq!(bytes(largest_c), Some(1), "{kernel:?}");
        assert_eq!(bytes(largest_c + 1), Some(2), "{kernel:?}");
    }
}

#[test]
fn a_case_beyond_a_limit_gets_no_lanes() {
    let fits = |kernel: Kernel, n, m| kernel.lane_bytes(&Trapezoid::new(n, m, 1)).is_some();
    for kernel in Kernel::ALL {
        assert!(fits(kernel, 120, 0) != (kernel.family() == Kernel::Chips.family()));
        assert!(fits(kernel, 15, 0));
        assert!(!fits(kernel, 121, 0));
        assert!(!fits(kernel, 2, 1 << 31));
    }
    assert!(!fits(Kernel::Chips, 16, 0));
    // Its tally has 2(m + 1) counters at n = 2.
    assert!(fits(Kernel::LabeledDinv, 2, (1 << 17) - 1));
    assert!(!fits(Kernel::LabeledDinv, 2, 1 << 17));
}

#[cfg(target_arch = "x86_64")]
#[test]
fn the_widest_registers_that_are_allowed_are_used() {
    use crate::packed::Instructions;
    use crate::packed::lanes::{Lanes, Register, Task};

    struct Bytes;
    impl Task for Bytes {
        type Output = usize;

        fn run<S: fearless_simd::Simd>(self, _: S) -> usize {
            Register::<S, i8>::LEN
        }
    }
    let level = fearless_simd::Level::new();
    let avx2 = level.as_avx2().map_or(16, |_| 32);
    let best = level.as_avx512().map_or(avx2, |_| 64);
    assert_eq!(
        Instructions::ALL.map(|allowed| allowed.run(Bytes)),
        [best, avx2, 16]
    );
}
