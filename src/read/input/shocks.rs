//! Tables of scenarios, and of the equity that a what-if adds. What their amounts mean has to be beyond doubt.

use super::matched::Matching;
use super::places::Names;
use crate::feedback::{Result, quoted};
use crate::read::cell::{Unit, has_word, words};
use crate::read::check::OtherColumns;
use crate::read::choices::Check;
use crate::read::directory::End;
use crate::read::header::role::{EQUITY, Holds, NODE, Role};
use crate::read::plan::{Plan, check_unit};
use crate::read::row::Row;
use crate::read::table::Table;

pub(super) const SCENARIO: Role = Role::new("scenario", Holds::Labels, &["scenario", "shock"]);
/// A shock's banks are named as nodes are, but no setting chooses their column.
const BANK: Role = Role::new("bank", Holds::Labels, NODE.headers);
const LOSS: Role = Role::new("loss", Holds::Numbers, &["loss losses", "amount value"]);
const ASSET: Role = Role::new(
    "asset",
    Holds::Labels,
    &["asset assets", "security node target"],
);
pub(super) const FALL: Role = Role::new(
    "fall",
    Holds::Numbers,
    &["fall falls pricefall", "loss haircut"],
);
pub(super) const ADDED_EQUITY: Role = Role::new(
    "added_equity",
    Holds::Amounts,
    &["addedequity addedcapital", "added amount"],
);
/// What the rows of a table without a column of scenarios are called.
const ONLY_SCENARIO: &str = "shock";

/// One row of a table of scenarios.
pub(super) struct Loss {
    pub scenario: String,
    pub node: String,
    /// Whether the node is an asset, and the amount the share of its price that it loses.
    pub is_fall: bool,
    pub amount: f64,
    /// Whether a bank's amount is a share of its equity.
    pub is_share: bool,
}

/// The roles of a node and its amount. On two sides, the losses are falls of the assets' prices.
pub(super) fn roles_of_losses(table: &Table) -> Vec<[Role; 2]> {
    let falls = [ASSET, FALL].map(|role| role.headed(&role.headers[..1]));
    match (table.names(&falls), table.names(&[BANK, LOSS])) {
        _ if table.options.task.is_two_sided => vec![[ASSET, FALL]],
        (true, true) => vec![[BANK, LOSS], falls],
        (true, false) => vec![[ASSET, FALL]],
        (false, _) => vec![[BANK, LOSS]],
    }
}

/// The unit that its header states. A header that we do not know all of is refused.
fn unit_of(table: &Table, plan: &Plan, role: &Role) -> Unit {
    let column = plan.column(role);
    let name = plan.name(column);
    let unit = plan.unit(table, column);
    let base = if role.is(&FALL) {
        "price value"
    } else {
        "equity capital"
    };
    let remark = name
        .split_once(['(', '[', ':'])
        .map_or("", |(_, remark)| remark);
    let is_known = |word: &String| {
        Unit::has_word(word)
            || has_word(word, "in of per own")
            || (unit.is_per_cent && has_word(word, base))
    };
    let is_beyond_remark = !name.contains(['(', '[', ':'])
        && words(name)
            .iter()
            .skip_while(|word| !Unit::has_word(word))
            .any(|word| !is_known(word));
    let is_unnamed = plan.by_position.contains(&role.name) && !name.is_empty();
    if is_unnamed || is_beyond_remark || !words(remark).iter().all(is_known) {
        let finding = format!(
            "{} is no header that we know for the {}; head it `{}`",
            quoted(name),
            role.noun(),
            role.name
        );
        table.fail(Check::Columns, None, finding);
    } else if let Some(title) =
        title_in_per_cent(table, plan).filter(|_| !unit.is_per_cent && !role.is(&ADDED_EQUITY))
    {
        let finding = format!(
            "it is titled {}, but its header has no `%`; head that column `{} (%)`",
            quoted(title),
            role.name
        );
        table.fail(Check::Units, None, finding);
    } else if role.is(&LOSS) && !unit.is_per_cent {
        check_unit(table, std::slice::from_ref(&unit));
    }
    unit
}

/// Unless the cells have the sign themselves.
fn title_in_per_cent<'t>(table: &'t Table, plan: &Plan) -> Option<&'t str> {
    let top = table.preview.rows();
    let (titles, rows) = top.split_at(plan.head.titles);
    let says_so = |title: &&str| {
        ["in per cent", "in percent", "in %", "% of"]
            .iter()
            .any(|words| title.to_lowercase().contains(words))
    };
    let has_signs = rows
        .iter()
        .flat_map(Row::iter)
        .any(|cell| cell.ends_with('%'));
    titles
        .iter()
        .flat_map(Row::iter)
        .find(says_so)
        .filter(|_| !has_signs)
}

