//! What is known of publishers' files. A new publisher is one more row here.

use super::role::{Role, bare_name};

/// Headers are bare names, with spaces between them.
pub(crate) struct Publisher {
    pub name: &'static str,
    /// Its files have all of these headers.
    marks: &'static str,
    /// Each role's headers, the best first. Names come before codes, since they show which rows are totals.
    roles: &'static [(&'static str, &'static str)],
    /// The rows of a pair are added up if it has this column.
    pub parts: &'static str,
    /// But only if each of these holds one value.
    pub alike: &'static str,
    /// The labels of its own sums.
    pub totals: &'static [&'static str],
    /// The columns that say which way a flow runs.
    pub flow: &'static str,
    /// Their codes for one that runs to the reporter, and for one that runs from it. A `*` stands for any text.
    pub inward: &'static str,
    pub outward: &'static str,
}

const PLAIN: Publisher = Publisher {
    name: "",
    marks: "",
    roles: &[],
    parts: "",
    alike: "",
    totals: &[],
    flow: "",
    inward: "",
    outward: "",
};

static PUBLISHERS: [Publisher; 10] = [
    Publisher {
        name: "Comtrade",
        marks: "primaryvalue",
        roles: &[
            ("source", "reporterdesc reporteriso reportercode"),
            ("target", "partnerdesc partneriso partnercode"),
            ("weight", "primaryvalue"),
        ],
        totals: &["World", "W00", "0"],
        flow: "flowcode",
        inward: "M RM FM MIP MOP MIF",
        outward: "X RX DX XIP XOP XIF",
        ..PLAIN
    },
    Publisher {
        name: "Comtrade",
        marks: "tradevalue netweight",
        roles: &[
            ("source", "reporter reporteriso reportercode"),
            ("target", "partner partneriso partnercode"),
            ("weight", "tradevalue"),
        ],
        totals: &["World", "WLD", "0"],
        flow: "tradeflowcode",
        inward: "1 4",
        outward: "2 3",
        ..PLAIN
    },
    Publisher {
        name: "FAOSTAT",
        marks: "reportercountries partnercountries",
        roles: &[
            ("source", "reportercountries"),
            ("target", "partnercountries"),
            ("weight", "value"),
        ],
        parts: "item",
        alike: "element elementcode year",
        flow: "elementcode",
        inward: "5607 5608 5609 5610 5622",
        outward: "5907 5908 5909 5910 5922",
        ..PLAIN
    },
    Publisher {
        name: "BACI",
        marks: "t i j k v",
        roles: &[
            ("source", "i"),
            ("target", "j"),
            ("weight", "v"),
            ("year", "t"),
        ],
        parts: "k",
        alike: "t",
        ..PLAIN
    },
    Publisher {
        marks: "reportingcountry counterpartycountry",
        ..BIS
    },
    BIS,
    Publisher {
        name: "Eurostat",
        marks: "geo partner",
        roles: &[("source", "geo"), ("target", "partner")],
        totals: &["TOTAL", "WORLD", "WRL_REST"],
        flow: "dataflow structureid flow stkflow",
        inward: "1 IMP DEB LIAB *MIGR_IMM* *TOUR_OCC*",
        outward: "2 EXP CRE ASS *MIGR_EMI*",
        ..PLAIN
    },
    Publisher {
        name: "the IMF",
        marks: "country counterpartcountry",
        roles: &[("source", "country"), ("target", "counterpartcountry")],
        totals: &["G001", "W00"],
        flow: "indicator",
        inward: "MG_* TMG_*",
        outward: "XG_* TXG_*",
        ..PLAIN
    },
    Publisher {
        name: "SDMX",
        marks: "refarea counterpartarea",
        roles: &[
            ("source", "refarea"),
            ("target", "counterpartarea"),
            ("weight", "obsvalue"),
        ],
        totals: &["W", "W0", "W00", "W1", "_T"],
        flow: "flow tradeflow indicator accountingentry",
        inward: "M L D IMP MG_* TMG_*",
        outward: "X A C EXP XG_* TXG_*",
        ..PLAIN
    },
    // Any other office's list of reporters and their partners.
    Publisher {
        name: "a reporter",
        marks: "reporter partner",
        flow: "flow flowcode tradeflow",
        inward: "M IMP",
        outward: "X EXP",
        ..PLAIN
    },
];

const BIS: Publisher = Publisher {
    name: "the BIS",
    marks: "lrepcty lcpcountry",
    roles: &[
        ("source", "reportingcountry lrepcty"),
        ("target", "counterpartycountry lcpcountry"),
    ],
    totals: &[
        "5A",
        "5J",
        "All reporting countries",
        "All countries (total)",
    ],
    flow: "lposition",
    inward: "L",
    outward: "C",
    ..PLAIN
};

/// The groups that statistical offices list among the countries, by how their labels start.
pub(crate) const GROUPS_OF_COUNTRIES: [&str; 14] = [
    "european union",
    "euro area",
    "eurozone",
    "eu27",
    "eu28",
    "eu-27",
    "eu-28",
    "ea19",
    "ea20",
    "oecd",
    "g7",
    "g20",
    "high income",
    "europe & central asia",
];
/// Those that go by a code.
pub(crate) const CODES_OF_GROUPS: [&str; 6] = ["EU", "EUU", "EMU", "OED", "HIC", "ECS"];
/// Members of all of them.
pub(crate) const MEMBERS: [&str; 7] = ["Germany", "DE", "DEU", "France", "FR", "FRA", "Italy"];

pub(crate) fn is_among(header: &str, bare_names: &str) -> bool {
    let bare = bare_name(header);
    bare_names.split_whitespace().any(|name| name == bare)
}

impl Publisher {
    pub fn of(header: &[String]) -> Option<&'static Self> {
        let names: Vec<String> = header
            .iter()
            .take(200)
            .map(|name| bare_name(name))
            .collect();
        let is_marked = |publisher: &&Self| {
            publisher
                .marks
                .split(' ')
                .all(|mark| names.iter().any(|name| name == mark))
        };
        PUBLISHERS.iter().find(is_marked)
    }

    /// How well a header fits a role here: 0 is best.
    pub fn rank(&self, role: &Role, header: &str) -> Option<usize> {
        let (_, headers) = self.roles.iter().find(|(name, _)| *name == role.name)?;
        headers.split(' ').position(|own| is_among(header, own))
    }

    /// SDMX may put a description after a code.
    pub fn is_total(&self, label: &str) -> bool {
        self.totals
            .contains(&label.split(": ").next().unwrap_or(label))
    }

    pub fn has_code(codes: &str, value: &str) -> bool {
        let fits = |code: &str| match code.strip_suffix('*') {
            Some(part) => {
                value.starts_with(part)
                    || part
                        .strip_prefix('*')
                        .is_some_and(|part| value.contains(part))
            }
            None => value
                .split(':')
                .next()
                .is_some_and(|own| own.eq_ignore_ascii_case(code)),
        };
        codes.split_whitespace().any(fits)
    }
}
