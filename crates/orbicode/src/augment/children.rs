//! Collects the children of one node. The seeds, the double count and the ticks join the loop here.

use num_bigint::BigUint;

use super::branch::{Branch, Cursor};
use super::descent::Descent;
use super::double_count::Sums;
use super::output::{Effort, Found, Output, Position, Properties, Told};
use super::step::{Parent, Step};
use crate::Result;
use crate::geometry::Node;
use crate::rule::label::zero_column_order;
use crate::rule::seeded::{Reduction, SeedRule};
use crate::rule::ticks;
use crate::tuning::{Thresholds, Tuning};

/// Classes that are only counted join one of so many last entries, if their groups have its order.
const RECENT: usize = 8;

pub(super) struct Children<'a> {
    pub output: &'a mut Output,
    seeds: Option<&'a mut SeedRule>,
    /// The double count, if the run is certified.
    sums: Option<&'a mut Sums>,
    limits: &'a Thresholds,
    descent: &'a mut Descent,
    /// The place of the parent's seed in the given list.
    seed: Option<usize>,
    parent_order: Option<BigUint>,
    effort: Effort,
    /// The step's ticks before this expansion.
    earlier_ticks: u64,
    /// The classes that were kept as a last row alone.
    last_rows: usize,
    is_full: bool,
}

impl<'a> Children<'a> {
    pub fn new(
        step: &impl Step,
        output: &'a mut Output,
        seeds: Option<&'a mut SeedRule>,
        sums: Option<&'a mut Sums>,
        (tuning, descent): (&'a Tuning, &'a mut Descent),
        seed: Option<usize>,
    ) -> Self {
        let (limits, effort, earlier_ticks) = (&tuning.limits, Effort::default(), step.ticks(0));
        Self {
            output,
            seeds,
            sums,
            limits,
            descent,
            seed,
            parent_order: None,
            effort,
            earlier_ticks,
            last_rows: 0,
            is_full: false,
        }
    }

    /// Adds the roots from the `first` on: one for each class of seeds, or else the step's own.
    /// Returns the next, if the output fills up.
    pub fn add_roots(
        &mut self,
        step: &mut impl Step,
        parent: &mut Parent,
        first: usize,
    ) -> Result<Option<usize>> {
        let classes = self.seeds.as_ref().map(|it| it.classes.clone()).filter(|it| !it.only_filter);
        let count = classes.as_ref().map_or(1, |classes| classes.roots.len());
        for i in first..count {
            if i > first && self.is_full(step, parent) {
                return Ok(Some(i));
            }
            let (place, seed) = classes.as_ref().map(|it| it.roots[i].clone()).unzip();
            self.seed = place;
            if let Some((root, position)) = step.root(seed.unwrap_or_default())? {
                let needs_order = parent.is_certified && position.is_wanted;
                let order = needs_order.then(|| step.group_order(&mut parent.labeller, &root));
                self.add_node(step, parent, root, position, order);
            }
        }
        Ok(None)
    }

    /// The parents' side of the double count.
    #[inline(always)]
    pub fn count_candidates<S: Step>(
        &mut self,
        step: &mut S,
        parent: &mut Parent,
        batch: &[S::Candidate],
    ) -> Result<()> {
        self.effort.candidates += batch.len() as u64;
        let Some(sums) = &mut self.sums else { return Ok(()) };
        let (extensions, repeats) = step.extensions(parent, batch)?;
        if extensions != BigUint::ZERO {
            let Parent { labeller, node, .. } = parent;
            let order = self.parent_order.get_or_insert_with(|| step.group_order(labeller, node));
            sums.add_parent(step.level(node) + 1, extensions, &(repeats * &*order));
        }
        Ok(())
    }

    /// The seeds' rule, if a search from them needs one of its own for each step.
    #[inline(always)]
    fn seed_rule(&mut self) -> Option<&mut SeedRule> {
        self.seeds.as_deref_mut().filter(|seeds| {
            seeds.classes.reduction != Reduction::Residual && !seeds.classes.only_filter
        })
    }

