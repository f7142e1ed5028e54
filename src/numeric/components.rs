//! The strongly connected components of a directed graph, by Kosaraju's two passes.
//!
//! petgraph's own needs a copy of the graph in linked lists, which made a stress test of one scenario a quarter slower.

use super::rows::{Partner, Rows};

/// `forward` and `backward` list the same arcs from either end. Vertices that are `left_out` are in no component.
pub(crate) fn strong_components(
    forward: &Rows<Partner>,
    backward: &Rows<Partner>,
    left_out: Vec<bool>,
) -> Vec<Vec<usize>> {
    let mut seen = left_out.clone();
    let mut order = Vec::new();
    for vertex in 0..seen.len() {
        explore(forward, vertex, &mut seen, &mut order);
    }
    let mut seen = left_out;
    let mut components = Vec::new();
    for &vertex in order.iter().rev() {
        if !seen[vertex] {
            let mut component = Vec::new();
            explore(backward, vertex, &mut seen, &mut component);
            components.push(component);
        }
    }
    components
}

/// Appends the vertices that `start` leads to and that are not yet `seen`, each after all that it leads to.
fn explore(arcs: &Rows<Partner>, start: usize, seen: &mut [bool], finished: &mut Vec<usize>) {
    if seen[start] {
        return;
    }
    seen[start] = true;
    let mut path = vec![(start, arcs.of(start).iter())];
    while let Some((vertex, others)) = path.last_mut() {
        if let Some(other) = others
            .map(|other| other.number())
            .find(|&other| !seen[other])
        {
            seen[other] = true;
            path.push((other, arcs.of(other).iter()));
        } else {
            finished.push(*vertex);
            path.pop();
        }
    }
}
