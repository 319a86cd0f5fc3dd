//! Canonical augmentation on one thread, in units that can be split, saved and resumed.
//!
//! A thread's whole state is a stack of [`Unit`]s. It pops one and calls [`Walker::expand`], which
//! does a bounded batch of work and pushes what is left. Units are independent of each other, so
//! any of them may be stolen, stored or sampled.

mod profile;
mod tally;
mod unit;
mod walker;

pub use crate::augment::{Balance, Effort, Slice};
pub(crate) use crate::augment::{Branch, Cursor, Division, Piece, Properties, Told};
pub(crate) use crate::geometry::Node;
pub(crate) use profile::Profile;
pub use tally::{LevelStats, Mass, Tally};
pub use unit::Unit;
pub use walker::{Prune, Sink, Walker};
