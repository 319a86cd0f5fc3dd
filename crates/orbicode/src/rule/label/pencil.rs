//! Refinement by cross-ratios. Projected from k - 2 fixed points, the others lie on a line, where
//! any four have an invariant. This tells the points of an arc apart long before a frame is fixed.

use super::partition::mix;
use crate::geometry::{Basis, Space, Vector};

/// The size of the table of determinants.
const MAX_TYPES: usize = 32;

pub(super) struct Pencil {
    space: Space,
    /// A hash of four points by the logarithm of a cross-ratio, twice over. Neither their order nor
    /// Frobenius changes it.
    shapes: Vec<u32>,
}

impl Pencil {
    pub fn new(space: Space) -> Self {
        let (field, units) = (space.field, space.q - 1);
        let conjugates = |log: usize| {
            (0..field.degree()).map(move |i| field.log(field.frobenius(field.exp(2 * log), i)))
        };
        let least = |log: usize| conjugates(log).map(|log| log.min(units - log)).min().unwrap_or(0);
        // Doubling the logarithm hides -1, so three of the six cross-ratios stand for all.
        let shape = |log: usize| {
            let less_one = field.log(field.sub(field.exp(log), 1));
            let logs = [less_one + units - log, log, units - less_one];
            logs.into_iter().map(|log| mix(least(log) as u32)).sum()
        };
        let logs = (0..2 * units).map(|log| log % units);
        Self { space, shapes: logs.map(|log| if log == 0 { 0 } else { shape(log) }).collect() }
    }

    /// Adds to the colours, if the `fixed` types, which come in a canonical order, span enough.
    pub fn refine(
        &self,
        dimension: usize,
        fixed: impl Iterator<Item = Vector>,
        types: &[Vector],
        ranks: &[u32],
        colours: &mut [u32],
    ) {
        let (space, field, mut centre) = (self.space, self.space.field, Basis::new(self.space));
        for column in fixed {
            if centre.rank() + 2 < dimension {
                centre.insert(column);
            }
        }
        let mut free = (0..dimension).filter(|&i| !centre.pivots().contains(&(i as u8)));
        let (Some(x), Some(y), None) = (free.next(), free.next(), free.next()) else { return };
        let images: Vec<_> = types.iter().map(|&column| centre.reduce(column).0).collect();
        // The logarithms of the determinants, where two types fall on distinct points.
        let mut logs = [[None; MAX_TYPES]; MAX_TYPES];
        for (a, &u) in images.iter().enumerate() {
            for (b, &v) in images[..a].iter().enumerate() {
                let product = |u, v| field.mul(space.get(u, x), space.get(v, y));
                let determinant = field.sub(product(u, v), product(v, u));
                logs[a][b] = (determinant != 0).then(|| field.log(determinant) as u8);
            }
        }
        // The types that fall apart from a and b, each with the logarithm of its coordinate when
        // those are 0 and infinity, the hash of its cell, and what it gains.
        let (units, mut others) = (space.q - 1, [(0, 0, 0, 0u32); MAX_TYPES]);
        for (a, b) in (0..types.len()).flat_map(|a| (2..a).map(move |b| (a, b))) {
            let mut count = 0;
            for c in 0..if logs[a][b].is_some() { b } else { 0 } {
                let (Some(to_a), Some(to_b)) = (logs[a][c], logs[b][c]) else { continue };
                let log = usize::from(to_a) + if to_a < to_b { units } else { 0 };
                others[count] = (c, log - usize::from(to_b), mix(ranks[c]), 0);
                count += 1;
            }
            let (pair, mut total) = (mix(ranks[a]) + mix(ranks[b]), 0u32);
            for i in 1..count {
                let ((_, log, cell, _), mut sum) = (others[i], 0u32);
                for (_, other_log, other_cell, gain) in &mut others[..i] {
                    let shape = self.shapes[log + units - *other_log];
                    let hash = mix((pair + cell + *other_cell) ^ shape);
                    let hash = if log == *other_log { 0 } else { hash };
                    (*gain, sum) = (gain.wrapping_add(hash), sum.wrapping_add(hash));
                }
                (others[i].3, total) = (sum, total.wrapping_add(sum));
            }
            let gains = others[..count].iter().map(|other| (other.0, other.3));
            for (j, gain) in gains.chain([(a, total), (b, total)]) {
                colours[j] = colours[j].wrapping_add(gain) & 0xFFFF;
            }
        }
    }
}
