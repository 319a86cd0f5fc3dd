//! The backtrack search. It can stop at any node, and a cursor is the values on the path to it.

use std::iter::repeat;
use std::ops::Range;

use super::layers::{Layer, Leading, layers};
use super::members;
use super::tables::{Points, SLOTS, Tables};
use crate::augment::{Parent, Piece};
use crate::kernel::{Buffer, Isa, LANES, lanes, vectorised};
use crate::rule::label::Labeller;
use crate::rule::ticks;
use crate::steps::lift::lifting::{Lifting, Split};
use crate::steps::lift::orbits::{Elsewhere, Prefixes, Test};
use crate::{Error, Result};

/// A slot's *key* is its place, plus this for each free value that it can spare. So the key is
/// negative if the slot falls short, and the least key names the slot to fill next.
const SPARE: u32 = 1 << 8;
/// What each earlier layer adds to a key, and what being filled does.
const LAYER: u32 = 1 << 16;
const FILLED: u32 = 1 << 28;

/// A node is divided at the first depth that has seen this many paths.
const SEVERAL: u64 = 8;

const PLACES: Points = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];

/// A node. The copies of a slot are placed in rising order of their values.
#[derive(Clone, Copy, Default)]
struct Frame {
    slot: usize,
    layer: usize,
    /// The values that are still to be tried, and the one that the path goes on with.
    rest: u32,
    value: u8,
    /// The fewest values that can take the slot's copies.
    wanted: u32,
    /// The slot's key without its free values, once it has one more copy.
    offset: u32,
    /// How many rows each row below stands for.
    multiples: u64,
}

#[derive(Default)]
pub(crate) struct Forward {
    tables: Tables,
    layers: Vec<Layer>,
    prefixes: Prefixes,
    elsewhere: Elsewhere,
    /// The depths at which beginnings are sought elsewhere.
    seeking: Range<usize>,
    /// The path is `frames[..depth]`. The search is over if that is empty.
    frames: Vec<Frame>,
    depth: usize,
    /// For each node, the free values and then the offsets of the keys. Last come the layers' terms.
    states: Buffer<u32, SLOTS>,
    /// If there are joins, where those of each point placed begin, and the number of values.
    placed: Vec<usize>,
    q: usize,
    /// Whether the root has no copy left to place, and has yet to be listed.
    is_whole: bool,
    /// The piece of the node, and the length of the cursors that decide what it holds.
    piece: Piece,
    deciding: usize,
    /// For the first depths, how many nodes have been entered there.
    entered: Vec<u64>,
    /// The ticks before this lifting, and those that its start took.
    first_tick: u64,
    start_ticks: u64,
    /// The rows of the current list, and how many each stands for.
    pub rows: Vec<Split>,
    pub multiples: Vec<u64>,
    row: Vec<Split>,
    counts: Vec<u16>,
    pub ticks: u64,
}

