//! Solving for one site's scale at a time, with all the others as they are.

use pulp::Simd;

use super::capped::{self, Term};
use super::partners::{Partner, Piece};
use super::solver::Solver;

/// A site's own equation is linear between the scales at which it gains a link. This many such pieces are tried.
const MOST_PIECES: usize = 40;

/// It is compiled once for each instruction set.
struct Sweep<'a, 'b> {
    solver: &'a mut Solver<'b>,
    precision: f64,
}

impl pulp::WithSimd for Sweep<'_, '_> {
    /// The number of links' ends.
    type Output = usize;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> usize {
        let Self { solver, precision } = self;
        let mut ends = 0;
        for place in 0..solver.order.len() {
            let site = solver.order[place];
            if !solver.caps.is_empty()
                && let Some(links) = solver.solve_capped_site(site, precision)
            {
                ends += links;
            } else {
                ends += solver.solve_site(simd, site, precision);
            }
        }
        ends
    }
}

impl Solver<'_> {
    /// Solves for each site's own scale in turn, until it moves by less than the share `precision`. Returns about how
    /// many links there are.
    pub fn sweep(&mut self, precision: f64) -> f64 {
        let sweep = Sweep {
            solver: self,
            precision,
        };
        pulp::Arch::new().dispatch(sweep) as f64 / 2.0
    }

    /// Returns its number of links.
    #[inline(always)]
    fn solve_site<S: Simd>(&mut self, simd: S, site: usize, precision: f64) -> usize {
        let mut scale = self.scales[site];
        let mut links = None;
        for _ in 0..MOST_PIECES {
            let mut piece =
                self.candidates
                    .partners
                    .piece(simd, site, &self.scales, self.threshold / scale);
            // A site without a link is taken to have its best one.
            if piece.links == 0 {
                let Some(best) = self.best_partner(site, &self.scales) else {
                    break;
                };
                piece = Piece {
                    slope: best.factor * self.scales[best.site] * best.affinity,
                    censored: best.factor,
                    links: 1,
                };
            }
            let next = (self.strengths[site] / self.choosiness[site]
                + self.threshold * piece.censored)
                / piece.slope;
            let is_settled = links == Some(piece.links)
                || (next / scale - 1.0).abs() <= precision
                || self.threshold == 0.0;
            scale = next;
            links = Some(piece.links);
            if is_settled {
                break;
            }
        }
        self.scales[site] = scale;
        links.unwrap_or(0)
    }

    /// `None` for a site that is too small for any cap. Its equation is convex, and its solution keeps more digits.
    fn solve_capped_site(&mut self, site: usize, precision: f64) -> Option<usize> {
        let partners = self.candidates.partners.of(site);
        let mut terms = Vec::with_capacity(partners.len());
        for partner in partners {
            terms.push(Term {
                pull: self.scales[partner.site] * partner.affinity,
                factor: self.choosiness[site] * partner.factor,
                cap: self.caps[site].min(self.caps[partner.site]),
            });
        }
        if terms.iter().all(|term| term.cap >= self.strengths[site]) {
            return None;
        }
        let solved = capped::solve(
            &terms,
            self.threshold,
            self.strengths[site],
            self.scales[site],
            precision,
        );
        self.scales[site] = solved.scale;
        Some(solved.links)
    }

    pub fn best_partner(&self, site: usize, scales: &[f64]) -> Option<Partner> {
        let pull = |partner: &Partner| scales[partner.site] * partner.affinity;
        let partners = self.candidates.partners.of(site);
        partners.max_by(|one, other| pull(one).total_cmp(&pull(other)))
    }
}
