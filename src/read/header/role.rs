//! The roles of columns, and the headers by which they are known.

use crate::read::cell::{Unit, normalised, words};
use crate::read::options::{Columns, ReadOptions};
use crate::read::row::Row;

/// What a column can be for.
#[derive(Clone, Copy)]
pub(crate) struct Role {
    /// Its name in flags, keys and messages.
    pub name: &'static str,
    /// The user's choice of column.
    pub chosen: fn(&Columns) -> &Option<String>,
    /// Usual headers, in lower case and without punctuation. Those of an earlier group beat those of a later one.
    pub headers: &'static [&'static str],
    pub required: bool,
    pub holds: Holds,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Holds {
    Labels,
    /// In the one unit that a command's amounts share.
    Amounts,
    Numbers,
    Periods,
}

pub(crate) const NODE: Role = Role::new(
    "node",
    Holds::Labels,
    &[
        "node nodes",
        "bank firm company institution airport entity",
        "country",
        "name label bankname",
        "id code iso iso3 bankid nodeid",
        "countryname area refarea geo",
        "countrycode",
    ],
)
.chosen_by(|columns| &columns.node);
/// A node of either side of a two-sided network.
const NODE_OF_A_SIDE: Role = NODE.headed(&[
    "node nodes",
    "holder asset",
    "bank firm company fund investor security institution entity",
    "country",
    "name label bankname",
    "id code iso iso3 isin bankid nodeid",
]);
pub(crate) const STRENGTH: Role = Role::new(
    "strength",
    Holds::Amounts,
    &[
        "strength strengths",
        "total amount value weight volume count sum",
        "obsvalue",
    ],
)
.chosen_by(|columns| &columns.strength);
/// The one total of such a node.
pub(crate) const TOTAL_OF_A_SIDE: Role = STRENGTH.headed(&[
    "strength strengths holdings totalholdings",
    "total amount value weight volume count sum",
]);
/// The groups of headers of these two go in pairs.
pub(crate) const OUT: Role = Role::new(
    "out",
    Holds::Amounts,
    &[
        "outstrength out outflow outflows outgoing sent",
        "interbankassets interbankclaims interbanklent interbanklending duefrombanks",
        "assets claims lent lending",
        "exports export",
        "sales",
        "emigrants emigration departures productions",
    ],
)
.chosen_by(|columns| &columns.outgoing);
pub(crate) const IN: Role = Role::new(
    "in",
    Holds::Amounts,
    &[
        "instrength in inflow inflows incoming received",
        "interbankliabilities interbankborrowed interbankborrowing duetobanks",
        "liabilities borrowed borrowing",
        "imports import",
        "costs purchases",
        "immigrants immigration arrivals attractions",
    ],
)
.chosen_by(|columns| &columns.incoming);
pub(crate) const DEGREE: Role = Role::new("degree", Holds::Numbers, &["degree degrees"])
    .chosen_by(|columns| &columns.degree)
    .optional();
pub(crate) const OUT_DEGREE: Role =
    Role::new("out_degree", Holds::Numbers, &["outdegree"]).optional();
pub(crate) const IN_DEGREE: Role = Role::new("in_degree", Holds::Numbers, &["indegree"]).optional();
pub(crate) const EQUITY: Role = Role::new(
    "equity",
    Holds::Amounts,
    &[
        "equity",
        "capital",
        "tier1 tier1capital",
        "cet1 cet1capital",
    ],
)
.chosen_by(|columns| &columns.equity);
pub(crate) const TOTAL_ASSETS: Role = Role::new("total_assets", Holds::Amounts, &["totalassets"])
    .chosen_by(|columns| &columns.total_assets)
    .optional();
pub(crate) const MINIMUM_CAPITAL: Role = Role::new(
    "minimum_capital",
    Holds::Amounts,
    &["minimumcapital mincapital"],
)
.chosen_by(|columns| &columns.minimum_capital);
pub(crate) const RECOVERY: Role = Role::new("recovery", Holds::Numbers, &["recovery recoveryrate"])
    .chosen_by(|columns| &columns.recovery)
    .optional();
pub(crate) const HOLDINGS: Role = Role::new(
    "holdings",
    Holds::Amounts,
    &["holdings holding", "totalholdings"],
)
.chosen_by(|columns| &columns.holdings);
pub(crate) const DEPTH: Role =
    Role::new("depth", Holds::Amounts, &["depth marketdepth"]).optional();
pub(crate) const INSIDE: Role = Role::new("inside", Holds::Numbers, &["inside"]).optional();
pub(crate) const LATITUDE: Role = Role::new("latitude", Holds::Numbers, &["latitude", "lat"]);
pub(crate) const LONGITUDE: Role =
    Role::new("longitude", Holds::Numbers, &["longitude", "lon lng long"]);
pub(crate) const GROUP: Role =
    Role::new("group", Holds::Labels, &["group"]).chosen_by(|columns| &columns.group);