impl Forward {
    /// Starts on the rows of the parent's piece, from its cursor on.
    pub fn begin(
        &mut self,
        lifting: &Lifting,
        parent: &mut Parent,
        leading: Leading,
    ) -> Result<()> {
        let Parent { labeller, cursor, piece, is_certified, .. } = parent;
        (self.depth, self.is_whole, self.first_tick) = (0, false, self.ticks);
        (self.piece, self.deciding) = (piece.clone(), piece.prefix());
        self.entered.clear();
        self.entered.resize(lifting.slots() + 1, 0);
        if !self.tables.load(lifting, &mut self.ticks) {
            return Ok(());
        }
        self.layers = layers(&lifting.parent, leading.count);
        self.seeking = 0..0;
        if leading.are_everywhere
            && !*is_certified
            && lifting.parent.loose_pivots().next().is_none()
        {
            self.elsewhere.begin(lifting, labeller, leading.count);
            let depth = |slots: usize| self.tables.needs.iter().take(1 + slots).sum::<usize>();
            let last = leading.count + lifting.limits.seeking_slots - 1;
            self.seeking = depth(leading.count) + 1..depth(last) + 1;
        }
        if *is_certified {
            // The double count needs every row but the multiples, which one layer counts.
            let pivots = |end| lifting.parent.pivots.iter().filter(|&&pivot| pivot < end).count();
            let is_past_pivots = |it: &Layer| it.test != Test::Form && it.end > 1 + pivots(it.end);
            let tested = self.layers.iter().position(is_past_pivots);
            for (i, layer) in self.layers.iter_mut().enumerate() {
                layer.test = if Some(i) == tested { Test::Counted } else { Test::Form };
            }
        }
        let (given, q) = (self.tables.given.iter().enumerate(), lifting.parent.space.q);
        self.placed = given.filter(|it| *it.1 > 0).map(|it| it.0 * lifting.slots() * q).collect();
        self.q = q;
        self.prefixes.begin(self.layers.len());
        let (width, height) = (self.tables.width, self.tables.needs.iter().sum::<usize>() + 1);
        self.frames.resize(height, Frame::default());
        self.states.reset((2 * height + 1) * width);
        let (mut least, states) = (i32::MAX, self.states.as_flattened_mut());
        for (place, slot) in (self.tables.first..).enumerate().take(width * SLOTS) {
            let (free, offset) = (self.tables.free[place], self.tables.offset(slot, 0));
            let layer = self.layers.iter().filter(|it| it.end <= slot).count() as u32 * LAYER;
            (states[place], states[width * SLOTS + place]) = (free, offset);
            states[2 * height * width * SLOTS + place] = layer;
            let key = offset.wrapping_add(free.count_ones() * SPARE) as i32;
            least = least.min(if key < 0 { key } else { key + layer as i32 });
        }
        self.is_whole = least >= FILLED as i32;
        if least >= 0 && !self.is_whole {
            self.enter(lifting, labeller, least as u32);
        }
        let path = cursor.strip_prefix(&[lifting.copies() as u32]).unwrap_or_default();
        let outcome = self.follow(lifting, labeller, path);
        self.start_ticks = self.ticks - self.first_tick;
        outcome
    }

    /// Goes down the path that a cursor names. It ends early where a test now prunes more.
    fn follow(&mut self, lifting: &Lifting, labeller: &mut Labeller, cursor: &[u32]) -> Result<()> {
        for (depth, &value) in cursor.iter().enumerate() {
            if self.depth != depth + 1 {
                break;
            } else if value > 32 || depth + 2 > self.frames.len() {
                return Err(Error::Invalid(
                    "a unit of work names a row that its code lacks".into(),
                ));
            }
            self.frames[depth].rest &= u32::MAX.checked_shl(value).unwrap_or(0);
            if depth + 1 < cursor.len() {
                self.run(lifting, labeller, 0);
            }
        }
        Ok(())
    }

    /// The multiplicity of the new point, and the values on the path.
    fn path(&self, lifting: &Lifting) -> impl Iterator<Item = u32> {
        let values = self.frames[..self.depth].iter().map(|frame| frame.value.into());
        std::iter::once(lifting.copies() as u32).chain(values)
    }

    /// The path with the next value to try at its end. `None` if the search is over.
    pub fn cursor(&self, lifting: &Lifting) -> Option<Vec<u32>> {
        let next = self.frames[..self.depth].last()?.rest.trailing_zeros();
        Some(self.path(lifting).take(self.depth).chain([next]).collect())
    }

    /// A depth at which several nodes have been entered. It is at most the number of slots, since
    /// a later lifting may go to the solver, whose cursors are no longer.
    pub fn dividing_depth(&self) -> Option<usize> {
        self.entered.iter().position(|&nodes| nodes >= SEVERAL)
    }

    /// A pause loses the tables.
    pub fn is_cheap_to_pause(&self, lifting: &Lifting) -> bool {
        let enough = (8 * self.start_ticks).max(lifting.limits.solver_ticks as u64 / 8);
        self.ticks - self.first_tick >= enough && self.dividing_depth().is_some()
    }

