//! Invariants of multisets on a projective line.
//!
//! Its points go by *labels* 0..=q, which are projective coordinates with q for infinity.

use crate::Field;
use crate::equivalence::Symmetry;

/// An invariant of a multiset under the equivalence. It is never 0.
pub(super) type Score = u8;

/// The label of the point (a : b) of the projective line.
#[inline(always)]
pub(super) fn quotient(field: Field, a: u8, b: u8) -> usize {
    if b == 0 { field.order() } else { field.div(a, b).into() }
}

/// The determinant of two labels.
pub(super) fn determinant(field: Field, a: usize, b: usize) -> u8 {
    match (a == field.order(), b == field.order()) {
        (true, true) => 0,
        (true, false) => 1,
        (false, true) => field.neg(1),
        (false, false) => field.sub(a as u8, b as u8),
    }
}

/// Scatters the bits of a number, so that sums of such words seldom agree by chance.
#[inline(always)]
pub(super) const fn scatter(x: u32) -> u32 {
    let x = (x ^ x >> 16).wrapping_mul(0x7feb_352d);
    x ^ x >> 15
}

pub(super) struct Line {
    field: Field,
    q: usize,
    /// The multiplicity of a full label.
    full: u32,
    /// The logarithms of the determinants of all pairs of labels.
    logs: Vec<u8>,
    /// For each field automorphism, a word for each logarithm of a cross-ratio, four times over. It
    /// does not depend on the order of the four labels.
    shapes: Vec<[u32; 1024]>,
    /// The labels of the multiset that is to be scored, with their multiplicities.
    pub labels: Vec<(usize, u32)>,
    terms: Vec<(usize, u32, u32)>,
}

impl Line {
    pub fn new(symmetry: Symmetry, full: usize) -> Self {
        let (field, q) = (symmetry.field, symmetry.field.order());
        let shapes_under = |power| {
            std::array::from_fn(|log| {
                let y = field.frobenius(field.exp(log % (q - 1)), power);
                let others = [field.sub(1, y), field.sub(1, field.inv(y))];
                let all = others.into_iter().chain([y]).filter(|&z| z != 0);
                scatter(scatter(all.fold(y, |least, z| least.min(z).min(field.inv(z))).into()))
            })
        };
        let log = |a, b| if a == b { 0 } else { field.log(determinant(field, a, b)) as u8 };
        Self {
            field,
            q,
            full: full as u32,
            logs: (0..=q).flat_map(|a| (0..=q).map(move |b| log(a, b))).collect(),
            shapes: (0..symmetry.automorphisms).map(shapes_under).collect(),
            labels: Vec::new(),
            terms: Vec::new(),
        }
    }

    /// Few full labels score high, so that parents keep their full hyperplanes and have few free
    /// points. The cross-ratios decide among the rest.
    pub fn score(&mut self) -> Score {
        let full = self.labels.iter().filter(|line| line.1 == self.full).count() as u32;
        let size: u32 = self.labels.iter().map(|line| line.1).sum();
        self.labels.iter_mut().for_each(|line| line.1 = scatter(scatter(line.1)) | 1);
        // Over GF(8) and GF(32) all quadruples are semilinearly alike. So each automorphism has its
        // own sum, and those are merged last.
        let sums = (0..self.shapes.len()).map(|power| scatter(self.cross_ratio_sum(power)));
        let word = sums.fold(0, u32::wrapping_add);
        // Each number of full labels that so many points can have gets an equal range of scores.
        let least = size.saturating_sub((self.q as u32 + 1) * (self.full - 1));
        let (least, most) = if self.full == 1 { (full, full) } else { (least, size / self.full) };
        let ranges = (most + 1 - least).min(16);
        let width = u32::from(Score::MAX) / ranges;
        Score::MAX - ((full - least).min(ranges - 1) * width + word % width) as Score
    }

    /// Visits the images of a multiset that hold the labels q, 0 and 1. Each comes as the sum of
    /// the `units` of its points' labels.
    pub fn images(&self, labels: &[(usize, u32)], units: &[u64], mut visit: impl FnMut(u64)) {
        let (q, field) = (self.q, self.field);
        let (mut by_log, mut ratios) = (Vec::new(), Vec::new());
        for power in 0..self.shapes.len() {
            let unit = |log| units[usize::from(field.frobenius(field.exp(log % (q - 1)), power))];
            by_log.clear();
            by_log.extend((0..4 * (q - 1)).map(unit));
            for (&a, &b) in labels.iter().flat_map(|a| labels.iter().map(move |b| (a, b))) {
                // These go to infinity and 0, and each other label in turn goes to 1.
                let log = |x: usize, y: usize| usize::from(self.logs[x * (q + 1) + y]);
                let others = labels.iter().filter(|x| a != b && x.0 != a.0 && x.0 != b.0);
                ratios.clear();
                ratios.extend(others.map(|x| (log(x.0, b.0) + q - 1 - log(x.0, a.0), x.1)));
                let ends = u64::from(a.1) * units[q] + u64::from(b.1) * units[0];
                for &(at_one, _) in &ratios {
                    let by_log = &by_log[2 * (q - 1) - at_one..];
                    visit(ratios.iter().fold(ends, |sum, x| sum + u64::from(x.1) * by_log[x.0]));
                }
            }
        }
    }

    /// Each label sums over the quadruples that hold it.
    fn cross_ratio_sum(&mut self, power: usize) -> u32 {
        let Self { q, labels: lines, terms, logs, shapes, .. } = self;
        let (shapes, logs) = (&shapes[power], |a: usize| &logs[lines[a].0 * (*q + 1)..][..*q + 1]);
        terms.clear();
        terms.extend(lines.iter().map(|line| (0, line.1, 0)));
        for (a, b) in (3..lines.len()).flat_map(|a| (2..a).map(move |b| (a, b))) {
            let (from_a, from_b, mut total) = (logs(a), logs(b), 0u32);
            let weight = lines[a].1.wrapping_mul(lines[b].1);
            for (c, &(label, own)) in lines[..b].iter().enumerate() {
                let ratio = usize::from(from_a[label]) + *q - 1 - usize::from(from_b[label]);
                let (weight, mut sum) = (weight.wrapping_mul(own), 0u32);
                for (other, own, theirs) in &mut terms[..c] {
                    let shape = shapes[(ratio + 2 * (*q - 1) - *other) % shapes.len()];
                    let term = shape.wrapping_mul(*own).wrapping_mul(weight);
                    (*theirs, sum) = (theirs.wrapping_add(term), sum.wrapping_add(term));
                }
                terms[c] = (ratio, own, terms[c].2.wrapping_add(sum));
                total = total.wrapping_add(sum);
            }
            [a, b].into_iter().for_each(|i| terms[i].2 = terms[i].2.wrapping_add(total));
        }
        terms.iter().map(|&(_, own, sum)| scatter(sum ^ own)).fold(0, u32::wrapping_add)
    }
}
