//! Made-up networks with groups, and the sums that they would publish.

use std::collections::BTreeMap;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;
use reweave::{GroupTotals, Link, Totals};

pub type Flows = Vec<(usize, usize, f64)>;

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Kind {
    Undirected,
    Directed,
    TwoSided,
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Form {
    GroupByGroup,
    NodeByGroup,
    GroupByNode,
}

pub const SHAPES: [(Kind, Form); 7] = [
    (Kind::Undirected, Form::GroupByGroup),
    (Kind::Directed, Form::GroupByGroup),
    (Kind::Directed, Form::NodeByGroup),
    (Kind::Directed, Form::GroupByNode),
    (Kind::TwoSided, Form::GroupByGroup),
    (Kind::TwoSided, Form::NodeByGroup),
    (Kind::TwoSided, Form::GroupByNode),
];

#[derive(Debug)]
pub struct Case {
    pub kind: Kind,
    pub form: Form,
    pub groups: Vec<usize>,
    /// How many of the nodes can be sources.
    pub sources: usize,
    pub truth: Flows,
    /// By the numbers of their two groups or nodes.
    pub cells: BTreeMap<[usize; 2], f64>,
}

impl Case {
    /// The seed decides all but the size: how dense it is, how unequal, whether its weights tie, and which cells are listed.
    pub fn new(seed: u64, nodes: usize) -> Self {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let (kind, form) = SHAPES[seed as usize % SHAPES.len()];
        let group_count = random.random_range(1..=nodes.min(8));
        let groups = (0..nodes)
            .map(|_| random.random_range(0..group_count))
            .collect();
        let sources = if kind == Kind::TwoSided {
            random.random_range(1..nodes)
        } else {
            nodes
        };
        let mut case = Self {
            kind,
            form,
            groups,
            sources,
            truth: Vec::new(),
            cells: BTreeMap::new(),
        };

        let spread = [0.0, 1.0, 2.5][random.random_range(0..3)];
        let normal = |random: &mut ChaCha8Rng| random.sample::<f64, _>(StandardNormal);
        let sizes: Vec<f64> = (0..nodes)
            .map(|_| (spread * normal(random)).exp())
            .collect();
        let density = (random.random_range(0.0..3.0_f64).exp() / nodes as f64).min(0.9);
        let has_ties = random.random_bool(0.3);
        while case.truth.len() < 2 {
            case.truth.clear();
            for (source, target) in case.pairs() {
                if random.random_bool(density) {
                    let weight = sizes[source] * sizes[target] * normal(random).exp();
                    case.truth.push((
                        source,
                        target,
                        if has_ties { weight.ceil() } else { weight },
                    ));
                }
            }
        }
        let share_listed = [1.0, 1.0, 0.8, 0.3][random.random_range(0..4)];
        let sums = case.sums(&case.truth);
        let all = BTreeMap::from_iter(
            case.pairs()
                .into_iter()
                .map(|(source, target)| (case.cell(source, target), 0.0)),
        );
        for (cell, zero) in all.into_iter().filter(|_| random.random_bool(share_listed)) {
            case.cells
                .insert(cell, sums.get(&cell).copied().unwrap_or(zero));
        }
        case
    }

    pub fn pairs(&self) -> Vec<(usize, usize)> {
        let nodes = self.groups.len();
        let all =
            (0..self.sources).flat_map(|source| (0..nodes).map(move |target| (source, target)));
        let is_pair = |&(source, target): &(usize, usize)| match self.kind {
            Kind::Undirected => source < target,
            Kind::Directed => source != target,
            Kind::TwoSided => target >= self.sources,
        };
        all.filter(is_pair).collect()
    }

    pub fn cell(&self, source: usize, target: usize) -> [usize; 2] {
        let [from, to] = [source, target].map(|node| self.groups[node]);
        match self.form {
            Form::GroupByGroup if self.kind == Kind::Undirected => [from.min(to), from.max(to)],
            Form::GroupByGroup => [from, to],
            Form::NodeByGroup => [source, to],
            Form::GroupByNode => [from, target],
        }
    }

    pub fn sums(&self, flows: &Flows) -> BTreeMap<[usize; 2], f64> {
        let mut sums = BTreeMap::new();
        for &(source, target, weight) in flows {
            *sums.entry(self.cell(source, target)).or_default() += weight;
        }
        sums
    }

    /// What each node sends, and what it receives. Without direction, the first has both.
    pub fn strengths(&self, flows: &Flows) -> [Vec<f64>; 2] {
        let mut sides = [0, 1].map(|_| vec![0.0; self.groups.len()]);
        for &(source, target, weight) in flows {
            sides[0][source] += weight;
            sides[usize::from(self.kind != Kind::Undirected)][target] += weight;
        }
        sides
    }

    /// With its number of links, its groups and its cells.
    pub fn totals(&self) -> Totals {
        let [sent, received] = self.strengths(&self.truth);
        let mut totals = match self.kind {
            Kind::Undirected => Totals::undirected(sent),
            Kind::Directed => Totals::directed(sent, received),
            Kind::TwoSided => Totals::two_sided(
                sent[..self.sources].to_vec(),
                received[self.sources..].to_vec(),
            ),
        };
        let names: Vec<String> = (0..self.groups.len())
            .map(|group| format!("g{group}"))
            .collect();
        let name = |group: usize| names[group].as_str();
        let cells = self.cells.iter().map(|(&[from, to], &sum)| (from, to, sum));
        totals.knowledge.group_totals = Some(match self.form {
            Form::GroupByGroup => GroupTotals::group_by_group(
                cells.map(|(from, to, sum)| (name(from), name(to), sum)),
            ),
            Form::NodeByGroup => {
                GroupTotals::node_by_group(cells.map(|(from, to, sum)| (from, name(to), sum)))
            }
            Form::GroupByNode => {
                GroupTotals::group_by_node(cells.map(|(from, to, sum)| (name(from), to, sum)))
            }
        });
        totals.knowledge.groups = self
            .groups
            .iter()
            .map(|&group| name(group).to_owned())
            .enumerate()
            .collect();
        totals.links = Some(self.truth.len() as f64);
        totals
    }

    /// The largest share by which a network misses a total or a listed cell. It is infinite if one of 0 has a link.
    pub fn worst_miss(&self, flows: &Flows) -> f64 {
        let sums = self.sums(flows);
        let of_cells = self
            .cells
            .iter()
            .map(|(cell, &sum)| (sums.get(cell).copied().unwrap_or(0.0), sum));
        let [found, wanted] = [flows, &self.truth].map(|flows| self.strengths(flows).concat());
        let all = of_cells.chain(found.into_iter().zip(wanted));
        all.map(|(found, wanted)| (found / wanted - 1.0).abs())
            .fold(0.0, f64::max)
    }

    /// Some of its links with other weights, and some pairs that it does not link.
    pub fn earlier(&self, random: &mut ChaCha8Rng) -> Flows {
        let pairs = self.pairs();
        let mut flows = vec![self.truth[0]];
        for &(source, target, weight) in &self.truth[1..] {
            let (source, target) = if random.random_bool(0.8) {
                (source, target)
            } else {
                pairs[random.random_range(0..pairs.len())]
            };
            flows.push((source, target, weight * random.random_range(0.5..2.0)));
        }
        flows
    }

    /// Some pairs with their true weights, of which some are 0.
    pub fn known(&self, random: &mut ChaCha8Rng) -> Flows {
        let weights = BTreeMap::from_iter(
            self.truth
                .iter()
                .map(|&(source, target, weight)| ((source, target), weight)),
        );
        let mut known = Vec::new();
        for pair in self.pairs() {
            if random.random_bool(if weights.contains_key(&pair) {
                0.3
            } else {
                0.1
            }) {
                known.push((pair.0, pair.1, weights.get(&pair).copied().unwrap_or(0.0)));
            }
        }
        known
    }
}

pub fn flows_of(links: &[Link]) -> Flows {
    links
        .iter()
        .map(|link| (link.source, link.target, link.weight))
        .collect()
}
