//! Other readings of a list that fit its first rows as well as the one that was taken.

use super::decision::Layout;
use super::evidence::{Evidence, counts_rows, holds_numbers, is_all_numbers, numbers_in};
use crate::read::role::{NODE, Role, SOURCE, STRENGTH, TARGET, WEIGHT, has_word, words};

const AMOUNT_WORDS: &str = "value values amount weight total volume count exposure";
const TIME_OR_CODE_WORDS: &str = "time timestamp ts datetime epoch month day quarter period id code rating rank";

/// `by_position` are the roles that no header or setting named.
pub(super) fn about_columns(evidence: &Evidence, roles: &[Role], by_position: &[Role], layout: &mut Layout) {
    for role in roles.iter().filter(|role| role.required && !role.is_chosen(evidence.table.options)) {
        let Some(column) = layout.find(role) else { continue };
        let is_placed = by_position.iter().any(|placed| placed.name == role.name);
        let doubt = match (role.name, is_placed) {
            (name, true) if name == SOURCE.name => row_numbers_as_source(evidence, layout, column),
            (name, true) if name == NODE.name => amounts_as_labels(evidence, layout, column),
            (name, true) if name == WEIGHT.name => times_as_weights(evidence, layout, column),
            (name, false) if [WEIGHT.name, STRENGTH.name].contains(&name) => {
                rival_amount(evidence, layout, role, column)
            }
            _ => None,
        };
        if let Some(doubt) = doubt {
            layout.doubt(doubt);
        }
    }
}

fn row_numbers_as_source(evidence: &Evidence, layout: &Layout, column: usize) -> Option<String> {
    let (options, rows) = (evidence.table.options, layout.data(&evidence.rows));
    let name = layout.name(column).to_lowercase();
    let is_index = layout.header_line.is_some() && ["", "index", "id", "unnamed: 0"].contains(&name.as_str());
    let (source, target) = (layout.find(&TARGET)?, layout.find(&WEIGHT)?);
    (is_index && counts_rows(rows, column)).then(|| {
        format!(
            "{} was taken for the source, but only numbers the rows; if {} and {} are the two ends, give {}, {} and {}",
            layout.shown(column),
            layout.shown(source),
            layout.shown(target),
            options.choice_setting("source", &layout.handle(source)),
            options.choice_setting("target", &layout.handle(target)),
            options.setting("count_rows", ""),
        )
    })
}

fn amounts_as_labels(evidence: &Evidence, layout: &Layout, column: usize) -> Option<String> {
    let (options, rows) = (evidence.table.options, layout.data(&evidence.rows));
    let (labels, amounts) = (numbers_in(rows, column), layout.find(&STRENGTH)?);
    if labels.len() < rows.len() || counts_rows(rows, column) {
        return None;
    }
    let have_fractions = rows.iter().any(|row| row.get(column).contains('.'));
    let ratio = labels.iter().sum::<f64>() / numbers_in(rows, amounts).iter().sum::<f64>();
    let is_named_so =
        has_word(layout.name(column), AMOUNT_WORDS) || has_word(layout.name(column), "assets liabilities");
    (have_fractions || (ratio - 1.0).abs() < 0.02 || is_named_so).then(|| {
        let (shown, setting) = (layout.shown(column), options.choice_setting("node", &layout.handle(column)));
        format!(
            "the labels in {shown} look like amounts; if each row is the two totals of a node, give `--out-column 1 --in-column 2`, \
             and if not, {setting}"
        )
    })
}

fn times_as_weights(evidence: &Evidence, layout: &Layout, column: usize) -> Option<String> {
    let (options, values) = (evidence.table.options, numbers_in(layout.data(&evidence.rows), column));
    let all_within =
        |low: f64, high: f64| values.iter().all(|value| (low..high).contains(value) && value.fract() == 0.0);
    // Years, dates as yyyymmdd, and Unix time in seconds or milliseconds.
    let ranges = [(1950.0, 2050.0), (1.95e7, 2.05e7), (7e8, 2.2e9), (7e11, 2.2e12)];
    let look_like_times = values.len() > 2 && ranges.iter().any(|&(low, high)| all_within(low, high));
    (look_like_times || has_word(layout.name(column), TIME_OR_CODE_WORDS)).then(|| {
        format!(
            "{} was taken for the weight, but looks like times or codes; give {} if each row counts as 1, or {} if it \
             is the weight",
            layout.shown(column),
            options.setting("count_rows", ""),
            options.choice_setting("weight", &layout.handle(column)),
        )
    })
}

fn rival_amount(evidence: &Evidence, layout: &Layout, role: &Role, column: usize) -> Option<String> {
    // `strength`, and a publisher's own name for its main value, leave no doubt.
    let rank = role.usual_rank(layout.name(column))?;
    if rank == role.headers.len() - 1 || (rank == 0 && role.name == STRENGTH.name) {
        return None;
    }
    let is_amount = |name: &str| {
        role.usual_rank(name).is_some()
            || words(name).last().is_some_and(|last| has_word(last, AMOUNT_WORDS))
            || has_word(name, "value amount usd eur")
    };
    let rows = layout.data(&evidence.rows);
    let rival = (0..layout.width)
        .find(|&other| layout.is_free(other) && is_amount(layout.name(other)) && holds_numbers(rows, other))?;
    let setting = evidence.table.options.choice_setting(role.name, &layout.handle(rival));
    let (taken, other) = (layout.shown(column), layout.shown(rival));
    Some(format!("took {taken} for the {}, but {other} could be it too; {setting} chooses that", role.name))
}

/// Three rows of three numbers are three links, or a matrix.
pub(super) fn about_small_square(evidence: &Evidence, layout: &mut Layout) {
    let rows = layout.data(&evidence.rows);
    if layout.width == 3 && rows.len() == 3 && rows.iter().all(is_all_numbers) {
        let setting = evidence.table.options.choice_setting("source", "1");
        layout.doubt(format!(
            "it was read as three links, but could be a matrix; if it is, label its rows and columns, and if not, \
             give {setting}"
        ));
    }
}
