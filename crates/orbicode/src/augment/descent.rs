//! Going on to a node's descendants in place, for a step that adds one column.
//!
//! Such a step may need a tenth of a microsecond for a node, which is less than it takes to make a
//! unit of work of it. So the loop walks the subtree itself for a while, in the usual order. What
//! it does not reach becomes units as usual.

use super::branch::{Branch, Cursor};
use super::output::{Effort, Found, Level, Output, Position};
use super::step::Parent;
use crate::geometry::{Node, Vector};

/// A descent ends once it holds so many codes, since what is done with each may take long.
const MOST_CODES: usize = 256;

#[derive(Default)]
pub(super) struct Descent {
    /// The length of the node at which it began.
    top: usize,
    /// The nodes that wait, each as the length of its parent and its new column. Every such parent
    /// is a beginning of the current node. That node's own children start at `first_child`.
    waiting: Vec<(u32, Vector)>,
    first_child: usize,
    /// For each level from the top, and for the current node, the classes that are only counted.
    classes: Vec<u64>,
    own: u64,
    /// The work that came before the current node.
    before: Effort,
}

impl Descent {
    pub fn begin(&mut self, top: &Node) {
        (self.top, self.before) = (top.columns.len(), Effort::default());
        (self.first_child, self.own) = (0, 0);
        // An expansion that failed may have left some.
        self.waiting.clear();
        self.classes.clear();
    }

    #[inline(always)]
    pub fn add_class(&mut self) {
        self.own += 1;
    }

    #[inline(always)]
    pub fn add_child(&mut self, parent: &Node, column: Vector) {
        self.waiting.push((parent.columns.len() as u32, column));
    }

    /// Ends the current node, with all the work `so_far`. Says whether `parent` is now the next.
    #[inline(always)]
    pub fn advance(&mut self, parent: &mut Parent, so_far: Effort, output: &mut Output) -> bool {
        let depth = parent.node.columns.len() - self.top;
        if depth == self.classes.len() {
            self.classes.push(0);
            output.levels.push(Level::default());
        }
        let (level, before) = (&mut output.levels[depth], self.before);
        level.nodes += 1;
        level.effort.candidates += so_far.candidates - before.candidates;
        level.effort.accepted += so_far.accepted - before.accepted;
        level.effort.ticks += so_far.ticks - before.ticks;
        self.classes[depth] += std::mem::take(&mut self.own);
        self.before = so_far;

        self.waiting[self.first_child..].reverse();
        let goes_on = so_far.ticks < output.descent && output.found.len() < MOST_CODES;
        let Some((length, column)) = self.waiting.pop_if(|_| goes_on) else { return false };
        parent.node.columns.truncate(length as usize);
        parent.node.columns.push((column, 1));
        (parent.is_reached_in_place, self.first_child) = (true, self.waiting.len());
        true
    }

    /// Hands over the classes and the nodes that still wait. `last` is the last node expanded.
    pub fn finish(&mut self, last: &Node, output: &mut Output) {
        let dimension = last.dimension;
        for (count, support) in self.classes.drain(..).zip(self.top + 1..) {
            let position =
                Position { dimension, support, is_wanted: true, is_verified: true, extends: false };
            let found = Found { count, ..Found::one(position) };
            output.found.extend((count > 0).then_some(found));
        }
        for (length, column) in self.waiting.drain(..).rev() {
            let columns = [&last.columns[..length as usize], &[(column, 1)]].concat();
            let branch = Branch::new(Node { dimension, columns }, Cursor::Start, None);
            match length as usize - self.top {
                0 => output.children.push(branch),
                below => output.descendants.push((1 + below, branch)),
            }
        }
    }
}
