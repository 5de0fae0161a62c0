//! The arrays that hold a basis.

use std::any::Any;
use std::io;
use std::sync::Arc;

use fgt_transform::basis::{Eigenbasis, HaarVariant, TreeLevel};
use fgt_transform::{Basis, Haar, Laplacian};

use crate::binary::npy::Data;
use crate::binary::{Archive, ArchiveWriter};
use crate::error::{Result, refuse, shown};

const VARIANTS: [(HaarVariant, &str); 3] = [
    (HaarVariant::VertexMasses, ""),
    (HaarVariant::Printed, "-printed"),
    (HaarVariant::Authors, "-authors"),
];

pub(super) fn write(archive: &mut ArchiveWriter<'_>, basis: &dyn Basis) -> io::Result<()> {
    let any: &dyn Any = basis;
    archive.indices("sizes", &basis.sizes().iter().map(|&size| size as u32).collect::<Vec<_>>())?;
    if let Some(haar) = any.downcast_ref::<Haar>() {
        write_tree(archive, "haar", haar)
    } else if let Some(laplacian) = any.downcast_ref::<Laplacian>() {
        write_tree(archive, "laplacian", laplacian.haar())?;
        laplacian
            .blocks()
            .iter()
            .enumerate()
            .try_for_each(|(level, block)| write_square(archive, &format!("block_{level}"), block))
    } else if let Some(eigen) = any.downcast_ref::<Eigenbasis>() {
        archive.string("basis", "eigenvectors")?;
        archive.reals("eigenvalues", eigen.values())?;
        write_square(archive, "eigenvectors", &eigen.vectors())
    } else {
        Err(io::Error::other("only the built-in bases have a stored form"))
    }
}

fn write_square(archive: &mut ArchiveWriter<'_>, name: &str, values: &[f64]) -> io::Result<()> {
    archive.array(name, &[values.len().isqrt(); 2], Data::Real(values))
}

fn write_tree(archive: &mut ArchiveWriter<'_>, family: &str, haar: &Haar) -> io::Result<()> {
    let (_, suffix) = VARIANTS
        .iter()
        .find(|entry| entry.0 == haar.variant())
        .ok_or_else(|| io::Error::other("this Haar variant has no stored form"))?;
    archive.string("basis", &format!("{family}{suffix}"))?;
    for (index, level) in haar.tree().iter().enumerate() {
        archive.indices(&format!("order_{index}"), &level.order)?;
        archive.indices(&format!("families_{index}"), &level.family_sizes)?;
    }
    Ok(())
}

pub(super) fn read(archive: &mut Archive) -> Result<Arc<dyn Basis>> {
    let name = archive.string("basis")?;
    if name == "eigenvectors" {
        return Ok(Arc::new(Eigenbasis::from_pairs(
            archive.array("eigenvalues")?.values,
            &archive.array("eigenvectors")?.values,
        )?));
    }
    let suffix = name.strip_prefix("haar").or_else(|| name.strip_prefix("laplacian"));
    let Some(&(variant, _)) = VARIANTS.iter().find(|entry| Some(entry.1) == suffix) else {
        refuse!("the basis {} is unknown", shown(&name))
    };
    let levels = 0..archive.indices("sizes")?.len();
    let level = |index| {
        Ok(TreeLevel {
            order: archive.indices(&format!("order_{index}"))?,
            family_sizes: archive.indices(&format!("families_{index}"))?,
        })
    };
    let haar = Haar::from_tree(variant, levels.clone().map(level).collect::<Result<_>>()?)?;
    if name.starts_with("haar") {
        return Ok(Arc::new(haar));
    }
    let blocks: Vec<Vec<f64>> = levels
        .map(|index| Ok(archive.array(&format!("block_{index}"))?.values))
        .collect::<Result<_>>()?;
    Ok(Arc::new(Laplacian::from_blocks(haar, &blocks)?))
}
