//! What a step must say: its candidates, their orbits, its parent rule and its double count.

use std::any::Any;
use std::sync::Arc;

use num_bigint::BigUint;

use super::branch::{Branch, Cache, Cursor};
use super::output::Position;
use super::piece::Piece;
use crate::Result;
use crate::geometry::{Node, Vector};
use crate::rule::label::Labeller;
use crate::rule::ticks;

/// The code that is being extended, and the tools that the loop lends to a step.
pub(crate) struct Parent {
    pub node: Node,
    /// The first candidate to try, as [`Candidates::pause`] named it. Empty at the start.
    pub cursor: Vec<u32>,
    /// The candidates to try. It is the whole node unless [`Candidates::dividing_prefix`] is given.
    pub piece: Piece,
    pub labeller: Labeller,
    /// A certified run needs every candidate, so a step must not leave any out by looking ahead.
    pub is_certified: bool,
    /// Whether the classes are looked at, and not only counted.
    pub needs_codes: bool,
    /// Whether the loop came here in place. The step has then begun this code's parent, and since
    /// then only descendants of that.
    pub is_reached_in_place: bool,
    cache: Option<Arc<dyn Cache>>,
}

impl Parent {
    pub(super) fn new(labeller: Labeller, is_certified: bool) -> Self {
        let (node, cursor, piece, needs_codes, is_reached_in_place, cache) = Default::default();
        Self {
            node,
            cursor,
            piece,
            labeller,
            is_certified,
            needs_codes,
            is_reached_in_place,
            cache,
        }
    }

    pub(super) fn load(&mut self, branch: Branch, needs_codes: bool) {
        self.cursor = if let Cursor::At(cursor) = branch.cursor { cursor } else { Vec::new() };
        (self.node, self.piece, self.cache) = (branch.node, branch.piece, branch.cache);
        (self.needs_codes, self.is_reached_in_place) = (needs_codes || self.is_certified, false);
    }

    pub(super) fn unload(&mut self) -> Node {
        self.cache = None;
        std::mem::take(&mut self.node)
    }

    /// What [`Candidates::share_candidates`] gave this code. A stored unit has lost it.
    pub fn cache<T: Cache>(&self) -> Option<&T> {
        (self.cache.as_deref()? as &dyn Any).downcast_ref()
    }
}

/// The ways to extend a code, in an order that depends on the code's matrix alone.
pub(crate) trait Candidates {
    /// Names a candidate, at least within its batch.
    type Candidate: Copy;

    /// The root of the tree, or `None` if it leads nowhere. `seed` is empty if there are no seeds.
    fn root(&mut self, seed: Node) -> Result<Option<(Node, Position)>>;

    /// Starts on a code's candidates, from its cursor on.
    fn begin(&mut self, parent: &mut Parent);

    /// Replaces `batch` by the next candidates, and says whether there was a next batch. It must
    /// return within some milliseconds, with an empty batch if need be.
    fn next_batch(&mut self, parent: &mut Parent, batch: &mut Vec<Self::Candidate>)
    -> Result<bool>;

    /// Names the first candidate that no batch has held. After `None` the loop takes another batch
    /// and asks again, so a step that cannot stop just here should stop as soon as it can.
    fn pause(&mut self) -> Option<Vec<u32>>;

    /// Whether no column can join the child. It is asked only if the tree `tells` that.
    fn is_complete(&mut self, _: Self::Candidate) -> bool {
        false
    }

    /// A step whose nodes can be very large should let them be divided. It names a length of
    /// prefix at which its search has lately met several cursors, and obeys [`Parent::piece`].
    fn dividing_prefix(&self) -> Option<usize> {
        None
    }

    /// Whether the search has run long enough to be divided, and would lose little by a pause.
    fn is_cheap_to_pause(&self) -> bool {
        false
    }

    /// The restrictions that are too dear to test on every candidate, and so come last.
    fn admits(&mut self, _: &Parent, _: Self::Candidate) -> Result<bool> {
        Ok(true)
    }

    /// Where the child lies in the tree. It is called once for each child that passed.
    fn accept(&mut self, parent: &Parent, candidate: Self::Candidate) -> Position;

    /// The matrix of the child, for the candidate that was last found to represent its orbit.
    fn child(&self, parent: &Parent, candidate: Self::Candidate) -> Node;

    /// Whether children of one length differ in their last row alone. Lists then store just that.
    const ADDS_ROW: bool = false;

    /// Appends that row, for the child that was last accepted.
    fn push_last_row(&self, _: &mut Vec<u8>) {}

    /// Whether the loop may go on to the children in place, as `descent` explains. Each child must
    /// then be its parent with one new column at the end, and the step must never pause.
    const DESCENDS: bool = false;

    /// That column.
    fn new_column(&self, _: Self::Candidate) -> Vector {
        0
    }

    /// May give the children a cache that speeds up their own candidates, and changes none of them.
    fn share_candidates(&mut self, _: &mut [Branch]) {}

    /// Whether a pause would now lose such a cache.
    fn is_building_cache(&self) -> bool {
        false
    }

    /// All the work that the step has done so far, beside that of the labeller.
    fn ticks(&self, candidates: u64) -> u64 {
        candidates * ticks::CANDIDATE
    }
}

/// The action of the parent's automorphism group on the candidates.
pub(crate) trait Orbits: Candidates {
    /// Whether a candidate stands for its orbit. Exactly one of each orbit must, wherever the
    /// expansion was paused, and it must always give the same matrix.
    fn is_representative(&mut self, parent: &mut Parent, candidate: Self::Candidate) -> bool;

    /// May drop candidates that do not, where that is cheaper than to screen them.
    fn drop_equivalent(&mut self, _: &mut Parent, _: &mut Vec<Self::Candidate>) {}
}

/// The parent rule. Among the ways to undo the step it picks one orbit of the child's group, the
/// special orbit, by properties that equivalence keeps.
pub(crate) trait ParentRule: Candidates {
    /// The parent test: whether what the candidate adds lies in the child's special orbit.
    fn is_special(&mut self, parent: &mut Parent, candidate: Self::Candidate) -> bool;

    /// May drop the candidates that fail the test on a cheap invariant. Where seeds replace the
    /// rule, it must keep them.
    fn screen(&mut self, _: &mut Parent, _: &mut Vec<Self::Candidate>) {}
}

/// The step's terms in the double count of a certified run, which `double_count` explains.
pub(crate) trait DoubleCount: Candidates {
    /// The number of extensions that the candidates listed since the last call stand for, as a
    /// numerator and a denominator.
    fn extensions(
        &mut self,
        parent: &Parent,
        batch: &[Self::Candidate],
    ) -> Result<(BigUint, BigUint)>;

    /// The number of ways to undo the step that lead to a code of the tree.
    fn removals(&self, child: &Node) -> usize;

    /// The number of steps from the root of an unseeded tree to a code.
    fn level(&self, node: &Node) -> usize;

    /// The order of the group of the code that a node stands for.
    fn group_order(&mut self, labeller: &mut Labeller, node: &Node) -> BigUint {
        labeller.order_of(node, |_| false)
    }
}

/// One way to grow codes.
pub(crate) trait Step: Orbits + ParentRule + DoubleCount {}

impl<S: Orbits + ParentRule + DoubleCount> Step for S {}
