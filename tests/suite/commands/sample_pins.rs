//! Within a version, a seed keeps its samples. One line pins each model on each of its paths.

use std::fmt::Write;

use crate::support::{MadeUp, Sandbox, assert_pinned};

const RANDOM_MODELS: [&str; 7] = [
    "fitness-ecm",
    "wcm",
    "homogeneous-a",
    "gravity",
    "min-density",
    "ecm",
    "tempered-gravity",
];

fn write_links(sandbox: &Sandbox, name: &str, links: &[(usize, usize, f64)]) {
    let mut text = "source,target,weight\n".to_owned();
    for (source, target, weight) in links {
        writeln!(text, "n{source},n{target},{weight}").unwrap();
    }
    sandbox.write(name, text);
}

/// One table of totals and degrees, with a pair of columns for each of `sides`.
fn write_totals(sandbox: &Sandbox, name: &str, header: &str, network: &MadeUp, sides: &[usize]) {
    let strengths = network.strengths();
    let degrees = network.strengths_of(network.links.iter().map(|link| (link.0, link.1, 1.0)));
    let mut text = header.to_owned();
    for node in 0..network.nodes {
        write!(text, "\nn{node}").unwrap();
        for site in sides.iter().map(|side| side * network.nodes + node) {
            write!(text, ",{},{}", strengths[site], degrees[site]).unwrap();
        }
    }
    sandbox.write(name, text);
}

/// The files of a made-up network, and for each form of it the arguments of `sample`.
fn forms(sandbox: &Sandbox, nodes: usize, density: f64) -> [(&'static str, String); 3] {
    let plain = MadeUp::new(nodes, density, false, 1);
    let directed = MadeUp::new(nodes, density, true, 2);
    write_totals(sandbox, "plain.csv", "node,strength,degree", &plain, &[0]);
    write_totals(
        sandbox,
        "directed.csv",
        "node,out,out_degree,in,in_degree",
        &directed,
        &[0, 1],
    );
    write_totals(
        sandbox,
        "sources.csv",
        "node,strength,degree",
        &directed,
        &[0],
    );
    write_totals(
        sandbox,
        "targets.csv",
        "node,strength,degree",
        &directed,
        &[1],
    );
    for (form, network) in [
        ("plain", &plain),
        ("directed", &directed),
        ("two-sided", &directed),
    ] {
        write_links(sandbox, &format!("{form}-prior.csv"), &network.earlier);
        write_links(sandbox, &format!("{form}-known.csv"), &network.links[..5]);
    }
    [
        ("plain", format!("plain.csv --links {}", plain.links.len())),
        (
            "directed",
            format!("directed.csv --links {}", directed.links.len()),
        ),
        (
            "two-sided",
            format!(
                "sources.csv --targets targets.csv --links {}",
                directed.links.len()
            ),
        ),
    ]
}

/// Which pairs are linked, exactly, and their weights, to six digits of a sum in which each counts differently.
fn digest(sandbox: &Sandbox, arguments: &str) -> String {
    let samples = sandbox
        .run(&format!("sample {arguments} --seed 7 --count 3"))
        .table();
    let mut pairs = 0_u32;
    let mut weights = 0.0;
    for (row, weight) in samples.rows.iter().zip(samples.numbers("weight")) {
        for byte in row[..3].join(",").bytes() {
            pairs = pairs.wrapping_mul(31).wrapping_add(u32::from(byte));
        }
        weights += weight * f64::from(1 + pairs % 97);
    }
    format!(
        "{} links, pairs {pairs:08x}, weights {weights:.5e}",
        samples.rows.len()
    )
}

#[test]
fn samples_from_totals_alone() {
    let sandbox = Sandbox::new();
    let mut pins = String::new();
    for (form, arguments) in forms(&sandbox, 30, 0.3) {
        for model in RANDOM_MODELS {
            for unit in ["", " --unit 100"] {
                let found = digest(&sandbox, &format!("{arguments} --model {model}{unit}"));
                writeln!(pins, "{form}, {model}{unit}: {found}").unwrap();
            }
        }
    }
    assert_pinned("samples", &pins);
}

#[test]
fn samples_of_networks_that_take_the_quicker_ways() {
    let sandbox = Sandbox::new();
    let mut pins = String::new();
    for (nodes, density, models) in [
        (2100, 0.003, &["fitness-ecm", "gravity"][..]),
        (600, 0.01, &["homogeneous-a", "tempered-gravity"]),
        // Nearly a forest.
        (40, 0.04, &["tempered-gravity"]),
    ] {
        for (form, arguments) in forms(&sandbox, nodes, density) {
            for model in models {
                let found = digest(&sandbox, &format!("{arguments} --model {model}"));
                writeln!(pins, "{nodes} nodes, {form}, {model}: {found}").unwrap();
            }
        }
    }
    assert_pinned("samples-large", &pins);
}

#[test]
fn samples_with_more_knowledge() {
    let sandbox = Sandbox::new();
    let mut places = "node,latitude,longitude,group\n".to_owned();
    let mut distances = Vec::new();
    for node in 0..30 {
        writeln!(
            places,
            "n{node},{},{},g{}",
            node * 7 % 60,
            node * 31 % 170,
            node % 3
        )
        .unwrap();
        distances.extend((0..node).map(|other| (node, other, (1 + (node * other) % 23) as f64)));
    }
    sandbox.write("places.csv", places);
    write_links(&sandbox, "distances.csv", &distances);
    let mut pins = String::new();
    for (form, arguments) in forms(&sandbox, 30, 0.3) {
        for flags in [
            "--prior FORM-prior.csv",
            "--prior FORM-prior.csv --drift 0.7 --known FORM-known.csv",
            "--places places.csv",
            "--distances distances.csv",
            "--cap 1.5e8",
            "--known FORM-known.csv --model tempered-gravity",
        ] {
            let flags = flags.replace("FORM", form);
            let found = digest(&sandbox, &format!("{arguments} {flags}"));
            writeln!(pins, "{form}, {flags}: {found}").unwrap();
        }
    }
    assert_pinned("samples-with-knowledge", &pins);
}

#[test]
fn samples_from_totals_as_they_are_published() {
    let sandbox = Sandbox::new();
    let groups: String = (0..30)
        .map(|node| format!("n{node},g{}\n", node % 3))
        .collect();
    sandbox.write("groups.csv", format!("node,group\n{groups}"));
    sandbox.write("by-group.csv", "source,target,weight\ng0,g1,1e7\ng0,g0,0\n");
    sandbox.write("by-node.csv", "source,target,weight\nn0,g1,1e6\nn1,g2,0\n");
    let mut pins = String::new();
    for (form, arguments) in forms(&sandbox, 30, 0.3) {
        for flags in [
            "--places groups.csv --group-totals by-group.csv",
            "--places groups.csv --group-totals by-group.csv --prior FORM-prior.csv",
            "--places groups.csv --group-totals by-node.csv",
            "--inside 30%..70%",
            "--total-error 10%",
        ] {
            if form != "plain" || !flags.contains("by-node") {
                let flags = flags.replace("FORM", form);
                let found = digest(&sandbox, &format!("{arguments} {flags}"));
                writeln!(pins, "{form}, {flags}: {found}").unwrap();
            }
        }
    }
    assert_pinned("samples-published", &pins);
}
