//! What is left to place, with draws in proportion to it.

/// What each node has yet to place, in a binary tree of sums and maxima.
pub(super) struct Remainders {
    leaves: usize,
    /// Branch i has the branches 2i and 2i + 1 under it, and the root is 1.
    tree: Vec<Branch>,
}

#[derive(Clone, Copy, Default)]
struct Branch {
    sum: f64,
    largest: f64,
}

impl Branch {
    fn leaf(remainder: f64) -> Self {
        Self {
            sum: remainder,
            largest: remainder,
        }
    }
}

impl Remainders {
    pub fn new(strengths: &[f64]) -> Self {
        let leaves = strengths.len().next_power_of_two();
        let mut remainders = Self {
            leaves,
            tree: vec![Branch::default(); 2 * leaves],
        };
        for (node, &strength) in strengths.iter().enumerate() {
            remainders.tree[leaves + node] = Branch::leaf(strength);
        }
        for index in (1..leaves).rev() {
            remainders.refresh(index);
        }
        remainders
    }

    fn refresh(&mut self, index: usize) {
        let left = self.tree[2 * index];
        let right = self.tree[2 * index + 1];
        self.tree[index] = Branch {
            sum: left.sum + right.sum,
            largest: left.largest.max(right.largest),
        };
    }

    pub fn of(&self, node: usize) -> f64 {
        self.tree[self.leaves + node].sum
    }

    pub fn set(&mut self, node: usize, remainder: f64) {
        let mut index = self.leaves + node;
        self.tree[index] = Branch::leaf(remainder);
        while index > 1 {
            index /= 2;
            self.refresh(index);
        }
    }

    pub fn total(&self) -> f64 {
        self.tree[1].sum
    }

    fn descend(&self, mut go_right: impl FnMut(Branch, Branch) -> bool) -> usize {
        let mut index = 1;
        while index < self.leaves {
            index =
                2 * index + usize::from(go_right(self.tree[2 * index], self.tree[2 * index + 1]));
        }
        index - self.leaves
    }

    /// The node, and its remainder.
    pub fn largest(&self) -> (usize, f64) {
        let node = self.descend(|left, right| right.largest > left.largest);
        (node, self.of(node))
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
            let go_right = target >= left.sum && right.sum > 0.0;
            if go_right {
                target -= left.sum;
            }
            go_right
        });
        (self.total() > 0.0).then_some(node)
    }
}
