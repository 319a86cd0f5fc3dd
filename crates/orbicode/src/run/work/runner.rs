//! One thread's walker, kept to the part of the tree that its run owns.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::clock::thread_time;
use super::frontier::halve_lone_node;
use super::search::{Search, Work};
use crate::run::parts::{Place, TRIAL};
use crate::run::results::{Collector, Totals};
use crate::search::{Sink, Slice, Unit, Walker};
use crate::{Code, Key, Result};

/// A large node pauses after some hundredths of a second, so that an idle thread soon gets a piece.
/// The children of one expansion take a megabyte or two, since a stack holds some for each level.
pub(super) const SLICE: Slice = Slice { columns: 1 << 17, ..Slice::cheap(1 << 26) };
/// A descent takes about a millisecond, which repays the units that it leaves.
pub(super) const DESCENT: u64 = 1 << 23;

/// What became of some work that was done elsewhere.
#[derive(Clone, Serialize, Deserialize)]
pub struct Outcome {
    /// The fingerprint of the search that did it.
    pub fingerprint: String,
    /// What it found.
    pub totals: Totals,
    /// The effort that it took.
    pub ticks: u64,
    /// What the budget did not reach.
    pub unvisited: Vec<Work>,
}

impl Search {
    /// Does `work` on this thread until about `ticks` are spent, or `collector` is full of its
    /// classes. The same call gives the same outcome.
    pub fn run(
        &self,
        mut work: Vec<Work>,
        ticks: u64,
        collector: &mut impl Collector,
    ) -> Result<Outcome> {
        let (mut runner, mut spent) = (Runner::new(self), 0);
        runner.slice.if_cheap = ticks.min(SLICE.if_cheap);
        runner.descent = ticks.min(DESCENT);
        while let Some(next) = work.pop() {
            spent += runner.step(next, &mut work, collector)?;
            if spent >= ticks || collector.is_full() {
                break;
            }
        }
        halve_lone_node(&mut work);
        let (fingerprint, totals) = (self.fingerprint(), runner.take_totals());
        Ok(Outcome { fingerprint, totals, ticks: spent, unvisited: work })
    }
}

pub(crate) struct Runner<'a> {
    pub search: &'a Search,
    pub slice: Slice,
    pub descent: u64,
    walker: Walker<'a>,
    /// Whether what the walker holds is from a second source.
    in_second_source: bool,
    /// All but what the walker still holds.
    totals: Totals,
    pushed: Vec<Unit>,
    taken_at: Duration,
}

impl<'a> Runner<'a> {
    pub fn new(search: &'a Search) -> Self {
        let (mut walker, totals) = (Walker::new(&search.plan), Totals::default());
        if let Some(prune) = &search.prune {
            walker = walker.with_prune(prune.clone());
        }
        Self {
            search,
            slice: SLICE,
            descent: DESCENT,
            walker,
            in_second_source: false,
            totals,
            pushed: Vec::new(),
            taken_at: thread_time(),
        }
    }

    /// Does one batch of `work`, pushes what is left of it for this part, and returns the ticks.
    pub fn step(
        &mut self,
        Work { mut unit, place }: Work,
        stack: &mut Vec<Work>,
        collector: &mut impl Collector,
    ) -> Result<u64> {
        let (tree, depth) = (unit.tree(), unit.depth());
        if self.in_second_source != self.search.is_second_source(tree) {
            self.move_tally_to_totals();
            self.in_second_source ^= true;
        }
        // The parts that walk a node must pause it at the same place if they are to divide it. So
        // they all go without a cache, which some of them may have lost.
        let divides = place.width > 1 && self.search.identity().refinements.divides_at(tree, depth);
        if divides {
            unit = unit.without_cache();
            self.walker.forget();
        }
        self.walker.set_slice(if divides { TRIAL } else { self.slice });
        // Below a node that several parts walk, each child must first be given to its own.
        self.walker.set_descent(if place.width > 1 { 0 } else { self.descent });
        let ticks =
            if place.rank == 0 { self.expand(unit, collector)? } else { self.pass_through(unit)? };
        for unit in self.pushed.drain(..) {
            let checksum = &mut self.totals.shared_nodes;
            if divides && let Some(piece) = unit.piece(place.rank, place.width) {
                *checksum = checksum.wrapping_add(place.checksum_term(unit.division_digest()));
                stack.push(Work { unit: piece, place: Place { rank: 0, width: 1 } });
            } else if place.width <= 1 || unit.depth() == depth {
                stack.push(Work { unit, place });
            } else {
                let digest = unit.digest();
                *checksum = checksum.wrapping_add(place.checksum_term(digest));
                stack.extend(self.search.assign(unit, digest, place));
            }
        }
        Ok(ticks)
    }

