//! Pencils as integers, and their scores, each of which is computed once.
//!
//! The hyperplanes of a pencil go by their labels on its line. A point that lies in all of them has
//! the label q + 1.

use rustc_hash::FxHashMap;

use super::line::{Line, Score};
use crate::equivalence::Symmetry;

/// Two numbers of [`HALF`] bits. Each of their digits is the number of points with one label.
pub(super) type Pencil = u64;
pub(super) const HALF: u32 = 26;

/// The length of a table over the labels, if pencils fit their type.
pub(super) const LABELS: usize = 64;

/// The map of scores starts afresh at this size.
const MOST_KEPT: usize = 7 << 18;
/// Pencils have no ranks if a half has more values than this.
const MOST_RANKED: usize = 1 << 18;

/// The shape of the pencils of a tree.
#[derive(Clone, Copy)]
pub(super) struct Digits {
    pub q: usize,
    pub base: usize,
}

impl Digits {
    /// The numbers of digits in the low half and in the high.
    fn halves(self) -> [usize; 2] {
        [self.q.div_ceil(2), self.q / 2 + 1]
    }

    fn values(self, digits: usize) -> usize {
        self.base.saturating_pow(digits as u32)
    }

    pub fn fit(self) -> bool {
        self.q + 1 < LABELS && self.values(self.halves()[1]) <= 1 << HALF
    }

    /// The labels, from the lowest digit up. The labels q, 0 and 1 are seldom empty in a plane, and
    /// as the highest digits they keep the pencils that occur close together.
    fn labels(self) -> impl Iterator<Item = usize> {
        (2..=self.q).chain(0..2)
    }

    /// Each label with its digit.
    fn of(self, pencil: Pencil) -> impl Iterator<Item = (usize, u32)> {
        let (base, [low, _], mut rest) = (self.base as u32, self.halves(), 0);
        self.labels().enumerate().map(move |(place, label)| {
            if place == 0 || place == low {
                rest = (pencil >> if place == 0 { 0 } else { HALF }) as u32 % (1 << HALF);
            }
            let digit = rest % base;
            rest /= base;
            (label, digit)
        })
    }

    /// The sum of the digits of each number that has so many.
    fn sums(self, digits: usize) -> Vec<usize> {
        let mut sums = vec![0; self.values(digits)];
        (1..sums.len()).for_each(|x| sums[x] = sums[x / self.base] + x % self.base);
        sums
    }

    /// For each number of points below `longest`, the length of its table of scores, or 0.
    fn table_lengths(self, longest: usize, limit: usize) -> Vec<usize> {
        let mut counts = vec![0usize; longest];
        counts[0] = usize::from(self.values(self.halves()[1]) <= MOST_RANKED);
        for size in (0..=self.q).flat_map(|_| (0..longest).rev()) {
            let smaller = &counts[(size + 1).saturating_sub(self.base)..=size];
            counts[size] = smaller.iter().fold(0, |sum, &count| count.saturating_add(sum));
        }
        counts.into_iter().map(|count| if count <= limit { count } else { 0 }).collect()
    }

    pub fn footprint(self, longest: usize, limit: usize) -> usize {
        let offsets = 4 * self.values(self.halves()[1]).min(MOST_RANKED);
        let lengths = self.table_lengths(longest, limit);
        let map = if lengths.contains(&0) && self.fit() { 30 * MOST_KEPT } else { 0 };
        map + lengths.iter().map(|&length| 5 * length + offsets).sum::<usize>()
    }
}

/// The scores of the pencils with one number of points, in the order of the pencils. The place of
/// one is the offset of its high half plus the rank of its low half.
#[derive(Default)]
struct Table {
    offsets: Vec<u32>,
    scores: Vec<Score>,
}

/// Finds the scores that no table has.
struct Scorer {
    digits: Digits,
    line: Line,
    map: FxHashMap<Pencil, Score>,
}

pub(super) struct Pencils {
    /// What a point with each label adds to a pencil. All are 0 if pencils do not fit their type.
    pub units: [Pencil; LABELS],
    /// For each low half, how many lesser ones have as many points. Then how many have each number.
    ranks: Vec<u32>,
    counts: Vec<u32>,
    /// By the number of points. Each is made on first use, if its length is not 0.
    tables: Vec<(usize, Table)>,
    scorer: Scorer,
}

/// The scores of the pencils with one number of points.
pub(super) struct Scores<'a> {
    pub units: &'a [Pencil; LABELS],
    ranks: &'a [u32],
    offsets: &'a [u32],
    scores: &'a mut [Score],
    scorer: &'a mut Scorer,
}

impl Pencils {
    /// For sets of at most `longest` points. No table is longer than `limit`.
    pub fn new(symmetry: Symmetry, digits: Digits, longest: usize, limit: usize) -> Self {
        let (mut units, [low, _]) = ([0; LABELS], digits.halves());
        for (place, label) in digits.labels().enumerate().filter(|_| digits.fit()) {
            let (place, shift) = if place < low { (place, 0) } else { (place - low, HALF) };
            units[label] = (digits.values(place) as u64) << shift;
        }
        let lengths = digits.table_lengths(longest, limit);
        let sums = if lengths[0] > 0 { digits.sums(low) } else { Vec::new() };
        let mut counts = vec![0; sums.last().map_or(0, |most| most + 1)];
        let rank = |&sum: &usize| {
            counts[sum] += 1;
            counts[sum] - 1
        };
        let ranks = sums.iter().map(rank).collect();
        let tables = lengths.into_iter().map(|length| (length, Table::default())).collect();
        let line = Line::new(symmetry, digits.base - 1);
        let scorer = Scorer { digits, line, map: FxHashMap::default() };
        Self { units, ranks, counts, tables, scorer }
    }

