//! Files that an earlier build wrote, which this one must still finish and merge.
//!
//! A failure means that a format or the parent rule has changed. Once a release has written such
//! files, keep a way to finish them; before that, `scripts/store-formats.sh` writes new ones.

use serde_json::{Value, json};

use crate::Folder;

const JOB: &str = "-n 15 -k 6 -d 3 --algorithm lift";

/// A checkpoint or part as changed by `edit`, with a checksum that is right.
pub fn resealed(text: &str, edit: impl FnOnce(&mut Value)) -> String {
    let [title, json, _] = text.lines().collect::<Vec<_>>()[..] else { panic!("{text}") };
    let mut content = serde_json::from_str(json).unwrap();
    edit(&mut content);
    let body = format!("{title}\n{content}\n");
    format!("{body}{:016x}\n", xxhash_rust::xxh3::xxh3_64(body.as_bytes()))
}

#[test]
fn a_stored_checkpoint_is_finished() {
    let (folder, state) = (Folder::new(), include_str!("stored/checkpoint-1"));
    assert!(state.contains("\"depth\""), "the stored run must have work left");
    folder.write("saved/whole/state", state);
    let resumed = folder.prints(&format!("count {JOB} --checkpoint saved"));
    assert_eq!(resumed, folder.prints(&format!("count {JOB}")));
}

#[test]
fn a_stored_part_is_finished_with_the_sharing_that_it_began_with() {
    let (folder, state) = (Folder::new(), include_str!("stored/checkpoint-1-part"));
    assert!(state.contains("\"depth\""), "the stored run must have work left");
    // No probe gives an empty level, so this sharing cannot be found again.
    let mark =
        |identity: &mut Value| identity["sharing"][0].as_array_mut().unwrap().push(json!([]));
    folder.write(
        "saved/part-0-of-2/state",
        &resealed(state, |it| mark(&mut it["label"]["identity"])),
    );
    folder
        .write("1", &resealed(include_str!("stored/part-1-other"), |it| mark(&mut it["identity"])));
    folder.prints(&format!("count {JOB} --part 0/2 --checkpoint saved -o 0"));
    assert_eq!(folder.prints("merge 0 1"), folder.prints(&format!("count {JOB}")));
}

#[test]
fn stored_parts_merge() {
    let folder = Folder::new();
    folder.write("count-0", include_str!("stored/part-1-count-0"));
    folder.write("count-1", include_str!("stored/part-1-count-1"));
    folder.write("list-0", include_str!("stored/part-1-list-0"));
    folder.write("list-1", include_str!("stored/part-1-list-1"));
    // OEIS A034253.
    assert_eq!(folder.prints("merge count-0 count-1"), "34\n");
    assert_eq!(folder.prints("merge list-0 list-1 --format jsonl").lines().count(), 34);
}
