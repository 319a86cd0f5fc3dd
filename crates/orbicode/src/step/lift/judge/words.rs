//! Judges packed rows, a batch at a time.

use super::batch::Batch;
use super::{Judge, SCREEN_FIRST};
use crate::kernel::{Isa, retain, vectorised};
use crate::label::colour;
use crate::step::lift::packing::Packing;
use crate::step::lift::task::Task;
use crate::step::lift::words::{Rows, Word};

/// After so many rows of one parent its group will be needed, and can reject rows early.
const GROUP_FIRST: usize = 24;

/// How a source gives its rows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::step::lift) enum Supply {
    /// In normal form, each once and in rising order.
    Sorted,
    /// The same in any order.
    Normal,
    /// In any form and order. They may be known to be distinct up to swaps and codewords.
    Any { is_distinct: bool },
}

impl Judge {
    /// How many rows are judged at a time.
    pub fn appetite(task: &Task) -> usize {
        Batch::capacity(task.parent)
    }

    /// Calls `accept` for each child. If `needs_rows`, its row is then in `accepted`.
    #[inline(always)]
    pub fn judge_words(
        &mut self,
        isa: impl Isa,
        (task, packing): (&Task, &Packing),
        (rows, supply): (Rows, Supply),
        needs_rows: bool,
        mut accept: impl FnMut(&mut Self),
    ) {
        let (parent, words) = (task.parent, rows.words);
        self.effort.candidates += words.len() as u64;
        self.seen += words.len();
        let by_maps = parent.space.q == 2 && supply != Supply::Any { is_distinct: false };
        let is_normal = !matches!(supply, Supply::Any { .. });
        let maps_first = by_maps && is_normal && self.seen >= GROUP_FIRST;
        let mut alive = std::mem::take(&mut self.alive);
        // The closure leaves its row in `accepted`, so if it comes first, rows go one by one.
        let closure_first = parent.words() > SCREEN_FIRST && !(by_maps && self.has_all_maps(task));
        let size = if closure_first { 1 } else { Batch::capacity(parent) };
        for first in (0..words.len()).step_by(size) {
            let words = &words[first..words.len().min(first + size)];
            let slack = rows.slack.get(first * parent.values.width()..).unwrap_or_default();
            alive.clear();
            alive.extend(0..words.len() as u32);
            if !is_normal {
                self.drop_unfit(task, packing, words, &mut alive);
            }
            if maps_first {
                self.keep_least(isa, task, words, &mut alive);
            }
            if closure_first {
                alive
                    .retain(|&row| self.represent_word(task, packing, words[row as usize], supply));
            }
            let slots = if self.can_screen() { &self.contenders[..] } else { &[] };
            if rows.ties.is_none() {
                let rows = Rows { words, slack, ..rows };
                let screen = (&self.screen, slots);
                self.effort.candidates -=
                    self.batch.screen(isa, (task, packing), screen, rows, &mut alive);
            }
            if alive.is_empty() {
                continue;
            }
            let is_settled = by_maps && self.has_all_maps(task);
            let is_plain = is_settled && self.binary.is_trivial();
            for row in alive.iter().map(|&row| row as usize) {
                let word = words[row];
                let tied = match rows.ties {
                    Some(ties) => ties[first + row],
                    None => self.batch.tied(row, word),
                };
                let mut least = word;
                // A row that the closure has let stand for its orbit need not be the least.
                if by_maps && !maps_first && !closure_first && (needs_rows || !is_plain) {
                    if !is_normal {
                        least.0[0] = self.binary.normal_form(packing, word.0[0]);
                    }
                    if (0..self.binary.eights()).any(
                        #[inline(always)]
                        |e| self.binary.lowers(isa, e, least.0[0]),
                    ) {
                        continue;
                    }
                }
                if is_settled {
                    if needs_rows {
                        self.binary.packing.unpack(task, least, &mut self.accepted);
                    }
                } else if !closure_first && !self.represent_word(task, packing, word, supply) {
                    continue;
                }
                if (tied == 0 && self.can_screen()) || self.wins_tie(task, packing, word, tied) {
                    self.effort.accepted += 1;
                    accept(self);
                }
            }
        }
        self.alive = alive;
    }

