//! Python's stable sort, on runs whose elements start with their sort keys.

use super::arena::{Arena, Run};
use super::layout::Layout;

/// Up to this length, counting the smaller entries beats sorting: it has no branch to guess.
const SHORT: usize = 32;

/// Room that is reused from sort to sort.
#[derive(Default)]
pub struct Sorter {
    keys: Vec<i64>,
    key_ends: Vec<usize>,
    order: Vec<usize>,
    words: Vec<i64>,
}

impl Sorter {
    /// Gives the number of words in the keys.
    pub fn sort(
        &mut self,
        arena: &mut Arena,
        run: Run,
        key: &Layout,
        width: usize,
        is_descending: bool,
    ) -> Option<usize> {
        if run.len < 2 || width == 0 {
            return Some(0);
        }
        let words = arena.words_mut(run.address, run.len * width);
        let is_sorted = match width {
            _ if !key.is_flat || run.len > SHORT => false,
            1 => sort_short::<1>(words, &mut self.words, key.width, is_descending),
            2 => sort_short::<2>(words, &mut self.words, key.width, is_descending),
            3 => sort_short::<3>(words, &mut self.words, key.width, is_descending),
            4 => sort_short::<4>(words, &mut self.words, key.width, is_descending),
            _ => false,
        };
        if is_sorted {
            return Some(run.len);
        }
        if key.is_flat && key.width == 1 && width == 1 {
            words.sort_unstable();
            if is_descending {
                words.reverse();
            }
            return Some(run.len);
        }
        self.sort_by_keys(arena, run, key, width, is_descending)?;
        Some(self.keys.len())
    }

    fn sort_by_keys(
        &mut self,
        arena: &mut Arena,
        run: Run,
        key: &Layout,
        width: usize,
        is_descending: bool,
    ) -> Option<()> {
        self.words.clear();
        self.words.extend(arena.words(run.address, run.len * width));
        self.keys.clear();
        self.key_ends.clear();
        self.key_ends.push(0);
        for element in self.words.chunks_exact(width) {
            key.write_key(arena, element, &mut self.keys)?;
            self.key_ends.push(self.keys.len());
        }
        let key_at = |place: &usize| &self.keys[self.key_ends[*place]..self.key_ends[place + 1]];
        self.order.clear();
        self.order.extend(0..run.len);
        self.order.sort_by(|x, y| match is_descending {
            false => key_at(x).cmp(key_at(y)),
            true => key_at(y).cmp(key_at(x)),
        });
        let words = arena.words_mut(run.address, run.len * width);
        for (element, place) in words.chunks_exact_mut(width).zip(&self.order) {
            element.copy_from_slice(&self.words[place * width..][..width]);
        }
        Some(())
    }
}

/// Sorts, and says so, if each element's key and place fit in 31 bits together.
fn sort_short<const WIDTH: usize>(
    words: &mut [i64],
    spare: &mut Vec<i64>,
    key_width: usize,
    is_descending: bool,
) -> bool {
    const PLACE_BITS: u32 = SHORT.ilog2();
    let bits = (31 - PLACE_BITS) / key_width.max(1) as u32;
    let middle = 1_i64 << bits >> 1;
    let flip = -i32::from(is_descending);
    spare.clear();
    spare.extend_from_slice(words);
    let elements = spare.as_chunks::<WIDTH>().0;
    let mut packed = [0; SHORT];
    let mut all_digits = 0;
    for ((place, packed), element) in (0..).zip(&mut packed).zip(elements) {
        let mut key = 0;
        for (_, word) in element
            .iter()
            .enumerate()
            .filter(|(offset, _)| *offset < key_width)
        {
            let digit = word.wrapping_add(middle);
            all_digits |= digit;
            key = key << bits | digit as i32;
        }
        *packed = (key ^ flip) << PLACE_BITS | place;
    }
    if all_digits >> bits != 0 {
        return false;
    }
    let mut ranks = [0; SHORT];
    match elements.len() {
        len if len <= SHORT / 2 => {
            count_smaller::<{ SHORT / 2 }>(&packed[..len], &packed, &mut ranks)
        }
        len => count_smaller::<SHORT>(&packed[..len], &packed, &mut ranks),
    }
    let sorted = words.as_chunks_mut::<WIDTH>().0;
    for (rank, element) in ranks.iter().zip(elements) {
        sorted[*rank as usize] = *element;
    }
    true
}

#[inline(never)]
fn count_smaller<const LANES: usize>(keys: &[i32], lanes: &[i32; SHORT], ranks: &mut [i32; SHORT]) {
    for key in keys {
        for lane in 0..LANES {
            ranks[lane] += i32::from(*key < lanes[lane]);
        }
    }
}
