//! The implication classes of the non-edges: a union-find with parity that can be undone.

/// Each element is a non-edge with two directions. Joining two ties their directions together.
pub(super) struct ImplicationClasses {
    /// The parent, and whether the direction is the opposite of the parent's.
    links: Vec<(u32, bool)>,
    sizes: Vec<u32>,
    joined: Vec<u32>,
}

impl ImplicationClasses {
    pub fn new(elements: usize) -> Self {
        let links = (0..elements as u32).map(|element| (element, false)).collect();
        Self { links, sizes: vec![1; elements], joined: Vec::with_capacity(elements) }
    }

    #[inline]
    fn root(&self, mut element: usize) -> (usize, bool) {
        let mut opposite = false;
        while self.links[element].0 as usize != element {
            opposite ^= self.links[element].1;
            element = self.links[element].0 as usize;
        }
        (element, opposite)
    }

    /// Ties two arcs. That gives `false` if they are already tied the other way, so that an arc forces its own
    /// reverse.
    #[inline]
    pub fn join(&mut self, a: usize, b: usize, opposite: bool) -> bool {
        let (a, a_opposite) = self.root(a);
        let (b, b_opposite) = self.root(b);
        let opposite = opposite ^ a_opposite ^ b_opposite;
        if a == b {
            return !opposite;
        }
        let (small, large) = if self.sizes[a] < self.sizes[b] { (a, b) } else { (b, a) };
        self.links[small] = (large as u32, opposite);
        self.sizes[large] += self.sizes[small];
        self.joined.push(small as u32);
        true
    }

    pub fn joins(&self) -> usize {
        self.joined.len()
    }

    pub fn undo_to(&mut self, joins: usize) {
        for small in self.joined.drain(joins..).rev() {
            let large = std::mem::replace(&mut self.links[small as usize], (small, false)).0;
            self.sizes[large as usize] -= self.sizes[small as usize];
        }
    }
}
