//! The screen on many packed rows at once.
//!
//! Whether a rival wins is close to a coin toss, so no branch asks. Four rivals at a time are tried
//! on the rows that are still alive, and the list of those is closed up as it goes.

use crate::kernel::{Buffer, Isa, LANES, Lanes, fixed_width, lanes, retain};
use crate::step::lift::gauge::Gauge;
use crate::step::lift::packing::Packing;
use crate::step::lift::parent::Parent;
use crate::step::lift::task::Task;
use crate::step::lift::words::{Rows, Word};
use crate::step::screen::{RowScreen, Terms};

/// The terms of a batch should stay in the first cache.
const VECTORS: usize = 384;
/// A 1 in each byte.
const BYTES: u64 = u64::MAX / 255;

/// Four points of the child that may beat the new one. Each lies over a slot.
#[derive(Clone, Copy)]
struct Rivals {
    slots: [usize; 4],
    leads: [u32; 4],
    /// The slot's columns.
    masks: [u64; 4],
    /// A lone column gives the point's last coordinate. Else it is fixed, and this is 0.
    lone: [u64; 4],
    /// The number of that column, or of one that no row uses.
    places: [u32; 4],
    /// For each entry in `lone`, that coordinate in all bytes.
    keys: [[u64; 4]; 4],
    /// Whether one of them is a rival only in the rows that give it the right multiplicity.
    is_doubtful: bool,
}

impl Rivals {
    const NONE: Self = Self {
        slots: [0; 4],
        leads: [i32::MAX as u32; 4],
        masks: [0; 4],
        lone: [0; 4],
        places: [63; 4],
        keys: [[0; 4]; 4],
        is_doubtful: false,
    };

    /// The columns of point `j` in a row.
    #[inline(always)]
    fn columns(&self, j: usize, word: Word) -> u64 {
        word.columns_with(self.keys[j][0] as u8, self.masks[j]) | self.lone[j]
    }

    /// Says whether one beats the new point, and else by a bit for each which tie with it.
    #[inline(always)]
    fn compare(
        &self,
        isa: impl Isa,
        tables: [&[Lanes]; 4],
        (word, terms): (Word, &[Lanes]),
        copies: u32,
    ) -> (bool, u32) {
        let bit = |plane: usize, j: usize| word.0[plane].wrapping_shr(self.places[j]) as usize & 1;
        let keys = lanes!(|j| self.keys[j][bit(0, j) + 2 * bit(1, j)]);
        if terms.len() > 4 {
            // A sum now costs more than a mispredicted branch.
            let mut ties = 0;
            for j in (0..4).filter(|&j| self.columns(j, word).count_ones() == copies) {
                match isa.sum_where(terms, tables[j], keys[j] as u8) {
                    sum if sum > self.leads[j] => return (true, 0),
                    sum => ties |= u32::from(sum == self.leads[j]) << j,
                }
            }
            return (false, ties);
        }
        let (beats, ties) = isa.compare_sums(terms, tables, &keys, &self.leads);
        if !self.is_doubtful {
            return (beats != 0, ties);
        }
        let is_real = |j: usize| u32::from(self.columns(j, word).count_ones() == copies) << j;
        let real = is_real(0) | is_real(1) | is_real(2) | is_real(3);
        (beats & real != 0, ties & real)
    }
}

pub(super) struct Batch {
    pub gauge: Gauge,
    has_gauge: bool,
    /// The strongest first.
    rivals: Vec<Rivals>,
    has_rivals: bool,
    terms: Buffer<u8>,
    /// For each row, a bit for each rival that ties with the new point.
    ties: Vec<[u64; 2]>,
    pub ticks: u64,
}

impl Batch {
    pub fn new(q: usize) -> Self {
        Self {
            gauge: Gauge::new(q),
            has_gauge: false,
            rivals: Vec::new(),
            has_rivals: false,
            terms: Buffer::default(),
            ties: Vec::new(),
            ticks: 0,
        }
    }

    pub fn capacity(parent: &Parent) -> usize {
        (VECTORS / parent.values.width()).clamp(1, VECTORS / 2)
    }

    pub fn begin_parent(&mut self) {
        self.has_gauge = false;
    }

    pub fn begin_task(&mut self) {
        self.has_rivals = false;
    }

    #[inline(always)]
    fn load_gauge(&mut self, isa: impl Isa, parent: &Parent, packing: &Packing) {
        if !std::mem::replace(&mut self.has_gauge, true) {
            self.gauge.load(isa, parent, packing);
        }
    }

    fn list_rivals(&mut self, task: &Task, packing: &Packing, screen: &RowScreen, slots: &[usize]) {
        self.rivals.clear();
        let mut count = 0;
        for &slot in slots {
            let (mask, splits) = (packing.masks[slot], task.all_splits(slot));
            let masks = &task.splits.rivals[splits.start as usize..splits.end as usize];
            let (some, all) = match masks {
                _ if mask.is_power_of_two() => (1, 1),
                few if few.len() <= 16 => few.iter().fold((0, !0), |(a, b), it| (a | it, b & it)),
                _ => (!0, 0),
            };
            for value in (0..task.parent.space.q as u64).filter(|value| some >> value & 1 == 1) {
                if count % 4 == 0 {
                    self.rivals.push(Rivals::NONE);
                }
                let (it, j) = (&mut self.rivals[count / 4], count % 4);
                (it.slots[j], it.leads[j], it.masks[j]) = (slot, screen.lead(slot), mask);
                it.lone[j] = if mask.is_power_of_two() { mask } else { 0 };
                it.places[j] = it.lone[j].trailing_zeros().min(63);
                it.keys[j] = lanes!(|entry| (value + entry as u64) * BYTES);
                it.is_doubtful |= all >> value & 1 == 0;
                count += 1;
            }
        }
    }

