//! The geometer's restrictions and keys, against the brute force and known counts.

use std::collections::BTreeMap;

use orbicode::internal::{Plan, Tally, Walker};
use orbicode::{Algorithm, BigUint, Certify, Code, Equivalence, Job, Key, Restrictions, Value};
use orbicode_oracle as oracle;
use proptest::prelude::any;
use proptest::sample::subsequence;
use serde_json::json;

use crate::oracle::{all_classes, field, is_complete, job, small_cells, wanted};
use crate::search::{SEARCHES, for_seeded, jobs, options, restrict};
use crate::walk::{BUDGET, count, is_balanced, plan};

fn certified_total(job: &Job, algorithm: Algorithm) -> BigUint {
    let mut options = options(algorithm);
    let total = orbicode::count(job, &options).unwrap().total();
    options.certify = Some(Certify::Balanced);
    assert_eq!(orbicode::count(job, &options).unwrap().total(), total);
    total
}

#[test]
fn each_restriction_agrees_with_brute_force() {
    for which in 21..27 {
        let met = std::cell::Cell::new(0);
        for q in [2, 3, 4] {
            for_seeded(6, (jobs(q, small_cells(q)), 0..4_usize, 0..4_usize), |(mut job, a, b)| {
                restrict(&mut job, which, a, b);
                let expected: usize =
                    job.cells.iter().map(|&(n, k)| wanted(&job, n, k).len()).sum();
                for algorithm in SEARCHES {
                    assert_eq!(certified_total(&job, algorithm), expected.into(), "{algorithm:?}");
                }
                met.set(met.get() + expected);
            });
        }
        assert!(met.get() > 0, "restriction {which} met no code");
    }
}

/// The projective maps of a code with all its field automorphisms: the group's order, less the
/// maps that fix every point. Those permute equal columns and scale all columns alike.
fn collineations(q: usize, class: &oracle::Class) -> BigUint {
    let field = oracle::Field::new(q);
    let mut copies = BTreeMap::<_, usize>::new();
    for j in 0..class.code.n {
        let column = class.code.rows.iter().map(|row| row[j]).collect();
        *copies
            .entry(oracle::Code::new(&field, class.code.rows.len(), vec![column]).rows)
            .or_default() += 1;
    }
    &class.aut_order / copies.values().flat_map(|&m| 1..=m).product::<usize>() / (q - 1)
}

#[test]
fn each_key_agrees_with_brute_force() {
    for q in [2, 3, 4, 5] {
        let cells = small_cells(q).into_iter().filter(|&(_, k)| k >= 2);
        for_seeded(4, (0..4_usize, 2..5_usize), |(bound, dual_distance)| {
            let job = job(q, cells.clone(), |r| {
                r.max_intersection = Some(2 + bound);
                r.dual_distance = Some(dual_distance);
            });
            let mut options = options(Algorithm::Auto);
            options.by = vec![Key::Complete, Key::CoveringRadius, Key::CollineationOrder];
            let counts = orbicode::count(&job, &options).unwrap();
            for &(n, k) in &job.cells {
                let (all, mut expected) = (all_classes(&job, n, k), BTreeMap::<_, BigUint>::new());
                for class in wanted(&job, n, k).into_iter().map(|i| &all.list[i]) {
                    let values = vec![
                        Value::Bool(is_complete(&job.restrictions, &class.code)),
                        Value::Number(class.code.covering_radius().into()),
                        Value::Number(collineations(q, class)),
                    ];
                    *expected.entry(values).or_default() += 1u8;
                }
                let found = counts.split(n, k).map(|(values, count)| (values.to_vec(), count));
                assert_eq!(BTreeMap::from_iter(found), expected, "[{n},{k}]");
            }
        });
    }
}

/// The key of the distance makes the run test each code afresh.
#[test]
fn the_step_of_arcs_tells_completeness_and_groups_as_a_test_of_each_does() {
    let all_keys = [Key::Complete, Key::CollineationOrder, Key::AutOrder];
    for (q, k, longest, most) in [(13, 3, 14, 2), (16, 3, 9, 2), (5, 3, 11, 3), (9, 4, 10, 3)] {
        let choices = (subsequence(all_keys.to_vec(), 1..=3), any::<[bool; 2]>());
        let check = |(keys, [is_certified, is_linear]): (Vec<Key>, [bool; 2])| {
            let mut job = job(q, (k..=longest).map(|n| (n, k)), |r| {
                (r.dual_distance, r.max_intersection) = (Some(3), Some(most));
            });
            if is_linear {
                job.equivalence = Equivalence::Monomial;
            }
            assert!(plan(&job, Algorithm::Auto).outline().iter().any(|tree| tree.0 == "arcs"));
            let [told, tested] = [&[][..], &[Key::Distance]].map(|further| {
                let mut options = options(Algorithm::Auto);
                options.by = [&keys, further].concat();
                options.certify = (is_certified && further.is_empty()).then_some(Certify::Balanced);
                let (counts, mut sums) =
                    (orbicode::count(&job, &options).unwrap(), BTreeMap::new());
                for &(n, k) in &job.cells {
                    for (values, count) in counts.split(n, k) {
                        let key = (n, values[..keys.len()].to_vec());
                        *sums.entry(key).or_insert(BigUint::ZERO) += count;
                    }
                }
                sums
            });
            assert!(told == tested && told.len() > job.cells.len(), "{job:?}");
            let has_complete = told.keys().any(|key| key.1[0] == Value::Bool(true));
            assert!(has_complete || keys[0] != Key::Complete, "{job:?}");
        };
        check((vec![Key::Complete], [false; 2]));
        for_seeded(2, choices, check);
    }
}