pub(super) fn read_losses(table: &Table) -> Result<Vec<Loss>> {
    let kinds = roles_of_losses(table);
    let mut roles = kinds.concat();
    let head = table.head();
    let is_unused = |name: &&String| name.is_empty() || has_word(name, "unit units currency");
    if table.names(&[SCENARIO])
        || head.width - head.names.iter().filter(is_unused).count() > roles.len()
    {
        roles.insert(0, SCENARIO);
    }
    let plan = table.plan(&roles)?;
    let in_per_cent: Vec<bool> = kinds
        .iter()
        .map(|[_, amount]| unit_of(table, &plan, amount).is_per_cent)
        .collect();
    let mut scenarios = Names::default();
    let mut others = OtherColumns::new(&plan);
    let mut losses = Vec::new();
    table.with_numbers(plan.decimal, |numbers| {
        table.for_each_row(&plan, |row| {
            if table.is_row_of_totals(row) {
                return Ok(());
            }
            others.watch(row);
            let scenario = plan.find(&SCENARIO).map_or(Ok(ONLY_SCENARIO), |column| {
                table.label(row, column, "scenario")
            })?;
            let is_filled = |roles: &[Role; 2]| {
                roles
                    .iter()
                    .any(|role| !row.get(plan.column(role)).is_empty())
            };
            for ([node, role], &is_in_per_cent) in kinds.iter().zip(&in_per_cent) {
                if !is_filled(&[*node, *role]) && kinds.iter().any(is_filled) {
                    continue;
                }
                let label = table.label(row, plan.column(node), node.name)?;
                if table.excludes(label) {
                    continue;
                }
                // A base shock may hold gains.
                let amount = match numbers.read(row, plan.column(role)) {
                    Ok(Some(loss)) if role.is(&LOSS) => loss,
                    _ => numbers.read_required(row, plan.column(role), role.name)?,
                };
                let has_sign = numbers.take_per_cent();
                losses.push(Loss {
                    scenario: scenarios.first_spelling(table, scenario),
                    node: label.to_owned(),
                    is_fall: node.is(&ASSET),
                    amount: if is_in_per_cent && !has_sign {
                        amount / 100.0
                    } else {
                        amount
                    },
                    is_share: (has_sign || is_in_per_cent) && !node.is(&ASSET),
                });
            }
            Ok(())
        })
    })?;
    scenarios.check(table);
    others.check_units(table, &plan);
    refuse_repeats(
        table,
        losses
            .iter()
            .map(|loss| (loss.scenario.as_str(), loss.is_fall, loss.node.as_str())),
    );
    Ok(losses)
}

/// Each row has a scenario, whether its node is an asset, and that node.
fn refuse_repeats<'a>(table: &Table, mut rows: impl Iterator<Item = (&'a str, bool, &'a str)>) {
    let mut seen = hashbrown::HashSet::new();
    if let Some((_, _, node)) = rows.find(|&(scenario, is_asset, node)| {
        !seen.insert((scenario, is_asset, table.options.labels.key(node)))
    }) {
        table.refuse(
            None,
            format!(
                "{} stands twice in one scenario; make one row of the two",
                quoted(node)
            ),
        );
    }
}

/// Each row's scenario, bank and loss; or its scenario, asset and fall.
pub(crate) fn read_scenarios(table: &Table, equity: &[f64]) -> Result<Vec<(String, usize, f64)>> {
    let losses = read_losses(table)?;
    let mut matching = Matching::new(table)?;
    if losses.iter().any(|loss| loss.is_share) {
        table.note("a loss in per cent was taken for a share of that bank's equity");
    }
    if let Some(gain) = losses.iter().find(|loss| loss.amount < 0.0) {
        table.note(format!(
            "a negative loss is a gain, as for {}",
            quoted(&gain.node)
        ));
    }
    if losses.iter().any(|loss| loss.is_fall) && !matching.nodes.is_two_sided() {
        return Err(table.error("a fall in price needs holdings; give them, or remove its row"));
    }
    let mut rows = Vec::new();
    for loss in losses {
        if let Some(node) = matching.find(
            &loss.node,
            if loss.is_fall {
                End::Target
            } else {
                End::Source
            },
        ) {
            let unit = if loss.is_share {
                equity[node].max(0.0)
            } else {
                1.0
            };
            rows.push((loss.scenario, node, unit * loss.amount));
        }
    }
    matching.refuse_strangers();
    Ok(rows)
}

/// Each row's bank and amount, which may be negative.
pub(super) fn added_equity_by_label(table: &Table) -> Result<Vec<(String, f64)>> {
    if table.names(&[EQUITY]) && !table.names(&[ADDED_EQUITY]) {
        return Err(table.error(
            "a what-if gives what each bank gains, and not its new equity; head \
             that column `added_equity`",
        ));
    }
    let plan = table.plan(&[BANK, ADDED_EQUITY])?;
    unit_of(table, &plan, &ADDED_EQUITY);
    let mut others = OtherColumns::new(&plan);
    let mut rows = Vec::new();
    table.with_numbers(plan.decimal, |numbers| {
        table.for_each_row(&plan, |row| {
            if table.is_row_of_totals(row) {
                return Ok(());
            }
            others.watch(row);
            let label = table.label(row, plan.column(&BANK), "bank")?;
            match numbers.read(row, plan.column(&ADDED_EQUITY)) {
                _ if table.excludes(label) => {}
                Ok(Some(amount)) => rows.push((label.to_owned(), amount)),
                _ => {
                    return Err(table.error_at(
                        row.line,
                        format!(
                            "{} has no amount; give one, in the unit of the equity",
                            row.shown()
                        ),
                    ));
                }
            }
            Ok(())
        })
    })?;
    others.check_units(table, &plan);
    refuse_repeats(
        table,
        rows.iter().map(|(bank, _)| ("", false, bank.as_str())),
    );
    if rows.is_empty() {
        return Err(table.error("it has a header and no row; list the banks that gain equity"));
    }
    Ok(rows)
}

pub(crate) fn read_added_equity(table: &Table) -> Result<Vec<(usize, f64)>> {
    let mut matching = Matching::new(table)?;
    let rows = added_equity_by_label(table)?.into_iter();
    let rows = rows
        .filter_map(|(bank, amount)| Some((matching.find(&bank, End::Source)?, amount)))
        .collect();
    matching.refuse_strangers();
    Ok(rows)
}
