//! The method `lift-holes`, which classifies a set of points by the points that it lacks.
//!
//! A lower bound on the hyperplanes of a set is an upper bound on those of its holes. Checking
//! forward prunes by upper bounds alone, so a small blocking set is found as a large arc.

use super::candidates::forward;
use super::tree::LiftTree;
use crate::augment::{Made, Offer, StepEntry, TreeRequest};
use crate::geometry::Space;
use crate::problem::{Family, MAX_LENGTH};
use crate::rule::RULE;

// The parameters are those of `lift-forward` for the holes, and then the job's one cell.
inventory::submit!(StepEntry {
    name: "lift-holes",
    rule: RULE,
    offer: |family, n, k| {
        let holes = holes(family, n, k)?;
        let mut parameters = forward::offer(&holes, holes.longest(), k)?.parameters;
        parameters.extend([n, k]);
        Some(Offer { parameters, is_preferred: false })
    },
    tree: |TreeRequest { family, parameters, .. }| {
        let &[_, light_words, bits, n, k] = parameters else { return None };
        let tree = LiftTree::forward(holes(family, n, k)?, light_words, bits);
        Some(Box::new(LiftTree { made: Made::Holes, ..tree }))
    },
});

/// The family of the holes, if the [n, k] codes are blocking sets whose holes span the space.
fn holes(family: &Family, n: usize, k: usize) -> Option<Family> {
    let space = Space::new(family.symmetry.field);
    let is_about_sets = family.multiplicity == 1
        && family.symmetry.types_per_point() == 1
        && (2..=3).contains(&family.dual_distance)
        && family.conjugation.is_none();
    // With fewer than 2k points there is too little to choose for the holes to gain.
    if !is_about_sets || k < 3 || n < 2 * k || space.size(k - 1) > MAX_LENGTH {
        return None;
    }
    // A word's weights on a set and on its holes add up to the number of points off a hyperplane.
    let (on, off) = (space.point_count(k - 1), space.size(k - 1));
    let (own, length) = (family.on(&[(n, k)], family.distance_at(n)), (on + off).checked_sub(n)?);
    if own.allows(n) || own.allows(off) || !(k..=MAX_LENGTH).contains(&length) {
        return None;
    }
    // Weights that no set can have are allowed, since a gap would cost a test of each row. The
    // job does not allow the weight 0, so the sets span the space.
    let allows =
        |weight: usize| off.checked_sub(weight).is_none_or(|w| w + on < n || own.allows(w));
    let mut holes = family.of_weights(&[(length, k)], |weight| weight > 0 && allows(weight));
    holes.dual_distance = 3;
    Some(holes.with_multiplicity(1))
}
