//! Rebuilds `farm-trade.parquet` from the FAOSTAT files in the package netviz-tools. See the README beside this file.

use std::collections::BTreeMap;
use std::error::Error;
use std::fs::{self, File};
use std::sync::Arc;

use arrow_array::{ArrayRef, Float64Array, Int32Array, RecordBatch, StringArray};
use parquet::arrow::ArrowWriter;
use parquet::basic::{Compression, ZstdLevel};
use parquet::file::properties::WriterProperties;

/// Items that are not in tonnes: live animals (heads), a total of other items, and one that is probably a value.
const LEFT_OUT: &str = "asses bees buffalo camels cattle chickens ducks geese goats horses mules_and_hinnies \
    other_birds other_camelids other_live_animals_nec other_rodents rabbits_and_hares sheep swine_pigs turkeys \
    rice_paddy_rice_milled_equivalent crude_organic_material_nec";

/// The cells of a line, in which only names with a comma are quoted.
fn cells(line: &str) -> Vec<&str> {
    let mut quoted = false;
    let ends_cell = |c| {
        quoted ^= c == '"';
        c == ',' && !quoted
    };
    line.split(ends_cell)
        .map(|cell| cell.trim_matches('"'))
        .collect()
}

fn main() -> Result<(), Box<dyn Error>> {
    let [_, items, output] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("give the folder of items and the file to write".into());
    };
    // Weights have two decimals, so their sums in hundredths are exact in any order.
    let mut hundredths: BTreeMap<(i32, String, String), i64> = BTreeMap::new();
    for entry in fs::read_dir(items)? {
        let path = entry?.path();
        if LEFT_OUT
            .split(' ')
            .any(|item| path.file_stem() == Some(item.as_ref()))
        {
            continue;
        }
        for line in fs::read_to_string(&path)?.lines().skip(1) {
            let [_, _, exporter, importer, year, _, tonnes] = cells(line)[..] else {
                return Err(format!("{}: unexpected row {line}", path.display()).into());
            };
            if exporter != importer {
                let sum = hundredths
                    .entry((year.parse()?, exporter.into(), importer.into()))
                    .or_default();
                *sum += (tonnes.parse::<f64>()? * 100.0).round() as i64;
            }
        }
    }
    let table = RecordBatch::try_from_iter([
        (
            "year",
            Arc::new(Int32Array::from_iter_values(
                hundredths.keys().map(|key| key.0),
            )) as ArrayRef,
        ),
        (
            "exporter",
            Arc::new(StringArray::from_iter_values(
                hundredths.keys().map(|key| &key.1),
            )),
        ),
        (
            "importer",
            Arc::new(StringArray::from_iter_values(
                hundredths.keys().map(|key| &key.2),
            )),
        ),
        (
            "weight",
            Arc::new(Float64Array::from_iter_values(
                hundredths.values().map(|sum| *sum as f64 / 100.0),
            )),
        ),
    ])?;
    let properties = WriterProperties::builder()
        .set_compression(Compression::ZSTD(ZstdLevel::try_new(19)?))
        .set_column_dictionary_enabled("weight".into(), false);
    let mut writer = ArrowWriter::try_new(
        File::create(output)?,
        table.schema(),
        Some(properties.build()),
    )?;
    writer.write(&table)?;
    writer.close()?;
    println!("{} rows", table.num_rows());
    Ok(())
}
