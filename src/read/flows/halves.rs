//! Labels that are only half of a code, as a county's number is without its state's.

use hashbrown::{HashMap, HashSet};

use crate::read::layout::Layout;
use crate::read::role::{SOURCE, TARGET, has_word, words};
use crate::read::row::Row;
use crate::read::table::Table;
use crate::setting::Setting;

const MOST_ROWS: usize = 50_000;
/// Columns that describe a node, and can change from row to row without making it another.
const MEASURES: &str = "gdp pop population lat lon lng latitude longitude time date datetime total size rate amount value name desc";

/// Two free columns that are named like the two ends, as `home_state` and `work_state` are beside `home_county` and
/// `work_county`.
struct Twins {
    columns: [usize; 2],
    /// The first value that each node had in them.
    first_values: HashMap<(i32, u32), String>,
    values: HashSet<String>,
    /// Whether some node has had two.
    splits_a_node: bool,
}

pub(crate) struct Halves {
    twins: Vec<Twins>,
    rows: usize,
}

impl Halves {
    pub fn new(layout: &Layout) -> Self {
        let source = words(layout.name(layout.column(&SOURCE)));
        let target = words(layout.name(layout.column(&TARGET)));
        let own_word = |own: &[String], other: &[String]| {
            own.iter().find(|word| !other.contains(word)).cloned()
        };
        let mut twins = Vec::new();
        if let (Some(from), Some(to)) = (own_word(&source, &target), own_word(&target, &source)) {
            for column in layout.free_columns() {
                twins.extend(Twins::starting_at(layout, column, &from, &to));
            }
        }
        Self { twins, rows: 0 }
    }

    #[inline]
    pub fn watch(&mut self, row: Row, year: i32, ends: [u32; 2]) {
        if self.twins.is_empty() || self.rows == MOST_ROWS {
            return;
        }
        self.rows += 1;
        for twins in &mut self.twins {
            twins.watch(row, year, ends);
        }
    }

    pub fn problem(&self, table: &Table, layout: &Layout) -> Option<String> {
        // The other half is the coarser one. A finer one is being summed over on purpose.
        let twins = self
            .twins
            .iter()
            .find(|twins| twins.splits_a_node && twins.values.len() <= twins.first_values.len())?;
        let joined = |half: usize, role| {
            format!(
                "{}+{}",
                layout.handle(half),
                layout.handle(layout.column(role))
            )
        };
        let cure = table.options.wording.of(&[
            Setting::Column {
                role: SOURCE.name,
                column: &joined(twins.columns[0], &SOURCE),
            },
            Setting::Column {
                role: TARGET.name,
                column: &joined(twins.columns[1], &TARGET),
            },
        ]);
        Some(format!(
            "one label stands with several values of {}, and all were taken for one node; if the two columns make a \
             code together, give {cure}",
            layout.shown(twins.columns[0])
        ))
    }
}

impl Twins {
    /// `from` and `to` are the words by which the headers of the two ends differ.
    fn starting_at(layout: &Layout, column: usize, from: &str, to: &str) -> Option<Self> {
        let mut wanted = words(layout.name(column));
        // A publisher's code for the same end is a whole label too.
        if has_word(layout.name(column), MEASURES)
            || SOURCE.usual_rank(layout.name(column)).is_some()
        {
            return None;
        }
        to.clone_into(wanted.iter_mut().find(|word| *word == from)?);
        let twin = layout
            .free_columns()
            .find(|&other| words(layout.name(other)) == wanted)?;
        Some(Self {
            columns: [column, twin],
            first_values: HashMap::new(),
            values: HashSet::new(),
            splits_a_node: false,
        })
    }

    fn watch(&mut self, row: Row, year: i32, ends: [u32; 2]) {
        for (column, node) in self.columns.into_iter().zip(ends) {
            let value = row.get(column);
            if value.is_empty() || value.contains('.') {
                continue;
            }
            let first = self
                .first_values
                .entry((year, node))
                .or_insert_with(|| value.to_owned());
            self.splits_a_node |= first != value;
            self.values.get_or_insert_with(value, str::to_owned);
        }
    }
}
