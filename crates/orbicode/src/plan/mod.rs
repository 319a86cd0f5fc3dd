//! Turns a job into search trees, each of which serves many cells.
//!
//! A plan depends on the job and the algorithm alone, never on the machine or on timings, so that
//! parts run on different machines fit together.

mod auto;
mod facts;
mod first_release;
mod general;
mod methods;
mod prover;
mod seeded;
mod tree;

use std::collections::BTreeMap;

use auto::Auto;
pub(crate) use auto::Planning;
pub use facts::Grounds;
pub(crate) use general::is_hard;
pub use methods::Methods;
use methods::{Assignment, Method};
pub(crate) use prover::{Interrupt, Prover};
pub(crate) use tree::Tree;

use crate::problem::{Family, HullBounds, rule_out};
pub use crate::rule::RULE;
use crate::{Algorithm, Error, Job, Result};

/// What a thread needs beside its tables: its stack of units, lists of rows and orbits.
const WORKING_BYTES: u64 = 24 << 20;

/// What a run may use.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    /// Bytes for all threads together.
    pub memory: Option<u64>,
    /// The number of threads.
    pub threads: usize,
}

/// The search trees of a job.
#[derive(Clone, Debug)]
pub struct Plan {
    job: Job,
    pub(crate) trees: Vec<Tree>,
    methods: Methods,
    certifying: bool,
    /// Whether a better plan might have been found with more ticks.
    pub(crate) is_cut_short: bool,
}

impl Plan {
    /// Plans a search. Cells that a classical bound empties get no tree.
    ///
    /// # Errors
    /// If the job is unsound, or its tables are past a limit or the budget.
    pub fn new(job: &Job, algorithm: Algorithm, budget: &Budget) -> Result<Self> {
        let planning =
            Planning { ticks: u64::MAX, parts: 1, is_certified: false, interrupt: &|| false };
        Self::planned(job, algorithm, budget, Some(&planning))
    }

    /// With no `planning`, `auto` narrows no cell by theory.
    pub(crate) fn planned(
        job: &Job,
        algorithm: Algorithm,
        budget: &Budget,
        planning: Option<&Planning>,
    ) -> Result<Self> {
        if algorithm != Algorithm::Auto {
            return Self::of_first_release(job, algorithm, budget);
        }
        let mut auto = Auto::new(job, planning)?;
        let plan = Self::choosing(job, budget, planning, |family, n, k| auto.method(family, n, k))?;
        Ok(Self { is_cut_short: auto.is_cut_short, ..plan })
    }

    /// The plan behind a stored file that does not name its methods.
    ///
    /// # Errors
    /// As for [`Self::new`].
    pub fn of_first_release(job: &Job, algorithm: Algorithm, budget: &Budget) -> Result<Self> {
        Self::choosing(job, budget, None, |family, n, k| {
            first_release::method(family, algorithm, n, k)
        })
    }

    /// For tests: a plan for each step, of the cells of an unseeded job that the step can classify.
    ///
    /// # Errors
    /// If the job is unsound.
    pub fn for_each_step(job: &Job, budget: &Budget) -> Result<BTreeMap<String, Self>> {
        let (family, mut steps) = (Family::new(job)?, BTreeMap::<_, Vec<_>>::new());
        for (n, k) in open_cells(job, &family) {
            let fits = |(method, _): &(Method, bool)| method.footprint(&family, n, k).is_ok();
            for (method, _) in Method::offers(&family, n, k).into_iter().filter(fits) {
                steps.entry(method.step.clone()).or_default().push((method, (n, k)));
            }
        }
        let plan = |(step, choices)| {
            let methods = Methods { first: group_by_method(&family, choices), second: Vec::new() };
            Ok((step, Self::with_methods(job, &methods, budget)?))
        };
        steps.into_iter().map(plan).collect()
    }

