//! Properties that depend on which columns each hyperplane holds.

use crate::geometry::{Messages, Node, Space, Vector};
use crate::{Code, Error, Result};

/// The most hyperplanes that are tried one by one.
const MAX_HYPERPLANES: usize = 1 << 26;

/// The columns of a code as points of PG(k-1,q), zero columns included.
pub(super) fn points_of(code: &Code, property: &str) -> Result<Node> {
    let (space, k) = (Space::new(code.field()), code.dimension());
    if k > space.max_dimension() || Messages::hyperplane_count(space, k) > MAX_HYPERPLANES {
        return Err(Error::TooLarge(format!(
            "{property} is tested on at most 2^26 hyperplanes, and this code has k = {k} over {}",
            space.field
        )));
    }
    let column = |j| space.column(code.rows(), j);
    Ok(Node { dimension: k, columns: (0..code.length()).map(|j| (column(j), 1)).collect() })
}

fn hyperplanes(space: Space, k: usize) -> impl Iterator<Item = Vector> {
    (0..k).flat_map(move |i| (0..space.size(i)).map(move |u| space.vector(u) | space.at(i, 1)))
}

/// The number of columns in a hyperplane.
fn intersection(space: Space, node: &Node, hyperplane: Vector) -> usize {
    let held = |&(column, copies)| copies * u32::from(space.dot(hyperplane, column) == 0);
    node.columns.iter().map(held).sum::<u32>() as usize
}

/// Whether every column lies in a hyperplane that holds exactly `size` columns.
pub(super) fn is_irreducible(space: Space, node: &Node, size: usize) -> bool {
    let mut open = node.columns.clone();
    for hyperplane in hyperplanes(space, node.dimension) {
        if intersection(space, node, hyperplane) == size {
            open.retain(|&(column, _)| space.dot(hyperplane, column) != 0);
        }
    }
    open.is_empty()
}

/// Whether all words are minimal, in a code whose minimum distance is at least `distance`.
///
/// A word is minimal just if the columns in its hyperplane span that hyperplane. A word of weight
/// under d q / (q - 1) always is (Ashikhmin and Barg, Minimal vectors in linear codes, Lemma 2.1).
pub(crate) fn is_minimal(space: Space, node: &Node, distance: usize) -> bool {
    let (k, length) = (node.dimension, node.length());
    hyperplanes(space, k).all(|hyperplane| {
        let weight = length - intersection(space, node, hyperplane);
        let columns = node.columns.iter().map(|&(column, _)| column);
        weight * (space.q - 1) < distance * space.q
            || rank(space, columns.filter(|&column| space.dot(hyperplane, column) == 0)) == k - 1
    })
}

fn rank(space: Space, vectors: impl Iterator<Item = Vector>) -> usize {
    // The basis vector whose last non-zero coordinate is i has a 1 there, and stands at place i.
    let mut basis = [0; Vector::BITS as usize];
    for mut v in vectors {
        while v != 0 {
            let lead = space.lead(v);
            if basis[lead] == 0 {
                basis[lead] = space.point(v);
            }
            v = space.add_scaled(v, space.field.neg(space.get(v, lead)), basis[lead]);
        }
    }
    basis.iter().filter(|&&v| v != 0).count()
}
