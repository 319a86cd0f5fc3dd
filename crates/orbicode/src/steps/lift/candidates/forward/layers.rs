//! The slots come in *layers*, and one layer is filled before the next. So the beginning of a row
//! is known early, and can be tested against its images.

use rustc_hash::FxHashSet;

use super::suits::splits;
use super::{SlotSet, members};
use crate::geometry::Node;
use crate::rule::label::Labeller;
use crate::steps::lift::lifting::Slots;
use crate::steps::lift::orbits::{MOST_LEADING, Test};

/// At most this many sets of slots of one size are searched for a symmetric one.
const MAX_SETS: usize = 1 << 16;
/// The leading slots have at most about so many rows, since each is tested.
const MAX_BEGINNINGS: usize = 1 << 17;
/// Beginnings are not sought elsewhere if fewer than one in so many sets of slots can hold one.
const SELDOM: usize = 16;

#[derive(Clone, Copy)]
pub(super) struct Layer {
    /// The slot after its last.
    pub end: usize,
    pub test: Test,
}

/// The first slots of a parent of dimension 2.
#[derive(Clone, Copy, Default)]
pub(crate) struct Leading {
    pub count: usize,
    /// Whether the group takes them to many of the sets of that size.
    pub are_everywhere: bool,
}

/// Puts the points of a parent of dimension 2 in order, and says which lead. A line has no
/// subspaces for its group to keep. So a few heavy points lead that have a large stabiliser.
pub(crate) fn arranged(node: &Node, labeller: &mut Labeller) -> (Node, Leading) {
    let mut node = node.clone();
    node.columns.sort_by_key(|&(_, copies)| std::cmp::Reverse(copies));
    let (types, copies) = node.coloured_types(|_| false);
    let (n, q) = (types.len(), labeller.symmetry().field.order());
    let maps = labeller.group(2, &types, &copies).iter();
    let images = |(moves, _): (&[(u32, u8)], _)| moves.iter().map(|it| it.0 as usize).collect();
    let mut maps: Vec<Vec<usize>> = maps.map(images).collect();
    maps.retain(|map| !map.iter().copied().eq(0..n));
    let weight = |set| members(set).map(|j| copies[j] as usize).sum::<usize>();
    // The cost of a set is its orbit, doubled for each column by which it is lighter than need be.
    let (mut best, mut sets) = ((usize::MAX, 0, false), n * n.saturating_sub(1) / 2);
    for size in 3..=(n / 2).min(MOST_LEADING) {
        sets = sets * (n + 1 - size) / size;
        let (mut set, mut seen): (SlotSet, _) = ((1 << size) - 1, FxHashSet::default());
        let heaviest = weight(set);
        let rows: f64 =
            members(set).map(|j| splits(q, copies[j] as usize, 1).max(q as f64)).product();
        let beginnings = rows as usize / (q * q);
        if maps.is_empty() || sets > MAX_SETS || beginnings > MAX_BEGINNINGS {
            break;
        } else if beginnings <= q {
            // The normal form leaves these slots one row, so no map could gain.
            continue;
        }
        while set >> n == 0 {
            let (mut orbit, mut next) = (Vec::from_iter(seen.insert(set).then_some(set)), 0);
            while let Some(&from) = orbit.get(next) {
                let images = maps.iter().map(|map| members(from).map(|j| 1 << map[j]).sum());
                orbit.extend(images.filter(|&image| seen.insert(image)));
                next += 1;
            }
            let cost = orbit.len() << (heaviest - weight(set)).min(16);
            best = if (1..best.0).contains(&cost) {
                (cost, set, SELDOM * orbit.len() >= sets)
            } else {
                best
            };
            // The next larger number with as many bits.
            let carried = set + (set & set.wrapping_neg());
            set = carried | (set ^ carried) >> (2 + set.trailing_zeros());
        }
    }
    let order = members(best.1).chain(members(!best.1 & ((1 << n) - 1)));
    node.columns = order.map(|j| node.columns[j]).collect();
    (node, Leading { count: best.1.count_ones() as usize, are_everywhere: best.2 })
}

/// Each pivot is a layer, so that its normal form is tested at once. The others end with the
/// subspaces of the flag, or with the `leading` slots. The last layer is the rest of the row.
pub(super) fn layers(parent: &Slots, leading: usize) -> Vec<Layer> {
    let (mut layers, slots) = (Vec::new(), parent.columns.len());
    for (rank, &pivot) in parent.pivots.iter().enumerate() {
        if layers.last().is_some_and(|last: &Layer| last.end < pivot) {
            layers.push(Layer { end: pivot, test: Test::Group });
        }
        let is_early = pivot == rank + 1 && parent.copies[pivot] > 1;
        layers.push(Layer {
            end: pivot + 1,
            test: if is_early { Test::Scalars } else { Test::Form },
        });
    }
    // The scalars fix a row that is zero at the pivots, so they need one more slot.
    if parent.pivots.last() == Some(&parent.dimension) && leading != parent.dimension + 1 {
        layers.push(Layer { end: parent.dimension + 2, test: Test::Scalars });
    }
    layers.extend((leading > 0).then_some(Layer { end: leading + 1, test: Test::Group }));
    layers.retain(|layer| layer.end < slots);
    layers.push(Layer { end: slots, test: Test::Form });
    layers
}
