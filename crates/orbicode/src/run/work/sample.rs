//! Sampling the search tree, a level at a time.
//!
//! Some nodes of a level are drawn at random and expanded in full; their children are the next
//! level's population. Weighting each node by the inverse of its chance gives unbiased totals.
//! Unlike single random paths (Knuth, 1975), this lets a node with many children count for more.
//! A node that takes long is *thinned*: the sample goes on with a random piece of it.

use std::collections::{BTreeMap, VecDeque};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use super::clock::{kernel_time, thread_time};
use super::runner::{Runner, SLICE};
use super::search::Work;
use crate::run::results::{Collector, Totals};
use crate::search::Slice;
use crate::{Error, Result};

/// The population of a level is thinned to about this many bytes.
const MAX_BYTES: usize = 16 << 20;
/// A level ends once the lists that its children inherit take this many more.
const MAX_INHERITED_BYTES: usize = 1 << 30;
/// The speed of a level is judged by this many nodes.
const FIRST_NODES: usize = 256;

/// A level's time should do for this many nodes, if it has them.
const FEW_NODES: usize = 16;
/// Thinning keeps one piece of this many.
const THINNING: u64 = 3;
/// The variance of a thinned node's total, relative to its square.
const THINNED_VARIANCE: f64 = 0.5;
/// A low guess, for slices that are to end in time.
const TICKS_PER_SECOND: f64 = 1e9;
/// Shorter slices would spend much of their time on resuming.
const LEAST_SLICE: Slice = Slice { if_cheap: 1 << 22, at_most: 1 << 25, ..SLICE };

/// The seconds for one level. No node is begun after `enough`, and a node is cut off at `most`.
#[derive(Clone, Copy)]
pub(crate) struct Quota {
    pub enough: f64,
    pub most: f64,
    /// Whether large nodes are thinned, or the whole job may be done in time.
    pub thins: bool,
}

impl Quota {
    /// The seconds after which a node of a level of this size is thinned.
    fn for_node(self, size: usize) -> f64 {
        if self.thins { self.enough / (2 * size.min(FEW_NODES)) as f64 } else { self.most }
    }

    fn slice(self, size: usize) -> Slice {
        let ticks = |seconds: f64| (seconds * TICKS_PER_SECOND) as u64;
        Slice {
            if_cheap: ticks(self.for_node(size) / 8.0).max(LEAST_SLICE.if_cheap),
            at_most: ticks(self.for_node(size).min(self.most / 8.0)).max(LEAST_SLICE.at_most),
            ..SLICE
        }
    }
}

pub(crate) struct Sample {
    pub levels: Vec<Level>,
    /// A node was too large to finish, so all totals are too low.
    pub is_cut: bool,
    /// The most bytes that the lists of one level took together.
    pub inherited_bytes: usize,
}

#[derive(Default)]
pub(crate) struct Level {
    /// The share of the population that was visited.
    pub fraction: f64,
    /// What the visited nodes found, with no weights.
    pub totals: Totals,
    /// The CPU time that they took, without the sample's own bookkeeping.
    seconds: f64,
    ticks: u64,
    nodes: Vec<Node>,
}

struct Node {
    /// Its parent's place on the level above.
    parent: Option<usize>,
    weight: f64,
    /// The factor by which it was thinned in the end. The two totals allow for it.
    thinning: f64,
    classes: f64,
    ticks: f64,
}

/// A total over the whole tree, and the variance of that estimate.
#[derive(Clone, Copy, Default)]
pub(crate) struct Total {
    pub value: f64,
    pub variance: f64,
}

/// A key, the node, its parent and its weight. The box keeps sorting cheap.
type Member = (u64, Box<Work>, Option<usize>, f64);

/// The nodes of one level, of which those with the least keys are kept.
struct Population {
    kept: Vec<Member>,
    size: usize,
    capacity: usize,
    seed: u64,
    /// The sample is full of keys no greater than this.
    cutoff: u64,
}

impl Population {
    fn new(capacity: usize, seed: u64) -> Self {
        Self { kept: Vec::new(), size: 0, capacity, seed, cutoff: u64::MAX }
    }

    fn add(&mut self, work: Work, parent: Option<usize>, weight: f64) {
        let Self { capacity, seed, .. } = *self;
        self.size += 1;
        let key = work.hash(seed);
        if key > self.cutoff {
            return;
        }
        self.kept.push((key, Box::new(work), parent, weight));
        if self.kept.len() >= 2 * capacity {
            self.cutoff = self.kept.select_nth_unstable_by_key(capacity, |entry| entry.0).1.0;
            self.kept.truncate(capacity);
        }
    }

