//! What counting and the classical theorems say of the codes of one cell, with no search.

use crate::geometry::Space;
use crate::problem::{Family, Moments, Sections, excluded_by, griesmer_divisor, spread};

pub(crate) const WARD: &str = "Ward's theorem on the weights of Griesmer codes";
pub(super) const RESIDUAL: &str = "the bounds on residual codes";
pub(super) const SHORTENED: &str = "the bounds on shortened codes";
pub(super) const MOMENTS: &str = "the first two moments of the weights";

/// The family's one cell.
pub(super) fn cell(family: &Family) -> (usize, usize) {
    (family.longest(), family.dimension())
}

pub(super) fn is_empty(family: &Family) -> bool {
    family.distance > family.longest()
}

/// The sections of a hyperplane that leaves this weight.
pub(super) fn sections(family: &Family, weight: usize) -> Sections {
    let (n, k) = cell(family);
    Sections::new(family, (n, k), n - weight, n - family.distance)
}

/// The codes that the columns in such a hyperplane may form, one family for each possible rank.
pub(super) fn residuals(family: &Family, sections: &Sections) -> Vec<Family> {
    let (size, q) = (sections.size, sections.space.q);
    let least = if sections.allows(0) { usize::from(size > 0) } else { sections.dimension };
    let of_rank = |rank: usize| {
        let codes = family.of_weights(&[(size, rank)], |weight| sections.allows(weight));
        let codes = codes.with_multiplicity(family.multiplicity);
        let fits = size <= family.multiplicity * sections.space.point_count(rank);
        (fits && (rank == 0 || excluded_by(q, (size, rank), codes.distance, 1).is_none()))
            .then_some(codes)
    };
    (least..=sections.dimension.min(size)).rev().filter_map(of_rank).collect()
}

/// Narrows a family of one cell, with no zero columns, until no rule applies. Names each theorem
/// that it uses.
pub(super) fn narrow(mut family: Family, mut uses: impl FnMut(&'static str)) -> Family {
    let ((n, k), q) = (cell(&family), family.symmetry.field.order());
    while !is_empty(&family) && k >= 2 {
        let d = family.distance;
        // The projection from a point keeps the distance.
        let is_possible = |&copies: &usize| excluded_by(q, (n - copies, k - 1), d, 1).is_none();
        let most = (1..=family.multiplicity.min(n)).take_while(is_possible).last().unwrap_or(0);
        if most < family.multiplicity {
            uses(SHORTENED);
            family = family.with_multiplicity(most);
        }
        let has_residual = |weight| {
            !family.allows(weight) || !residuals(&family, &sections(&family, weight)).is_empty()
        };
        let (theorem, narrowed) = match griesmer_divisor(&family, n, k) {
            Some(divisor) => (WARD, family.divisible_by(divisor)),
            None if !moments_fit(&family) => (MOMENTS, family.keeping_weights(|_| false)),
            None => (RESIDUAL, family.keeping_weights(has_residual)),
        };
        if narrowed.weights() == family.weights() {
            break;
        }
        uses(theorem);
        family = narrowed;
    }
    family
}

/// Each column lies in equally many hyperplanes, and so do any two that are different points.
fn moments_fit(family: &Family) -> bool {
    let ((n, k), space) = (cell(family), Space::new(family.symmetry.field));
    let points = |dimension| space.point_count(dimension);
    let (least, most) = spread(n, points(k), family.multiplicity);
    let squares = |spread| n * n * points(k - 2) + space.size(k - 2) * spread;
    let (count, sum) = (points(k), n * points(k - 1));
    let sizes = (0..n).filter(|size| family.allows(n - size));
    n <= family.multiplicity * count
        && Moments { count, sum, squares: (squares(least), squares(most)) }.fit(sizes)
}
