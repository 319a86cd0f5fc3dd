//! Chooses the source for each lifting, and hands over its lists of rows.

use std::ops::Range;

use super::cosets::Cosets;
use super::forward::{self, Forward, Hardness};
use super::inherited::{InheritedRows, ListBuilder, ListFilter, Origin};
use super::orthogonal::Orthogonal;
use super::solver::{PrefixTest, Solver};
use crate::Result;
use crate::augment::{Branch, Parent};
use crate::geometry::Node;
use crate::kernel::{retain, vectorised};
use crate::rule::order::{FewRows, Order, fits_bit_planes};
use crate::steps::lift::double_count::Vectors;
use crate::steps::lift::lifting::{Lifting, PackedRows, Row, RowOrder, Split, Word};
use crate::steps::lift::orbits::RowOrbits;
use crate::steps::lift::screen::Screen;
use crate::steps::lift::tree::{LiftTree, SpecialMultiplicity};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Source {
    /// No lifting is under way.
    None,
    Solver,
    /// The first `viable` rows of the builder, which the parent's list gave.
    Inherited {
        viable: usize,
        is_distinct: bool,
    },
    Cosets,
    Orthogonal,
    Forward,
}

pub(crate) struct Sources {
    /// Whether the distance asks more than the divisor does. If the new point may have no copies,
    /// it also keeps out the parent's own words.
    distance_prunes: bool,
    /// Whether the slots take the order that suits it. That does not depend on the thresholds.
    orders_by_distance: bool,
    can_pack: bool,
    few_rows: Option<FewRows>,
    /// Whether the tree's children inherit lists, and whether those of this lifting still may.
    inherits: bool,
    pub builds_list: bool,
    /// Once the parent's tables are made, whether it has few rows.
    has_few_rows: Option<bool>,
    source: Source,
    /// Whether the one list of a short cut is still to be handed over.
    is_waiting: bool,
    solver: Solver,
    filter: ListFilter,
    builder: ListBuilder,
    cosets: Cosets,
    orthogonal: Orthogonal,
    forward_from: Option<Hardness>,
    forward: Forward,
    row: Vec<Split>,
}

impl Sources {
    pub fn new(tree: &LiftTree, lifting: &Lifting) -> Self {
        let family = &tree.family;
        let can_pack = fits_bit_planes(family) && family.longest() <= lifting.limits.packed_length;
        Self {
            distance_prunes: family.distance > lifting.weight_step || tree.fewest_copies() == 0,
            orders_by_distance: !tree.follows_congruences
                && (family.distance > lifting.usual_weight_step || tree.fewest_copies() == 0),
            can_pack,
            few_rows: FewRows::of(family).filter(|_| tree.special == SpecialMultiplicity::Largest),
            inherits: tree.special == SpecialMultiplicity::Least,
            builds_list: false,
            has_few_rows: None,
            source: Source::None,
            is_waiting: false,
            solver: Solver::new(lifting, can_pack),
            filter: ListFilter::new(family),
            builder: ListBuilder::default(),
            cosets: Cosets::default(),
            orthogonal: Orthogonal::default(),
            forward_from: tree.forward_from,
            forward: Forward::default(),
            row: Vec::new(),
        }
    }

    pub fn begin_parent(&mut self) {
        (self.source, self.has_few_rows, self.solver.found.must_stop) = (Source::None, None, false);
    }

