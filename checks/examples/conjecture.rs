//! Tests a conjecture from Rust: `cargo run --example conjecture`.
//!
//! It shows the four things that a caller of the library does: follow the progress, read a typed
//! result, point at an error, and cancel a run.

use std::thread;
use std::time::Duration;

use skeletal_checks::{Error, ErrorKind, Event, Flags, Harness, Standing};

fn heights(n: &str) -> Flags {
    let mut flags = Flags::default();
    flags.n = Some(n.into());
    flags
}

fn main() -> Result<(), Error> {
    // The harness has two threads of its own, and never prints: it tells us what happens.
    let harness = Harness::with(Some(2), |event| {
        if let Event::Progress { done: 0, case, .. } = event {
            println!("starting on {case}");
        }
    })?;

    // A result has a row for each case, and a counterexample is made of values.
    let claim = "all(any(is_skeletal(g, j) for j in range(n)) for g in S())";
    let report = harness.check(claim, &heights("1..5"))?;
    assert!(!report.holds());
    for row in report.rows() {
        if row.standing == Standing::Failed {
            println!("it fails at n = {:?}, with {:?}", row.n, row.witness);
        }
    }

    // An error knows its place in the text.
    if let Err(error) = harness.check("all(aera(g) > 0 for g in S())", &heights("3"))
        && let Some(span) = error.span()
    {
        println!("at `{}`: {}", &span.text[span.bytes], error.message());
    }

    // Another thread can cancel a call that would take days. The harness then stays cancelled.
    let mut flags = heights("25");
    flags.budget = Some("unlimited".into());
    let outcome = thread::scope(|scope| {
        scope.spawn(|| {
            thread::sleep(Duration::from_millis(100));
            harness.cancel();
        });
        harness.check("all(dinv(g) >= 0 for g in Dyck())", &flags)
    });
    assert!(outcome.is_err_and(|error| error.kind() == ErrorKind::Cancelled));
    println!("cancelled");
    Ok(())
}
