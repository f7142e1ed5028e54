//! What lenders lose on their borrowers in one scenario, summed over the networks.
//!
//! All pairs of banks would not fit in memory, so only a *block* of some lenders and some borrowers is summed at a time.

use hashbrown::HashMap;

use super::details::{Cuts, Details};

/// A scenario lists this many.
pub(super) const MOST_PATHS: usize = 100;
/// An entry of a hash table takes the room of about this many cells.
const CELLS_PER_ENTRY: usize = 3;
const OUTSIDE: u32 = u32::MAX;

/// What a lender loses on a borrower, and the share of networks in which that is anything.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Path {
    pub lender: usize,
    pub borrower: usize,
    pub amount: f64,
    pub probability: f64,
}

/// Keeps those that are listed, the largest first.
pub(super) fn keep_largest(paths: &mut Vec<Path>) {
    let falling = |one: &Path, other: &Path| {
        let by_ends = || (one.lender, one.borrower).cmp(&(other.lender, other.borrower));
        other.amount.total_cmp(&one.amount).then_with(by_ends)
    };
    if paths.len() > MOST_PATHS {
        paths.select_nth_unstable_by(MOST_PATHS, falling);
        paths.truncate(MOST_PATHS);
        paths.shrink_to_fit();
    }
    paths.sort_unstable_by(falling);
}

pub(super) struct Block {
    pub lenders: Vec<u32>,
    pub borrowers: Vec<u32>,
    /// At most how many claims among them are written off, in all networks together.
    pub claims: usize,
}

impl Block {
    fn pairs(&self) -> usize {
        self.lenders.len() * self.borrowers.len()
    }

    /// The cells of memory that its sums take.
    pub fn room(&self) -> usize {
        self.pairs()
            .min(self.claims.saturating_mul(CELLS_PER_ENTRY))
    }
}

/// An amount, and a count of networks.
type Cell = [f64; 2];

/// By the place of a pair in its block.
enum Cells {
    ForEachPair(Vec<Cell>),
    ForThoseThatLose(HashMap<usize, Cell>),
}

pub(super) struct PathSums {
    block: Block,
    /// Per bank, its place among the block's lenders and among its borrowers.
    places: [Vec<u32>; 2],
    cells: Cells,
}

impl PathSums {
    pub fn new(block: Block, banks: usize) -> Self {
        let places = [&block.lenders, &block.borrowers].map(|members| {
            let mut places = vec![OUTSIDE; banks];
            for (&bank, place) in members.iter().zip(0..) {
                places[bank as usize] = place;
            }
            places
        });
        let cells = match block.room() == block.pairs() {
            true => Cells::ForEachPair(vec![[0.0; 2]; block.pairs()]),
            false => Cells::ForThoseThatLose(HashMap::new()),
        };
        Self {
            block,
            places,
            cells,
        }
    }

    pub fn covers(&self, block: &Block) -> bool {
        let mut sides = self.places.iter().zip([&block.lenders, &block.borrowers]);
        sides.all(|(places, members)| members.iter().all(|&bank| places[bank as usize] != OUTSIDE))
    }

    pub fn add(&mut self, details: &Details, cuts: &Cuts) {
        let [of_lenders, of_borrowers] = &self.places;
        for (borrower, claims) in details
            .write_offs()
            .filter(|(bank, _)| of_borrowers[*bank] != OUTSIDE)
        {
            let first = of_borrowers[borrower] as usize * self.block.lenders.len();
            for (lender, written_off) in claims {
                let amount = cuts.shares[lender] * written_off;
                if of_lenders[lender] != OUTSIDE && amount > 0.0 {
                    let place = first + of_lenders[lender] as usize;
                    let cell = match &mut self.cells {
                        Cells::ForEachPair(cells) => &mut cells[place],
                        Cells::ForThoseThatLose(cells) => cells.entry(place).or_default(),
                    };
                    *cell = [cell[0] + amount, cell[1] + 1.0];
                }
            }
        }
    }

    /// The means over this many networks.
    pub fn largest(&self, networks: f64) -> Vec<Path> {
        let Block {
            lenders, borrowers, ..
        } = &self.block;
        let cells: Box<dyn Iterator<Item = (usize, &Cell)>> = match &self.cells {
            Cells::ForEachPair(cells) => Box::new(cells.iter().enumerate()),
            Cells::ForThoseThatLose(cells) => {
                Box::new(cells.iter().map(|(place, cell)| (*place, cell)))
            }
        };
        let mut paths = Vec::new();
        let mut least = f64::MIN_POSITIVE;
        for (place, &[amount, count]) in cells {
            if amount / networks < least {
                continue;
            }
            paths.push(Path {
                lender: lenders[place % lenders.len()] as usize,
                borrower: borrowers[place / lenders.len()] as usize,
                amount: amount / networks,
                probability: count / networks,
            });
            if paths.len() == 10 * MOST_PATHS {
                keep_largest(&mut paths);
                least = paths[MOST_PATHS - 1].amount;
            }
        }
        keep_largest(&mut paths);
        paths
    }
}
