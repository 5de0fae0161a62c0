//! Signals, limits and odd destinations, as on a shared machine.

use std::io::Write;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use crate::Session;

const EDGES: &str = "source,target\n1,2\n2,3\n";

/// Starts `script`, in which `$0` is the command.
fn start(session: &Session, script: &str) -> Child {
    let mut shell = Command::new("sh");
    shell.args(["-c", script, env!("CARGO_BIN_EXE_fgt")]).current_dir(session.path(""));
    shell.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap()
}

fn finish(child: Child) -> (Option<i32>, String) {
    let output = child.wait_with_output().unwrap();
    (output.status.code(), String::from_utf8(output.stderr).unwrap())
}

fn shell(session: &Session, script: &str) -> (Option<i32>, String) {
    finish(start(session, script))
}

/// Starts `script` with a pipe as its graph, and returns once the command is waiting for that.
fn start_waiting(session: &Session, script: &str) -> (Child, std::fs::File) {
    assert_eq!(shell(session, "rm -f pipe; mkfifo pipe").0, Some(0));
    let child = start(session, script);
    (child, std::fs::File::options().write(true).open(session.path("pipe")).unwrap())
}

fn signal(session: &Session, name: &str, child: &Child) {
    assert_eq!(shell(session, &format!("kill -{name} {}", child.id())).0, Some(0));
}

#[test]
fn sigterm_during_metis_is_an_interruption() {
    let session = Session::new();
    session.run("generate geometric --vertices 60000 -o graph.npz");
    session.write("chain.csv", "old");
    for wait in [100, 250, 400, 550] {
        let (child, mut pipe) = start_waiting(
            &session,
            "exec \"$0\" chain pipe --clusterer metis --ratio 0.9 --levels 60 -o chain.csv",
        );
        pipe.write_all(&std::fs::read(session.path("graph.npz")).unwrap()).unwrap();
        drop(pipe);
        std::thread::sleep(Duration::from_millis(wait));
        signal(&session, "TERM", &child);
        assert_eq!(finish(child), (Some(1), "error: interrupted\n".into()));
        assert_eq!(session.read("chain.csv"), "old");
    }
}

#[test]
fn a_hang_up_ends_the_run_unless_it_is_ignored() {
    let session = Session::new();
    let (child, _pipe) = start_waiting(&session, "exec \"$0\" info pipe");
    // The tests themselves may run under nohup, which no shell can undo.
    let is_ignored = shell(&session, "kill -HUP $$; exit 0").0 == Some(0);
    signal(&session, if is_ignored { "TERM" } else { "HUP" }, &child);
    assert_eq!(finish(child), (Some(1), "error: interrupted\n".into()));

    let (child, mut pipe) = start_waiting(&session, "trap '' HUP; exec \"$0\" info pipe");
    signal(&session, "HUP", &child);
    std::thread::sleep(Duration::from_millis(100));
    pipe.write_all(EDGES.as_bytes()).unwrap();
    drop(pipe);
    assert_eq!(finish(child), (Some(0), String::new()));
}

#[test]
fn an_outside_program_can_be_terminated() {
    let session = Session::new();
    session.write("script.sh", "kill -TERM $$; seq 6");
    session.fails("chain toy --clusterer 'cmd:sh script.sh' -o chain.csv", 1, "SIGTERM");
}

#[cfg(target_os = "linux")]
#[test]
fn limits_on_memory_and_files_give_a_result_or_a_refusal() {
    let session = Session::new();
    session.run("generate geometric --vertices 60000 -o graph.mtx");
    for limit in ["-v 160000", "-v 200000", "-v 260000", "-v 400000", "-d 30000", "-d 60000"] {
        let script =
            format!("ulimit {limit}; exec \"$0\" chain graph.mtx --threads 2 -o chain.csv");
        let (status, message) = shell(&session, &script);
        let is_refusal = status == Some(1) && message.contains("memory");
        assert!(status == Some(0) || is_refusal, "{limit}: {status:?} {message}");
    }
    session.write("chain.csv", "old");
    let (status, message) =
        shell(&session, "ulimit -f 8; exec \"$0\" chain graph.mtx -o chain.csv");
    assert!(status == Some(1) && message.contains("cannot write"), "{status:?} {message}");
    assert_eq!(session.read("chain.csv"), "old");
    assert_eq!(session.path("").read_dir().unwrap().count(), 2);
}

#[test]
fn a_name_that_promises_another_format_is_refused() {
    let session = Session::new();
    session.write("graph.csv", EDGES);
    session.write("signal.csv", "1\n2\n4\n");
    for name in ["b.csv", "b.mat", "b.npz.gz"] {
        session.fails(&format!("decompose graph.csv signal.csv -o {name}"), 1, ".npz");
    }
    session.fails("chain graph.csv -o chain.npy", 1, ".csv");
    session.fails("dft graph.csv signal.csv -o spectrum.json", 1, ".npy");
    session.fails("generate grid --vertices 9 -o graph.graphml", 1, ".mtx");
    assert_eq!(session.path("").read_dir().unwrap().count(), 2);
}

#[test]
fn read_only_files_are_kept_and_links_and_pipes_written_through() {
    let session = Session::new();
    session.write("graph.csv", EDGES);
    session.write("signal.csv", "1\n2\n4\n");
    let decompose = |name| format!("decompose graph.csv signal.csv --bank sharp -o {name}");
    session.write("kept.npz", "old");
    std::fs::set_permissions(session.path("kept.npz"), PermissionsExt::from_mode(0o444)).unwrap();
    session.fails(&decompose("kept.npz"), 1, "read-only");
    assert_eq!(session.read("kept.npz"), "old");

    std::fs::create_dir(session.path("links")).unwrap();
    symlink("../new.npz", session.path("links/link.npz")).unwrap();
    session.run(&decompose("links/link.npz"));
    assert!(session.path("links/link.npz").is_symlink());
    symlink("circle.npz", session.path("circle.npz")).unwrap();
    session.fails(&decompose("circle.npz"), 1, "circle");

    let script = format!(
        "mkfifo pipe.npz; \"$0\" {} & cat pipe.npz > piped.npz; wait $!",
        decompose("pipe.npz")
    );
    assert_eq!(shell(&session, &script), (Some(0), String::new()));
    let [new, piped] =
        ["new.npz", "piped.npz"].map(|name| std::fs::read(session.path(name)).unwrap());
    assert_eq!(new, piped);
}

#[test]
fn the_command_carries_the_licences_of_what_it_links() {
    let texts = Session::new().run("licenses");
    for (name, words) in [
        ("Notice", "METIS"),
        ("LGPL-2.1", "Version 2.1"),
        ("DejaVu", "Bitstream"),
        ("Crates", "Mozilla Public License"),
    ] {
        assert!(texts[name].as_str().unwrap().contains(words), "{name}");
    }
}
