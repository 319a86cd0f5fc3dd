//! The general step, as the augmentation loop sees it.

use std::ops::ControlFlow;

use num_bigint::BigUint;
use rustc_hash::FxHashSet;

use super::super::SelfDualTree;
use super::form::{Entries, InnerProduct};
use super::glue::Glue;
use super::hyperplanes::HyperplaneOrbits;
use super::removals::Removals;
use super::rule::RemovalTest;
use super::words::{Child, Words};
use crate::augment::{Candidates, DoubleCount, Orbits, Parent, ParentRule, Position};
use crate::geometry::{Node, Space, Vector};
use crate::linalg::Matrix;
use crate::rule::label::Labeller;
use crate::tuning::Tuning;
use crate::{Code, Error, Group, Result};

/// The charge for a group, for each pair of a row and a column.
const LABEL_TICKS: u64 = 6000;

#[derive(Clone, Copy)]
pub struct Candidate {
    /// Zero for no hyperplane.
    hyperplane: Vector,
    glue: Glue,
    /// The number of hyperplanes that it stands for.
    orbit_size: u32,
    /// Whether an automorphism of the parent may take it to another glue of its hyperplane.
    may_repeat: bool,
}

pub struct Step {
    tree: SelfDualTree,
    batch_size: usize,
    space: Space,
    form: InnerProduct,
    /// Those of the children.
    removals: Removals,
    /// The glues for each norm, where they have been needed.
    glues: Vec<Option<Vec<Glue>>>,
    words: Words,
    /// The distance that the children must have.
    needed: usize,
    /// The cursor: 0 for no hyperplane, and then the number of one.
    next: usize,
    /// The size of an orbit of hyperplanes that only scalars fix, once the group is known.
    regular_size: Option<usize>,
    orbits: HyperplaneOrbits,
    /// A hyperplane, and the canonical forms of its children so far.
    forms: (Option<Vector>, FxHashSet<Vec<u8>>),
    test: RemovalTest,
    /// The group of the last child, if the parent test needed it.
    group: Option<Group>,
    /// In a certified run, the order of that group once the child is accepted.
    child_order: Option<BigUint>,
    /// A labelling that gave up. Its candidate is passed on, and `admits` ends the run.
    failure: Option<Error>,
    other_ticks: u64,
}

impl Step {
    pub fn new(tree: SelfDualTree, tuning: &Tuning) -> Self {
        let form = tree.form();
        let space = Space::new(form.field);
        Self {
            batch_size: tuning.limits.screen_vectors,
            space,
            removals: Removals::new(&form, tree.growth(1)),
            form,
            tree,
            glues: vec![None; space.q],
            words: Words::new(tuning.vectors, space),
            needed: 0,
            next: 0,
            regular_size: None,
            orbits: HyperplaneOrbits::new(space),
            forms: Default::default(),
            test: RemovalTest::default(),
            group: None,
            child_order: None,
            failure: None,
            other_ticks: 0,
        }
    }

    fn matrix(&self, rows: &[Entries]) -> Matrix {
        Matrix::from_fn(rows.len(), self.removals.n, |i, j| rows[i][j])
    }

    fn group_of(&self, matrix: Matrix) -> Result<Group> {
        Group::new(&Code::from_basis(self.space.field, matrix), self.form.symmetry)
    }

    fn charge_labelling(&mut self) {
        self.other_ticks += LABEL_TICKS * (self.removals.n.pow(2) / 2) as u64;
    }

    #[inline(never)]
    fn find_group(&mut self) -> Result<()> {
        let group = self.group_of(self.words.matrix())?;
        self.orbits.load(&self.form, &self.words.rows, group.generators());
        let size = group.order() / self.form.symmetry.scalars;
        self.regular_size = Some(size.try_into().unwrap_or(usize::MAX));
        self.charge_labelling();
        Ok(())
    }

    #[inline(always)]
    fn add_glues(&mut self, number: usize, orbit_size: usize, batch: &mut Vec<Candidate>) {
        let hyperplane = self.space.vector(number);
        self.words.choose(&self.form, hyperplane);
        let (norm, growth) = (self.words.norm, self.removals.growth);
        let glues = self.glues[norm as usize].get_or_insert_with(|| growth.glues(&self.form, norm));
        let may_repeat = glues.len() > 1 && self.regular_size != Some(orbit_size);
        let orbit_size = orbit_size as u32;
        batch.extend(glues.iter().map(|&glue| Candidate {
            hyperplane,
            glue,
            orbit_size,
            may_repeat,
        }));
    }

    /// Labels the child, to break a tie or to tell it from those of other glues.
    ///
    /// Two children of one parent that pass the parent test are equivalent just if their candidates
    /// lie in one orbit (McKay, 1998). So the first of each form is kept.
    #[inline(never)]
    fn passes_by_labelling(&mut self, candidate: Candidate, is_tied: bool) -> Result<bool> {
        let Candidate { hyperplane, glue, may_repeat, .. } = candidate;
        let rows = self.words.child(&self.form, hyperplane, &glue);
        self.charge_labelling();
        let code = Code::from_basis(self.space.field, self.matrix(&rows));
        let group = self.group.insert(Group::new(&code, self.form.symmetry)?);
        if self.forms.0.replace(hyperplane) != Some(hyperplane) {
            self.forms.1.clear();
        }
        Ok((!is_tied || self.test.is_first(&self.form, &code, &rows, group)?)
            && (!may_repeat || self.forms.1.insert(group.canonical(&code)?.0.entries().to_vec())))
    }

