//! `arcs` in a plane that is small enough for a table of all joins. Each point has one pencil, which
//! a child inherits, and ties are broken by coordinates.

mod frames;
mod free_points;
mod rows;
mod screen;
mod siblings;
mod step;
mod tables;
mod ties;

pub(super) use step::PlaneArcs;
pub(super) use tables::Plane;
