//! Every command takes every flag and named value that it took. Each line of `flags.jsonl` is a
//! command with all that release 1's help lists for it.

use crate::{fgt, folder_with_inputs, records, strings};

#[test]
fn every_flag_and_named_value_is_accepted() {
    let folder = folder_with_inputs();
    // Arguments are checked in order, so `--help` is reached only if all before it are accepted.
    let status = |words: String| fgt(folder.path(), &format!("{words} --help")).status.code();
    assert_eq!(status("dft --no-such-flag".into()), Some(2));
    assert_eq!(status("dft --basis no-such-basis".into()), Some(2));

    let mut count = 0;
    for record in records(include_str!("flags.jsonl")) {
        let command = record["command"].as_str().unwrap();
        for flag in strings(&record["flags"]) {
            assert_eq!(status(format!("{command} {flag}")), Some(0), "fgt {command} {flag}");
            count += 1;
        }
    }
    assert_eq!(count, 506);
}

#[test]
fn exit_statuses_tell_bad_input_from_a_wrong_call() {
    let folder = folder_with_inputs();
    for (line, status) in [
        ("--version", 0),
        ("-V", 0),
        ("-h", 0),
        ("help dft", 0),
        ("--json --seed 1 --threads 1 info toy", 0),
        ("info no-such-file.csv", 1),
        ("dft toy speeds.csv -o spectrum.csv", 1),
        ("info", 2),
        ("no-such-command", 2),
    ] {
        let output = fgt(folder.path(), line);
        assert_eq!(output.status.code(), Some(status), "fgt {line}");
        assert_eq!(output.stdout.is_empty(), status != 0, "fgt {line}");
    }
}
