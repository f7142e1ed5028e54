//! Drawing a node's links in time proportional to their number.
//!
//! With the partners in falling order, a pair's chance bounds that of all later ones, so a geometric jump skips those
//! that fail under the bound (Miller and Hagberg 2011).

use std::ops::Range;

use rand::RngExt;
use rand_distr::Exp1;

use super::Random;

/// From these odds on, skipping does not pay.
const LIKELY: f64 = 0.4;

/// A partner's place, and the exponential of its logistic number: its odds had to exceed that.
#[derive(Clone, Copy, Default)]
pub(in crate::ensemble) struct Drawn {
    pub place: usize,
    pub hurdle: f64,
}

/// Draws each of the `places` with the chance odds / (1 + odds). The odds must fall from place 0 on. `buffer` is only
/// there to spare an allocation.
#[inline]
pub(in crate::ensemble) fn skip_through<'a>(
    places: Range<usize>,
    odds: impl Fn(usize) -> f64,
    random: &mut Random,
    buffer: &'a mut Vec<Drawn>,
) -> &'a [Drawn] {
    if buffer.len() <= places.len() {
        buffer.resize(places.len() + 1, Drawn::default());
    }
    let mut count = 0;
    // With no branch on chance, which the processor could not foresee.
    let mut try_place = |place: usize, hurdle: f64| {
        buffer[count] = Drawn { place, hurdle };
        count += usize::from(odds(place) > hurdle);
    };
    let mut place = places.start;
    while place < places.end && odds(rounded_down(place)) >= LIKELY {
        let uniform: f64 = random.random();
        try_place(place, uniform / (1.0 - uniform));
        place += 1;
    }
    while place < places.end {
        // Each place uses up the bound of an exponential clock. What is left at the last is that place's own.
        let bound = odds(rounded_down(place));
        let clock: f64 = random.sample(Exp1);
        let jump = clock / bound;
        if jump.is_nan() || jump >= (places.end - place) as f64 {
            break;
        }
        let skipped = jump as u32;
        place += skipped as usize;
        try_place(place, small_exp_m1((jump - f64::from(skipped)) * bound));
        place += 1;
    }
    &buffer[..count]
}

/// eˣ − 1 for an x below [`LIKELY`], to 1e-6.
#[inline]
fn small_exp_m1(x: f64) -> f64 {
    x * (1.0
        + x * (1.0 / 2.0
            + x * (1.0 / 6.0 + x * (1.0 / 24.0 + x * (1.0 / 120.0 + x * (1.0 / 720.0))))))
}

/// To its four highest bits. Bounds are then read at few places, which stay in the cache.
#[inline]
fn rounded_down(place: usize) -> usize {
    let dropped = (place | 1).ilog2().saturating_sub(3);
    place >> dropped << dropped
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;

    #[test]
    fn each_place_is_drawn_with_its_chance_and_its_hurdle_is_logistic() {
        const DRAWS: f64 = 100_000.0;
        let odds = |place: usize| 6.0 * 0.9_f64.powi(place as i32);
        let mut random = Random::seed_from_u64(1);
        let mut buffer = Vec::new();
        // How often a place passes, and how often it would at half its odds.
        let mut counts = [[0.0; 2]; 70];
        for _ in 0..DRAWS as usize {
            for &Drawn { place, hurdle } in skip_through(3..70, odds, &mut random, &mut buffer) {
                counts[place][0] += 1.0;
                counts[place][1] += f64::from(0.5 * odds(place) > hurdle);
            }
        }
        assert_eq!(counts[..3], [[0.0; 2]; 3]);
        for (place, counts) in counts.into_iter().enumerate().skip(3) {
            for (count, odds) in counts.into_iter().zip([odds(place), 0.5 * odds(place)]) {
                let chance = odds / (1.0 + odds);
                let deviation = (DRAWS * chance * (1.0 - chance)).sqrt();
                assert!(
                    (count - DRAWS * chance).abs() < 4.0 * deviation,
                    "place {place}"
                );
            }
        }
    }
}
