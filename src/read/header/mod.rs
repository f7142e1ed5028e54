//! What a table's first rows show: where it starts, and what its headers usually mean.

mod head;
mod levels;
pub(super) mod publishers;
pub(super) mod role;
pub(super) mod top;

pub(super) use head::Head;
pub(super) use levels::Levels;