    /// A uniform sample in random order.
    fn shuffled(mut self) -> Vec<Member> {
        self.kept.sort_by_key(|entry| entry.0);
        self.kept.truncate(self.capacity);
        self.kept
    }
}

impl Sample {
    /// Samples the subtrees of `start`. The runner's totals and the collector must be empty, and
    /// are left so; the collector is there for the time that it takes.
    pub fn draw(
        (runner, collector): (&mut Runner, &mut impl Collector),
        start: Vec<Work>,
        seed: u64,
        stop: &AtomicBool,
        mut quota: impl FnMut(usize) -> Quota,
    ) -> Result<Self> {
        let longest = runner.search.identity().job.cells.last().map_or(0, |cell| cell.0);
        let empty = || Population::new(MAX_BYTES / (160 + 8 * longest), seed);
        let mut populations = BTreeMap::<usize, Population>::new();
        for work in start {
            populations.entry(work.depth()).or_insert_with(empty).add(work, None, 1.0);
        }
        let (mut sample, usual_slice) =
            (Self { levels: Vec::new(), is_cut: false, inherited_bytes: 0 }, runner.slice);
        // Each node is expanded alone. A run that descends is faster, so that is timed apart.
        let (usual_descent, mut pace) = (std::mem::take(&mut runner.descent), None);
        while let Some((depth, population)) = populations.pop_first() {
            sample.levels.resize_with(depth, Level::default);
            let (quota, began) = (quota(depth), Instant::now());
            let (cpu, kernel) = (thread_time(), kernel_time());
            let (size, mut nodes, mut ticks) = (population.size, Vec::new(), 0);
            runner.slice = quota.slice(size);
            let elapsed = || began.elapsed().as_secs_f64();
            let (mut children, mut classes, mut searching) = (Vec::new(), 0, Duration::ZERO);
            let next = populations.entry(depth + 1).or_insert_with(empty);
            let (mut waiting, mut inherited) = (VecDeque::from(population.shuffled()), 0);
            // Freed at once, these would give the search memory that is not in the cache.
            let mut visited = Vec::new();
            while let Some((_, work, parent, weight)) = waiting.pop_front() {
                let mut node = Node { parent, weight, thinning: 1.0, classes: 0.0, ticks: 0.0 };
                let thin_from = elapsed() + quota.for_node(size);
                // A real run finds its node in the cache, and so does the search of a fresh copy.
                let mut rest = Some(Work::clone(&work));
                while let Some(work) = rest.take() {
                    if stop.load(Ordering::Relaxed) {
                        return Err(Error::Stopped);
                    }
                    let step_began = Instant::now();
                    let spent = runner.step(work, &mut children, collector)?;
                    collector.take();
                    searching += step_began.elapsed();
                    let found = runner.classes() - classes;
                    (ticks, classes) = (ticks + spent, classes + found);
                    node.ticks += node.thinning * spent as f64;
                    node.classes += node.thinning * found as f64;
                    inherited += children.last().map_or(0, |child| child.unit.inherited_bytes());
                    for child in children.drain(..) {
                        match child.depth() == depth {
                            true => rest = Some(child),
                            false => next.add(child, Some(nodes.len()), weight * node.thinning),
                        }
                    }
                    let Some(left) = &rest else { break };
                    // A node that was expected to end in time must now be thinned quickly.
                    if elapsed() >= quota.enough {
                        runner.slice = Quota { thins: true, ..quota }.slice(FEW_NODES);
                    }
                    if elapsed() >= quota.most {
                        (sample.is_cut, rest) = (true, None);
                    } else if elapsed() >= thin_from.min(quota.enough)
                        && let Some(piece) =
                            left.piece(left.hash(seed ^ ticks) % THINNING, THINNING)
                    {
                        (rest, node.thinning) = (Some(piece), node.thinning * THINNING as f64);
                    }
                }
                nodes.push(node);
                visited.push(work);
                if elapsed() >= quota.enough || inherited > MAX_INHERITED_BYTES {
                    break;
                }
                if nodes.len() == FIRST_NODES {
                    // In a real run siblings find their shared list in the cache. So the nodes that
                    // will surely be reached are sorted by parent, which keeps the sample fair.
                    let rounds_left = quota.enough / elapsed() - 1.0;
                    let sure = (FIRST_NODES as f64 * rounds_left / 2.0) as usize;
                    let waiting = waiting.make_contiguous();
                    let sure = sure.min(waiting.len());
                    waiting[..sure].sort_by_key(|member| member.2);
                }
            }
            sample.inherited_bytes = sample.inherited_bytes.max(inherited);
            let fraction = nodes.len() as f64 / size as f64;
            nodes.iter_mut().for_each(|node| node.weight /= fraction);
            next.kept.iter_mut().filter(|it| it.2.is_some()).for_each(|it| it.3 /= fraction);
            if next.size == 0 {
                populations.remove(&(depth + 1));
            }
            let share = searching.as_secs_f64() / elapsed().max(f64::MIN_POSITIVE);
            // The kernel clears fresh pages for a level's lists, where a run reuses its own. That
            // clock is coarse, so it may not take all of a short level's time away.
            let cpu = thread_time() - cpu;
            let kernel = kernel_time().saturating_sub(kernel).min(cpu / 2);
            let seconds = share * (cpu - kernel).as_secs_f64();
            let totals = runner.take_totals();
            if let Some(first) = visited.first() {
                pace = runner.pace_of_descent(first, collector)?.or(pace);
            }
            let seconds = pace.map_or(seconds, |pace| seconds.min(pace * ticks as f64));
            sample.levels.push(Level { fraction, totals, seconds, ticks, nodes });
        }
        (runner.slice, runner.descent) = (usual_slice, usual_descent);
        Ok(sample)
    }

