//! The test that every step must pass. It finds the steps by their registration, and gives each the
//! cells that it offers to classify.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

use orbicode::Job;
use orbicode::internal::{Plan, Tuning, Unit, Walker};

use crate::oracle::{all_classes, forms, small_cells, wanted};
use crate::search::{for_seeded, jobs};
use crate::walk::*;

/// Returns the number of classes that the step found.
fn conforms(job: &Job, plan: &Plan, dice: &[u32]) -> usize {
    let cells: BTreeSet<_> = plan.outline().into_iter().flat_map(|(_, cells)| cells).collect();
    let (tally, matrices) = walk(plan, Tuning::default(), |unit| unit);
    let certified = plan.clone().certifying();
    let (sums, checked) = walk(&certified, Tuning::default(), |unit| unit);
    assert!(is_balanced(&sums), "the double count fails");
    assert_eq!(checked, matrices, "a certified run gives other matrices");

    for &(n, k) in &cells {
        let (all, expected) = (all_classes(job, n, k), wanted(job, n, k));
        let of_cell = matrices.iter().filter(|(length, rows)| (*length, rows.len()) == (n, k));
        let mut found: Vec<_> =
            of_cell.map(|(_, rows)| all.position(rows.clone()).unwrap()).collect();
        found.sort();
        assert_eq!(found, expected, "the brute force has other classes of [{n},{k}] codes");
        let mass = sums.masses.get(&(n, k)).map(|mass| mass.accepted.clone()).unwrap_or_default();
        assert_eq!(mass, expected.iter().map(|&i| all.list[i].size).sum::<usize>().into());
    }
    assert_eq!(
        count(plan, Walker::new(plan)).counts,
        tally.counts,
        "counting differs from listing"
    );

    let mut pausing = Tuning::default();
    let limits = &mut pausing.limits;
    (limits.expansion_codes, limits.expansion_ticks, limits.solver_ticks, limits.screen_vectors) =
        (1, 1, 1, 1);
    let (resumed, found) = walk(&certified, pausing, Unit::without_cache);
    assert_eq!(found, matrices, "resuming at every cursor changes the matrices");
    assert_eq!((&resumed.balance, &resumed.masses), (&sums.balance, &sums.masses));

    let (divided, found, _) = walk_in_pieces(&certified, pausing);
    assert_eq!(found, matrices, "the pieces of a node give other matrices");
    assert_eq!((&divided.balance, &divided.masses), (&sums.balance, &sums.masses));

    assert_eq!(in_parts(plan), matrices, "parts give other matrices");
    let mut tuning = shrunk(dice);
    assert_eq!(walk(plan, tuning, |unit| unit).1, matrices, "{tuning:?} changes the matrices");
    shrink(tuning.labeller.each(), &dice[40..]);
    let relabelled = count(&certified, Walker::tuned(&certified, tuning));
    assert_eq!(
        (&relabelled.balance, &relabelled.masses),
        (&sums.balance, &sums.masses),
        "{tuning:?}"
    );
    matrices.len()
}

/// Three walkers take the units by their digests, breadth first, as parts and idle threads might.
fn in_parts(plan: &Plan) -> Matrices {
    let (mut walkers, mut matrices) = ([(); 3].map(|()| Walker::new(plan)), Matrices::new());
    let mut level = plan.roots();
    while !level.is_empty() {
        for unit in std::mem::take(&mut level) {
            expand(&mut walkers[(unit.digest() % 3) as usize], unit, &mut level, &mut matrices);
        }
    }
    matrices
}

#[test]
fn every_step_conforms() {
    // The steps for a prescribed symmetry have no double count. `symmetry.rs` tests them.
    let steps = Plan::steps().filter(|step| !["invariant", "point_orbits"].contains(step));
    let classes = RefCell::new(BTreeMap::from_iter(steps.map(|step| (step.to_string(), 0))));
    for q in [2, 3, 4, 5, 7, 8, 9] {
        for_seeded(16, (jobs(q, small_cells(q)), dice()), |(mut job, dice)| {
            if dice[61] % 4 == 0 {
                job.cells = small_cells(q).into_iter().collect();
                if dice[60] % 2 == 0 {
                    job.restrictions = Default::default();
                }
                job.restrictions.max_multiplicity = Some(1);
            }
            let mut self_dual = job.clone();
            self_dual.form = job.form.or(Some(forms(q)[dice[60] as usize % forms(q).len()]));
            self_dual.cells = small_cells(q).into_iter().filter(|&(n, k)| n == 2 * k).collect();
            self_dual.restrictions.self_dual = self_dual.form;
            let mut blocking = job.clone();
            blocking.cells = small_cells(q).into_iter().filter(|&(n, k)| n >= 2 * k).collect();
            // The brute force reaches so few blocking sets that a further restriction would leave none.
            blocking.restrictions = Default::default();
            (blocking.restrictions.min_intersection, blocking.restrictions.dual_distance) =
                (Some(1), Some(3));
            for job in [job, self_dual, blocking] {
                for (step, plan) in Plan::for_each_step(&job, &BUDGET).unwrap() {
                    println!("step {step}");
                    *classes.borrow_mut().get_mut(&step).unwrap() += conforms(&job, &plan, &dice);
                }
            }
        });
    }
    // A step for a special family needs jobs of that family among those drawn.
    assert!(classes.borrow().values().all(|&found| found >= 20), "too few classes: {classes:?}");
}