/// The search without the restriction uses neither the pruning nor the bounds on minimal codes.
#[test]
fn pruning_by_minimality_loses_no_code() {
    for (q, k, lengths) in [(2, 4, 8..=11), (2, 5, 12..=13), (3, 3, 7..=10)] {
        let cells = || lengths.clone().map(|n| (n, k));
        let minimal = job(q, cells(), |r| r.minimal = true);
        let all = crate::search::classes(&job(q, cells(), |_| {}), &options(Algorithm::Lift));
        let field = oracle::Field::new(q);
        let is_minimal = |code: &&Code| {
            oracle::Code::new(&field, code.length(), crate::search::rows(code)).is_minimal()
        };
        let expected = all.iter().filter(is_minimal).count();
        assert!(expected > 0);
        for algorithm in [Algorithm::Lift, Algorithm::Rows] {
            assert_eq!(certified_total(&minimal, algorithm), expected.into(), "{algorithm:?}");
        }
    }
}

#[test]
fn the_minimal_blocking_sets_of_the_plane_of_order_four() {
    let job = job(4, (5..=10).map(|n| (n, 3)), |r| {
        (r.dual_distance, r.min_intersection, r.irreducible) = (Some(3), Some(1), true);
    });
    let counts = orbicode::count(&job, &options(Algorithm::Auto)).unwrap();
    // A Baer subplane, a set of 8 points and a unital. A line does not span the plane.
    let expected = [0u8, 0, 1, 1, 1, 0].map(BigUint::from);
    assert!(counts.cells().map(|(_, count)| count).eq(&expected));
}

#[test]
fn pruning_by_tangents_loses_no_irreducible_code_and_balances() {
    // The field, the dimension, the greatest length, the least intersection and dual distance.
    for (q, k, longest, size, dual_distance) in
        [(4, 3, 10, 1, 3), (3, 3, 11, 2, 2), (2, 4, 11, 3, 1), (3, 4, 8, 1, 2), (5, 2, 13, 2, 1)]
    {
        let job = job(q, (k..=longest).map(|n| (n, k)), |r| {
            (r.dual_distance, r.min_intersection) = (Some(dual_distance), Some(size));
            r.irreducible = true;
        });
        let method = json!({"step": "columns", "rule": 1, "parameters": [k, size]});
        let methods = serde_json::from_value(json!({"first": [[method, job.cells]]})).unwrap();
        let [pruned, plain] =
            [Plan::with_methods(&job, &methods, &BUDGET).unwrap(), plan(&job, Algorithm::Columns)]
                .map(Plan::certifying)
                .map(|plan| count(&plan, Walker::new(&plan)));
        assert!(pruned.counts == plain.counts && !plain.counts.is_empty(), "{job:?}");
        let nodes = |tally: &Tally| tally.levels.values().map(|level| level.nodes).sum::<u64>();
        assert!(is_balanced(&pruned) && nodes(&pruned) < nodes(&plain), "{job:?}");
    }
}

#[test]
fn a_limit_cuts_the_split_counts_too() {
    let job = job(13, (5..=12).map(|n| (n, 3)), |r| r.max_intersection = Some(2));
    let mut options = options(Algorithm::Auto);
    (options.by, options.limit) = (vec![Key::Complete], Some(5));
    let counts = orbicode::count(&job, &options).unwrap();
    let rows = job.cells.iter().flat_map(|&(n, k)| counts.split(n, k));
    assert_eq!(rows.map(|row| row.1).sum::<BigUint>(), 5u8.into());
}

#[test]
fn irreducibility_needs_a_lower_bound() {
    let mut job = Job::new(field(2), 3, 2);
    job.restrictions.irreducible = true;
    assert!(orbicode::count(&job, &options(Algorithm::Auto)).is_err());
}

#[test]
fn unset_restrictions_of_later_releases_are_not_stored() {
    let stored = serde_json::to_string(&Restrictions::default()).unwrap();
    assert!(!stored.contains("minimal") && !stored.contains("covering_radius"), "{stored}");
    assert!(!stored.contains("min_intersection") && !stored.contains("intersections"), "{stored}");
    assert!(!stored.contains("irreducible"), "{stored}");
}
