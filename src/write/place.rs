//! Whether a file may be written at some place. It is asked before the work.

use std::path::{Path, PathBuf};

use super::atomic::folder_of;
use crate::feedback::{Failure, Result, bad_input};

/// Through any symbolic links, whether or not the file exists yet.
pub(super) fn is_same_file(one: &Path, other: &Path) -> bool {
    let resolved = |path: &Path| {
        let path = if path == "-" {
            Path::new("/dev/stdin")
        } else {
            path
        };
        let within_folder = || Some(folder_of(path).canonicalize().ok()?.join(path.file_name()?));
        path.canonicalize().ok().or_else(within_folder)
    };
    resolved(one).is_some_and(|path| Some(path) == resolved(other))
}

/// Tries to make a file in the `folder`, for the sake of `output`. It has no name, so a run that is killed leaves none behind.
pub(crate) fn check_folder(folder: &Path, output: &Path) -> Result<()> {
    match tempfile::tempfile_in(folder) {
        Ok(_) => Ok(()),
        Err(error) => Err(bad_input!(
            "cannot write {}: {}; check that {} is a folder that you may write in",
            output.display(),
            error.kind(),
            folder.display()
        )),
    }
}

pub(crate) fn in_the_way(paths: &[PathBuf]) -> Failure {
    let names: Vec<String> = paths
        .iter()
        .map(|path| path.display().to_string())
        .collect();
    Failure::InTheWay(format!(
        "this would replace what no earlier run wrote, or what was changed since: {}; move or delete that, or choose \
         another folder",
        names.join(", ")
    ))
}
