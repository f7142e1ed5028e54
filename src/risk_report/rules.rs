//! The shocks and the rules of a test, in sentences.

use crate::contagion::{Contagion, Selling};
use crate::feedback::Short;
use crate::network::Span;
use crate::study::{Assets, Banks, FireSales, Shock, Stress};
use crate::write::shown::{percent, range};

pub(super) fn percentage(share: f64) -> String {
    format!("{}%", Short(100.0 * share))
}

/// A share, or a range of them.
pub(super) fn percentages(span: Span) -> String {
    match span.fixed() {
        Some(share) => percentage(share),
        None => format!(
            "between {} and {}",
            percentage(span.low),
            percentage(span.high)
        ),
    }
}

pub(super) fn shock(shock: &Shock, is_clearing: bool, banks: &Banks) -> String {
    let fate = if is_clearing {
        "loses all its assets outside the network"
    } else {
        "fails"
    };
    let on_all = |share: f64, base: &str| {
        let verb = if share < 0.0 { "gains" } else { "loses" };
        format!(
            "Every bank {verb} {} of its {base} at once.",
            percentage(share.abs())
        )
    };
    match *shock {
        Shock::Each => format!("One bank at a time {fate}."),
        Shock::Bank(bank) => format!("{} {fate}.", banks.labels[bank]),
        Shock::Equity(share) => on_all(share, "equity"),
        Shock::External(share) => on_all(share, "assets outside the network"),
        Shock::EachAsset(share) => format!(
            "One asset at a time loses {} of its price.",
            percentage(share)
        ),
        Shock::Scenarios(_) => "Each scenario starts from the losses listed for it.".to_owned(),
    }
}

pub(super) fn base_shock(base: &Shock, is_clearing: bool, banks: &Banks) -> String {
    match base {
        Shock::Scenarios(_) => {
            "A base shock, which is listed below, is added to every scenario.".to_owned()
        }
        other => format!(
            "A base shock is added to every scenario. {}",
            shock(other, is_clearing, banks)
        ),
    }
}

pub(super) fn when_banks_fail(banks: &Banks, is_clearing: bool) -> Vec<String> {
    let minimums = banks.minimums();
    let mut sentences = Vec::new();
    if !minimums.is_empty() {
        let kept = banks
            .equity
            .iter()
            .zip(minimums)
            .map(|(equity, minimum)| equity.clamp(0.0, *minimum));
        let all: f64 = banks.equity.iter().map(|equity| equity.max(0.0)).sum();
        sentences.push(format!(
            "A bank fails when its equity falls to its minimum capital. Together those minimums are {} of all equity.",
            percent(kept.sum::<f64>() / all)
        ));
    } else if !is_clearing {
        sentences.push("A bank fails when its losses reach its equity.".to_owned());
    }
    if banks.equity.iter().any(|&equity| equity <= 0.0) {
        sentences.push("A bank without positive equity has failed in every scenario, and adds nothing to all equity.".to_owned());
    }
    if banks
        .equity
        .iter()
        .zip(minimums)
        .any(|(&equity, &minimum)| equity > 0.0 && equity <= minimum)
    {
        sentences.push(
            "A bank with no equity above its minimum has failed in every scenario.".to_owned(),
        );
    }
    sentences
}

fn recovery(stress: &Stress, banks: &Banks) -> String {
    let usual = percentages(stress.recovery());
    let rates = banks.own_rates();
    if rates.is_empty() {
        return usual;
    }
    let [low, high] = range(rates);
    let own = percentages(Span::new(low, high));
    match banks.has_all_rates() {
        true => format!("a share that is given for each borrower ({own})"),
        false => format!("a share that is given for some borrowers ({own}), and otherwise {usual}"),
    }
}

pub(super) fn contagion(stress: &Stress, banks: &Banks) -> String {
    let recovery = recovery(stress, banks);
    let in_step = "A claim loses value as its borrower nears failure";
    match stress.contagion {
        Contagion::Cascade => format!(
            "Only when a bank fails do its lenders lose their claims on it, of which they recover {recovery}."
        ),
        Contagion::DebtRank => format!(
            "{in_step}, and such losses echo back and forth. Of each, lenders recover {recovery}."
        ),
        Contagion::SingleHit => format!(
            "{in_step}, but each bank passes on its loss only once. Of each, lenders recover {recovery}."
        ),
        Contagion::Clearing => format!(
            "A bank that cannot pay its debts fails, and shares out its remaining assets among all its creditors, banks and \
             outsiders alike. Of those assets they recover {recovery}."
        ),
    }
}

pub(super) fn selling(test: &FireSales) -> String {
    let leverage = Short(test.leverage);
    let rule = match test.rule {
        Selling::Target => format!(
            "Each bank then sells, once, what it takes to regain its leverage, counted as at most {leverage} times its equity."
        ),
        Selling::Limit => format!(
            "A bank sells only to keep its assets within {leverage} times its equity, or within its own leverage if that is higher, until prices rest."
        ),
    };
    let sold = match test.sell.is_all(test.rule) {
        false => "It makes the whole sale out of the listed holdings, the same share of each",
        true => "It sells the same share of all its assets",
    };
    format!("{rule} {sold}, and its other assets keep their value.")
}

pub(super) fn price_impact(test: &FireSales, assets: &Assets) -> String {
    let assumed = format!(
        "selling a tenth of what the banks hold lowers a price by {}{}. That is a convention \
         and no estimate, and the loss through fire sales rests on it.",
        if test.impact_range.is_some() {
            ""
        } else {
            "about "
        },
        percentages(test.impact_span())
    );
    match assets.given_depths() {
        0 => format!("The price impact is assumed: {assumed}"),
        given if given == assets.labels.len() => {
            "The price impact is assumed: it follows from the depth that was given for each asset."
                .to_owned()
        }
        given => format!(
            "The price impact is assumed. For {given} of the assets it follows from the depth that \
             was given, and for the others {assumed}"
        ),
    }
}
