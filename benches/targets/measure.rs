//! Running a program for its time and its peak memory.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use crate::Result;

/// A fit that is less accurate has failed, and has no time.
pub const ACCURACY: f64 = 1e-10;

#[derive(Clone, Copy)]
pub struct Cost {
    /// Of the whole command.
    pub seconds: f64,
    /// Of the fit within it or, in a pipeline, the ingest.
    pub fit_seconds: f64,
    pub megabytes: f64,
}

impl Cost {
    pub fn of(seconds: f64) -> Self {
        Self {
            seconds,
            fit_seconds: seconds,
            megabytes: 0.0,
        }
    }
}

impl std::fmt::Display for Cost {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{}, {:.0} MB", duration(self.seconds), self.megabytes)
    }
}

pub fn duration(seconds: f64) -> String {
    match seconds {
        ..0.1 => format!("{:.1} ms", seconds * 1e3),
        _ => format!("{seconds:.2} s"),
    }
}

/// Runs `jobs` in turn for some rounds, so that a busy spell of the machine falls on all of them alike. Gives the
/// shortest times and the largest memory of each.
pub fn in_turn<const N: usize>(
    rounds: usize,
    jobs: [&dyn Fn() -> Result<Cost>; N],
) -> Result<[Cost; N]> {
    let mut best = [Cost::of(f64::INFINITY); N];
    for _ in 0..rounds {
        for (best, job) in best.iter_mut().zip(jobs) {
            let cost = job()?;
            best.seconds = best.seconds.min(cost.seconds);
            best.fit_seconds = best.fit_seconds.min(cost.fit_seconds);
            best.megabytes = best.megabytes.max(cost.megabytes);
        }
    }
    Ok(best)
}

/// Removes the last job's output, so that the next is not charged for that.
fn clear(folder: &Path) {
    let _may_not_exist = fs::remove_file(folder.join("out.parquet"));
}

/// One run of `reweave`, whose arguments are split at spaces.
pub fn reweave(folder: &Path, arguments: &str) -> Result<Cost> {
    run(Path::new(env!("CARGO_BIN_EXE_reweave")), folder, arguments)
}

/// The checkout of another version that is to be measured too, if there is one. It must have been built.
pub fn other_checkout() -> Option<PathBuf> {
    std::env::var_os("REWEAVE_BENCH_BESIDE").map(PathBuf::from)
}

/// One run of that version.
pub fn other_version(folder: &Path, arguments: &str) -> Result<Option<Cost>> {
    let program = other_checkout().map(|root| root.join("target/release/reweave"));
    program
        .map(|program| run(&program, folder, arguments))
        .transpose()
}

fn run(program: &Path, folder: &Path, arguments: &str) -> Result<Cost> {
    clear(folder);
    let log = folder.join("log.txt");
    let mut command = Command::new(program);
    command
        .args(arguments.split_whitespace())
        .arg("--verbose")
        .current_dir(folder);
    command
        .stdout(File::create(folder.join("output.txt"))?)
        .stderr(File::create(&log)?);
    let started = Instant::now();
    let (succeeded, megabytes) = wait(command.spawn()?)?;
    let (seconds, log) = (started.elapsed().as_secs_f64(), fs::read_to_string(log)?);
    let after = |words: &str| {
        log.split_once(words)?
            .1
            .split_whitespace()
            .next()?
            .parse::<f64>()
            .ok()
    };
    if !succeeded || after("largest relative error of").is_some_and(|error| error > ACCURACY) {
        return Err(format!(
            "`reweave {arguments}`: {}",
            log.lines().last().unwrap_or_default()
        )
        .into());
    }
    Ok(Cost {
        seconds,
        fit_seconds: after("fitted in")
            .or(after("ingested in"))
            .unwrap_or(f64::INFINITY),
        megabytes,
    })
}

/// Whether the child succeeded, and its peak resident memory. Linux starts that count from this process's own peak,
/// so nothing here may hold much memory.
#[cfg(unix)]
fn wait(child: std::process::Child) -> Result<(bool, f64)> {
    let mut status = 0;
    // SAFETY: `rusage` is plain integers, both pointers outlive the call, and nothing else waits for this child.
    let (ended, usage) = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        (
            libc::wait4(child.id() as libc::pid_t, &mut status, 0, &mut usage),
            usage,
        )
    };
    let bytes = usage.ru_maxrss as f64
        * if cfg!(target_os = "macos") {
            1.0
        } else {
            1024.0
        };
    if ended < 0 {
        Err(std::io::Error::last_os_error().into())
    } else {
        Ok((status == 0, bytes / 1e6))
    }
}

#[cfg(not(unix))]
fn wait(_: std::process::Child) -> Result<(bool, f64)> {
    Err("memory is measured on Unix only".into())
}

/// The time that a peer's script prints, with the words after it. `None` if it prints none.
pub fn peer(folder: &Path, script: &str, arguments: &str) -> Result<Option<(f64, String)>> {
    peer_under("REWEAVE_BENCH_PYTHON", folder, script, arguments)
}

/// The time that a script prints, in Python or R.
pub fn script(folder: &Path, name: &str, arguments: &str) -> Result<f64> {
    let variable = match name.ends_with(".R") {
        true => "REWEAVE_BENCH_R",
        false => "REWEAVE_BENCH_PYTHON",
    };
    let printed = peer_under(variable, folder, name, arguments)?;
    Ok(printed.ok_or(format!("{name} printed no time"))?.0)
}

/// The same with the interpreter that this variable names.
pub fn peer_under(
    variable: &str,
    folder: &Path,
    script: &str,
    arguments: &str,
) -> Result<Option<(f64, String)>> {
    clear(folder);
    let interpreter =
        std::env::var_os(variable).ok_or("the peers are not installed; run `just bench`")?;
    let script = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("benches/peers")
        .join(script);
    let mut command = Command::new(interpreter);
    command
        .arg(&script)
        .args(arguments.split_whitespace())
        .current_dir(folder);
    let output = command.stderr(std::process::Stdio::inherit()).output()?;
    if !output.status.success() {
        return Err(format!("{} did not finish", script.display()).into());
    }
    let printed = String::from_utf8(output.stdout)?;
    printed
        .split_once([' ', '\n'])
        .map(|(seconds, words)| Ok((seconds.parse()?, words.trim().to_owned())))
        .transpose()
}

pub fn hardware() -> String {
    let described = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = described
        .lines()
        .find_map(|line| line.strip_prefix("model name")?.split_once(": "));
    let (cores, os) = (rayon::current_num_threads(), std::env::consts::OS);
    format!(
        "{cores} logical cores of {}, under {os}",
        model.map_or(std::env::consts::ARCH, |model| model.1)
    )
}