    fn has_needed_distance(&mut self, candidate: &Candidate) -> bool {
        let (growth, mut light) = (self.removals.growth, Vec::new());
        let child = Child { growth, glue: &candidate.glue, weights: 1..=self.needed - 1 };
        self.words.choose(&self.form, candidate.hyperplane);
        self.words.extend_words(&child, &mut light);
        if light.is_empty() {
            self.words.extend_coset(&child, &mut light);
        }
        light.is_empty()
    }
}

impl Candidates for Step {
    type Candidate = Candidate;

    fn root(&mut self, _: Node) -> Result<Option<(Node, Position)>> {
        self.tree.root()
    }

    fn begin(&mut self, parent: &mut Parent) {
        let level = parent.node.dimension + 1;
        if self.removals.growth != self.tree.growth(level) {
            self.removals = Removals::new(&self.form, self.tree.growth(level));
            self.glues.fill(None);
        }
        (self.removals.n, self.needed) =
            (self.tree.length(level), self.tree.needed_distance(level));
        self.next = parent.cursor.first().map_or(0, |&next| next as usize);
        self.words.load(&self.form, parent.node.matrix(self.space));
        (self.regular_size, self.forms.0) = (None, None);
    }

    /// A batch holds all the glues of each of its hyperplanes.
    #[inline(always)]
    fn next_batch(&mut self, _: &mut Parent, batch: &mut Vec<Candidate>) -> Result<bool> {
        batch.clear();
        if self.next == 0 {
            self.next = 1;
            if self.needed <= self.removals.growth as usize {
                let glues = self.removals.growth.plain_glues(&self.form);
                let may_repeat = glues.len() > 1;
                let candidate = |glue| Candidate { hyperplane: 0, glue, orbit_size: 0, may_repeat };
                batch.extend(glues.into_iter().map(candidate));
            }
            return Ok(true);
        } else if self.words.rows.is_empty() {
            return Ok(false);
        } else if self.regular_size.is_none() {
            self.find_group()?;
        }
        let first = self.next;
        while self.next - first < self.batch_size
            && batch.len() < self.batch_size
            && let Some(number) = self.orbits.first_from(self.next)
        {
            self.next = number + 1;
            if let Some(size) = self.orbits.size_if_least(number) {
                self.add_glues(number, size, batch);
            }
        }
        Ok(self.next > first)
    }

    fn pause(&mut self) -> Option<Vec<u32>> {
        Some(vec![self.next as u32])
    }

    fn admits(&mut self, _: &Parent, _: Candidate) -> Result<bool> {
        self.failure.take().map_or(Ok(true), Err)
    }

    fn accept(&mut self, parent: &Parent, _: Candidate) -> Position {
        if parent.is_certified {
            self.child_order = self.group.as_ref().map(|group| group.order().clone());
            if self.group.is_none() {
                self.charge_labelling();
            }
        }
        self.tree.position(parent.node.dimension + 1, self.test.distance, true)
    }

    fn child(&self, _: &Parent, candidate: Candidate) -> Node {
        let rows = self.words.child(&self.form, candidate.hyperplane, &candidate.glue);
        let column = |j| self.space.column(rows.iter(), j);
        Node::gather(self.form.symmetry, rows.len(), (0..self.removals.n).map(|j| (column(j), 1)))
    }

    fn ticks(&self, candidates: u64) -> u64 {
        self.words.ticks + self.orbits.ticks + self.test.ticks + self.other_ticks + 200 * candidates
    }
}

impl Orbits for Step {
    /// The hyperplane is already the least of its orbit. The parent test tells its glues apart.
    #[inline(always)]
    fn is_representative(&mut self, _: &mut Parent, _: Candidate) -> bool {
        true
    }
}

impl ParentRule for Step {
    #[inline(always)]
    fn is_special(&mut self, _: &mut Parent, candidate: Candidate) -> bool {
        let Self { form, words, removals, test, needed, .. } = self;
        words.choose(form, candidate.hyperplane);
        let verdict = test.compare_invariants(form, words, removals, &candidate.glue, *needed);
        if verdict == ControlFlow::Break(false) {
            return false;
        }
        self.group = None;
        if verdict.is_break() && !candidate.may_repeat {
            return true;
        }
        let verdict = self.passes_by_labelling(candidate, verdict.is_continue());
        verdict.map_err(|error| self.failure = Some(error)).unwrap_or(true)
    }
}

impl DoubleCount for Step {
    fn extensions(&mut self, _: &Parent, batch: &[Candidate]) -> Result<(BigUint, BigUint)> {
        let (growth, mut hyperplanes) = (self.removals.growth, 0);
        let scalings = growth.scalings(&self.form);
        if batch.first().is_some_and(|candidate| candidate.hyperplane == 0) {
            // They are listed only if no code of their length lacks the needed distance.
            return Ok((growth.plain_extensions(&self.form).into(), scalings.into()));
        }
        for candidate in batch {
            // The children that lack the needed distance are not in the tree.
            if self.needed <= growth as usize || self.has_needed_distance(candidate) {
                hyperplanes += u64::from(candidate.orbit_size);
            }
        }
        Ok(((hyperplanes * growth.orders()).into(), 1u8.into()))
    }

    fn removals(&self, child: &Node) -> usize {
        self.tree.removals(child.dimension)
    }

    fn level(&self, node: &Node) -> usize {
        node.dimension
    }

    /// The search's own labeller is slower on these codes, but never gives up.
    fn group_order(&mut self, labeller: &mut Labeller, node: &Node) -> BigUint {
        self.child_order.take().unwrap_or_else(|| {
            if node.dimension == 0 {
                return self.form.symmetry.order(0);
            }
            let group = self.group_of(node.matrix(self.space));
            group.map_or_else(|_| labeller.order_of(node, |_| false), |it| it.order().clone())
        })
    }
}
