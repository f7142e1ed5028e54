//! The preconditioner: the Hessian's diagonal, and beside it only the links of a maximum spanning forest (Vaidya 1991).
//!
//! What slows scaling down is a few heavy links between sites whose other links are light. The forest has all those, and
//! its equations are solved exactly in time N, leaf by leaf.

use petgraph::unionfind::UnionFind;

use crate::numeric::Rows;

/// A site, and the link by which it hangs from its parent.
#[derive(Clone, Copy, Default)]
struct Branch {
    site: u32,
    parent: u32,
    link: u32,
}

/// Each branch comes after all that hang from it.
pub(super) struct Forest(Vec<Branch>);

/// The forest's equations, after Gaussian elimination.
pub(super) struct Eliminated<'a> {
    forest: &'a Forest,
    /// Per branch, its link's share of its site's pivot.
    shares: Vec<f64>,
    /// Per site.
    inverse_pivots: Vec<f64>,
}

/// What is left of a site's links in the forest, with their partners and their numbers each folded by exclusive or. Of
/// a leaf, that is its one link.
#[derive(Clone, Copy, Default)]
struct Attached {
    count: u32,
    partners: u32,
    links: u32,
}

impl Attached {
    #[inline]
    fn toggle(&mut self, partner: u32, link: u32) {
        self.partners ^= partner;
        self.links ^= link;
    }
}

impl Forest {
    /// By Kruskal's method. Slopes within a factor of 2 count as equal, so that they can be sorted by counting.
    pub fn new(sites: usize, ends: impl Iterator<Item = [u32; 2]> + Clone, slopes: &[f64]) -> Self {
        const EXPONENTS: usize = 1 << 11;
        let links = ends
            .zip(slopes)
            .zip(0..)
            .map(|(([site, partner], slope), link)| {
                ((slope.to_bits() >> 52) as usize, [site, partner, link])
            });
        let by_exponent = Rows::new(EXPONENTS, links);

        let mut trees = UnionFind::new(sites);
        let mut attached = vec![Attached::default(); sites];
        for exponent in (1..EXPONENTS).rev() {
            for &[site, partner, link] in by_exponent.of(exponent) {
                if trees.union(site, partner) {
                    for (end, far_end) in [(site, partner), (partner, site)] {
                        attached[end as usize].count += 1;
                        attached[end as usize].toggle(far_end, link);
                    }
                }
            }
        }
        Self::peeled(attached)
    }

    fn peeled(mut attached: Vec<Attached>) -> Self {
        let is_leaf = |site: &u32| attached[*site as usize].count == 1;
        let mut leaves: Vec<u32> = (0..attached.len() as u32).filter(is_leaf).collect();
        let mut branches = Vec::with_capacity(attached.len());
        let mut next = 0;
        while let Some(&site) = leaves.get(next) {
            next += 1;
            let leaf = std::mem::take(&mut attached[site as usize]);
            // The last site of a tree has lost its link to the one before.
            if leaf.count == 0 {
                continue;
            }
            branches.push(Branch {
                site,
                parent: leaf.partners,
                link: leaf.links,
            });
            let parent = &mut attached[leaf.partners as usize];
            parent.count -= 1;
            parent.toggle(site, leaf.links);
            if parent.count == 1 {
                leaves.push(leaf.partners);
            }
        }
        Self(branches)
    }

    /// With these slopes. `damping` is added to the diagonal, and must be positive.
    pub fn eliminated(
        &self,
        of_links: &[f64],
        of_sites: &[f64],
        damping: &[f64],
    ) -> Eliminated<'_> {
        let of_branches = self.0.iter();
        let mut shares: Vec<f64> = of_branches
            .map(|branch| of_links[branch.link as usize])
            .collect();
        // A pivot is kept without the links in the forest, so that elimination only ever adds to it.
        let mut pivots = of_sites.to_vec();
        for (branch, slope) in self.0.iter().zip(&shares) {
            pivots[branch.site as usize] -= slope;
            pivots[branch.parent as usize] -= slope;
        }
        for (pivot, damping) in pivots.iter_mut().zip(damping) {
            *pivot = pivot.max(0.0) + damping;
        }
        for (branch, share) in self.0.iter().zip(&mut shares) {
            let beside = pivots[branch.site as usize];
            pivots[branch.site as usize] += *share;
            *share /= pivots[branch.site as usize];
            pivots[branch.parent as usize] += *share * beside;
        }
        Eliminated {
            forest: self,
            shares,
            inverse_pivots: pivots.into_iter().map(f64::recip).collect(),
        }
    }
}

impl Eliminated<'_> {
    pub fn solve(&self, right_side: &[f64]) -> Vec<f64> {
        let branches = self.forest.0.iter().zip(&self.shares);
        let mut values = right_side.to_vec();
        for (branch, share) in branches.clone() {
            values[branch.parent as usize] -= share * values[branch.site as usize];
        }
        for (value, inverse) in values.iter_mut().zip(&self.inverse_pivots) {
            *value *= inverse;
        }
        for (branch, share) in branches.rev() {
            values[branch.site as usize] -= share * values[branch.parent as usize];
        }
        values
    }
}