    /// Replaces the rows found by the next ones, and says whether it had any work left.
    pub fn next_list(&mut self, lifting: &Lifting, labeller: &mut Labeller) -> bool {
        self.rows.clear();
        self.multiples.clear();
        if std::mem::take(&mut self.is_whole) {
            self.list_row(lifting, labeller);
        } else if self.depth == 0 {
            return false;
        }
        self.run(lifting, labeller, lifting.limits.solver_ticks as u64);
        true
    }

    /// Takes steps until the `budget` of ticks is spent, and at least one.
    fn run(&mut self, lifting: &Lifting, labeller: &mut Labeller, budget: u64) {
        vectorised!(lifting.vectors, |isa| match self.tables.width {
            1 => self.walk::<1>(isa, lifting, labeller, budget),
            2 => self.walk::<2>(isa, lifting, labeller, budget),
            4 => self.walk::<4>(isa, lifting, labeller, budget),
            _ => self.walk::<8>(isa, lifting, labeller, budget),
        });
    }

    #[inline(always)]
    fn walk<const W: usize>(
        &mut self,
        isa: impl Isa,
        lifting: &Lifting,
        labeller: &mut Labeller,
        budget: u64,
    ) {
        let end = self.ticks + budget;
        while self.depth > 0 {
            match self.next_child::<W>(isa) {
                None => {
                    self.depth -= 1;
                    if self.depth > 0 {
                        self.place_last(false);
                    }
                }
                Some(FILLED..) => self.list_row(lifting, labeller),
                Some(key) => {
                    self.place_last(true);
                    if !self.enter(lifting, labeller, key) {
                        self.place_last(false);
                    }
                }
            }
            if self.ticks >= end {
                break;
            }
        }
    }

    /// Tries the last node's values until one leaves no slot short. Writes the state of that child,
    /// and returns its least key.
    #[inline(always)]
    fn next_child<const W: usize>(&mut self, isa: impl Isa) -> Option<u32> {
        let Self { tables, frames, states, depth, placed, q, .. } = self;
        let frame = &mut frames[*depth - 1];
        let (layers, states) = states.as_chunks_mut::<W>().0.split_last_mut()?;
        let [free, offsets, next_free, next_offsets, ..] = &mut states[2 * (*depth - 1)..] else {
            return None;
        };
        let (touched, place) =
            (tables.touched[frame.slot].clone(), (frame.slot - tables.first) as u32);
        let (values, places) = (&tables.values[touched.clone()], &tables.places[touched]);
        let (lines, joins) = (tables.points.as_chunks::<W>().0, &tables.joins[..]);
        let (points, slack) = (lines.as_chunks::<{ LANES + 1 }>().0, &tables.slack[..]);
        let is_shared = tables.most[frame.slot] > 1;
        let (values, placed) =
            if joins.is_empty() { (values, &[][..]) } else { (&[][..], &placed[..]) };
        let mut own = [[0; SLOTS]; W];
        for w in 0..W {
            own[w] =
                lanes!(|i| u32::from(w as u32 * SLOTS as u32 + PLACES[i] == place).wrapping_neg());
            next_offsets[w] = lanes!(|i| offsets[w][i] & !own[w][i] | frame.offset & own[w][i]);
        }
        while frame.rest.count_ones() >= frame.wanted {
            let (before, value) = (frame.rest, frame.rest.trailing_zeros() as u8);
            frame.rest &= before - 1;
            self.ticks +=
                ticks::FORWARD_POINT.of(values.len()) + ticks::FORWARD_PAIR * placed.len() as u64;
            let (gone, mut left) = (!if is_shared { before } else { frame.rest }, *free);
            for w in 0..W {
                left[w] = lanes!(|i| left[w][i] & !(own[w][i] & gone));
            }
            let point = frame.slot * *q + usize::from(value);
            for start in placed {
                remove(&mut left, &lines[usize::from(joins[start + point])]);
            }
            for (values, &place) in values.iter().zip(places) {
                let mut full = isa.equal(&slack[place], 1) & isa.equal(values, value);
                // A few sections are taken unasked, since a wrong branch costs more.
                for _ in 0..4 / (W * W.div_ceil(2)) {
                    remove(&mut left, &points[place][full.trailing_zeros() as usize]);
                    full &= full.wrapping_sub(1);
                }
                while full != 0 {
                    remove(&mut left, &points[place][full.trailing_zeros() as usize]);
                    full &= full - 1;
                }
            }
            let (mut signs, mut least) = ([0; SLOTS], [u32::MAX; SLOTS]);
            for w in 0..W {
                let keys: Points =
                    lanes!(|i| next_offsets[w][i].wrapping_add(left[w][i].count_ones() * SPARE));
                signs = lanes!(|i| signs[i] | keys[i] & 1 << 31);
                least = lanes!(|i| least[i].min(keys[i].wrapping_add(layers[w][i])));
            }
            if !isa.any_negative(&bytemuck::must_cast(signs)) {
                (frame.value, *next_free) = (value, left);
                return Some(least.into_iter().fold(u32::MAX, u32::min));
            }
        }
        None
    }

