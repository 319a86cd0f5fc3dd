//! Orbits of a set's group on its free points. The group is found only if two children look alike.

use super::frames::Frames;
use super::tables::{Plane, Point};
use crate::augment::Parent;
use crate::geometry::Space;
use crate::group::Orbits;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Group {
    Unknown,
    Trivial,
    InFrames,
    NoFrame,
}

pub(super) struct Siblings {
    pub frames: Frames,
    group: Group,
    /// A hash table of looks. Each is stored with the number of its parent, so none is ever removed.
    looks: Vec<u64>,
    mask: usize,
    parents: u64,
    /// The representatives that were met without the group.
    points: Vec<Point>,
    /// With the group, the orbits of all representatives.
    orbits: Vec<u16>,
    /// If the parent holds no frame, the orbits of all points.
    all_orbits: Orbits,
}

/// A look has this many bits.
const LOOK: u32 = 24;

impl Siblings {
    pub fn new(plane: &Plane, frames: Frames) -> Self {
        let looks = vec![0; table_length(plane.vectors.len())];
        let ((mask, parents, points, orbits), all_orbits) = (Default::default(), Orbits::new(0));
        Self { frames, group: Group::Unknown, looks, mask, parents, points, orbits, all_orbits }
    }

    /// Starts on a parent with at most so many children.
    #[inline(always)]
    pub fn begin(&mut self, children: usize) {
        self.parents += 1;
        // The numbers of parents must fit beside a look.
        if self.parents >> (u64::BITS - LOOK) > 0 {
            self.looks.fill(0);
            self.parents = 1;
        }
        (self.group, self.mask) = (Group::Unknown, table_length(children) - 1);
        self.points.clear();
    }

    /// Whether a point is the first of its orbit, if that can be told without finding the group.
    /// The points of one orbit must have the same look.
    #[inline(always)]
    pub fn is_new(&mut self, plane: &Plane, (point, look): (Point, u32)) -> Option<bool> {
        if self.group != Group::Unknown {
            return Some(self.meets_new_orbit(plane, point));
        }
        let (entry, mut at) =
            (self.parents << LOOK | u64::from(look), look.wrapping_mul(0x9E37_79B1) as usize >> 16);
        while self.looks[at & self.mask] >> LOOK == self.parents {
            if self.looks[at & self.mask] == entry {
                return None;
            }
            at += 1;
        }
        self.looks[at & self.mask] = entry;
        self.points.push(point);
        Some(true)
    }

    /// Finds the group of the parent, from its points and invariant colours for them.
    #[inline(always)]
    pub fn find_group(&mut self, plane: &Plane, parent: &mut Parent, set: (&[Point], &[u32])) {
        self.group = match self.frames.load(plane, set.0, set.1) {
            true if self.frames.group_order() == 1 => Group::Trivial,
            true => Group::InFrames,
            false => Group::NoFrame,
        };
        self.orbits.clear();
        if self.group == Group::NoFrame {
            self.join_orbits(plane, parent);
        }
        for i in 0..if self.group == Group::Trivial { 0 } else { self.points.len() } {
            self.meets_new_orbit(plane, self.points[i]);
        }
    }

    #[cold]
    fn join_orbits(&mut self, plane: &Plane, parent: &mut Parent) {
        let space = Space::new(plane.field);
        self.all_orbits.reset(plane.vectors.len());
        for map in parent.labeller.generators_of(&parent.node) {
            for (x, &vector) in plane.vectors.iter().enumerate() {
                let image = plane.number(space.point(map.of_message(space, vector)));
                self.all_orbits.join(x, image.into());
            }
        }
    }

    /// Notes the orbit of a point once the group is known, and says whether it is new.
    #[inline(always)]
    pub fn meets_new_orbit(&mut self, plane: &Plane, point: Point) -> bool {
        self.group == Group::Trivial || self.add_orbit(plane, point)
    }

    #[inline(never)]
    fn add_orbit(&mut self, plane: &Plane, point: Point) -> bool {
        let orbit = match self.group {
            Group::InFrames => self.frames.orbit(plane, point),
            _ => self.all_orbits.least(point.into()) as u16,
        };
        let is_new = !self.orbits.contains(&orbit);
        self.orbits.extend(is_new.then_some(orbit));
        is_new
    }
}

/// Few entries are taken, so that a look seldom meets another.
#[inline(always)]
fn table_length(children: usize) -> usize {
    (16 * children.max(8)).next_power_of_two()
}
