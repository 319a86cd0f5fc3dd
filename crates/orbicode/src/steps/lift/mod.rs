//! The step `lift`: it adds a row, and all copies of a new point. The parent is the projection from
//! that point, which is the code shortened there with its zero columns dropped.
//!
//! Equal columns are interchangeable, so a new row is given by a *split* of each column's copies
//! among the elements of the field. `docs/method.md` has a worked example.

mod candidates;
mod double_count;
mod holes;
mod lifting;
mod line;
mod moments;
mod orbits;
mod screen;
mod step;
mod tree;

pub(crate) use tree::SpecialMultiplicity;
