//! Decides which new rows give a child: one from each orbit, if its new point is special.

mod audit;
mod batch;
mod rows;
mod words;

use std::cmp::Ordering;
use std::sync::Arc;

use num_bigint::BigUint;

use super::census::Census;
use super::gauge::Gauge;
use super::orbits::{Binary, Orbits};
use super::parent::Parent;
use super::shape::{LiftShape, Pivot};
use super::splits::Split;
use super::task::Task;
use crate::equivalence::Symmetry;
use crate::geometry::Vector;
use crate::step::seeded::{Ancestors, Lineage};
use batch::Batch;
pub(super) use words::Supply;

use crate::kernel::{Isa, Level, vectorised};
use crate::label::{Labeller, colour};
use crate::step::screen::{RowScreen, Scores};
use crate::step::{Effort, Node};

/// With more codewords than this, the screen costs more than finding an orbit. The order
/// changes no result, and the unit tests must reach both with small codes.
const SCREEN_FIRST: usize = if cfg!(test) { 128 } else { 2048 };

pub(super) struct Judge {
    level: Level,
    symmetry: Symmetry,
    labeller: Labeller,
    /// The rule of a search from seeds, which replaces the screen and the labeller's.
    seeded: Option<(Lineage, Arc<Ancestors>)>,
    /// The candidates so far, in an audit.
    census: Option<Census>,
    parent_order: Option<BigUint>,
    pub screen: RowScreen,
    orbits: Orbits,
    has_group: bool,
    binary: Binary,
    has_binary: bool,
    /// How many rows and beginnings of rows of this parent have come.
    seen: usize,
    batch: Batch,
    /// The rows of a batch that have not been rejected.
    alive: Vec<u32>,
    row: Vec<Split>,
    /// The slots that can hold a rival of the new point, the strongest first.
    contenders: Vec<usize>,
    /// For each slot, the values whose points tie with the new one.
    tied: Vec<u32>,
    types: Vec<Vector>,
    colours: Vec<u32>,
    /// The row of the child that was last accepted.
    pub accepted: Vec<Split>,
    pub effort: Effort,
}

impl Judge {
    pub fn new(shape: &LiftShape, level: Level) -> Self {
        let (family, symmetry, ancestors) =
            (&shape.family, shape.family.symmetry, shape.ancestors.clone());
        // Children that sift their parent's list gain most from short lists.
        let scores = if shape.pivot == Pivot::Least { Scores::HEAVY } else { Scores::LIGHT };
        Self {
            seeded: ancestors.map(|ancestors| (Lineage::new(symmetry, level), ancestors)),
            census: None,
            parent_order: None,
            level,
            symmetry,
            labeller: Labeller::new(symmetry, level).with_distance(family.distance),
            screen: RowScreen::new(family, scores),
            orbits: Orbits::default(),
            has_group: false,
            binary: Binary::default(),
            has_binary: false,
            seen: 0,
            batch: Batch::new(symmetry.field.order()),
            alive: Vec::new(),
            row: Vec::new(),
            contenders: Vec::new(),
            tied: Vec::new(),
            types: Vec::new(),
            colours: Vec::new(),
            accepted: Vec::new(),
            effort: Effort::default(),
        }
    }

    #[inline(always)]
    pub fn load(&mut self, isa: impl Isa, parent: &Parent) {
        self.screen.prepare(isa, parent.space.q, parent.words(), &parent.values, &parent.copies);
        (self.has_group, self.has_binary, self.seen, self.parent_order) = (false, false, 0, None);
        self.batch.begin_parent();
        self.tied.clear();
        self.tied.resize(parent.columns.len(), 0);
        self.effort.ticks += (parent.columns.len() * (150 + 12 * parent.values.width())) as u64;
    }

    pub fn begin(&mut self, task: &Task, is_audited: bool) {
        self.census = is_audited.then(Census::default);
        let can_tie = |&slot: &usize| task.parent.copies[slot] as usize >= task.demand.parts.copies;
        self.contenders.clear();
        self.contenders.extend((1..task.slots()).filter(can_tie));
        self.contenders.sort_unstable_by_key(|&slot| self.screen.lead(slot));
        self.tied.fill(0);
        self.batch.begin_task();
        self.orbits.reset(task);
    }

    /// The parent's codewords, once rows have been weighed.
    pub fn gauge(&self) -> &Gauge {
        &self.batch.gauge
    }

    pub fn ticks(&self) -> u64 {
        self.effort.ticks + self.orbits.ticks + self.batch.ticks + self.labeller.effort()
    }

    pub fn take_effort(&mut self) -> Effort {
        self.effort.ticks += std::mem::take(&mut self.orbits.ticks) + self.labeller.take_effort();
        self.effort.ticks += std::mem::take(&mut self.batch.ticks);
        self.effort.searches = std::mem::take(&mut self.labeller.searches);
        std::mem::take(&mut self.effort)
    }

    /// Whether a column type is a whole point, and its values fit a mask.
    #[inline(always)]
    fn can_screen(&self) -> bool {
        self.symmetry.scalars + 1 == self.symmetry.field.order()
            && self.symmetry.scalars < 32
            && self.seeded.is_none()
    }

