//! `lift` in the augmentation loop. A candidate is the place of a row in its batch. A cursor is a
//! multiplicity of the new point, and then the first splits of a row.

use std::ops::Range;

use num_bigint::BigUint;

use super::candidates::{Sources, forward};
use super::double_count::Vectors;
use super::lifting::{Lifting, Row};
use super::line::{ByDimension, LineLift};
use super::moments::moments_fit;
use super::orbits::RowOrbits;
use super::screen::Screen;
use super::tree::{LiftTree, SpecialMultiplicity};
use crate::Result;
use crate::augment::{
    Augmentation, Branch, Candidates, DoubleCount, Expand, Made, Offer, Orbits, Parent,
};
use crate::augment::{ParentRule, Position, Setup, StepEntry, TreeRequest, TreeSpec};
use crate::geometry::Node;
use crate::problem::Family;
use crate::rule::label::Labeller;
use crate::rule::{RULE, ticks};

// The parameters are the distance, the special multiplicity, and a 1 for the order of congruences.
inventory::submit!(StepEntry {
    name: "lift",
    rule: RULE,
    offer: |family, n, k| {
        // A long code of dimension 2 is one lifting, while `columns` meets all its shorter codes.
        // A shorter one is worth lifting only if the distance leaves its points little room.
        let (points, most) = (family.symmetry.field.order() + 1, n - family.distance_at(n).min(n));
        let is_tight = points * most <= n + points;
        let is_preferred = k == 2 && n >= points * if is_tight { 2 } else { 3 };
        Some(Offer { parameters: vec![family.distance_at(n), 0], is_preferred })
    },
    tree: |TreeRequest { family, cells, parameters, seeds }| {
        let (&[distance, special] | &[distance, special, 1]) = parameters else { return None };
        let tree =
            LiftTree::new(family.on(cells, distance), *SpecialMultiplicity::ALL.get(special)?);
        Some(Box::new(LiftTree { seeds, follows_congruences: parameters.len() > 2, ..tree }))
    },
});

inventory::submit!(StepEntry {
    name: "lift-dual",
    rule: RULE,
    offer: |family, n, k| {
        let parameters = vec![family.distance_at(n)];
        (family.has_dual() && 2 * k > n).then_some(Offer { parameters, is_preferred: false })
    },
    tree: |TreeRequest { family, cells, parameters, .. }| {
        let duals = family.dual_on(cells, *parameters.first()?);
        let tree = LiftTree::new(duals, SpecialMultiplicity::Largest);
        Some(Box::new(LiftTree { made: Made::Duals, ..tree }))
    },
});

// No release has rule 1 of this method. Its cursors named other rows, so its files are refused.
inventory::submit!(StepEntry {
    name: "lift-forward",
    rule: 2,
    offer: forward::offer,
    tree: |TreeRequest { family, cells, parameters, .. }| {
        let &[distance, light_words, bits] = parameters else { return None };
        Some(Box::new(LiftTree::forward(family.on(cells, distance), light_words, bits)))
    },
});

impl TreeSpec for LiftTree {
    fn name(&self) -> &'static str {
        match self.special {
            _ if self.made == Made::Duals => "lift (dual codes)",
            _ if self.made == Made::Holes => "lift (holes)",
            _ if self.forward_from.is_some() => "lift (checking forward)",
            SpecialMultiplicity::Least => "lift (least multiplicity)",
            _ => "lift",
        }
    }

    fn family(&self) -> &Family {
        &self.family
    }

    fn footprint(&self) -> Result<usize, String> {
        self.bytes()
    }

    fn levels(&self) -> Vec<String> {
        let (name, first) =
            (if self.made == Made::Duals { "n - k" } else { "k" }, self.seeds.map_or(0, |it| it.1));
        (first..=self.family.dimension()).map(|k| format!("{name} = {k}")).collect()
    }

    fn start(&self, setup: &Setup) -> Box<dyn Expand> {
        let (family, tuning) = (&self.family, &setup.tuning);
        let lifting = Lifting::new(family, tuning, self.cached_splits(&tuning.limits));
        let step = Lift {
            tree: self.clone(),
            sources: Sources::new(self, &lifting),
            orbits: RowOrbits::default(),
            screen: Screen::new(self),
            lifting,
            multiplicities: 0..0,
            batch: 0..0,
            listed: 0,
            batch_size: 0,
            is_counted: true,
            needs_rows: false,
        };
        let labeller = || Labeller::new(family.symmetry, tuning).with_distance(family.distance);
        let others = Augmentation::boxed(step, labeller(), setup);
        if self.forward_from.is_none() {
            return others;
        }
        let points = Augmentation::boxed(LineLift::new(self), labeller(), setup);
        Box::new(ByDimension { points, others })
    }

    fn subcode_dimension(&self, node: &Node) -> Option<usize> {
        (self.made != Made::Holes).then_some(node.dimension)
    }

    fn is_near_optimal(&self) -> bool {
        self.special == SpecialMultiplicity::Least
    }

    fn made(&self) -> Made {
        self.made
    }
}

