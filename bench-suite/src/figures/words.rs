//! Names and numbers from the tables, as figures and summaries print them.

pub(super) use fgt_frontend::score::verdict::basis_title as basis_in_text;
use fgt_transform::Band;

pub(super) const PROGRAM_STARTS: &str =
    " An outside program's start is timed on a tiny graph, and subtracted from its times.";

const OPERATIONS: &[(&str, &str)] = &[
    ("dft", "DFT"),
    ("adft", "Adjoint DFT"),
    ("dft-allocating", "DFT, with allocation"),
    ("decompose", "Decomposition, spectral"),
    ("reconstruct", "Reconstruction, spectral"),
    ("decompose-vertex", "Decomposition, vertex"),
    ("reconstruct-vertex", "Reconstruction, vertex"),
    ("decompose-vertex-sharp", "Decomposition, vertex, sharp bank"),
    ("reconstruct-vertex-sharp", "Reconstruction, vertex, sharp bank"),
    ("decompose-vertex-allocating", "Decomposition, with allocation"),
    ("heat-kernel", "Heat kernel"),
    ("dft-smooth-allocating", "DFT, smooth basis"),
    ("decompose-smooth-allocating", "Decomposition, smooth basis"),
    ("graph-to-coefficients", "From a graph to its coefficients"),
    ("undecimated", "Undecimated framelets"),
    ("chain", "Chain"),
    ("basis", "Basis"),
    ("dense-dft", "Control: DFT by a dense matrix"),
];

pub(super) fn operation(name: &str) -> &str {
    OPERATIONS.iter().find(|known| known.0 == name).map_or(name, |known| known.1)
}

/// A basis's title at the start of a sentence.
pub(super) fn basis(name: &str) -> String {
    heading(basis_in_text(name))
}

pub(super) fn implementation(name: &str) -> &str {
    match name {
        "avx2" => "AVX2",
        "avx512" => "AVX-512",
        "floor" => "memory floor",
        "smooth" => "smooth basis",
        "sparse-matrix" => "sparse matrix",
        "sparse-matrix-paper-chain" => "sparse matrix, the paper's chain",
        other => other,
    }
}

/// `w2_1` as w₂,₁.
pub(super) fn band(band: Band) -> String {
    let lower = |letter: char| match letter {
        '_' => ',',
        _ => letter
            .to_digit(10)
            .and_then(|digit| char::from_u32(u32::from('₀') + digit))
            .unwrap_or(letter),
    };
    band.to_string().chars().map(lower).collect()
}

/// Gives subscripts to the band names in `title`, which is a list separated by commas.
pub(super) fn with_bands(title: &str) -> String {
    let parts = title.split(", ").map(|part| part.parse().map_or_else(|_| part.into(), band));
    parts.collect::<Vec<_>>().join(", ")
}

/// Formats a quotient, or gives a dash if either number is missing.
pub(super) fn ratio(numerator: Option<f64>, denominator: Option<f64>, decimals: usize) -> String {
    numerator.zip(denominator).map_or_else(|| "–".into(), |(a, b)| format!("{:.decimals$}", a / b))
}

/// Formats a fraction as a percentage with two significant digits, or with more where it would
/// otherwise round to 100%.
pub(super) fn percent(share: f64) -> String {
    let digits = |part: f64| (-(100.0 * part).log10().floor()).max(0.0) as usize;
    match share {
        ..1e-20 => "0%".into(),
        ..1e-6 => "under 0.0001%".into(),
        0.999_999.. => "100%".into(),
        0.99.. => format!("{:.*}%", digits(1.0 - share), 100.0 * share),
        0.0995.. => format!("{:.0}%", 100.0 * share),
        _ => format!("{:.*}%", digits(share) + 1, 100.0 * share),
    }
}

/// `name` with a capital first letter.
pub(crate) fn heading(name: &str) -> String {
    name.chars().take(1).flat_map(char::to_uppercase).chain(name.chars().skip(1)).collect()
}

#[cfg(test)]
mod tests {
    use super::{percent, with_bands};

    #[test]
    fn shares_and_bands_read_well() {
        let shares = [0.0, 1e-9, 0.000_312, 0.052, 0.224, 0.9962, 1.0].map(percent);
        assert_eq!(shares, ["0%", "under 0.0001%", "0.031%", "5.2%", "22%", "99.6%", "100%"]);
        assert_eq!(with_bands("Haar, w12_1, v0, 3 nodes"), "Haar, w₁₂,₁, v₀, 3 nodes");
    }
}
