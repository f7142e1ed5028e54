//! A value of the dual's unknowns, with the digits that a hub needs.

use std::ops::Range;

use crate::ensemble::conjugate::Unknown;
use crate::ensemble::independent::classes::Pairing;

/// An `[α, β]` per class, and then the pair that all share.
pub(super) type Vector = Vec<[f64; 2]>;

#[derive(Clone)]
pub(super) struct Position {
    pub unknowns: Vector,
    /// For each side, the class of lowest β, which is a hub if that is negative.
    lowest: Vec<usize>,
    /// Per class, its β plus the lowest of the opposite classes. Steps move these sums too, which keeps digits that the
    /// terms lack.
    pub sums: Vec<f64>,
}

impl Position {
    pub fn new(mut unknowns: Vector, pairing: Pairing) -> Self {
        let lowest = level_sides(&mut unknowns, pairing.ranges());
        let mut position = Self {
            unknowns,
            lowest,
            sums: Vec::new(),
        };
        let sum = |class: usize| {
            position.beta(class) + position.beta(position.lowest_opposite(class, pairing))
        };
        position.sums = (0..pairing.counts.len()).map(sum).collect();
        position
    }

    pub fn beta(&self, class: usize) -> f64 {
        self.unknowns[class][1]
    }

    fn lowest_opposite(&self, class: usize, pairing: Pairing) -> usize {
        self.lowest[usize::from(pairing.opposite(class).start > 0)]
    }

    pub fn is_hub(&self, class: usize) -> bool {
        self.lowest.contains(&class) && self.beta(class) < 0.0
    }

    pub fn moved(&self, length: f64, direction: &Vector, pairing: Pairing) -> Self {
        let steps = self.unknowns.iter().zip(direction);
        let unknowns = steps.map(|(own, &step)| own.moved(length, step));
        let mut next = Self::new(unknowns.collect(), pairing);
        for (class, sum) in self.sums.iter().enumerate() {
            let hub = self.lowest_opposite(class, pairing);
            if self.is_hub(hub) && hub == next.lowest_opposite(class, pairing) {
                next.sums[class] = sum + length * (direction[class][1] + direction[hub][1]);
            }
        }
        next
    }

    /// β_i + β_j of two opposite classes, with all its digits.
    pub fn rate(&self, one: usize, other: usize) -> f64 {
        if self.lowest.contains(&other) && (self.is_hub(other) || !self.lowest.contains(&one)) {
            self.sums[one]
        } else if self.lowest.contains(&one) {
            self.sums[other]
        } else {
            self.beta(one) + self.beta(other)
        }
    }
}

/// The two sides can trade a constant in β. Making their lowest equal leaves every β positive, and so every sum free
/// of cancellation. Only a node that is the lowest on both sides can have a negative sum, since it is not its own
/// partner; the next lowest are then made equal, and it becomes the hub. Returns the lowest of each side.
pub(crate) fn level_sides(unknowns: &mut [[f64; 2]], sides: Vec<Range<usize>>) -> Vec<usize> {
    let by_beta = |&one: &usize, &other: &usize| unknowns[one][1].total_cmp(&unknowns[other][1]);
    let lowest: Vec<usize> = sides
        .iter()
        .filter_map(|side| side.clone().min_by(by_beta))
        .collect();
    let [lowest_out, lowest_in] = lowest[..] else {
        return lowest;
    };
    let mut floors = [unknowns[lowest_out][1], unknowns[lowest_in][1]];
    if floors[0] + floors[1] <= 0.0 {
        for (floor, side) in floors.iter_mut().zip(sides.clone()) {
            let others = side.filter(|class| !lowest.contains(class));
            *floor = others
                .map(|class| unknowns[class][1])
                .fold(f64::INFINITY, f64::min);
        }
    }
    let shift = (floors[0] - floors[1]) / 2.0;
    for (side, shift) in sides
        .into_iter()
        .zip([-shift, shift])
        .filter(|_| shift.is_finite())
    {
        for [_, beta] in unknowns[side].iter_mut() {
            *beta += shift;
        }
    }
    lowest
}
