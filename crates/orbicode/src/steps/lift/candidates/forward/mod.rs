//! A source for liftings with few rows among many dead ends: it places the child's points one at a
//! time, and *checks forward* (Haralick and Elliott, 1980).
//!
//! Each slot keeps its *free* values, which are those that a further point can take. A subspace that
//! fills up takes its points from all slots at once. The slot with the fewest values to spare is
//! filled next, and a branch ends as soon as some slot falls short.
//!
//! A cursor counts in this order. So all that decides it is part of the method `lift-forward`, and
//! none of it is a threshold.

mod layers;
mod search;
mod sections;
mod suits;
mod tables;

pub(super) use layers::{Leading, arranged};
pub(super) use search::Forward;
pub(super) use suits::suits;
pub(crate) use suits::{Hardness, offer};

/// A set of slots. Slot 0 is in none.
type SlotSet = u128;

fn members(mut set: SlotSet) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let slot = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(slot)
    })
}
