//! The steps for sets of points against the general ones, on jobs past the brute force.

use std::cell::Cell;

use orbicode::internal::{Plan, Tally, Tuning, Unit, Walker};
use orbicode::{Algorithm, Certify, Code, Equivalence, Job};
use proptest::prelude::*;
use proptest::sample::select;

use crate::oracle::job;
use crate::search::{for_seeded, options, rows};
use crate::walk::{BUDGET, count, dice, is_balanced, plan, shrunk, walk, walk_in_pieces};

/// Compares the counts and the masses of two steps, and returns the number of classes. The first
/// must give the same matrices however it is run.
fn agree(job: &Job, [step, other]: [&str; 2], dice: &[u32]) -> usize {
    let plans = Plan::for_each_step(job, &BUDGET).unwrap();
    // A classical bound may leave nothing to search.
    let Some(other) = plans.get(other).map(|plan| plan.clone().certifying()) else { return 0 };
    let (plan, expected) = (&plans[step], count(&other, Walker::new(&other)));
    let (tally, matrices) = walk(plan, Tuning::default(), |unit| unit);
    assert_eq!(tally.counts, expected.counts);
    let (sums, checked, _) = walk_in_pieces(&plan.clone().certifying(), shrunk(dice));
    assert!(is_balanced(&sums), "the double count fails");
    assert_eq!(checked, matrices, "a certified run gives other matrices");
    for (cell, _) in tally.counts {
        assert_eq!(sums.masses[&cell].accepted, expected.masses[&cell].accepted);
    }
    assert_eq!(walk_in_pieces(plan, shrunk(dice)).1, matrices, "pieces give other matrices");
    let mut pausing = shrunk(dice);
    (pausing.limits.expansion_ticks, pausing.limits.solver_ticks) = (1, 1 << 15);
    assert_eq!(walk(plan, pausing, Unit::without_cache).1, matrices, "{pausing:?}");
    matrices.len()
}

fn equivalences() -> impl Strategy<Value = Equivalence> {
    select(&[Equivalence::Semilinear, Equivalence::Monomial][..])
}

#[test]
fn arcs_agree_with_columns() {
    // The field, the dimension, the bound on hyperplanes, the dual distance and the greatest size.
    let planes = [(4, 3, 3, 3, 9), (5, 3, 4, 3, 8), (8, 3, 3, 3, 7), (9, 3, 2, 2, 10)];
    let large_fields = [(64, 3, 2, 2, 5), (23, 3, 5, 3, 5)];
    let caps = [(2, 5, 16, 4, 16), (3, 4, 10, 4, 10), (4, 4, 17, 4, 9), (3, 5, 11, 5, 11)];
    let others = [(7, 4, 3, 2, 8), (8, 4, 3, 2, 6), (5, 4, 4, 4, 8), (3, 4, 5, 3, 8)];
    for (q, k, r, dual_distance, longest) in [&planes[..], &large_fields, &caps, &others].concat() {
        let met = Cell::new(0);
        for_seeded(1, (equivalences(), k..longest, dice()), |(equivalence, shortest, dice)| {
            for complete in [false, true].into_iter().take(if q < 10 { 2 } else { 1 }) {
                let mut job = job(q, (shortest..=longest).map(|n| (n, k)), |asked| {
                    (asked.max_intersection, asked.complete) = (Some(r), complete);
                    asked.dual_distance = Some(dual_distance);
                });
                job.equivalence = equivalence;
                met.set(met.get() + agree(&job, ["arcs", "columns"], &dice));
            }
        });
        assert!(met.get() > 0, "no ({longest},{r})-arc in dimension {k} over GF({q})");
    }
}

#[test]
fn long_mds_codes_are_found_by_their_duals() {
    for_seeded(1, dice(), |dice| {
        let mds = job(9, [(8, 5), (9, 5)], |asked| asked.max_intersection = Some(4));
        let outline = Plan::for_each_step(&mds, &BUDGET).unwrap()["arcs"].outline();
        assert!(outline.iter().all(|(method, _)| *method == "arcs (dual codes)"));
        assert!(agree(&mds, ["arcs", "rows"], &dice) > 0);
    });
}

/// Codes at or just above the Griesmer bound, where most branches are dead ends.
#[test]
fn checking_forward_agrees_with_the_solver() {
    let shapes = [(2, 5, 10_usize), (2, 6, 8), (3, 4, 9), (3, 5, 6), (4, 3, 12), (4, 4, 8)];
    let larger = [(5, 3, 10), (5, 4, 6), (7, 3, 7), (8, 3, 8), (9, 3, 8), (8, 4, 6)];
    for (q, k, largest) in [shapes, larger].concat() {
        let met = Cell::new(0);
        let choices = (largest / 2..=largest, 0..6_usize, equivalences(), dice());
        for_seeded(6, choices, |(d, extra, equivalence, dice): (usize, _, _, _)| {
            let griesmer: usize = (0..k as u32).map(|i| d.div_ceil(usize::pow(q, i))).sum();
            let longest = griesmer + usize::from(q <= 3);
            let mut job = job(q, (griesmer..=longest).map(|n| (n, k)), |asked| {
                asked.distance = Some(d);
                match extra {
                    0 => asked.dual_distance = Some(3),
                    1 => asked.dual_distance = Some(4),
                    2 => asked.divisible = Some(2),
                    _ => {}
                }
            });
            job.equivalence = equivalence;
            met.set(met.get() + agree(&job, ["lift-forward", "lift"], &dice));
        });
        assert!(met.get() > 0, "no code of dimension {k} over GF({q})");
    }
}

