//! The strongly connected components of a directed graph.

use petgraph::graph::DiGraph;

/// The vertices of each. A vertex beyond the last that has an arc is in none.
pub(crate) fn strong_components(arcs: impl Iterator<Item = (usize, usize)>) -> Vec<Vec<usize>> {
    let graph = DiGraph::<(), ()>::from_edges(arcs.map(|(from, to)| (from as u32, to as u32)));
    // Unlike Tarjan's, this one does not recurse, and so has room for a long ring.
    let components = petgraph::algo::kosaraju_scc(&graph).into_iter();
    components
        .map(|vertices| vertices.iter().map(|vertex| vertex.index()).collect())
        .collect()
}
