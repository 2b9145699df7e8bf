//! Text and values as LaTeX that needs no package.

use itertools::Itertools;

use crate::text::one_line;

/// About as many letters as fit on a line of the `article` class.
const LINE_LETTERS: usize = 64;
/// The space between two columns, in letters.
const GAP_LETTERS: usize = 3;
const NARROWEST_COLUMN: usize = 8;
/// A longer word or number may break.
const LONGEST_WORD: usize = 12;

/// Letters that pdfTeX sets as they are, in its default encoding.
const ACCENTED: &str =
    "àáâãäåæçèéêëìíîïñòóôõöøùúûüýÿßÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝćčěłńňőřśšůűźżžČŁŐŘŠŽ–—‘’“”";

/// Each letter, followed by its command in mathematics.
const SYMBOLS: &str = r"
    α\alpha β\beta γ\gamma δ\delta ε\varepsilon ζ\zeta η\eta θ\theta ι\iota κ\kappa λ\lambda μ\mu
    ν\nu ξ\xi οo π\pi ρ\rho ς\varsigma σ\sigma τ\tau υ\upsilon φ\phi ϕ\phi χ\chi ψ\psi ω\omega
    Γ\Gamma Δ\Delta Θ\Theta Λ\Lambda Ξ\Xi Π\Pi Σ\Sigma Υ\Upsilon Φ\Phi Ψ\Psi Ω\Omega
    ℕ\mathbf{N} ℤ\mathbf{Z} ℚ\mathbf{Q} ℝ\mathbf{R} ℂ\mathbf{C} 𝒢\mathcal{G} ℓ\ell
    ≠\ne ≤\le ≥\ge ≈\approx ≡\equiv ≅\cong ∼\sim −- ±\pm ×\times ·\cdot ÷\div ∘\circ √\surd ∞\infty
    ∈\in ∉\notin ⊂\subset ⊆\subseteq ⊃\supset ⊇\supseteq ∩\cap ∪\cup ∅\emptyset ∖\setminus
    ∀\forall ∃\exists ¬\neg ∧\wedge ∨\vee →\to ←\leftarrow ↦\mapsto ↔\leftrightarrow ⇒\Rightarrow
    ⇔\Leftrightarrow ∑\sum ∏\prod ⌊\lfloor ⌋\rfloor ⌈\lceil ⌉\rceil ⟨\langle ⟩\rangle …\ldots
    †\dagger ′' ″'' ‴''' << >> ||
    ⁰^0 ¹^1 ²^2 ³^3 ⁴^4 ⁵^5 ⁶^6 ⁷^7 ⁸^8 ⁹^9 ⁺^+ ⁻^- ⁿ^n ᵏ^k ᵖ^p ʲ^j
    ₀_0 ₁_1 ₂_2 ₃_3 ₄_4 ₅_5 ₆_6 ₇_7 ₈_8 ₉_9 ₊_+ ₋_- ₙ_n ₖ_k ₘ_m ₚ_p ᵢ_i ⱼ_j";

/// Text that LaTeX shows as it is. A letter that it lacks is given by its code.
pub fn plain(text: &str) -> String {
    let escaped = |letter: char| match letter {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{letter}"),
        '[' | ']' | '*' => format!("{{{letter}}}"),
        '\\' => r"\textbackslash{}".to_owned(),
        '~' => r"\textasciitilde{}".to_owned(),
        '^' => r"\textasciicircum{}".to_owned(),
        _ if letter.is_ascii_alphanumeric() || ACCENTED.contains(letter) => letter.to_string(),
        _ => match SYMBOLS
            .split_whitespace()
            .find_map(|entry| entry.strip_prefix(letter))
        {
            Some(command) => format!("${command}$"),
            None if letter.is_ascii() => letter.to_string(),
            None => format!("{{[}}U+{:04X}{{]}}", u32::from(letter)),
        },
    };
    one_line(text).chars().map(escaped).collect()
}

