//! What one expansion of a node produces.

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::branch::Branch;
use super::double_count::Balance;
use super::piece::Slice;
use crate::geometry::Node;

/// Where a code lies in its tree.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Position {
    pub dimension: usize,
    /// The number of non-zero columns.
    pub support: usize,
    /// Whether it may belong to a cell of the job.
    pub is_wanted: bool,
    /// Whether the step has made sure of every restriction that its family holds.
    pub is_verified: bool,
    /// Whether it may have descendants in a cell.
    pub extends: bool,
}

/// Some classes at one position.
pub(crate) struct Found {
    pub position: Position,
    pub count: u64,
    /// The first class, if the classes have to be looked at.
    pub node: Option<Node>,
    /// The matrices of the others differ from the first in their last row. These are those rows.
    pub last_rows: Vec<u8>,
    /// The order of each class's group without its zero columns, in a certified run.
    pub order: Option<BigUint>,
    /// The place of the class's seed in the given list.
    pub seed: Option<usize>,
}

impl Found {
    /// One class that is only counted.
    pub(super) fn one(position: Position) -> Self {
        let (node, last_rows, order, seed) = Default::default();
        Self { position, count: 1, node, last_rows, order, seed }
    }
}

/// Properties that a step may find much faster than a test of each code does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Properties {
    pub completeness: bool,
    pub group_order: bool,
}

/// Their values, for a class of a cell (n, k). One that is not asked is false or absent.
#[derive(PartialEq, Eq, Hash)]
pub(crate) struct Told {
    pub cell: (usize, usize),
    pub is_complete: bool,
    pub group_order: Option<BigUint>,
}

/// The nodes of one level that were expanded in place, and their share of the work.
#[derive(Clone, Copy, Default)]
pub(crate) struct Level {
    pub nodes: u64,
    pub effort: Effort,
}

#[derive(Default)]
pub(crate) struct Output {
    /// Whether the classes are looked at, and not only counted.
    pub needs_codes: bool,
    /// Whether each class must then have a node of its own.
    pub needs_nodes: bool,
    /// The properties that the step is to tell, and how many classes have each value of them.
    pub asked: Properties,
    pub told: FxHashMap<Told, u64>,
    pub slice: Slice,
    /// For so many ticks, a step that can do so goes on to the node's descendants in place.
    pub descent: u64,
    /// After that, the work on each level from the node's own down.
    pub levels: Vec<Level>,
    /// And the nodes below the children that it did not reach, each with its depth below the node.
    /// They come before the children, in this order.
    pub descendants: Vec<(usize, Branch)>,
    pub found: Vec<Found>,
    /// The children to extend.
    pub children: Vec<Branch>,
    /// What is left of the expanded node.
    pub rest: Option<Branch>,
    /// The terms of the double count, by level.
    pub balance: Vec<(usize, Balance)>,
}

/// Counters of work. None of them depends on the machine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Effort {
    /// Candidates that the step listed, before orbits and the parent test.
    pub candidates: u64,
    /// Parent tests that the screen did not settle.
    pub tests: u64,
    /// Parent tests that needed a search tree.
    pub searches: u64,
    /// Children that passed.
    pub accepted: u64,
    /// A measure of time: very roughly a quarter of a nanosecond.
    pub ticks: u64,
}

impl std::ops::AddAssign for Effort {
    fn add_assign(&mut self, other: Self) {
        self.candidates += other.candidates;
        self.tests += other.tests;
        self.searches += other.searches;
        self.accepted += other.accepted;
        self.ticks += other.ticks;
    }
}