/// Some of these lengths also have blocking sets that lie in a hyperplane, and do not count.
#[test]
fn blocking_sets_are_found_by_their_holes() {
    // The field, the dimension, the least intersection and the greatest size.
    for (q, k, least, longest) in [(4, 3, 1, 9), (4, 3, 2, 13), (3, 4, 2, 11), (2, 5, 4, 11)] {
        let choices = (equivalences(), any::<bool>(), dice());
        for_seeded(1, choices, |(equivalence, irreducible, dice)| {
            let mut job = job(q, (2 * k..=longest).map(|n| (n, k)), |asked| {
                (asked.min_intersection, asked.irreducible) = (Some(least), irreducible);
                asked.dual_distance = Some(3);
            });
            job.equivalence = equivalence;
            assert!(agree(&job, ["lift-holes", "lift"], &dice) > 0, "{job:?}");
        });
    }
}

#[test]
fn auto_finds_small_blocking_sets_as_it_does_the_arcs_of_their_holes() {
    let blocking = job(8, [(13, 3)], |asked| {
        (asked.min_intersection, asked.dual_distance) = (Some(1), Some(3));
    });
    assert_eq!(plan(&blocking, Algorithm::Auto).outline(), [("lift (holes)", vec![(13, 3)])]);
    let mut options = options(Algorithm::Auto);
    options.certify = Some(Certify::Balanced);
    let [sets, arcs] = [blocking, plane_arcs(8, 8, 60..=60)]
        .map(|job| orbicode::count(&job, &options).unwrap().total());
    assert!(sets == arcs && sets > 1u8.into());
}

fn plane_arcs(q: usize, r: usize, lengths: impl Iterator<Item = usize>) -> Job {
    job(q, lengths.map(|n| (n, 3)), |asked| {
        (asked.max_intersection, asked.dual_distance) = (Some(r), Some(3));
    })
}

#[test]
fn seeking_beginnings_elsewhere_saves_rows_and_loses_no_arc() {
    let mut never = Tuning::default();
    never.limits.seeking_slots = 1;
    for (q, r, n) in [(5, 3, 9), (5, 4, 13), (7, 3, 10), (7, 4, 22), (8, 2, 10), (8, 3, 10)] {
        for equivalence in [Equivalence::Semilinear, Equivalence::Monomial] {
            let mut job = plane_arcs(q, r, n..=n);
            job.equivalence = equivalence;
            let plan = &Plan::for_each_step(&job, &BUDGET).unwrap()["lift-forward"];
            let [pruned, plain] = [Tuning::default(), never].map(|it| walk(plan, it, |unit| unit));
            let rows = |tally: &Tally| tally.levels[&(0, 3)].effort.candidates;
            assert!(pruned.1 == plain.1 && rows(&pruned.0) < rows(&plain.0), "{job:?}");
            assert!(q > 5 || walk_in_pieces(plan, Tuning::default()).1 == plain.1, "{job:?}");
        }
    }
}

/// The tally without its times, and the matrices in their order if they are `listed`.
fn descend(plan: &Plan, tuning: Tuning, ticks: u64, listed: bool) -> (Tally, Vec<Vec<Vec<u8>>>) {
    let (mut walker, mut stack, mut matrices) = (Walker::tuned(plan, tuning), plan.roots(), vec![]);
    walker.set_descent(ticks);
    while let Some(unit) = stack.pop() {
        let mut sink = |code: &Code, _| {
            matrices.push(rows(code));
            Ok(())
        };
        walker.expand(unit, &mut stack, listed.then_some(&mut sink)).unwrap();
    }
    let mut tally = walker.take_tally();
    tally.levels.values_mut().for_each(|level| level.nanoseconds = 0);
    (tally, matrices)
}

/// These planes need rows of scores of each length, with classes and without.
#[test]
fn no_descent_or_instruction_set_changes_the_arcs_or_their_order() {
    let arcs = [(13, 2, 14), (19, 2, 7), (32, 2, 6)];
    for (q, r, longest) in [&arcs[..], &[(7, 3, 12), (9, 3, 9), (16, 3, 7), (5, 4, 16)]].concat() {
        for_seeded(1, (4..longest, any::<bool>(), 16..24_u32), |(shortest, complete, bits)| {
            let mut job = plane_arcs(q, r, shortest..=longest);
            job.restrictions.complete = complete && longest > q;
            let plan = &Plan::for_each_step(&job, &BUDGET).unwrap()["arcs"];
            let (by_units, matrices) = descend(plan, Tuning::default(), 0, true);
            let in_place = descend(plan, Tuning::default(), 1 << bits, true);
            assert!(!matrices.is_empty() && in_place.1 == matrices);
            for tuning in Tuning::for_each_instruction_set() {
                assert!(descend(plan, tuning, 1 << bits, true) == in_place, "{tuning:?}");
            }
            // A descent saves the ticks of its units, and changes nothing else.
            let counted = descend(plan, Tuning::default(), u64::MAX, false).0;
            let [plain, descending] = [&by_units, &counted].map(|tally| {
                let levels = tally.levels.values();
                Vec::from_iter(
                    levels.map(|it| (it.nodes, it.effort.candidates, it.effort.accepted)),
                )
            });
            assert_eq!((&counted.counts, descending), (&by_units.counts, plain));
            let ticks =
                |tally: &Tally| tally.levels.values().map(|it| it.effort.ticks).sum::<u64>();
            assert!(ticks(&counted) < ticks(&descend(plan, Tuning::default(), 0, false).0));
        });
    }
}