pub(crate) const SOURCE: Role = Role::new(
    "source",
    Holds::Labels,
    &[
        "source",
        "from lender exporter origin src payer sender creditor reporter node1",
    ],
)
.chosen_by(|columns| &columns.source);
pub(crate) const TARGET: Role = Role::new(
    "target",
    Holds::Labels,
    &[
        "target",
        "to borrower importer destination dest dst payee beneficiary receiver debtor partner node2",
    ],
)
.chosen_by(|columns| &columns.target);
const HOLDER: Role = SOURCE.headed(&[
    "source",
    "holder bank fund investor from lender exporter origin payer creditor",
]);
const HELD: Role = TARGET.headed(&[
    "target",
    "asset security product issuer to borrower importer destination payee debtor",
]);
pub(crate) const WEIGHT: Role = Role::new(
    "weight",
    Holds::Amounts,
    &[
        "weight weights",
        "amount value count total volume flow exposure tradevalue marketvalue",
        "obsvalue",
    ],
)
.chosen_by(|columns| &columns.weight);
pub(crate) const DISTANCE: Role = Role {
    holds: Holds::Numbers,
    ..WEIGHT.headed(&[
        "distance distances dist",
        "distw distkm kmdist distancekm km miles",
        "weight value",
    ])
};
pub(crate) const YEAR: Role = Role::new("year", Holds::Periods, &["year", "refyear"])
    .chosen_by(|columns| &columns.year)
    .optional();
pub(crate) const DATE: Role =
    Role::new("date", Holds::Periods, &["date", "tradedate", "timeperiod"])
        .chosen_by(|columns| &columns.date)
        .optional();

/// The role of a table's labels of nodes.
pub(crate) fn node_role(options: &ReadOptions) -> Role {
    if options.task.is_two_sided {
        NODE_OF_A_SIDE
    } else {
        NODE
    }
}

/// Those of a link's source and target.
pub(crate) fn end_roles(options: &ReadOptions) -> [Role; 2] {
    if options.task.has_two_kinds_of_node() {
        [HOLDER, HELD]
    } else {
        [SOURCE, TARGET]
    }
}

impl Role {
    pub const fn new(name: &'static str, holds: Holds, headers: &'static [&'static str]) -> Self {
        Self {
            name,
            chosen: |_| &None,
            headers,
            required: true,
            holds,
        }
    }

    /// A column that has to stand under this name, and never goes by its position.
    pub const fn fixed(header: &'static [&'static str]) -> Self {
        Self::new(header[0], Holds::Numbers, header)
    }

    /// An optional column of text.
    pub const fn text(name: &'static str, headers: &'static [&'static str]) -> Self {
        Self::new(name, Holds::Labels, headers).optional()
    }

    pub const fn chosen_by(self, chosen: fn(&Columns) -> &Option<String>) -> Self {
        Self { chosen, ..self }
    }

    pub const fn headed(self, headers: &'static [&'static str]) -> Self {
        Self { headers, ..self }
    }

    pub const fn optional(self) -> Self {
        Self {
            required: false,
            ..self
        }
    }

    pub(crate) fn is(&self, other: &Self) -> bool {
        self.name == other.name
    }

    /// Whether a network is drawn to meet its values.
    pub(crate) fn is_total(&self) -> bool {
        [STRENGTH, OUT, IN, HOLDINGS]
            .iter()
            .any(|total| self.is(total))
    }

    /// How a sentence calls its values.
    pub(crate) fn noun(&self) -> String {
        if self.is(&OUT) || self.is(&IN) {
            return format!("{}-strength", self.name);
        }
        self.name.replace('_', " ")
    }

    pub(crate) fn choice<'a>(&self, options: &'a ReadOptions) -> Option<&'a str> {
        (self.chosen)(&options.columns).as_deref().map(str::trim)
    }

    pub(crate) fn is_chosen(&self, options: &ReadOptions) -> bool {
        self.choice(options).is_some()
    }

    /// How usual a header is for it: 0 is best.
    pub(crate) fn usual_rank(&self, header: &str) -> Option<usize> {
        let bare = bare_name(header);
        self.headers
            .iter()
            .position(|group| group.split(' ').any(|usual| usual == bare))
    }
}

/// Without its unit, a remark in brackets or on a second line, or the description that SDMX puts after a colon.
pub(crate) fn bare_name(header: &str) -> String {
    let name = header.split(['(', '[', ':']).next().unwrap_or(header);
    let mut words = words(name);
    if let Some(unit) = words
        .iter()
        .skip(1)
        .position(|word| Unit::has_word(word) && word.len() > 1)
    {
        words.truncate(unit + 1);
        words.pop_if(|last| last == "in" && unit > 0);
    }
    words.concat()
}

const KNOWN: [Role; 18] = [
    Role::fixed(&["scenario loss fall addedequity holdings depth distance longitude"]),
    NODE,
    NODE_OF_A_SIDE,
    STRENGTH,
    OUT,
    IN,
    DEGREE,
    EQUITY,
    TOTAL_ASSETS,
    MINIMUM_CAPITAL,
    RECOVERY,
    GROUP,
    LATITUDE,
    SOURCE,
    TARGET,
    WEIGHT,
    YEAR,
    DATE,
];

pub(crate) fn is_known(header: &str, options: &ReadOptions) -> bool {
    // A number may be the place of a column, and is then no header.
    let is_choice = |choice: &str| {
        choice.parse::<u8>().is_err()
            && choice
                .split('+')
                .any(|part| normalised(part) == normalised(header))
    };
    !header.is_empty()
        && KNOWN.iter().any(|role| {
            role.usual_rank(header).is_some() || role.choice(options).is_some_and(is_choice)
        })
}

/// How many of a row's first cells are headers of any role.
pub(crate) fn known_names(row: Row, options: &ReadOptions) -> usize {
    row.iter()
        .take(64)
        .filter(|cell| is_known(cell, options))
        .count()
}
