//! Expands units, and sorts the classes that they give into cells.

use std::sync::Arc;
use std::time::Instant;

use super::{LevelStats, Tally, Unit};
use crate::augment::{Expand, Found, Level, Output, Position, Properties, Slice, Told};
use crate::geometry::Node;
use crate::linalg::Matrix;
use crate::plan::{Plan, Tree};
use crate::rule::label::zero_column_order;
use crate::rule::seeded::SeedRule;
use crate::tuning::Tuning;
use crate::{Code, Error, Result};

/// Takes one code of each class, and the place of its seed among those given.
pub type Sink<'a> = &'a mut dyn FnMut(&Code, Option<usize>) -> Result<()>;

/// Says whether to drop a code, which comes without its zero columns, and all that lies below it.
pub type Prune = Arc<dyn Fn(&Code) -> Result<bool> + Send + Sync>;

/// One thread's scratch space for a plan.
pub struct Walker<'a> {
    plan: &'a Plan,
    tuning: Tuning,
    /// Only the tables of the current tree are kept.
    step: Option<(usize, Box<dyn Expand>)>,
    /// The same for the rule that names a class's seed, if the step does not.
    seed_finder: Option<SeedRule>,
    output: Output,
    descent: u64,
    /// Whether the tree of the last expansion allows a descent.
    pub(crate) descends: bool,
    tally: Tally,
    prune: Option<Prune>,
}

impl<'a> Walker<'a> {
    /// A walker on the best vector instructions of this machine.
    pub fn new(plan: &'a Plan) -> Self {
        Self::tuned(plan, Tuning::default())
    }

    /// A walker that works in another way, and finds the same classes.
    pub fn tuned(plan: &'a Plan, tuning: Tuning) -> Self {
        let (step, seed_finder, output, descent, descends, tally, prune) = Default::default();
        Self { plan, tuning, step, seed_finder, output, descent, descends, tally, prune }
    }

    /// The same walker, cutting the tree where `prune` says so.
    pub fn with_prune(self, prune: Prune) -> Self {
        Self { prune: Some(prune), ..self }
    }

    /// Makes later expansions pause sooner.
    pub fn set_slice(&mut self, slice: Slice) {
        self.output.slice = slice;
    }

    /// Lets later expansions go on below their children for so many ticks, where a step can.
    pub fn set_descent(&mut self, ticks: u64) {
        self.descent = ticks;
    }

    /// Forgets what the step has kept from earlier units, so that it cannot affect the ticks.
    pub(crate) fn forget(&mut self) {
        self.step = None;
    }

    /// Does one bounded batch of a unit's work, and returns its ticks.
    ///
    /// The classes found are counted, and handed to `sink` if there is one. The rest of the unit
    /// goes on `stack`, and then its children, so that popping walks depth first.
    ///
    /// # Errors
    /// If the sink fails, the unit is not of this plan, or a restriction is out of reach.
    pub fn expand(
        &mut self,
        unit: Unit,
        stack: &mut Vec<Unit>,
        mut sink: Option<Sink>,
    ) -> Result<u64> {
        let (start, is_new) = (Instant::now(), !unit.is_resumed());
        let Unit { tree: index, depth, branch } = unit;
        let tree = self.plan.tree(index)?;
        if self.step.as_ref().is_none_or(|(current, _)| *current != index) {
            (self.step, self.seed_finder) = (None, None);
        }
        if sink.is_some() && self.seed_finder.is_none() {
            self.seed_finder = tree.seed_finder(self.plan.job(), &self.tuning)?;
        }
        let (output, is_certified) = (&mut self.output, self.plan.is_certifying());
        let (_, step) =
            self.step.get_or_insert_with(|| (index, tree.start(self.tuning, is_certified)));
        // A prune and a bound on the hull must see every node.
        self.descends = step.descends() && self.prune.is_none() && !tree.bounds_hull();
        output.descent = if self.descends { self.descent } else { 0 };
        output.needs_codes = sink.is_some() || self.prune.is_some() || tree.has_final_tests();
        output.needs_nodes = self.prune.is_some();
        let effort = step.expand(branch, depth, output)?;
        if let Some(prune) = &self.prune {
            cut(prune, tree, output)?;
        }
        if tree.bounds_hull() && !is_certified {
            try_retain(&mut output.children, |child| tree.has_fitting_hull(&child.node))?;
        }
        let mut with_seed = sink.as_mut().map(|sink| {
            |code: &Code, seed: Option<usize>| match &mut self.seed_finder {
                Some(finder) => sink(code, Some(finder.seed_of_code(code).ok_or_else(no_seed)?)),
                None => sink(code, seed),
            }
        });
        let mut sink = with_seed.as_mut().map(|sink| sink as Sink);
        for found in output.found.drain(..) {
            sort_into_cells(tree, &found, &mut self.tally, &mut sink)?;
        }
        for (level, sums) in output.balance.drain(..) {
            *self.tally.balance.entry((index, level)).or_default() += &sums;
        }
        stack.extend(output.rest.take().map(|branch| Unit { tree: index, depth, branch }));
        let children = output.children.drain(..).rev();
        stack.extend(children.map(|branch| Unit { tree: index, depth: depth + 1, branch }));
        let descendants = output.descendants.drain(..).rev();
        stack.extend(descendants.map(|(below, branch)| Unit::new(index, depth + below, branch)));
        let nanoseconds = start.elapsed().as_nanos() as u64;
        self.note_work((index, depth), LevelStats { nodes: is_new.into(), effort, nanoseconds });
        Ok(effort.ticks)
    }

