//! Tables of PG(2,q). Points go by their numbers, and the lines through a point by labels 0..=q.

use crate::Field;
use crate::geometry::{Space, Vector};
use crate::kernel::{Buffer, LANES};
use crate::steps::arcs::line::{determinant, quotient};
use crate::steps::arcs::pencils::LABELS;

pub(super) type Point = u16;

/// The labels of the line through two points, at the first and at the second.
#[derive(Clone, Copy)]
pub(crate) struct Join(u8, u8);

impl Join {
    #[inline(always)]
    pub fn here(self) -> usize {
        usize::from(self.0) % LABELS
    }

    #[inline(always)]
    pub fn there(self) -> usize {
        usize::from(self.1) % LABELS
    }
}

pub(crate) struct Plane {
    pub field: Field,
    pub q: usize,
    /// The unit vectors come first.
    pub vectors: Vec<Vector>,
    numbers: Vec<Point>,
    joins: Vec<Join>,
    /// For each point, the labels there of its joins, in `width` vectors. That is 1, 2 or a multiple
    /// of 3.
    pub labels: Buffer<u8>,
    pub width: usize,
    projectivities: Vec<u8>,
}

impl std::fmt::Debug for Plane {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "PG(2,{})", self.q)
    }
}

fn point_count(q: usize) -> usize {
    q * q + q + 1
}

impl Plane {
    pub fn footprint(q: usize) -> usize {
        (3 * point_count(q) + 3 * LANES) * point_count(q)
            + (q + 2).pow(4)
            + 2 * q.next_power_of_two().pow(3)
    }

    pub fn new(field: Field) -> Self {
        let (space, q) = (Space::new(field), field.order());
        let with_lead = |i| (1..space.size(i)).map(move |u| space.vector(u) | space.at(i, 1));
        let units = (0..3).map(|i| space.at(i, 1));
        let vectors: Vec<_> = units.chain((1..3).flat_map(with_lead)).collect();
        let mut numbers = vec![0; space.at(3, 1) as usize];
        vectors.iter().zip(0..).for_each(|(&vector, x)| numbers[vector as usize] = x);
        let (projectivities, count) = (projectivities(field), vectors.len());
        let width = count.div_ceil(LANES).next_multiple_of(if count > 2 * LANES { 3 } else { 1 });
        let mut plane = Self {
            field,
            q,
            vectors,
            numbers,
            joins: Vec::new(),
            labels: Buffer::default(),
            width,
            projectivities,
        };
        plane.joins = plane.label_lines(space);
        plane.labels.reset(count * width);
        for (labels, joins) in plane.labels.chunks_mut(width).zip(plane.joins.chunks(count)) {
            labels
                .as_flattened_mut()
                .iter_mut()
                .zip(joins)
                .for_each(|(label, join)| *label = join.0);
        }
        plane
    }

    /// Each pencil gives the labels q, 0 and 1 to its lines to the first points. Every set holds
    /// the first three points, so far fewer pencils occur than with arbitrary labels.
    fn label_lines(&self, space: Space) -> Vec<Join> {
        let (field, count, itself) = (self.field, self.vectors.len(), self.q as u8 + 1);
        let entries = |&v: &Vector| [0, 1, 2].map(|i| space.get(v, i));
        let points: Vec<_> = self.vectors.iter().map(entries).collect();
        let mut joins = vec![Join(itself, itself); count * count];
        for (x, centre) in points.iter().enumerate() {
            let lead = space.lead(self.vectors[x]);
            let slope = |y: &[u8; 3]| {
                let [u, v] = [(lead + 1) % 3, (lead + 2) % 3]
                    .map(|i| field.sub(y[i], field.mul(y[lead], centre[i])));
                quotient(field, u, v)
            };
            let others = || points.iter().map(slope).enumerate().filter(|&(y, _)| y != x);
            let mut first = Vec::new();
            for (_, slope) in others() {
                if first.len() == 3 {
                    break;
                } else if !first.contains(&slope) {
                    first.push(slope);
                }
            }
            let labels = self.projectivity(first[0], first[1], first[2]);
            for (y, slope) in others() {
                (joins[x * count + y].0, joins[y * count + x].1) = (labels[slope], labels[slope]);
            }
        }
        joins
    }

    #[inline(always)]
    pub fn number(&self, vector: Vector) -> Point {
        self.numbers[vector as usize]
    }

    /// The lines from `x` to all points.
    #[inline(always)]
    pub fn joins(&self, x: Point) -> &[Join] {
        &self.joins[usize::from(x) * self.vectors.len()..][..self.vectors.len()]
    }

    /// The lines from a point, and their cross-ratios with those to three others.
    #[inline(always)]
    pub fn pencil(&self, centre: Point, [a, b, c]: [Point; 3]) -> (&[Join], &[u8]) {
        let joins = self.joins(centre);
        let label = |x: Point| joins[usize::from(x)].here();
        (joins, self.projectivity(label(a), label(b), label(c)))
    }

    /// The images of all labels under the projectivity that takes three distinct ones to infinity,
    /// 0 and 1. The label q + 1 goes to infinity too.
    #[inline(always)]
    fn projectivity(&self, a: usize, b: usize, c: usize) -> &[u8] {
        let q = self.q;
        &self.projectivities[((a * (q + 1) + b) * (q + 1) + c) * (q + 2)..][..q + 2]
    }
}

fn projectivities(field: Field) -> Vec<u8> {
    let infinity = field.order() as u8;
    let mut table = Vec::new();
    for (a, b) in (0..=infinity).flat_map(|a| (0..=infinity).map(move |b| (a, b))) {
        // This takes a to infinity and b to 0. A multiple of it also takes c to 1.
        let to = |x: u8, y: u8| determinant(field, x.into(), y.into());
        let ratio = |x| quotient(field, to(x, b), to(x, a)) as u8;
        let ratios: Vec<_> = (0..=infinity).map(ratio).chain([infinity]).collect();
        for &at_c in &ratios[..=field.order()] {
            let factor = if at_c % infinity == 0 { 1 } else { field.inv(at_c) };
            let products = field.products(factor);
            table.extend(
                ratios.iter().map(|&x| if x == infinity { x } else { products[x as usize] }),
            );
        }
    }
    table
}
