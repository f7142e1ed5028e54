//! A matrix that is never written out: a product on each pair, plus a correction on some. Its diagonal is empty.

use std::sync::Arc;

use ndarray::{Array1, Array2};

use crate::ensemble::all_pairs::AllPairs;
use crate::ensemble::products::Products;
use crate::network::{Link, Sites, weight_of, weighted_triangles};
use crate::numeric::{Partner, Rows};

pub(super) struct Implicit {
    pub sites: Sites,
    pub pairs: Arc<AllPairs>,
    pub products: Products,
    /// Sorted by their ends.
    pub corrections: Vec<Link>,
}

impl Implicit {
    /// With this done to each factor, and no corrections.
    pub fn map(&self, change: impl Fn(f64) -> f64) -> Self {
        Self {
            sites: self.sites,
            pairs: self.pairs.clone(),
            products: self.products.map(change),
            corrections: Vec::new(),
        }
    }

    pub fn product(&self, source: usize, target: usize) -> f64 {
        if !self.sites.is_pair(source, target) {
            return 0.0;
        }
        let (one, other) = self.sites.of_pair(source, target);
        self.products.weight(one, other)
    }

    /// Per site, the sum over its pairs of the entry times the partner's value.
    pub fn times(&self, values: &[f64]) -> Vec<f64> {
        let Products {
            of_sites, of_cells, ..
        } = &self.products;
        let weighted = of_sites
            .iter()
            .zip(values)
            .map(|(factor, value)| factor * value);
        let terms = self.pairs.terms(weighted.collect());
        let mut sums = self.pairs.at_sites(of_sites, &terms, |cell| of_cells[cell]);
        for pair in &self.corrections {
            let (one, other) = self.sites.of_link(pair);
            sums[one] += pair.weight * values[other];
            sums[other] += pair.weight * values[one];
        }
        sums
    }

    pub fn site_sums(&self) -> Vec<f64> {
        self.times(&vec![1.0; self.sites.len()])
    }

    /// With direction, the sum of each entry times that of the way back.
    pub fn times_transposed(&self) -> f64 {
        let Products {
            grouping,
            of_sites,
            of_cells,
        } = &self.products;
        let coarse = grouping.coarser_side();
        // From the nodes of each group of the coarser side, to each such group.
        let mut between = Array2::<f64>::zeros([coarse.len(); 2]);
        let mut sum = 0.0;
        for node in 0..self.sites.nodes() {
            let [Some(source), Some(target)] = self.sites.of_node(node) else {
                continue;
            };
            let mut groups = [source, target].map(|site| grouping.of(site));
            groups.sort_by_key(|group| !coarse.contains(group));
            for other in coarse.clone() {
                between[[groups[0] - coarse.start, other - coarse.start]] += of_sites[source]
                    * of_sites[target]
                    * of_cells[grouping.cell_between(groups[1], other)];
            }
            sum -= self.products.weight(source, target).powi(2);
        }
        sum += (&between * &between.t()).sum();
        for pair in &self.corrections {
            let back = weight_of(&self.corrections, (pair.target, pair.source)).unwrap_or(0.0);
            sum += pair.weight * (2.0 * self.product(pair.target, pair.source) + back);
        }
        sum
    }

    /// Without direction, the diagonal of its cube. It is P·Z·Pᵀ + S, and the cube is multiplied out. P has each node's factor
    /// in the column of its group, and Z has the cells'. S has the corrections, and takes the products off the diagonal.
    pub fn closed_walks(&self) -> Vec<f64> {
        let Products {
            grouping,
            of_sites: p,
            of_cells,
        } = &self.products;
        let (nodes, groups) = (p.len(), grouping.groups.len());
        let z = Array2::from_shape_fn([groups; 2], |(one, other)| {
            of_cells[grouping.cell_between(one, other)]
        });
        let loops: Vec<f64> = (0..nodes)
            .map(|node| -self.products.weight(node, node))
            .collect();
        let both_ways = self.corrections.iter().flat_map(|pair| {
            [(pair.source, pair.target), (pair.target, pair.source)]
                .map(|(node, other)| (node, Partner::new(other, pair.weight)))
        });
        let diagonal = (0..nodes).map(|node| (node, Partner::new(node, loops[node])));
        let s = Rows::new(nodes, both_ways.chain(diagonal));

        let mut s_p = Array2::<f64>::zeros([nodes, groups]);
        let mut p_s_p = Array2::<f64>::zeros([groups; 2]);
        let mut p_p = Array1::<f64>::zeros(groups);
        for node in 0..nodes {
            for entry in s.of(node) {
                s_p[[node, grouping.of(entry.number())]] += entry.value() * p[entry.number()];
            }
            p_s_p
                .row_mut(grouping.of(node))
                .scaled_add(p[node], &s_p.row(node));
            p_p[grouping.of(node)] += p[node] * p[node];
        }
        let s_p_z = s_p.dot(&z);
        let squared = (&z * &p_p).dot(&z);
        let of_groups = (&squared * &p_p).dot(&z) + z.dot(&p_s_p).dot(&z);

        let mut walks = weighted_triangles(nodes, &self.corrections);
        for (node, walks) in walks.iter_mut().enumerate() {
            let group = grouping.of(node);
            let mut through_s = 0.0;
            for entry in s.of(node) {
                let other = entry.number();
                through_s += entry.value() * s_p_z[[other, group]];
                let stays = if other == node {
                    loops[node]
                } else {
                    2.0 * loops[node] + loops[other]
                };
                *walks += entry.value().powi(2) * stays;
            }
            *walks += p[node] * p[node] * of_groups[[group, group]]
                + 2.0 * p[node] * (squared.row(group).dot(&s_p.row(node)) + through_s)
                + s_p_z.row(node).dot(&s_p.row(node));
        }
        walks
    }
}
