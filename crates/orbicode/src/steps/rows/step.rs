//! `rows` in the augmentation loop.

use num_bigint::BigUint;

use super::candidates::candidates;
use super::dual_rule::{DualRule, generator_columns};
use super::tree::RowTree;
use crate::augment::{
    Augmentation, Branch, Candidates, DoubleCount, Expand, Offer, Orbits, Parent,
};
use crate::augment::{ParentRule, Position, Setup, StepEntry, TreeRequest, TreeSpec};
use crate::geometry::{Node, Space, Vector};
use crate::problem::Family;
use crate::rule::label::Labeller;
use crate::rule::{RULE, ticks};
use crate::steps::points::{self, Blocked, ColumnList, ColumnOrbits, ColumnRule};
use crate::{Code, Result};

inventory::submit!(StepEntry {
    name: "rows",
    rule: RULE,
    offer: |family, n, k| Some(Offer {
        parameters: vec![family.distance_at(n), n - k],
        is_preferred: false
    }),
    tree,
});

fn tree(request: TreeRequest) -> Option<Box<dyn TreeSpec>> {
    let &[distance, redundancy] = request.parameters else { return None };
    let family = request.family.on(request.cells, distance);
    Some(Box::new(RowTree { space: Space::new(family.symmetry.field), family, redundancy }))
}

impl TreeSpec for RowTree {
    fn name(&self) -> &'static str {
        "rows"
    }

    fn family(&self) -> &Family {
        &self.family
    }

    fn footprint(&self) -> Result<usize, String> {
        let smaller_side = self.redundancy.min(self.family.dimension());
        points::footprint("rows", &self.family, self.redundancy, smaller_side)
    }

    fn levels(&self) -> Vec<String> {
        (0..=self.family.dimension()).map(|k| format!("k = {k}")).collect()
    }

    fn start(&self, setup: &Setup) -> Box<dyn Expand> {
        let (symmetry, r, vectors) = (self.family.symmetry, self.redundancy, setup.tuning.vectors);
        let step = Rows {
            tree: self.clone(),
            checked_words: setup.tuning.limits.checked_words,
            are_weighed: true,
            blocked: Blocked::new(symmetry, r, vectors),
            list: ColumnList::default(),
            orbits: ColumnOrbits::new(symmetry, r),
            is_code_smaller: false,
            column_rule: ColumnRule::new(symmetry, r, false, vectors),
            dual_rule: DualRule::new(&self.family, vectors),
            ticks: 0,
        };
        Augmentation::boxed(step, Labeller::new(symmetry, &setup.tuning), setup)
    }

    fn code(&self, node: &Node) -> Code {
        self.kernel(node)
    }

    fn subcode_dimension(&self, node: &Node) -> Option<usize> {
        Some(node.length() - node.dimension)
    }
}

struct Rows {
    tree: RowTree,
    checked_words: usize,
    /// Whether all weights of the current candidates are known to be allowed.
    are_weighed: bool,
    blocked: Blocked,
    list: ColumnList,
    orbits: ColumnOrbits,
    /// The parent rule looks at the smaller of the child and its dual.
    is_code_smaller: bool,
    column_rule: ColumnRule,
    dual_rule: DualRule,
    ticks: u64,
}

impl Candidates for Rows {
    type Candidate = Vector;

    fn root(&mut self, empty: Node) -> Result<Option<(Node, Position)>> {
        let root = points::with_unit_vectors(self.tree.space, empty, self.tree.redundancy);
        let position = self.tree.position(&root);
        Ok(self.tree.admits(&root, true)?.then_some((root, position)))
    }

    fn begin(&mut self, parent: &mut Parent) {
        let (tree, node) = (&self.tree, &parent.node);
        let words = tree.space.size(node.length() - node.dimension);
        self.are_weighed = words <= self.checked_words || !tree.has_listed_weights();
        let columns = candidates(tree, parent, self.are_weighed, &mut self.blocked);
        self.is_code_smaller = node.length() + 1 < 2 * node.dimension;
        if !columns.is_empty() {
            self.ticks += ticks::POINT_PARENT;
            if self.is_code_smaller {
                self.dual_rule.load(node)
            } else {
                self.column_rule.load(node)
            }
        }
        self.orbits.begin(columns.len());
        self.list = ColumnList::new(columns, parent);
    }

    fn next_batch(&mut self, _: &mut Parent, batch: &mut Vec<Vector>) -> Result<bool> {
        Ok(self.list.next_batch(batch))
    }

    fn pause(&mut self) -> Option<Vec<u32>> {
        self.list.cursor()
    }

    fn admits(&mut self, parent: &Parent, column: Vector) -> Result<bool> {
        self.tree.admits(&self.child(parent, column), self.are_weighed)
    }

    fn accept(&mut self, parent: &Parent, column: Vector) -> Position {
        self.tree.position(&self.child(parent, column))
    }

    fn child(&self, parent: &Parent, column: Vector) -> Node {
        parent.node.with_column(column)
    }

    fn share_candidates(&mut self, children: &mut [Branch]) {
        children.iter_mut().for_each(|child| child.cache = Some(self.list.columns.clone()));
    }

    fn ticks(&self, _: u64) -> u64 {
        self.ticks + self.blocked.ticks + self.orbits.ticks
    }
}

impl Orbits for Rows {
    fn is_representative(&mut self, parent: &mut Parent, column: Vector) -> bool {
        self.orbits.is_least(column, |orbits| match self.is_code_smaller {
            true => self.dual_rule.find_group(&mut parent.labeller, orbits),
            false => self.column_rule.find_group(&mut parent.labeller, orbits),
        })
    }
}

impl ParentRule for Rows {
    fn screen(&mut self, _: &mut Parent, batch: &mut Vec<Vector>) {
        if self.is_code_smaller {
            self.ticks += self.dual_rule.screen_ticks();
            batch.retain(|&column| self.dual_rule.screen(column));
        } else {
            self.ticks += self.column_rule.screen_ticks();
            batch.retain(|&column| self.column_rule.screen(column));
        }
    }

    fn is_special(&mut self, parent: &mut Parent, column: Vector) -> bool {
        match self.is_code_smaller {
            true => self.dual_rule.is_special(column, &mut parent.labeller),
            false => self.column_rule.is_special(column, &mut parent.labeller),
        }
    }
}

impl DoubleCount for Rows {
    /// The columns count as in `columns`, but only if their children are admitted.
    fn extensions(&mut self, parent: &Parent, _: &[Vector]) -> Result<(BigUint, BigUint)> {
        let (scalars, mut vectors) = (self.tree.family.symmetry.scalars, 0);
        for &column in self.list.take_uncounted() {
            if self.tree.admits(&parent.node.with_column(column), self.are_weighed)? {
                vectors += if column == 0 { 1 } else { scalars };
            }
        }
        Ok((vectors.into(), scalars.into()))
    }

    fn removals(&self, child: &Node) -> usize {
        self.tree.support(child)
    }

    fn level(&self, node: &Node) -> usize {
        node.length() - node.dimension
    }

    /// A code and its dual have groups of one order, so the smaller of them serves.
    fn group_order(&mut self, labeller: &mut Labeller, node: &Node) -> BigUint {
        let k = self.level(node);
        if k >= node.dimension {
            return labeller.order_of(node, |_| false);
        }
        let columns = generator_columns(self.tree.space, node).map(|column| (column, 1));
        labeller.order_of(&Node::gather(self.tree.family.symmetry, k, columns), |_| false)
    }
}
