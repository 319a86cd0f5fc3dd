//! Tests the beginning of a row against the beginnings that lie elsewhere in it.
//!
//! A map of the parent's group that takes some filled slots to the leading ones gives the beginning
//! of an image of the row, whatever the other slots will hold. If that beginning is less than the
//! row's own, the row is not the least of its orbit. So once the rows with one beginning are done, no
//! later row may hold that beginning anywhere. This gains most where the stabiliser of the leading
//! slots gains least: in a large group that moves them nearly everywhere.

use rustc_hash::{FxHashMap, FxHashSet};

use super::action::Maps;
use super::plain;
use crate::geometry::Vector;
use crate::rule::label::Labeller;
use crate::rule::ticks;
use crate::steps::lift::lifting::{Lifting, Split};

/// So many slots may lead.
pub(crate) const MOST_LEADING: usize = 6;

/// A map, as far as the leading slots go and up to the scalars. Each of them takes the split of a
/// slot, under one power of Frobenius, times a factor.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Pull {
    sources: [(u8, u8); MOST_LEADING],
    power: u8,
}

#[derive(Default)]
pub(crate) struct Elsewhere {
    /// The parent that the maps are for, and its number of leading slots. A resumed node finds them
    /// ready, so they cost no ticks.
    parent: (Vec<Vector>, Vec<u32>, usize),
    /// By their sets of sources.
    pulls: FxHashMap<u128, Vec<Pull>>,
}

impl Elsewhere {
    /// The pivots must be among the `leading` slots, and none may be loose.
    pub fn begin(&mut self, lifting: &Lifting, labeller: &mut Labeller, leading: usize) {
        let (parent, symmetry, mut maps) =
            (&lifting.parent, lifting.family.symmetry, Maps::default());
        let group = labeller.group(parent.dimension, &parent.columns[1..], &parent.copies[1..]);
        maps.set_group(lifting, Some(group));
        let key = (parent.columns.clone(), parent.copies.clone(), leading);
        if std::mem::replace(&mut self.parent, key) == self.parent {
            return;
        }
        let (field, mut generators) = (symmetry.field, Vec::new());
        for (moves, power) in maps.group.iter() {
            let mut inverse = vec![(0, 1); moves.len()];
            for (&(to, scalar), from) in moves.iter().zip(0..) {
                inverse[to as usize] = (from, field.inv(scalar));
            }
            generators.push((inverse, power));
        }
        let identity = Pull { sources: std::array::from_fn(|i| (i as u8 + 1, 1)), power: 0 };
        let (mut seen, mut open) = (FxHashSet::from_iter([identity]), vec![identity]);
        self.pulls.clear();
        while let Some(pull) = open.pop() {
            let slots = pull.sources[..leading].iter().map(|&(slot, _)| 1 << slot).sum();
            self.pulls.entry(slots).or_default().push(pull);
            for (inverse, power) in &generators {
                let mut next = pull;
                for (slot, factor) in &mut next.sources[..leading] {
                    let (from, by) = inverse[usize::from(*slot)];
                    (*slot, *factor) =
                        (from, field.mul(*factor, field.frobenius(by, pull.power.into())));
                }
                let first = next.sources[0].1;
                next.sources[..leading].iter_mut().for_each(|it| it.1 = field.div(it.1, first));
                next.power = ((usize::from(pull.power) + power) % field.degree()) as u8;
                open.extend(seen.insert(next).then_some(next));
            }
        }
    }

    pub fn leading(&self) -> usize {
        self.parent.2
    }

    /// Whether a lesser beginning lies on the `last` slot and some `others`. The row must be
    /// written on all of those, and on the leading slots.
    pub fn beats(
        &self,
        lifting: &Lifting,
        row: &[Split],
        (last, others): (usize, u128),
        ticks: &mut u64,
    ) -> bool {
        let (splits, leading) = (&lifting.splits, self.leading());
        let mut subset = others;
        while subset != 0 {
            let is_sized = subset.count_ones() as usize + 1 == leading;
            let pulls = is_sized.then(|| self.pulls.get(&(subset | 1 << last))).flatten();
            for Pull { sources, power } in pulls.into_iter().flatten() {
                *ticks += ticks::PREFIX_IMAGE.of(leading);
                let pulled = |&(slot, factor): &(u8, u8)| {
                    splits.scale(splits.frobenius(row[usize::from(slot)], (*power).into()), factor)
                };
                let image = row[..1].iter().copied().chain(sources[..leading].iter().map(pulled));
                let image = plain::settled(lifting, image.collect());
                if plain::least_multiple(lifting, image)[..] < row[..=leading] {
                    return true;
                }
            }
            *ticks += ticks::TRY_MAP;
            subset = (subset - 1) & others;
        }
        false
    }
}
