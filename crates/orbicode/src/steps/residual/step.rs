//! `residual` in the augmentation loop. A candidate is a place among the solutions of one stretch
//! of the search. A cursor is the number of those that are done, the child's length, and the path.

use num_bigint::BigUint;

use super::batch::Solution;
use super::extension::{Extender, child};
use super::search::Search;
use super::special::Hyperplanes;
use super::tree::ResidualTree;
use crate::augment::{Candidates, DoubleCount, Orbits, Parent, ParentRule, Position};
use crate::geometry::{Basis, Node, Space, Vector};
use crate::group::factorial;
use crate::problem::Semilinear;
use crate::rule::label::Labeller;
use crate::rule::ticks;
use crate::tuning::Tuning;
use crate::{Error, Result};

/// A batch has at most so many solutions, since each may be labelled.
const SOLUTIONS: usize = 16;
/// Going back to a cursor takes about so many ticks.
const RESUMING: u64 = 1 << 21;

pub(super) struct Residual {
    tree: ResidualTree,
    space: Space,
    extender: Extender,
    hyperplanes: Hyperplanes,
    /// The lengths that are still to be tried, in falling order.
    lengths: Vec<usize>,
    search: Option<Search>,
    /// Whether the search's stretch has run, and how many of its solutions have been in a batch.
    has_run: bool,
    done: usize,
    /// The map from the parent's canonical matrix to the parent, once it is needed.
    from_canonical: Option<Semilinear>,
    /// The ticks beside those of the current search, and all ticks before this parent.
    ticks: u64,
    first_tick: u64,
}

impl Residual {
    pub fn new(tree: &ResidualTree, tuning: &Tuning) -> Self {
        let (space, k) = (Space::new(tree.family.symmetry.field), tree.family.dimension());
        let (lengths, search, has_run, done, from_canonical, ticks, first_tick) =
            Default::default();
        Self {
            tree: tree.clone(),
            space,
            extender: Extender::new(space, k - 1, tree.width, tuning),
            hyperplanes: Hyperplanes::new(space, k),
            lengths,
            search,
            has_run,
            done,
            from_canonical,
            ticks,
            first_tick,
        }
    }

    fn end_search(&mut self) {
        self.ticks += self.search.take().map_or(0, |search| search.solver.ticks);
    }

    fn begin_search(&mut self, parent: &mut Parent, length: usize) -> Result<()> {
        let (done, path) = match parent.cursor.split_first() {
            Some((&done, path)) if path.first() == Some(&(length as u32)) => (done, path.to_vec()),
            _ => (0, vec![length as u32]),
        };
        if path[1..].iter().any(|&half| half > 1) {
            return Err(Error::Invalid("a unit of work names a path that its code lacks".into()));
        }
        (self.has_run, self.done) = (false, done as usize);
        self.ticks += ticks::PENCILS.of(self.space.size(parent.node.dimension));
        if let Some(sections) = self.tree.sections(length, parent.node.length()) {
            let Parent { node, labeller, piece, is_certified, .. } = parent;
            let start = (path, piece.clone());
            self.search = self.extender.search((&sections, node), labeller, start, *is_certified);
        }
        Ok(())
    }

    fn solution(&self, i: usize) -> &Solution {
        &self.search.as_ref().expect("a candidate comes from a search").solver.solutions[i]
    }

    /// The affine points of a canonical matrix of the child and its hyperplane, once that is moved
    /// onto the parent. They depend on the orbit alone.
    fn canonical_multiset(&mut self, parent: &mut Parent, child: &Node) -> Vec<u8> {
        let (space, r, labeller) = (self.space, parent.node.dimension, &mut parent.labeller);
        let is_affine = |column| space.get(column, r) != 0;
        let map = labeller.canonical_map(child, is_affine);
        let image = |&(column, copies): &(Vector, u32)| {
            (is_affine(column), space.point(map.of_message(space, column)), copies)
        };
        let mut columns: Vec<_> = child.columns.iter().map(image).collect();
        columns.sort_unstable();
        let mut basis = Basis::new(space);
        for (_, column, _) in &mut columns {
            basis.insert(*column);
            *column = space.point(basis.reduce(*column).1);
        }
        let (residual, affine) = columns.split_at(parent.node.columns.len());
        let residual =
            Node { dimension: r, columns: residual.iter().map(|it| (it.1, it.2)).collect() };
        let from_canonical = self
            .from_canonical
            .get_or_insert_with(|| labeller.canonical_map(&parent.node, |_| false).inverse(space));
        let onto_parent = labeller.canonical_map(&residual, |_| false).then(space, from_canonical);
        let mut multiset = vec![0; space.size(r)];
        for &(_, column, copies) in affine {
            multiset[space.index(onto_parent.of_message(space, space.without(column, r)))] =
                copies as u8;
        }
        multiset
    }
}

impl Candidates for Residual {
    type Candidate = usize;

    fn root(&mut self, seed: Node) -> Result<Option<(Node, Position)>> {
        let (dimension, support) = (seed.dimension, seed.length());
        Ok(Some((seed, Position { dimension, support, extends: true, ..Position::default() })))
    }

