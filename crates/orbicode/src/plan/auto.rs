//! The choices of the algorithm `auto`. They may change, since a run stores them.

use super::facts::Facts;
use super::first_release;
use super::general::{by_parity, fastest, is_hard};
use super::methods::Method;
use super::prover::{Interrupt, Prover, WARD};
use crate::problem::{Family, HullBounds, griesmer_divisor};
use crate::steps::SpecialMultiplicity;
use crate::{Job, Result};

/// The budget of the first round of planning, and the factor by which it grows.
const FIRST_ROUND: u64 = 1 << 22;
const GROWTH: u64 = 3;
/// Up to this budget the prover may finish the search itself. A longer one gains from threads.
const LONGEST_ALONE: u64 = 1 << 27;
/// Planning goes on while the search is expected to take so many times as long as it has. Where
/// codes exist, it has less to gain.
const SHARE: [f64; 2] = [6.0, 24.0];
const LONGEST: [u64; 2] = [1 << 35, 1 << 32];
/// The budgets of the samples that compare two methods.
const COMPARED: [u64; 3] = [1 << 24, 1 << 26, 1 << 28];

/// What `auto` may spend on theory and trials, for each cell.
pub(crate) struct Planning<'a> {
    pub ticks: u64,
    /// Each part repeats the planning.
    pub parts: u64,
    /// A certified run needs a whole tree, also if the planning has shown it to be barren.
    pub is_certified: bool,
    pub interrupt: Interrupt<'a>,
}

/// Plans the cells of a job, the largest first.
pub(super) struct Auto<'a> {
    planning: Option<&'a Planning<'a>>,
    is_range: bool,
    /// Whether the hulls prune much. They do so in a plain `lift` or `rows`, but not under `parity`.
    has_tight_hull: bool,
    /// If the codes must be irreducible, the number of columns in a tangent.
    tangent_size: Option<usize>,
    /// The dimensions in which a longer cell is pruned by tangents.
    by_tangents: Vec<usize>,
    /// The cells (n, k) that are lifted with no facts, and their distances.
    lifted: Vec<(usize, usize, usize)>,
    /// Whether more ticks would have gone into some cell.
    pub is_cut_short: bool,
}

impl<'a> Auto<'a> {
    pub fn new(job: &Job, planning: Option<&'a Planning<'a>>) -> Result<Self> {
        Ok(Self {
            planning,
            is_range: job.cells.len() > 1,
            has_tight_hull: HullBounds::new(job)?.is_some_and(|it| it.are_tight()),
            tangent_size: job.restrictions.tangent_size()?,
            by_tangents: Vec::new(),
            lifted: Vec::new(),
            is_cut_short: false,
        })
    }

    pub fn method(&mut self, job: &Family, n: usize, k: usize) -> Result<Method> {
        let (plain, distance) = (fastest(job, n, k)?, job.distance_at(n));
        // Whether a run can be certified must not hang on a sample.
        if let Some(planning) =
            self.planning.filter(|it| it.ticks > 0 && !it.is_certified && plain.step == "invariant")
        {
            return Ok(by_filtering(job, &plain, (n, k), planning)?.unwrap_or(plain));
        }
        if let Some(planning) = self.planning
            && let Some(method) = self.for_blocking_sets(job, &plain, (n, k), planning)?
        {
            return Ok(method);
        }
        // The caps of a range share one tree, which gains more.
        if self.planning.is_some()
            && !self.is_range
            && let Some(method) = by_plane_sections(job, n, k)?
        {
            return Ok(method);
        }
        // The tree of a larger cell passes through this one.
        let holds = |&(m, l, d): &(usize, usize, usize)| d == distance && l >= k && m - l >= n - k;
        let is_own_tree = match plain.is_lift() {
            true => job.has_weights_by_cell() || !self.lifted.iter().any(holds),
            false => plain.step == "rows" && !self.is_range,
        };
        let Some(planning) = self.planning.filter(|_| is_own_tree) else { return Ok(plain) };
        let family = job.on(&[(n, k)], distance);
        let method = if planning.ticks > 0 && plain.is_lift() && is_hard(&family, n, k) {
            self.by_trials(&family, planning)?
        } else {
            by_parity(&family, n, k).filter(|_| planning.is_certified || !self.has_tight_hull)
        };
        let method = method.filter(|it| it.footprint(job, n, k).is_ok());
        let method = method.or_else(|| by_divisor(job, &plain, n, k)).unwrap_or(plain);
        if method.is_lift() && method.facts.is_empty() {
            self.lifted.push((n, k, distance));
        }
        Ok(method)
    }

    /// The `plain` method prunes late by a lower bound on hyperplanes. Returns one that prunes by
    /// the holes or by the tangents, if samples say that it is faster.
    fn for_blocking_sets(
        &mut self,
        job: &Family,
        plain: &Method,
        (n, k): (usize, usize),
        planning: &Planning,
    ) -> Result<Option<Method>> {
        let columns = self.tangent_size.map(|size| Method::new("columns", [k, size]));
        // The tree of a longer cell passes through this one.
        if self.by_tangents.contains(&k) {
            return Ok(columns);
        }
        // Where a gap or an upper bound prunes too, a sample of the holes can be far too low.
        let own = job.on(&[(n, k)], job.distance_at(n));
        let is_bounded = job.has_weights_by_cell()
            && !job.minimal
            && job.prescribed.is_empty()
            && plain.step != "lift-forward"
            && !own.has_gaps(own.heaviest_up_to(n), 1);
        let offers = if is_bounded { Method::offers(job, n, k) } else { Vec::new() };
        let holes = offers.into_iter().map(|it| it.0).find(|it| it.step == "lift-holes");
        let mut best = None;
        for other in [holes, columns].into_iter().flatten() {
            let usual = best.as_ref().unwrap_or(plain);
            if other.footprint(job, n, k).is_ok()
                && is_faster(&other, usual, &job.on(&[(n, k)], 1), planning)?
            {
                best = Some(other);
            }
        }
        self.by_tangents.extend(best.iter().filter(|it| it.step == "columns").map(|_| k));
        Ok(best)
    }

