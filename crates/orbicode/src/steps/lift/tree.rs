//! Which lifts can still lead to a cell, and whether their tables fit.

use std::ops::Range;

use super::candidates::forward::Hardness;
use super::lifting::{Constraints, MAX_ENTRIES, Parts, split_bound};
use crate::augment::{Made, Position};
use crate::geometry::{Messages, Node, Space};
use crate::problem::{Family, griesmer};
use crate::rule::label::Labeller;
use crate::rule::seeded::Reduction;
use crate::tuning::Thresholds;

/// A parent has at most this many words, since each lift is checked against all of them.
const MAX_WORDS: usize = 1 << 20;

/// The multiplicity of the special point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum SpecialMultiplicity {
    /// Parents are then short and few. No part of a split may exceed the new multiplicity.
    Largest,
    /// Nearly every lift then adds one column, so a child can filter its parent's list of rows.
    Least,
    /// Any that leads back to a seed.
    Any,
}

impl SpecialMultiplicity {
    /// In the order of their stored numbers.
    pub const ALL: [Self; 3] = [Self::Largest, Self::Least, Self::Any];
}

#[derive(Clone, Debug)]
pub(crate) struct LiftTree {
    pub family: Family,
    pub special: SpecialMultiplicity,
    /// The way back to the seeds, and their dimension.
    pub seeds: Option<(Reduction, usize)>,
    pub made: Made,
    /// If so, liftings are checked forward from this hardness on.
    pub forward_from: Option<Hardness>,
    /// Whether the slots take the order that suits the congruences, even if the distance prunes.
    pub follows_congruences: bool,
}

impl LiftTree {
    pub fn new(family: Family, special: SpecialMultiplicity) -> Self {
        let (seeds, made, forward_from, follows_congruences) = Default::default();
        Self { family, special, seeds, made, forward_from, follows_congruences }
    }

    /// The tree that checks forward from this hardness on.
    pub fn forward(family: Family, light_words: usize, bits: usize) -> Self {
        let forward_from = Some(Hardness { light_words, bits });
        Self { forward_from, ..Self::new(family, SpecialMultiplicity::Largest) }
    }

    /// The bytes that one thread needs, or the limit that the family is past.
    pub fn bytes(&self) -> Result<usize, String> {
        let (family, space) = (&self.family, Space::new(self.family.symmetry.field));
        let (k, n, q) = (family.dimension(), family.longest(), space.q);
        let words = space.size(k.saturating_sub(1));
        if words > MAX_WORDS || k > space.max_dimension() {
            return Err(format!("lift needs {q}^{} words, over the limit of 2^20", k - 1));
        }
        let splits = self.most_splits();
        if splits.saturating_mul(q) > MAX_ENTRIES {
            return Err(format!(
                "lift may have to split the copies of one point in over {} ways, the limit for \
                 this field",
                MAX_ENTRIES / q
            ));
        }
        let tables = 2 * Messages::footprint(space, k.saturating_sub(1), words);
        let labeller = Labeller::footprint(family.symmetry, k, n);
        Ok(tables
            + 2 * words * n.min(space.size(k))
            + labeller
            + 128 * self.cached_splits(&Thresholds::default()))
    }

    /// How many entries the tables of splits may keep between liftings.
    pub fn cached_splits(&self, limits: &Thresholds) -> usize {
        limits.cached_splits + 2 * self.family.symmetry.field.order() * self.most_splits()
    }

    /// A bound on the splits of one point.
    fn most_splits(&self) -> usize {
        let (family, space) = (&self.family, Space::new(self.family.symmetry.field));
        let (k, n, d) = (family.dimension(), family.longest(), family.distance);
        let cap = |dimension: usize| family.multiplicity.saturating_mul(space.size(k - dimension));
        let reach = |later: usize| {
            Some(family.longest_of(later)?.saturating_sub((later - 2) * self.fewest_copies()))
        };
        let on_line = (2..=k).filter_map(reach).max().unwrap_or(0);
        let splits = |copies: usize, dimension: usize, length: usize| {
            let room = if self.special == SpecialMultiplicity::Largest {
                length.saturating_sub(copies)
            } else {
                length
            };
            let largest = room.min(length.saturating_sub(griesmer(space.q, dimension - 1, d)));
            split_bound(space.q, copies, largest.min(cap(dimension)))
        };
        // A code of dimension 1 is one heavy point. The points of later codes lie on hyperplanes.
        let first = (d..=on_line)
            .filter(|&copies| copies <= cap(1) && self.forward_from.is_none())
            .map(|copies| splits(copies, 2, on_line));
        let later = (1..=n.saturating_sub(d)).filter(|&copies| k > 2 && copies <= cap(2));
        let fresh = split_bound(family.symmetry.types_per_point(), n.min(cap(0)), n);
        first.chain(later.map(|copies| splits(copies, 3, n))).fold(fresh, usize::max)
    }

