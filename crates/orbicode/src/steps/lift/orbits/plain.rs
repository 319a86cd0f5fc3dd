//! The maps on rows, a slot at a time. This serves every field and length.

use super::action::{Action, Maps};
use crate::kernel::Isa;
use crate::steps::lift::lifting::{Lifting, Split};

#[derive(Default)]
pub(super) struct Plain;

impl Action for Plain {
    type Row = Vec<Split>;

    fn encode(&self, _: impl Isa, lifting: &Lifting, row: &[Split]) -> Self::Row {
        settled(lifting, row.to_vec())
    }

    fn decode(&self, row: &Self::Row, out: &mut Vec<Split>) {
        out.extend_from_slice(row);
    }

    fn is_same(_: impl Isa, a: &Self::Row, b: &Self::Row) -> bool {
        a == b
    }

    fn hash(_: impl Isa, row: &Self::Row) -> u64 {
        xxhash_rust::xxh3::xxh3_64(bytemuck::must_cast_slice(row))
    }

    fn is_less(_: impl Isa, a: &Self::Row, b: &Self::Row) -> bool {
        a < b
    }

    fn least_multiple(&self, _: impl Isa, lifting: &Lifting, row: Self::Row) -> Self::Row {
        least_multiple(lifting, row)
    }

    fn apply(
        &self,
        _: impl Isa,
        lifting: &Lifting,
        maps: &Maps,
        g: usize,
        row: &Self::Row,
    ) -> Self::Row {
        moved(lifting, maps, g, row)
    }

    fn shift(
        &self,
        _: impl Isa,
        lifting: &Lifting,
        i: usize,
        by: u8,
        row: &Self::Row,
    ) -> Option<Self::Row> {
        shifted(lifting, i, by, row)
    }
}

/// These two also serve the beginning of a row, if the map keeps its slots.
pub(super) fn moved(lifting: &Lifting, maps: &Maps, g: usize, row: &[Split]) -> Vec<Split> {
    let (splits, field, (moves, power)) =
        (&lifting.splits, lifting.parent.space.field, maps.group.get(g));
    let mut image = vec![0; row.len()];
    for (&(to, scalar), &split) in moves.iter().zip(row) {
        image[to as usize] = splits.scale(splits.frobenius(split, power), field.inv(scalar));
    }
    let image = settled(lifting, image);
    if maps.takes_least_multiple { least_multiple(lifting, image) } else { image }
}

/// The least of the multiples of a row in normal form, if no pivot is loose and q <= 32. The first
/// few slots nearly always decide.
pub(super) fn least_multiple(lifting: &Lifting, mut row: Vec<Split>) -> Vec<Split> {
    let (parent, splits, q) = (&lifting.parent, &lifting.splits, lifting.parent.space.q);
    let (mut scalars, mut count) = ([(0, 0); 32], q - 1);
    let pivots = &parent.pivots[..parent.pivots.partition_point(|&pivot| pivot < row.len())];
    // A single copy at a pivot has the value 0, which all scalars keep.
    let are_single = pivots.iter().all(|&pivot| parent.copies[pivot] == 1);
    let first = (1..).find(|slot| !are_single || !pivots.contains(slot)).unwrap_or(1);
    for (entry, c) in scalars.iter_mut().zip(parent.space.field.units()) {
        let at_pivots = pivots.iter().filter(|_| !are_single);
        let shifts = at_pivots.map(|&pivot| splits.to_least[splits.scale(row[pivot], c) as usize]);
        *entry = (c, shifts.rev().fold(0, |message, shift| message * q as u32 + u32::from(shift)));
    }
    for (slot, split) in row.iter_mut().enumerate().skip(first) {
        if let [(c, message)] = scalars[..count] {
            *split = splits.shift(splits.scale(*split, c), parent.value(slot, message as usize));
            continue;
        }
        let (given, mut kept) = (std::mem::replace(split, Split::MAX), 0);
        for i in 0..count {
            let (c, message) = scalars[i];
            let image = splits.shift(splits.scale(given, c), parent.value(slot, message as usize));
            kept = if image < *split { 0 } else { kept };
            *split = image.min(*split);
            if image == *split {
                (scalars[kept], kept) = ((c, message), kept + 1);
            }
        }
        count = kept;
    }
    row
}

pub(super) fn shifted(lifting: &Lifting, i: usize, by: u8, row: &[Split]) -> Option<Vec<Split>> {
    let (space, split) = (lifting.parent.space, row[lifting.parent.pivots[i]]);
    let is_fixed = lifting.splits.shift(split, by) == split;
    is_fixed.then(|| plus_codeword(lifting, row.to_vec(), space.index(space.at(i, by))))
}

/// Adds a codeword that makes the split of each pivot least, as far as the row reaches.
pub(super) fn settled(lifting: &Lifting, row: Vec<Split>) -> Vec<Split> {
    let splits = lifting.parent.pivots.iter().filter_map(|&pivot| row.get(pivot));
    let shifts = splits.map(|&split| lifting.splits.to_least[split as usize]);
    let message =
        shifts.rev().fold(0, |message, shift| message * lifting.parent.space.q + shift as usize);
    plus_codeword(lifting, row, message)
}

fn plus_codeword(lifting: &Lifting, mut row: Vec<Split>, message: usize) -> Vec<Split> {
    for (slot, split) in row.iter_mut().enumerate() {
        *split = lifting.splits.shift(*split, lifting.parent.value(slot, message));
    }
    row
}
