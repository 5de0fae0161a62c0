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

#[test]
fn only_framelets_on_real_clusters_tell_arrangements_apart() {
    let study = Session::new()
        .run("classify arrangements --repeats 2 --hidden 32 --epochs 20 --format svg");
    let mean = |model: usize| study["intervals"][model]["mean"].as_f64().unwrap();
    assert!(mean(0) > 85.0 && mean(1) < 65.0 && mean(2) < 65.0, "{}", study["intervals"]);
}

#[test]
fn the_preset_has_the_authors_settings_and_its_model_opens() {
    let session = Session::new();
    let study = session
        .run("classify --preset authors --hidden 8 --repeats 1 --no-controls --format svg --out a");
    let cells = ["learning_rate", "weight_decay", "batch_size", "epochs", "hidden"]
        .map(|key| study["accuracy"][0][key].as_f64().unwrap());
    assert_eq!(cells, [5e-4, 1e-3, 64.0, 30.0, 8.0]);
    let model =
        String::from_utf8_lossy(&std::fs::read(session.path("a/model.safetensors")).unwrap())
            .into_owned();
    for part in [r#""linear0.weight":{"dtype":"F32","shape":[4,8]"#, "haar-authors", "authors_bank"]
    {
        assert!(model.contains(part), "{part}");
    }
    assert_eq!(
        session.run("classify --model a/model.safetensors")["predictions"]
            .as_array()
            .unwrap()
            .len(),
        188
    );
}

#[test]
fn published_folds_are_used_as_given_in_each_form() {
    let session = Session::new();
    let command =
        "classify --splits folds --epochs 1 --hidden 8 --no-controls --format svg --out a";
    let accuracies = |folds: String| {
        session.write("folds", folds);
        session.run(command)["accuracies"].clone()
    };
    let [even, odd] = [0, 1].map(|first| (first..188).step_by(2).collect::<Vec<usize>>());
    let json = accuracies(format!(r#"[{{"test": {even:?}}}, {{"test": {odd:?}}}]"#));
    assert_eq!(json.as_array().unwrap().len(), 2);
    assert_eq!(accuracies("1\n2\n".repeat(94)), json);
    assert_eq!(accuracies("1.000e+00\n2.000e+00\n".repeat(94)), json);
    assert_eq!(accuracies(format!("{even:?}\n{odd:?}").replace(['[', ']'], "")), json);
    assert_eq!(accuracies("\"1\"\r\"2\"\r".repeat(94)), json);
    let utf16 = format!("\u{feff}{}", "1\r\n2\r\n".repeat(94));
    session.write("folds", utf16.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    assert_eq!(session.run(command)["accuracies"], json);
    let nested = r#"[{"test": [0], "model_selection": [{"train": [1, 2, 3], "validation": [4]}]}]"#;
    assert!([0.0, 100.0].contains(&accuracies(nested.into())[0].as_f64().unwrap()));

    for (folds, cause) in [
        (r#"[{"test": [1], "train": [1, 2]}]"#, "listed twice"),
        ("187 188", "from 0 to 187"),
        ("1\n2", "188 graphs"),
        ("\n1 2.5", "line 2: '2.5' is not a whole number"),
        ("\n", "there are no folds"),
    ] {
        session.write("folds", folds);
        session.fails(command, 1, cause);
    }
    session.write("folds", b"1 2\xe9");
    session.fails(command, 1, "not UTF-8 or UTF-16");
}