    #[inline(always)]
    pub fn of_size(&mut self, size: usize) -> Scores<'_> {
        if self.tables[size].0 != self.tables[size].1.scores.len() {
            self.make_table(size);
        }
        let (Table { offsets, scores }, scorer) = (&mut self.tables[size].1, &mut self.scorer);
        Scores { units: &self.units, ranks: &self.ranks, offsets, scores, scorer }
    }

    pub fn table_length(&self, size: usize) -> usize {
        self.tables[size].0
    }

    /// Writes the score of a pencil of so many points with one more, for each label that has room.
    pub fn write_row(&mut self, pencil: Pencil, size: usize, row: &mut [Score]) {
        let (digits, mut scores) = (self.scorer.digits, self.of_size(size + 1));
        for (label, _) in digits.of(pencil).filter(|it| it.1 as usize + 1 < digits.base) {
            row[label] = scores.get(pencil + scores.units[label]);
        }
    }

    #[cold]
    fn make_table(&mut self, size: usize) {
        let (digits, mut next) = (self.scorer.digits, 0);
        let offset = |sum: usize| {
            let count = size.checked_sub(sum).and_then(|rest| self.counts.get(rest));
            let end = next + count.unwrap_or(&0);
            std::mem::replace(&mut next, end)
        };
        let offsets = digits.sums(digits.halves()[1]).into_iter().map(offset).collect();
        self.tables[size].1 = Table { offsets, scores: vec![0; self.tables[size].0] };
    }

    /// The pencil of the points with these labels, and how many of them it counts.
    #[inline(always)]
    pub fn of_labels(&self, labels: &[u16]) -> (Pencil, usize) {
        let pencil = labels.iter().map(|&label| self.units[usize::from(label) % LABELS]).sum();
        (pencil, labels.iter().filter(|&&label| usize::from(label) <= self.scorer.digits.q).count())
    }

    /// The score of that pencil with one more point. This serves every field.
    #[inline(always)]
    pub fn score_with(
        &mut self,
        (pencil, size): (Pencil, usize),
        labels: &[u16],
        extra: u16,
    ) -> Score {
        if self.units[0] == 0 {
            return self.scorer.of_labels(labels.iter().chain([&extra]).map(|&label| label.into()));
        }
        let unit = self.units[usize::from(extra) % LABELS];
        self.of_size(size + usize::from(unit > 0)).get(pencil + unit)
    }
}

/// The place of a pencil in a table, if there is one. Bits above the two halves are ignored.
#[inline(always)]
fn place(ranks: &[u32], offsets: &[u32], pencil: Pencil) -> Option<usize> {
    let [low, high] = [pencil, pencil >> HALF].map(|half| half as usize % (1 << HALF));
    Some((ranks.get(low)? + offsets.get(high)?) as usize)
}

impl Scores<'_> {
    #[inline(always)]
    pub fn place(&self, pencil: Pencil) -> Option<usize> {
        place(self.ranks, self.offsets, pencil)
    }

    #[inline(always)]
    pub fn get(&mut self, pencil: Pencil) -> Score {
        match self.place(pencil).and_then(|place| self.scores.get(place)) {
            Some(&score) if score != 0 => score,
            _ => self.scorer.remember(pencil, self.units, self.ranks, self.offsets, self.scores),
        }
    }
}

impl Scorer {
    #[cold]
    #[inline(never)]
    fn remember(
        &mut self,
        pencil: Pencil,
        units: &[Pencil; LABELS],
        ranks: &[u32],
        offsets: &[u32],
        scores: &mut [Score],
    ) -> Score {
        let pencil = pencil % (1 << (2 * HALF));
        if let Some(own) = place(ranks, offsets, pencil) {
            let score = self.of_pencil(pencil);
            scores[own] = score;
            // In a plane nearly all pencils hold these labels. An image is far quicker than a score.
            let holds = |label| self.line.labels.iter().any(|it| it.0 == label);
            if [self.digits.q, 0, 1].into_iter().all(holds) {
                let labels = Vec::from_iter(self.digits.of(pencil).filter(|it| it.1 > 0));
                self.line.images(&labels, units, |image| {
                    scores[place(ranks, offsets, image).unwrap_or(own)] = score;
                });
            }
            return score;
        } else if let Some(&score) = self.map.get(&pencil) {
            return score;
        } else if self.map.len() >= MOST_KEPT {
            self.map.clear();
        }
        let score = self.of_pencil(pencil);
        self.map.insert(pencil, score);
        score
    }

    fn of_pencil(&mut self, pencil: Pencil) -> Score {
        self.line.labels.clear();
        self.line.labels.extend(self.digits.of(pencil).filter(|it| it.1 > 0));
        self.line.score()
    }

    fn of_labels(&mut self, labels: impl Iterator<Item = usize>) -> Score {
        self.line.labels.clear();
        for label in labels.filter(|&label| label <= self.digits.q) {
            match self.line.labels.iter_mut().find(|known| known.0 == label) {
                Some(known) => known.1 += 1,
                None => self.line.labels.push((label, 1)),
            }
        }
        self.line.score()
    }
}
