//! Graph classification.

use crate::Session;

#[test]
fn mutag_is_learnt_beside_its_controls() {
    let session = Session::new();
    let study = session.run("classify --repeats 3 --format svg");
    assert_eq!(
        (
            study["accuracies"].as_array().unwrap().len(),
            study["accuracy"].as_array().unwrap().len()
        ),
        (3, 9)
    );
    // Two thirds of the compounds are in one class.
    assert!(study["accuracy_mean"].as_f64().unwrap() > 75.0);
    assert!(
        session
            .read("reports/classification/MUTAG/statistics.md")
            .contains("| 188 | 2 | 28 | 10 | 17.93 | 19.79 |")
    );
    assert!(
        session.run("classify --model reports/classification/MUTAG/model.safetensors")["accuracy"]
            .as_f64()
            .unwrap()
            > 75.0
    );
}

#[test]
fn a_search_resumes_and_selects_by_validation_loss() {
    let session = Session::new();
    let search = |trials: usize| {
        session.run(&format!("classify --search --trials {trials} --repeats 1 --epochs 2 --no-controls --format svg --out a"))
    };
    search(2);
    // A stored run is trusted, not repeated: with the least loss, it is chosen.
    let stored = session.read("a/search.csv");
    let (kept, _) = stored.trim_end().rsplit_once(',').unwrap();
    session.write("a/search.csv", format!("{kept},0.0\n"));
    let chosen = &search(3)["accuracy"][0];
    let cells = ["learning_rate", "hidden", "weight_decay", "batch_size"]
        .map(|key| chosen[key].to_string());
    assert!(kept.ends_with(&cells.join(",")));
    assert_eq!(session.read("a/search.csv").lines().count(), 4);
}

/// This model was stored in format version 1, and must open in every later version.
#[test]
fn a_stored_model_of_version_1_classifies_larger_graphs() {
    let session = Session::new();
    session.copy("bench-suite/tests/version1/model.safetensors");
    let model = "--model bench-suite/tests/version1/model.safetensors";
    assert!(session.run(&format!("classify {model}"))["accuracy"].as_f64().unwrap() > 75.0);
    session.write(
        "NEW_A.txt",
        (1..90).map(|node| format!("{node}, {}\n", node + 1)).collect::<String>(),
    );
    session.write("NEW_graph_indicator.txt", "1\n".repeat(91));
    session.write("NEW_node_labels.txt", "0\n".repeat(90) + "unseen\n");
    assert_eq!(
        session.run(&format!("classify . {model}"))["predictions"].as_array().unwrap().len(),
        1
    );
    session.fails("classify .", 1, "NEW_graph_labels.txt is missing");
}
