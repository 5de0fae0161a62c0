//! The `cmd:` clusterer.

use std::process::{Command, Stdio};

use serde_json::json;

use crate::Session;

const LINE: &str = "chain toy --clusterer 'cmd:sh script.sh \"$HOME; x\"' --sizes 3,2 -o chain.csv";

#[test]
fn the_program_gets_its_arguments_unexpanded_and_may_choose_the_count() {
    let session = Session::new();
    session.write("script.sh", "test -e seen || { echo \"$1|$3\"; head -2 \"$2\"; } > seen\nif [ $3 = 3 ]; then printf '7\\n7\\n9\\n9\\n9\\n9\\n'; else printf '0\\n1\\n'; fi");
    assert_eq!(session.run(LINE)["sizes"], json!([6, 2, 2]));
    assert_eq!(
        session.read("seen"),
        "$HOME; x|3\n%%MatrixMarket matrix coordinate real symmetric\n6 6 6\n"
    );
}

#[test]
fn failures_show_the_programs_stderr() {
    let session = Session::new();
    for (script, cause) in [
        ("echo broken >&2; exit 3", "3; its stderr:\nbroken"),
        ("kill -9 $$", "signal"),
        ("echo 1", "1 lines for 6 vertices"),
        ("printf '0\\n0\\nx\\n1\\n1\\n1\\n'", "line 3"),
        ("seq 6", "does not coarsen"),
        ("exec yes", "far more"),
    ] {
        session.write("script.sh", script);
        session.fails(LINE, 1, cause);
    }
    session.fails("chain toy --clusterer cmd:no-such-program -o chain.csv", 1, "cannot start");
    assert!(!session.path("chain.csv").exists());
}

#[test]
fn ctrl_c_stops_the_program() {
    let session = Session::new();
    session.write("script.sh", "echo working >&2; touch started; exec sleep 600");
    let mut child = session.command(LINE).stderr(Stdio::piped()).spawn().unwrap();
    while !session.path("started").exists() && child.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    assert!(
        Command::new("sh")
            .args(["-c", &format!("kill -INT {}", child.id())])
            .status()
            .unwrap()
            .success()
    );
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(
        String::from_utf8(output.stderr).unwrap().contains("interrupted; its stderr:\nworking")
    );
}
