//! The numbers by which R's serialization tells its types.

pub(crate) const PAIRLIST: i32 = 2;
/// An element of a character vector.
pub(crate) const STRING: i32 = 9;
pub(crate) const LOGICAL: i32 = 10;
pub(crate) const INTEGER: i32 = 13;
pub(crate) const DOUBLE: i32 = 14;
pub(crate) const CHARACTER: i32 = 16;
pub(crate) const LIST: i32 = 19;
pub(crate) const NULL: i32 = 254;
