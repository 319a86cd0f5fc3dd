//! Orbits of a set's group, from its coordinates in frames.
//!
//! A *frame* is four points with no three on a line, in order, with a field automorphism. Just one
//! collineation takes it to the standard frame. The colours of the points pick some frames in the
//! set, and those that give it the least coordinates form one coset of its group.

use std::cmp::Ordering;

use super::tables::{Join, Plane, Point};
use crate::geometry::GROUP;
use crate::kernel::lanes;
use crate::steps::arcs::line::scatter;
use crate::steps::arcs::pencils::LABELS;

#[derive(Clone, Copy)]
struct Frame {
    points: [Point; 4],
    power: usize,
}

/// Gives a point its coordinates in a frame (a, b, c, d), as a number below q^2 + q + 1: the
/// cross-ratios of its lines to a and b, or of its line to c if it lies on ab.
struct Coordinates<'a>([(&'a [Join], &'a [u8]); 3], usize);

impl<'a> Coordinates<'a> {
    #[inline(always)]
    fn new(plane: &'a Plane, [a, b, c, d]: [Point; 4]) -> Self {
        let pencils =
            [plane.pencil(a, [b, c, d]), plane.pencil(b, [a, c, d]), plane.pencil(c, [a, b, d])];
        Self(pencils, plane.q)
    }

    #[inline(always)]
    fn ratio(&self, centre: usize, x: Point) -> usize {
        let (joins, ratios) = self.0[centre];
        ratios[joins[usize::from(x)].here()].into()
    }

    #[inline(always)]
    fn of(&self, x: Point) -> usize {
        let (first, q) = (self.ratio(0, x), self.1);
        first * q + self.ratio(if first < q { 1 } else { 2 }, x)
    }
}

/// Sums the product of the colours of each two points that lie on a line with the i-th.
#[inline(always)]
pub(super) fn secant_word(plane: &Plane, points: &[Point], colours: &[u32], i: usize) -> u32 {
    let (joins, mut sums, mut word) = (plane.joins(points[i]), [0u32; LABELS], colours[i]);
    for (&x, &colour) in points.iter().zip(colours) {
        let sum = &mut sums[joins[usize::from(x)].here()];
        (word, *sum) = (word.wrapping_add(sum.wrapping_mul(colour)), sum.wrapping_add(colour));
    }
    word
}

pub(super) struct Frames {
    /// For each field automorphism, the image of each coordinate, and a word for that image.
    conjugates: Vec<Vec<(u16, u32)>>,
    /// The points, with those of rare colours first. Equal keys mean equal colours.
    ranked: Vec<(u32, Point)>,
    keys: Vec<[u32; GROUP]>,
    coordinates: Vec<usize>,
    /// The frames that give the least coordinates so far. Sets of coordinates are ordered by the
    /// sum of their words, and then as bit strings.
    least: Vec<Frame>,
    least_sum: Option<u32>,
    least_bits: Vec<u64>,
    bits: Vec<u64>,
    /// How many points have been given coordinates.
    pub work: u64,
}

impl Frames {
    pub fn new(plane: &Plane, automorphisms: usize) -> Self {
        let (field, q) = (plane.field, plane.q);
        let conjugate = |power| {
            let image = |x: usize| if x < q { field.frobenius(x as u8, power).into() } else { q };
            let images = (0..plane.vectors.len()).map(|i| match i.checked_sub(q * q) {
                Some(ratio) => q * q + image(ratio),
                None => image(i / q) * q + image(i % q),
            });
            images.map(|i| (i as u16, scatter(scatter(i as u32 + 1)))).collect()
        };
        let conjugates = (0..automorphisms).map(conjugate).collect();
        let (ranked, keys, coordinates, least, least_sum, least_bits, bits) = Default::default();
        Self { conjugates, ranked, keys, coordinates, least, least_sum, least_bits, bits, work: 0 }
    }

    /// Finds the group of a set, whose colours must be invariants. False if it holds no frame.
    #[inline(always)]
    pub fn load(&mut self, plane: &Plane, points: &[Point], colours: &[u32]) -> bool {
        self.rank(points, colours);
        self.least.clear();
        // Each next point ranges over the first colour with which a frame can be completed.
        let mut found = [None; 2];
        for a in 0..points.len() {
            let Some(a) = self.next(a, found[0]) else { break };
            found[1] = None;
            for b in 0..points.len() {
                let Some(b) = self.next(b, found[1]) else { break };
                if b.1 != a.1 && self.complete(plane, a.1, b.1) {
                    found = [Some(a.0), Some(b.0)];
                }
            }
        }
        found[0].is_some()
    }

    /// Sorts by counting, which needs no branch. A key is the rarity, the colour and the place.
    #[inline(always)]
    fn rank(&mut self, points: &[Point], colours: &[u32]) {
        let Self { keys, ranked, coordinates: alike, .. } = self;
        keys.clear();
        keys.resize(points.len().div_ceil(GROUP), [u32::MAX; GROUP]);
        keys.as_flattened_mut()
            .iter_mut()
            .zip(colours)
            .for_each(|(key, colour)| *key = colour >> 16);
        alike.resize(points.len(), 0);
        for (alike, colour) in alike.iter_mut().zip(colours) {
            *alike = count(keys, |key| key == colour >> 16);
        }
        for (i, (key, &alike)) in keys.as_flattened_mut().iter_mut().zip(&*alike).enumerate() {
            *key = (alike.min(15) as u32) << 28 | *key << 12 | i as u32;
        }
        ranked.resize(points.len(), (0, 0));
        for (&own, &point) in keys.as_flattened().iter().zip(points) {
            ranked[count(keys, |key| key < own)] = (own >> 12, point);
        }
    }

