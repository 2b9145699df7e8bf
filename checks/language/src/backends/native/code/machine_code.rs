//! Calls machine code, and is called back by it. This is the only `unsafe` in Skeletal: Rust cannot
//! check a function that is made as the program runs.
//!
//! The calls are sound if the word code reads and writes only within the arena. Lowering guards every
//! index and every allocation. The interpreter runs the same code with each access checked, in the
//! tests and on the members that planning tries.
#![allow(unsafe_code)]

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Mutex;

use cranelift_jit::JITModule;

use super::assemble::{HANDED_OVER, assemble};
use super::{Code, Host, ServiceId};
use crate::backends::native::runtime::header;

/// From the arena's address to the fuel left.
type Entry = unsafe extern "C" fn(i64) -> i64;

pub struct MachineCode {
    entry: Entry,
    /// Owns the memory that the code lies in.
    module: Mutex<Option<JITModule>>,
}

/// What a service needs. The arena's header holds its address during a call.
struct Caller<'h, H> {
    host: &'h mut H,
    /// A panic cannot unwind through machine code, so it waits here.
    panic: Option<Box<dyn Any + Send>>,
}

/// The one function that machine code calls, with the words that `run` put in the header.
unsafe extern "C" fn serve<H: Host>(caller: *mut Caller<H>, service: usize) -> i64 {
    // SAFETY: `run` made the pointer from a live `Caller<H>`, and does not use that until the code returns.
    let caller = unsafe { &mut *caller };
    let served = catch_unwind(AssertUnwindSafe(|| caller.host.serve(ServiceId(service))));
    match served {
        Ok(is_served) => is_served.into(),
        Err(panic) => {
            caller.panic = Some(panic);
            0
        }
    }
}

impl MachineCode {
    /// `None` where Cranelift does not know the processor, or memory may not be executed.
    pub fn new(code: &Code) -> Option<Self> {
        let (module, address) = assemble(code)?;
        Some(Self {
            // SAFETY: the first procedure is assembled with this signature, in the host's C convention.
            entry: unsafe { std::mem::transmute::<*const u8, Entry>(address) },
            module: Mutex::new(Some(module)),
        })
    }

    /// Does the work on one member, and gives the fuel left. `None` hands the member over.
    #[inline]
    pub fn run<H: Host>(&self, host: &mut H) -> Option<i64> {
        let mut caller = Caller { host, panic: None };
        let address = (&raw mut caller).expose_provenance();
        let arena = caller.host.arena();
        arena.set_header(header::CALLER, address as i64);
        arena.set_header(header::SERVE, serve::<H> as *const () as i64);
        let base = arena.base();
        // SAFETY: the module is alive, the header is filled in, and no reference to the arena is held.
        let fuel = unsafe { (self.entry)(base) };
        if let Some(panic) = caller.panic {
            resume_unwind(panic);
        }
        (fuel != HANDED_OVER).then_some(fuel)
    }
}

impl Drop for MachineCode {
    fn drop(&mut self) {
        if let Some(module) = self.module.get_mut().ok().and_then(Option::take) {
            // SAFETY: `run` borrows `self`, so none of the code is running or can run again.
            unsafe { module.free_memory() };
        }
    }
}
