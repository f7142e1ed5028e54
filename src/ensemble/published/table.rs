//! Scaling a whole table of group totals to the sums of its nodes' totals, by RAS.

use crate::ensemble::open::OpenPairs;
use crate::ensemble::scaling::{Patience, Scaling};
use crate::feedback::{Error, Remark, Short};
use crate::network::{Cells, Link, Strengths};

const TOLERANCE: f64 = 2e-13;
/// A table that moves less was right as it stood.
const NOTICEABLE: f64 = 1e-9;

/// `remainders` are what each group's open pairs have to carry. The known pairs keep their part of each cell.
pub(super) fn scale_table(
    cells: &mut Cells,
    remainders: &[f64],
    strengths: &Strengths,
) -> Result<Option<Remark>, Error> {
    let grouping = cells.grouping.clone();
    let groups = grouping.groups;
    let positive = grouping.cells().filter(|&(cell, _)| cells.left[cell] > 0.0);
    let mut links: Vec<Link> = positive
        .map(|(cell, [row, column])| groups.link(row, column, cells.left[cell]))
        .collect();
    let open = OpenPairs::all(groups, remainders);
    let factor = open.weight() / links.iter().map(|link| link.weight).sum::<f64>();
    let mut scaling = Scaling::new(&open, &links);
    if let Err(unmet) = scaling.solve(TOLERANCE, Patience::Full) {
        return Err(Error::invalid(format!(
            "the group totals cannot be scaled to the nodes' sums, since too many cells of {} or of its partners are 0; \
             correct the table, or leave those cells out",
            cells.name_of_group(unmet.site, strengths)
        )));
    }
    scaling.write_weights(&mut links);
    let mut moved = 0.0;
    for link in links {
        let cell = grouping.cell_between(link.source, link.target);
        moved += (link.weight - factor * cells.left[cell]).abs() / (2.0 * open.weight());
        cells.sums[cell] = (cells.sums[cell] - cells.left[cell]) + link.weight;
        cells.left[cell] = link.weight;
    }
    Ok(((factor - 1.0).abs().max(moved) > NOTICEABLE).then(|| {
        Remark::Note(format!(
            "the group totals were scaled to the nodes' sums: all by a factor of {}, and then {:.2}% of their weight \
             moved to other cells",
            Short(factor),
            100.0 * moved
        ))
    }))
}
