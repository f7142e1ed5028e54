//! The holders to whom a scenario does nothing but lower the worth of their holdings. They neither sell, fail nor pass on a
//! loss, so what they lose is linear in the falls, and is summed by asset without visiting them.

use super::lanes::Lanes;
use super::system::Adjacency;
use crate::numeric::{Members, Partner, Rows};

/// A holder takes part a little early, so that rounding cannot hide that it should.
const MARGIN: f64 = 1.0 - 1e-9;

pub(super) struct Bystanders {
    /// Per asset, its holders, each with the fall of all prices that it could bear. The weakest come first.
    holders: Rows<Partner>,
    /// Per asset, what they hold of it together.
    held: Vec<f64>,
}

impl Bystanders {
    /// Each bank stands by as long as it loses less than its `bearable` amount.
    pub fn new(holdings: &Adjacency, assets: usize, bearable: impl Iterator<Item = f64>) -> Self {
        let falls = bearable
            .enumerate()
            .map(|(bank, loss)| Partner::new(bank, MARGIN * loss / holdings.sum(bank)));
        let mut banks: Vec<Partner> = falls.collect();
        banks.sort_by(|one, other| one.value().total_cmp(&other.value()));
        let mut held = vec![0.0; assets];
        for (asset, amount) in (0..banks.len()).flat_map(|bank| holdings.of(bank)) {
            held[asset] += amount;
        }
        let entries = banks.iter().flat_map(|&bank| {
            holdings
                .0
                .of(bank.number())
                .iter()
                .map(move |asset| (asset.number(), bank))
        });
        Self {
            holders: Rows::new(assets, entries),
            held,
        }
    }
}

/// Who has stopped standing by in one block of scenarios after another.
pub(super) struct Watch<'a> {
    bystanders: &'a Bystanders,
    holdings: &'a Adjacency,
    /// Per asset, how many of its holders its fall has drawn in.
    drawn_in: Vec<usize>,
    /// Per asset, how many of those who take part hold it, and how much.
    taking_part: Vec<(usize, f64)>,
    /// Per asset, the sum of its falls in all scenarios so far.
    falls: Vec<f64>,
    /// Per bank, its loss at those sums when it last took part.
    told: Vec<f64>,
}

impl<'a> Watch<'a> {
    pub fn new(bystanders: &'a Bystanders, holdings: &'a Adjacency, banks: usize) -> Self {
        let assets = bystanders.held.len();
        Self {
            bystanders,
            holdings,
            drawn_in: vec![0; assets],
            taking_part: vec![(0, 0.0); assets],
            falls: vec![0.0; assets],
            told: vec![0.0; banks],
        }
    }

    /// Adds to the `banks` all who may not bear this fall of the asset.
    pub fn draw_in(&mut self, asset: usize, fall: f64, banks: &mut Members) {
        let waiting = &self.bystanders.holders.of(asset)[self.drawn_in[asset]..];
        for holder in waiting.iter().take_while(|holder| holder.value() < fall) {
            banks.insert(holder.number());
            self.drawn_in[asset] += 1;
        }
    }

    /// Ends a block of this many `scenarios`, in which these `banks` took part and these assets have `fallen`. It tells what each of the banks has
    /// lost since it last did, and returns what the bystanders hold of each of the assets.
    pub fn end_block(
        &mut self,
        banks: &[usize],
        fallen: &[usize],
        falls: &[Lanes],
        scenarios: usize,
        mut tell: impl FnMut(usize, f64),
    ) -> Vec<f64> {
        for &bank in banks {
            tell(bank, self.untold(bank));
            for (asset, amount) in self
                .holdings
                .of(bank)
                .filter(|&(asset, _)| falls[asset].any())
            {
                let (count, sum) = self.taking_part[asset];
                self.taking_part[asset] = (count + 1, sum + amount);
            }
        }
        let mut left = Vec::new();
        for &asset in fallen {
            let (count, sum) = std::mem::take(&mut self.taking_part[asset]);
            let has_bystanders = count < self.bystanders.holders.of(asset).len();
            left.push(if has_bystanders {
                self.bystanders.held[asset] - sum
            } else {
                0.0
            });
            self.drawn_in[asset] = 0;
            self.falls[asset] += falls[asset][..scenarios].iter().sum::<f64>();
        }
        for &bank in banks {
            self.told[bank] = self.holdings.0.times(bank, &self.falls);
        }
        left
    }

    /// What the bank has lost as a bystander since it last took part.
    pub fn untold(&self, bank: usize) -> f64 {
        self.holdings.0.times(bank, &self.falls) - self.told[bank]
    }
}