    /// Places the point that the last node has chosen, or takes it back.
    #[inline(always)]
    fn place_last(&mut self, is_placed: bool) {
        let (Frame { slot, value, .. }, tables) = (self.frames[self.depth - 1], &mut self.tables);
        let (touched, slack) = (tables.touched[slot].clone(), &mut tables.slack[..]);
        tables.needs[slot] =
            if is_placed { tables.needs[slot] - 1 } else { tables.needs[slot] + 1 };
        if !tables.joins.is_empty() {
            return match is_placed {
                true => self.placed.push((slot * self.q + usize::from(value)) * tables.given.len()),
                false => _ = self.placed.pop(),
            };
        }
        for (values, &place) in tables.values[touched.clone()].iter().zip(&tables.places[touched]) {
            let (before, step) = (slack[place], if is_placed { u8::MAX } else { 1 });
            slack[place] =
                lanes!(|i| before[i].wrapping_add(if values[i] == value { step } else { 0 }));
        }
    }

    /// Adds the node whose least key this is, unless a layer that it leaves behind fails its test.
    #[inline(always)]
    fn enter(&mut self, lifting: &Lifting, labeller: &mut Labeller, key: u32) -> bool {
        let (place, layer) = ((key % SPARE) as usize, (key / LAYER) as usize);
        let (known, mut multiples) = self.progress();
        if self.depth < self.deciding && !self.piece.may_hold(self.path(lifting)) {
            return false;
        }
        if known < layer {
            let Some(more) = self.test_layers(lifting, labeller, known..layer) else {
                return false;
            };
            multiples *= more;
        }
        if self.seeking.contains(&self.depth) && self.has_lesser_beginning(lifting) {
            return false;
        }
        let (tables, slot) = (&self.tables, self.tables.first + place);
        let rest = self.states.as_flattened()[2 * self.depth * tables.width * SLOTS + place];
        let (wanted, offset) = (tables.wanted(slot, 0), tables.offset(slot, 1));
        self.frames[self.depth] = Frame { slot, layer, rest, value: 0, wanted, offset, multiples };
        if let Some(nodes) = self.entered.get_mut(self.depth) {
            *nodes += 1;
        }
        self.depth += 1;
        true
    }

    /// Whether the last point has filled its slot, and a lesser beginning lies on that and others.
    #[inline(never)]
    fn has_lesser_beginning(&mut self, lifting: &Lifting) -> bool {
        let last = self.frames[self.depth - 1].slot;
        if self.tables.needs[last] > 0 {
            return false;
        }
        let leading = self.elsewhere.leading();
        let on_path = self.frames[..self.depth].iter().map(|frame| frame.slot);
        let filled = (1..=leading).chain(on_path).filter(|&slot| self.tables.needs[slot] == 0);
        let filled = filled.fold(0, |set, slot| set | 1 << slot);
        self.write_row(lifting, members(filled));
        self.elsewhere.beats(lifting, &self.row, (last, filled ^ 1 << last), &mut self.ticks)
    }