struct Lift {
    tree: LiftTree,
    lifting: Lifting,
    sources: Sources,
    orbits: RowOrbits,
    screen: Screen,
    /// The multiplicities of the new point that are still to be tried.
    multiplicities: Range<usize>,
    /// The current batch in the source's current list of rows, and the length of that list.
    batch: Range<usize>,
    listed: usize,
    batch_size: usize,
    /// Whether the double count has seen the list.
    is_counted: bool,
    /// Whether the children must be built, and not only counted.
    needs_rows: bool,
}

impl Lift {
    /// Moves on to the next list of rows, of this multiplicity or a later one, if there is one.
    fn next_list(&mut self, parent: &mut Parent) -> Result<bool> {
        let Self { tree, lifting, sources, orbits, screen, .. } = self;
        while !sources.next_list(lifting, parent, orbits, screen) {
            let Some(copies) = self.multiplicities.next() else { return Ok(false) };
            let Some(constraints) = tree.constraints(&parent.node, copies) else { continue };
            if tree.family.is_narrowed
                && !moments_fit(&tree.family, &parent.node, constraints.parts)
            {
                continue;
            }
            let Position { is_verified, extends, .. } = constraints.position;
            self.needs_rows = extends
                || !is_verified
                || parent.needs_codes
                || tree.seeds.is_some()
                || tree.family.minimal;
            lifting.constraints = constraints;
            sources.begin_lifting(lifting, parent, self.needs_rows, orbits, screen)?;
        }
        (self.batch, self.listed, self.is_counted) = (0..0, sources.len(), false);
        if let Some(order) = sources.order() {
            self.batch_size = orbits.begin_list(lifting, &mut parent.labeller, order, self.listed);
        }
        Ok(true)
    }
}

impl Candidates for Lift {
    type Candidate = u32;
    const ADDS_ROW: bool = true;

    fn root(&mut self, root: Node) -> Result<Option<(Node, Position)>> {
        let (family, dimension, support) = (&self.tree.family, root.dimension, root.length());
        let is_wanted = !family.target_lengths(dimension, support).is_empty();
        let extends = dimension < family.dimension();
        Ok(Some((root, Position { dimension, support, is_wanted, is_verified: false, extends })))
    }

    fn begin(&mut self, parent: &mut Parent) {
        self.multiplicities = self.tree.multiplicities(&parent.node);
        let first = parent.cursor.first().map_or(0, |&copies| copies as usize);
        self.multiplicities.start = self.multiplicities.start.max(first);
        (self.batch, self.listed) = (0..0, 0);
        self.sources.begin_parent();
    }

    #[inline(always)]
    fn next_batch(&mut self, parent: &mut Parent, batch: &mut Vec<u32>) -> Result<bool> {
        if self.batch.end == self.listed && !self.next_list(parent)? {
            return Ok(false);
        }
        self.batch = self.batch.end..self.listed.min(self.batch.end + self.batch_size);
        batch.clear();
        batch.extend(0..self.batch.len() as u32);
        self.sources.drop_unfit(&self.lifting, self.batch.start, batch);
        Ok(true)
    }

    fn pause(&mut self) -> Option<Vec<u32>> {
        self.sources.pause(&self.lifting).filter(|_| self.batch.end == self.listed)
    }

    fn dividing_prefix(&self) -> Option<usize> {
        self.sources.dividing_slots().map(|slots| 1 + slots)
    }

