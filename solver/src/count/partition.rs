//! Disjoint sets of numbers, each named by its least member.

#[derive(Clone, Debug)]
pub(super) struct Partition {
    parents: Vec<u32>,
}

impl Partition {
    /// Each of `0..size` on its own.
    pub fn new(size: usize) -> Self {
        Self {
            parents: (0..size as u32).collect(),
        }
    }

    /// Puts a member on its own again. Its whole set must be treated alike.
    #[inline]
    pub fn isolate(&mut self, member: u32) {
        self.parents[member as usize] = member;
    }

    #[inline]
    pub fn find(&mut self, mut member: u32) -> u32 {
        loop {
            let parent = self.parents[member as usize];
            let grandparent = self.parents[parent as usize];
            if parent == grandparent {
                return parent;
            }
            self.parents[member as usize] = grandparent;
            member = grandparent;
        }
    }

    /// Joins the set named `root` with that of `member`, and returns the name of the union.
    #[inline]
    pub fn join(&mut self, root: u32, member: u32) -> u32 {
        let other = self.find(member);
        self.parents[root.max(other) as usize] = root.min(other);
        root.min(other)
    }

    /// Joins the sets of all these members, and returns the name of the union.
    #[inline]
    pub fn join_all(&mut self, members: impl IntoIterator<Item = u32>) -> Option<u32> {
        let mut members = members.into_iter();
        let root = self.find(members.next()?);
        Some(members.fold(root, |root, member| self.join(root, member)))
    }
}
