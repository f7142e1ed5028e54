//! A pair of sites, packed small, since a scan may keep millions.

/// Two sites, and a number that belongs to their pair.
#[derive(Clone, Copy, Default)]
#[repr(C, packed(4))]
pub(super) struct Edge {
    pub one: u32,
    pub other: u32,
    pub barrier: f32,
    pub value: f64,
}

impl Edge {
    /// If its value is an affinity.
    #[inline(always)]
    pub fn score(&self, scales: &[f64]) -> f64 {
        scales[self.one as usize] * scales[self.other as usize] * self.value
    }

    #[inline(always)]
    pub fn ends(&self) -> (usize, usize) {
        (self.one as usize, self.other as usize)
    }
}
