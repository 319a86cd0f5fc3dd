//! The screen, for a whole vector of points at once.
//!
//! A member's score in a child depends only on its line to the new point. So its pencil has a *row*
//! of scores by label, and one shuffle of that row gives its scores in many children.

use super::free_points::{Entry, PointSet};
use super::screen::{CLASS, Candidate, LOSES, verdict};
use super::tables::{Plane, Point};
use crate::kernel::{Buffer, Isa, LANES, Lanes, Level, lanes, vectorised};
use crate::steps::arcs::line::Score;
use crate::steps::arcs::pencils::Pencils;

/// Rows start at multiples of this.
const SHORTEST: usize = 16;

#[derive(Clone, Copy, Default)]
struct Member {
    /// Where its row starts, in units of [`SHORTEST`]. The low byte is its score in the parent.
    row: u32,
    /// Where its labels start.
    labels: u32,
}

impl Member {
    #[inline(always)]
    fn start(self) -> usize {
        (self.row >> 8) as usize * SHORTEST
    }
}

pub(super) struct Rows {
    level: Level,
    has_classes: bool,
    /// For each size and each place of a pencil in its table, its [`Member::row`], or 0.
    index: Vec<Vec<u32>>,
    /// The rows, none of which crosses a cache line. Each has `stride` scores.
    rows: Vec<Score>,
    stride: usize,
    limit: usize,
    /// The members that were last loaded.
    members: Vec<Member>,
    /// For each point its score in its child, or 0 if it is not free.
    own: Buffer<Score>,
}

impl Rows {
    /// The rows take at most about `limit` bytes, which must be below 2^27.
    pub fn new(
        plane: &Plane,
        (level, limit): (Level, usize),
        longest: usize,
        has_classes: bool,
    ) -> Self {
        let mut rows = Vec::<Score>::with_capacity(limit + 4 * LANES);
        rows.resize(LANES + rows.as_ptr().addr().wrapping_neg() % LANES / SHORTEST * SHORTEST, 0);
        let mut own = Buffer::default();
        own.reset(plane.width);
        own.fill([0; LANES]);
        let (index, stride) =
            (vec![Vec::new(); longest], (plane.q + 1).next_power_of_two().max(SHORTEST));
        Self { level, has_classes, index, rows, stride, limit, members: Vec::new(), own }
    }

    /// Whether rows are faster than to look up each score.
    #[inline(always)]
    pub fn repays(&self, plane: &Plane, set: &PointSet) -> bool {
        let (members, free) = (set.members().len(), set.free().len());
        match self.level {
            Level::Portable(_) => false,
            // Classes have no shuffle for the longest rows, and without rows they need every score.
            _ if self.has_classes => self.stride < LANES && 2 * free >= plane.width + 2,
            #[cfg(target_arch = "x86_64")]
            Level::Avx512(_) => 12 * free >= members * (plane.width + 4),
            _ => 4 * free >= members * (plane.width + 4),
        }
    }

    /// Finds the rows of these members, and says whether each has one.
    #[inline(always)]
    pub fn load(&mut self, plane: &Plane, pencils: &mut Pencils, members: &[Entry]) -> bool {
        let size = members.len() - 1;
        self.members.resize(members.len(), Member::default());
        loop {
            let (scores, index, mut has_all) = (pencils.of_size(size), &self.index[size], true);
            for (slot, member) in self.members.iter_mut().zip(members) {
                let Some(&row @ 1..) = scores.place(member.0).and_then(|place| index.get(place))
                else {
                    has_all = false;
                    break;
                };
                *slot = Member { row, labels: u32::from(member.point()) * plane.width as u32 };
            }
            if has_all || !self.add_rows(pencils, members) {
                return has_all;
            }
        }
    }

    /// Says whether every member then has a row.
    #[cold]
    fn add_rows(&mut self, pencils: &mut Pencils, members: &[Entry]) -> bool {
        let size = members.len() - 1;
        if self.index[size].is_empty() {
            self.index[size] = vec![0; pencils.table_length(size)];
        }
        members.iter().all(|member| {
            let Some(place) = pencils.of_size(size).place(member.0) else { return false };
            let (row, start) = (&mut self.index[size][place], self.rows.len());
            if *row == 0 && start <= self.limit {
                self.rows.resize(start + self.stride, 0);
                pencils.write_row(member.0, size, &mut self.rows[start..]);
                *row = ((start / SHORTEST) as u32) << 8
                    | u32::from(pencils.of_size(size).get(member.0));
            }
            *row > 0
        })
    }