    /// Whether every node was visited, so that nothing is estimated.
    pub fn is_exhaustive(&self) -> bool {
        !self.is_cut && self.levels.iter().all(|level| level.sparseness() == 1.0)
    }

    pub fn classes(&self) -> Total {
        self.total(|_, node| node.classes)
    }

    pub fn seconds(&self) -> Total {
        let paces: Vec<f64> = self.levels.iter().map(Level::seconds_per_tick).collect();
        self.total(|depth, node| node.ticks * paces[depth])
    }

    /// The variance is that of sampling in stages (Cochran, Sampling Techniques, chapter 10):
    /// each level adds the spread of its nodes' subtrees, for the part of it that was left out.
    fn total(&self, own: impl Fn(usize, &Node) -> f64) -> Total {
        let (mut total, mut from_below) = (Total::default(), Vec::new());
        for (depth, level) in self.levels.iter().enumerate().rev() {
            let mut subtrees: Vec<f64> =
                level.nodes.iter().map(|node| node.weight * own(depth, node)).collect();
            total.value += subtrees.iter().sum::<f64>();
            for (parent, subtree) in from_below {
                subtrees[parent] += subtree;
            }
            let count = subtrees.len() as f64;
            // One node shows no spread, so it stands for a spread as large as itself.
            let mean = if count > 1.0 { subtrees.iter().sum::<f64>() / count } else { 0.0 };
            let squares: f64 = subtrees.iter().map(|x| (x - mean) * (x - mean)).sum();
            let chance_above: f64 = self.levels[..depth].iter().map(|it| it.fraction).product();
            total.variance +=
                chance_above * (1.0 - level.fraction) * squares * count / (count - 1.0).max(1.0);
            let thinned = level.nodes.iter().zip(&subtrees).filter(|it| it.0.thinning > 1.0);
            let squares: f64 = thinned.map(|(_, subtree)| subtree * subtree).sum();
            total.variance += chance_above * level.fraction * THINNED_VARIANCE * squares;
            let parents = level.nodes.iter().map(|node| node.parent).zip(subtrees);
            from_below = parents.filter_map(|(parent, subtree)| Some((parent?, subtree))).collect();
        }
        total
    }
}

impl Level {
    pub fn visited(&self) -> usize {
        self.nodes.len()
    }

    /// How many of the level's candidates one that was tried stands for, at most.
    pub fn sparseness(&self) -> f64 {
        self.nodes.iter().map(|node| node.thinning).fold(1.0, f64::max) / self.fraction
    }

    /// The estimated number of classes that the whole level finds.
    pub fn classes(&self) -> f64 {
        self.nodes.iter().map(|node| node.weight * node.classes).sum()
    }

    /// The estimated number of nodes on the whole level.
    pub fn size(&self) -> f64 {
        self.nodes.iter().map(|node| node.weight).sum()
    }

    /// The estimated time to expand them all.
    pub fn seconds(&self) -> f64 {
        let ticks: f64 = self.nodes.iter().map(|node| node.weight * node.ticks).sum();
        ticks * self.seconds_per_tick()
    }

    fn seconds_per_tick(&self) -> f64 {
        self.seconds / self.ticks.max(1) as f64
    }
}
