use fgt_formats::Weights;

use super::{parse, parse_as};

/// The weights in the order of their edges.
fn weights(kind: Weights, text: &str) -> Vec<f64> {
    parse_as(kind, "a", text.as_bytes()).unwrap().0.graph.edges().map(|edge| edge.2).collect()
}

#[test]
fn the_shortest_of_parallel_edges_counts_in_every_format() {
    for text in [
        "u,v,key,count,length\n1,2,0,7,10\n2,1,0,7,12\n2,3,0,7,50\n2,3,1,7,40\n1,1,0,7,0\n",
        "from,to,dist_km\n1,2,10\n2,3,40\n1,3,inf\n",
        "p sp 3 3\na 1 2 10\na 3 2 50\na 2 3 40\n",
        "%%MatrixMarket matrix coordinate real general\n3 3 3\n1 2 10\n3 2 50\n3 2 40\n",
        "%%MatrixMarket matrix array real symmetric\n3 3\n0\n10\n0\n0\n40\n0\n",
        ",a,b,c\na,0,10,inf\nb,10,0,40\nc,inf,40,0\n",
    ] {
        assert_eq!(weights(Weights::Inverse, text), [0.1, 0.025], "{text}");
        // The mean distance is 25.
        let gaussian = weights(Weights::Gaussian, text);
        let expected = [(-0.08f64).exp(), (-1.28f64).exp()];
        assert!(gaussian.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-15), "{text}");
    }
}

#[test]
fn no_distance_is_the_closest_tie_and_a_long_one_still_an_edge() {
    assert_eq!(weights(Weights::Inverse, "a b 0\nb c 4\nc d 8\na b 3\n"), [0.5, 0.25, 0.125]);
    assert_eq!(weights(Weights::Inverse, ",a,b,c\na,0,0,4\nb,0,0,4\nc,4,4,0\n"), [0.5, 0.25, 0.25]);
    assert_eq!(weights(Weights::Gaussian, "a b 0\nb c 4\n")[0], 1.0);
    assert_eq!(weights(Weights::Gaussian, "a b 0\nb c 0\n"), [1.0, 1.0]);
    let path: String = (0..100).map(|end| format!("{end} {} 1\n", end + 1)).collect();
    assert_eq!(weights(Weights::Gaussian, &format!("{path}100 101 1e6\n")).len(), 101);
    let negative = parse_as(Weights::Inverse, "a", b"a b 1\nb c -1\n").unwrap_err();
    assert!(negative.contains("line 2: the distance -1 is negative"), "{negative}");
}

#[test]
fn a_repeat_does_not_hide_a_negative_distance() {
    let text = b"%%MatrixMarket matrix coordinate real general\n2 2 2\n1 2 3\n1 2 -1\n";
    let message = parse_as(Weights::Inverse, "a", text).unwrap_err();
    assert!(message.contains("the distance -1 is negative"), "{message}");
}

#[test]
fn distances_that_are_taken_for_closeness_name_the_flags() {
    for text in [
        "from,to,distance\n1,2,5\n",
        "from,to,cost\n1,2,5\n",
        "von,nach,Length (m)\n1,2,5\n2,3,4\n3,4,4\n4,5,4\n",
        "from,to,length_m\n1,2,5\n",
        "701,701,0\n702,702,0\n701,702,80.5\n702,701,80.5\n",
    ] {
        let notices = parse("a", text).unwrap().1;
        assert!(notices.contains("--weights inverse or --weights gaussian"), "{text}: {notices}");
    }
}
