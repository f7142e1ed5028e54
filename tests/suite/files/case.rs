//! Running a made-up file of `tests/fixtures/cases`, and what its outcome can be held to.

use crate::support::{Ran, Sandbox, repository};

pub struct Outcome {
    pub ran: Ran,
    pub labels: Vec<String>,
    /// To six decimals, the largest first. With direction, the out-strengths.
    pub strengths: Vec<f64>,
}

/// A scratch folder with those of these words that are the names of cases.
pub fn sandbox(words: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    for name in words.split_whitespace() {
        if let Ok(contents) = std::fs::read(repository().join("tests/fixtures/cases").join(name)) {
            sandbox.write(name, contents);
        }
    }
    sandbox
}

pub fn outcome(sandbox: &Sandbox, arguments: &str, model: &str) -> Outcome {
    let ran = sandbox.run(arguments);
    if ran.status != 0 {
        return Outcome {
            ran,
            labels: Vec::new(),
            strengths: Vec::new(),
        };
    }
    let nodes = if sandbox.has("out") {
        sandbox.table("out/nodes.csv")
    } else {
        ran.table()
    };
    let nodes = nodes.having("model", model);
    let mut strengths: Vec<f64> = nodes
        .numbers(&nodes.header[2])
        .iter()
        .map(|value| (value * 1e6).round() / 1e6)
        .collect();
    strengths.sort_by(|one, other| other.total_cmp(one));
    Outcome {
        ran,
        labels: nodes.texts("node").into_iter().map(String::from).collect(),
        strengths,
    }
}

pub fn reconstruct(case: &str, flags: &str) -> Outcome {
    outcome(
        &sandbox(case),
        &format!("reconstruct {case} --density 0.6 {flags}"),
        "fitness-ecm",
    )
}

pub fn evaluate(case: &str, flags: &str) -> Outcome {
    outcome(
        &sandbox(case),
        &format!("evaluate {case} --model maxent --out out {flags}"),
        "observed",
    )
}

impl Outcome {
    /// Asserts the strengths, some words, and that the reader had no doubt.
    #[track_caller]
    pub fn is(&self, strengths: &[f64], words: &[&str]) -> &Self {
        self.ran.is_calm(words);
        assert_eq!(self.strengths, strengths, "{}", self.ran.stderr);
        self
    }

    #[track_caller]
    pub fn is_refused(&self, words: &[&str]) {
        self.ran.refuses(words);
    }
}
