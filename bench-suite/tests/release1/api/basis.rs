use std::any::Any;
use std::fmt::{Debug, Display};
use std::str::FromStr;
use std::sync::Arc;

use fgt_basis::{
    Basis, BasisKind, Buffers, Call, Eigenbasis, Error, Fourier, Haar, HaarVariant, Kernel,
    Laplacian, Real, TreeLevel, spoc, support,
};
use fgt_chain::memory::OutOfMemory;

use super::{Outcome, SIGNAL, energy, halves, path};
use crate::assert_close;

/// A user's own basis, with the required methods only.
#[derive(Debug)]
struct Identity([usize; 1]);

impl Basis for Identity {
    fn sizes(&self) -> &[usize] {
        &self.0
    }

    fn scratch_len(&self, channels: usize) -> usize {
        channels
    }

    fn apply(&self, call: Call<'_>) {
        let Call { adjoint, level, channels, buffers, scratch, .. } = call;
        let (_, level, scratch): (bool, usize, &mut [f64]) = (adjoint, level, scratch);
        assert!(level == 0 && scratch.len() >= channels);
        match buffers {
            Buffers::F32(input, output) => <[f32]>::copy_from_slice(output, input),
            Buffers::F64(input, output) => <[f64]>::copy_from_slice(output, input),
        }
    }
}

