//! The parent test for a new point that shares the highest score.
//!
//! Each invariant sees only the ties of the one before: a point's scores without each other tied
//! point, then its word on the secants, and then its coordinates in the set's least frames. The few
//! sets that hold no frame go to the labeller.

use super::frames::{Frames, secant_word};
use super::free_points::Entry;
use super::tables::{Plane, Point};
use crate::rule::label::{Labeller, colour};
use crate::steps::arcs::line::{Score, scatter};
use crate::steps::arcs::pencils::Scores;

/// A word for each score.
static COLOURS: [u32; 256] = {
    let (mut colours, mut score) = ([0; 256], 0);
    while score < 256 {
        colours[score] = scatter(scatter(score as u32)) | 1;
        score += 1;
    }
    colours
};

pub(super) struct Ties {
    pub frames: Frames,
    /// Whether a secant can hold more than two points. Else secants tell nothing.
    has_long_secants: bool,
    /// The scores of the child's points, the new one last.
    scores: Vec<Score>,
    /// The places that still tie are the first `count`. The new point's is the last of those.
    tied: Vec<usize>,
    count: usize,
    words: Vec<u32>,
    points: Vec<Point>,
    colours: Vec<u32>,
    refined: Vec<u32>,
}

impl Ties {
    pub fn new(frames: Frames, r: usize, longest: usize) -> Self {
        let (scores, tied, words) =
            (vec![0; longest + 1], vec![0; longest + 1], vec![0; longest + 1]);
        let (count, points, colours, refined) = Default::default();
        Self {
            frames,
            has_long_secants: r > 2,
            scores,
            tied,
            count,
            words,
            points,
            colours,
            refined,
        }
    }

    /// Takes the members' scores in a child, and notes those that tie with the new point's `own`.
    #[inline(always)]
    pub fn load(&mut self, members: impl ExactSizeIterator<Item = Score>, own: Score) {
        let (n, mut count) = (members.len(), 0);
        let (scores, tied) = (&mut self.scores[..=n], &mut self.tied[..=n]);
        for (i, (slot, score)) in scores.iter_mut().zip(members).enumerate() {
            (*slot, tied[count]) = (score, i);
            count += usize::from(score == own);
        }
        (scores[n], tied[count], self.count) = (own, n, count + 1);
    }

    /// Whether `new` is special in the child that was loaded. `smaller` has the scores of
    /// the members' pencils in the parent.
    #[inline(always)]
    pub fn is_special(
        &mut self,
        (plane, smaller): (&Plane, Scores),
        (members, new): (&[Entry], Point),
        labeller: &mut Labeller,
    ) -> bool {
        self.score_without_each(plane, smaller, members, new);
        self.keep_highest().unwrap_or_else(|| self.by_whole_set(plane, members, new, labeller))
    }

    /// Gives each tied point the sum of its scores without each other one.
    #[inline(always)]
    fn score_without_each(
        &mut self,
        plane: &Plane,
        mut smaller: Scores,
        members: &[Entry],
        new: Point,
    ) {
        let (joins, units) = (plane.joins(new), smaller.units);
        let pencil = Entry::new(new, members.iter().map(|x| x.point()), plane, units).0;
        let (others, mut own) = (&self.tied[..self.count - 1], 0);
        for (j, &i) in others.iter().enumerate() {
            let (x, join) = (members[i], joins[usize::from(members[i].point())]);
            own += u32::from(smaller.get(pencil - units[join.here()]));
            let (from_x, mut word) = (plane.joins(x.point()), u32::from(smaller.get(x.0)));
            for &other in others.iter().filter(|&&other| other != i) {
                let line = from_x[usize::from(members[other].point())].here();
                word += u32::from(smaller.get(x.0 + units[join.there()] - units[line]));
            }
            self.words[j] = word;
        }
        self.words[self.count - 1] = own;
    }

