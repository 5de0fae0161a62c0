//! The commands that work on one graph.

use serde_json::json;

use crate::Session;

const HEIGHTS: [f64; 6] = [3.0, 1.0, 4.0, 1.0, 5.0, 9.0];

fn with_signal() -> Session {
    let session = Session::new();
    session.write("f.csv", "vertex,height\nf,9\na,3\nb,1\nc,4\nd,1\ne,5\n");
    session
}

#[track_caller]
fn assert_heights(values: &[f64]) {
    assert!(
        values.len() == 6 && values.iter().zip(HEIGHTS).all(|(a, b)| (a - b).abs() < 1e-10),
        "{values:?}"
    );
}

#[test]
fn minnesota_is_built_in_and_unweighted() {
    let expected = json!({"vertices": 2642, "edges": 3303, "self_loops": 0, "total_weight": 3303.0, "components": 2});
    assert_eq!(Session::new().run("info minnesota"), expected);
}

#[test]
fn every_transform_round_trips() {
    let session = with_signal();
    session.write(
        "bank.csv",
        "level,filter,index,mask\n1,a,0,1\n1,b1,1,1\n1,b1,2,1\n1,b1,3,1\n1,b2,4,1\n1,b2,5,1\n",
    );
    for options in [
        "",
        "--basis haar-authors --bank authors --high-passes 3 --domain spectral",
        "--basis laplacian --clusterer spectral --high-passes 1,4",
        "--bank general --zeta 0.4 --smoothness 2 --stop-level 1 --clusterer metis",
        "--bank bank.csv --sizes 1",
        "--undecimated",
        "--undecimated --exact --scales 2",
        "--undecimated --band-limited",
        "--undecimated --band-limited --basis haar",
    ] {
        session.run(&format!("decompose toy f.csv -o bands.npz {options}"));
        session.run("reconstruct bands.npz -o g.csv");
        assert_heights(&session.values("g.csv"));
    }
}

#[test]
fn inaccurate_polynomials_come_with_a_warning() {
    let output = with_signal()
        .command("decompose toy f.csv --undecimated --degree 3 -o bands.npz")
        .output()
        .unwrap();
    assert!(
        output.status.success()
            && String::from_utf8(output.stderr).unwrap().contains("a round trip may be off")
    );
}

#[test]
fn a_stored_chain_gives_the_same_spectrum_and_its_inverse() {
    let session = with_signal();
    let chain =
        session.run("chain toy --clusterer kmedoids:centres=a,c,f --sizes 3,1 -o chain.csv");
    assert_eq!(
        (&chain["sizes"], chain["kept_weight"].as_f64()),
        (&json!([6, 3, 1]), Some(4.0 / 6.0))
    );
    assert_eq!(
        session.read("chain.csv"),
        "vertex,level1,level0\na,0,0\nb,0,0\nc,1,0\nd,1,0\ne,1,0\nf,2,0\n"
    );
    session.run("dft toy f.csv --chain chain.csv -o spectrum.csv");
    assert!((session.values("spectrum.csv")[0] - 23.0 / 6f64.sqrt()).abs() < 1e-14);
    session.run(
        "dft toy spectrum.csv --clusterer kmedoids:centres=a,c,f --sizes 3,1 --inverse -o g.csv",
    );
    assert_heights(&session.values("g.csv"));
}

#[test]
fn a_spectrum_that_depends_on_the_machine_says_so() {
    let session = with_signal();
    session.run("chain toy --clusterer metis -o chain.csv");
    for (options, advice) in [
        ("--clusterer metis", "--chain"),
        ("--clusterer spectral --inverse", "--chain"),
        ("--chain chain.csv --basis laplacian", "fgt decompose"),
        ("--chain chain.csv", ""),
        ("--clusterer kmedoids:start=random", ""),
        ("", ""),
    ] {
        let line = format!("dft toy f.csv -o spectrum.csv {options}");
        let output = session.command(&line).output().unwrap();
        let warning = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.success(), "{line}");
        assert!(warning.contains(advice) && warning.is_empty() == advice.is_empty(), "{warning}");
    }
}

