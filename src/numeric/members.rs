//! A few of many numbered things, such as the banks that a scenario reaches.

const NONE: u32 = u32::MAX;

/// Each once, in the order in which they came. Clearing them costs no more than adding them did.
pub(crate) struct Members {
    list: Vec<usize>,
    places: Vec<u32>,
}

impl Members {
    pub fn among(all: usize) -> Self {
        Self {
            list: Vec::new(),
            places: vec![NONE; all],
        }
    }

    /// Returns its place in the list.
    #[inline(always)]
    pub fn insert(&mut self, member: usize) -> usize {
        if self.places[member] == NONE {
            self.places[member] = self.list.len() as u32;
            self.list.push(member);
        }
        self.places[member] as usize
    }

    #[inline(always)]
    pub fn list(&self) -> &[usize] {
        &self.list
    }

    pub fn take(&mut self) -> Vec<usize> {
        for &member in &self.list {
            self.places[member] = NONE;
        }
        std::mem::take(&mut self.list)
    }
}
