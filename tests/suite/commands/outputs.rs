//! Where output goes, and what it says of itself.

use std::io::Read;

use crate::support::{BANKS, EDGES, Ran, Sandbox, log_normal, strengths_file};

#[test]
fn the_nodes_are_written_though_the_reader_of_the_pairs_stops() {
    let sandbox = Sandbox::with("s.csv", strengths_file(&log_normal(600, 1.0, 3)));
    let mut child = sandbox
        .command("reconstruct s.csv --links 3000 -o nodes.csv --pairs -")
        .spawn()
        .unwrap();
    child
        .stdout
        .take()
        .unwrap()
        .read_exact(&mut [0; 20])
        .unwrap();
    Ran::from(child.wait_with_output().unwrap()).ok();
    assert_eq!(sandbox.table("nodes.csv").rows.len(), 600);
}

#[cfg(unix)]
#[test]
fn a_log_behind_dev_stdout_is_added_to_and_a_dangling_link_is_followed() {
    let sandbox = Sandbox::with("s.csv", BANKS);
    sandbox.write("log", "earlier\n");
    let log = std::fs::File::options()
        .append(true)
        .open(sandbox.path("log"))
        .unwrap();
    Ran::of(
        sandbox
            .command("reconstruct s.csv --links 6 -o /dev/stdout")
            .stdout(log),
    )
    .ok();
    assert!(sandbox.read("log").starts_with("earlier\nnode,model"));

    std::os::unix::fs::symlink("target.csv", sandbox.path("link.csv")).unwrap();
    sandbox.run("reconstruct s.csv --links 6 -o link.csv").ok();
    assert!(sandbox.path("link.csv").is_symlink() && sandbox.table("target.csv").rows.len() == 5);
}

#[test]
fn a_used_folder_keeps_nothing_of_the_last_network_and_all_of_the_users() {
    let sandbox = Sandbox::with("e.csv", EDGES);
    sandbox
        .run("evaluate e.csv --model fitness-ecm,gravity --intervals 0.9 --out out")
        .ok();
    sandbox.write("out/mine.csv", "precious");
    sandbox
        .run("evaluate e.csv --model fitness-ecm --out out")
        .ok();
    assert!(
        !sandbox.has("out/intervals.csv")
            && !sandbox.has("out/figure-3-gravity.png")
            && sandbox.has("out/mine.csv")
    );
}

#[test]
fn only_a_path_that_says_synthetic_is_marked_so() {
    for (path, is_marked) in [
        ("non-synthetic/real.csv", false),
        ("not_synthetic.csv", false),
        ("my-synthetic.csv", true),
    ] {
        let sandbox = Sandbox::with(path, EDGES);
        sandbox
            .run(&format!("evaluate {path} --model maxent --out out"))
            .ok();
        assert_eq!(
            sandbox.read("out/figure-3.svg").contains(">\nsynthetic\n<"),
            is_marked,
            "{path}"
        );
    }
}

#[test]
fn one_known_degree_of_a_node_linked_to_all_is_too_little() {
    let sandbox = Sandbox::with("s.csv", "node,strength,degree\na,9,3\nb,5,\nc,4,\nd,3,\n");
    sandbox
        .run("reconstruct s.csv")
        .ends(0, &["warning", "links every pair"]);
}

#[test]
fn a_new_project_keeps_its_line_endings_under_git() {
    let sandbox = Sandbox::new();
    sandbox.run("init fresh").ok();
    assert!(sandbox.read("fresh/.gitattributes").ends_with("* -text\n"));
    sandbox.write("used/.gitattributes", "mine");
    sandbox.run("init used").ok();
    assert!(
        sandbox.read("used/.gitattributes") == "mine" && sandbox.has("used/results/.gitattributes")
    );
}
