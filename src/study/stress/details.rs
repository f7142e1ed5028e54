//! What a few scenarios do to each bank and each claim, on one network.

use super::damage::Damage;
use super::on_network::OnNetwork;
use crate::contagion::{BankLoss, Sheets, Sink, System};
use crate::feedback::Error;

/// In the unit of the equity.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct BankAmounts {
    pub initial: f64,
    pub first_round: f64,
    pub contagion: f64,
    pub sales: f64,
    pub failures: f64,
}

/// A bank that a scenario reaches.
pub(super) struct Reached {
    pub bank: usize,
    pub amounts: BankAmounts,
    pub write_off: f64,
}

/// One scenario.
pub(super) struct Details<'a> {
    pub system: Option<&'a System<'a>>,
    pub reached: Vec<Reached>,
    /// The parts of the first round that came apart from their banks.
    pub first_round: Vec<(usize, f64)>,
}

struct Recorder<'a> {
    sheets: &'a Sheets,
    scenarios: Vec<Details<'a>>,
}

impl Sink for Recorder<'_> {
    #[inline]
    fn loss(&mut self, scenario: usize, loss: BankLoss) {
        let [initial, contagion] = Damage::of(self.sheets, &loss);
        self.scenarios[scenario].reached.push(Reached {
            bank: loss.bank,
            amounts: BankAmounts {
                initial: initial.loss,
                first_round: 0.0,
                contagion: contagion.loss,
                sales: loss.sales_in(contagion.loss),
                failures: initial.failures + contagion.failures,
            },
            write_off: loss.write_off,
        });
    }

    #[inline]
    fn first_round(&mut self, scenario: usize, bank: usize, amount: f64) {
        let details = &mut self.scenarios[scenario];
        match details.reached.last_mut().filter(|last| last.bank == bank) {
            Some(last) => last.amounts.first_round += amount,
            None => details.first_round.push((bank, amount)),
        }
    }
}

impl<'a> Details<'a> {
    /// `spare` are lists whose room it may take over.
    pub fn of_each(
        network: &'a OnNetwork,
        scenarios: &[usize],
        spare: &mut Vec<Vec<Reached>>,
    ) -> Result<Vec<Self>, Error> {
        let empty = |_| Self {
            system: network.system(),
            reached: spare.pop().unwrap_or_default(),
            first_round: Vec::new(),
        };
        let mut recorder = Recorder {
            sheets: &network.mechanism.sheets,
            scenarios: scenarios.iter().map(empty).collect(),
        };
        network.run(scenarios, None, &mut recorder)?;
        Ok(recorder.scenarios)
    }

    /// Its list of banks, emptied.
    pub fn into_spare(mut self) -> Vec<Reached> {
        self.reached.clear();
        self.reached
    }

    /// Each bank on which anything is written off, with its lenders and what they write off.
    #[inline]
    pub fn write_offs(&self) -> impl Iterator<Item = (usize, impl Iterator<Item = (usize, f64)>)> {
        let borrowers = self.reached.iter().filter(|own| own.write_off > 0.0);
        borrowers.filter_map(|own| {
            let claims = self.system?.claims_on(own.bank);
            Some((
                own.bank,
                claims.map(|(lender, claim)| (lender, claim * own.write_off)),
            ))
        })
    }
}

/// A bank loses no more than its equity, and each of its claims bears a share of that cut. This serves one scenario after
/// another, and costs each only the banks that it reaches.
pub(super) struct Cuts {
    /// Per lender, the share of a write-off that it really loses.
    pub shares: Vec<f64>,
    written_off: Vec<f64>,
    reached: Vec<usize>,
}

impl Cuts {
    pub fn new(banks: usize) -> Self {
        Self {
            shares: vec![0.0; banks],
            written_off: vec![0.0; banks],
            reached: Vec::new(),
        }
    }

    pub fn find(&mut self, details: &Details) {
        if details.system.is_none() {
            return;
        }
        for bank in self.reached.drain(..) {
            self.shares[bank] = 0.0;
        }
        for own in &details.reached {
            self.reached.push(own.bank);
            self.written_off[own.bank] = 0.0;
        }
        for (_, claims) in details.write_offs() {
            for (lender, amount) in claims {
                self.written_off[lender] += amount;
            }
        }
        for Reached { bank, amounts, .. } in &details.reached {
            if self.written_off[*bank] > 0.0 {
                self.shares[*bank] = (amounts.contagion - amounts.sales) / self.written_off[*bank];
            }
        }
    }
}
