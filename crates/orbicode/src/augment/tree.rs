//! How the planner finds a step, and what it needs to know of the step's trees.

use super::double_count::WholeLevel;
use super::made::Made;
use super::output::Properties;
use super::search::{Expand, Setup};
use crate::Code;
use crate::geometry::{Node, Space};
use crate::problem::Family;
use crate::rule::seeded::Reduction;

/// A step registers itself with `inventory::submit!`, so that no list of steps has to be kept.
pub(crate) struct StepEntry {
    /// Checkpoints store the name and the rule. Both must keep their meaning for good.
    pub name: &'static str,
    pub rule: u32,
    /// How the step would classify the [n, k] codes of a family, if it can.
    pub offer: fn(&Family, usize, usize) -> Option<Offer>,
    /// The tree for some cells, or `None` if the parameters are not the step's.
    pub tree: fn(TreeRequest) -> Option<Box<dyn TreeSpec>>,
}

inventory::collect!(StepEntry);

pub(crate) struct Offer {
    /// Cells with the same parameters share a tree.
    pub parameters: Vec<usize>,
    /// Whether `auto` should take it rather than one of the general steps.
    pub is_preferred: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct TreeRequest<'a> {
    /// The job's restrictions.
    pub family: &'a Family,
    pub cells: &'a [(usize, usize)],
    pub parameters: &'a [usize],
    /// The way back to the seeds, and their dimension. Only `lift`, `columns` and `residual` get seeds.
    pub seeds: Option<(Reduction, usize)>,
}

/// One search tree, as all threads share it.
pub(crate) trait TreeSpec: Send + Sync + std::fmt::Debug {
    /// The method's name in statistics and certificates.
    fn name(&self) -> &'static str;

    /// The codes that the tree is after.
    fn family(&self) -> &Family;

    /// The bytes that one thread needs, or the limit that the tree is past.
    fn footprint(&self) -> Result<usize, String>;

    /// What the codes at each depth are, from the roots down, such as `k = 5`.
    fn levels(&self) -> Vec<String>;

    /// A step may make just one level, and leave its parents to another tree. It names them here.
    /// They have one dimension, and it must pass over any further code that it is given.
    fn parents(&self) -> Option<Family> {
        None
    }

    /// The levels whose mass a certified run can check.
    fn whole_levels(&self) -> Vec<WholeLevel> {
        Vec::new()
    }

    /// One thread's step, in the loop.
    fn start(&self, setup: &Setup) -> Box<dyn Expand>;

    /// The code that a node stands for, without its zero columns.
    fn code(&self, node: &Node) -> Code {
        let field = self.family().symmetry.field;
        Code::from_basis(field, node.matrix(Space::new(field)))
    }

    /// The dimension of that code, if it is a subcode of all its descendants, zero columns aside.
    fn subcode_dimension(&self, _: &Node) -> Option<usize> {
        None
    }

    /// The greatest length of a node.
    fn longest(&self) -> usize {
        self.family().longest()
    }

    /// Whether the step gives its terms of the double count. If not, `--certify` is refused.
    fn has_double_count(&self) -> bool {
        true
    }

    /// Whether the step itself keeps only the complete codes, where the job asks for those.
    fn tests_completeness(&self) -> bool {
        false
    }

    /// What the step can tell of its wanted children, under this bound on intersections. They must
    /// then be verified, and be projective codes of the job.
    fn tells(&self, _: usize) -> Properties {
        Properties::default()
    }

    /// Whether the distance rejects most candidates, so that codes with few weights stand out.
    fn is_near_optimal(&self) -> bool {
        false
    }

    /// Whether the tree holds the job's codes, or others that stand for them.
    fn made(&self) -> Made {
        Made::Codes
    }
}
