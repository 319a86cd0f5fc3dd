//! One thread's walker, kept to the part of the tree that its run owns.

use std::time::Duration;

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::clock::thread_time;
use super::share::Place;
use super::{Collector, Search, Totals};
use crate::search::{Sink, Unit, Walker};
use crate::{Code, Result};

/// A node of the search with all that is left below it. It can be saved or sent away.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Work {
    pub(super) unit: Unit,
    pub(super) place: Place,
}

impl Work {
    pub(super) fn depth(&self) -> usize {
        self.unit.depth()
    }

    /// A hash of the node's content, never of its place among its siblings.
    pub(super) fn hash(&self, seed: u64) -> u64 {
        xxh3_64_with_seed(&self.unit.digest().to_le_bytes(), seed)
    }
}

pub(super) struct Runner<'a> {
    pub search: &'a Search,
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
        Work { unit, place }: Work,
        stack: &mut Vec<Work>,
        collector: &mut impl Collector,
    ) -> Result<u64> {
        let (tree, depth) = (unit.tree(), unit.depth());
        if self.in_second_source != self.search.is_second_source(tree) {
            self.book_tally();
            self.in_second_source ^= true;
        }
        let ticks =
            if place.rank == 0 { self.expand(unit, collector)? } else { self.pass_through(unit)? };
        for unit in self.pushed.drain(..) {
            if place.width <= 1 || unit.depth() == depth {
                stack.push(Work { unit, place });
                continue;
            }
            let digest = unit.digest();
            self.totals.seam = self.totals.seam.wrapping_add(place.seam(digest));
            stack.extend(self.search.assign(unit, digest, place));
        }
        Ok(ticks)
    }

    fn expand<C: Collector>(&mut self, unit: Unit, collector: &mut C) -> Result<u64> {
        let (identity, totals) = (self.search.identity(), &mut self.totals);
        let lists = collector.wants_codes();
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
        self.book_tally();
        let ticks = self.walker.expand(unit, &mut self.pushed, None);
        self.walker.take_tally();
        ticks
    }

    fn book_tally(&mut self) {
        self.totals.add_tally(self.walker.take_tally(), self.in_second_source);
    }

    /// The classes found since the totals were last taken.
    pub fn classes(&self) -> u128 {
        let held: u128 = self.walker.tally().counts.values().sum();
        self.totals.classes() + if self.in_second_source { 0 } else { held }
    }

    pub fn take_totals(&mut self) -> Totals {
        self.book_tally();
        let now = thread_time();
        self.totals.cpu_time = now.saturating_sub(std::mem::replace(&mut self.taken_at, now));
        std::mem::take(&mut self.totals)
    }
}
