//! From where data comes to one Parquet snapshot per dataset and year.

mod bcra;
mod bis;
mod call_reports;
mod checksum_list;
mod download;
mod eba;
mod emid;
mod fr_y15;
mod holders;
mod holdings;
mod names;
mod overlap;
mod pattern;
mod reading;
pub(crate) mod snapshot;
mod synthetic;
mod transfer;
mod wanted;

pub(crate) use checksum_list::{ChecksumList, is_checksum};
pub(crate) use download::{Fetched, Fetcher, is_url};
pub(crate) use holders::Holders;
pub(crate) use holdings::HolderFiles;
pub(crate) use pattern::{find_addresses, find_files, in_order_of_time, is_pattern, year_in_name};
pub(crate) use reading::{DatedFile, Reading, SourceLayout};
pub(crate) use synthetic::Synthetic;
pub(crate) use wanted::Wanted;
