//! `columns` in the augmentation loop.

use num_bigint::BigUint;

use super::candidates::candidates;
use super::tree::ColumnTree;
use crate::Result;
use crate::augment::{Augmentation, Candidates, DoubleCount, Expand, Offer, Orbits, Parent};
use crate::augment::{ParentRule, Position, Setup, StepEntry, TreeRequest, TreeSpec};
use crate::geometry::{Node, Space, Vector};
use crate::problem::Family;
use crate::rule::label::Labeller;
use crate::rule::seeded::Reduction;
use crate::rule::{RULE, ticks};
use crate::steps::points::{self, Blocked, ColumnList, ColumnOrbits, ColumnRule};

// The parameters are the dimension, and for irreducible codes perhaps the size of a tangent.
inventory::submit!(StepEntry {
    name: "columns",
    rule: RULE,
    offer: |_, _, k| Some(Offer { parameters: vec![k], is_preferred: false }),
    tree,
});

fn tree(request: TreeRequest) -> Option<Box<dyn TreeSpec>> {
    let (&[dimension] | &[dimension, _]) = request.parameters else { return None };
    let tangent_size = request.parameters.get(1).copied();
    let (mut family, reduction) =
        (request.family.on(request.cells, 1), request.seeds.map(|it| it.0));
    // The nodes of a seeded tree hold their zero columns themselves.
    family.allows_zero_columns &= reduction.is_none();
    let space = Space::new(family.symmetry.field);
    Some(Box::new(ColumnTree { family, space, dimension, reduction, tangent_size }))
}

impl TreeSpec for ColumnTree {
    fn name(&self) -> &'static str {
        "columns"
    }

    fn family(&self) -> &Family {
        &self.family
    }

    fn footprint(&self) -> Result<usize, String> {
        points::footprint("columns", &self.family, self.dimension, self.dimension)
    }

    fn levels(&self) -> Vec<String> {
        let name = |depth| match self.reduction {
            Some(_) => format!("{depth} columns on"),
            None => format!("n = {}", self.dimension + depth),
        };
        (0..=self.family.longest() - self.dimension).map(name).collect()
    }

    fn start(&self, setup: &Setup) -> Box<dyn Expand> {
        let (symmetry, k, vectors) = (self.family.symmetry, self.dimension, setup.tuning.vectors);
        let step = Columns {
            tree: self.clone(),
            blocked: Blocked::new(symmetry, k, vectors),
            list: ColumnList::default(),
            orbits: ColumnOrbits::new(symmetry, k),
            rule: ColumnRule::new(
                symmetry,
                k,
                self.reduction == Some(Reduction::Residual),
                vectors,
            ),
            ticks: 0,
        };
        Augmentation::boxed(step, Labeller::new(symmetry, &setup.tuning), setup)
    }
}

struct Columns {
    tree: ColumnTree,
    blocked: Blocked,
    list: ColumnList,
    orbits: ColumnOrbits,
    rule: ColumnRule,
    ticks: u64,
}

impl Candidates for Columns {
    type Candidate = Vector;

    /// A residual code gains one column off its hyperplane, since all of those are alike.
    fn root(&mut self, seed: Node) -> Result<Option<(Node, Position)>> {
        let root = points::with_unit_vectors(self.tree.space, seed, self.tree.dimension);
        let length = root.length();
        let is_viable = length <= self.tree.family.longest()
            && self.rule.weights(&root).all(|weight| self.tree.is_viable(length, weight));
        Ok(is_viable.then(|| (root, self.tree.position(length))))
    }

    fn begin(&mut self, parent: &mut Parent) {
        let columns = candidates(&self.tree, parent, &mut self.rule, &mut self.blocked);
        self.ticks += if columns.is_empty() { 0 } else { ticks::POINT_PARENT };
        self.orbits.begin(columns.len());
        self.list = ColumnList::new(columns, parent);
    }

    fn next_batch(&mut self, _: &mut Parent, batch: &mut Vec<Vector>) -> Result<bool> {
        Ok(self.list.next_batch(batch))
    }

    fn pause(&mut self) -> Option<Vec<u32>> {
        self.list.cursor()
    }

    fn accept(&mut self, parent: &Parent, _: Vector) -> Position {
        self.tree.position(parent.node.length() + 1)
    }

    fn child(&self, parent: &Parent, column: Vector) -> Node {
        parent.node.with_column(column)
    }

    fn ticks(&self, _: u64) -> u64 {
        self.ticks + self.blocked.ticks + self.orbits.ticks
    }
}

impl Orbits for Columns {
    fn is_representative(&mut self, parent: &mut Parent, column: Vector) -> bool {
        self.orbits.is_least(column, |orbits| self.rule.find_group(&mut parent.labeller, orbits))
    }
}

impl ParentRule for Columns {
    fn screen(&mut self, _: &mut Parent, batch: &mut Vec<Vector>) {
        self.ticks += self.rule.screen_ticks();
        if self.tree.reduction != Some(Reduction::Puncture) {
            batch.retain(|&column| self.rule.screen(column));
        }
    }

    fn is_special(&mut self, parent: &mut Parent, column: Vector) -> bool {
        self.rule.is_special(column, &mut parent.labeller)
    }
}

impl DoubleCount for Columns {
    /// A non-zero type stands for as many vectors as there are scalars. Scaling the new coordinate
    /// gives each extension that many times.
    fn extensions(&mut self, _: &Parent, _: &[Vector]) -> Result<(BigUint, BigUint)> {
        let scalars = self.tree.family.symmetry.scalars;
        let vectors = self.list.take_uncounted().iter().map(|&x| if x == 0 { 1 } else { scalars });
        Ok((vectors.sum::<usize>().into(), scalars.into()))
    }

    fn removals(&self, child: &Node) -> usize {
        let columns = points::removable_columns(self.tree.space, child);
        columns.filter(|&(column, _)| !self.tree.is_residual(column)).map(|it| it.1).sum()
    }

    fn level(&self, node: &Node) -> usize {
        node.length() - node.dimension
    }

    fn group_order(&mut self, labeller: &mut Labeller, node: &Node) -> BigUint {
        labeller.order_of(node, |column| self.tree.is_residual(column))
    }
}