    /// Writes the sum of the terms of the new words that each row brings.
    #[inline(always)]
    pub fn totals(
        &mut self,
        isa: impl Isa,
        (task, packing): (&Task, &Packing),
        hash: &Terms,
        words: &[Word],
        totals: &mut Vec<u32>,
    ) {
        self.load_gauge(isa, task.parent, packing);
        let (zeros, copies) = (task.parent.values.of(0), task.demand.parts.copies as u8);
        self.terms.reset(zeros.len());
        totals.clear();
        self.ticks += (words.len() * (12 + self.gauge.nibbles * zeros.len())) as u64;
        fixed_width!(zeros.len(), |width| {
            for &word in words {
                weigh(isa, (&self.gauge, hash), word, (copies, 0), &mut self.terms[..width]);
                totals.push(isa.sum_where(&self.terms[..width], &zeros[..width], 0));
            }
        });
    }

    /// Leaves alive the rows in which no point over one of these slots beats the new point.
    /// Returns how many rows were too light.
    #[inline(always)]
    pub fn screen(
        &mut self,
        isa: impl Isa,
        (task, packing): (&Task, &Packing),
        (screen, slots): (&RowScreen, &[usize]),
        Rows { words, slack, may_be_light, .. }: Rows,
        alive: &mut Vec<u32>,
    ) -> u64 {
        if !std::mem::replace(&mut self.has_rivals, true) {
            self.list_rivals(task, packing, screen, slots);
        }
        let (values, copies) = (&task.parent.values, task.demand.parts.copies as u32);
        self.ties.clear();
        self.ties.resize(words.len(), [0; 2]);
        if (self.rivals.is_empty() && !may_be_light) || alive.is_empty() {
            return 0;
        }
        if slack.is_empty() {
            self.load_gauge(isa, task.parent, packing);
            self.ticks += (alive.len() * self.gauge.nibbles * values.width()) as u64;
        }
        self.terms.reset(words.len() * values.width());
        let (all, ties) = (&mut *self.terms, &mut self.ties[..words.len()]);
        let (hash, distance) = (&screen.terms, task.family.distance as u8);
        let before = alive.len();
        fixed_width!(values.width(), |width| {
            if slack.is_empty() {
                retain(
                    alive,
                    #[inline(always)]
                    |row| {
                        let (word, terms) =
                            (words[row as usize], &mut all[row as usize * width..][..width]);
                        weigh(isa, (&self.gauge, hash), word, (copies as u8, distance), terms)
                    },
                );
            } else {
                for row in alive.iter().map(|&row| row as usize) {
                    let (terms, slack) =
                        (&mut all[row * width..][..width], &slack[row * width..][..width]);
                    for (i, (terms, slack)) in terms.iter_mut().zip(slack).enumerate() {
                        *terms = hash.of(
                            isa,
                            &lanes!(|u| slack[u].wrapping_add(distance)),
                            i + 1 == width,
                        );
                    }
                }
            }
            let light = before - alive.len();
            for (number, rivals) in self.rivals.iter().enumerate() {
                self.ticks += (20 + alive.len() * (8 + 4 * width)) as u64;
                let table = |j: usize| &values.of(rivals.slots[j])[..width];
                let tables = [table(0), table(1), table(2), table(3)];
                retain(
                    alive,
                    #[inline(always)]
                    |row| {
                        let row = row as usize;
                        let terms = &all[row * width..][..width];
                        let (beats, tied) =
                            rivals.compare(isa, tables, (words[row], terms), copies);
                        ties[row][number / 16 % 2] |= u64::from(tied) << (number % 16 * 4);
                        !beats
                    },
                );
                if alive.is_empty() {
                    break;
                }
            }
            light as u64
        })
    }

    /// The columns of a row that is alive whose points tie with the new one.
    #[inline(always)]
    pub fn tied(&self, row: usize, word: Word) -> u64 {
        let (mut columns, [low, high]) = (0, self.ties[row]);
        let mut ties = u128::from(high) << 64 | u128::from(low);
        while ties != 0 {
            let rival = ties.trailing_zeros() as usize;
            columns |= self.rivals[rival / 4].columns(rival % 4, word);
            ties &= ties - 1;
        }
        columns
    }
}

/// Finds the terms of the new words that a row brings, with `copies` of the new point. Says
/// whether those words have the `distance`.
#[inline(always)]
fn weigh(
    isa: impl Isa,
    (gauge, hash): (&Gauge, &Terms),
    row: Word,
    (copies, distance): (u8, u8),
    terms: &mut [Lanes],
) -> bool {
    let (width, mut least) = (terms.len(), [u8::MAX; LANES]);
    for (group, terms) in terms.chunks_mut(4).enumerate() {
        fixed_width!(terms.len(), count, {
            let distances = gauge.measure(isa, row, 4 * group, count);
            for (i, (terms, distances)) in terms[..count].iter_mut().zip(&distances).enumerate() {
                let weights = lanes!(|u| distances[u].wrapping_add(copies));
                *terms = hash.of(isa, &weights, 4 * group + i + 1 == width);
                least = lanes!(|u| least[u].min(weights[u]));
            }
        }; 4);
    }
    !isa.any_negative(&lanes!(|u| least[u].wrapping_sub(distance)))
}