    /// Starts on the lifting's constraints. The parent's tables are made when they are first needed.
    pub fn begin_lifting(
        &mut self,
        lifting: &mut Lifting,
        parent: &mut Parent,
        needs_rows: bool,
        orbits: &mut RowOrbits,
        screen: &mut Screen,
    ) -> Result<()> {
        if self.forward_from.is_some_and(|least| forward::suits(lifting, &parent.node, least)) {
            return self.begin_forward(lifting, parent, orbits, screen);
        }
        let (inherited, mut viable) = (parent.cache::<InheritedRows>(), 0);
        self.builder.clear();
        if let Some(inherited) = inherited {
            self.filter.viable_rows(lifting, inherited, &mut self.builder.rows);
            viable = self.builder.rows.len();
            if parent.is_certified {
                self.filter.other_rows(lifting, inherited, &mut self.builder.rows);
            }
            if self.builder.rows.is_empty() {
                return Ok(());
            }
        }
        if self.has_few_rows.is_none() {
            self.load_parent(lifting, parent, needs_rows, screen);
            orbits.begin_parent();
        }
        if !lifting.begin() {
            return Ok(());
        }
        let start = match parent.cursor.split_first() {
            Some((&copies, places)) if copies as usize == lifting.copies() => {
                lifting.choices.row_at(places)?
            }
            _ => Vec::new(),
        };
        orbits.begin_lifting(lifting);
        screen.begin_lifting(lifting);
        let adds_one_column = lifting.copies() == 1 && lifting.constraints.position.extends;
        let lists_all = lifting.is_packed && start.is_empty() && parent.piece.is_whole();
        self.builds_list = self.inherits && adds_one_column && lists_all;
        // A short cut lists all rows at once, and does not say how many vectors each stands for.
        let short_cut = self.few_rows.filter(|_| lists_all && !parent.is_certified);
        self.is_waiting = true;
        self.source = match (inherited, short_cut) {
            (Some(it), _) => Source::Inherited { viable, is_distinct: it.list.is_distinct },
            (_, Some(FewRows::Cosets))
                if self.has_few_rows == Some(true) && self.cosets.list(lifting, &screen.scores) =>
            {
                Source::Cosets
            }
            (_, Some(FewRows::Orthogonal)) if self.orthogonal.list(lifting) => Source::Orthogonal,
            _ => {
                lifting.solve_congruences();
                self.solver.begin(lifting, start, &parent.piece);
                Source::Solver
            }
        };
        Ok(())
    }

    /// Lays the parent out in the order of that source, so any other must do so afresh.
    fn begin_forward(
        &mut self,
        lifting: &mut Lifting,
        parent: &mut Parent,
        orbits: &mut RowOrbits,
        screen: &mut Screen,
    ) -> Result<()> {
        let Parent { node, labeller, .. } = parent;
        let (order, (node, leading)) = match node.dimension {
            2 => (Order::Given, forward::arranged(node, labeller)),
            _ => (Order::Flag, (node.clone(), forward::Leading::default())),
        };
        (self.has_few_rows, self.builds_list, lifting.is_packed) = (None, false, false);
        Self::lay_out(lifting, &node, (order, true), screen);
        if lifting.begin() {
            orbits.begin_parent();
            orbits.begin_lifting(lifting);
            screen.begin_lifting(lifting);
            self.forward.begin(lifting, parent, leading)?;
            self.source = Source::Forward;
        }
        Ok(())
    }

    fn lay_out(
        lifting: &mut Lifting,
        node: &Node,
        (order, takes_first_pivots): (Order, bool),
        screen: &mut Screen,
    ) {
        lifting.parent.takes_first_pivots = takes_first_pivots;
        vectorised!(lifting.vectors, |isa| {
            lifting.load_parent(isa, node, order);
            screen.load_parent(isa, &lifting.parent);
        });
    }

    fn load_parent(
        &mut self,
        lifting: &mut Lifting,
        parent: &Parent,
        needs_rows: bool,
        screen: &mut Screen,
    ) {
        let inherited = parent.cache::<InheritedRows>();
        let has_few_rows =
            self.few_rows.is_some_and(|it| it.holds_for(&lifting.family, &parent.node));
        self.has_few_rows = Some(has_few_rows);
        let order = match inherited {
            // Nothing is solved for and no matrix is built, so the order does not show.
            Some(_) if !needs_rows => Order::Given,
            _ => Order::new(self.orders_by_distance, has_few_rows),
        };
        Self::lay_out(lifting, &parent.node, (order, false), screen);
        let (words, limits) = (lifting.parent.words(), &lifting.limits);
        let tracked =
            if self.orders_by_distance { limits.tracked_words } else { limits.tracked_idle_words };
        // The double count and a list for the children take packed rows to have allowed weights.
        lifting.is_weighed_late = words > tracked
            && self.can_pack
            && self.distance_prunes
            && !(lifting.has_gaps || self.inherits || parent.is_certified);
        let is_checked = words <= limits.tracked_words
            || lifting.is_weighed_late
            || !(self.distance_prunes || lifting.has_gaps);
        lifting.is_packed = (self.can_pack && is_checked) || inherited.is_some();
        match inherited {
            Some(it) => lifting.packing.inherit(&lifting.parent, &it.masks, it.list.subcode.free),
            None if lifting.is_packed => lifting.packing.load(&lifting.parent),
            None => {}
        }
    }

