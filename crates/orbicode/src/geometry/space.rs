//! Vectors of GF(q)^k packed in one word.

use crate::Field;
use crate::equivalence::Symmetry;

/// Coordinate i takes the i-th field of bits, just wide enough for an element.
pub(crate) type Vector = u32;

/// The low bit of each two-bit field, for q = 3 and 4.
const LOW: Vector = 0x5555_5555;

/// Arithmetic on packed vectors over one field.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Space {
    pub field: Field,
    pub q: usize,
    bits: usize,
}

impl Space {
    pub fn new(field: Field) -> Self {
        let q = field.order();
        Self { field, q, bits: q.next_power_of_two().ilog2() as usize }
    }

    pub fn max_dimension(self) -> usize {
        Vector::BITS as usize / self.bits
    }

    /// Whether addition is XOR, so that a vector is also its own index among all vectors.
    #[inline(always)]
    pub fn is_even(self) -> bool {
        self.q.is_multiple_of(2)
    }

    #[inline(always)]
    pub fn get(self, v: Vector, i: usize) -> u8 {
        (v >> (i * self.bits) & ((1 << self.bits) - 1)) as u8
    }

    /// The vector with `value` at coordinate `i` and zeros elsewhere.
    #[inline(always)]
    pub fn at(self, i: usize, value: u8) -> Vector {
        Vector::from(value) << (i * self.bits)
    }

    /// `v` with coordinate `i` left out.
    pub fn without(self, v: Vector, i: usize) -> Vector {
        let below = self.at(i, 1) - 1;
        v & below | v >> self.bits & !below
    }

    /// The last non-zero coordinate of a non-zero vector.
    #[inline(always)]
    pub fn lead(self, v: Vector) -> usize {
        match self.bits {
            1 => v.ilog2() as usize,
            2 => v.ilog2() as usize / 2,
            bits => v.ilog2() as usize / bits,
        }
    }

    /// The number of coordinates up to the last non-zero one.
    #[inline(always)]
    pub fn extent(self, v: Vector) -> usize {
        if v == 0 { 0 } else { self.lead(v) + 1 }
    }

    #[inline(always)]
    pub fn weight(self, v: Vector) -> usize {
        match self.bits {
            1 => v.count_ones() as usize,
            2 => ((v | v >> 1) & LOW).count_ones() as usize,
            _ => self.entries(v).count(),
        }
    }

    /// The non-zero entries, with their coordinates.
    #[inline(always)]
    pub fn entries(self, v: Vector) -> impl Iterator<Item = (usize, u8)> {
        (0..self.extent(v)).map(move |i| (i, self.get(v, i))).filter(|&(_, x)| x != 0)
    }

    #[inline(always)]
    pub fn add(self, a: Vector, b: Vector) -> Vector {
        if self.is_even() {
            a ^ b
        } else if self.q == 3 {
            add_ternary(a, b)
        } else {
            self.tabulate(a | b, |i| self.field.add(self.get(a, i), self.get(b, i)))
        }
    }

    #[inline(always)]
    pub fn scale(self, v: Vector, c: u8) -> Vector {
        match self.q {
            2 => v * Vector::from(c),
            3 | 4 => self.times(v, LOW * Vector::from(c)),
            _ if c <= 1 => v * Vector::from(c),
            _ => self.tabulate(v, |i| self.field.mul(c, self.get(v, i))),
        }
    }

    /// The product, coordinate by coordinate.
    #[inline(always)]
    pub fn times(self, a: Vector, b: Vector) -> Vector {
        let (low, high) = (a & LOW, a >> 1 & LOW);
        let (once, twice) = ((b & LOW) * 3, (b >> 1 & LOW) * 3);
        match self.q {
            2 => a & b,
            3 => a & once | (high | low << 1) & twice,
            4 => a & once ^ (high | (low ^ high) << 1) & twice,
            _ => self.tabulate(a, |i| self.field.mul(self.get(a, i), self.get(b, i))),
        }
    }

    /// `a + c b`.
    #[inline(always)]
    pub fn add_scaled(self, a: Vector, c: u8, b: Vector) -> Vector {
        self.add(a, self.scale(b, c))
    }

    #[inline(always)]
    pub fn frobenius(self, v: Vector, power: usize) -> Vector {
        match (power, self.q) {
            (0, _) => v,
            (_, 4) => v ^ (v >> 1 & LOW),
            _ => self.tabulate(v, |i| self.field.frobenius(self.get(v, i), power)),
        }
    }

    #[inline(always)]
    pub fn dot(self, a: Vector, b: Vector) -> u8 {
        let (field, terms) = (self.field, || self.times(a, b));
        let counts = |terms: Vector| [terms & LOW, terms & !LOW].map(|it| it.count_ones() as u8);
        match self.q {
            2 => (a & b).count_ones() as u8 & 1,
            3 => (counts(terms())[0] + 2 * counts(terms())[1]) % 3,
            4 => counts(terms())[0] % 2 + counts(terms())[1] % 2 * 2,
            _ => {
                self.entries(a).fold(0, |sum, (i, x)| field.add(sum, field.mul(x, self.get(b, i))))
            }
        }
    }

