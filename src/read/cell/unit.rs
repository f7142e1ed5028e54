//! The unit that a header states, as `Equity (EUR bn)` does.

use super::label::words;

const MAGNITUDES: [(&str, i32); 4] = [
    (
        "k th tsd ths thousand thousands 000 000s 1000 teur keur kusd",
        3,
    ),
    (
        "m mn mm mln mio mil mill million millions meur musd eurm usdm gbpm",
        6,
    ),
    ("b bn bln mrd billion billions eurbn usdbn gbpbn", 9),
    ("tn trn trillion trillions", 12),
];
const CURRENCIES: &str =
    "eur usd gbp jpy chf cny cad aud sek nok dkk pln czk huf inr brl mxn krw rub zar";
const SIGNS: [(&str, &str); 3] = [("€", "eur"), ("$", "usd"), ("£", "gbp")];
const PER_CENT: [&str; 5] = ["pct", "percent", "percentage", "pc", "cent"];
const RATIOS: [&str; 5] = ["ratio", "share", "fraction", "bp", "bps"];

#[derive(Debug, Clone, Default)]
pub(crate) struct Unit {
    /// The text that states it.
    pub text: String,
    /// The power of ten.
    pub magnitude: Option<i32>,
    pub currency: Option<&'static str>,
    pub is_per_cent: bool,
    /// Of any kind.
    pub is_ratio: bool,
}

fn magnitude_of(word: &str) -> Option<i32> {
    MAGNITUDES
        .iter()
        .find(|(names, _)| names.split(' ').any(|name| name == word))
        .map(|(_, power)| *power)
}

impl Unit {
    pub fn of(text: &str) -> Self {
        let words = words(&text.replace("euros", "EUR"));
        let has = |word: &str| words.iter().any(|own| own == word);
        // A letter alone is a name.
        let magnitudes = words
            .iter()
            .filter(|_| text.len() > 2)
            .filter_map(|word| magnitude_of(word));
        let named = SIGNS.iter().find(|(sign, _)| text.contains(sign));
        let is_per_cent = text.contains('%') || PER_CENT.into_iter().any(has);
        Self {
            text: text.to_owned(),
            magnitude: magnitudes.max(),
            currency: CURRENCIES
                .split(' ')
                .find(|code| has(code))
                .or(named.map(|(_, code)| *code)),
            is_per_cent,
            // `share capital` is an amount.
            is_ratio: is_per_cent
                || (RATIOS.into_iter().any(has) && !(has("share") && has("capital"))),
        }
    }

    /// Whether a word of a header only belongs to its unit.
    pub fn has_word(word: &str) -> bool {
        let is_currency = CURRENCIES
            .split(' ')
            .chain(["euro", "euros"])
            .any(|code| code == word);
        magnitude_of(word).is_some() || is_currency || PER_CENT.contains(&word)
    }

    /// Whether both are stated, and are not the same. A currency alone is one without a magnitude.
    pub fn differs_from(&self, other: &Self) -> bool {
        let currencies = self.currency.zip(other.currency);
        (self.is_stated() && other.is_stated() && self.magnitude != other.magnitude)
            || currencies.is_some_and(|(own, others)| own != others)
    }

    pub fn is_stated(&self) -> bool {
        self.magnitude.is_some() || self.currency.is_some()
    }
}
