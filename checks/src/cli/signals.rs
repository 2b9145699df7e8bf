//! Ctrl-C and SIGTERM end a command as incomplete, as soon as its finished work is on disk.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use signal_hook::{consts, flag};

use super::note;
use crate::error::{Error, Exit, Result};
use crate::harness::Harness;

const TICK: Duration = Duration::from_millis(20);

/// Starts the thread that ends the process on a signal.
pub fn listen(harness: Arc<Harness>, can_resume: bool) -> Result<JoinHandle<()>> {
    let interrupted = Arc::new(AtomicBool::new(false));
    for signal in [consts::SIGINT, consts::SIGTERM] {
        // A signal whose handler cannot be set still ends the run, as a kill does.
        let _ = flag::register(signal, Arc::clone(&interrupted));
    }
    // A file that outgrows its limit is then an error to report, as a full disk is.
    #[cfg(unix)]
    let _ = flag::register(consts::SIGXFSZ, Arc::default());
    let wait = move || {
        while !interrupted.load(Ordering::Relaxed) {
            thread::sleep(TICK);
        }
        harness.cancel();
        if can_resume {
            let advice = "interrupted; add --resume to the same command to go on from here";
            note(&format!("\n{}", Error::incomplete(advice)));
        }
        std::process::exit(Exit::Incomplete.code().into());
    };
    thread::Builder::new()
        .spawn(wait)
        .map_err(|cause| Error::new(format!("cannot start a thread: {cause}")))
}
