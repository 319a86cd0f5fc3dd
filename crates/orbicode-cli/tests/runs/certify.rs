//! `--certify` and `--certificate`.

use serde_json::Value;

use crate::stored::resealed;
use crate::{Folder, sorted};

const JOB: &str = "-n 12 -k 5 -d 3";

fn record(folder: &Folder, line: &str) -> Value {
    folder.prints(&format!("{line} --certificate record --force"));
    serde_json::from_str(&folder.read("record")).unwrap()
}

fn three_parts(line: &str) -> Folder {
    let folder = Folder::new();
    for index in 0..3 {
        folder.prints(&format!("{line} --part {index}/3 -o {index}"));
    }
    folder
}

#[test]
fn the_record_says_no_more_than_was_shown() {
    let folder = Folder::new();
    folder.write("seed", "1111000\n0011110\n");
    let cases = [
        ("-n 9 -k 4", "complete", "mass_formula"),
        ("-q 3 -n 7 -k 3 --lcd", "complete", "mass_formula"),
        ("-n 16 --self-dual --indecomposable", "complete", "family_mass_formula"),
        ("-n 9 -k 4 -d 3", "balanced", "balance"),
        ("-n 9 -k 4 -d 3 --certify=complete", "complete", "second_source"),
        ("-n 15 -k 8 -d 5", "balanced", "bound"),
        ("-n 12 -k 5 -d 5", "balanced", "balance"),
        ("-n 12 -k 5 -d 5 --certify=complete", "complete", "second_source"),
        ("-n 9 -k 3 --subcode seed", "balanced", "balance"),
    ];
    for (job, verdict, evidence) in cases {
        let record = record(&folder, &format!("count {job}"));
        let cell = &record["cells"][0];
        assert!(record["verdict"] == verdict && cell["evidence"] == evidence, "{job}: {record}");
        let (count, summary) = folder.run(&format!("count {job} --certificate record"), 0);
        assert_eq!(count.trim(), cell["count"].to_string());
        assert!(summary.contains(&format!("checks: {verdict} (")), "{summary}");
        assert_eq!(record["job"]["seeds"]["hash"].is_string(), job.contains("seed"));
    }
    assert!(folder.run("count -n 12 -k 5 -d 5 --certify", 0).1.contains("nothing of a count of 0"));
}

#[test]
fn a_second_source_adds_nothing_to_the_result() {
    let folder = Folder::new();
    for line in [format!("classify {JOB}"), format!("count {JOB} --by d")] {
        let checked = folder.prints(&format!("{line} --certify=complete"));
        assert_eq!(sorted(&checked), sorted(&folder.prints(&line)));
    }
}

#[test]
fn parts_and_checkpoints_give_the_record_of_the_whole() {
    for command in ["count", "classify"] {
        let line = format!("{command} {JOB} --certify=complete");
        let folder = three_parts(&line);
        let whole = record(&folder, &line);
        assert_eq!(record(&folder, "merge 2 0 1"), whole);
        for _run_and_repeat in 0..2 {
            assert_eq!(record(&folder, &format!("{line} --checkpoint saved -o all")), whole);
        }
        folder.refuses(&format!("{command} {JOB} --checkpoint saved"), "should be uncertified");
    }
}

#[test]
fn merge_catches_tampered_sums() {
    let tamperings = [
        (JOB, "/tally/balance/0/1/parents", "does not balance"),
        (JOB, "/tally/balance/0/1/children", "does not balance"),
        (JOB, "/tally/counts/0/1", "were counted"),
        (JOB, "/second/masses/0/1/*", "by the second source"),
        ("-n 11 -k 5", "/tally/masses/0/1/*", "by the mass formula"),
    ];
    for (job, place, cause) in tamperings {
        let folder = three_parts(&format!("count {job} --certify=complete"));
        folder.prints("merge 0 1 2");
        let tamper = |part: &mut Value| {
            for place in [place.replace('*', "family"), place.replace('*', "accepted")] {
                let sum = part["totals"].pointer_mut(&place).expect(&place);
                *sum = if sum.is_string() { "1".into() } else { 1_000_000.into() };
            }
        };
        folder.write("0", &resealed(&folder.read("0"), tamper));
        let (out, err) = folder.run("merge 0 1 2 --certificate record", 3);
        assert!(out.is_empty() && err.contains(cause), "{place}: {err}");
        assert!(!folder.path("record").exists());
    }
}

#[test]
fn what_cannot_be_certified_is_refused() {
    let folder = three_parts(&format!("count {JOB}"));
    folder.refuses("merge 0 1 2 --certificate record", "without --certify");
    folder.prints(&format!("count {JOB} --certify --part 2/3 -o other"));
    folder.refuses("merge 0 1 other", "should be uncertified");
    three_parts(&format!("count {JOB} --certify"))
        .refuses("merge 0 1 2 --certify=complete", "without --certify=complete");
    folder.refuses(&format!("count {JOB} --certify --limit 5"), "limit");
    folder.refuses("count -n 8 -k 3 --certify --algorithm formula", "cannot be certified");
    folder.refuses(&format!("count {JOB} --part 0/2 --certificate record"), "to merge");
    for _write_and_replace in 0..2 {
        folder.prints(&format!("count {JOB} --certificate record"));
    }
    folder.refuses("count -n 8 -k 3 --certificate record", "--force");
}

/// Only `release` may differ: the stored parts hold their own trees and rule.
#[test]
fn stored_parts_give_the_stored_certificate() {
    let folder = Folder::new();
    folder.write("0", include_str!("stored/part-1-certified-0"));
    folder.write("1", include_str!("stored/part-1-certified-1"));
    let mut stored: Value =
        serde_json::from_str(include_str!("stored/certificate-1.json")).unwrap();
    stored["release"] = env!("CARGO_PKG_VERSION").into();
    assert_eq!(record(&folder, "merge 0 1"), stored);
    let again = record(&folder, "count -n 8 -k 3 -d 3 --certify=complete");
    assert_eq!((&again["job"], &again["cells"]), (&stored["job"], &stored["cells"]));
}