/// All that a generic function may do with a `Real`.
fn round_trip<T: Real>(fourier: Fourier<'_>) -> Result<Vec<f64>, Error> {
    implements!(T => Copy + Default + Debug + PartialEq + Into<f64> + 'static);
    let signal = SIGNAL.map(T::from_f64);
    let spectrum: Vec<T> = fourier.dft::<T>(&signal, 1usize)?;
    let rebuilt: Vec<T> = fourier.adft::<T>(&spectrum, 1usize)?;
    let mut scratch: Vec<f64> = fourier.scratch(1usize);
    let mut output = [T::default(); 4];
    let () = fourier.dft_into::<T>(&signal, 1, &mut output, &mut scratch)?;
    assert_eq!(spectrum, output);
    let () = fourier.adft_into::<T>(&spectrum, 1, &mut output, &mut scratch)?;
    assert_eq!(rebuilt, output);
    Ok(rebuilt.into_iter().map(Into::into).collect())
}

#[test]
fn bases_and_their_transforms() -> Outcome {
    implements!(dyn Basis => Any + Debug);
    implements!(Haar, Laplacian, Eigenbasis => Basis + Clone);
    implements!(Fourier<'_> => Debug + Copy);
    implements!(Call<'_>, Buffers<'_> => Debug);
    implements!(BasisKind => Debug + Display + Copy + Default + Eq + FromStr<Err = Error>);

    let identity = Identity([4]);
    assert_eq!(round_trip::<f32>(Fourier::new(&identity))?, SIGNAL);
    assert_eq!(identity.weighted_squares(0usize, &SIGNAL), SIGNAL.to_vec());
    assert_eq!(BasisKind::default(), BasisKind::Haar);
    let all: &'static [BasisKind] = BasisKind::ALL;
    for (kind, name) in [
        (BasisKind::Haar, "haar"),
        (BasisKind::HaarPrinted, "haar-printed"),
        (BasisKind::HaarAuthors, "haar-authors"),
        (BasisKind::Laplacian, "laplacian"),
        (BasisKind::LaplacianPrinted, "laplacian-printed"),
    ] {
        let own_name: &'static str = kind.name();
        assert!(all.contains(&kind) && own_name == name && kind.to_string() == name);
        assert_eq!((name.parse::<BasisKind>()?, kind.is_dense()), (kind, name.starts_with('l')));
        let () = kind.ensure_fits(4usize, 1usize)?;
        let basis: Arc<dyn Basis> = kind.build(&halves())?;
        assert_close(&round_trip::<f64>(Fourier::new(&*basis))?, &SIGNAL, name);
        assert_eq!(Fourier::at_level(&*basis, 0usize)?.size(), 2usize);
    }
    Ok(())
}

#[test]
fn haar() -> Outcome {
    implements!(HaarVariant => Debug + Copy + Default + Eq);
    implements!(Kernel => Debug + Copy + Eq);
    implements!(TreeLevel => Debug + Clone + Eq);

    let haar = Haar::new(&halves());
    assert_eq!([haar.variant(), HaarVariant::default()], [HaarVariant::VertexMasses; 2]);
    let tree = vec![
        TreeLevel { order: vec![0u32, 1], family_sizes: vec![2u32] },
        TreeLevel { order: vec![1, 0, 2, 3], family_sizes: vec![2, 2] },
    ];
    assert_eq!(haar.tree(), tree);
    assert_eq!(Haar::from_tree(HaarVariant::Printed, tree)?.variant(), HaarVariant::Printed);
    assert_eq!(Haar::with_variant(&halves(), HaarVariant::Authors).tree()[1].order, [0, 1, 2, 3]);
    let mut ordered = [0.0; 4];
    let () = haar.gather_into::<f64>(&SIGNAL, 1usize, &mut ordered)?;
    assert_eq!(ordered, [3.0, 1.0, 6.0, 8.0]);

    let available: Vec<Kernel> = Kernel::available();
    assert!(available.contains(&Kernel::Portable));
    for kernel in [Kernel::Portable, Kernel::Avx2, Kernel::Avx512] {
        let forced: Result<Haar, Error> = haar.clone().with_kernel(kernel);
        assert_eq!(forced.is_ok(), available.contains(&kernel));
    }

    let fourier = Fourier::new(&haar);
    let vector: Vec<f64> = fourier.vector(3usize)?;
    assert_eq!((spoc(&vector), support(&vector)), (2usize, vec![2usize, 3]));
    let matrix: sprs::CsMatI<f64, u32, usize> = fourier.sparse_matrix()?;
    assert_eq!(matrix.nnz(), 12);
    Ok(())
}

#[test]
fn laplacian() -> Outcome {
    let chain = halves();
    let eigenbasis = Eigenbasis::new(&path())?;
    let (values, vectors): (&[f64], Vec<f64>) = (eigenbasis.values(), eigenbasis.vectors());
    assert_close(&[values.iter().sum(), energy(&vectors)], &[10.0, 4.0], "trace and norm");
    assert_eq!(Eigenbasis::from_pairs(values.to_vec(), &vectors)?.vectors(), vectors);

    let basis = Laplacian::new(&chain)?;
    let (haar, blocks): (&Haar, Vec<Vec<f64>>) = (basis.haar(), basis.blocks());
    assert_eq!(Laplacian::from_blocks(haar.clone(), &blocks)?.blocks(), blocks);
    let mut levels: Vec<usize> = Vec::new();
    let own = Laplacian::from_eigenvectors(&chain, HaarVariant::Printed, |level| {
        levels.push(level);
        Ok(Eigenbasis::new(chain.graph(level))?.vectors())
    })?;
    assert_eq!((own.blocks(), levels.len()), (Laplacian::printed(&chain)?.blocks(), 2));
    Ok(())
}

#[test]
fn errors() {
    implements!(Error => std::error::Error + 'static);
    let _: fn(OutOfMemory) -> Error = Error::TooLarge;
    let n: usize = 1;
    for error in [
        Error::Length { what: "signal", found: n, rows: n, channels: n },
        Error::NoChannels,
        Error::Scratch { found: n, needed: n },
        Error::Level { level: n, finest: n },
        Error::Index { index: n, size: n },
        Error::Kernel(Kernel::Avx2),
        Error::Invalid(String::from("text")),
    ] {
        assert!(!error.to_string().is_empty());
    }
    let haar = Haar::new(&halves());
    assert!(matches!(Fourier::new(&haar).dft(&SIGNAL, 2), Err(Error::Length { .. })));
    assert!(matches!(Fourier::new(&haar).dft(&SIGNAL, 0), Err(Error::NoChannels)));
    assert!(matches!(Fourier::new(&haar).vector(4), Err(Error::Index { index: 4, size: 4 })));
    assert!(matches!(Fourier::at_level(&haar, 2), Err(Error::Level { level: 2, finest: 1 })));
}