    /// Narrows the cell and tries methods on it, with growing budgets, while that is likely to pay.
    fn by_trials(&mut self, family: &Family, planning: &Planning) -> Result<Option<Method>> {
        let (mut prover, mut budget) = (Prover::new(planning.interrupt), FIRST_ROUND);
        let (mut method, has_codes) = loop {
            let is_alone = budget.saturating_mul(planning.parts) <= LONGEST_ALONE;
            let is_refuted = is_alone && prover.refutes(family, budget)?;
            let choice = prover.choose_safely(family, budget)?;
            let (has_codes, spent) = (prover.has_codes(family), prover.spent);
            if is_refuted && !planning.is_certified {
                let lift = first_release::lift(family.distance, SpecialMultiplicity::Largest);
                break (Method { facts: Facts::of_no_code(family), ..lift }, false);
            }
            // A short sample that meets no code may have missed most of the tree.
            let is_trusted = has_codes || !is_alone;
            let worth = SHARE[usize::from(has_codes)] * (planning.parts as f64) * spent as f64;
            let has_paid = is_refuted || (is_trusted && choice.ticks < worth);
            // With no trial that fits, a further round would learn nothing.
            let is_over = choice.ticks.is_infinite()
                || GROWTH * spent.max(budget) > LONGEST[usize::from(has_codes)];
            if has_paid || is_over {
                break (choice.method, has_codes);
            } else if GROWTH * spent > planning.ticks {
                self.is_cut_short = true;
                break (choice.method, has_codes);
            }
            budget *= GROWTH;
        };
        prover.grounds.searches.remove(&[family.longest(), family.dimension(), family.distance]);
        method.facts.grounds = prover.grounds;
        // A few facts gain less than sharing a tree with the other cells does.
        Ok((!(self.is_range && has_codes && method.is_lift())).then_some(method))
    }
}

/// A symmetry of small order leaves very many subcodes. Then it can be faster to find all codes and
/// test their groups. Returns that method, if samples say so.
fn by_filtering(
    job: &Family,
    symmetric: &Method,
    (n, k): (usize, usize),
    planning: &Planning,
) -> Result<Option<Method>> {
    let mut all = job.clone();
    all.prescribed = Default::default();
    let Ok(general) = fastest(&all, n, k) else { return Ok(None) };
    Ok(is_faster(&general, symmetric, &job.on(&[(n, k)], 1), planning)?.then_some(general))
}

/// Whether samples say that the `usual` method is slow, and the `other` less so.
fn is_faster(other: &Method, usual: &Method, family: &Family, planning: &Planning) -> Result<bool> {
    let (mut prover, mut is_faster) = (Prover::new(planning.interrupt), false);
    for budget in COMPARED.into_iter().take_while(|&budget| budget <= planning.ticks) {
        let own = prover.estimate(usual, family, None, budget)?;
        // A sample can be far too low, so a low one leaves the last verdict standing.
        if own < SHARE[1] * budget as f64 {
            break;
        }
        is_faster = prover.estimate(other, family, None, budget)? < own;
    }
    Ok(is_faster)
}

/// A method that prunes by Ward's divisor, if the cell has one.
fn by_divisor(family: &Family, plain: &Method, n: usize, k: usize) -> Option<Method> {
    let divisor = griesmer_divisor(family, n, k).filter(|_| plain.is_lift())?;
    let mut facts = Facts::default();
    facts.missing.extend((family.distance..=n).filter(|weight| weight % divisor != 0));
    facts.grounds.theorems.insert(WARD.into());
    // Only over the smallest fields do the congruences of a divisor gain more than checking forward.
    let is_forward = plain.step == "lift-forward" && family.symmetry.field.order() > 4;
    let method = if is_forward {
        plain.clone()
    } else {
        fastest(&facts.narrow(family).on(&[(n, k)], 1), n, k).ok()?
    };
    Some(Method { facts, ..method })
}

/// A plane meets a cap of PG(3,q) in an arc, which has at most q + 1 points for odd q, and else
/// q + 2 (Bose, 1947). So a large cap has a large distance. Returns `lift-forward`, if it then suits.
fn by_plane_sections(job: &Family, n: usize, k: usize) -> Result<Option<Method>> {
    let (q, distance) = (job.symmetry.field.order(), job.distance_at(n));
    let mut facts = Facts::default();
    facts.missing.extend(distance..n.saturating_sub(q + 2 - q % 2));
    if k != 4 || job.dual_distance < 4 || facts.is_empty() {
        return Ok(None);
    }
    facts.grounds.theorems.insert("Bose's bound on the arcs of a plane".into());
    let method = fastest(&facts.narrow(&job.on(&[(n, k)], distance)), n, k)?;
    Ok((method.step == "lift-forward").then_some(Method { facts, ..method }))
}
