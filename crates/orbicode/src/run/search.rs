//! A planned search, which threads and other machines share.

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use super::share::Place;
use super::{Collector, Identity, RunOptions, Runner, Sharing, Totals, Work};
use crate::certify::Scheme;
use crate::plan::{Budget, Plan, RULE};
use crate::problem::validated;
use crate::search::{LevelStats, Prune, Unit};
use crate::{Algorithm, Error, Job, Part, Result};

/// A job's plan, and this run's part of it. The same job and options give the same search on any
/// machine, which the fingerprint confirms.
pub struct Search {
    pub(super) plan: Plan,
    identity: Identity,
    part: Part,
    pub(super) prune: Option<Prune>,
}

/// What became of some work that was done elsewhere.
#[derive(Clone, Serialize, Deserialize)]
pub struct Outcome {
    /// That of the search which did it.
    pub fingerprint: String,
    /// What it found.
    pub totals: Totals,
    /// The effort that it took.
    pub ticks: u64,
    /// What the budget did not reach.
    pub unvisited: Vec<Work>,
}

impl Search {
    /// Plans the job, or refuses it.
    pub fn new(job: &Job, options: &RunOptions) -> Result<Self> {
        Self::with_sharing(job, options, None)
    }

    /// The same for a part that has begun, which must keep the sharing that it began with.
    pub fn with_sharing(job: &Job, options: &RunOptions, sharing: Option<Sharing>) -> Result<Self> {
        options.check()?;
        if options.algorithm == Algorithm::Formula {
            return Err(Error::Invalid("the formula only counts; it finds no codes".into()));
        }
        let job = validated(job)?;
        options.by.iter().try_for_each(|key| key.check(&job))?;
        let budget = Budget { memory: options.memory, threads: options.thread_count() };
        let plan = Plan::new(&job, options.algorithm, &budget)?;
        let (plan, scheme) = match options.certify {
            Some(certify) => Scheme::apply(plan, certify, &budget).map(|it| (it.0, Some(it.1)))?,
            None => (plan, None),
        };
        let outline = serde_json::to_vec(&plan.outline()).expect("an outline has no map");
        let part = options.part.unwrap_or(Part { index: 0, of: 1 });
        let sharing = match sharing {
            Some(sharing) => sharing,
            None if part.of > 1 => {
                Sharing::new(&plan, part.of, options.memory, options.stop_flag())?
            }
            None => Sharing::default(),
        };
        let identity = Identity {
            job,
            algorithm: options.algorithm,
            rule: RULE.to_string(),
            trees: format!("{:016x}", xxh3_64(&outline)),
            by: options.by.clone(),
            limit: options.limit,
            sharing,
            scheme,
        };
        Ok(Self { plan, identity, part, prune: options.prune.clone() })
    }

    /// What checkpoints and parts of this search must match.
    pub fn identity(&self) -> &Identity {
        &self.identity
    }

    /// Equal for two searches whose work and outcomes can be exchanged.
    pub fn fingerprint(&self) -> String {
        format!("{} {}", self.identity.fingerprint(), self.part)
    }

    /// All the work of this run.
    pub fn roots(&self) -> Vec<Work> {
        let above = Place { rank: self.part.index, width: self.part.of };
        let roots = self.plan.roots().into_iter().map(|root| (root.digest(), root));
        roots.filter_map(|(digest, root)| self.assign(root, digest, above)).collect()
    }

    /// The work of a new node, if this part is one of those that walk it.
    pub(super) fn assign(&self, unit: Unit, digest: u64, parent: Place) -> Option<Work> {
        let place = parent.at_child(&unit, digest, &self.identity.sharing)?;
        Some(Work { unit, place })
    }

    /// Whether a tree only repeats the job, to check it.
    pub(super) fn is_second_source(&self, tree: usize) -> bool {
        self.identity.scheme.as_ref().is_some_and(|scheme| scheme.is_second(tree))
    }

    /// The statistics of each level, under its name.
    pub(super) fn name_levels(&self, totals: &Totals) -> Vec<(String, LevelStats)> {
        let outline = self.plan.outline();
        let named = totals.tally.levels.iter().filter_map(|(&(tree, depth), &stats)| {
            let (method, level) = (outline.get(tree)?.0, self.plan.level_name(tree, depth));
            let number = if outline.len() > 1 { format!(" {}", tree + 1) } else { String::new() };
            Some((format!("{method}{number}, {level}"), stats))
        });
        named.collect()
    }

    /// Does `work` on this thread until about `ticks` are spent, or `collector` is full of its
    /// classes. The same call gives the same outcome.
    pub fn run(
        &self,
        mut work: Vec<Work>,
        ticks: u64,
        collector: &mut impl Collector,
    ) -> Result<Outcome> {
        let (mut runner, mut spent) = (Runner::new(self), 0);
        while let Some(next) = work.pop() {
            spent += runner.step(next, &mut work, collector)?;
            if spent >= ticks || collector.is_full() {
                break;
            }
        }
        let (fingerprint, totals) = (self.fingerprint(), runner.take_totals());
        Ok(Outcome { fingerprint, totals, ticks: spent, unvisited: work })
    }
}