    /// Writes the sum of the terms of the new words that each row brings.
    #[inline(always)]
    pub fn totals(
        &mut self,
        isa: impl Isa,
        task: &Task,
        packing: &Packing,
        words: &[Word],
        totals: &mut Vec<u32>,
    ) {
        self.batch.totals(isa, (task, packing), &self.screen.terms, words, totals);
    }

    /// Whether no row that differs from `word` in the `open` lowest bits alone is least in its orbit.
    #[inline(always)]
    pub fn spurns(&mut self, isa: impl Isa, task: &Task, word: Word, open: usize) -> bool {
        self.seen += 1;
        if self.seen < GROUP_FIRST || (self.has_all_maps(task) && self.binary.is_trivial()) {
            return false;
        }
        self.effort.ticks += 30;
        self.binary.lowers_all(isa, word.0[0], open)
    }

    /// A list holds every arrangement of a row, and rows that only a later code can take.
    #[inline(always)]
    fn drop_unfit(&mut self, task: &Task, packing: &Packing, words: &[Word], alive: &mut Vec<u32>) {
        for mask in packing.shared() {
            retain(
                alive,
                #[inline(always)]
                |row| words[row as usize].is_sorted(mask),
            );
        }
        if task.is_picky() {
            alive.retain(|&row| task.admits(packing, words[row as usize], &mut self.row));
        }
    }

    #[inline(always)]
    fn keep_least(&mut self, isa: impl Isa, task: &Task, words: &[Word], alive: &mut Vec<u32>) {
        if self.has_all_maps(task) && self.binary.is_trivial() {
            return;
        }
        for eight in 0..self.binary.eights() {
            self.effort.ticks += 24 * alive.len() as u64;
            retain(
                alive,
                #[inline(always)]
                |row| !self.binary.lowers(isa, eight, words[row as usize].0[0]),
            );
        }
    }

    /// Lists the maps on binary words, and says whether they are all there are.
    #[inline(always)]
    fn has_all_maps(&mut self, task: &Task) -> bool {
        if !self.has_binary {
            self.list_maps(task);
        }
        self.binary.is_whole
    }

    #[inline(never)]
    fn list_maps(&mut self, task: &Task) {
        self.find_group(task.parent);
        vectorised!(self.level, |isa| self.binary.load(isa, task.parent, &self.orbits.maps));
        self.effort.ticks += 1000 * self.binary.eights() as u64;
        self.has_binary = true;
    }

    #[inline(always)]
    fn represent_word(
        &mut self,
        task: &Task,
        packing: &Packing,
        word: Word,
        supply: Supply,
    ) -> bool {
        let mut row = std::mem::take(&mut self.row);
        packing.unpack(task, word, &mut row);
        let represents = self.represent(task, &row, supply == Supply::Sorted);
        self.row = row;
        represents
    }

    #[inline(always)]
    fn wins_tie(&mut self, task: &Task, packing: &Packing, word: Word, tied: u64) -> bool {
        if !self.can_screen() {
            let mut row = std::mem::take(&mut self.row);
            packing.unpack(task, word, &mut row);
            let wins = self.is_special(task, &row);
            self.row = row;
            return wins;
        }
        let (parent, top) = (task.parent, task.parent.space.at(task.parent.dimension, 1));
        self.types.resize(parent.length + 1, 0);
        self.colours.resize(parent.length + 1, 0);
        let mut len = 0;
        for (&column, &(mut left)) in parent.columns.iter().zip(&packing.masks) {
            while left != 0 {
                let value = word.entry(left & left.wrapping_neg());
                let copies = word.columns_with(value, left);
                self.types[len] = column | (top * u32::from(value));
                self.colours[len] = colour(copies.count_ones(), copies & tied != 0);
                (left, len) = (left ^ copies, len + 1);
            }
        }
        (self.types[len], self.colours[len]) = (top, colour(task.demand.parts.copies as u32, true));
        self.effort.tests += 1;
        self.effort.ticks += 100 + 8 * len as u64;
        self.labeller.is_special(
            parent.dimension + 1,
            &self.types[..=len],
            &self.colours[..=len],
            len,
        )
    }
}