    #[inline(always)]
    pub fn passes_parent_test<S: Step>(
        &mut self,
        step: &mut S,
        parent: &mut Parent,
        candidate: S::Candidate,
    ) -> bool {
        match self.seed_rule() {
            Some(seeds) => seeds.is_special_parent(&parent.node, &step.child(parent, candidate)),
            None => step.is_special(parent, candidate),
        }
    }

    #[inline(always)]
    pub fn accept<S: Step>(&mut self, step: &mut S, parent: &mut Parent, candidate: S::Candidate) {
        self.effort.accepted += 1;
        let position = step.accept(parent, candidate);
        if position.is_wanted && self.output.asked != Properties::default() {
            self.tell(step, parent, candidate, position);
        }
        if self.sums.is_some() || self.seeds.is_some() {
            let child = step.child(parent, candidate);
            return self.add_child(step, parent, child, position);
        }
        // Most children are leaves, and need no matrix of their own.
        if position.is_wanted {
            let needs_code = parent.needs_codes || !position.is_verified;
            match self.output.found.last_mut().filter(|last| last.position == position) {
                _ if S::DESCENDS && !needs_code => self.descent.add_class(),
                Some(last) if !needs_code => last.count += 1,
                Some(last) if S::ADDS_ROW && !self.output.needs_nodes => {
                    step.push_last_row(&mut last.last_rows);
                    (last.count, self.last_rows) = (last.count + 1, self.last_rows + 1);
                }
                _ => self.add_class(
                    position,
                    needs_code.then(|| step.child(parent, candidate)),
                    None,
                ),
            }
        }
        match position.extends {
            true if S::DESCENDS => self.descent.add_child(&parent.node, step.new_column(candidate)),
            true => self.add_branch(step.child(parent, candidate)),
            false => {}
        }
    }

    #[inline(always)]
    fn tell<S: Step>(
        &mut self,
        step: &mut S,
        parent: &mut Parent,
        candidate: S::Candidate,
        at: Position,
    ) {
        let is_complete = self.output.asked.completeness && step.is_complete(candidate);
        let child = self.output.asked.group_order.then(|| step.child(parent, candidate));
        let group_order = child.map(|child| step.group_order(&mut parent.labeller, &child));
        let told = Told { cell: (at.support, at.dimension), is_complete, group_order };
        *self.output.told.entry(told).or_default() += 1;
    }

    /// Makes `parent` the next node that is to be expanded in place, if there is one.
    #[inline(always)]
    pub fn descend(&mut self, step: &impl Step, parent: &mut Parent) -> bool {
        let so_far = Effort { ticks: self.ticks(step, parent), ..self.effort };
        self.descent.advance(parent, so_far, self.output)
    }

    /// Adds a child, with its term on the children's side of the double count.
    #[inline(never)]
    fn add_child(
        &mut self,
        step: &mut impl Step,
        parent: &mut Parent,
        child: Node,
        position: Position,
    ) {
        let order = parent.is_certified.then(|| step.group_order(&mut parent.labeller, &child));
        if let Some(order) = &order {
            if position.support > 256 {
                self.effort.ticks += ticks::LONG_GROUP_ORDER.of(position.support.pow(2));
            }
            let by_seeds = self.seed_rule().map(|seeds| seeds.count_removals(&child));
            let removals = by_seeds.unwrap_or_else(|| step.removals(&child));
            self.sums
                .iter_mut()
                .for_each(|sums| sums.add_child(step.level(&child), removals, order));
        }
        self.add_node(step, parent, child, position, order);
    }

