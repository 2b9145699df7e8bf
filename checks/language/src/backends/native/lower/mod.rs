//! From the resolved form to word code, for the types that values have in one scan.
//!
//! Inference and lowering are one walk. A pass writes code on what is known so far, and notes
//! whatever it finds to be wider than it assumed. The first pass that notes nothing is kept.
//!
//! What cannot be compiled becomes code that hands the member over, with a reason. So a construct in
//! a branch that is seldom taken costs little, and an error needs no code of its own.

mod arrangements;
mod builtins;
mod calls;
mod comparisons;
mod constants;
mod conversions;
mod effects;
mod expressions;
mod folds;
mod knowledge;
mod lists;
mod loops;
mod methods;
mod numbers;
mod paper;
mod polynomials;
mod procedures;
mod scan;
mod sequences;
mod sets;
mod slices;
mod statements;
mod streams;
mod tables;
mod types;
mod variables;

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap};
use std::ops::Range;
use std::panic::Location;
use std::rc::Rc;

use super::code::{Bounds, Builder, Exit, Instruction, ReasonId, ServiceId, Word};
use super::runtime::Service;
use crate::backends::contract::{Reference, Refusal};
use crate::ir::Program;
use crate::source::Span;
use crate::value::Case;
use calls::Scope;
use effects::{Access, Head};
use knowledge::Knowledge;
use loops::Release;
use procedures::Recursion;
pub use scan::{DECIDES, Plan, lower};
pub use types::MAX_DENOMINATOR;
use types::{Site, Typed};
use variables::{Edge, Variables};

/// The most nodes that one pass visits, since each call is written out.
const MAX_NODES: usize = 5_000;
const MAX_NESTING: usize = 300;

/// The code does not get past this point: it has jumped, returned or handed the member over.
pub struct Stop;

type Lowered<T> = Result<T, Stop>;

/// Why members are handed over.
#[derive(Default)]
pub struct Reasons(Vec<(Cow<'static, str>, Span)>);

impl Reasons {
    fn add(&mut self, reason: impl Into<Cow<'static, str>>, span: Span) -> ReasonId {
        self.0.push((reason.into(), span));
        ReasonId(self.0.len() - 1)
    }

    pub fn refusal(&self, id: ReasonId) -> Refusal {
        let (reason, span) = &self.0[id.0];
        Refusal::new(reason.clone(), Some(*span))
    }
}

/// One pass.
struct Lowering<'p> {
    program: &'p Program,
    case: &'p Case,
    reference: &'p mut dyn Reference,
    known: &'p mut Knowledge,

    code: Builder,
    services: Vec<Service>,
    reasons: Reasons,
    first_unsupported: Option<ReasonId>,
    /// How many words of the arena's roots are taken.
    roots: usize,
    /// The root of each constant that lies in the arena, and of each shared cache.
    placed: BTreeMap<Site, usize>,
    caches: BTreeMap<Site, usize>,

    span: Span,
    site: Site,
    /// How many sites have been made within each site under each tag.
    occurrences: HashMap<(Site, usize), usize>,
    nodes: usize,
    nesting: usize,

    scope: Rc<Scope>,
    variables: Variables,
    /// The edges that wait at each label.
    labels: Vec<Vec<Edge>>,
    recursions: Vec<Recursion>,

    /// How many instructions some loop pays for.
    billed: usize,
    allocations: usize,
    releases: Vec<Release>,
    accesses: Vec<Access>,
    procedure_accesses: HashMap<Site, Range<usize>>,
    heads: Vec<Head>,
}

impl Lowering<'_> {
    fn site_for(&mut self, tag: usize) -> Site {
        let occurrence = self.occurrences.entry((self.site, tag)).or_default();
        *occurrence += 1;
        self.known.site(self.site, tag, *occurrence)
    }

    /// It is named after the line that asks for it, so that another way through one node, in a later
    /// pass, gets sites of its own.
    #[track_caller]
    fn new_site(&mut self) -> Site {
        self.site_for(std::ptr::from_ref(Location::caller()).addr())
    }

    fn at_site<T>(&mut self, site: Site, code: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.site, site);
        let result = code(self);
        self.site = outer;
        result
    }

    fn at_node<N, T>(
        &mut self,
        node: &N,
        span: Span,
        code: impl FnOnce(&mut Self) -> Lowered<T>,
    ) -> Lowered<T> {
        const FAILS: &str = "a number outgrows 64 bits, memory runs short, or there is an error";
        self.nodes += 1;
        if self.nodes > MAX_NODES || self.nesting > MAX_NESTING {
            return self.unsupported("the code is too long, once its calls are written out");
        }
        let outer_span = std::mem::replace(&mut self.span, span);
        let outer_reason = std::mem::replace(&mut self.code.reason, self.reasons.add(FAILS, span));
        let site = self.site_for(std::ptr::from_ref(node).addr());
        self.nesting += 1;
        let result = self.at_site(site, code);
        self.nesting -= 1;
        self.span = outer_span;
        self.code.reason = outer_reason;
        result
    }

    /// Lowers a part of a node's work, which counts towards the limits as a node does.
    fn deeper<T>(&mut self, code: impl FnOnce(&mut Self) -> Lowered<T>) -> Lowered<T> {
        static PART: u8 = 0;
        self.at_node(&PART, self.span, code)
    }

    /// Hands over every member that gets here.
    fn unsupported<T>(&mut self, reason: impl Into<Cow<'static, str>>) -> Lowered<T> {
        let reason = self.reasons.add(reason, self.span);
        self.first_unsupported.get_or_insert(reason);
        self.code.exit(Exit::HandOver(reason));
        Err(Stop)
    }

    fn does_not_apply<T>(&mut self, what: &str, value: &Typed) -> Lowered<T> {
        self.unsupported(format!("{what} is not compiled for {}", value.kind.name()))
    }

    /// Calls on the runtime, for results within these bounds.
    fn serve(&mut self, service: Service, arguments: &[Word], results: &[Bounds]) -> Vec<Word> {
        let results = results.iter().map(|bounds| self.code.register(*bounds));
        let results = Vec::from_iter(results);
        self.allocations += usize::from(service.allocates());
        self.code.push(Instruction::Serve {
            service: ServiceId(self.services.len()),
            arguments: arguments.to_vec(),
            results: results.clone(),
            on_failure: self.code.reason,
            is_rare: matches!(service, Service::Reserve { .. }),
        });
        self.services.push(service);
        results.into_iter().map(Word::Register).collect()
    }
}
