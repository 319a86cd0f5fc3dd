//! A set and its *free points*, which are those that can join it. Each point carries its pencil.

use super::tables::{Join, Plane, Point};
use crate::steps::arcs::pencils::{HALF, LABELS, Pencil};

/// A pencil, and in the bits above it the point that is its centre.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Entry(pub Pencil);

impl Entry {
    /// A point with the pencil of a set. It may be a member, since its own label adds nothing.
    #[inline(always)]
    pub fn new(
        centre: Point,
        set: impl Iterator<Item = Point>,
        plane: &Plane,
        units: &[Pencil; LABELS],
    ) -> Self {
        let (joins, empty) = (plane.joins(centre), Pencil::from(centre) << (2 * HALF));
        Self(set.fold(empty, |pencil, x| pencil + units[joins[usize::from(x)].here()]))
    }

    #[inline(always)]
    pub fn point(self) -> Point {
        (self.0 >> (2 * HALF)) as Point
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct PointSet {
    /// The members in the order in which they joined, and then the free points in rising order.
    /// Those end at `end`.
    entries: Vec<Entry>,
    size: usize,
    end: usize,
}

/// A set and all its beginnings. The next set that is wanted shares most of them.
pub(super) struct Path {
    /// By size. Those past `size` are only spare memory.
    sets: Vec<PointSet>,
    size: usize,
    r: usize,
}

impl Path {
    /// The empty set, which may grow to `longest` points with at most `r` on a line.
    pub fn new(plane: &Plane, r: usize, longest: usize) -> Self {
        let entry = |point: Point| Entry(Pencil::from(point) << (2 * HALF));
        let (mut sets, end) = (vec![PointSet::default(); longest + 1], plane.vectors.len());
        sets[0] = PointSet { entries: (0..end as Point).map(entry).collect(), size: 0, end };
        Self { sets, size: 0, r }
    }

    #[inline(always)]
    pub fn last(&self) -> &PointSet {
        &self.sets[self.size]
    }

    /// How many first members are these points.
    pub fn shared_with(&self, points: impl Iterator<Item = Point>) -> usize {
        self.last().members().iter().zip(points).take_while(|(x, y)| x.point() == *y).count()
    }

    #[inline(always)]
    pub fn truncate(&mut self, size: usize) {
        self.size = size;
    }

    /// Adds a free point.
    #[inline(always)]
    pub fn push(&mut self, new: Point, plane: &Plane, units: &[Pencil; LABELS]) {
        self.size += 1;
        let (smaller, larger) = self.sets.split_at_mut(self.size);
        larger[0].extend(&smaller[self.size - 1], new, plane, self.r, units);
    }
}

impl PointSet {
    #[inline(always)]
    pub fn members(&self) -> &[Entry] {
        &self.entries[..self.size]
    }

    #[inline(always)]
    pub fn free(&self) -> &[Entry] {
        &self.entries[self.size..self.end]
    }

    /// How many more points each line through `centre` takes, once `centre` is a member.
    #[inline(always)]
    fn room_around(&self, plane: &Plane, r: usize, centre: Point) -> [u8; LABELS] {
        let (joins, mut room) = (plane.joins(centre), [r as u8 - 1; LABELS]);
        self.members().iter().for_each(|x| room[joins[usize::from(x.point())].here()] -= 1);
        room[plane.q + 1] = 0;
        room
    }

    /// Becomes `parent` with one of its free points. Only the lines through that point can fill up.
    #[inline(never)]
    fn extend(
        &mut self,
        parent: &Self,
        new: Point,
        plane: &Plane,
        r: usize,
        units: &[Pencil; LABELS],
    ) {
        // The sum may overflow for a point that is no longer free.
        let moved = |x: Entry, join: Join| Entry(x.0.wrapping_add(units[join.there()]));
        if self.entries.len() <= parent.end {
            self.entries.resize(parent.end + 1, Entry::default());
        }
        let (members, free) = self.entries.split_at_mut(parent.size + 1);
        let (joins, mut room) = (plane.joins(new), [r as u8 - 1; LABELS]);
        let mut own = Pencil::from(new) << (2 * HALF);
        for (slot, &x) in members.iter_mut().zip(parent.members()) {
            let join = joins[usize::from(x.point())];
            (*slot, own) = (moved(x, join), own + units[join.here()]);
            room[join.here()] -= 1;
        }
        (members[parent.size], room[plane.q + 1]) = (Entry(own), 0);
        let mut count = 0;
        for &x in parent.free() {
            let join = joins[usize::from(x.point())];
            free[count] = moved(x, join);
            count += usize::from(room[join.here()] > 0);
        }
        (self.size, self.end) = (parent.size + 1, parent.size + 1 + count);
    }

    /// Whether the lines through `new`, once it is a member, have room and free points for `more`.
    #[inline(always)]
    pub fn has_room_after(&self, new: Point, more: usize, plane: &Plane, r: usize) -> bool {
        let (joins, mut room, mut taken) = (plane.joins(new), self.room_around(plane, r, new), 0);
        for x in self.free() {
            let left = &mut room[joins[usize::from(x.point())].here()];
            taken += usize::from(*left > 0);
            *left = left.saturating_sub(1);
            if taken >= more {
                return true;
            }
        }
        false
    }

    /// False only if `more` points cannot join. The lines through a member partition the free
    /// points, and each line takes only so many of them.
    #[inline(always)]
    pub fn may_grow_by(&self, more: usize, plane: &Plane, r: usize) -> bool {
        let has_room = |x: &Entry| self.has_room_after(x.point(), more, plane, r);
        // With many free points the bound seldom bites.
        self.free().len() >= more
            && (more < 3
                || self.free().len() > (if r == 2 { 3 } else { 2 }) * more
                || self.members().iter().all(has_room))
    }
}
