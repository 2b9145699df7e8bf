//! The grammar of Python files.

use itertools::Itertools;

use super::expressions::unpacking;
use super::lexer::{Dialect, Token};
use super::operators::{Operator, Shape};
use super::parser::Parser;
use super::tree::{Action, Block, Def, Expr, Import, Kind, Name, Parameter, Statement, Target};
use crate::fault::{Outcome, invalid_at};
use crate::source::Span;

/// The loop variable of `yield from`, which no user can spell.
const YIELDED: &str = "yielded item";

/// Parses text number `index` of a program.
pub fn parse_file(text: &str, index: usize, dialect: Dialect) -> Outcome<Block> {
    let mut parser = Parser::new(text, index, dialect)?;
    let mut block = Block::new();
    while *parser.peek() != Token::End {
        if parser.sees_main_guard() {
            parser.pass_over_statement();
        } else {
            parser.statement(&mut block)?;
        }
    }
    Ok(block)
}

fn target(expr: Expr) -> Outcome<Target> {
    let span = expr.span;
    match expr.kind {
        Kind::Name(text) => Ok(Target::Name(Name { text, span })),
        Kind::Index(object, index) => Ok(Target::Index(*object, *index)),
        Kind::Slice(object, bounds) => Ok(Target::Slice(*object, bounds)),
        Kind::Collection(Shape::Tuple | Shape::List, entries) => {
            let part = |entry: Expr| match entry.kind {
                Kind::Starred(inner) => target(*inner).map(|part| (true, part)),
                _ => target(entry).map(|part| (false, part)),
            };
            unpacking(entries.into_iter().map(part).try_collect()?, span)
        }
        _ => invalid_at(span, "only a name, an index or a slice can be assigned to"),
    }
}

impl Parser {
    fn sees_main_guard(&self) -> bool {
        let guard = [
            Token::Symbol("if"),
            Token::Name("__name__".into()),
            Token::Symbol("=="),
            Token::Text("__main__".into()),
            Token::Symbol(":"),
        ];
        (0..).zip(&guard).all(|(i, token)| self.ahead(i) == token)
    }

    /// Passes over a line, and the block under it.
    fn pass_over_statement(&mut self) {
        let mut depth = 0_usize;
        loop {
            let token = self.peek().clone();
            self.advance();
            match token {
                Token::Indent => depth += 1,
                Token::Dedent if depth > 1 => depth -= 1,
                Token::Newline if depth > 0 || *self.peek() == Token::Indent => {}
                Token::Dedent | Token::Newline | Token::End => return,
                _ => {}
            }
        }
    }

    /// Passes over an annotation, up to the first of `stops` outside its brackets.
    fn pass_over(&mut self, stops: &[&str]) {
        let mut depth = 0_usize;
        loop {
            match self.peek() {
                Token::End | Token::Newline => return,
                Token::Symbol(symbol) if depth == 0 && stops.contains(symbol) => return,
                Token::Symbol("(" | "[" | "{") => depth += 1,
                Token::Symbol(")" | "]" | "}") => depth = depth.saturating_sub(1),
                _ => {}
            }
            self.advance();
        }
    }

    fn end_of_line(&mut self) -> Outcome<()> {
        if self.eat_token(&Token::Newline) {
            Ok(())
        } else {
            self.expected("an operator or the end of the line")
        }
    }

    /// A colon, and the statements after it or under it.
    fn block(&mut self) -> Outcome<Block> {
        self.expect(":")?;
        let mut block = Block::new();
        if !self.eat_token(&Token::Newline) {
            self.simple_statements(&mut block)?;
        } else if self.eat_token(&Token::Indent) {
            while !self.eat_token(&Token::Dedent) {
                self.nested(|parser| parser.statement(&mut block))?;
            }
        } else {
            return self.expected("an indented block");
        }
        Ok(block)
    }

    fn otherwise(&mut self) -> Outcome<Block> {
        if self.eat("else") {
            self.block()
        } else {
            Ok(Block::new())
        }
    }