    /// Screens the free points of the set whose members were loaded.
    #[inline(never)]
    pub fn screen(
        &mut self,
        (plane, pencils): (&Plane, &mut Pencils),
        set: &PointSet,
        batch: &mut Vec<Candidate>,
    ) {
        let (own, mut scores) = (self.own.as_flattened_mut(), pencils.of_size(set.members().len()));
        set.free().iter().for_each(|free| own[usize::from(free.point())] = scores.get(free.0));
        batch.clear();
        vectorised!(self.level, |isa| match (plane.width, self.stride, self.has_classes) {
            (1, _, true) => self.shuffle::<1, 16, true>(isa, plane, batch),
            (2, _, true) => self.shuffle::<2, 16, true>(isa, plane, batch),
            (_, 16, true) => self.shuffle::<3, 16, true>(isa, plane, batch),
            (_, 32, true) => self.shuffle::<3, 32, true>(isa, plane, batch),
            (1 | 2, ..) => self.shuffle::<1, 16, false>(isa, plane, batch),
            (_, 16, _) => self.shuffle::<3, 16, false>(isa, plane, batch),
            (_, 32, _) => self.shuffle::<3, 32, false>(isa, plane, batch),
            _ => self.shuffle::<3, 64, false>(isa, plane, batch),
        });
    }

    /// Takes `W` vectors of points at a time, so that what is known of them stays in registers.
    #[inline(always)]
    fn shuffle<const W: usize, const STRIDE: usize, const HAS_CLASSES: bool>(
        &mut self,
        isa: impl Isa,
        plane: &Plane,
        batch: &mut Vec<Candidate>,
    ) {
        for (group, own) in self.own.as_chunks_mut::<W>().0.iter_mut().enumerate() {
            let mut seen = [Seen::NOTHING; W];
            let all_labels = &plane.labels[group * W..];
            for &member in &self.members {
                let row = &self.rows[member.start()..member.start() + STRIDE];
                let labels = &all_labels[member.labels as usize..member.labels as usize + W];
                for w in 0..W {
                    let scores = match (row.first_chunk(), row.first_chunk(), row.first_chunk()) {
                        (Some(row), ..) => isa.permute(row, &labels[w]),
                        (_, Some(row), _) => isa.permute_half(row, &labels[w]),
                        (.., row) => isa.look(row.unwrap_or(&[0; 16]), &labels[w]),
                    };
                    let (seen, mark) =
                        (&mut seen[w], if HAS_CLASSES { member.row as u8 } else { 0 });
                    seen.highest = lanes!(|i| seen.highest[i].max(scores[i]));
                    seen.sum = lanes!(|i| seen.sum[i].wrapping_add(scores[i] ^ mark));
                    if HAS_CLASSES {
                        seen.add_classes(isa, &scores);
                    }
                }
            }
            // Each lane is read again, but only for the few points that pass.
            let (mut known, mut passing) = ([[[0; LANES]; W]; 4], [0; W]);
            for w in 0..W {
                let (seen, own) = (&mut seen[w], std::mem::replace(&mut own[w], [0; LANES]));
                let class = if HAS_CLASSES { seen.add_classes(isa, &own) } else { [[0; LANES]; 2] };
                let verdicts: Lanes = lanes!(|i| {
                    let lone =
                        [seen.once[0][i] & !seen.twice[0][i], seen.once[1][i] & !seen.twice[1][i]];
                    verdict(own[i], [class[0][i], class[1][i]], seen.highest[i], lone)
                });
                passing[w] = !isa.equal(&verdicts, LOSES);
                (known[0][w], known[1][w], known[2][w], known[3][w]) =
                    (verdicts, own, seen.highest, seen.sum);
            }
            for w in 0..W {
                let mut rest: u64 = passing[w];
                while rest != 0 {
                    let i = rest.trailing_zeros() as usize % LANES;
                    let point = ((group * W + w) * LANES + i) as Point;
                    batch.push(Candidate::new(point, lanes!(|j| known[j][w][i])));
                    rest &= rest - 1;
                }
            }
        }
    }

    /// Each member's score in the child with this point.
    #[inline(always)]
    pub fn member_scores(&self, plane: &Plane, new: Point) -> impl ExactSizeIterator<Item = Score> {
        let (labels, rows) = (&plane.labels.as_flattened()[usize::from(new)..], &self.rows[..]);
        let label = move |member: &Member| usize::from(labels[member.labels as usize * LANES]);
        self.members.iter().map(move |member| rows[member.start() + label(member)])
    }
}

/// What the scores so far say of the children of one vector of points.
#[derive(Clone, Copy)]
struct Seen {
    highest: Lanes,
    sum: Lanes,
    /// The classes that have come at least once, and at least twice.
    once: [Lanes; 2],
    twice: [Lanes; 2],
}

impl Seen {
    const NOTHING: Self = Self {
        highest: [0; LANES],
        sum: [0; LANES],
        once: [[0; LANES]; 2],
        twice: [[0; LANES]; 2],
    };

    /// Also returns those classes.
    #[inline(always)]
    fn add_classes(&mut self, isa: impl Isa, scores: &Lanes) -> [Lanes; 2] {
        let low = lanes!(|i| scores[i] % 16);
        let class = [isa.look(&CLASS[0], &low), isa.look(&CLASS[1], &low)];
        for ((once, twice), class) in self.once.iter_mut().zip(&mut self.twice).zip(&class) {
            *twice = lanes!(|i| twice[i] | once[i] & class[i]);
            *once = lanes!(|i| once[i] | class[i]);
        }
        class
    }
}
