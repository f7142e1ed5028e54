//! Labels stay text, on the way in and on the way out.

use std::borrow::Cow;

use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfkc_quick};

/// Whether it is what a spreadsheet shows for a formula that failed.
pub fn is_error_value(text: &str) -> bool {
    [
        "#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NULL!", "#NUM!", "#SPILL!", "#CALC!",
    ]
    .contains(&text)
}

/// Without its case, its spaces and the ways in which Unicode can write one letter. A space between digits stays.
#[inline]
pub fn folded(label: &str) -> Cow<'_, str> {
    if label
        .bytes()
        .all(|byte| byte.is_ascii_graphic() && !byte.is_ascii_uppercase())
    {
        return Cow::Borrowed(label);
    }
    let lower = if is_normalised(label) {
        label.to_lowercase()
    } else {
        label.nfkc().collect::<String>().to_lowercase()
    };
    let mut form = String::with_capacity(lower.len());
    for word in lower.split_whitespace() {
        if form.ends_with(char::is_numeric) && word.starts_with(char::is_numeric) {
            form.push(' ');
        }
        form.push_str(word);
    }
    Cow::Owned(form)
}

fn is_normalised(label: &str) -> bool {
    is_nfkc_quick(label.chars()) == IsNormalized::Yes
}

/// The same for labels that fold alike. It is FNV-1a, and makes no copy.
pub fn folded_hash(label: &str) -> u64 {
    let mut hash = 0xcbf2_9ce4_8422_2325_u64;
    let mut add = |letter: u32| {
        if letter > u32::from(b' ') {
            hash = (hash ^ u64::from(letter)).wrapping_mul(0x0100_0000_01b3);
        }
    };
    let add_lowered = |letter: char| match letter {
        _ if letter.is_ascii() => add(letter.to_ascii_lowercase().into()),
        _ if letter.is_whitespace() => {}
        // Which of the two small ones a capital sigma becomes depends on its place.
        'ς' => add('σ'.into()),
        _ => letter.to_lowercase().for_each(|lower| add(lower.into())),
    };
    if label.is_ascii() {
        label.bytes().map(char::from).for_each(add_lowered);
    } else if is_normalised(label) {
        label.chars().for_each(add_lowered);
    } else {
        label.nfkc().for_each(add_lowered);
    }
    hash
}

/// The plainest spelling of a label that is a number: `01`, `1.0` and `1e+00` are `1`.
pub fn canonical_number(label: &str) -> Option<String> {
    let (whole, fraction) = label.split_once('.').unwrap_or((label, ""));
    if let Some(number) = whole
        .parse::<i128>()
        .ok()
        .filter(|_| fraction.bytes().all(|digit| digit == b'0'))
    {
        return Some(number.to_string());
    }
    // A code such as `1E5` is seldom meant as a number, and programs write a sign there.
    let has_exponent = label.contains("e+") || label.contains("E+");
    label
        .parse::<f64>()
        .ok()
        .filter(|_| has_exponent)
        .map(|number| number.to_string())
}

/// What is left of a label once programs have made a name of it, as R makes `United.States`, `X210` and `V1`.
pub fn near_form(label: &str) -> String {
    let label = label
        .strip_prefix(['X', 'V'])
        .filter(|rest| rest.starts_with(char::is_numeric))
        .unwrap_or(label);
    let form = normalised(&label.nfkd().collect::<String>());
    if form.contains(char::is_alphabetic) && !label.contains('+') {
        return form;
    }
    canonical_number(label).unwrap_or_else(|| label.replace('-', "."))
}

/// Its letters and digits, in lower case.
pub fn normalised(text: &str) -> String {
    text.chars()
        .filter(|c| c.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect()
}

/// In lower case, whether spaces, punctuation or capitals part them.
pub fn words(text: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut after_lower_case = false;
    for letter in text.chars() {
        if letter.is_uppercase() && after_lower_case {
            spaced.push(' ');
        }
        after_lower_case = letter.is_lowercase();
        spaced.extend(letter.to_lowercase());
    }
    spaced
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(String::from)
        .collect()
}

/// Whether any word of a text is in a list that spaces separate.
pub fn has_word(text: &str, list: &str) -> bool {
    words(text)
        .iter()
        .any(|word| list.split_whitespace().any(|listed| listed == word))
}

/// How far a label says that it is a sum.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum TotalName {
    No,
    /// `Total SA` and `All Nippon Airways Co` are firms.
    OfAFirm,
    /// Such as `Total economy`.
    Perhaps,
    /// No node is called so.
    Surely,
}

const TOTALS: &str = "\
    total totals grandtotal sum rowtotal columntotal totalgénéral totale totaal summe gesamt \
    insgesamt gesamtergebnis world wld welt monde mundo worldtotal totalworld overall \
    allbanks allcountries allpartners average mean median";
const LEGAL_FORMS: &str = "sa se ag plc inc ltd corp co nv spa gmbh llc bank";

impl TotalName {
    pub fn of(label: &str) -> Self {
        // This runs for every node, and spares most of them the rest.
        let is_near = |three: &[u8; 3]| {
            matches!(
                &three.map(|byte| byte | 0x20),
                b"tot"
                    | b"sum"
                    | b"all"
                    | b"wor"
                    | b"wld"
                    | b"wel"
                    | b"ges"
                    | b"ond"
                    | b"mun"
                    | b"ave"
                    | b"mea"
                    | b"med"
                    | b"whi"
                    | b"avo"
            )
        };
        if !label.as_bytes().array_windows().any(is_near) {
            return Self::No;
        }
        // SDMX puts a code before the name, as in `5J: All countries`.
        let name = label.split_once(": ").map_or(label, |(_, name)| name);
        let before_remark = name
            .split(['(', '['])
            .next()
            .filter(|_| !name.starts_with(['=', '@']));
        let bare = normalised(before_remark.unwrap_or(name));
        let starts_with = |start: &&str| {
            [label, name]
                .iter()
                .any(|text| text.to_lowercase().starts_with(start))
        };
        let is_of_a_part = [
            "total of ",
            "total for ",
            "total, ",
            "sum of ",
            "of which",
            "davon ",
        ]
        .iter()
        .any(starts_with);
        // pandas calls its margins `All`; in capitals that is an airport and a currency.
        if name == "All"
            || TOTALS.split(' ').any(|total| total == bare)
            || bare.contains("subtotal")
            || is_of_a_part
        {
            Self::Surely
        } else if !has_word(name, "total totals sum summe all") {
            Self::No
        } else if has_word(name, LEGAL_FORMS) {
            Self::OfAFirm
        } else {
            Self::Perhaps
        }
    }
}
