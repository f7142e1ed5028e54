//! The nodes that were read.

use crate::network::Labels;
use crate::read::header::role::Role;

pub(crate) struct NodeRows {
    pub labels: Labels,
    /// Where each stands in its table.
    pub lines: Vec<u64>,
    /// For each role, its value at each node. It is NaN where an optional one is missing.
    pub amounts: Vec<(Role, Vec<f64>)>,
    /// The labels of the nodes that were dropped as invalid.
    pub dropped: Vec<String>,
    /// Labels with their groups, if the plan has a column for those.
    pub groups: Vec<(String, String)>,
}

impl NodeRows {
    pub(crate) fn new(roles: impl Iterator<Item = Role>) -> Self {
        let amounts = roles.map(|role| (role, Vec::new())).collect();
        Self {
            labels: Labels::default(),
            lines: Vec::new(),
            amounts,
            dropped: Vec::new(),
            groups: Vec::new(),
        }
    }

    #[inline]
    pub(crate) fn push(&mut self, label: &str, line: u64, values: &[f64]) {
        self.labels.push(label);
        self.lines.push(line);
        for ((_, column), value) in self.amounts.iter_mut().zip(values) {
            column.push(*value);
        }
    }

    /// The amounts of the first role, by which totals are told.
    pub fn sizes(&self) -> &[f64] {
        &self.amounts[0].1
    }

    pub fn get(&self, role: &Role) -> Option<&[f64]> {
        let (_, values) = self.amounts.iter().find(|(own, _)| own.is(role))?;
        Some(values)
    }

    /// Moves a role's amounts out, if it was read.
    pub fn take(&mut self, role: &Role) -> Option<Vec<f64>> {
        let place = self.amounts.iter().position(|(own, _)| own.is(role))?;
        Some(self.amounts.remove(place).1)
    }

    /// `gone` are nodes in rising order.
    pub fn remove(&mut self, gone: &[usize]) {
        let mut kept = Self::new(self.amounts.iter().map(|(role, _)| *role));
        for node in (0..self.labels.len()).filter(|node| gone.binary_search(node).is_err()) {
            let values: Vec<f64> = self
                .amounts
                .iter()
                .map(|(_, column)| column[node])
                .collect();
            kept.push(self.labels.get(node), self.lines[node], &values);
        }
        kept.dropped = std::mem::take(&mut self.dropped);
        *self = kept;
    }
}
