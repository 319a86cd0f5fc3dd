//! `arcs` in the augmentation loop. All candidates of a set form one batch.
//!
//! The special point is one that the rank can spare. `screen` picks it by its score, and `ties`
//! where that is not enough.

use std::sync::Arc;

use num_bigint::BigUint;

use super::frames::Frames;
use super::free_points::{Entry, Path};
use super::rows::Rows;
use super::screen::{self, Candidate};
use super::siblings::Siblings;
use super::tables::{Plane, Point};
use super::ties::Ties;
use crate::Result;
use crate::augment::{Candidates, DoubleCount, Orbits, Parent, ParentRule, Position};
use crate::geometry::{Node, Space, Vector};
use crate::rule::label::Labeller;
use crate::rule::ticks;
use crate::steps::arcs::pencils::Pencils;
use crate::steps::arcs::tree::{ArcTree, Size};
use crate::steps::points::{covered_rows, removable_columns};
use crate::tuning::Tuning;

pub(crate) struct PlaneArcs {
    tree: ArcTree,
    plane: Arc<Plane>,
    sizes: Vec<Size>,
    pencils: Pencils,
    rows: Rows,
    path: Path,
    has_batch: bool,
    has_rows: bool,
    siblings: Siblings,
    ties: Ties,
    ticks: u64,
}

impl PlaneArcs {
    pub(in crate::steps::arcs) fn new(
        tree: &ArcTree,
        plane: Arc<Plane>,
        pencils: Pencils,
        tuning: &Tuning,
    ) -> Self {
        let (longest, automorphisms) = (tree.family.longest(), tree.family.symmetry.automorphisms);
        let frames = || Frames::new(&plane, automorphisms);
        Self {
            tree: tree.clone(),
            sizes: tree.sizes(),
            pencils,
            rows: Rows::new(
                &plane,
                (tuning.vectors, tuning.limits.pencil_rows),
                longest,
                tree.r > 2,
            ),
            path: Path::new(&plane, tree.r, longest),
            has_batch: false,
            has_rows: false,
            siblings: Siblings::new(&plane, frames()),
            ties: Ties::new(frames(), tree.r, longest),
            ticks: 0,
            plane,
        }
    }

    /// Until a set has more than r + 1 points, all but one may lie on a line. The rank then needs
    /// that one, which is a unit vector. Says which the child of each point needs, if any may.
    #[inline(always)]
    fn needed(&self, node: &Node) -> Option<impl Fn(&Plane, Point) -> u8 + use<>> {
        let space = Space::new(self.plane.field);
        let zeros = move |v| (0..3).map(|i| u8::from(space.get(v, i) == 0) << i).sum::<u8>();
        let own = (node.columns.len() <= self.tree.r + 1).then(|| zeros(covered_rows(node)))?;
        (own > 0).then_some(move |plane: &Plane, new: Point| {
            own & zeros(plane.vectors[usize::from(new)])
        })
    }

    #[inline(always)]
    fn wins_tie(&mut self, parent: &mut Parent, new: Candidate) -> bool {
        let (members, plane) = (self.path.last().members(), &*self.plane);
        self.ticks += ticks::ARC_TIE.of(members.len());
        if self.has_rows {
            self.ties.load(self.rows.member_scores(plane, new.point), new.score);
        } else {
            let needed = self.needed(&parent.node).map_or(0, |needed| needed(plane, new.point));
            let tables = (plane, &mut self.pencils.of_size(members.len()));
            self.ties.load(screen::member_scores(tables, members, (new.point, needed)), new.score);
        }
        let tables = (plane, self.pencils.of_size(members.len() - 1));
        self.ties.is_special(tables, (members, new.point), &mut parent.labeller)
    }
}

impl Candidates for PlaneArcs {
    type Candidate = Candidate;
    const DESCENDS: bool = true;

    fn root(&mut self, empty: Node) -> Result<Option<(Node, Position)>> {
        Ok(Some(self.tree.root(empty)))
    }

    #[inline(always)]
    fn begin(&mut self, parent: &mut Parent) {
        let (columns, plane) = (&parent.node.columns, &*self.plane);
        let points = || columns.iter().map(|&(column, _)| plane.number(column));
        let known = match parent.is_reached_in_place {
            true => columns.len() - 1,
            false => self.path.shared_with(points()),
        };
        self.path.truncate(known);
        points().skip(known).for_each(|new| self.path.push(new, plane, &self.pencils.units));
        let set = self.path.last();
        self.ticks += ticks::ARC_PARENT.of(set.free().len());
        self.has_batch = self.sizes[columns.len()]
            .to_next
            .is_some_and(|more| parent.is_certified || set.may_grow_by(more, plane, self.tree.r));
    }