    fn statement(&mut self, block: &mut Block) -> Outcome<()> {
        let start = self.here();
        let statement = if self.eat("if") {
            self.conditional(start)?
        } else if self.eat("while") {
            let condition = self.expression()?;
            let span = self.since(start);
            let action = Action::While {
                condition,
                body: self.block()?,
                otherwise: self.otherwise()?,
            };
            Statement { action, span }
        } else if self.eat("for") {
            let target = self.loop_variables("in")?;
            let iterable = self.expressions()?;
            let span = self.since(start);
            let action = Action::For {
                target,
                iterable,
                body: self.block()?,
                otherwise: self.otherwise()?,
            };
            Statement { action, span }
        } else if self.sees("def") || self.sees("@") {
            let def = self.def()?;
            Statement {
                span: def.name.span,
                action: Action::Def(def),
            }
        } else if self.sees_name("match") && matches!(self.ahead(1), Token::Name(_)) {
            return self.refuse("`match` is not supported; use `if`");
        } else {
            return self.simple_statements(block);
        };
        block.push(statement);
        Ok(())
    }

    fn conditional(&mut self, start: Span) -> Outcome<Statement> {
        let condition = self.expression()?;
        let span = self.since(start);
        let then = self.block()?;
        let next = self.here();
        let otherwise = if self.eat("elif") {
            vec![self.nested(|parser| parser.conditional(next))?]
        } else {
            self.otherwise()?
        };
        let action = Action::If {
            condition,
            then,
            otherwise,
        };
        Ok(Statement { action, span })
    }

    /// A name with dots.
    fn dotted_name(&mut self) -> Outcome<Name> {
        let mut name = self.name()?;
        while self.eat(".") {
            name.text = format!("{}.{}", name.text, self.name()?.text);
        }
        name.span = self.since(name.span);
        Ok(name)
    }

    fn def(&mut self) -> Outcome<Def> {
        let mut is_cached = false;
        while self.eat("@") {
            let decorator = self.dotted_name()?;
            let last = decorator.text.rsplit('.').next();
            if !matches!(last, Some("cache" | "lru_cache" | "cached_function")) {
                return invalid_at(decorator.span, "the only decorator is `@cache`");
            }
            self.pass_over(&[]);
            self.end_of_line()?;
            is_cached = true;
        }
        self.expect("def")?;
        let name = self.name()?;
        self.expect("(")?;
        let parameters = self.list(")", Self::parameter)?;
        if self.eat("->") {
            self.pass_over(&[":"]);
        }
        let docstring = match (self.ahead(2), self.ahead(3)) {
            (Token::Indent, Token::Text(text)) => Some(text.clone()),
            _ => None,
        };
        Ok(Def {
            name,
            parameters: parameters.into_iter().flatten().collect(),
            docstring,
            is_cached,
            body: self.block()?,
        })
    }

    /// `None` for the marks `/` and `*`, which only forbid ways to call.
    fn parameter(&mut self) -> Outcome<Option<Parameter>> {
        if self.eat("/") || self.sees_second(",") && self.eat("*") {
            return Ok(None);
        }
        if self.sees("*") || self.sees("**") {
            return self.refuse("`*args` and `**keywords` are not supported; pass a tuple");
        }
        let name = self.name()?;
        if self.eat(":") {
            self.pass_over(&[",", "=", ")"]);
        }
        let default = self.default()?;
        Ok(Some(Parameter { name, default }))
    }

    fn simple_statements(&mut self, block: &mut Block) -> Outcome<()> {
        loop {
            let start = self.here();
            let actions = self.simple_statement(start)?;
            let span = self.since(start);
            block.extend(actions.into_iter().map(|action| Statement { action, span }));
            if !self.eat(";") || *self.peek() == Token::Newline {
                return self.end_of_line();
            }
        }
    }