    fn begin(&mut self, parent: &mut Parent) {
        self.end_search();
        let first = parent.cursor.get(1).map_or(0, |&length| length as usize);
        let fits = parent
            .node
            .columns
            .iter()
            .all(|it| it.0 == 0 || it.1 as usize <= self.tree.family.multiplicity);
        let lengths = self.tree.lengths.iter().rev().copied();
        self.lengths = lengths.filter(|&it| fits && it >= first).collect();
        (self.from_canonical, self.first_tick) = (None, self.ticks(0));
    }

    fn next_batch(&mut self, parent: &mut Parent, batch: &mut Vec<usize>) -> Result<bool> {
        batch.clear();
        loop {
            match &mut self.search {
                Some(search) if !self.has_run => {
                    search.run_stretch();
                    // A piece may not hold the stretch at which its node was paused.
                    let is_resumed = parent.cursor.get(1..) == Some(&search.path);
                    (self.has_run, self.done) = (true, if is_resumed { self.done } else { 0 });
                    break;
                }
                Some(search) if self.done < search.solver.solutions.len() => break,
                Some(search) => {
                    search.solver.solutions.clear();
                    (self.has_run, self.done) = (false, 0);
                    if !search.move_on() {
                        self.end_search();
                    }
                }
                None => match self.lengths.pop() {
                    Some(length) => self.begin_search(parent, length)?,
                    None => return Ok(false),
                },
            }
        }
        let found = self.search.as_ref().map_or(0, |search| search.solver.solutions.len());
        batch.extend(self.done..found.min(self.done + SOLUTIONS));
        self.done += batch.len();
        Ok(true)
    }

    /// A stretch that is over is named by the next, so that it need not be run again.
    fn pause(&mut self) -> Option<Vec<u32>> {
        let search = self.search.as_mut()?;
        if self.done >= search.solver.solutions.len() {
            search.solver.solutions.clear();
            (self.has_run, self.done) = (false, 0);
            if !search.move_on() {
                self.end_search();
                return self.lengths.last().map(|&length| vec![0, length as u32]);
            }
        }
        Some([&[self.done as u32], search.next_path()].concat())
    }

    fn dividing_prefix(&self) -> Option<usize> {
        self.search.as_ref()?.dividing_prefix()
    }

    fn is_cheap_to_pause(&self) -> bool {
        self.ticks(0) - self.first_tick >= 8 * RESUMING && self.dividing_prefix().is_some()
    }

    fn accept(&mut self, _: &Parent, _: usize) -> Position {
        let length = self.search.as_ref().map_or(0, |search| search.path[0]);
        self.tree.position(length as usize)
    }

    fn child(&self, parent: &Parent, i: usize) -> Node {
        child(self.space, &parent.node, &self.solution(i).multiset)
    }

    fn ticks(&self, _: u64) -> u64 {
        self.ticks + self.hyperplanes.ticks + self.search.as_ref().map_or(0, |it| it.solver.ticks)
    }
}

impl Orbits for Residual {
    /// The search does not meet every member of an orbit. So the canonical one is moved on to one
    /// that it does meet.
    fn is_representative(&mut self, parent: &mut Parent, i: usize) -> bool {
        let multiset = self.canonical_multiset(parent, &self.child(parent, i));
        self.ticks += ticks::REPRESENT.of(multiset.len());
        let Some(Search { solver, .. }) = &self.search else { return false };
        solver.symmetries.passing(&solver.pencils, multiset) == self.solution(i).multiset
    }
}

/// From seeds, the step makes each pair of a code and a word once. The loop then forgets the word.
impl ParentRule for Residual {
    fn screen(&mut self, parent: &mut Parent, batch: &mut Vec<usize>) {
        batch.retain(|&i| {
            self.tree.is_seeded || self.hyperplanes.rivals(&self.child(parent, i)).is_some()
        });
    }

    fn is_special(&mut self, parent: &mut Parent, i: usize) -> bool {
        self.tree.is_seeded
            || self.hyperplanes.is_last_special(&self.child(parent, i), &mut parent.labeller)
    }
}

impl DoubleCount for Residual {
    /// Orders of groups count the permutations of equal columns, so a multiset weighs the inverse of
    /// those. The translations and the scalars of the new row act on the solutions, and not on the
    /// parent.
    fn extensions(&mut self, _: &Parent, batch: &[usize]) -> Result<(BigUint, BigUint)> {
        let Some(Search { solver, .. }) = &self.search else { return Ok(Default::default()) };
        let orders = factorial(solver.pencils.points);
        let sequences = |&i: &usize| {
            let Solution { multiset, translates } = &solver.solutions[i];
            let repeats = multiset.iter().filter(|&&copies| copies > 1);
            repeats.fold(&orders * translates, |rest, &copies| rest / factorial(copies.into()))
        };
        Ok((
            batch.iter().map(sequences).sum(),
            &orders * solver.pencils.size() * (self.space.q - 1),
        ))
    }

    fn removals(&self, child: &Node) -> usize {
        if self.tree.is_seeded { 1 } else { self.hyperplanes.count_largest(child) }
    }

    fn level(&self, node: &Node) -> usize {
        node.dimension + 1 - self.tree.family.dimension()
    }

    fn group_order(&mut self, labeller: &mut Labeller, node: &Node) -> BigUint {
        let last = self.tree.family.dimension() - 1;
        labeller.order_of(node, |column| self.tree.is_seeded && self.space.get(column, last) != 0)
    }
}