    /// Writes the splits of some filled slots.
    fn write_row(&mut self, lifting: &Lifting, slots: impl Iterator<Item = usize>) {
        let q = self.q;
        self.counts.clone_from(&self.tables.given);
        for frame in &self.frames[..self.depth] {
            self.counts[frame.slot * q + usize::from(frame.value)] += 1;
        }
        self.row.resize(lifting.slots(), 0);
        self.row[0] = lifting.splits.fresh.start;
        for slot in slots {
            self.row[slot] =
                lifting.splits.with_counts(lifting.all_splits(slot), &self.counts[slot * q..][..q]);
        }
    }

    /// The layers that the path has passed, and how many rows each row below it stands for.
    #[inline(always)]
    fn progress(&self) -> (usize, u64) {
        self.frames[..self.depth].last().map_or((0, 1), |last| (last.layer, last.multiples))
    }

    /// Writes the row as far as these layers reach, and tests each.
    #[inline(never)]
    fn test_layers(
        &mut self,
        lifting: &Lifting,
        labeller: &mut Labeller,
        layers: Range<usize>,
    ) -> Option<u64> {
        let end = self.layers[layers.end - 1].end;
        // The earlier layers were written when the path passed them.
        let start = layers.start.checked_sub(1).map_or(1, |last| self.layers[last].end);
        self.write_row(lifting, start..end);
        self.ticks += ticks::FORWARD_ROW.of(end);
        let test = |i: usize| {
            let Layer { end, test } = self.layers[i];
            self.prefixes.test(lifting, labeller, (i, test), &self.row[..end], &mut self.ticks)
        };
        layers.map(test).product()
    }

    #[inline(never)]
    fn list_row(&mut self, lifting: &Lifting, labeller: &mut Labeller) {
        let (known, multiples) = self.progress();
        // A path may be shorter than the cursors by which the node was divided.
        if self.piece.may_hold(self.path(lifting).chain(repeat(0)).take(self.deciding))
            && let Some(more) = self.test_layers(lifting, labeller, known..self.layers.len())
            && lifting.breaks_circuits(&self.row, 0..lifting.slots())
            && has_divisor(lifting, &self.row)
        {
            self.rows.extend(&self.row);
            self.multiples.push(multiples * more);
        }
    }
}

/// The screen takes it that congruences have seen to this.
fn has_divisor(lifting: &Lifting, row: &[Split]) -> bool {
    let held = |u, slot: usize| {
        lifting.splits.counts(row[slot])[usize::from(lifting.parent.value(slot, u))]
    };
    let weight =
        |u| lifting.length() - (1..row.len()).map(|slot| usize::from(held(u, slot))).sum::<usize>();
    lifting.weight_step == 1
        || (0..lifting.parent.words()).all(|u| weight(u).is_multiple_of(lifting.weight_step))
}

#[inline(always)]
fn remove<const W: usize>(free: &mut [Points; W], points: &[Points; W]) {
    for w in 0..W {
        free[w] = lanes!(|i| free[w][i] & !points[w][i]);
    }
}

impl Tables {
    /// The fewest values that can take a slot's copies, once it has `placed` more.
    #[inline(always)]
    fn wanted(&self, slot: usize, placed: usize) -> u32 {
        let (need, most) = ((self.needs[slot] - placed) as u32, self.most[slot] as u32);
        if most == 1 { need } else { need.div_ceil(most) }
    }

    /// The slot's key then, without its free values.
    #[inline(always)]
    fn offset(&self, slot: usize, placed: usize) -> u32 {
        match self.needs.get(slot) {
            Some(&need) if need > placed => {
                ((slot - self.first) as u32).wrapping_sub(self.wanted(slot, placed) * SPARE)
            }
            _ => FILLED,
        }
    }
}
