//! The step `complement`: it starts from the whole projective space and removes one point at a
//! time. It suits projective codes that lack only a few points, as in the constructions of Solomon
//! and Stiffler. `docs/adding-a-step.md` goes through this file.

use num_bigint::BigUint;

use crate::augment::{Augmentation, Candidates, DoubleCount, Expand, Offer, Orbits, Parent};
use crate::augment::{ParentRule, Position, Setup, StepEntry, TreeRequest, TreeSpec};
use crate::geometry::{Messages, Node, Space, Vector};
use crate::problem::{Family, MAX_LENGTH};
use crate::rule::label::{Labeller, colour};
use crate::{Result, group};

inventory::submit!(StepEntry { name: "complement", rule: 1, offer, tree });

/// With more points missing, or over GF(2) and GF(3), the general steps are usually faster.
const FEW_MISSING: usize = 8;

fn offer(family: &Family, n: usize, k: usize) -> Option<Offer> {
    let (space, symmetry) = (Space::new(family.symmetry.field), family.symmetry);
    let is_projective = family.multiplicity == 1 && !family.allows_zero_columns;
    if !is_projective || symmetry.types_per_point() > 1 || k < 2 {
        return None;
    }
    // More points than a hyperplane has span the space, so no removal lowers the rank.
    let points = space.point_count(k);
    let fits = points <= MAX_LENGTH && (space.point_count(k - 1) + 1..=points).contains(&n);
    fits.then(|| Offer {
        parameters: vec![k],
        is_preferred: space.q > 3 && points - n <= FEW_MISSING.min(n),
    })
}

fn tree(request: TreeRequest) -> Option<Box<dyn TreeSpec>> {
    let &[k] = request.parameters else { return None };
    let (family, shortest) = (request.family.on(request.cells, 1), request.cells.iter().min()?.0);
    let hyperplanes = Messages::hyperplanes(Space::new(family.symmetry.field), k);
    // Points and hyperplanes are named by the same vectors.
    let points = (0..hyperplanes.len()).map(|i| hyperplanes.get(i)).filter(|&x| x != 0).collect();
    Some(Box::new(ComplementTree { family, k, shortest, points }))
}

#[derive(Clone, Debug)]
struct ComplementTree {
    family: Family,
    k: usize,
    shortest: usize,
    points: Vec<Vector>,
}

impl TreeSpec for ComplementTree {
    fn name(&self) -> &'static str {
        "complement"
    }

    fn family(&self) -> &Family {
        &self.family
    }

    fn footprint(&self) -> Result<usize, String> {
        Ok(Labeller::footprint(self.family.symmetry, self.k, self.longest()))
    }

    fn levels(&self) -> Vec<String> {
        (self.shortest..=self.longest()).rev().map(|n| format!("n = {n}")).collect()
    }

    fn start(&self, setup: &Setup) -> Box<dyn Expand> {
        let step = Complement { tree: self.clone(), next: 0, orbits: group::Orbits::new(0) };
        Augmentation::boxed(step, Labeller::new(self.family.symmetry, &setup.tuning), setup)
    }

    fn longest(&self) -> usize {
        self.points.len()
    }
}

struct Complement {
    tree: ComplementTree,
    /// The next column to remove.
    next: usize,
    /// The orbits of the parent's group on its columns.
    orbits: group::Orbits,
}

impl Complement {
    /// No restriction prunes, so the search tests all of them on each code of a wanted length.
    fn position(&self, n: usize) -> Position {
        let ComplementTree { family, k, shortest, .. } = &self.tree;
        let is_wanted = !family.target_lengths(*k, n).is_empty();
        Position {
            dimension: *k,
            support: n,
            is_wanted,
            is_verified: false,
            extends: n > *shortest,
        }
    }
}

impl Candidates for Complement {
    /// The place of a column in the parent.
    type Candidate = usize;

    fn root(&mut self, _: Node) -> Result<Option<(Node, Position)>> {
        let columns = self.tree.points.iter().map(|&point| (point, 1)).collect();
        Ok(Some((Node { dimension: self.tree.k, columns }, self.position(self.tree.longest()))))
    }

    fn begin(&mut self, parent: &mut Parent) {
        self.next = parent.cursor.first().map_or(0, |&next| next as usize);
        let (points, colours) = parent.node.coloured_types(|_| false);
        self.orbits = group::Orbits::new(points.len());
        for (moves, _) in parent.labeller.group(self.tree.k, &points, &colours).iter() {
            moves
                .iter()
                .enumerate()
                .for_each(|(i, &(image, _))| self.orbits.join(i, image as usize));
        }
    }

    fn next_batch(&mut self, parent: &mut Parent, batch: &mut Vec<usize>) -> Result<bool> {
        *batch = vec![self.next];
        self.next += 1;
        Ok(self.next <= parent.node.columns.len())
    }

    fn pause(&mut self) -> Option<Vec<u32>> {
        Some(vec![self.next as u32])
    }

    fn accept(&mut self, parent: &Parent, _: usize) -> Position {
        self.position(parent.node.length() - 1)
    }

    fn child(&self, parent: &Parent, removed: usize) -> Node {
        let mut child = parent.node.clone();
        child.columns.remove(removed);
        child
    }
}

impl Orbits for Complement {
    fn is_representative(&mut self, _: &mut Parent, removed: usize) -> bool {
        self.orbits.least(removed) == removed
    }
}

impl ParentRule for Complement {
    /// The labeller picks the special orbit among the missing points, of which the last is new.
    fn is_special(&mut self, parent: &mut Parent, removed: usize) -> bool {
        let (child, new) = (self.child(parent, removed), parent.node.columns[removed].0);
        let others = self.tree.points.iter().copied().filter(|&point| point != new);
        let points: Vec<_> = others.chain([new]).collect();
        let is_missing = |point| child.columns.binary_search(&(point, 1)).is_err();
        let colours: Vec<_> = points.iter().map(|&point| colour(1, is_missing(point))).collect();
        parent.labeller.is_special(self.tree.k, &points, &colours, points.len() - 1)
    }
}

impl DoubleCount for Complement {
    fn extensions(&mut self, _: &Parent, batch: &[usize]) -> Result<(BigUint, BigUint)> {
        Ok((batch.len().into(), 1u8.into()))
    }

    /// Any missing point can be put back.
    fn removals(&self, child: &Node) -> usize {
        self.level(child)
    }

    fn level(&self, node: &Node) -> usize {
        self.tree.longest() - node.length()
    }
}
