use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use super::Table;

pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// Every file under a folder, by its path from there.
pub fn files_under(root: &Path) -> BTreeMap<String, Vec<u8>> {
    let mut files = BTreeMap::new();
    let mut waiting = vec![root.to_owned()];
    while let Some(path) = waiting.pop() {
        if path.is_dir() {
            waiting.extend(
                fs::read_dir(path)
                    .unwrap()
                    .map(|entry| entry.unwrap().path()),
            );
        } else if let Ok(contents) = fs::read(&path) {
            files.insert(
                path.strip_prefix(root)
                    .unwrap()
                    .to_string_lossy()
                    .replace('\\', "/"),
                contents,
            );
        }
    }
    files
}

/// A scratch folder, which is the working directory of the commands run in it.
pub struct Sandbox(tempfile::TempDir);

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn with(name: &str, contents: impl AsRef<[u8]>) -> Self {
        let sandbox = Self::new();
        sandbox.write(name, contents);
        sandbox
    }

    /// With the files that `init` writes.
    pub fn of_example() -> Self {
        let sandbox = Self::new();
        sandbox.run("init .").ok();
        sandbox
    }

    /// With a copy of a folder under `tests/fixtures/traps`.
    pub fn of_traps(folder: &str) -> Self {
        Self::of_fixtures(&format!("traps/{folder}"))
    }

    pub fn of_fixtures(folder: &str) -> Self {
        let sandbox = Self::new();
        for (name, contents) in files_under(&repository().join("tests/fixtures").join(folder)) {
            sandbox.write(&name, contents);
        }
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    #[track_caller]
    pub fn replace(&self, name: &str, old: &str, new: &str) {
        let text = self.read(name);
        assert!(text.contains(old), "{name} does not hold {old}");
        self.write(name, text.replacen(old, new, 1));
    }

    pub fn remove(&self, name: &str) {
        fs::remove_file(self.path(name))
            .or_else(|_| fs::remove_dir_all(self.path(name)))
            .unwrap();
    }

    pub fn has(&self, name: &str) -> bool {
        self.path(name).exists()
    }

    #[track_caller]
    pub fn table(&self, name: &str) -> Table {
        Table::parse(&self.read(name))
    }

    pub fn files(&self, folder: &str) -> BTreeMap<String, Vec<u8>> {
        files_under(&self.path(folder))
    }

    /// The command with these arguments, which are split at spaces. It is offline and has no mirror.
    pub fn command(&self, arguments: &str) -> Command {
        self.prepare(Command::new(env!("CARGO_BIN_EXE_reweave")), arguments)
    }

    fn prepare(&self, mut command: Command, arguments: &str) -> Command {
        command
            .args(arguments.split_whitespace())
            .current_dir(self.0.path());
        command
            .env("REWEAVE_OFFLINE", "1")
            .env_remove("REWEAVE_MIRROR");
        command
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    #[track_caller]
    pub fn run(&self, arguments: &str) -> Ran {
        Ran::of(&mut self.command(arguments))
    }

    /// As on a full disk, a write fails once its file has this many blocks of 512 bytes.
    #[cfg(unix)]
    pub fn run_with_room_for(&self, blocks: u32, arguments: &str) -> Ran {
        let mut shell = Command::new("sh");
        let script = format!("trap '' XFSZ; ulimit -f {blocks}; exec \"$0\" \"$@\"");
        shell.args(["-c", &script, env!("CARGO_BIN_EXE_reweave")]);
        Ran::of(&mut self.prepare(shell, arguments))
    }
}

/// A command that has ended without a panic.
#[must_use]
pub struct Ran {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Ran {
    #[track_caller]
    fn from(output: Output) -> Self {
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        let status = output.status.code().unwrap_or(-1);
        assert!(
            (0..=2).contains(&status) && !stderr.contains("panicked"),
            "it crashed with {status}: {stderr}"
        );
        Self {
            status,
            stdout,
            stderr,
        }
    }
}

impl Ran {
    #[track_caller]
    pub fn of(command: &mut Command) -> Self {
        command.output().unwrap().into()
    }

    /// Asserts the status, and that each of `words` was printed.
    #[track_caller]
    pub fn ends(&self, status: i32, words: &[&str]) -> &Self {
        let printed = format!("{}{}", self.stderr, self.stdout);
        assert_eq!(self.status, status, "{printed:.3000}");
        for word in words {
            assert!(
                printed.contains(word),
                "expected “{word}” in: {printed:.3000}"
            );
        }
        self
    }

    /// The warnings, but for the one about the method, which any small network may get.
    pub fn warnings_on_reading(&self) -> Vec<&str> {
        self.stderr
            .lines()
            .filter(|line| line.starts_with("warning") && !line.contains("says little"))
            .collect()
    }

    /// Asserts success, some words, and that the reader had no doubt.
    #[track_caller]
    pub fn is_calm(&self, words: &[&str]) -> &Self {
        self.ends(0, words);
        assert_eq!(self.warnings_on_reading(), Vec::<&str>::new());
        self
    }

    #[track_caller]
    pub fn warns(&self, words: &[&str]) -> &Self {
        self.ok();
        let warnings = self.warnings_on_reading().join("\n");
        assert!(
            words.iter().all(|word| warnings.contains(word)),
            "expected {words:?} in: {}",
            self.stderr
        );
        self
    }

    /// Asserts that the input was refused, with these words in the refusal itself.
    #[track_caller]
    pub fn refuses(&self, words: &[&str]) -> &Self {
        let (_, refusal) = self
            .ends(2, &["error: "])
            .stderr
            .split_once("error: ")
            .unwrap();
        for word in words {
            assert!(refusal.contains(word), "expected “{word}” in: {refusal}");
        }
        self
    }

    /// The arguments of the first line of `tidy` that it advised.
    #[track_caller]
    pub fn advised_tidy(&self) -> &str {
        let (_, line) = self
            .refuses(&[])
            .stderr
            .split_once("`reweave tidy")
            .unwrap_or_else(|| panic!("no advice in: {}", self.stderr));
        line.split('`').next().unwrap()
    }

    #[track_caller]
    pub fn ok(&self) -> &Self {
        self.ends(0, &[])
    }

    #[track_caller]
    pub fn table(&self) -> Table {
        Table::parse(&self.ok().stdout)
    }
}