    fn expand<C: Collector>(&mut self, unit: Unit, collector: &mut C) -> Result<u64> {
        let (identity, totals) = (self.search.identity(), &mut self.totals);
        let lists = collector.wants_codes();
        if let Some(asked) = Key::for_a_step(&identity.by)
            && !(lists || self.in_second_source)
            && self.walker.tells(&unit, asked)
        {
            return self.walker.expand_telling(unit, &mut self.pushed, asked);
        }
        let mut sink = |code: &Code, seed: Option<usize>| {
            if !identity.by.is_empty() {
                let values = identity.by.iter().map(|key| key.of(code, &identity.job));
                let cell = (code.length(), code.dimension());
                totals.add_split(cell, values.collect::<Result<_>>()?, 1);
            }
            collector.collect(code, seed)
        };
        let wants_codes = (lists || !identity.by.is_empty()) && !self.in_second_source;
        let sink = wants_codes.then_some(&mut sink as Sink);
        self.walker.expand(unit, &mut self.pushed, sink)
    }

    /// Expands a node for its children alone, since another part counts it.
    fn pass_through(&mut self, unit: Unit) -> Result<u64> {
        self.move_tally_to_totals();
        let ticks = self.walker.expand(unit, &mut self.pushed, None);
        self.walker.take_tally();
        ticks
    }

    fn move_tally_to_totals(&mut self) {
        self.totals.add_tally(self.walker.take_tally(), self.in_second_source);
        let identity = self.search.identity();
        for (told, count) in self.walker.take_told() {
            let values = identity.by.iter().map(|key| key.as_told(&told, identity.job.field));
            self.totals.add_split(told.cell, values.collect(), count.into());
        }
    }

    /// The seconds for a tick in a descent from this node, if the last step's tree allows one and
    /// the node has enough below it. The totals must be empty, and are left so.
    pub fn pace_of_descent(
        &mut self,
        work: &Work,
        collector: &mut impl Collector,
    ) -> Result<Option<f64>> {
        let (usual, mut pace) = (std::mem::replace(&mut self.descent, DESCENT), None);
        // The first try fills the step's tables, as the start of a long run does.
        for _ in 0..if self.walker.descends { 2 } else { 0 } {
            let (start, mut left) = (thread_time(), Vec::new());
            let ticks = self.step(work.clone(), &mut left, collector)?;
            let seconds = (thread_time() - start).as_secs_f64();
            let went_down = left.iter().any(|it| it.depth() > work.depth() + 1);
            pace = went_down.then(|| seconds / ticks as f64);
            collector.take();
            self.take_totals();
        }
        self.descent = usual;
        Ok(pace)
    }

    /// The classes found since the totals were last taken.
    pub fn classes(&self) -> u128 {
        let held: u128 = self.walker.tally().counts.values().sum();
        self.totals.classes() + if self.in_second_source { 0 } else { held }
    }

    pub fn take_totals(&mut self) -> Totals {
        self.move_tally_to_totals();
        let now = thread_time();
        self.totals.cpu_time = now.saturating_sub(std::mem::replace(&mut self.taken_at, now));
        std::mem::take(&mut self.totals)
    }
}
