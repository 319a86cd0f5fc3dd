//! A tree of `arcs` serves the cells of one dimension k with one bound r on hyperplanes. Its
//! parameters are k, r, and 1 if it makes the duals of the job's codes.

use std::sync::{Arc, OnceLock};

use super::census::{expected_classes, subsets};
use super::pencils::{Digits, Pencils};
use super::plane::{Plane, PlaneArcs};
use super::space::SpaceArcs;
use crate::augment::{Augmentation, Expand, Made, Offer, Position, Properties, Setup};
use crate::augment::{StepEntry, TreeRequest, TreeSpec};
use crate::geometry::{Messages, Node, Space};
use crate::problem::Family;
use crate::rule::label::Labeller;
use crate::steps::points::{self, with_unit_vectors};
use crate::tuning::Thresholds;

// No release has rule 1 of this step. It made other trees, so its files are refused.
inventory::submit!(StepEntry { name: "arcs", rule: 2, offer, tree });

/// A set may have this many pencils. Their scores then add up within 32 bits.
const MAX_PENCILS: f64 = 65536.0;

/// The most points in a hyperplane that the bounds on intersection and dual distance allow.
fn hyperplane_bound(family: &Family, k: usize, intersection: usize) -> usize {
    let points = Messages::hyperplane_count(Space::new(family.symmetry.field), k - 1);
    intersection.min(if family.dual_distance > k { k - 1 } else { points })
}

/// A double point and k - 2 others put k columns in a hyperplane.
fn is_projective(family: &Family, k: usize, intersection: usize) -> bool {
    family.multiplicity == 1 || intersection == k - 1
}

fn offer(family: &Family, n: usize, k: usize) -> Option<Offer> {
    if k < 3 || family.allows_zero_columns || family.symmetry.types_per_point() > 1 {
        return None;
    }
    // Every set that spans the space has distance 1, so that bound need not split a range.
    let by_distance =
        if family.distance > 1 { n.checked_sub(family.distance)? } else { usize::MAX };
    let most = family.intersection.min(by_distance);
    let r = hyperplane_bound(family, k, most);
    if !is_projective(family, k, most) || r < k - 1 || family.dual_distance > k + 1 || n < k {
        return None;
    }
    // The dual of an MDS code is MDS.
    let is_dual = r == k - 1 && (k + 3..2 * k).contains(&n) && family.has_dual();
    let (k, r) = if is_dual { (n - k, n - k - 1) } else { (k, r) };
    let is_preferred = is_fastest(family, n, k, r, is_dual);
    Some(Offer { parameters: vec![k, r, is_dual.into()], is_preferred })
}

/// The step makes all smaller arcs on its way, each many times faster than the general steps make
/// one. `lift` wins on the few largest arcs, and where it can prune by weights.
fn is_fastest(family: &Family, n: usize, k: usize, r: usize, is_dual: bool) -> bool {
    let (symmetry, q) = (family.symmetry, family.symmetry.field.order());
    let own = family.on(&[(n, if is_dual { n - k } else { k })], 1);
    if own.conjugation.is_some() || own.has_gaps(n, 1) || !own.prescribed.is_empty() {
        return false;
    }
    // With a distance, each length has a tree of its own.
    let (shortest, longest) =
        if family.distance > 1 || is_dual { (n, n) } else { family.job_lengths };
    let classes = expected_classes(symmetry, k, r, family.dual_distance, longest);
    let made: f64 = classes[..=n].iter().sum();
    let wanted: f64 = classes[shortest..=n].iter().sum();
    if k == 3 {
        let repays_tables = classes.iter().sum::<f64>() > (q.min(64).pow(4) / 30_000 + 10) as f64;
        return repays_tables && made < 8.0 * wanted;
    }
    // The dual is the smaller code, and `rows` works there.
    if 2 * k > n && shortest == longest {
        return false;
    }
    // Over the smaller fields hyperplanes tell points apart, unless all hold equally many.
    let least_order = if r == k - 1 { 7 } else { 9 };
    q >= least_order && (r >= n || made < 6.0 * wanted)
}

fn tree(request: TreeRequest) -> Option<Box<dyn TreeSpec>> {
    let &[k @ 3..=32, r, is_dual @ (0 | 1)] = request.parameters else { return None };
    let (is_dual, job) = (is_dual == 1, request.family);
    let family = if is_dual { job.dual_on(request.cells, k + 1) } else { job.on(request.cells, 1) };
    let mut tree = ArcTree { family, k, r, is_dual, keeps_complete: false, plane: Arc::default() };
    tree.keeps_complete = job.complete_within.is_some_and(|most| tree.has_free_points_of(most));
    (r >= k - 1 && tree.family.dimension() == k).then(|| Box::new(tree) as _)
}