    /// Moves on to the lifting's next list of rows, and says whether there is one.
    pub fn next_list(
        &mut self,
        lifting: &Lifting,
        parent: &mut Parent,
        orbits: &mut RowOrbits,
        screen: &mut Screen,
    ) -> bool {
        match self.source {
            Source::None => return false,
            Source::Solver => {
                // A list for the children, and the double count, need the equivalent rows as well.
                let prunes = lifting.parent.space.q == 2
                    && lifting.is_packed
                    && !self.builds_list
                    && !parent.is_certified;
                let test = prunes.then_some(PrefixTest { orbits, labeller: &mut parent.labeller });
                if self.solver.next_list(lifting, test) {
                    let multiples = parent.is_certified.then_some(self.solver.found.multiples);
                    self.builds_list = self.builds_list
                        && self.builder.add_rows(lifting, self.solver.found.words(), multiples);
                    return true;
                }
            }
            Source::Forward if self.forward.next_list(lifting, &mut parent.labeller) => {
                return true;
            }
            Source::Forward => {}
            _ if std::mem::take(&mut self.is_waiting) => return true,
            _ => {}
        }
        if self.builds_list && self.builder.has_children() {
            let inherited = parent.cache::<InheritedRows>();
            if let Some(inherited) = inherited.filter(|_| !parent.is_certified) {
                self.filter.other_rows(lifting, inherited, &mut self.builder.rows);
            }
            let origin = inherited
                .map_or(Origin::Solved { ticks: self.solver.lifting_ticks() }, Origin::Inherited);
            self.builder.build(lifting, origin, parent.is_certified, screen);
        }
        self.source = Source::None;
        false
    }

    /// Asks the source to stop, and names the row to go on from once it has.
    pub fn pause(&mut self, lifting: &Lifting) -> Option<Vec<u32>> {
        self.solver.found.must_stop = true;
        match self.source {
            Source::Forward => self.forward.cursor(lifting),
            Source::Solver => Some(lifting.cursor_of(self.solver.found.stop.as_deref()?).collect()),
            _ => None,
        }
    }

    /// The number of first slots, or of first points, by which the rest of the lifting can be divided.
    pub fn dividing_slots(&self) -> Option<usize> {
        match self.source {
            Source::Solver => self.solver.dividing_slots(),
            Source::Forward => self.forward.dividing_depth(),
            _ => None,
        }
    }

    /// A pause loses the tables over the parent's words.
    pub fn is_cheap_to_pause(&self, lifting: &Lifting) -> bool {
        if self.source == Source::Forward {
            return self.forward.is_cheap_to_pause(lifting);
        }
        let tables = 8 * lifting.parent.words() * lifting.length();
        self.solver.lifting_ticks() >= tables.max(lifting.limits.solver_ticks / 8) as u64
            && self.dividing_slots().is_some()
    }

    pub fn len(&self) -> usize {
        match self.source {
            Source::Solver => self.solver.found.len(),
            Source::Forward => self.forward.multiples.len(),
            _ => self.words().len(),
        }
    }

    /// The order of the list, or `None` if the solver has only reported that it is still at work.
    pub fn order(&self) -> Option<RowOrder> {
        match self.source {
            Source::Inherited { is_distinct, .. } => Some(RowOrder::Any { is_distinct }),
            Source::Orthogonal => Some(RowOrder::Normal),
            Source::Cosets => Some(RowOrder::Sorted),
            Source::Forward => (self.len() > 0).then_some(RowOrder::Scattered),
            _ => (self.len() > 0).then_some(RowOrder::Sorted),
        }
    }

    /// The rows of the list, if they are packed.
    #[inline(always)]
    pub fn words(&self) -> &[Word] {
        match self.source {
            Source::Inherited { viable, .. } => &self.builder.rows[..viable],
            Source::Cosets => &self.cosets.words,
            Source::Orthogonal => &self.orthogonal.words,
            _ => self.solver.found.words(),
        }
    }