    #[inline(always)]
    fn next_batch(&mut self, _: &mut Parent, batch: &mut Vec<Candidate>) -> Result<bool> {
        if !std::mem::take(&mut self.has_batch) {
            return Ok(false);
        }
        // The screen writes the candidates that it keeps.
        batch.resize(self.path.last().free().len(), Candidate::default());
        Ok(true)
    }

    fn pause(&mut self) -> Option<Vec<u32>> {
        None
    }

    #[inline(always)]
    fn accept(&mut self, parent: &Parent, new: Candidate) -> Position {
        let (set, plane, r) = (self.path.last(), &*self.plane, self.tree.r);
        let support = set.members().len() + 1;
        let Size { is_wanted, is_verified, to_next } = self.sizes[support];
        let is_wanted =
            is_wanted && !(self.tree.keeps_complete && set.has_room_after(new.point, 1, plane, r));
        let extends = to_next.is_some_and(|more| parent.is_certified || set.free().len() > more);
        Position { dimension: 3, support, is_wanted, is_verified, extends }
    }

    fn child(&self, parent: &Parent, new: Candidate) -> Node {
        parent.node.with_column(self.new_column(new))
    }

    #[inline(always)]
    fn new_column(&self, new: Candidate) -> Vector {
        self.plane.vectors[usize::from(new.point)]
    }

    #[inline(always)]
    fn is_complete(&mut self, new: Candidate) -> bool {
        !self.path.last().has_room_after(new.point, 1, &self.plane, self.tree.r)
    }

    #[inline(always)]
    fn ticks(&self, _: u64) -> u64 {
        self.ticks + (self.siblings.frames.work + self.ties.frames.work) * ticks::ARC_COORDINATES
    }
}

impl Orbits for PlaneArcs {
    /// The first candidate of an orbit represents it.
    #[inline(always)]
    fn is_representative(&mut self, parent: &mut Parent, new: Candidate) -> bool {
        let plane = &*self.plane;
        if let Some(is_new) = self.siblings.is_new(plane, (new.point, new.look())) {
            return is_new;
        }
        let members = self.path.last().members();
        let mut scores = self.pencils.of_size(members.len() - 1);
        self.siblings.find_group(plane, parent, self.ties.colours_of(plane, &mut scores, members));
        self.siblings.meets_new_orbit(plane, new.point)
    }
}

impl ParentRule for PlaneArcs {
    #[inline(always)]
    fn screen(&mut self, parent: &mut Parent, batch: &mut Vec<Candidate>) {
        let (set, plane, has_classes) = (self.path.last(), &*self.plane, self.tree.r > 2);
        let needed = self.needed(&parent.node);
        self.has_rows = needed.is_none()
            && self.rows.repays(plane, set)
            && self.rows.load(plane, &mut self.pencils, set.members());
        let tables = (plane, &mut self.pencils);
        match needed {
            Some(needed) => {
                screen::one_by_one(tables, (set, has_classes), |new| needed(plane, new), batch)
            }
            None if self.has_rows => self.rows.screen(tables, set, batch),
            None if has_classes => screen::one_by_one(tables, (set, has_classes), |_| 0, batch),
            None => screen::member_by_member(tables, set, batch),
        }
        self.siblings.begin(batch.len());
    }

    #[inline(always)]
    fn is_special(&mut self, parent: &mut Parent, new: Candidate) -> bool {
        !new.ties() || self.wins_tie(parent, new)
    }
}

impl DoubleCount for PlaneArcs {
    fn extensions(&mut self, _: &Parent, batch: &[Candidate]) -> Result<(BigUint, BigUint)> {
        Ok((batch.len().into(), 1u8.into()))
    }

    fn removals(&self, child: &Node) -> usize {
        removable_columns(Space::new(self.plane.field), child).count()
    }

    fn group_order(&mut self, labeller: &mut Labeller, node: &Node) -> BigUint {
        let (plane, mut scores) = (&*self.plane, self.pencils.of_size(node.columns.len() - 1));
        let points = || node.columns.iter().map(|&(column, _)| plane.number(column));
        let members =
            Vec::from_iter(points().map(|x| Entry::new(x, points(), plane, scores.units)));
        match self.ties.group_order(plane, &mut scores, &members) {
            Some(collineations) => (collineations * (plane.q - 1)).into(),
            None => labeller.order_of(node, |_| false),
        }
    }

    fn level(&self, node: &Node) -> usize {
        node.columns.len() - 3
    }
}
