//! Running some trials on the same samples, and keeping what those show beyond their means.

use super::explainer::Explainer;
use super::losses::{Losses, TABLES};
use super::risk::Findings;
use super::sensitivity::SampledLosses;
use crate::ensemble::Ensemble;
use crate::feedback::Error;
use crate::network::{Assumption, Link, Ranged, Values};
use crate::simulate::{
    Centre, Nothing, Observer, Role, Sampled, Simulation, Stacked, Statistic, Summarised,
    Uncertainty,
};

type Measured = [Summarised; TABLES];

pub(super) struct Run<'a> {
    /// They all have the same scenarios, and the same ranges.
    trials: &'a [Losses],
    uncertainty: &'a Uncertainty,
    explainers: Vec<Explainer<'a>>,
    /// Per trial, the mean loss through contagion in each sample that was observed.
    losses: Vec<Vec<f64>>,
    is_network_drawn: bool,
}

/// A network that is the same in every sample.
struct Fixed<'a>(&'a [Link]);

impl Sampled for Fixed<'_> {
    fn simulate<const TABLES: usize>(
        &self,
        statistic: &dyn Statistic<TABLES>,
        centre: Centre,
        uncertainty: &Uncertainty,
        observer: Option<Observer>,
    ) -> Result<[Summarised; TABLES], Error> {
        let simulation = Simulation {
            name: format!("one network of {} links", self.0.len()),
            draw: &|_| Ok(self.0.to_vec()),
            expected_links: self.0.len() as f64,
            worst_residual: &Default::default(),
            uncertainty,
            centre,
        };
        simulation.run(statistic, observer)
    }
}

impl<'a> Run<'a> {
    /// Each trial explains this many of its worst scenarios.
    pub fn new(trials: &'a [Losses], explained: usize, uncertainty: &'a Uncertainty) -> Self {
        Self {
            trials,
            uncertainty,
            explainers: trials
                .iter()
                .map(|own| Explainer::new(&own.mechanism, explained))
                .collect(),
            losses: vec![Vec::new(); trials.len()],
            is_network_drawn: false,
        }
    }

    fn has_ranges(&self) -> bool {
        !self.trials[0].mechanism.ranges.is_empty()
    }

    pub fn on_one_network(&mut self, links: &[Link]) -> Result<Measured, Error> {
        if self.has_ranges() {
            return self.on_samples(&Fixed(links), true);
        }
        let tables = Stacked(self.trials).measure(0, links)?;
        self.explainers
            .iter_mut()
            .for_each(Explainer::follow_only_the_worst);
        self.observe(&[links], &[&tables]);
        while self.next_pass() > 0 {
            self.explain(&[links]);
        }
        Ok(tables.map(|centre| Summarised {
            centre,
            bounds: None,
        }))
    }

    /// `has_ranges` says whether the ensemble has any of its own.
    pub fn on_ensemble(
        &mut self,
        ensemble: &Ensemble,
        has_ranges: bool,
    ) -> Result<Measured, Error> {
        if !ensemble.is_random() {
            return self.on_one_network(&ensemble.only_network()?);
        }
        self.is_network_drawn = true;
        self.on_samples(ensemble, has_ranges || self.has_ranges())
    }

    fn on_samples(
        &mut self,
        samples: &impl Sampled,
        keeps_losses: bool,
    ) -> Result<Measured, Error> {
        let (statistic, uncertainty) = (Stacked(self.trials), self.uncertainty);
        let is_idle = self.explainers[0].is_idle();
        let mut observer =
            |networks: &[&[Link]], tables: &[&[Values]]| self.observe(networks, tables);
        let observer = (keeps_losses || !is_idle).then_some(&mut observer as Observer);
        let measured = samples.simulate(&statistic, Centre::Mean, uncertainty, observer)?;
        if is_idle {
            return Ok(measured);
        }
        // A worker cannot know whether any are needed again, and has to come to where they would be drawn.
        let mut needed = self.next_pass().max(Role::is_worker().into());
        while needed > 0 {
            let again = Uncertainty {
                samples: needed,
                intervals: None,
                ..*uncertainty
            };
            let mut observer = |networks: &[&[Link]], _: &[&[Values]]| self.explain(networks);
            samples.simulate(&Nothing, Centre::Mean, &again, Some(&mut observer))?;
            needed = self.next_pass();
        }
        Ok(measured)
    }

    /// How many of the first networks the explanations have to see again.
    fn next_pass(&mut self) -> u64 {
        self.explainers
            .iter_mut()
            .map(Explainer::next_pass)
            .max()
            .unwrap_or(0)
    }

    fn explain(&mut self, networks: &[&[Link]]) {
        self.explainers.iter_mut().for_each(|own| own.add(networks));
    }

    fn observe(&mut self, networks: &[&[Link]], tables: &[&[Values]]) {
        let of_scenarios = |own: &&[Values]| own[0].column("contagion_loss").collect();
        let losses: Vec<Vec<f64>> = tables.iter().map(of_scenarios).collect();
        let count = losses[0].len() / self.trials.len();
        for (place, explainer) in self.explainers.iter_mut().enumerate() {
            let own: Vec<&[f64]> = losses
                .iter()
                .map(|all| &all[place * count..][..count])
                .collect();
            self.losses[place].extend(own.iter().map(|own| own.iter().sum::<f64>() / count as f64));
            if !explainer.is_idle() {
                explainer.observe(networks, &own);
            }
        }
    }

    /// Each trial's. `of_margins` are the ranges that the networks were drawn with.
    pub fn findings(
        self,
        measured: &Measured,
        density: Option<f64>,
        of_margins: &[Ranged],
    ) -> Result<Vec<Findings>, Error> {
        let ranges = [of_margins, &self.trials[0].mechanism.ranges].concat();
        let drawn_density = ranges
            .iter()
            .find(|range| range.assumption == Assumption::Density);
        let measured = Stacked(self.trials).unstack(measured);
        let mut findings = Vec::new();
        for ((tables, explainer), losses) in
            measured.into_iter().zip(self.explainers).zip(&self.losses)
        {
            let [scenarios, banks, system, bands, assets, what_ifs] = tables;
            let losses = SampledLosses {
                losses,
                seed: self.uncertainty.seed,
                density,
                is_network_drawn: self.is_network_drawn,
            };
            findings.push(Findings {
                density,
                drawn_density: drawn_density.map(|range| range.span),
                scenarios,
                banks,
                system,
                bands,
                assets,
                what_ifs,
                explanations: explainer.finish()?,
                sensitivity: losses.sensitivity(&ranges),
            });
        }
        Ok(findings)
    }
}
