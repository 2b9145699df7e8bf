//! What a name means: a variable, an import, a definition, a parameter or a built-in, in that order.

use super::Resolver;
use crate::fault::{Outcome, invalid};
use crate::ir::imports::Imported;
use crate::ir::prelude::{self, PRELUDE_TEXT};
use crate::ir::{Builtin, Effect, FunctionId, INDETERMINATES, Kind, Literal, Parameter, Slot};
use crate::source::Span;
use crate::syntax;
use crate::text::unknown;

pub const PARAMETERS: [(&str, Parameter); 4] = [
    ("n", Parameter::N),
    ("m", Parameter::M),
    ("c", Parameter::C),
    ("k", Parameter::K),
];

/// Why one of Python's names has no meaning here.
fn refusal(name: &str) -> Option<&'static str> {
    Some(match name {
        "print" | "open" | "input" => "a function does no input or output",
        "str" | "repr" | "format" | "chr" | "ord" | "bin" | "hex" => "there are no strings",
        "float" | "complex" | "round" => "all arithmetic is exact",
        "isinstance" | "type" | "object" | "super" => "there are no classes",
        _ => return None,
    })
}

impl Resolver<'_> {
    pub(super) fn variable(&self, name: &str) -> Option<Slot> {
        let mut variables = self.variables.iter();
        variables.rposition(|variable| variable.is_visible && variable.name == name)
    }

    fn import(&self, name: &str, span: Span) -> Option<&Imported> {
        self.imports.get(&span.text)?.get(name)
    }

    /// The module that an expression names, if it does.
    pub(super) fn module(&self, expr: &syntax::Expr) -> Option<String> {
        let syntax::Kind::Name(name) = &expr.kind else {
            return None;
        };
        match self.import(name, expr.span)? {
            Imported::Module(module) if self.variable(name).is_none() => Some(module.clone()),
            _ => None,
        }
    }

    pub(super) fn name(&mut self, name: &str, span: Span) -> Outcome<Kind> {
        if let Some(slot) = self.variable(name) {
            self.reads.push(slot);
            return Ok(Kind::Local(slot));
        }
        match self.import(name, span).cloned() {
            Some(Imported::Member(member)) => return self.standard_name(&member.text),
            Some(Imported::Module(_)) => {
                return invalid(format!("`{name}` is a module; name one of its functions"));
            }
            None => {}
        }
        let names = match span.text {
            PRELUDE_TEXT => &self.prelude_names,
            _ => &self.own_names,
        };
        if let Some(&id) = names.get(name) {
            return Ok(self.top_level(id));
        }
        match self.parameters.get(name) {
            Some(parameter) if span.text != PRELUDE_TEXT => Ok(Kind::Parameter(parameter.clone())),
            _ => self.standard_name(name),
        }
    }

    fn top_level(&mut self, id: FunctionId) -> Kind {
        self.facts.callees.insert(id);
        match self.items[id.0].parameters {
            Some(_) => Kind::Function(id),
            None => Kind::Constant(id),
        }
    }

    /// A name that every program has.
    pub(super) fn standard_name(&mut self, name: &str) -> Outcome<Kind> {
        if let Some((_, parameter)) = PARAMETERS.iter().find(|(known, _)| *known == name) {
            self.facts.uses_n |= *parameter == Parameter::N;
            self.facts.uses_k |= *parameter == Parameter::K;
            return Ok(Kind::Parameter(parameter.clone()));
        }
        if let Some(builtin) = Builtin::function(name) {
            self.note_use_of(builtin);
            return Ok(Kind::Builtin(builtin));
        }
        if let Some(&id) = self
            .prelude_names
            .get(name)
            .filter(|_| !name.starts_with('_'))
        {
            return Ok(self.top_level(id));
        }
        if let Some(place) = INDETERMINATES.iter().position(|known| *known == name) {
            return Ok(Kind::Literal(Literal::Indeterminate(place)));
        }
        match (name, refusal(name)) {
            ("None", _) => Ok(Kind::Literal(Literal::None)),
            ("G", _) => invalid("`G` is the case's graph; give one with --graph or --vertices"),
            (_, Some(reason)) => invalid(format!("`{name}` is not supported: {reason}")),
            (_, None) => invalid(unknown("name", name, self.known_names())),
        }
    }

    fn known_names(&self) -> Vec<&str> {
        let variables = self.variables.iter().map(|variable| variable.name.as_str());
        let own = self.own_names.keys().chain(self.parameters.keys()).copied();
        let functions = Builtin::all().filter(|builtin| !builtin.is_method());
        let mut names: Vec<&str> = variables.chain(own).collect();
        names.extend(PARAMETERS.map(|(name, _)| name));
        names.extend(INDETERMINATES);
        names.extend(functions.map(|builtin| -> &str { builtin.name() }));
        names.extend(prelude::public_functions().map(|def| def.name.text.as_str()));
        names
    }

    pub(super) fn method(&mut self, name: &syntax::Name) -> Outcome<Builtin> {
        let Some(method) = Builtin::method(&name.text) else {
            let methods = Builtin::all().filter(|builtin| builtin.is_method());
            return invalid(unknown("method", &name.text, methods.map(Builtin::name)))
                .map_err(|fault| fault.at(name.span));
        };
        self.note_use_of(method);
        Ok(method)
    }

    fn note_use_of(&mut self, builtin: Builtin) {
        let entry = builtin.entry();
        self.facts.mutates |= entry.effect == Effect::Mutates;
        if entry.effect == Effect::NamesFamily {
            self.facts.names_a_family = true;
            self.facts.uses_n |= entry.overrides.contains(&"n");
        }
    }
}