    /// The least multiplicity of a new point. A subcode may have the support of the whole code.
    pub fn fewest_copies(&self) -> usize {
        usize::from(!matches!(self.seeds, Some((Reduction::Subcode, _))))
    }

    /// The multiplicities that the new point may have, if it is to be special.
    pub fn multiplicities(&self, parent: &Node) -> Range<usize> {
        let copies = parent.columns.iter().map(|&(_, copies)| copies as usize);
        let (q, room) = (
            self.family.symmetry.field.order(),
            self.family.longest().saturating_sub(parent.length()),
        );
        let (low, high) = match self.special {
            // A point of the parent splits into at most q points.
            SpecialMultiplicity::Largest => (copies.max().unwrap_or(0).div_ceil(q), room),
            SpecialMultiplicity::Least => (1, copies.fold(room, usize::min)),
            SpecialMultiplicity::Any => (0, room),
        };
        low.max(self.fewest_copies())..high + 1
    }

    /// The weakest constraints of any cell that a child with this multiplicity can lead to.
    pub fn constraints(&self, parent: &Node, copies: usize) -> Option<Constraints> {
        let (family, dimension, length) =
            (&self.family, parent.dimension + 1, parent.length() + copies);
        let (q, step) = (family.symmetry.field.order(), family.replication());
        if !copies.is_multiple_of(step) || length < griesmer(q, dimension, family.distance) {
            return None;
        }
        let last = if family.repeated && self.special == SpecialMultiplicity::Largest {
            2
        } else {
            self.fewest_copies()
        };
        // Nothing bounds the dual distance of an arbitrary subcode.
        let dual_distance = if self.fewest_copies() == 0 { 2 } else { family.dual_distance };
        let wanted = !family.target_lengths(dimension, length).is_empty()
            && (last..=family.multiplicity).contains(&copies);
        // Shortening lowers the dual distance by at most 1, and multiplies multiplicities by at
        // most q. So the highest cell within reach asks least.
        let cap = |rise: usize| match dual_distance.saturating_sub(rise) {
            3.. => 1,
            _ => family.multiplicity.saturating_mul(q.saturating_pow(rise as u32)),
        };
        let (mut rise, mut reached, mut next) = (0, length, copies);
        for k in dimension + 1..=family.dimension() {
            // The largest multiplicity falls by a factor of at most q at each later lift.
            next = if self.special == SpecialMultiplicity::Largest {
                next.div_ceil(q)
            } else {
                self.fewest_copies()
            };
            next = next.next_multiple_of(step);
            // The columns still to come lie in a subspace, which has only so many points.
            let points = Space::new(family.symmetry.field).point_count(k - dimension);
            let longest = length.saturating_add(points.saturating_mul(family.multiplicity));
            let nearest = family.lengths_from(k, reached + next.max(last)).first();
            let fits = nearest.is_some_and(|&n| family.allows_zero_columns || n <= longest);
            if fits && copies <= cap(k - dimension) {
                rise = k - dimension;
            }
            reached += next;
        }
        let (least, largest) = match self.special {
            SpecialMultiplicity::Largest => (1, copies),
            SpecialMultiplicity::Least => (copies, cap(rise)),
            SpecialMultiplicity::Any => (1, cap(rise)),
        };
        let is_tight = (rise == 0 && self.special != SpecialMultiplicity::Any)
            || (family.dual_distance <= 2 && family.multiplicity >= length);
        let whole_points = family.symmetry.types_per_point() == 1;
        (wanted || rise > 0).then_some(Constraints {
            parts: Parts {
                copies,
                least,
                // The projection from a point keeps the distance, so it cannot be too short.
                largest: largest.min(length - griesmer(q, dimension - 1, family.distance)),
                step: if whole_points { step } else { 1 },
            },
            dual_distance: dual_distance.saturating_sub(rise),
            position: Position {
                dimension,
                support: length,
                is_wanted: wanted,
                is_verified: is_tight,
                extends: rise > 0,
            },
        })
    }
}
