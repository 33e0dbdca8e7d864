//! A list for each literal, linked through one array so that building needs no second copy.

use super::code::Code;

/// The lists. Each gives its latest item first.
#[derive(Debug)]
pub struct Chains<T> {
    /// One more than the position of an item; 0 ends a list.
    heads: Vec<u32>,
    links: Vec<(T, u32)>,
}

impl<T> Default for Chains<T> {
    fn default() -> Self {
        let (heads, links) = Default::default();
        Self { heads, links }
    }
}

impl<T: Copy> Chains<T> {
    /// How many items all the lists have.
    pub fn len(&self) -> usize {
        self.links.len()
    }

    /// Adds an item. There must be fewer than 2^32 before the lists are read.
    pub fn push(&mut self, code: Code, item: T) {
        if self.heads.len() <= code.index() {
            self.heads.resize(code.index() + 1, 0);
        }
        self.links.push((item, self.heads[code.index()]));
        self.heads[code.index()] = self.links.len() as u32;
    }

    #[inline(always)]
    pub fn of(&self, code: Code) -> impl Iterator<Item = T> {
        let mut next = self.heads.get(code.index()).copied().unwrap_or(0);
        std::iter::from_fn(move || {
            let item;
            (item, next) = self.links[next.checked_sub(1)? as usize];
            Some(item)
        })
    }
}