    /// The levels of a descent share its time by their ticks.
    fn note_work(&mut self, (tree, depth): (usize, usize), mut own: LevelStats) {
        let pace = own.nanoseconds as f64 / own.effort.ticks.max(1) as f64;
        for (&Level { nodes, effort }, depth) in self.output.levels.iter().zip(depth..).skip(1) {
            let nanoseconds = ((effort.ticks as f64 * pace) as u64).min(own.nanoseconds);
            *self.tally.levels.entry((tree, depth)).or_default() +=
                LevelStats { nodes, effort, nanoseconds };
            own.nanoseconds -= nanoseconds;
            own.effort.candidates -= effort.candidates;
            own.effort.accepted -= effort.accepted;
            own.effort.ticks -= effort.ticks;
        }
        *self.tally.levels.entry((tree, depth)).or_default() += own;
    }

    /// Whether [`Self::expand_telling`] serves this unit and these properties.
    pub(crate) fn tells(&self, unit: &Unit, asked: Properties) -> bool {
        let tells = |tree: &Tree| {
            (tree.tells.completeness || !asked.completeness)
                && (tree.tells.group_order || !asked.group_order)
                && !tree.has_final_tests()
        };
        unit.depth > 0 && self.prune.is_none() && self.plan.tree(unit.tree).is_ok_and(tells)
    }

    /// As [`Self::expand`] with no sink, and also counts the classes by some properties.
    pub(crate) fn expand_telling(
        &mut self,
        unit: Unit,
        stack: &mut Vec<Unit>,
        asked: Properties,
    ) -> Result<u64> {
        self.output.asked = asked;
        let ticks = self.expand(unit, stack, None);
        self.output.asked = Properties::default();
        ticks
    }

    /// Takes those counts.
    pub(crate) fn take_told(&mut self) -> impl Iterator<Item = (Told, u64)> {
        self.output.told.drain()
    }

    /// What has been counted since the last [`Self::take_tally`].
    pub fn tally(&self) -> &Tally {
        &self.tally
    }

    /// The same, and starts again from zero.
    pub fn take_tally(&mut self) -> Tally {
        std::mem::take(&mut self.tally)
    }
}

fn no_seed() -> Error {
    Error::CheckFailed("a code leads back to none of the seeds, which seemed complete".into())
}

fn cut(prune: &Prune, tree: &Tree, output: &mut Output) -> Result<()> {
    let stays = |node: &Node| prune(&tree.spec.code(node)).map(|is_cut| !is_cut);
    try_retain(&mut output.found, |found| found.node.as_ref().map_or(Ok(true), stays))?;
    try_retain(&mut output.children, |child| stays(&child.node))
}

fn try_retain<T>(items: &mut Vec<T>, stays: impl Fn(&T) -> Result<bool>) -> Result<()> {
    let mut failure = None;
    items.retain(|item| {
        failure.is_none() && stays(item).unwrap_or_else(|error| failure.replace(error).is_some())
    });
    failure.map_or(Ok(()), Err)
}

fn sort_into_cells(
    tree: &Tree,
    found: &Found,
    tally: &mut Tally,
    sink: &mut Option<Sink>,
) -> Result<()> {
    let Position { dimension, support, .. } = found.position;
    for &n in tree.family().target_lengths(dimension, support) {
        let cell = tree.cell((n, dimension));
        let count = match &found.node {
            Some(node) => {
                let (mut made, mut count) = (with_zero_columns(tree.spec.code(node), n), 0);
                let mut last_rows = found.last_rows.chunks_exact(support.max(1));
                loop {
                    count += u64::from(admit(tree, found, &tree.made.code(&made), tally, sink)?);
                    let Some(row) = last_rows.next() else { break count };
                    made.replace_last_row(row);
                }
            }
            None => {
                weigh(tree, found, cell, true, tally);
                found.count
            }
        };
        if count > 0 {
            *tally.counts.entry(cell).or_default() += u128::from(count);
        }
    }
    Ok(())
}

/// Says whether a code passes the last tests, and if so hands it to the sink.
fn admit(
    tree: &Tree,
    found: &Found,
    code: &Code,
    tally: &mut Tally,
    sink: &mut Option<Sink>,
) -> Result<bool> {
    let passes = tree.passes_final_tests(code, found.position.is_verified)?;
    if found.order.is_some() && (passes || found.position.is_verified || tree.is_in_family(code)?) {
        weigh(tree, found, (code.length(), code.dimension()), passes, tally);
    }
    if let Some(sink) = sink.as_mut().filter(|_| passes) {
        sink(code, found.seed)?;
    }
    Ok(passes)
}

/// In a certified run, adds the classes to the masses of a cell.
fn weigh(tree: &Tree, found: &Found, cell: (usize, usize), passes: bool, tally: &mut Tally) {
    let Some(order) = &found.order else { return };
    let zeros = tree.cell(cell).0 - found.position.support;
    let order = order * zero_column_order(tree.family().symmetry, zeros);
    let (mass, codes) =
        (tally.masses.entry(cell).or_default(), &tree.group_orders[&cell.0] / order * found.count);
    mass.family_classes += u128::from(found.count);
    mass.family += &codes;
    mass.accepted += if passes { codes } else { 0u8.into() };
}

fn with_zero_columns(code: Code, length: usize) -> Code {
    if code.length() == length {
        return code;
    }
    let mut generator = Matrix::zero(code.dimension(), length);
    for (i, row) in code.rows().enumerate() {
        generator.row_mut(i)[..row.len()].copy_from_slice(row);
    }
    Code::from_basis(code.field(), generator)
}
