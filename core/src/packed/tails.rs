//! Tables that are laid out once and copied many times, in bounded memory.

use std::hash::Hash;
use std::rc::Rc;

use rustc_hash::FxHashMap;

/// The most bytes that the tables take. Beyond that they are all forgotten.
const MEMORY_LIMIT: usize = 1 << 22;
/// About what a table takes besides its entries.
const OVERHEAD: usize = 64;

pub(super) struct TailCache<K, T> {
    tables: FxHashMap<K, Rc<[T]>>,
    bytes: usize,
}

impl<K, T> Default for TailCache<K, T> {
    fn default() -> Self {
        Self {
            tables: FxHashMap::default(),
            bytes: 0,
        }
    }
}

impl<K: Eq + Hash, T> TailCache<K, T> {
    pub fn get(&self, key: &K) -> Option<Rc<[T]>> {
        self.tables.get(key).cloned()
    }

    pub fn insert(&mut self, key: K, table: Vec<T>) -> Rc<[T]> {
        let bytes = size_of_val(&table[..]) + OVERHEAD;
        if self.bytes + bytes > MEMORY_LIMIT {
            *self = Self::default();
        }
        self.bytes += bytes;
        let table = Rc::from(table);
        self.tables.insert(key, Rc::clone(&table));
        table
    }
}

#[cfg(test)]
mod tests {
    use super::{MEMORY_LIMIT, OVERHEAD, TailCache};

    #[test]
    fn tables_are_kept_until_the_memory_is_full() {
        let quarter = vec![7_i8; MEMORY_LIMIT / 4 - OVERHEAD];
        let mut cache = TailCache::default();
        for key in 0..4 {
            cache.insert(key, quarter.clone());
        }
        assert_eq!(cache.get(&0).as_deref(), Some(&quarter[..]));
        cache.insert(4, vec![1]);
        assert!(cache.get(&0).is_none());
        assert_eq!(cache.get(&4).as_deref(), Some(&[1][..]));
    }
}
