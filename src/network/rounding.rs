//! How far published figures can be from the true ones, as their own digits show.

/// Fewer figures than this can all be round, or all short, by chance.
const FEWEST_TELLING: usize = 8;
/// Figures with more digits were not rounded for print.
const MOST_DIGITS: i32 = 12;

/// That of some figures which were published together.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Rounding {
    /// The power of ten of the last decimal place that any of them uses.
    place: i32,
    /// The most significant digits that any of them has.
    digits: i32,
}

impl Rounding {
    const NONE: Self = Self {
        place: i32::MIN,
        digits: i32::MAX,
    };

    pub fn of(figures: impl Iterator<Item = f64>) -> Self {
        let mut rounding = Self {
            place: i32::MAX,
            digits: 0,
        };
        let mut distinct = Vec::new();
        for figure in figures.filter(|figure| figure.is_normal()) {
            let (digits, first) = digits_of(figure);
            if digits > MOST_DIGITS {
                return Self::NONE;
            }
            rounding.digits = rounding.digits.max(digits);
            rounding.place = rounding.place.min(first - digits + 1);
            if distinct.len() < FEWEST_TELLING && !distinct.contains(&figure) {
                distinct.push(figure);
            }
        }
        if distinct.len() < FEWEST_TELLING {
            rounding.place = rounding.place.min(0);
            rounding.digits = MOST_DIGITS;
        }
        rounding
    }

    /// Half a unit of this figure's last place.
    pub fn at(self, figure: f64) -> f64 {
        let first = figure.abs().log10().floor() as i32;
        let by_digits = first.saturating_sub(self.digits - 1);
        0.5 * 10_f64.powi(self.place.max(by_digits))
    }
}

/// Whether an excess is less than the rounding of some figures explains. To reach it would take every one of them to be a tie.
pub(crate) fn is_within(excess: f64, rounding: f64) -> bool {
    excess <= 0.0 || excess < rounding * (1.0 - 1e-6)
}

/// How many significant digits it has, and the power of ten of the first.
fn digits_of(figure: f64) -> (i32, i32) {
    let text = format!("{figure:e}");
    let (digits, power) = text.split_once('e').unwrap_or_default();
    let count = digits.bytes().filter(u8::is_ascii_digit).count();
    (count as i32, power.parse().unwrap_or_default())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_digits_show_the_rounding() {
        let at = |figures: &[f64], figure| Rounding::of(figures.iter().copied()).at(figure);
        let hundreds = [100.0, 200.0, 1300.0, 400.0, 500.0, 600.0, 700.0, 800.0];
        let three_digits = [1.23, 45.6, 789.0, 1230.0, 45600.0, 2.0, 3.1, 4.0];
        assert_eq!(at(&[12.5, 3.0, 140.0], 140.0), 0.05);
        assert_eq!(at(&hundreds, 400.0), 50.0);
        assert_eq!(at(&hundreds[..3], 100.0), 0.5);
        assert_eq!(at(&three_digits, 45600.0), 50.0);
        assert_eq!(at(&[1.0 / 3.0, 5.0], 5.0), 0.0);
    }
}
