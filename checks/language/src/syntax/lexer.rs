//! Text to tokens.

use std::cmp::Ordering;

use itertools::Itertools;
use num_bigint::BigInt;
use skeletal_core::Number;

use crate::fault::{Outcome, check_bits, invalid, invalid_at};
use crate::source::Span;
use crate::text::one_line;

/// How a text is spelt.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// A claim or a `[define]`: `^` is the power, keywords take any case, and a line break is a space.
    Expression,
    /// A `.py` file: `^` is the exclusive or.
    Python,
    /// A `.sage` file: `^` is the power, and `^^` the exclusive or.
    Sage,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Token {
    Number(Number),
    Name(String),
    /// An operator, a bracket or a keyword, in its usual spelling.
    Symbol(&'static str),
    /// What stands between the quotes of a string.
    Text(String),
    /// A character of no use here. It is harmless in a block that is passed over.
    Stray(char),
    Newline,
    Indent,
    Dedent,
    End,
}

const EXPRESSION_KEYWORDS: [&str; 10] = [
    "and", "or", "not", "in", "if", "else", "for", "lambda", "True", "False",
];

const STATEMENT_KEYWORDS: [&str; 24] = [
    "None", "as", "assert", "async", "await", "break", "class", "continue", "def", "del", "elif",
    "except", "finally", "from", "global", "import", "nonlocal", "pass", "raise", "return", "try",
    "while", "with", "yield",
];

/// Longer spellings come first, here and below.
const STATEMENT_SYMBOLS: [&str; 15] = [
    "**=", "//=", "<<=", ">>=", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "->", ":=", ";", "@",
];

const SYMBOLS: [&str; 28] = [
    "**", "//", "<<", ">>", "<=", ">=", "==", "!=", "+", "-", "*", "/", "%", "&", "|", "~", "<",
    ">", "=", "(", ")", "[", "]", "{", "}", ",", ":", ".",
];

const OTHER_SPELLINGS: [(&str, &str); 9] = [
    ("−", "-"),
    ("–", "-"),
    ("≤", "<="),
    ("≥", ">="),
    ("≠", "!="),
    ("×", "*"),
    ("·", "*"),
    ("∈", "in"),
    ("√", "√"),
];

impl Dialect {
    fn carets(self) -> &'static [(&'static str, &'static str)] {
        match self {
            Self::Python => &[("^=", "^="), ("^", "^")],
            Self::Sage => &[("^^=", "^="), ("^^", "^"), ("^=", "**="), ("^", "**")],
            Self::Expression => &[("^^", "^"), ("^", "**")],
        }
    }

    fn keyword(self, word: &str) -> Option<&'static str> {
        let mut keywords = EXPRESSION_KEYWORDS.into_iter();
        match self {
            Self::Expression => keywords.find(|keyword| keyword.eq_ignore_ascii_case(word)),
            Self::Python | Self::Sage => keywords
                .chain(STATEMENT_KEYWORDS)
                .find(|keyword| *keyword == word),
        }
    }
}

struct Lexer<'t> {
    text: &'t str,
    index: usize,
    dialect: Dialect,
    position: usize,
    tokens: Vec<(Token, Span)>,
    open_brackets: usize,
    /// The widths of the open blocks.
    indents: Vec<usize>,
}

/// The tokens of text number `index` of a program, ending with [`Token::End`].
pub fn tokens(text: &str, index: usize, dialect: Dialect) -> Outcome<Vec<(Token, Span)>> {
    let mut lexer = Lexer {
        text,
        index,
        dialect,
        position: 0,
        tokens: Vec::new(),
        open_brackets: 0,
        indents: vec![0],
    };
    while let Some(first) = lexer.rest().chars().next() {
        lexer.step(first)?;
    }
    lexer.end_line();
    for _ in 1..lexer.indents.len() {
        lexer.push(Token::Dedent, 0);
    }
    lexer.push(Token::End, 0);
    Ok(lexer.tokens)
}

/// An expression without its comments and line breaks.
pub fn on_one_line(text: &str) -> String {
    let mut code = text
        .lines()
        .map(|line| line.split('#').next().unwrap_or(line));
    one_line(&code.join(" "))
}