    fn add_node(
        &mut self,
        step: &impl Step,
        parent: &mut Parent,
        node: Node,
        position: Position,
        order: Option<BigUint>,
    ) {
        let (symmetry, zeros) = (parent.labeller.symmetry(), node.length() - position.support);
        let mut order =
            order.map(|it| if zeros > 0 { it / zero_column_order(symmetry, zeros) } else { it });
        if position.is_wanted
            && self.has_seed(&node)
            && self.has_special_residual(step.level(&node), parent, &node, &mut order)
        {
            let needs_code = self.output.needs_codes || !position.is_verified;
            let mut recent = self.output.found.iter_mut().rev().take(RECENT);
            match recent.find(|it| !needs_code && it.position == position && it.order == order) {
                Some(like) => like.count += 1,
                _ => self.add_class(position, needs_code.then(|| node.clone()), order),
            }
        }
        if position.extends {
            self.add_branch(node);
        }
    }

    /// Where the seeds only filter, whether the code has one. That seed is then noted.
    fn has_seed(&mut self, node: &Node) -> bool {
        let Some(seeds) = self.seeds.as_mut().filter(|it| it.classes.only_filter) else {
            return true;
        };
        self.seed = seeds.seed_of(node);
        self.seed.is_some()
    }

    /// A search from residual codes finds pairs of a code and a word that leaves a seed. Forgetting
    /// the word is one more augmentation, with its own parent test and terms in the double count.
    /// It replaces the `order` of the pair's group by that of the code's.
    fn has_special_residual(
        &mut self,
        level: usize,
        parent: &mut Parent,
        node: &Node,
        order: &mut Option<BigUint>,
    ) -> bool {
        let Some(seeds) =
            self.seeds.as_mut().filter(|it| it.classes.reduction == Reduction::Residual)
        else {
            return true;
        };
        let is_special = seeds.is_last_row_special(node);
        if let (Some(sums), Some(order)) = (&mut self.sums, order) {
            sums.add_parent(level, 1u8.into(), order);
            if is_special {
                *order = parent.labeller.order_of(node, |_| false);
                sums.add_child(level, seeds.count_removals(node), order);
            }
        }
        is_special
    }

    fn add_class(&mut self, position: Position, node: Option<Node>, order: Option<BigUint>) {
        self.output.found.push(Found { node, order, seed: self.seed, ..Found::one(position) });
    }

    fn add_branch(&mut self, node: Node) {
        self.output.children.push(Branch::new(node, Cursor::Start, self.seed));
    }

    #[inline(always)]
    fn ticks(&self, step: &impl Step, parent: &Parent) -> u64 {
        let others = self.effort.ticks + self.seeds.as_ref().map_or(0, |seeds| seeds.ticks());
        step.ticks(self.effort.candidates) - self.earlier_ticks + parent.labeller.ticks() + others
    }

    /// Whether the expansion should pause. Once it should, that stays so until the step can.
    #[inline(always)]
    pub fn is_full(&mut self, step: &impl Step, parent: &Parent) -> bool {
        let codes = self.output.found.len() + self.last_rows + self.output.children.len();
        let (ticks, slice) = (self.ticks(step, parent), self.output.slice);
        let columns = self.output.children.len() * parent.node.columns.len();
        let is_due =
            columns > slice.columns || (ticks > slice.if_cheap && step.is_cheap_to_pause());
        self.is_full |= codes >= self.limits.expansion_codes
            || ticks > slice.at_most.min(self.limits.expansion_ticks as u64)
            || (is_due && !step.is_building_cache());
        self.is_full
    }

    /// Hands over the double count, and returns the work that the expansion took.
    pub fn finish(mut self, step: &impl Step, parent: &mut Parent) -> Effort {
        self.descent.finish(&parent.node, self.output);
        let codes = self.output.found.iter().filter(|found| found.node.is_some()).count() as u64;
        self.effort.ticks = self.ticks(step, parent)
            + ticks::EXPANSION.of(self.last_rows)
            + codes * ticks::BUILD_CODE;
        (self.effort.tests, self.effort.searches) = parent.labeller.take_counts();
        self.effort.tests += self.seeds.map_or(0, SeedRule::take_tests);
        self.sums.into_iter().for_each(|sums| self.output.balance.append(sums.levels()));
        self.effort
    }
}