    /// The sum of the `vectors` with the coordinates of `v` as coefficients.
    #[inline(always)]
    pub fn combine(self, mut v: Vector, vectors: &[Vector]) -> Vector {
        let mut sum = 0;
        while v != 0 {
            let (i, c) = (self.lead(v), self.get(v, self.lead(v)));
            (sum, v) = (self.add_scaled(sum, c, vectors[i]), v ^ self.at(i, c));
        }
        sum
    }

    /// The multiple of `v` that names its point: the last non-zero coordinate is 1.
    #[inline(always)]
    pub fn point(self, v: Vector) -> Vector {
        if v == 0 || self.q == 2 {
            return v;
        }
        self.scale(v, self.field.inv(self.get(v, self.lead(v))))
    }

    /// The multiple of `v` that names its column type, and the scalar that gives it.
    #[inline(always)]
    pub fn column_type(self, v: Vector, symmetry: Symmetry) -> (Vector, u8) {
        if v == 0 || self.q == 2 {
            return (v, 1);
        }
        let lead = self.get(v, self.lead(v));
        let scalar = self.field.div(symmetry.representative(lead), lead);
        (self.scale(v, scalar), scalar)
    }

    /// The vector whose coordinates are the base-q digits of `index`.
    #[inline(always)]
    pub fn vector(self, mut index: usize) -> Vector {
        if self.is_even() {
            return index as Vector;
        }
        let (mut v, mut i) = (0, 0);
        while index > 0 {
            v |= self.at(i, (index % self.q) as u8);
            (index, i) = (index / self.q, i + 1);
        }
        v
    }

    /// The inverse of [`Self::vector`].
    #[inline(always)]
    pub fn index(self, v: Vector) -> usize {
        if self.is_even() {
            return v as usize;
        }
        (0..self.extent(v)).rev().fold(0, |index, i| index * self.q + self.get(v, i) as usize)
    }

    /// q^`dimension`, or the largest `usize` if that is less.
    pub fn size(self, dimension: usize) -> usize {
        self.q.saturating_pow(dimension as u32)
    }

    /// Column `j` of a matrix.
    #[inline]
    pub fn column(self, rows: impl Iterator<Item: AsRef<[u8]>>, j: usize) -> Vector {
        rows.enumerate().fold(0, |v, (i, row)| v | self.at(i, row.as_ref()[j]))
    }

    /// The number of points, and of hyperplanes, in this dimension.
    pub fn point_count(self, dimension: usize) -> usize {
        (self.size(dimension) - 1) / (self.q - 1)
    }

    #[inline(always)]
    fn tabulate(self, support: Vector, entry: impl Fn(usize) -> u8) -> Vector {
        let (mut v, mut i, mut rest) = (0, 0, support);
        while rest != 0 {
            v |= self.at(i, entry(i));
            (i, rest) = (i + 1, rest >> self.bits);
        }
        v
    }
}

#[inline(always)]
pub(super) fn add_ternary(a: Vector, b: Vector) -> Vector {
    let (a1, a2, b1, b2) = (a & LOW, a >> 1 & LOW, b & LOW, b >> 1 & LOW);
    let differ = (a1 | b2) ^ (a2 | b1);
    ((a2 | b2) ^ differ) | ((a1 | b1) ^ differ) << 1
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn packed_arithmetic_is_coordinatewise() {
        for q in [2, 3, 4, 5, 8, 9] {
            let field = Field::new(q).unwrap();
            let space = Space::new(field);
            let vectors = || (0..space.size(2)).map(|index| space.vector(index * q));
            for (a, b) in vectors().flat_map(|a| vectors().map(move |b| (a, b))) {
                assert_eq!(space.vector(space.index(a)), a);
                assert_eq!(space.weight(a), (0..3).filter(|&i| space.get(a, i) != 0).count());
                let products = (0..3).map(|i| field.mul(space.get(a, i), space.get(b, i)));
                assert!(products.clone().eq((0..3).map(|i| space.get(space.times(a, b), i))));
                assert_eq!(space.dot(a, b), products.fold(0, |sum, x| field.add(sum, x)));
                for (c, i) in field.elements().flat_map(|c| (0..3).map(move |i| (c, i))) {
                    let (x, y) = (space.get(a, i), space.get(b, i));
                    let sum = field.add(x, field.mul(c, y));
                    assert_eq!(space.get(space.add_scaled(a, c, b), i), sum);
                    let last = field.degree() - 1;
                    assert_eq!(space.get(space.frobenius(a, last), i), field.frobenius(x, last));
                }
            }
        }
    }
}
