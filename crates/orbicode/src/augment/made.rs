//! How the codes of a tree stand for those of its job.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use crate::Code;
use crate::geometry::{Node, Space};

/// What a tree makes. Each of these maps keeps equivalence and the order of the group.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Made {
    /// The job's own codes.
    #[default]
    Codes,
    Duals,
    /// The *holes* of a projective code: the points that it lacks. Both sets must span the space.
    Holes,
}

impl Made {
    /// The job's cell for one of the tree, and the other way round.
    pub fn cell(self, space: Space, (n, k): (usize, usize)) -> (usize, usize) {
        match self {
            Self::Codes => (n, k),
            Self::Duals => (n, n - k),
            Self::Holes => (space.point_count(k) - n, k),
        }
    }

    /// The job's code for one of the tree.
    #[inline]
    pub fn code(self, made: &Code) -> Cow<'_, Code> {
        let field = made.field();
        match self {
            Self::Codes => Cow::Borrowed(made),
            Self::Duals => Cow::Owned(Code::from_basis(field, made.generator().kernel(field))),
            Self::Holes => Cow::Owned(holes(made)),
        }
    }
}

fn holes(code: &Code) -> Code {
    let (space, dimension) = (Space::new(code.field()), code.dimension());
    let point = |j| space.point(space.column(code.rows(), j));
    let taken: FxHashSet<_> = (0..code.length()).map(point).collect();
    let vectors = (1..space.size(dimension)).map(|u| space.vector(u));
    let holes = vectors.filter(|&v| space.point(v) == v && !taken.contains(&v));
    let node = Node { dimension, columns: holes.map(|v| (v, 1)).collect() };
    Code::from_basis(space.field, node.matrix(space))
}