#[test]
fn denoising_and_compression_report_their_figures() {
    let session = with_signal();
    assert_eq!(session.run("denoise toy f.csv --sigma 0 -o g.csv")["sigma"], 0.0);
    assert_eq!(session.values("g.csv"), HEIGHTS);
    // One term is the mean.
    let error =
        session.run("compress toy f.csv --keep 0.17 -o g.csv")["relative_error"].as_f64().unwrap();
    assert!((error - (1.0 - 23.0 * 23.0 / 6.0 / 133.0f64).sqrt()).abs() < 1e-14);
}

#[test]
fn bad_input_gets_one_message_and_leaves_the_output() {
    let session = with_signal();
    session.write("short.csv", "1\n2\n");
    session.write("kept.csv", "old");
    for (line, cause) in [
        ("dft missing.mtx f.csv", "missing.mtx: no such file"),
        ("dft toy short.csv", "2 rows, but the graph has 6"),
        ("dft toy f.csv --sizes 7", "7 clusters from 6 nodes"),
        ("reconstruct f.csv", "damaged"),
        ("decompose toy f.csv", ".npz"),
        ("denoise toy f.csv --levels 1", "no detail bands"),
        ("generate uniform:keep=all --vertices 1e7", "TB"),
        ("plot toy", ".svg, .pdf or .png"),
    ] {
        session.fails(&format!("{line} -o kept.csv"), 1, cause);
        assert_eq!(session.read("kept.csv"), "old");
    }
    session.fails("decompose toy f.csv --bank sharp --high-passes 3 -o b.npz", 1, "not 3");
    session.fails("chain toy --clusterer mathcing -o kept.csv", 2, "did you mean 'matching'");
    session.fails("compress toy f.csv --keep 2 -o kept.csv", 2, "--keep");
    session.fails("complexty", 2, "complexity");
}

#[test]
fn work_beyond_the_memory_limit_is_refused() {
    let session = Session::new();
    session.write("f.csv", "1\n".repeat(2642));
    let output = session
        .command("dft minnesota f.csv --basis laplacian -o g.csv")
        .env("FGT_MEMORY_LIMIT_MB", "100")
        .output()
        .unwrap();
    let message = String::from_utf8(output.stderr).unwrap();
    assert!(
        output.status.code() == Some(1) && message.contains("391 MB") && message.contains("Haar"),
        "{message}"
    );
}

#[test]
fn plots_come_in_every_format_and_keep_names_as_text() {
    let session = Session::new();
    session.write("f.csv", "<script>&\u{1}\n3\n1\n4\n1\n5\n9\n");
    session.run("decompose toy f.csv -o bands.npz");
    assert_eq!(
        session.run("plot toy bands.npz -o a.svg --title '</svg>' --width 120")["panels"]
            .as_array()
            .unwrap()
            .len(),
        6
    );
    let svg = session.read("a.svg");
    assert!(
        svg.contains("&lt;script&gt;&amp;")
            && svg.matches("</svg>").count() == 1
            && svg.contains("width=\"120mm\"")
    );
    for (line, name, magic) in
        [("toy f.csv", "a.png", &b"\x89PNG"[..]), ("toy --level 1", "a.pdf", b"%PDF")]
    {
        session.run(&format!("plot {line} -o {name}"));
        assert!(std::fs::read(session.path(name)).unwrap().starts_with(magic));
    }
}

#[test]
fn a_single_vertex_goes_through_everything() {
    let session = Session::new();
    session.run("generate grid --vertices 1 -o g.mtx");
    session.write("f.csv", "value\n2.5\n");
    for line in [
        "chain g.mtx -o c.csv",
        "decompose g.mtx f.csv --chain c.csv -o d.npz",
        "plot g.mtx d.npz -o p.png",
    ] {
        session.run(line);
    }
    for line in [
        "reconstruct d.npz",
        "denoise g.mtx f.csv",
        "compress g.mtx f.csv",
        "dft g.mtx f.csv --basis laplacian",
    ] {
        session.run(&format!("{line} -o out.csv"));
        assert_eq!(session.values("out.csv"), [2.5]);
    }
}

#[cfg(unix)]
#[test]
fn output_to_the_redirected_stdout_joins_it() {
    let session = Session::new();
    let log = std::fs::File::create(session.path("log")).unwrap();
    assert!(session.command("chain toy -o log").stdout(log).status().unwrap().success());
    assert!(
        session.read("log").starts_with("vertex,") && session.read("log").contains("kept weight")
    );
}

#[test]
fn a_closed_pipe_is_no_error() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = Session::new().command("completions bash").stdout(writer).output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}