/// Text for a narrow column, whose long words may break after a sign.
pub fn breakable(text: &str) -> String {
    let word = |word: &str| {
        if word.chars().count() <= LONGEST_WORD {
            return plain(word);
        }
        let parts = word.split_inclusive(|letter: char| letter.is_ascii_punctuation());
        parts.map(plain).join(r"\allowbreak{}")
    };
    text.split_whitespace().map(word).join(" ")
}

/// Numbers, polynomials and collections of them are set as mathematics, which can break across lines.
pub fn value(text: &str) -> String {
    let is_mathematics =
        |letter: char| letter.is_ascii_digit() || "qtz+-*/()[]{},: ".contains(letter);
    if text.is_empty() {
        String::new()
    } else if text.replace("sqrt(", "(").chars().all(is_mathematics) {
        format!("${}$", formula(text))
    } else {
        format!(r"\texttt{{{}}}", breakable(text))
    }
}

/// Splits off the integer that a text starts with.
fn integer(text: &str) -> (&str, &str) {
    let digits = text.strip_prefix('-').unwrap_or(text);
    let rest = digits.trim_start_matches(|letter: char| letter.is_ascii_digit());
    text.split_at(text.len() - rest.len())
}

fn formula(mut text: &str) -> String {
    let is_long = text.len() > LINE_LETTERS / 2;
    let mut formula = String::new();
    let mut line_start = 0;
    while let Some(first) = text.chars().next() {
        let (piece, rest) = if let Some(rest) = text.strip_prefix("**") {
            let (exponent, rest) = integer(rest);
            (format!("^{{{exponent}}}"), rest)
        } else if let Some(rest) = text.strip_prefix("sqrt(") {
            let (radicand, rest) = integer(rest);
            let rest = rest.strip_prefix(')').unwrap_or(rest);
            (format!(r"\sqrt{{{radicand}}}"), rest)
        } else if first.is_ascii_digit() {
            number(text)
        } else {
            let piece = match first {
                '*' => " ".to_owned(),
                '{' | '}' => format!("\\{first}"),
                ',' if is_long => r",\allowbreak".to_owned(),
                _ => first.to_string(),
            };
            (piece, &text[1..])
        };
        // TeX reads a line into a buffer of fixed size.
        if first == ' ' && formula.len() - line_start > 100 {
            formula.push('\n');
            line_start = formula.len();
        } else {
            formula += &piece;
        }
        text = rest;
    }
    formula
}

/// The whole number or the fraction that a text starts with, and the rest of the text.
fn number(text: &str) -> (String, &str) {
    let (digits, rest) = integer(text);
    if let Some((denominator, rest)) = rest.strip_prefix('/').map(integer)
        && !denominator.is_empty()
        && digits.len().max(denominator.len()) <= LONGEST_WORD
    {
        return (format!(r"\frac{{{digits}}}{{{denominator}}}"), rest);
    }
    if digits.len() <= 2 * LONGEST_WORD {
        return (digits.to_owned(), rest);
    }
    let chunks = digits.as_bytes().chunks(LONGEST_WORD);
    let broken = chunks.map(String::from_utf8_lossy).join("\\allowbreak\n");
    (broken, rest)
}

/// The widest that a column may be, in letters, if columns of these widths are to fit on a line.
pub fn widest_column(widths: &[usize]) -> usize {
    let total = |cap: usize| -> usize {
        let capped = widths.iter().map(|width| cap.min(*width) + GAP_LETTERS);
        capped.sum()
    };
    let mut caps = (NARROWEST_COLUMN..=LINE_LETTERS).rev();
    caps.find(|&cap| total(cap) <= LINE_LETTERS)
        .unwrap_or(NARROWEST_COLUMN)
}

/// A cell's LaTeX in a box of so many letters, in which it breaks across lines.
pub fn boxed(cell: &str, letters: usize) -> String {
    let percent = 100 * letters / LINE_LETTERS;
    format!(r"\parbox[t]{{0.{percent:02}\linewidth}}{{\raggedright {cell}\strut}}")
}