    /// The i-th point with its key, unless a frame was `found` with an earlier colour.
    #[inline(always)]
    fn next(&self, i: usize, found: Option<u32>) -> Option<(u32, Point)> {
        Some(self.ranked[i]).filter(|&(key, _)| found.is_none_or(|found| found == key))
    }

    /// The number of collineations that fix the set.
    pub fn group_order(&self) -> usize {
        self.least.len()
    }

    /// A number that two points of the plane share just if they lie in one orbit of the group.
    #[inline(always)]
    pub fn orbit(&mut self, plane: &Plane, x: Point) -> u16 {
        self.work += 4 * self.least.len() as u64;
        let mut least = u16::MAX;
        for frame in &self.least {
            least = least
                .min(self.conjugates[frame.power][Coordinates::new(plane, frame.points).of(x)].0);
        }
        least
    }

    /// Whether the last of the `points` at these places lies in the least of their orbits. They must
    /// make up whole orbits.
    #[inline(always)]
    pub fn is_last_least(&mut self, plane: &Plane, points: &[Point], places: &[usize]) -> bool {
        let (Frame { points: frame, power }, mut least) = (self.least[0], u16::MAX);
        let (coordinates, mut last) = (Coordinates::new(plane, frame), 0);
        for &i in places {
            last = self.conjugates[power][coordinates.of(points[i])].0;
            least = least.min(last);
        }
        last == least
            || (self.group_order() > 1
                && self.orbit(plane, points[places[places.len() - 1]]) == least)
    }

    /// Tries the frames that begin with two points, and says whether there are any.
    #[inline(always)]
    fn complete(&mut self, plane: &Plane, a: Point, b: Point) -> bool {
        let (from_a, from_b, mut found) = (plane.joins(a), plane.joins(b), [None; 2]);
        let lines = |x: Point| (from_a[usize::from(x)].here(), from_b[usize::from(x)].here());
        let is_off_side = |x: Point| x != a && lines(x).0 != lines(b).0;
        for c in 0..self.ranked.len() {
            let Some(c) = self.next(c, found[0]) else { break };
            found[1] = None;
            for d in 0..if is_off_side(c.1) { self.ranked.len() } else { 0 } {
                let Some(d) = self.next(d, found[1]) else { break };
                let (to_c, to_d) = (lines(c.1), lines(d.1));
                if is_off_side(d.1) && to_c.0 != to_d.0 && to_c.1 != to_d.1 {
                    found = [Some(c.0), Some(d.0)];
                    // A frame that has no rival needs no coordinates.
                    if self.least.is_empty() && self.conjugates.len() == 1 {
                        self.least.push(Frame { points: [a, b, c.1, d.1], power: 0 });
                        self.least_sum = None;
                    } else {
                        self.compare(plane, [a, b, c.1, d.1]);
                    }
                }
            }
        }
        found[0].is_some()
    }

    #[inline(always)]
    fn find_coordinates(&mut self, plane: &Plane, frame: [Point; 4]) {
        let coordinates = Coordinates::new(plane, frame);
        self.work += self.ranked.len() as u64;
        for (place, &(_, point)) in self.coordinates.iter_mut().zip(&self.ranked) {
            *place = coordinates.of(point);
        }
    }

    #[inline(always)]
    fn sum(&self, power: usize) -> u32 {
        let images = &self.conjugates[power][..];
        self.coordinates.iter().map(|&i| images[i].1).fold(0, u32::wrapping_add)
    }

    fn compare(&mut self, plane: &Plane, points: [Point; 4]) {
        if let (Some(&first), None) = (self.least.first(), self.least_sum) {
            self.find_coordinates(plane, first.points);
            self.least_sum = Some(self.sum(first.power));
            self.least_bits.clear();
        }
        self.find_coordinates(plane, points);
        for power in 0..self.conjugates.len() {
            let sum = Some(self.sum(power));
            let order = match self.least.first() {
                None => Ordering::Less,
                Some(_) if sum != self.least_sum => sum.cmp(&self.least_sum),
                // Equal sums prove nothing, so the coordinates themselves are compared.
                Some(least) => {
                    if self.least_bits.is_empty() {
                        let coordinates = Coordinates::new(plane, least.points);
                        let all = self.ranked.iter().map(|it| coordinates.of(it.1));
                        set_bits(&mut self.least_bits, &self.conjugates[least.power], all);
                    }
                    set_bits(
                        &mut self.bits,
                        &self.conjugates[power],
                        self.coordinates.iter().copied(),
                    );
                    self.bits.cmp(&self.least_bits)
                }
            };
            if order.is_lt() {
                self.least.clear();
                self.least_bits.clear();
                self.least_sum = sum;
            }
            if order.is_le() {
                self.least.push(Frame { points, power });
            }
        }
    }
}

#[inline(always)]
fn count(keys: &[[u32; GROUP]], test: impl Fn(u32) -> bool) -> usize {
    let mut counts = [0u32; GROUP];
    for keys in keys {
        counts = lanes!(|i| counts[i] + u32::from(test(keys[i])));
    }
    counts.into_iter().sum::<u32>() as usize
}

fn set_bits(bits: &mut Vec<u64>, images: &[(u16, u32)], coordinates: impl Iterator<Item = usize>) {
    bits.clear();
    bits.resize(images.len().div_ceil(64), 0);
    coordinates.map(|i| usize::from(images[i].0)).for_each(|i| bits[i / 64] |= 1 << (i % 64));
}
