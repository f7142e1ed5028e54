//! Files that appear whole or not at all: each is written beside its place, then renamed.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::thread::JoinHandle;

use tempfile::NamedTempFile;

use crate::feedback::{Failure, Result};

/// Starts the name of every file that is still being written.
pub(crate) const TEMPORARY_PREFIX: &str = ".reweave-partial-";

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent()
        .filter(|folder| *folder != Path::new(""))
        .unwrap_or(Path::new("."))
}

/// The path, and each that a symbolic link leads on to, whether or not the last exists.
pub(super) fn links_from(path: &Path) -> impl Iterator<Item = PathBuf> {
    let next = |link: &PathBuf| Some(folder_of(link).join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), next).take(40)
}

/// Removes the partial files of runs that were killed. A living run holds a lock on each of its own before it writes.
fn remove_abandoned(folder: &Path) {
    static SWEPT: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());
    if !cfg!(unix)
        || !SWEPT
            .lock()
            .is_ok_and(|mut swept| swept.insert(folder.to_owned()))
    {
        return;
    }
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        if !entry
            .file_name()
            .to_string_lossy()
            .starts_with(TEMPORARY_PREFIX)
        {
            continue;
        }
        let was_locked = |about: fs::Metadata| {
            let age = about.modified().ok().and_then(|time| time.elapsed().ok());
            about.is_file() && (about.len() > 0 || age.is_some_and(|age| age.as_millis() > 100))
        };
        if entry.metadata().is_ok_and(was_locked)
            && File::open(entry.path()).is_ok_and(|file| file.try_lock().is_ok())
        {
            let _harmless_if_left = fs::remove_file(entry.path());
        }
    }
}

/// A file being written. Dropped without `commit`, it leaves nothing behind.
pub(crate) struct Staged {
    path: PathBuf,
    file: NamedTempFile,
    syncing: Option<JoinHandle<io::Result<()>>>,
}

impl Staged {
    /// The folder must exist.
    pub fn new(path: &Path) -> Result<Self> {
        let failure = |error| Failure::writing(path, error);
        // A symbolic link stays, and what it points to is replaced.
        let target = links_from(path).last().unwrap_or_else(|| path.to_owned());
        if target.is_symlink() {
            return Err(failure(io::Error::other(
                "its symbolic links go round in a circle",
            )));
        }
        let existing = fs::metadata(&target).ok();
        if existing
            .as_ref()
            .is_some_and(|existing| !existing.is_file())
        {
            return Err(failure(io::Error::other(
                "something that is not a file is in its place",
            )));
        }
        remove_abandoned(folder_of(&target));
        let mut builder = tempfile::Builder::new();
        builder.prefix(TEMPORARY_PREFIX);
        // Those of any new file, once the umask is applied, instead of a temporary file's private ones.
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        let file = builder
            .tempfile_in(folder_of(&target))
            .map_err(|error| failure(error.kind().into()))?;
        #[cfg(unix)]
        let _not_every_system_can = file.as_file().try_lock();
        if let Some(existing) = existing {
            file.as_file()
                .set_permissions(existing.permissions())
                .map_err(failure)?;
        }
        Ok(Self {
            path: target,
            file,
            syncing: None,
        })
    }

    /// Makes the folder if it is missing.
    pub fn in_new_folder(path: &Path) -> Result<Self> {
        path.parent()
            .map_or(Ok(()), fs::create_dir_all)
            .map_err(|error| Failure::writing(path, error))?;
        Self::new(path)
    }

    pub fn with(path: &Path, contents: &[u8]) -> Result<Self> {
        let staged = Self::in_new_folder(path)?;
        staged
            .file()
            .write_all(contents)
            .map_err(|error| Failure::writing(path, error))?;
        Ok(staged)
    }

    pub fn file(&self) -> &File {
        self.file.as_file()
    }

    pub fn temporary_path(&self) -> &Path {
        self.file.path()
    }

    /// Sends what is written so far to the disk in the background, so that `commit` has little left to wait for.
    pub fn sync_meanwhile(&mut self) -> io::Result<()> {
        if self.syncing.as_ref().is_none_or(JoinHandle::is_finished) {
            self.await_syncing()?;
            let file = self.file().try_clone()?;
            self.syncing = std::thread::Builder::new()
                .spawn(move || file.sync_data())
                .ok();
        }
        Ok(())
    }

    fn await_syncing(&mut self) -> io::Result<()> {
        self.syncing
            .take()
            .and_then(|thread| thread.join().ok())
            .unwrap_or(Ok(()))
    }

    pub fn commit(mut self) -> Result<()> {
        // Some file systems report a full disk only now.
        self.await_syncing()
            .and_then(|()| self.file().sync_data())
            .map_err(|error| Failure::writing(&self.path, error))?;
        self.file
            .persist(&self.path)
            .map_err(|error| Failure::writing(&self.path, error.error))?;
        // Until its folder is on the disk too, a power cut can undo the rename.
        let _not_every_system_can =
            File::open(folder_of(&self.path)).and_then(|folder| folder.sync_all());
        Ok(())
    }
}

/// Leaves the file untouched if it has these contents already.
pub(crate) fn write_file(path: &Path, contents: &[u8]) -> Result<()> {
    let same_size =
        fs::metadata(path).is_ok_and(|existing| existing.len() == contents.len() as u64);
    if same_size && fs::read(path).is_ok_and(|existing| existing == contents) {
        return Ok(());
    }
    Staged::with(path, contents)?.commit()
}
