//! A table is declared once, as the type of its rows. Its columns are that type's fields.

use super::columns::{Cells, Table};

pub(crate) trait Row: Sized {
    /// With no rows, it still has its columns.
    fn table(rows: &[Self]) -> Table;
}

/// Declares a struct that is a [`Row`] of the table with the name after `in`.
macro_rules! row {
    (
        $(#[$about:meta])*
        $visibility:vis struct $row:ident in $name:literal {
            $($(#[$meaning:meta])* $field:ident: $kind:ty,)+
        }
    ) => {
        $(#[$about])*
        #[derive(Debug, Clone)]
        #[non_exhaustive]
        $visibility struct $row {
            $($(#[$meaning])* pub $field: $kind,)+
        }

        impl $crate::table::Row for $row {
            fn table(rows: &[Self]) -> $crate::table::Table {
                let mut table = $crate::table::Table { name: $name.to_owned(), columns: Vec::new() };
                $(
                    let values = rows.iter().map(|row| &row.$field);
                    $crate::table::Field::add_to(&mut table, stringify!($field), values);
                )+
                table
            }
        }
    };
}
pub(crate) use row;

/// A type that a row's field can have.
pub(crate) trait Field: 'static {
    fn add_to<'a>(table: &mut Table, name: &str, values: impl Iterator<Item = &'a Self>);
}

macro_rules! field {
    ($kind:ty, $cells:ident, $cell:expr) => {
        impl Field for $kind {
            fn add_to<'a>(table: &mut Table, name: &str, values: impl Iterator<Item = &'a Self>) {
                table.add(name, Cells::$cells(values.map($cell).collect()));
            }
        }
    };
}

field!(String, Texts, String::as_str);
field!(&'static str, Texts, |&text| text);
field!(f64, Numbers, |&number| number);
field!(Option<f64>, Numbers, |number| number.unwrap_or(f64::NAN));
field!(usize, Integers, |&count| count as i64);
field!(u64, Integers, |&count| count as i64);
field!(bool, Flags, |&flag| flag);
