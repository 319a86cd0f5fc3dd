//! Orbits of new rows under the parent's group, the scalars and the addition of codewords.
//!
//! An orbit is represented by its least row in normal form. So the choice depends neither on where
//! an expansion began nor on the source of the rows. There are two tests: the *closure* of a row
//! under the generators, which always works, and a list of *maps* on packed binary rows, which is
//! faster and settles the matter if it holds the whole group. Once the closure has met large orbits,
//! `least_image` takes its place.

mod action;
mod binary;
mod closure;
mod elsewhere;
mod least_image;
mod packed;
mod plain;
mod prefix;
mod test;

pub(super) use elsewhere::{Elsewhere, MOST_LEADING};
pub(super) use prefix::{Prefixes, Test};
pub(super) use test::RowOrbits;
