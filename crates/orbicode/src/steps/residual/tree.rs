//! A tree of `residual` serves cells of one dimension. Another tree makes its parents.

use super::lattice::Modulus;
use super::symmetry::MAX_ORDER;
use crate::augment::Position;
use crate::geometry::Space;
use crate::problem::{Family, Sections};

/// The most points of the affine space. The lattice has a generator for each.
pub(super) const MAX_POINTS: usize = 1 << 10;
/// Slacks and multiplicities are bytes, and so is twice a slack.
const MAX_SLACK: usize = 127;
pub(super) const MAX_LENGTH: usize = 255;

#[derive(Clone, Debug)]
pub(super) struct ResidualTree {
    pub family: Family,
    /// The numbers of non-zero columns that are wanted, in rising order.
    pub lengths: Vec<usize>,
    pub width: usize,
    /// If so, the parents are given residual codes, and need not fill a largest hyperplane.
    pub is_seeded: bool,
    pub is_complete: bool,
}

/// The congruences do not know that multiplicities are never negative. So the search meets too many
/// false solutions unless the columns off a hyperplane fill a good part of the affine space.
pub(crate) fn is_dense(family: &Family) -> bool {
    10 * family.distance >= Space::new(family.symmetry.field).size(family.dimension() - 1)
}

/// Whether the search for affine points can hold the [n, k] codes of a family.
pub(crate) fn can_extend(family: &Family, n: usize, k: usize) -> bool {
    let (space, largest) = (Space::new(family.symmetry.field), n.saturating_sub(family.distance));
    // The smaller the fixed hyperplane, the less slack there is.
    let slack = (space.q * largest).saturating_sub(family.distance);
    let deepest =
        family.heaviest_up_to(n.min(family.distance + slack)).saturating_sub(family.distance);
    space.q <= MAX_ORDER
        && space.size(k - 1) <= MAX_POINTS
        && n <= MAX_LENGTH
        && slack <= MAX_SLACK
        && deepest < Modulus::greatest(space.field)
}

impl ResidualTree {
    /// The sections of the codes of this length whose largest hyperplane has this size, if any can.
    pub fn sections(&self, length: usize, size: usize) -> Option<Sections> {
        let (space, k) = (Space::new(self.family.symmetry.field), self.family.dimension());
        if self.is_seeded {
            let largest = length.checked_sub(self.family.distance)?;
            let fits = self.family.allows(length.checked_sub(size)?);
            return fits.then(|| Sections::new(&self.family, (length, k), size, largest));
        }
        let points = |dimension| space.point_count(dimension);
        // The largest hyperplane is no smaller than the mean, and its columns span it.
        let fits = size * points(k) >= length * points(k - 1) && size + 1 >= k;
        let weight = length.checked_sub(size).filter(|&it| fits && self.family.allows(it))?;
        let mut sections = Sections::new(&self.family, (length, k), size, size);
        sections.is_complete = self.is_complete && weight == self.family.distance;
        Some(sections)
    }

    pub fn position(&self, support: usize) -> Position {
        let family = &self.family;
        let is_verified =
            !self.is_seeded && family.dual_distance <= 3 && family.conjugation.is_none();
        let dimension = family.dimension();
        Position { dimension, support, is_wanted: true, is_verified, extends: false }
    }
}