    #[inline(never)]
    fn represent(&mut self, task: &Task, row: &[Split], ordered: bool) -> bool {
        self.find_group(task.parent);
        vectorised!(self.level, |isa| self.orbits.represent(
            isa,
            task,
            row,
            ordered,
            &mut self.accepted
        ))
    }

    fn find_group(&mut self, parent: &Parent) {
        if std::mem::replace(&mut self.has_group, true) {
            return;
        }
        let (slots, field) = (parent.columns.len(), parent.space.field);
        let found =
            self.labeller.group(parent.dimension, &parent.columns[1..], &parent.copies[1..]);
        let group = &mut self.orbits.maps.group;
        group.clear(slots);
        for (moves, power) in found.iter() {
            // A common scalar on the parent is one on the row, and comes below.
            let is_scalar = (0..).zip(moves).all(|(j, &pair)| pair == (j, moves[0].1));
            if !(is_scalar && power == 0 && self.symmetry.types_per_point() == 1) {
                let moves = moves.iter().map(|&(to, scalar)| (to + 1, scalar));
                group.push([(0, 1)].into_iter().chain(moves), power);
            }
        }
        if field.order() > 2 {
            group.push((0..slots as u32).map(|slot| (slot, field.exp(1))), 0);
        }
    }

    /// The later rungs of the parent test, on the points that the screen left tied.
    #[inline(never)]
    fn is_special(&mut self, task: &Task, row: &[Split]) -> bool {
        self.effort.tests += 1;
        self.effort.ticks += 200 + 12 * row.len() as u64;
        let dimension = task.parent.dimension;
        if let Some((lineage, ancestors)) = &mut self.seeded {
            let is_special = lineage.is_special(
                ancestors,
                &child(task, row),
                task.parent.space.at(dimension, 1),
            );
            self.effort.ticks += lineage.take_ticks();
            return is_special;
        }
        let Some(first_new) = self.colour_child(task, row) else { return false };
        self.labeller.is_special(dimension + 1, &self.types, &self.colours, first_new)
    }

    /// Lists the child's types, and returns where the new ones begin, unless a point is too full.
    fn colour_child(&mut self, task: &Task, row: &[Split]) -> Option<usize> {
        let (parent, space) = (task.parent, task.parent.space);
        self.types.clear();
        self.colours.clear();
        let (mut first_new, screened) = (0, self.can_screen());
        for slot in (1..row.len()).chain([0]) {
            first_new = self.types.len();
            for &(value, count) in task.splits.parts(row[slot]) {
                let is_rival = screened && (slot == 0 || self.tied[slot] >> value & 1 == 1);
                self.types.push(parent.columns[slot] | space.at(parent.dimension, value));
                self.colours.push(colour(count.into(), is_rival));
            }
        }
        (screened || self.mark_fullest_points(task)).then_some(first_new)
    }

    /// With no screen, the rivals are all types on the points that are as full as the new one.
    /// Says whether none is fuller.
    fn mark_fullest_points(&mut self, task: &Task) -> bool {
        let (space, own) = (task.parent.space, task.demand.parts.copies as u32);
        let copies = self.colours.iter().map(|&behind| behind - colour(0, false));
        let points: Vec<_> = self.types.iter().map(|&v| space.point(v)).zip(copies).collect();
        for (slot, &(point, copies)) in self.colours.iter_mut().zip(&points) {
            let on_point = points.iter().filter(|&&(other, _)| other == point);
            match on_point.map(|&(_, copies)| copies).sum::<u32>().cmp(&own) {
                Ordering::Greater => return false,
                order => *slot = colour(copies, order.is_eq()),
            }
        }
        true
    }
}

/// The child that a row gives. Its new point comes last.
pub(super) fn child(task: &Task, row: &[Split]) -> Node {
    let (parent, top) = (task.parent, task.parent.space.at(task.parent.dimension, 1));
    let mut columns = Vec::with_capacity(task.demand.length.min(row.len() * parent.space.q));
    let mut lift = |column: Vector, split: Split| {
        for &(value, count) in task.splits.parts(split) {
            columns.push((column | (top * Vector::from(value)), u32::from(count)));
        }
    };
    parent.columns.iter().zip(row).skip(1).for_each(|(&column, &split)| lift(column, split));
    lift(0, row[0]);
    Node { dimension: parent.dimension + 1, columns }
}

/// Adds the last row of that child's matrix. The other rows are the same for all of a task.
#[inline(always)]
pub(super) fn push_last_row(rows: &mut Vec<u8>, task: &Task, row: &[Split]) {
    let (mut next, end) = (rows.len(), rows.len() + task.demand.length);
    rows.resize(end + 8, 0);
    let out = rows.as_mut_slice();
    for (&split, &copies) in row.iter().zip(&task.parent.copies).skip(1) {
        task.splits.spell(split, copies as usize, &mut out[next..]);
        next += copies as usize;
    }
    task.splits.spell(row[0], task.demand.parts.copies, &mut out[next..]);
    rows.truncate(end);
}