    /// Keeps the tied places whose words equal that of the new point. Gives the verdict, if any.
    #[inline(always)]
    fn keep_highest(&mut self) -> Option<bool> {
        let (own, mut highest, mut kept) = (self.words[self.count - 1], 0, 0);
        for (j, &word) in self.words[..self.count].iter().enumerate() {
            self.tied[kept] = self.tied[j];
            (highest, kept) = (highest.max(word), kept + usize::from(word == own));
        }
        self.count = kept;
        (highest > own || kept == 1).then_some(highest == own)
    }

    #[inline(always)]
    fn by_whole_set(
        &mut self,
        plane: &Plane,
        members: &[Entry],
        new: Point,
        labeller: &mut Labeller,
    ) -> bool {
        let last = members.len();
        self.paint(members, Some(new));
        if self.has_long_secants {
            for j in 0..self.count {
                self.words[j] = secant_word(plane, &self.points, &self.colours, self.tied[j]);
            }
            if let Some(verdict) = self.keep_highest() {
                return verdict;
            }
        }
        self.refine(plane);
        let tied = &self.tied[..self.count];
        if self.frames.load(plane, &self.points, &self.colours) {
            return self.frames.is_last_least(plane, &self.points, tied);
        }
        let vectors = Vec::from_iter(self.points.iter().map(|&x| plane.vectors[usize::from(x)]));
        let colours = Vec::from_iter((0..=last).map(|i| colour(1, tied.contains(&i))));
        labeller.is_special(3, &vectors, &colours, last)
    }

    /// The number of collineations that fix a set, if it holds a frame.
    pub fn group_order(
        &mut self,
        plane: &Plane,
        scores: &mut Scores,
        set: &[Entry],
    ) -> Option<usize> {
        self.colours_of(plane, scores, set);
        self.frames.load(plane, &self.points, &self.colours).then(|| self.frames.group_order())
    }

    /// The points of a set, with invariant colours for them.
    #[inline(always)]
    pub fn colours_of(
        &mut self,
        plane: &Plane,
        scores: &mut Scores,
        members: &[Entry],
    ) -> (&[Point], &[u32]) {
        self.scores.iter_mut().zip(members).for_each(|(score, x)| *score = scores.get(x.0));
        self.paint(members, None);
        self.refine(plane);
        (&self.points, &self.colours)
    }

    #[inline(always)]
    fn paint(&mut self, members: &[Entry], new: Option<Point>) {
        self.points.resize(members.len(), 0);
        self.points.iter_mut().zip(members).for_each(|(point, x)| *point = x.point());
        self.points.extend(new);
        self.colours.resize(self.points.len(), 0);
        for (colour, &score) in self.colours.iter_mut().zip(&self.scores) {
            *colour = COLOURS[usize::from(score)];
        }
    }

    /// Gives each point a colour that also depends on the colours along its secants.
    #[inline(always)]
    fn refine(&mut self, plane: &Plane) {
        if self.has_long_secants {
            self.follow_secants(plane);
            if self.colours.iter().all(|&colour| colour == self.colours[0]) {
                self.mark_each_point(plane);
            }
        }
    }

    #[inline(always)]
    fn follow_secants(&mut self, plane: &Plane) {
        self.refined.clear();
        for i in 0..self.points.len() {
            self.refined.push(secant_word(plane, &self.points, &self.colours, i));
        }
        std::mem::swap(&mut self.colours, &mut self.refined);
    }

    /// In a regular configuration all points look alike, and every frame would have to be tried. So
    /// each point is coloured by how a mark on it spreads along the secants.
    #[cold]
    fn mark_each_point(&mut self, plane: &Plane) {
        let count = self.points.len();
        let spread = |marked| {
            self.colours.clear();
            self.colours.extend((0..count).map(|i| COLOURS[usize::from(i == marked)]));
            (0..3).for_each(|_| self.follow_secants(plane));
            self.colours.iter().map(|&colour| scatter(colour)).fold(0, u32::wrapping_add)
        };
        self.colours = (0..count).map(spread).collect();
    }
}
