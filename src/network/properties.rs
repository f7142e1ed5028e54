//! The per-node properties, and their definitions in terms of sums over neighbours.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Property {
    /// The column's name in every table.
    pub name: &'static str,
    pub words: &'static str,
    /// In the paper's letters.
    pub symbol: &'static str,
    /// Whether models are told it, and so do not have to estimate it.
    pub is_given: bool,
}

impl Property {
    pub const STRENGTH: Self = Self {
        is_given: true,
        ..Self::new("strength", "strength", "s")
    };
    pub const DEGREE: Self = Self::new("degree", "degree", "k");
    pub const KNN: Self = Self::new("knn", "neighbours' degree", "kⁿⁿ");
    pub const CLUSTERING: Self = Self::new("clustering", "clustering", "cᵏ");
    pub const SNN: Self = Self::new("snn", "neighbours' strength", "sⁿⁿ");
    pub const WEIGHTED_CLUSTERING: Self =
        Self::new("weighted_clustering", "weighted clustering", "cʷ");

    pub const UNDIRECTED: [Self; 6] = [
        Self::STRENGTH,
        Self::DEGREE,
        Self::KNN,
        Self::CLUSTERING,
        Self::SNN,
        Self::WEIGHTED_CLUSTERING,
    ];

    pub const OUT_STRENGTH: Self = Self {
        is_given: true,
        ..Self::new("out_strength", "out-strength", "s")
    };
    pub const IN_STRENGTH: Self = Self {
        is_given: true,
        ..Self::new("in_strength", "in-strength", "s")
    };
    pub const OUT_DEGREE: Self = Self::new("out_degree", "out-degree", "k");
    pub const IN_DEGREE: Self = Self::new("in_degree", "in-degree", "k");
    pub const OUT_KNN: Self = Self::new("out_knn", "targets' in-degree", "kⁿⁿ");
    pub const IN_KNN: Self = Self::new("in_knn", "sources' out-degree", "kⁿⁿ");
    pub const OUT_SNN: Self = Self::new("out_snn", "targets' in-strength", "sⁿⁿ");
    pub const IN_SNN: Self = Self::new("in_snn", "sources' out-strength", "sⁿⁿ");

    pub const DIRECTED: [Self; 8] = [
        Self::OUT_STRENGTH,
        Self::IN_STRENGTH,
        Self::OUT_DEGREE,
        Self::IN_DEGREE,
        Self::OUT_KNN,
        Self::IN_KNN,
        Self::OUT_SNN,
        Self::IN_SNN,
    ];

    /// Whether it is about the links that reach a node.
    pub fn is_incoming(self) -> bool {
        self.name.starts_with("in_")
    }

    const fn new(name: &'static str, words: &'static str, symbol: &'static str) -> Self {
        Self {
            name,
            words,
            symbol,
            is_given: false,
        }
    }
}

/// One node's values, in the order of [`Property::UNDIRECTED`].
pub(crate) type UndirectedRow = [f64; Property::UNDIRECTED.len()];

/// The sums around one node i, over j and k that differ from it and from each other. For an ensemble, a is the link
/// probability and w the expected weight.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Sums {
    /// Σ w_ij
    pub strength: f64,
    /// Σ a_ij
    pub degree: f64,
    /// Σ a_ij k_j
    pub neighbour_degrees: f64,
    /// Σ a_ij s_j
    pub neighbour_strengths: f64,
    /// Σ a_ij a_ik
    pub wedges: f64,
    /// Σ a_ij a_ik a_jk
    pub triangles: f64,
    /// Σ w_ij w_ik w_jk
    pub weighted_triangles: f64,
}

impl Sums {
    pub fn values(&self) -> UndirectedRow {
        let ratio = |sum: f64, count: f64| if count > 0.0 { sum / count } else { f64::NAN };
        [
            self.strength,
            self.degree,
            ratio(self.neighbour_degrees, self.degree),
            ratio(self.triangles, self.wedges),
            ratio(self.neighbour_strengths, self.degree),
            ratio(self.weighted_triangles, self.wedges),
        ]
    }
}

/// One node's values in the order of [`Property::DIRECTED`], from the sums around its two sides.
#[inline]
pub(crate) fn directed_row(outgoing: &Sums, incoming: &Sums) -> [f64; Property::DIRECTED.len()] {
    let [out_strength, out_degree, out_knn, _, out_snn, _] = outgoing.values();
    let [in_strength, in_degree, in_knn, _, in_snn, _] = incoming.values();
    [
        out_strength,
        in_strength,
        out_degree,
        in_degree,
        out_knn,
        in_knn,
        out_snn,
        in_snn,
    ]
}

/// One node's expected properties. A property whose denominator is 0 is `None`.
///
/// ```
/// # let margins = reweave::Margins::new(vec![4.0, 3.0, 2.0, 0.0], 2.0)?;
/// # let ensemble = reweave::Model::default().fit(&margins, &Default::default())?;
/// let without_links = ensemble.try_properties()?[3];
/// assert_eq!((without_links.degree, without_links.knn), (0.0, None));
/// # Ok::<(), reweave::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Properties {
    /// The sum of the weights of its links.
    pub strength: f64,
    /// The number of its links.
    pub degree: f64,
    /// The mean degree of its neighbours.
    pub knn: Option<f64>,
    /// The share of its pairs of neighbours that are linked.
    pub clustering: Option<f64>,
    /// The mean strength of its neighbours.
    pub snn: Option<f64>,
    /// The product of a triangle's three weights, averaged over its pairs of neighbours.
    pub weighted_clustering: Option<f64>,
}

impl Properties {
    pub(crate) fn new(row: UndirectedRow) -> Self {
        let [strength, degree, ..] = row;
        let [_, _, knn, clustering, snn, weighted_clustering] =
            row.map(|value| (!value.is_nan()).then_some(value));
        Self {
            strength,
            degree,
            knn,
            clustering,
            snn,
            weighted_clustering,
        }
    }
}
