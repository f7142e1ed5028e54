//! Making a plan, step by step.

use super::layout::Plan;
use super::{columns, direction, doubts, periods, shape};
use crate::feedback::{Result, counted};
use crate::read::header::role::{GROUP, Role, WEIGHT, end_roles, node_role};
use crate::read::table::Table;

impl Table<'_> {
    /// A list with a column for each of the required roles.
    pub fn plan(&self, roles: &[Role]) -> Result<Plan> {
        let mut plan = Plan::new(self.head().clone());
        columns::assign(self, roles, &mut plan)?;
        Ok(self.settled(plan))
    }

    /// A list of nodes with these amounts. A column of groups that is needed is not taken for their labels.
    pub fn plan_of_nodes(&self, amounts: &[Role]) -> Result<Plan> {
        let mut roles = vec![node_role(&self.options)];
        roles.extend(amounts);
        if self.options.task.needs_groups && self.names(&[GROUP]) {
            roles.push(GROUP);
        }
        self.plan(&roles)
    }

    /// A list of links with this amount, or a matrix. The `others` are optional, or about periods.
    pub fn plan_of_links(&self, amount: Role, others: &[Role]) -> Result<Plan> {
        let mut roles = Vec::new();
        let mut plan = match shape::matrix(self)? {
            Some(matrix) => matrix,
            None => {
                roles.extend(end_roles(&self.options));
                roles.extend((!self.options.count_rows).then_some(amount));
                Plan::new(self.head().clone())
            }
        };
        if self.options.task.has_periods {
            periods::assign(self, &mut plan)?;
            roles.retain(|role| !role.is(&WEIGHT) || plan.cells.is_empty());
        }
        roles.extend(others);
        columns::assign(self, &roles, &mut plan)?;
        plan.is_turned = direction::is_turned(self, &plan);
        Ok(self.settled(plan))
    }

    /// Whether it would be read as a matrix, if a network is asked for.
    pub fn looks_like_matrix(&self) -> bool {
        !matches!(shape::matrix(self), Ok(None))
    }

    /// Says what the plan skips, and checks it against the other readings of the first rows.
    fn settled(&self, mut plan: Plan) -> Plan {
        if let Some(last) = plan.head.titles.checked_sub(1) {
            let last = self.preview.rows()[last].shown();
            self.note(format!(
                "skipped {} above the table, the last being {last}",
                counted(plan.head.titles, "line")
            ));
        }
        if !plan.head.units.is_empty() {
            self.note("skipped a row of units under the header");
        }
        plan.decimal = self.options.decimal.or_else(|| plan.evident_decimal(self));
        doubts::check_plan(self, &plan);
        plan
    }
}