    #[inline(always)]
    pub fn row(&self, lifting: &Lifting, i: usize) -> Row<'_> {
        match lifting.is_packed {
            true => Row::Packed(self.words()[i]),
            false => Row::Splits(&self.splits_from(lifting, i)[..lifting.slots()]),
        }
    }

    /// The rows of the list from this one on, if they are not packed.
    #[inline(always)]
    fn splits_from(&self, lifting: &Lifting, i: usize) -> &[Split] {
        match self.source {
            Source::Forward => &self.forward.rows[i * lifting.slots()..],
            _ => self.solver.found.splits_from(lifting, i),
        }
    }

    /// If the source has screened its rows, the columns of each that tie with the new point.
    #[inline(always)]
    pub fn ties(&self) -> Option<&[u64]> {
        (self.source == Source::Cosets).then_some(&self.cosets.ties)
    }

    /// An inherited list holds every arrangement of a row, and rows that only a later code can take.
    #[inline(always)]
    pub fn drop_unfit(&mut self, lifting: &Lifting, first: usize, batch: &mut Vec<u32>) {
        let Source::Inherited { .. } = self.source else { return };
        let words = &self.builder.rows[first..];
        for mask in lifting.packing.shared() {
            retain(
                batch,
                #[inline(always)]
                |i| words[i as usize].is_sorted(mask),
            );
        }
        if lifting.has_further_tests() {
            batch.retain(|&i| lifting.admits(words[i as usize], &mut self.row));
        }
    }

    /// Screens the batch that holds these rows of the list.
    #[inline(always)]
    pub fn screen(
        &self,
        lifting: &Lifting,
        rows: Range<usize>,
        screen: &mut Screen,
        batch: &mut Vec<u32>,
    ) {
        let slack = if self.source == Source::Solver {
            self.solver.found.slack_from(rows.start)
        } else {
            &[]
        };
        if rows.is_empty() || self.source == Source::Cosets {
        } else if lifting.is_packed {
            let may_be_light = lifting.is_weighed_late
                || (self.source == Source::Orthogonal && self.distance_prunes);
            screen.screen_words(
                lifting,
                PackedRows { words: &self.words()[rows], slack, may_be_light },
                batch,
            );
        } else {
            screen.screen_rows(lifting, self.splits_from(lifting, rows.start), slack, batch);
        }
    }

    /// Counts the vectors that the list stands for.
    pub fn count(
        &mut self,
        lifting: &Lifting,
        parent: &Parent,
        screen: &mut Screen,
        vectors: &mut Vectors,
    ) {
        if let Some(inherited) = parent.cache::<InheritedRows>() {
            let fits = |word: &&Word| {
                (!lifting.has_further_tests() || lifting.admits(**word, &mut self.row))
                    && (!lifting.family.minimal || {
                        lifting.unpack(&lifting.packing, **word, &mut self.row);
                        lifting.keeps_minimality(&self.row)
                    })
            };
            let rows = self.builder.rows.iter().filter(fits).count();
            vectors.small +=
                (rows * lifting.parent.words()) as u128 * u128::from(inherited.list.cosets);
            return;
        }
        if self.source == Source::Forward {
            let rows = self.forward.rows.chunks(lifting.slots());
            for (row, &multiples) in rows.zip(&self.forward.multiples) {
                if screen.has_allowed_weights(lifting, row) && lifting.keeps_minimality(row) {
                    vectors.add_row(lifting, row, multiples);
                }
            }
            return;
        }
        let found = &self.solver.found;
        let is_weighed = !found.slack_from(0).is_empty();
        for i in 0..found.len() {
            if lifting.is_packed {
                let word = found.words()[i];
                if !lifting.family.minimal && vectors.add_word(lifting, word, found.multiples) {
                    continue;
                }
                lifting.unpack(&lifting.packing, word, &mut self.row);
                if lifting.keeps_minimality(&self.row) {
                    vectors.add_row(lifting, &self.row, found.multiples);
                }
            } else if (is_weighed || screen.has_allowed_weights(lifting, found.splits(lifting, i)))
                && lifting.bounds_points(found.splits(lifting, i))
                && lifting.keeps_minimality(found.splits(lifting, i))
            {
                vectors.add_row(lifting, found.splits(lifting, i), found.multiples);
            }
        }
    }

    /// Takes note of a child, which may inherit the lifting's rows.
    #[inline(always)]
    pub fn add_child(&mut self, lifting: &Lifting, row: &[Split]) {
        if self.builds_list {
            self.builder.add_child(lifting, row);
        }
    }

    /// Only the lifting by one column builds a list, and its children are the first.
    pub fn share_list(&mut self, children: &mut [Branch]) {
        for (child, rows) in children.iter_mut().zip(self.builder.built.drain(..)) {
            child.cache = Some(std::sync::Arc::new(rows));
        }
    }

    #[inline(always)]
    pub fn ticks(&self) -> u64 {
        self.solver.found.ticks
            + self.filter.ticks
            + self.builder.ticks
            + self.cosets.ticks
            + self.orthogonal.ticks
            + self.forward.ticks
    }
}
