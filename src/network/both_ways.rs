//! From flows to a network: what to do with a pair that stands both ways.

use super::direction::Direction;
use super::labels::Labels;
use super::link::{Link, weight_of};
use super::sites::{Sites, checked_links};
use super::whole::Network;
use crate::feedback::{Error, Remark, Setting, Wording, counted};

/// Flows that are really two are seldom equal this often.
const MOST_MIRRORED: f64 = 0.6;

/// What becomes of the flows from one node to another and back.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum BothWays {
    /// One link with their sum, unless every pair stands both ways with equal weights: then each is taken once. If
    /// most pairs do, but not all, it is an error.
    #[default]
    Detect,
    /// One link with their sum, in any case.
    Sum,
    /// One link with the mean of what is there.
    Mean,
    /// Two links of a directed network.
    Keep,
}

impl BothWays {
    /// What the three switches of these names ask for. At most one may be on.
    ///
    /// ```
    /// use reweave::BothWays;
    ///
    /// assert_eq!(BothWays::from_switches(true, false, false), Ok(BothWays::Sum));
    /// ```
    pub fn from_switches(
        directed: bool,
        undirected: bool,
        keep_direction: bool,
    ) -> Result<Self, Error> {
        match (directed, undirected, keep_direction) {
            (false, false, false) => Ok(Self::Detect),
            (true, false, false) => Ok(Self::Sum),
            (false, true, false) => Ok(Self::Mean),
            (false, false, true) => Ok(Self::Keep),
            _ => Err(Error::invalid(
                "give only one of `directed`, `undirected` and `keep_direction`",
            )),
        }
    }

    /// The refusal, if most of the `flows` stand both ways alike, but not all, and nobody has said what that means.
    fn doubt(self, flows: &[Link], wording: &Wording) -> Option<String> {
        if self != Self::Detect {
            return None;
        }
        // A spread of the flows tells as much as all of them.
        let spread = flows.iter().step_by(flows.len().div_ceil(10_000).max(1));
        let mirrored = spread.clone().filter(|flow| is_mirrored(flows, flow, 1e-3));
        let share = mirrored.count() as f64 / spread.count() as f64;
        let [mean, sum] =
            ["undirected", "directed"].map(|name| wording.of(&[Setting::Switch(name)]));
        (share >= MOST_MIRRORED && !is_symmetric(flows)).then(|| {
            format!(
                "{:.0}% of the rows stand both ways with the same weight; if a link is listed from either end, \
                 give {mean}, and if the two are to be summed, {sum}",
                (100.0 * share).floor()
            )
        })
    }
}

impl Network {
    /// The network of these flows, each a source, a target and a weight, among nodes with these labels. Repeats are
    /// summed. Self-loops and nodes without links are left out.
    ///
    /// ```
    /// use reweave::{BothWays, Network, Study};
    ///
    /// let flows = [(0, 1, 10.0), (0, 2, 7.0), (1, 2, 4.0), (2, 3, 2.0), (3, 0, 1.0)];
    /// let network = Network::new(&["a", "b", "c", "d"], flows, BothWays::Keep)?;
    /// let evaluation = Study::default().evaluate(&network)?;
    /// assert_eq!(evaluation.fits().len(), 3);
    /// # Ok::<(), reweave::Error>(())
    /// ```
    pub fn new(
        labels: &[impl AsRef<str>],
        flows: impl IntoIterator<Item = (usize, usize, f64)>,
        both_ways: BothWays,
    ) -> Result<Self, Error> {
        let sites = Sites::new(Direction::Directed, labels.len());
        Self::checked(sites, &labels.iter().collect(), flows, both_ways)
    }

    /// A two-sided network, such as that of banks and the assets that they hold. The targets are numbered after the
    /// sources, and a label may stand among both.
    ///
    /// ```
    /// let holdings = [(0, 3, 9.0), (0, 4, 4.0), (1, 3, 3.0), (1, 4, 1.0), (2, 3, 2.0)];
    /// let network = reweave::Network::two_sided(&["a", "b", "c"], &["bonds", "loans"], holdings)?;
    /// assert_eq!(reweave::Study::default().evaluate(&network)?.sources(), Some(3));
    /// # Ok::<(), reweave::Error>(())
    /// ```
    pub fn two_sided(
        sources: &[impl AsRef<str>],
        targets: &[impl AsRef<str>],
        flows: impl IntoIterator<Item = (usize, usize, f64)>,
    ) -> Result<Self, Error> {
        let sites = Sites::two_sided(sources.len(), targets.len());
        let labels = Labels::from_iter(sources).with_targets(targets);
        Self::checked(sites, &labels, flows, BothWays::Keep)
    }

    fn checked(
        sites: Sites,
        labels: &Labels,
        flows: impl IntoIterator<Item = (usize, usize, f64)>,
        both_ways: BothWays,
    ) -> Result<Self, Error> {
        let flows = checked_links(sites, flows.into_iter(), |node| labels.get(node))?;

        let (network, remarks) = Self::of_flows(labels, flows, both_ways, &Wording::default())?;
        remarks.iter().for_each(Remark::log);
        Ok(network)
    }

    /// `flows` are sorted by their ends, each pair once.
    pub(crate) fn of_flows(
        labels: &Labels,
        flows: Vec<Link>,
        both_ways: BothWays,
        wording: &Wording,
    ) -> Result<(Self, Vec<Remark>), Error> {
        if let Some(finding) = both_ways.doubt(&flows, wording) {
            return Err(Error::invalid(finding));
        }
        let mut remarks = Vec::new();
        let network = match both_ways {
            BothWays::Keep => Self::of_links(Direction::Directed, labels, flows),
            _ => Self::of_links(
                Direction::Undirected,
                labels,
                without_direction(&flows, both_ways, wording, &mut remarks),
            ),
        };
        if network.len() < labels.len() {
            remarks.push(Remark::Note(format!(
                "left out {} without links",
                counted(labels.len() - network.len(), "node")
            )));
        }
        Ok((network, remarks))
    }
}

fn weight_back(flows: &[Link], flow: &Link) -> Option<f64> {
    weight_of(flows, (flow.target, flow.source))
}

fn is_mirrored(flows: &[Link], flow: &Link, tolerance: f64) -> bool {
    weight_back(flows, flow)
        .is_some_and(|back| (back - flow.weight).abs() <= tolerance * flow.weight)
}

fn is_symmetric(flows: &[Link]) -> bool {
    flows.iter().all(|flow| is_mirrored(flows, flow, 1e-12))
}

fn without_direction(
    flows: &[Link],
    both_ways: BothWays,
    wording: &Wording,
    remarks: &mut Vec<Remark>,
) -> Vec<Link> {
    let is_symmetric = both_ways == BothWays::Detect && is_symmetric(flows);
    if is_symmetric && !flows.is_empty() {
        let directed = wording.of(&[Setting::Switch("directed")]);
        remarks.push(Remark::Note(format!(
            "every pair stands both ways with equal weights, so each is taken once; to sum both, give {directed}"
        )));
    }
    let mut links = Vec::with_capacity(flows.len());
    for flow in flows
        .iter()
        .filter(|flow| !is_symmetric || flow.source < flow.target)
    {
        let is_halved = both_ways == BothWays::Mean && weight_back(flows, flow).is_some();
        links.push(Link::between(
            flow.source,
            flow.target,
            if is_halved {
                flow.weight / 2.0
            } else {
                flow.weight
            },
        ));
    }
    links
}
