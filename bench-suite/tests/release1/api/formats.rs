use std::borrow::Cow;
use std::fmt::Debug;
use std::io::Write;

use fgt_formats::{
    Dataset, Decimal, Decomposition, Error, Example, GraphFile, GraphFormat, Ids, Reader, Signal,
    Weights, guard_formula, unguard_formula, write_chain, write_graph, write_signal, write_whole,
};
use fgt_transform::{Bank, Chain, Coefficients, FilterBank, Graph, Transform};

use super::{Outcome, SIGNAL, halves, path};
use crate::{assert_close, folder_with_inputs};

#[test]
fn the_reader_and_its_options() -> Outcome {
    implements!(Reader => Debug + Clone + Default);
    implements!(GraphFormat, Weights, Decimal => Debug + Copy + Eq);
    implements!(GraphFile => Debug + Clone);
    implements!(Error => std::error::Error + 'static);
    assert_eq!(Weights::default(), Weights::Given);

    let mut reader = Reader::default();
    reader.graph_format = Some(GraphFormat::Edges);
    reader.weights = Weights::Absolute;
    reader.columns = ["2", "3", "1"].map(String::from).to_vec();
    reader.header = Some(false);
    reader.delimiter = Some(';');
    reader.decimal = Some(Decimal::Comma);
    reader.encoding = Some(String::from("windows-1251"));
    let text = b"-2,0;a;b\n1,0;b;c\n2,0;c;\xe4\n";
    let GraphFile { graph, ids, coordinates, .. } = reader.parse_graph("roads.txt", &text[..])?;
    let (graph, ids, coordinates): (Graph, Ids, Option<Vec<[f64; 2]>>) = (graph, ids, coordinates);
    assert_eq!((graph, &*ids.get(3), coordinates), (path(), "д", None));
    let _: Vec<String> = reader.take_notices();
    assert!(reader.take_notices().is_empty());
    assert!(match reader.decimal.unwrap() {
        Decimal::Point => false,
        Decimal::Comma => true,
    });

    let market = "%%MatrixMarket matrix coordinate real symmetric\n2 2 1\n2 1 5\n";
    for (format, text) in [
        (GraphFormat::MatrixMarket, market),
        (GraphFormat::Metis, "2 1\n2\n1\n"),
        (GraphFormat::Matrix, "0 5\n5 0\n"),
    ] {
        let mut reader = Reader::default();
        reader.graph_format = Some(format);
        reader.weights = Weights::Unit;
        assert_eq!(reader.parse_graph("graph.txt", text.as_bytes())?.graph.volume(), 2.0);
    }
    let error: Error = Reader::default().parse_graph("g.csv", &b"a,b,1\nb,c,-1\n"[..]).unwrap_err();
    assert_eq!(error.line(), Some(2usize));
    Ok(())
}

#[test]
fn ids_and_text() {
    implements!(Ids => Debug + Clone + Eq);
    let (counted, named) = (Ids::counted(1usize, 4usize), Ids::named(vec![String::from("a")]));
    let id: Cow<'_, str> = counted.get(2usize);
    assert_eq!((counted.count(), counted.finder()(&id)), (4usize, Some(2usize)));
    assert_eq!(named.finder()("b"), None);
    let guarded: Cow<'_, str> = guard_formula("=1+1");
    assert_eq!((&*guarded, unguard_formula(&guarded)), ("'=1+1", "=1+1"));
}

#[test]
fn what_is_written_reads_back() -> Outcome {
    implements!(Signal => Debug + Clone + PartialEq);
    implements!(Decomposition => Debug + Clone);
    let folder = tempfile::tempdir()?;
    let at = |name: &str| folder.path().join(name);
    let mut reader = Reader::default();

    let () = write_graph(&at("graph.mtx"), &path())?;
    assert_eq!(reader.read_graph(&at("graph.mtx"))?.graph, path());
    let file = GraphFile::new(path(), Ids::counted(1, 4));
    let () = write_chain(&at("chain.csv"), &halves(), &file.ids)?;
    let chain: Chain = reader.read_chain(&at("chain.csv"), &file)?;
    assert_eq!(chain.parents(1), halves().parents(1));

    let signal =
        Signal::new(vec![0.0; 4], vec![String::from("speed")]).with_values(SIGNAL.to_vec());
    let (values, names): (&[f64], &[String]) = (signal.values(), signal.names());
    assert_eq!((values, names.len(), signal.channels()), (&SIGNAL[..], 1, 1usize));
    assert!(!signal.is_complex());
    let () = write_signal(&at("signal.csv"), &signal, &file.ids)?;
    let again: Signal = reader.read_signal(&at("signal.csv"), &file.ids)?;
    assert_eq!((again.values(), again.names()), (values, names));

    let table = b"level,filter,index,mask\n1,a,0,1\n1,b1,1,1\n";
    let () = write_whole(&at("bank.csv"), |out: &mut dyn Write| out.write_all(table))?;
    let filters: FilterBank = reader.read_bank(&at("bank.csv"), &[2usize, 1])?;
    assert_eq!(filters.masks(1).low, [1.0, 0.0]);

    let made: Result<Decomposition, fgt_transform::Error> =
        Decomposition::new(Transform::haar(&chain, &Bank::sharp())?, &signal, file.ids.clone());
    let () = made?.write(&at("bands.npz"))?;
    let stored = Decomposition::read(&at("bands.npz"))?;
    let (transform, coefficients): (&Transform, &Coefficients) =
        (stored.transform(), stored.coefficients());
    assert_close(&transform.reconstruct(coefficients)?, &SIGNAL, "from the coefficients");
    let rebuilt: Result<Signal, fgt_transform::Error> = stored.reconstruct();
    assert_close(rebuilt?.values(), &SIGNAL, "from the decomposition");
    assert_eq!(stored.ids(), &file.ids);
    Ok(())
}

#[test]
fn data_sets() -> Outcome {
    implements!(Dataset, Example => Debug + Clone);
    let folder = folder_with_inputs();
    let zip = folder.path().join("TINY.zip");
    for Dataset { name, examples, .. } in [
        Reader::default().read_dataset(&zip)?,
        Reader::default().parse_dataset("TINY.zip", &std::fs::read(&zip)?)?,
    ] {
        let (name, examples): (String, Vec<Example>) = (name, examples);
        assert_eq!((name.as_str(), examples.len()), ("TINY", 20));
        let Example { graph, class, node_labels, attributes, .. } = examples[0].clone();
        let (graph, class): (Graph, Option<String>) = (graph, class);
        let (node_labels, attributes): (Vec<String>, Vec<f32>) = (node_labels, attributes);
        assert_eq!([graph.vertex_count(), node_labels.len(), attributes.len()], [4; 3]);
        assert_eq!(class.as_deref(), Some("0"));
    }
    Ok(())
}
