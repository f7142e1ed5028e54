//! From five banks' totals to their likely links: `cargo run --release --example banks`. The figures are made up.

use reweave::{Margins, Model, Options};

fn main() -> Result<(), reweave::Error> {
    let names = ["Alpha", "Beta", "Gamma", "Delta", "Epsilon"];
    let margins = Margins::new(vec![120.0, 80.0, 45.0, 30.0, 10.0], 6.0)?;
    let ensemble = Model::default().fit(&margins, &Options::default())?;

    for (name, node) in names.iter().zip(ensemble.try_properties()?) {
        println!("{name} has {:.1} partners on average", node.degree);
    }
    let pair = ensemble.try_pair(0, 4)?;
    println!(
        "Alpha and Epsilon: probability {:.2}, expected weight {:.1}",
        pair.probability, pair.weight
    );
    println!("One network that fits:");
    for link in ensemble.sample(42, 0)? {
        println!(
            "  {} – {}: {:.1}",
            names[link.source], names[link.target], link.weight
        );
    }
    Ok(())
}
