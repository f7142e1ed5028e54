//! One solver for every maximum-entropy model: Newton's method on the convex dual, over classes of nodes.

mod convergence;
mod dual;
mod kernel;
mod newton;
mod position;
mod rectangle;
mod root;
mod terms;
mod triangle;

pub(crate) use convergence::{CLASS_TOLERANCE, Convergence, TOLERANCE};
pub(crate) use dual::{Alpha, Dual};
pub(crate) use kernel::{binary_degrees, expected_degrees};
pub(crate) use newton::minimise;
pub(crate) use position::level_sides;
pub(crate) use root::root_above;
