//! Studies of other people's clusterers: fair verdicts, fair times, and nothing lost.

use std::process::{Command, Stdio};

use serde_json::{Value, json};

use crate::Session;

/// Sets `n` to the graph's size, and defines `runs K`, which prints K runs of equal labels.
const PRELUDE: &str = "n=$(grep -v '^%' \"$1\" | head -1 | cut -d' ' -f1)
runs() { awk -v n=$n -v k=$1 'BEGIN { for (i = 0; i < n; i++) print int(i * k / n) }'; }\n";
const STUDY: &str = "clustering path.csv --no-built-in --clusterer matching --format svg --out a";

/// A folder with a path of 512 vertices, and a program that ends with `script`.
fn session(script: &str) -> Session {
    let session = Session::new();
    session
        .write("path.csv", String::from_iter((1..512).map(|end| format!("{},{end}\n", end - 1))));
    session.write("own.sh", PRELUDE.to_owned() + script);
    session
}

fn row<'a>(study: &'a Value, clusterer: &str, score: &str) -> Option<&'a Value> {
    let rows = study["comparison"].as_array().unwrap();
    rows.iter().find(|row| row["clusterer"] == clusterer && row["score"] == score)
}

#[test]
fn a_shallow_chain_is_completed_and_its_first_level_is_not_compared() {
    let session = session("runs 8");
    let line = format!("{STUDY} --clusterer 'Eighths=cmd:sh own.sh'");
    let study = session.run(&line);
    let of = |score| row(&study, "Eighths", score).unwrap();
    assert!(of("smooth_error")["difference"].as_f64().unwrap().abs() < 1.5);
    assert_eq!(
        (&of("smooth_error")["clear"], &of("clusters")["mean"]),
        (&json!(false), &json!(8.0))
    );
    assert!(of("kept_weight")["difference"].is_null() && study["scaling"].is_null());
    assert!(session.read("a/README.md").contains("complete chains"));

    assert!(session.warnings(&format!("{line} --no-complete")).contains("unequal sizes"));
    let page = session.read("a/README.md");
    assert!(page.contains("Eighths is clearly worse") && page.contains("512, 8 for Eighths"));
}

#[test]
fn ready_chains_have_no_time_and_can_be_completed_anywhere() {
    let session = session("runs 8");
    let build = "chain path.csv --clusterer 'cmd:sh own.sh' -o";
    assert!(session.warnings(&format!("{build} eighths.csv")).contains("--complete"));
    let sizes = json!([512, 223, 97, 42, 18, 8, 3, 1]);
    assert_eq!(session.run(&format!("{build} c.csv --complete"))["sizes"], sizes);
    let read = "chain path.csv --chain eighths.csv -o c.csv";
    assert!(session.warnings(read).contains("--complete"));
    assert_eq!(session.run(&format!("{read} --complete"))["sizes"], sizes);

    let study =
        session.run(&format!("{STUDY} --chain atlas=eighths.csv --keep 0.1 --basis haar,smooth"));
    assert!(row(&study, "atlas", "seconds").is_none() && row(&study, "atlas", "levels").is_some());
    assert!(session.read("a/differences.tex").contains("largest 10\\% of the terms"));
    assert!(session.path("a/n-term-bases.svg").is_file());
    session.fails(&format!("{STUDY} --chain matching=eighths.csv"), 2, "name");
}

#[test]
fn a_threshold_stalls_unless_the_weights_are_plain() {
    let session = session("if grep -q ' 1[.0]*$' \"$1\"; then runs $2; else runs $n; fi");
    let line = "chain path.csv --clusterer 'cmd:sh own.sh' --sizes 256,128,64 -o c.csv";
    assert!(session.warnings(line).contains("--plain-weights"));
    assert_eq!(
        session.run(&format!("{line} --plain-weights"))["sizes"],
        json!([512, 256, 128, 64])
    );
}

#[test]
fn a_programs_start_gives_no_exponent_and_its_memory_is_not_ours() {
    let session = session("sleep 0.1; runs $2");
    let options =
        "--quick --clusterer 'cmd:sh own.sh' --levels 2 --vertices 40,50,60,70 --format svg";
    for (line, table) in [("clustering toy --repeats 1", "scaling"), ("complexity", "timings")] {
        let study = session.run(&format!("{line} --no-built-in {options}"));
        let is_chain = |row: &&Value| row["operation"] == "chain" || row["operation"].is_null();
        let rows: Vec<_> = study[table].as_array().unwrap().iter().filter(is_chain).collect();
        let is_fair =
            |row: &&Value| row["overhead"].as_f64() > Some(0.1) && row["peak_bytes"].is_null();
        assert!(rows.len() == 4 && rows.iter().all(is_fair), "{rows:?}");
        assert_eq!(study["fits"].as_array().unwrap().iter().find(is_chain), None);
    }
}

#[test]
fn a_failure_keeps_the_rest_and_replaces_no_whole_study() {
    let session = session("[ $n -lt 100 ] || { echo 'out of memory' >&2; exit 1; }; runs $2");
    let failing = format!("{STUDY} --clusterer 'cmd:sh own.sh'");
    session.fails(&failing, 1, "partial");
    assert!(session.read("a/failures.csv").contains("out of memory"));
    assert!(session.read("a/comparison.csv").contains("matching"));
    assert!(
        session.read("a/README.md").contains("partial")
            && session.read("a/run.json").contains("partial")
    );

    session.run(STUDY);
    let whole = session.read("a/comparison.csv");
    assert!(!session.path("a/failures.csv").exists());
    session.fails(&failing, 1, "a/partial");
    assert_eq!(session.read("a/comparison.csv"), whole);
    session.run("redraw a/partial --format svg");

    let line = "complexity --quick --vertices 50,200 --clusterer 'cmd:sh own.sh' --format svg -o b";
    session.fails(line, 1, "partial");
    assert!(session.read("b/timings.csv").contains(",dft,50,"));
}

#[test]
fn ctrl_c_keeps_what_was_finished() {
    let session = session("[ $n -lt 600 ] || { touch started; exec sleep 600; }; runs $2");
    for (line, table) in
        [(STUDY, "a/comparison.csv"), ("complexity --quick --format svg -o b", "b/timings.csv")]
    {
        let line = format!("{line} --vertices 50,700 --clusterer 'cmd:sh own.sh'");
        let mut child = session.command(&line).stderr(Stdio::null()).spawn().unwrap();
        while std::fs::remove_file(session.path("started")).is_err() {
            assert!(child.try_wait().unwrap().is_none());
            std::thread::sleep(std::time::Duration::from_millis(5));
        }
        Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
        assert_eq!(child.wait().unwrap().code(), Some(1));
        assert!(session.read(table).contains("own.sh"));
        assert!(session.read(&format!("{}/failures.csv", &table[..1])).contains("interrupted"));
    }
}

#[test]
fn graphs_with_one_file_name_get_short_names_that_differ() {
    let session = session("");
    for folder in ["long/common/one", "long/common/two"] {
        std::fs::create_dir_all(session.path(folder)).unwrap();
        session.write(&format!("{folder}/graph.csv"), session.read("path.csv"));
    }
    let graphs = "long/common/one/graph.csv long/common/two/graph.csv";
    let study = session.run(&STUDY.replace("path.csv", graphs));
    assert_eq!(study["clustering"][0]["graph"], "one/graph.csv");
    assert_eq!(study["clustering"][1]["graph"], "two/graph.csv");
}
