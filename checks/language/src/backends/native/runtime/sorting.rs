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
        if key.is_flat && run.len <= SHORT {
            if let Some(ranks) = short_ranks(words, width, key.width, is_descending) {
                self.move_to(words, width, &ranks);
                return Some(run.len);
            }
        } else if key.is_flat && key.width == 1 && width == 1 {
            words.sort_unstable();
            if is_descending {
                words.reverse();
            }
            return Some(run.len);
        }
        self.sort_by_keys(arena, run, key, width, is_descending)?;
        Some(self.keys.len())
    }

    fn move_to(&mut self, words: &mut [i64], width: usize, ranks: &[i32]) {
        self.words.clear();
        self.words.extend_from_slice(words);
        for offset in 0..width {
            for (rank, element) in ranks.iter().zip(self.words.chunks_exact(width)) {
                words[*rank as usize * width + offset] = element[offset];
            }
        }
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

/// Where each element belongs, if its key and its place fit in 31 bits together.
fn short_ranks(
    words: &[i64],
    width: usize,
    key_width: usize,
    is_descending: bool,
) -> Option<[i32; SHORT]> {
    const PLACE_BITS: u32 = SHORT.ilog2();
    let bits = (31 - PLACE_BITS).checked_div(key_width as u32)?;
    let middle = 1_i64 << bits >> 1;
    let mut packed = [0; SHORT];
    let mut all_digits = 0;
    for offset in 0..key_width {
        for (packed, element) in packed.iter_mut().zip(words.chunks_exact(width)) {
            let digit = element[offset].wrapping_add(middle);
            all_digits |= digit;
            *packed = *packed << bits | digit as i32;
        }
    }
    if all_digits >> bits != 0 {
        return None;
    }
    let flip = -i32::from(is_descending);
    for (place, packed) in (0..).zip(&mut packed) {
        *packed = (*packed ^ flip) << PLACE_BITS | place;
    }
    let len = words.len() / width;
    let mut ranks = [0; SHORT];
    if len <= SHORT / 2 {
        count_smaller::<{ SHORT / 2 }>(&packed[..len], &packed, &mut ranks);
    } else {
        count_smaller::<SHORT>(&packed[..len], &packed, &mut ranks);
    }
    Some(ranks)
}

#[inline]
fn count_smaller<const LANES: usize>(keys: &[i32], lanes: &[i32; SHORT], ranks: &mut [i32; SHORT]) {
    for key in keys {
        for lane in 0..LANES {
            ranks[lane] += i32::from(*key < lanes[lane]);
        }
    }
}
