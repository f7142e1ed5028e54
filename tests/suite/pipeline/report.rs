//! The report and the paper's figures, from the repository's template on a small project.

use super::{PIPELINE, project};
use crate::support::{Sandbox, repository};

fn reported_project(title: &str) -> Sandbox {
    let sandbox = project();
    sandbox.write(
        "template.md",
        std::fs::read(repository().join("paper/report.template.md")).unwrap(),
    );
    sandbox.replace(PIPELINE, "title: Trade", &format!("title: '{title}'"));
    sandbox.replace(PIPELINE, "wcm]", "wcm, homogeneous-a]");
    let more = "  absent: { source: nowhere/*, optional: true }
  made-synthetic: { synthetic: { seed: 1, years: [2001] }, figure_years: [] }
paper_figures: [['trade:2001'], ['absent:2001', 'made-synthetic:2001'], ['absent:2002']]
intervals: 0.9
report: ../template.md
";
    sandbox.write(PIPELINE, sandbox.read(PIPELINE) + more);
    sandbox
        .run("run")
        .ends(0, &["synthetic, not evidence", "absent: not recomputed"]);
    sandbox
}

#[test]
fn the_report_takes_its_numbers_from_the_tables_and_no_verdict_from_synthetic_data() {
    let sandbox = reported_project("Trade");
    let report = sandbox.read("paper/report.md");
    let row = |start: &str| {
        report
            .lines()
            .rfind(|line| line.starts_with(start))
            .unwrap()
    };
    assert_eq!(
        row("| Claim"),
        "| Claim | Measure | Rule | trade | loans | absent |"
    );

    let scores = sandbox
        .table("results/scores.csv")
        .having("dataset", "loans")
        .having("model", "fitness-ecm");
    let error = scores
        .having("property", "degree")
        .number("median_relative_error");
    assert!(row("| Estimated degrees").ends_with(&format!("({error:.3}) | not testable here |")));
    assert!(sandbox.read("paper/latex/numbers.tex").contains(&format!(
        "loans/fitness-ecm/degree\\endcsname{{{error:.3}}}"
    )));

    let intervals = sandbox
        .table("results/intervals.csv")
        .having("model", "fitness-ecm");
    let coverage = intervals.having("property", "knn").number("coverage");
    assert!(
        row("- On **Trade**").contains(&format!("{:.0}% for neighbours' degree", 100.0 * coverage))
    );

    let figure = sandbox.read("figures/figure-3.svg");
    assert_eq!(
        figure.matches(">\nsynthetic\n<").count(),
        4,
        "each panel of the synthetic side says so"
    );
    assert!(figure.contains("absent, 2002 is left out"));
}

#[test]
fn the_page_needs_no_other_file_and_titles_are_escaped() {
    let sandbox = reported_project("<script>R&D</script> 5% βΩ");
    let page = sandbox.read("paper/report.html");
    assert!(page.matches("<img").count() >= 5 && !page.contains("href="));
    assert_eq!(
        page.matches("src=").count(),
        page.matches("src=\"data:image/svg+xml").count()
    );
    for text in [
        page,
        sandbox.read("figures/figure-1.svg"),
        sandbox.read("paper/report.md"),
    ] {
        assert!(text.contains("&lt;script&gt;R&amp;D") && !text.contains("<script>"));
    }
    assert!(
        sandbox
            .read("paper/latex/datasets.tex")
            .contains("R\\&D$<$/script$>$ 5\\% $\\beta$$\\Omega$")
    );
}
