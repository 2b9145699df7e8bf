//! The memory of running code: a header, the constants, and a heap that is reused for each member.

use std::cell::Cell;
use std::ops::Range;

use crate::backends::native::code::WORD_BYTES;

/// A member that needs more is handed to the plain evaluator. Pages that stay untouched cost nothing.
pub const ARENA_WORDS: usize = 1 << 23;
/// The most words that a value takes, besides those that it points to.
pub const MAX_WIDTH: usize = 32;

/// The places of the arena's first words.
pub mod header {
    /// The address of the first free word.
    pub const TOP: usize = 0;
    pub const END: usize = 1;
    /// A loop gives back no memory below this address, since an older collection may point there.
    pub const KEPT: usize = 2;
    /// Nor does a member below this one, since a cache points there.
    pub const CACHED: usize = 3;
    pub const SERVE: usize = 4;
    pub const CALLER: usize = 5;
    pub const IS_SERVED: usize = 6;
    /// The arguments of a service, and then its results.
    pub const EXCHANGE: usize = 7;
    /// The words of the member, the constants and the caches.
    pub const ROOTS: usize = EXCHANGE + 2 * super::MAX_WIDTH + 8;
}

/// A run of elements in the arena.
#[derive(Clone, Copy, Debug)]
pub struct Run {
    pub address: i64,
    pub len: usize,
}

impl Run {
    /// From the two words of a tuple.
    pub fn at(words: &[i64]) -> Self {
        Self {
            address: words[0],
            len: words[1] as usize,
        }
    }

    pub fn words(self) -> [i64; 2] {
        [self.address, self.len as i64]
    }

    pub fn element(self, place: usize, width: usize) -> i64 {
        after(self.address, place * width)
    }
}

/// The address so many words on.
pub fn after(address: i64, words: usize) -> i64 {
    address + WORD_BYTES * words as i64
}

thread_local! {
    static SPARE: Cell<Vec<i64>> = const { Cell::new(Vec::new()) };
}

pub struct Arena {
    memory: Vec<i64>,
    base: i64,
}

impl Arena {
    /// With so many words of roots, all 0. Other words may hold anything.
    pub fn new(roots: usize) -> Self {
        let mut memory = SPARE.take();
        if memory.is_empty() {
            memory = vec![0; ARENA_WORDS];
        }
        memory[..header::ROOTS + roots].fill(0);
        let base = memory.as_mut_ptr().expose_provenance() as i64;
        let mut arena = Self { memory, base };
        arena.set_header(header::TOP, after(base, header::ROOTS + roots));
        arena.set_header(header::END, after(base, ARENA_WORDS));
        arena
    }

    pub fn base(&self) -> i64 {
        self.base
    }

    #[inline]
    pub fn header(&self, place: usize) -> i64 {
        self.memory[place]
    }

    #[inline]
    pub fn set_header(&mut self, place: usize, word: i64) {
        self.memory[place] = word;
    }

    #[inline]
    pub fn exchange(&self) -> &[i64] {
        &self.memory[header::EXCHANGE..header::ROOTS]
    }

    #[inline]
    pub fn exchange_mut(&mut self) -> &mut [i64] {
        &mut self.memory[header::EXCHANGE..header::ROOTS]
    }

    /// An empty run may have any address.
    #[inline]
    fn places(&self, address: i64, len: usize) -> Range<usize> {
        let start = match len {
            0 => 0,
            _ => (address - self.base) as usize / WORD_BYTES as usize,
        };
        start..start + len
    }

    #[inline]
    pub fn words(&self, address: i64, len: usize) -> &[i64] {
        &self.memory[self.places(address, len)]
    }

    #[inline]
    pub fn words_mut(&mut self, address: i64, len: usize) -> &mut [i64] {
        let places = self.places(address, len);
        &mut self.memory[places]
    }

    #[inline]
    pub fn get(&self, address: i64, offset: usize) -> i64 {
        self.words(after(address, offset), 1)[0]
    }

    #[inline]
    pub fn set(&mut self, address: i64, offset: usize, word: i64) {
        self.words_mut(after(address, offset), 1)[0] = word;
    }

    pub fn copy(&mut self, to: i64, from: i64, len: usize) {
        let (from, to) = (self.places(from, len), self.places(to, len));
        self.memory.copy_within(from, to.start);
    }

    #[inline]
    pub fn allocate(&mut self, len: usize) -> Option<i64> {
        let address = self.header(header::TOP);
        let top = after(address, len.min(ARENA_WORDS));
        (top <= self.header(header::END)).then(|| {
            self.set_header(header::TOP, top);
            address
        })
    }

    /// Memory that an older collection will point to.
    pub fn allocate_and_keep(&mut self, len: usize) -> Option<i64> {
        let address = self.allocate(len)?;
        self.set_header(header::KEPT, self.header(header::TOP));
        Some(address)
    }

    /// A new run of elements of this width, which is not 0.
    pub fn run_of(&mut self, words: &[i64], width: usize) -> Option<Run> {
        let address = self.allocate(words.len())?;
        self.words_mut(address, words.len()).copy_from_slice(words);
        Some(Run {
            address,
            len: words.len() / width,
        })
    }
}

impl Drop for Arena {
    fn drop(&mut self) {
        SPARE.set(std::mem::take(&mut self.memory));
    }
}
