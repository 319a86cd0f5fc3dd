//! The augmentation loop, which every step runs in.

use std::sync::Arc;

use super::branch::{Branch, Cursor};
use super::children::Children;
use super::descent::Descent;
use super::double_count::Sums;
use super::output::{Effort, Output};
use super::step::{Parent, Step};
use crate::Result;
use crate::kernel::vectorised;
use crate::rule::label::Labeller;
use crate::rule::seeded::{SeedClasses, SeedRule};
use crate::tuning::Tuning;

/// Procedure Augmentation(A) in Algorithm 1 of Bouyukliev and Bouyuklieva. The numbers are its
/// lines. Returns where to go on, if it pauses before the candidates are exhausted.
#[inline(always)]
fn augment<S: Step>(
    step: &mut S,
    parent: &mut Parent,
    children: &mut Children,
    batch: &mut Vec<S::Candidate>,
) -> Result<Option<Vec<u32>>> {
    step.begin(parent);
    // 4: for all codes B in Ch*(A). A batch is a part of Ch(A).
    while step.next_batch(parent, batch)? {
        children.count_candidates(step, parent, batch)?;
        // These only save time: what they drop would fail one of the two tests below.
        step.drop_equivalent(parent, batch);
        step.screen(parent, batch);
        for &candidate in &*batch {
            // 4: Ch*(A) holds one child from each orbit of Aut(A).
            if step.is_representative(parent, candidate)
                // 5: if B passes the parent test.
                && children.passes_parent_test(step, parent, candidate)
                && step.admits(parent, candidate)?
            {
                // 6: Augmentation(B). It outputs B if that has a wanted length (1 and 2), and puts
                // B on the stack if it can be extended (3).
                children.accept(step, parent, candidate);
            }
        }
        if !S::DESCENDS
            && children.is_full(step, parent)
            && let Some(cursor) = step.pause()
        {
            return Ok(Some(cursor));
        }
    }
    Ok(None)
}

/// What a thread's search of one tree is given.
pub(crate) struct Setup {
    pub tuning: Tuning,
    pub seeds: Option<Arc<SeedClasses>>,
    /// In a certified run, the length that bounds the groups of all the tree's codes.
    pub certified_length: Option<usize>,
    /// The greatest dimension of a code.
    pub dimension: usize,
}

/// A step inside the loop. This is the only dynamic dispatch, and it is paid once for each node.
pub(crate) trait Expand: Send {
    /// Makes the children of a code at this depth, or as many of them as one expansion may.
    fn expand(&mut self, branch: Branch, depth: usize, output: &mut Output) -> Result<Effort>;

    /// Whether it obeys [`Output::descent`].
    fn descends(&self) -> bool {
        false
    }
}

/// One thread's scratch space for one tree. It holds nothing that affects a result.
pub(crate) struct Augmentation<S> {
    step: S,
    parent: Parent,
    tuning: Tuning,
    seeds: Option<SeedRule>,
    sums: Option<Sums>,
    descent: Descent,
}

impl<S: Step + Send + 'static> Augmentation<S> {
    pub fn boxed(step: S, labeller: Labeller, setup: &Setup) -> Box<dyn Expand> {
        let (symmetry, tuning) = (labeller.symmetry(), setup.tuning);
        let sums = setup.certified_length.map(|n| Sums::new(symmetry, n, setup.dimension));
        let seeds = setup.seeds.clone().map(|classes| SeedRule::new(classes, symmetry, &tuning));
        let parent = Parent::new(labeller, sums.is_some());
        Box::new(Self { step, parent, tuning, seeds, sums, descent: Descent::default() })
    }
}

impl<S: Step + Send> Expand for Augmentation<S> {
    fn expand(&mut self, branch: Branch, _: usize, output: &mut Output) -> Result<Effort> {
        let Self { step, parent, tuning, seeds, sums, descent } = self;
        let (cursor, seed) = (branch.cursor.clone(), branch.seed);
        parent.load(branch, output.needs_codes);
        descent.begin(&parent.node);
        output.levels.clear();
        let (seeds, sums, mut batch) = (seeds.as_mut(), sums.as_mut(), Vec::new());
        let mut children = Children::new(step, output, seeds, sums, (tuning, descent), seed);
        let rest = match cursor {
            Cursor::Roots(first) => children.add_roots(step, parent, first)?.map(Cursor::Roots),
            _ => {
                let rest = vectorised!(tuning.vectors, |_| loop {
                    let rest = augment(step, parent, &mut children, &mut batch);
                    if !S::DESCENDS || rest.is_err() || !children.descend(step, parent) {
                        break rest;
                    }
                })?;
                step.share_candidates(&mut children.output.children);
                rest.map(Cursor::At)
            }
        };
        let effort = children.finish(step, parent);
        let node = parent.unload();
        output.rest = rest.map(|cursor| Branch {
            piece: std::mem::take(&mut parent.piece),
            dividing_prefix: step.dividing_prefix().filter(|_| matches!(cursor, Cursor::At(_))),
            ..Branch::new(node, cursor, seed)
        });
        Ok(effort)
    }

    fn descends(&self) -> bool {
        S::DESCENDS && self.sums.is_none() && self.seeds.is_none()
    }
}
