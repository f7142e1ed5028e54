use reweave::{Cell, Row};

/// A column of the library's rows.
#[track_caller]
pub fn numbers(rows: &[Row], column: &str) -> Vec<f64> {
    let number = |row: &Row| match row.iter().find(|(name, _)| *name == column) {
        Some((_, Cell::Number(number))) => *number,
        other => panic!("{column} is {other:?}"),
    };
    rows.iter().map(number).collect()
}

/// For shares, which must agree to 1e-9 whatever their size.
#[track_caller]
pub fn assert_same(found: &[f64], expected: &[f64], what: impl std::fmt::Debug) {
    assert_eq!(found.len(), expected.len());
    let is_close = found
        .iter()
        .zip(expected)
        .all(|(found, expected)| (found - expected).abs() <= 1e-9);
    assert!(is_close, "{what:?}: {found:?} is not {expected:?}");
}
