//! A lattice path as a word, in the usual alphabets.

use skeletal_core::paths::{Step, Word};

/// The letters of a north step and of an east step. `1` and `0` could also be a vector.
const ALPHABETS: [[char; 2]; 4] = [['N', 'E'], ['U', 'D'], ['U', 'R'], ['(', ')']];
const BITS: [char; 2] = ['1', '0'];

fn spelled(text: &str, [north, east]: [char; 2]) -> Option<Word> {
    let is_punctuation = |letter: char| letter.is_whitespace() || ",\"'[]".contains(letter);
    let is_bracket = |letter: char| north != '(' && "()".contains(letter);
    let steps = text
        .chars()
        .filter(|&letter| !is_punctuation(letter) && !is_bracket(letter))
        .map(|letter| match letter.to_ascii_uppercase() {
            letter if letter == north => Some(Step::North),
            letter if letter == east => Some(Step::East),
            _ => None,
        });
    let steps: Vec<Step> = steps.collect::<Option<_>>()?;
    (!steps.is_empty()).then_some(Word(steps))
}

/// Reads `NNEE`, `UUDD`, `UURR` or `(())`.
pub fn in_letters(text: &str) -> Option<Word> {
    ALPHABETS
        .into_iter()
        .find_map(|alphabet| spelled(text, alphabet))
}

/// Reads `1100` or `[1, 1, 0, 0]`.
pub fn in_bits(text: &str) -> Option<Word> {
    spelled(text, BITS)
}

/// Whether the path ends on the diagonal, and never goes below it.
pub fn is_balanced(word: &Word) -> bool {
    let height = word.0.iter().try_fold(0_usize, |height, step| match step {
        Step::North => Some(height + 1),
        Step::East => height.checked_sub(1),
    });
    height == Some(0)
}
