//! From two nodes' multipliers to their link: the formulas that all the ensembles share.
//!
//! With t = β_i + β_j, the gap g is 1 − e^(−t) for discrete weights and t for continuous ones, and a link has
//! probability q = 1 / (1 + g·e^(α_i+α_j)). Two limits need no code of their own: α = −∞ makes every link certain, and
//! a discrete β = +∞ makes g = 1, which is the binary configuration model.
//!
//! One node, the *hub*, may have a negative β. Its t with another node can be 1e-10 of either β, which their sum would
//! not resolve, so each node carries that t as a number of its own.
//!
//! Known degrees can force some links and rule others out. Each node then has a *tier*: two nodes whose tiers sum to
//! more than 0 are always linked, and those whose tiers sum to less never are.

use crate::ensemble::pair::Pair;

/// The odds against a link that is ruled out: large enough to be never, and small enough to be multiplied.
pub(crate) const NEVER: f64 = 1e150;

/// How the weight of a link that exists is distributed.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Law {
    /// Geometric on 1, 2, …, with mean 1/g.
    Discrete,
    /// Exponential with mean 1/g.
    Continuous,
    /// Exponential with mean y_i·y_j / q, and g = 1.
    Product,
}

/// One node's multipliers, in the unit of the fit.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Multipliers {
    pub alpha: f64,
    pub beta: f64,
    /// Its β plus the hub's. Read only if there is a hub.
    pub with_hub: f64,
    /// Read by [`Law::Product`] alone.
    pub y: f64,
    pub is_hub: bool,
    pub tier: i32,
}

impl Multipliers {
    pub fn new(alpha: f64, beta: f64) -> Self {
        Self {
            alpha,
            beta,
            with_hub: f64::NAN,
            y: 0.0,
            is_hub: false,
            tier: 0,
        }
    }

    /// Links with probability x_i·x_j / (1 + x_i·x_j), and expected weights y_i·y_j.
    pub fn product(x: f64, y: f64) -> Self {
        Self {
            y,
            ..Self::new(-x.ln(), f64::INFINITY)
        }
    }
}

/// One node's multipliers in the form that keeps transcendental functions out of the loops over pairs.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Site {
    /// e^α
    pub v: f64,
    /// e^(−β), or 1 for continuous weights.
    pub b: f64,
    /// 1 − b, or β for continuous weights.
    pub c: f64,
    pub gap_to_hub: f64,
    pub y: f64,
    pub is_hub: bool,
    pub tier: i32,
}

impl Site {
    /// A node of the binary configuration model, whose links have odds x_i·x_j.
    pub const fn binary(x: f64) -> Self {
        Self {
            v: 1.0 / x,
            b: 0.0,
            c: 1.0,
            gap_to_hub: 1.0,
            y: 0.0,
            is_hub: false,
            tier: 0,
        }
    }

    /// 1 − b_i·b_j, without the cancellation that ruins it when both b are near 1.
    #[inline(always)]
    pub fn gap(&self, other: &Self) -> f64 {
        let usual = if other.is_hub {
            self.gap_to_hub
        } else {
            self.c + self.b * other.c
        };
        if self.is_hub { other.gap_to_hub } else { usual }
    }

    /// The gap and e^(α_i+α_j), whose product is the odds against a link.
    #[inline(always)]
    pub fn factors(&self, other: &Self) -> (f64, f64) {
        match self.tier + other.tier {
            0 => (self.gap(other), self.v * other.v),
            1.. => (self.gap(other), 0.0),
            _ => (1.0, NEVER),
        }
    }
}

impl Law {
    pub fn of_unit(unit: Option<f64>) -> Self {
        if unit.is_some() {
            Self::Discrete
        } else {
            Self::Continuous
        }
    }

    /// Multipliers under which two like nodes have odds x² of a link, of their mean weight.
    pub fn start(self, degree: f64, excess: f64, x: f64) -> Multipliers {
        let ratio = degree / excess;
        let beta = 0.5
            * if self == Self::Discrete {
                ratio.ln_1p()
            } else {
                ratio
            };
        let site = self.site(Multipliers::new(0.0, beta));
        Multipliers::new(-x.ln() - 0.5 * site.gap(&site).ln(), beta)
    }

    /// α and β as the tables have them: for continuous weights, in the unit of the input.
    pub fn reported(self, [alpha, beta]: [f64; 2], unit: f64) -> [f64; 2] {
        match self {
            Self::Discrete => [alpha, beta],
            Self::Continuous => [alpha + 0.5 * unit.ln(), beta / unit],
            Self::Product => [f64::NAN; 2],
        }
    }

    #[inline]
    pub fn site(
        self,
        Multipliers {
            alpha,
            beta,
            with_hub,
            y,
            is_hub,
            tier,
        }: Multipliers,
    ) -> Site {
        let (b, c, gap_to_hub) = match self {
            Self::Continuous => (1.0, beta, with_hub),
            Self::Discrete | Self::Product => {
                ((-beta).exp(), -(-beta).exp_m1(), -(-with_hub).exp_m1())
            }
        };
        Site {
            v: alpha.exp(),
            b,
            c,
            gap_to_hub,
            y,
            is_hub,
            tier,
        }
    }

    #[inline(always)]
    pub fn pair(self, one: &Site, other: &Site) -> Pair {
        if one.tier + other.tier < 0 {
            return Pair::NEVER;
        }
        let (gap, v) = one.factors(other);
        let odds_against = gap * v;
        let probability = 1.0 / (1.0 + odds_against);
        let weight = if self == Self::Product {
            one.y * other.y
        } else {
            probability / gap
        };
        Pair {
            probability,
            weight,
            odds_against,
        }
    }
}
