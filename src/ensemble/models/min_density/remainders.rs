//! What is left to place, with draws in proportion to it.

/// What each node has yet to place, in a binary tree of sums and maxima.
pub(super) struct Remainders {
    leaves: usize,
    tree: Vec<(f64, f64)>,
}

impl Remainders {
    pub fn new(strengths: &[f64]) -> Self {
        let leaves = strengths.len().next_power_of_two();
        let mut remainders = Self {
            leaves,
            tree: vec![(0.0, 0.0); 2 * leaves],
        };
        strengths
            .iter()
            .enumerate()
            .for_each(|(node, &s)| remainders.tree[leaves + node] = (s, s));
        (1..leaves)
            .rev()
            .for_each(|index| remainders.refresh(index));
        remainders
    }

    fn refresh(&mut self, index: usize) {
        let (left, right) = (self.tree[2 * index], self.tree[2 * index + 1]);
        self.tree[index] = (left.0 + right.0, left.1.max(right.1));
    }

    pub fn of(&self, node: usize) -> f64 {
        self.tree[self.leaves + node].0
    }

    pub fn set(&mut self, node: usize, remainder: f64) {
        let mut index = self.leaves + node;
        self.tree[index] = (remainder, remainder);
        while index > 1 {
            index /= 2;
            self.refresh(index);
        }
    }

    pub fn total(&self) -> f64 {
        self.tree[1].0
    }

    fn descend(&self, mut go_right: impl FnMut((f64, f64), (f64, f64)) -> bool) -> usize {
        let mut index = 1;
        while index < self.leaves {
            index =
                2 * index + usize::from(go_right(self.tree[2 * index], self.tree[2 * index + 1]));
        }
        index - self.leaves
    }

    pub fn largest(&self) -> (usize, f64) {
        (self.descend(|left, right| right.1 > left.1), self.tree[1].1)
    }

    /// The same as [`Self::pick`], but never this one.
    pub fn pick_without(&mut self, barred: Option<usize>, uniform: f64) -> Option<usize> {
        let Some(barred) = barred else {
            return self.pick(uniform);
        };
        let kept = self.of(barred);
        self.set(barred, 0.0);
        let picked = self.pick(uniform);
        self.set(barred, kept);
        picked
    }

    /// A node drawn in proportion to its remainder, given a uniform number.
    pub fn pick(&self, uniform: f64) -> Option<usize> {
        let mut target = uniform * self.total();
        let node = self.descend(|left, right| {
            let go_right = target >= left.0 && right.0 > 0.0;
            target -= if go_right { left.0 } else { 0.0 };
            go_right
        });
        (self.total() > 0.0).then_some(node)
    }
}