    /// Some statements do nothing, and some several things.
    fn simple_statement(&mut self, start: Span) -> Outcome<Vec<Action>> {
        if self.eat("pass") || self.docstring() {
            return Ok(Vec::new());
        }
        if self.sees("import") || self.sees("from") {
            return Ok(self.imports()?.into_iter().map(Action::Import).collect());
        }
        if self.eat("del") {
            let parts = match target(self.expressions()?)? {
                Target::Unpack { parts, .. } => parts,
                single => vec![single],
            };
            return Ok(parts.into_iter().map(Action::Delete).collect());
        }
        let action = if self.eat("break") {
            Action::Break
        } else if self.eat("continue") {
            Action::Continue
        } else if self.eat("return") {
            Action::Return(self.optional_value(start)?)
        } else if self.eat("yield") {
            self.yielding(start)?
        } else if self.eat("assert") {
            Action::Assert(self.expression()?, self.message())
        } else if self.eat("nonlocal") {
            let mut names = vec![self.name()?];
            while self.eat(",") {
                names.push(self.name()?);
            }
            Action::Nonlocal(names)
        } else {
            return Ok(self.assignment()?.into_iter().collect());
        };
        Ok(vec![action])
    }

    fn docstring(&mut self) -> bool {
        let is_alone = matches!(self.peek(), Token::Text(_)) && *self.ahead(1) == Token::Newline;
        if is_alone {
            self.advance();
        }
        is_alone
    }

    fn optional_value(&mut self, start: Span) -> Outcome<Expr> {
        if self.sees_end_of_expressions() {
            Ok(self.node(start, Kind::None))
        } else {
            self.expressions()
        }
    }

    fn yielding(&mut self, start: Span) -> Outcome<Action> {
        if !self.eat("from") {
            return self.optional_value(start).map(Action::Yield);
        }
        let iterable = self.expression()?;
        let span = iterable.span;
        let item = Expr {
            kind: Kind::Name(YIELDED.into()),
            span,
        };
        Ok(Action::For {
            target: target(item.clone())?,
            iterable,
            body: vec![Statement {
                action: Action::Yield(item),
                span,
            }],
            otherwise: Block::new(),
        })
    }

    /// What follows the condition of an `assert`. It is never evaluated.
    fn message(&mut self) -> Option<String> {
        if !self.eat(",") {
            return None;
        }
        // A formatter puts a long message in brackets, perhaps as several strings.
        let strings = (usize::from(self.sees("("))..).map_while(|i| match self.ahead(i) {
            Token::Text(text) => Some(text.as_str()),
            _ => None,
        });
        let message: String = strings.collect();
        self.pass_over(&[";"]);
        (!message.is_empty()).then_some(message)
    }

    /// An assignment or a bare expression. `None` for a bare annotation.
    fn assignment(&mut self) -> Outcome<Option<Action>> {
        let mut value = self.expressions()?;
        if let Token::Symbol(symbol) = *self.peek()
            && let Some(operator) = Operator::ALL
                .into_iter()
                .find(|operator| symbol.strip_suffix('=') == Some(operator.symbol()))
        {
            if let Kind::Collection(..) = value.kind {
                return self.refuse(format!("`{symbol}` takes one name, index or slice"));
            }
            self.advance();
            let updated = target(value)?;
            return Ok(Some(Action::Update(updated, operator, self.expressions()?)));
        }
        if matches!(value.kind, Kind::Name(_) | Kind::Index(..)) && self.eat(":") {
            self.pass_over(&["=", ";"]);
            if !self.sees("=") {
                return Ok(None);
            }
        }
        let mut targets = Vec::new();
        while self.eat("=") {
            targets.push(target(value)?);
            value = self.expressions()?;
        }
        Ok(Some(if targets.is_empty() {
            Action::Evaluate(value)
        } else {
            Action::Assign(targets, value)
        }))
    }

    fn imports(&mut self) -> Outcome<Vec<Import>> {
        let source = self.eat("from").then(|| self.dotted_name()).transpose()?;
        self.expect("import")?;
        let is_bracketed = self.eat("(");
        let mut imports = Vec::new();
        loop {
            let span = self.here();
            let name = if source.is_some() && self.eat("*") {
                let text = "*".into();
                Name { text, span }
            } else {
                self.dotted_name()?
            };
            let alias = self.eat("as").then(|| self.name()).transpose()?;
            let (module, member) = match &source {
                Some(module) => (module.clone(), Some(name)),
                None => (name, None),
            };
            imports.push(Import {
                module,
                member,
                alias,
            });
            if !self.eat(",") || self.sees(")") {
                break;
            }
        }
        if is_bracketed {
            self.expect(")")?;
        }
        Ok(imports)
    }
}