    /// The names of all steps.
    pub fn steps() -> impl Iterator<Item = &'static str> {
        inventory::iter::<crate::augment::StepEntry>().map(|step| step.name)
    }

    fn choosing(
        job: &Job,
        budget: &Budget,
        planning: Option<&Planning>,
        mut unseeded: impl FnMut(&Family, usize, usize) -> Result<Method>,
    ) -> Result<Self> {
        let (family, mut choices) = (Family::new(job)?, Vec::new());
        job.seeds.iter().try_for_each(|seeds| seeded::check(job, seeds))?;
        let mut cells = Vec::from_iter(open_cells(job, &family));
        cells.sort_by_key(|&(n, k)| std::cmp::Reverse((n - k, k)));
        let direct_from = seeded::direct_from(job, &family, &cells, planning)?;
        for (n, k) in cells {
            let method = match &job.seeds {
                Some(_) if direct_from.is_some_and(|least| k >= least) => {
                    let mut method = unseeded(&family, n, k)?;
                    method.facts.has_seeds = true;
                    Some(method)
                }
                Some(seeds) => seeded::method(&family, seeds, (n, k), planning.is_some())?,
                None => Some(unseeded(&family, n, k)?),
            };
            choices.extend(method.map(|method| (method, (n, k))));
        }
        // The double count needs every parent of a code that the step makes, whatever its hull.
        if planning.is_some_and(|it| !it.is_certified) && HullBounds::new(job)?.is_some() {
            let has_subcodes =
                |it: &Method| it.is_lift() || ["lift-dual", "rows"].contains(&&*it.step);
            for (method, _) in choices.iter_mut().filter(|it| has_subcodes(&it.0)) {
                method.facts.bounds_hull = true;
                method.facts.grounds.theorems.insert("the bounds on the hulls of subcodes".into());
            }
        }
        choices.sort_by_key(|choice| choice.1);
        Self::with_methods(
            job,
            &Methods { first: group_by_method(&family, choices), second: Vec::new() },
            budget,
        )
    }

    /// The plan that had these methods, without its second source.
    ///
    /// # Errors
    /// If a method is unknown, or as for [`Self::new`].
    pub fn with_methods(job: &Job, methods: &Methods, budget: &Budget) -> Result<Self> {
        let plan = Self {
            job: job.clone(),
            trees: Vec::new(),
            methods: methods.clone(),
            certifying: false,
            is_cut_short: false,
        };
        plan.with_trees(&methods.first, budget)
    }

    /// The methods of the trees, those of a second source included.
    pub fn methods(&self) -> &Methods {
        &self.methods
    }

    /// Adds trees that repeat the job: by other steps where they are affordable, and else by `lift`
    /// under its other parent rule.
    ///
    /// # Errors
    /// If no other method can hold some cell, as with seeds.
    pub fn with_second_source(mut self, budget: &Budget) -> Result<Self> {
        if self.job.seeds.is_some() {
            return Err(Error::Invalid("a search from seeds has no second source".into()));
        }
        if self.methods.second.is_empty() {
            let (family, mut choices) = (Family::new(&self.job)?, Vec::new());
            for (first, cells) in &self.methods.first {
                for &(n, k) in cells {
                    choices.push((first_release::other(&family, first, n, k)?, (n, k)));
                }
            }
            self.methods.second = group_by_method(&family, choices);
        }
        let second = self.methods.second.clone();
        self.with_trees(&second, budget)
    }

    /// The same plan, whose walkers fill the sums of the double count and the masses.
    pub fn certifying(mut self) -> Self {
        for tree in &mut self.trees {
            let symmetry = tree.family().symmetry;
            tree.group_orders =
                tree.cells().into_iter().map(|(n, _)| (n, symmetry.order(n))).collect();
        }
        Self { certifying: true, ..self }
    }

    pub(crate) fn is_certifying(&self) -> bool {
        self.certifying
    }

    fn with_trees(mut self, assignments: &[Assignment], budget: &Budget) -> Result<Self> {
        let family = Family::new(&self.job)?;
        for (method, cells) in assignments {
            self.trees.push(Tree::new(&self.job, &family, method, cells)?);
        }
        let shared: usize =
            self.trees.iter().flat_map(|tree| &tree.seeds).map(|it| it.bytes()).sum();
        let threads = budget.threads.max(1) as u64;
        let each = self.bytes_per_thread() + shared as u64 / threads;
        match budget.memory {
            Some(memory) if each * threads > memory => Err(Error::TooLarge(format!(
                "the job needs about {} MB for each of {threads} threads, over the limit of {} MB; \
                 allow more memory or use fewer threads",
                each.div_ceil(1 << 20),
                memory >> 20
            ))),
            _ => Ok(self),
        }
    }

    /// The job that was planned.
    pub fn job(&self) -> &Job {
        &self.job
    }

    /// An estimate of the memory that one thread needs.
    pub fn bytes_per_thread(&self) -> u64 {
        self.trees.iter().map(|tree| tree.bytes as u64 + WORKING_BYTES).max().unwrap_or(0)
    }

    /// For each tree, its method and its cells (n, k). Equal plans have equal outlines.
    pub fn outline(&self) -> Vec<(&'static str, Vec<(usize, usize)>)> {
        self.trees.iter().map(|tree| (tree.spec.name(), tree.cells())).collect()
    }

    /// The depth of the deepest units of a tree.
    pub fn depth(&self, tree: usize) -> usize {
        self.trees.get(tree).map_or(0, |tree| tree.levels.len() - 1)
    }

    /// What the children of the units at this depth are, such as `k = 5`.
    pub fn level_name(&self, tree: usize, depth: usize) -> String {
        self.trees.get(tree).and_then(|tree| tree.levels.get(depth)).cloned().unwrap_or_default()
    }

    pub(crate) fn tree(&self, index: usize) -> Result<&Tree> {
        let foreign = || Error::Invalid("a unit of work belongs to another job".into());
        self.trees.get(index).ok_or_else(foreign)
    }
}

/// The cells that no classical bound empties.
fn open_cells(job: &Job, family: &Family) -> impl Iterator<Item = (usize, usize)> {
    job.cells.iter().copied().filter(|&(n, k)| !rule_out(family, &job.restrictions, n, k))
}

/// Cells with the same method share a tree. The order of the trees is that of the first release.
///
/// `lift` and `rows` prune by the weights, so a cell that has weights of its own gets its own tree.
fn group_by_method(family: &Family, choices: Vec<(Method, (usize, usize))>) -> Vec<Assignment> {
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for (method, cell) in choices {
        let is_alone = family.has_weights_by_cell()
            && (method.is_lift() || ["residual", "rows"].contains(&&*method.step));
        groups
            .entry((method.step == "columns", method, is_alone.then_some(cell)))
            .or_default()
            .push(cell);
    }
    groups.into_iter().map(|((_, method, _), cells)| (method, cells)).collect()
}