    fn is_cheap_to_pause(&self) -> bool {
        self.sources.is_cheap_to_pause(&self.lifting)
    }

    /// The step's own parent test rejects a point with too many copies, but that of seeds does not.
    #[inline(always)]
    fn admits(&mut self, _: &Parent, _: u32) -> Result<bool> {
        let (lifting, row) = (&self.lifting, &self.orbits.least);
        Ok((self.tree.seeds.is_none() || lifting.bounds_points(row))
            && lifting.keeps_minimality(row))
    }

    #[inline(always)]
    fn accept(&mut self, _: &Parent, _: u32) -> Position {
        self.sources.add_child(&self.lifting, &self.orbits.least);
        self.lifting.constraints.position
    }

    fn child(&self, _: &Parent, _: u32) -> Node {
        self.lifting.child(&self.orbits.least)
    }

    #[inline(always)]
    fn push_last_row(&self, rows: &mut Vec<u8>) {
        self.lifting.push_last_row(rows, &self.orbits.least);
    }

    fn is_building_cache(&self) -> bool {
        self.sources.builds_list
    }

    fn share_candidates(&mut self, children: &mut [Branch]) {
        self.sources.share_list(children);
    }

    #[inline(always)]
    fn ticks(&self, _: u64) -> u64 {
        self.sources.ticks() + self.orbits.ticks + self.screen.ticks()
    }
}

impl Orbits for Lift {
    #[inline(always)]
    fn drop_equivalent(&mut self, parent: &mut Parent, batch: &mut Vec<u32>) {
        let (sources, lifting, first) = (&self.sources, &self.lifting, self.batch.start);
        let words = sources.words().get(first..).unwrap_or_default();
        self.orbits.drop_by_maps(lifting, &mut parent.labeller, words, batch);
        if self.orbits.closes_first() {
            let mut is_least = |row| self.orbits.close(lifting, &mut parent.labeller, row);
            batch.retain(|&i| is_least(sources.row(lifting, first + i as usize)));
        }
    }

    #[inline(always)]
    fn is_representative(&mut self, parent: &mut Parent, i: u32) -> bool {
        let row = self.sources.row(&self.lifting, self.batch.start + i as usize);
        let represents =
            self.orbits.represents(&self.lifting, &mut parent.labeller, row, self.needs_rows);
        if represents && self.tree.seeds.is_some() {
            // The seeds' parent test builds the child.
            self.orbits.ticks += ticks::COLOUR_ROW.of(self.lifting.slots());
        }
        represents
    }
}

impl ParentRule for Lift {
    #[inline(always)]
    fn screen(&mut self, _: &mut Parent, batch: &mut Vec<u32>) {
        self.sources.screen(&self.lifting, self.batch.clone(), &mut self.screen, batch);
    }

    #[inline(always)]
    fn is_special(&mut self, parent: &mut Parent, i: u32) -> bool {
        let (lifting, i, labeller) = (&self.lifting, i as usize, &mut parent.labeller);
        match self.sources.row(lifting, self.batch.start + i) {
            Row::Packed(word) => {
                let known = self.sources.ties().map(|ties| ties[self.batch.start + i]);
                let tied = known.unwrap_or_else(|| self.screen.packed.tied_columns(i, word));
                tied == 0 || self.screen.breaks_tie(lifting, labeller, word, tied)
            }
            Row::Splits(row) => self.screen.is_special(lifting, labeller, row, i),
        }
    }
}

impl DoubleCount for Lift {
    fn extensions(&mut self, parent: &Parent, _: &[u32]) -> Result<(BigUint, BigUint)> {
        let mut vectors = Vectors::default();
        if !std::mem::replace(&mut self.is_counted, true) {
            self.sources.count(&self.lifting, parent, &mut self.screen, &mut vectors);
        }
        Ok(vectors.into_fraction(&self.lifting))
    }

    fn removals(&self, child: &Node) -> usize {
        let own = self.lifting.copies();
        if self.tree.family.symmetry.types_per_point() == 1 {
            return child.columns.iter().filter(|it| it.1 as usize == own).count();
        }
        let points = child.point_multiplicities(self.lifting.parent.space);
        points.into_iter().filter(|&copies| copies == own).count()
    }

    fn level(&self, node: &Node) -> usize {
        node.dimension
    }
}