impl<'t> Lexer<'t> {
    fn rest(&self) -> &'t str {
        &self.text[self.position..]
    }

    fn span(&self, length: usize) -> Span {
        Span {
            text: self.index,
            start: self.position,
            end: self.position + length,
        }
    }

    fn push(&mut self, token: Token, length: usize) {
        self.tokens.push((token, self.span(length)));
        self.position += length;
    }

    fn has_lines(&self) -> bool {
        self.dialect != Dialect::Expression
    }

    fn is_at_start_of_line(&self) -> bool {
        matches!(self.tokens.last(), None | Some((Token::Newline, _)))
    }

    fn end_line(&mut self) {
        if self.has_lines() && self.open_brackets == 0 && !self.is_at_start_of_line() {
            self.push(Token::Newline, 0);
        }
    }

    fn step(&mut self, first: char) -> Outcome<()> {
        let rest = self.rest();
        let continuation = ["\\\n", "\\\r\n"]
            .into_iter()
            .find(|mark| self.has_lines() && rest.starts_with(mark));
        if let Some(mark) = continuation {
            self.position += mark.len();
        } else if first == '#' {
            self.position += rest.find('\n').unwrap_or(rest.len());
        } else if first.is_whitespace() || matches!(first, '\u{feff}' | '\u{200b}') {
            if first == '\n' {
                self.end_line();
            }
            self.position += first.len_utf8();
        } else {
            if self.has_lines() && self.is_at_start_of_line() {
                self.indent()?;
            }
            let (token, length) = self
                .token(first)
                .map_err(|fault| fault.at(self.span(first.len_utf8())))?;
            match token {
                Token::Symbol("(" | "[" | "{") => self.open_brackets += 1,
                Token::Symbol(")" | "]" | "}") => {
                    self.open_brackets = self.open_brackets.saturating_sub(1)
                }
                _ => {}
            }
            self.push(token, length);
        }
        Ok(())
    }

    /// Opens or closes blocks, by the margin before the first token of a line.
    fn indent(&mut self) -> Outcome<()> {
        const TAB: usize = 8;
        let margin = self.text[..self.position].rsplit('\n').next().unwrap_or("");
        let width = margin.chars().fold(0, |width, letter| match letter {
            '\t' => width / TAB * TAB + TAB,
            '\u{feff}' | '\u{200b}' | '\u{c}' => width,
            _ => width + 1,
        });
        let mut has_closed = false;
        loop {
            match width.cmp(self.indents.last().unwrap_or(&0)) {
                Ordering::Equal => return Ok(()),
                Ordering::Less => {
                    self.indents.pop();
                    self.push(Token::Dedent, 0);
                    has_closed = true;
                }
                Ordering::Greater if has_closed => {
                    return invalid_at(self.span(0), "this indentation matches no outer block");
                }
                Ordering::Greater => {
                    self.indents.push(width);
                    self.push(Token::Indent, 0);
                }
            }
        }
    }

    fn token(&self, first: char) -> Outcome<(Token, usize)> {
        let rest = self.rest();
        let after_point = rest.strip_prefix('.').unwrap_or(rest);
        if after_point.starts_with(|letter: char| letter.is_ascii_digit()) {
            return number(rest);
        }
        let word = leading_word(rest);
        let is_prefix = word.len() <= 2 && word.chars().all(|letter| "rRbBfFuU".contains(letter));
        if self.has_lines() && is_prefix && rest[word.len()..].starts_with(['"', '\'']) {
            return string(rest, word.len());
        }
        if first.is_alphabetic() || first == '_' {
            let keyword = self.dialect.keyword(word);
            let token = keyword.map_or_else(|| Token::Name(word.to_owned()), Token::Symbol);
            return Ok((token, word.len()));
        }
        let symbol = STATEMENT_SYMBOLS
            .into_iter()
            .filter(|_| self.has_lines())
            .chain(SYMBOLS)
            .map(|symbol| (symbol, symbol))
            .chain(self.dialect.carets().iter().copied())
            .chain(OTHER_SPELLINGS)
            .find(|(spelling, _)| rest.starts_with(spelling));
        match (symbol, first) {
            (Some((spelling, symbol)), _) => Ok((Token::Symbol(symbol), spelling.len())),
            _ if self.has_lines() => Ok((Token::Stray(first), first.len_utf8())),
            (None, '"' | '\'') => invalid("the language has no strings"),
            (None, '!') => invalid("write `not x` for negation, and `factorial(n)` for n!"),
            (None, _) => invalid(format!("unexpected character `{}`", first.escape_debug())),
        }
    }
}

fn leading_word(text: &str) -> &str {
    text.split(|letter: char| !letter.is_alphanumeric() && letter != '_')
        .next()
        .unwrap_or(text)
}

/// A string whose opening quote follows a prefix of so many bytes.
fn string(rest: &str, prefix: usize) -> Outcome<(Token, usize)> {
    let quote = ["\"\"\"", "'''", "\""]
        .into_iter()
        .find(|quote| rest[prefix..].starts_with(quote))
        .unwrap_or("'");
    let start = prefix + quote.len();
    let mut letters = rest[start..].char_indices();
    while let Some((length, letter)) = letters.next() {
        let end = start + length;
        match letter {
            _ if rest[end..].starts_with(quote) => {
                return Ok((Token::Text(rest[start..end].to_owned()), end + quote.len()));
            }
            '\\' => drop(letters.next()),
            '\n' if quote.len() == 1 => break,
            _ => {}
        }
    }
    invalid("this string never ends")
}

/// `0b101`, `0o17` or `0xff`.
fn number_in_base(rest: &str) -> Option<(Token, usize)> {
    let word = leading_word(rest);
    let radix = match word.get(..2)?.to_ascii_lowercase().as_str() {
        "0b" => 2,
        "0o" => 8,
        "0x" => 16,
        _ => return None,
    };
    let digits = word[2..].trim_start_matches('_');
    let integer = BigInt::parse_bytes(digits.as_bytes(), radix)?;
    check_bits(integer.bits()).ok()?;
    Some((Token::Number(integer.into()), word.len()))
}

fn number(rest: &str) -> Outcome<(Token, usize)> {
    if let Some(number) = number_in_base(rest) {
        return Ok(number);
    }
    let digits_from = |start: usize| {
        let is_digit = |byte: &u8| byte.is_ascii_digit() || *byte == b'_';
        start + rest[start..].bytes().take_while(is_digit).count()
    };
    let mut end = digits_from(0);
    if rest[end..].starts_with('.') {
        end = digits_from(end + 1);
    }
    if let Some(exponent) = rest[end..]
        .strip_prefix(['e', 'E'])
        .map(|exponent| exponent.strip_prefix(['+', '-']).unwrap_or(exponent))
        && exponent.starts_with(|letter: char| letter.is_ascii_digit())
    {
        end = digits_from(rest.len() - exponent.len());
    }
    const BITS_A_DIGIT: u64 = 3;
    check_bits(BITS_A_DIGIT * end as u64)?;
    let integer = rest[..end].parse::<BigInt>().map(Number::from);
    match integer.or_else(|_| rest[..end].parse::<Number>()) {
        Ok(number) => Ok((Token::Number(number), end)),
        Err(error) => invalid(error.to_string()),
    }
}