#[derive(Clone, Debug)]
pub(super) struct ArcTree {
    pub family: Family,
    pub k: usize,
    pub r: usize,
    is_dual: bool,
    /// Whether the job asks for complete codes, and those are the sets with no free point.
    pub keeps_complete: bool,
    /// The first thread makes the tables for all.
    plane: Arc<OnceLock<Arc<Plane>>>,
}

/// What the tree asks of the sets of one size.
#[derive(Clone, Copy)]
pub(super) struct Size {
    pub is_wanted: bool,
    /// Whether every arc of this size has all that the family asks.
    pub is_verified: bool,
    /// The number of points to the next size that is wanted.
    pub to_next: Option<usize>,
}

impl ArcTree {
    pub fn sizes(&self) -> Vec<Size> {
        let family = &self.family;
        let size = |n: usize| Size {
            is_wanted: !family.target_lengths(self.k, n).is_empty(),
            is_verified: family.conjugation.is_none()
                && !family.has_gaps(n, 1)
                && family.distance <= n.saturating_sub(self.r).max(1),
            to_next: family.lengths_from(self.k, n + 1).first().map(|next| next - n),
        };
        (0..=family.longest()).map(size).collect()
    }

    /// The unit vectors. They are never complete, since their sum is free.
    pub fn root(&self, empty: Node) -> (Node, Position) {
        let (k, Size { is_wanted, to_next, .. }) = (self.k, self.sizes()[self.k]);
        let (is_wanted, extends) = (is_wanted && !self.keeps_complete, to_next.is_some());
        let root = with_unit_vectors(Space::new(self.family.symmetry.field), empty, k);
        (root, Position { dimension: k, support: k, is_wanted, is_verified: false, extends })
    }

    /// Whether the free points are just the columns that can join, under this bound on intersections.
    fn has_free_points_of(&self, most: usize) -> bool {
        !self.is_dual
            && hyperplane_bound(&self.family, self.k, most) == self.r
            && is_projective(&self.family, self.k, most)
    }

    fn q(&self) -> usize {
        self.family.symmetry.field.order()
    }

    fn has_plane(&self) -> bool {
        self.k == 3 && Digits { q: self.q(), base: self.r }.fit()
    }

    /// The digits of a pencil count the points of a hyperplane beside its k - 2 centres.
    fn digits(&self) -> Digits {
        let most = if self.has_plane() { self.r } else { self.r.min(self.longest()) };
        Digits { q: self.q(), base: most + 3 - self.k }
    }
}

impl TreeSpec for ArcTree {
    fn name(&self) -> &'static str {
        if self.is_dual { "arcs (dual codes)" } else { "arcs" }
    }

    fn family(&self) -> &Family {
        &self.family
    }

    fn footprint(&self) -> Result<usize, String> {
        if subsets(self.longest(), self.k - 2) > MAX_PENCILS {
            return Err(format!("arcs needs more than {MAX_PENCILS} pencils for each set"));
        }
        Ok(points::footprint("arcs", &self.family, self.k, self.k)?
            + if self.has_plane() {
                Plane::footprint(self.q()) + Thresholds::default().pencil_rows
            } else {
                0
            }
            + self.digits().footprint(self.longest(), Thresholds::default().tabled_pencils))
    }

    fn levels(&self) -> Vec<String> {
        (self.k..=self.longest()).map(|n| format!("n = {n}")).collect()
    }

    fn start(&self, setup: &Setup) -> Box<dyn Expand> {
        let symmetry = self.family.symmetry;
        let pencils = Pencils::new(
            symmetry,
            self.digits(),
            self.longest(),
            setup.tuning.limits.tabled_pencils,
        );
        let labeller = Labeller::new(symmetry, &setup.tuning);
        if !self.has_plane() {
            return Augmentation::boxed(SpaceArcs::new(self, pencils), labeller, setup);
        }
        let plane = self.plane.get_or_init(|| Arc::new(Plane::new(symmetry.field)));
        Augmentation::boxed(
            PlaneArcs::new(self, plane.clone(), pencils, &setup.tuning),
            labeller,
            setup,
        )
    }

    fn tests_completeness(&self) -> bool {
        self.keeps_complete
    }

    fn tells(&self, most: usize) -> Properties {
        let is_exact = self.sizes().iter().all(|size| size.is_verified || !size.is_wanted);
        let completeness = is_exact && self.has_free_points_of(most);
        Properties { completeness, group_order: is_exact && !self.is_dual }
    }

    fn made(&self) -> Made {
        if self.is_dual { Made::Duals } else { Made::Codes }
    }
}
