//! Projects a set, and some points beside it, from each independent subset of the set.

use crate::Field;
use crate::geometry::{Space, Vector};
use crate::steps::arcs::line::quotient;
use crate::steps::arcs::pencils::Pencils;

/// So many points go through the projections together, so that the matrices stay in the cache.
pub(super) const CHUNK: usize = 128;

pub(super) struct Projections {
    space: Space,
    dimension: usize,
    /// The most members in a hyperplane, and how many members span no further one.
    r: usize,
    independent: usize,
    /// The columns of the matrices are the members, and then the other points.
    members: usize,
    width: usize,
    /// For each number of centres, the matrix of the images, row by row.
    matrices: Vec<Vec<u8>>,
    centres: Vec<usize>,
    labels: Vec<u16>,
    sizes: Vec<usize>,
    is_blocked: Vec<bool>,
    /// For each other point, the scores of the members of its child, and then its own.
    scores: Vec<u32>,
    child_size: usize,
    shared: Vec<u32>,
    /// How many images have been made.
    pub work: u64,
}

impl Projections {
    pub fn new(field: Field, dimension: usize, r: usize, dual_distance: usize) -> Self {
        Self {
            space: Space::new(field),
            dimension,
            r,
            independent: dual_distance.max(3) - 2,
            members: 0,
            width: 0,
            matrices: vec![Vec::new(); dimension - 1],
            centres: Vec::new(),
            labels: Vec::new(),
            sizes: Vec::new(),
            is_blocked: Vec::new(),
            scores: Vec::new(),
            child_size: 0,
            shared: Vec::new(),
            work: 0,
        }
    }

    fn load(&mut self, members: &[Vector], others: &[Vector]) {
        let (space, matrix) = (self.space, &mut self.matrices[0]);
        (self.members, self.width) = (members.len(), members.len() + others.len());
        matrix.clear();
        for i in 0..self.dimension {
            matrix.extend(members.iter().chain(others).map(|&point| space.get(point, i)));
        }
    }

    /// Projects the first `count` columns from one more centre, unless its image is zero.
    fn project(&mut self, depth: usize, centre: usize, count: usize) -> bool {
        let (field, width) = (self.space.field, self.width);
        let [from, to, ..] = &mut self.matrices[depth..] else { return false };
        let rows = || from.chunks_exact(width).enumerate();
        let Some((lead, pivot)) = rows().find(|(_, row)| row[centre] != 0) else { return false };
        to.resize(from.len() - width, 0);
        for ((_, row), out) in rows().filter(|it| it.0 != lead).zip(to.chunks_exact_mut(width)) {
            let products = field.products(field.neg(field.div(row[centre], pivot[centre])));
            for ((out, &x), &y) in out[..count].iter_mut().zip(row).zip(pivot) {
                *out = field.add(x, products[usize::from(y)]);
            }
        }
        self.work += count as u64;
        true
    }

    /// Labels the first `count` images on the line that k - 2 centres leave.
    fn label(&mut self, count: usize) {
        let (first, second) = self.matrices[self.dimension - 2].split_at(self.width);
        let field = self.space.field;
        let label = |(&a, &b)| quotient(field, a, b) as u16 + u16::from(a | b == 0);
        self.labels.clear();
        self.labels.extend(first[..count].iter().zip(second).map(label));
    }

    /// Removes the points that a subspace blocks which is spanned by `members[last]` and earlier ones.
    pub fn keep_free(&mut self, members: &[Vector], last: usize, points: &mut Vec<Vector>) {
        let mut kept = 0;
        for start in (0..points.len()).step_by(CHUNK) {
            let chunk = start..points.len().min(start + CHUNK);
            self.load(members, &points[chunk.clone()]);
            self.is_blocked.clear();
            self.is_blocked.resize(chunk.len(), false);
            self.block_from(0, last);
            for (i, &is_blocked) in chunk.zip(&self.is_blocked) {
                points[kept] = points[i];
                kept += usize::from(!is_blocked);
            }
        }
        points.truncate(kept);
    }

    /// A full hyperplane is spanned by its members, or else one more member would overfill another.
    /// So it lies in the pencil of some of them.
    fn block_from(&mut self, depth: usize, centre: usize) {
        if !self.project(depth, centre, self.width) {
            return;
        }
        let (depth, n, width, q) = (depth + 1, self.members, self.width, self.space.q);
        if depth <= self.independent {
            let images = &self.matrices[depth];
            for (j, is_blocked) in (n..).zip(&mut self.is_blocked) {
                *is_blocked |= images[j..].iter().step_by(width).all(|&x| x == 0);
            }
        }
        if depth + 2 < self.dimension {
            if depth < self.independent || n >= self.r {
                (0..centre).for_each(|next| self.block_from(depth, next));
            }
        } else if n >= self.r {
            self.label(width);
            self.sizes.clear();
            self.sizes.resize(q + 2, 0);
            self.labels[..n].iter().for_each(|&label| self.sizes[usize::from(label)] += 1);
            // A point in the span of the centres lies in every hyperplane of their pencil.
            let common = std::mem::take(&mut self.sizes[q + 1]);
            self.sizes[q + 1] = self.sizes.iter().copied().max().unwrap_or(0);
            for (is_blocked, &label) in self.is_blocked.iter_mut().zip(&self.labels[n..]) {
                *is_blocked |= common + self.sizes[usize::from(label)] >= self.r;
            }
        }
    }

    /// Scores all points of the child that each of the free `points` gives.
    pub fn score(&mut self, members: &[Vector], points: &[Vector], pencils: &mut Pencils) {
        self.load(members, points);
        self.scores.clear();
        self.child_size = members.len() + 1;
        self.scores.resize(points.len() * self.child_size, 0);
        self.score_below(pencils);
    }

    /// The scores of the child of the i-th point, with that of the point itself last.
    pub fn scores(&self, i: usize) -> &[u32] {
        &self.scores[i * self.child_size..][..self.child_size]
    }

    /// Adds the pencils whose centres begin with those chosen. The last centre is a later member,
    /// or the new point.
    fn score_below(&mut self, pencils: &mut Pencils) {
        let (depth, n, width) = (self.centres.len(), self.members, self.width);
        let later = self.centres.last().map_or(0, |last| last + 1)..n;
        if depth + 3 < self.dimension {
            for centre in later {
                if self.project(depth, centre, width) {
                    self.centres.push(centre);
                    self.score_below(pencils);
                    self.centres.pop();
                }
            }
            return;
        }
        self.shared.clear();
        self.shared.resize(width - n, 0);
        for centre in later.chain(n..width) {
            let is_member = centre < n;
            let count = if is_member { width } else { n };
            if !self.project(depth, centre, count) {
                continue;
            }
            self.label(count);
            let (labels, others) = self.labels.split_at(n);
            let (pencil, nowhere) = (pencils.of_labels(labels), [self.space.q as u16 + 1]);
            let (first, extras) = if is_member { (0, others) } else { (centre - n, &nowhere[..]) };
            for (i, &extra) in (first..).zip(extras) {
                let score = u32::from(pencils.score_with(pencil, labels, extra));
                // The low byte keeps the sums of unlike scores apart.
                let score = 256 * score + score * score % 251;
                self.scores[i * (n + 1) + centre.min(n)] += score;
                self.shared[i] += score;
            }
        }
        for (scores, &shared) in self.scores.chunks_exact_mut(n + 1).zip(&self.shared) {
            self.centres.iter().for_each(|&centre| scores[centre] += shared);
        }
    }
}
