//! Canonical augmentation (McKay, 1998): the one loop, and the traits that a step gives it.

mod branch;
mod chain;
mod children;
mod descent;
mod double_count;
mod made;
mod output;
mod piece;
mod search;
mod step;
mod tree;

pub(crate) use branch::{Branch, Cache, Cursor};
pub(crate) use chain::Chain;
pub use double_count::Balance;
pub(crate) use double_count::{WholeLevel, scale};
pub(crate) use made::Made;
pub use output::Effort;
pub(crate) use output::{Found, Level, Output, Position, Properties, Told};
pub use piece::Slice;
pub(crate) use piece::{Division, Piece};
pub(crate) use search::{Augmentation, Expand, Setup};
pub(crate) use step::{Candidates, DoubleCount, Orbits, Parent, ParentRule};
pub(crate) use tree::{Offer, StepEntry, TreeRequest, TreeSpec};
