use reweave::Estimate;

/// The means in one field of the library's rows.
pub fn means<Row>(rows: Vec<Row>, field: impl Fn(&Row) -> Estimate) -> Vec<f64> {
    rows.iter().map(|row| field(row).value).collect()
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
