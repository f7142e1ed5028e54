//! The unit that a header states, as `Equity (EUR bn)` does.

use super::role::words;

const MAGNITUDES: [(&str, i32); 4] = [
    ("k th tsd ths thousand thousands 000 000s teur keur kusd", 3),
    (
        "m mn mm mln mio mil mill million millions meur musd eurm usdm gbpm",
        6,
    ),
    ("b bn bln mrd billion billions eurbn usdbn gbpbn", 9),
    ("tn trn trillion trillions", 12),
];
const CURRENCIES: &str =
    "eur usd gbp jpy chf cny rmb cad aud sek nok dkk pln czk huf inr brl mxn krw rub zar";
const SIGNS: [(char, &str); 3] = [('€', "eur"), ('$', "usd"), ('£', "gbp")];
const RATIO_WORDS: [&str; 6] = ["ratio", "pct", "percent", "percentage", "pc", "share"];

pub(super) struct Unit {
    /// The power of ten.
    magnitude: Option<i32>,
    currency: Option<&'static str>,
    pub is_ratio: bool,
}

impl Unit {
    pub fn of(header: &str) -> Self {
        let words = words(header);
        let has = |word: &str| words.iter().any(|own| own == word);
        let magnitude = MAGNITUDES
            .iter()
            .find(|(names, _)| names.split(' ').any(has));
        let by_sign = SIGNS.iter().find(|(sign, _)| header.contains(*sign));
        // `share capital` is an amount.
        let says_ratio = RATIO_WORDS.into_iter().any(has) && !(has("share") && has("capital"));
        Self {
            magnitude: magnitude.map(|(_, power)| *power),
            currency: CURRENCIES
                .split(' ')
                .find(|code| has(code))
                .or(by_sign.map(|(_, code)| *code)),
            is_ratio: header.contains('%') || says_ratio,
        }
    }

    /// Whether both are stated, and are not the same. A currency alone is one without a magnitude.
    pub fn differs_from(&self, other: &Self) -> bool {
        let are_stated = self.is_stated() && other.is_stated();
        let both_have_currencies = self.currency.is_some() && other.currency.is_some();
        (are_stated && self.magnitude != other.magnitude)
            || (both_have_currencies && self.currency != other.currency)
    }

    fn is_stated(&self) -> bool {
        self.magnitude.is_some() || self.currency.is_some()
    }
}
