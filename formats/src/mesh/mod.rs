//! Meshes: polygons on numbered vertices, and the graph of their sides.

mod obj;
mod ply;
mod vertices;

use fgt_runtime::memory;
use fgt_transform::Graph;

pub(crate) use self::vertices::Vertices;
use crate::binary::{Archive, Array};
use crate::error::{Result, refuse};
use crate::graph::ZERO_DISTANCE;
use crate::{GraphFile, Ids, Reader, Weights};

const AXES: [&str; 3] = ["x", "y", "z"];

/// Polygons on numbered vertices, and those vertices' places if they are known.
///
/// ```
/// let square = fgt_formats::Mesh::new([[0, 1, 2, 3]], None)?;
/// assert_eq!(square.graph()?.edge_count(), 4);
/// # Ok::<(), fgt_formats::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Mesh {
    vertices: usize,
    faces: Faces,
    points: Option<Vec<[f64; 3]>>,
}

/// The corners of all faces in turn, and each face's number of them.
#[derive(Debug, Clone, Default, PartialEq)]
struct Faces {
    corners: Vec<u32>,
    sizes: Vec<u32>,
}

impl Mesh {
    /// A mesh of `faces`, each of which lists its corners in turn, counted from 0. Without
    /// `points`, the largest corner is the last vertex.
    ///
    /// # Errors
    /// Returns an error if there is no face, if one has fewer than three corners or a corner that
    /// is not among the points, or if a coordinate is not finite.
    pub fn new(
        faces: impl IntoIterator<Item = impl AsRef<[u32]>>,
        points: Option<Vec<[f64; 3]>>,
    ) -> Result<Self> {
        let mut all = Faces::default();
        for face in faces {
            all.corners.extend(face.as_ref());
            all.sizes.push(face.as_ref().len() as u32);
        }
        Self::checked(all, points)
    }

    fn checked(faces: Faces, points: Option<Vec<[f64; 3]>>) -> Result<Self> {
        let Some(&last) = faces.corners.iter().max() else {
            refuse!(
                "there are no faces, so this is a point cloud; `fgt knn` makes a graph of it, and so does Graph.from_points in Python"
            )
        };
        if faces.sizes.iter().map(|&size| size as usize).sum::<usize>() != faces.corners.len() {
            refuse!("the faces' sizes do not add up to their {} corners", faces.corners.len());
        }
        let vertices = points.as_ref().map_or(last as usize + 1, Vec::len);
        let mesh = Self { vertices, faces, points };
        for (number, face) in mesh.faces().enumerate() {
            if face.len() < 3 {
                refuse!("face {number} has {} corners, but a polygon has at least 3", face.len());
            }
            if let Some(corner) = face.iter().find(|&&corner| corner as usize >= vertices) {
                refuse!(
                    "face {number} has the corner {corner}, but there are {vertices} vertices, counted from 0"
                );
            }
        }
        if let Some(vertex) =
            mesh.points.iter().flatten().position(|point| !point.iter().all(|own| own.is_finite()))
        {
            refuse!("vertex {vertex} has a coordinate that is not a finite number");
        }
        Ok(mesh)
    }

    /// The corners of each face.
    pub fn faces(&self) -> impl ExactSizeIterator<Item = &[u32]> {
        let (mut rest, sizes) = (&self.faces.corners[..], self.faces.sizes.iter());
        sizes.map(move |&size| rest.split_off(..size as usize).unwrap_or_default())
    }

    /// The vertices' places.
    pub fn points(&self) -> Option<&[[f64; 3]]> {
        self.points.as_deref()
    }

    /// The faces, each cut into a fan of triangles about its first corner.
    pub fn triangles(&self) -> Vec<[u32; 3]> {
        self.faces()
            .flat_map(|face| face[1..].windows(2).map(|side| [face[0], side[0], side[1]]))
            .collect()
    }

    /// The graph of the faces' sides, each with the weight 1/length, or 1 without points.
    ///
    /// Vertices at exactly the same place, as along a texture's seams, are joined by twice the
    /// heaviest other weight.
    ///
    /// # Errors
    /// Returns an error if the graph would not fit in memory, or if its weights overflow.
    pub fn graph(&self) -> Result<Graph> {
        self.graph_with(Weights::Inverse)
    }

    fn graph_with(&self, weights: Weights) -> Result<Graph> {
        Graph::ensure_fits(self.vertices, self.faces.corners.len())?;
        let mut ends: Vec<[u32; 2]> = Vec::with_capacity(self.faces.corners.len());
        for face in self.faces() {
            let next = face[1..].iter().chain(&face[..1]);
            ends.extend(face.iter().zip(next).map(|(&a, &b)| [a.max(b), a.min(b)]));
        }
        let points = self.points().unwrap_or_default();
        // Adding 0 turns −0 into 0.
        let mut by_place: Vec<_> =
            points.iter().map(|point| point.map(|own| (own + 0.0).to_bits())).zip(0..).collect();
        by_place.sort_unstable();
        let twins = by_place.windows(2).filter(|pair| pair[0].0 == pair[1].0);
        ends.extend(twins.map(|pair| [pair[1].1, pair[0].1]));
        ends.retain(|[one, other]| one != other);
        ends.sort_unstable();
        ends.dedup();

        let mut values = vec![1.0; ends.len()];
        if !points.is_empty() && weights != Weights::Unit {
            for (value, side) in values.iter_mut().zip(&ends) {
                let [from, to] = side.map(|end| points[end as usize]);
                let [x, y, z] = [0, 1, 2].map(|axis| to[axis] - from[axis]);
                *value = x.hypot(y).hypot(z).max(ZERO_DISTANCE);
            }
            let rule = if weights == Weights::Gaussian { weights } else { Weights::Inverse };
            rule.distances_to_weights(&mut values, &vec![false; ends.len()]);
        }
        let edges =
            ends.iter().zip(values).map(|(&[a, b], weight)| (a as usize, b as usize, weight));
        Ok(Graph::from_edges(self.vertices, edges)?)
    }

    /// The file of this mesh, with the `stored` graph if there is one.
    fn into_file(mut self, stored: Option<Graph>, reader: &Reader) -> Result<GraphFile> {
        let graph = match stored {
            Some(graph) => graph,
            None => self.graph_with(reader.weights)?,
        };
        let size = graph.vertex_count();
        if self.vertices > size || self.points().is_some_and(|own| own.len() != size) {
            refuse!("the mesh has {} vertices, but the matrix {size}", self.vertices);
        }
        self.vertices = size;
        Ok(GraphFile { mesh: Some(self.into()), ..GraphFile::new(graph, Ids::counted(0, size)) })
    }
}

/// Whether a file that starts with `head` is a PLY or an OBJ file.
pub(crate) fn is_mesh(head: &[u8], extension: &str) -> bool {
    ply::is_ply(head) || head.starts_with(b"mtllib ") || ["ply", "obj"].contains(&extension)
}

/// What a PLY or OBJ file holds.
pub(crate) struct Content {
    pub(crate) vertices: Vertices,
    faces: Faces,
}

pub(crate) fn parse(bytes: &[u8], extension: &str) -> Result<Content> {
    // A byte of text can become a number of eight bytes, and is copied once more.
    memory::ensure(16.0 * bytes.len() as f64, || "a mesh of this size".into())?;
    if ply::is_ply(bytes) || extension == "ply" { ply::parse(bytes) } else { obj::parse(bytes) }
}

pub(crate) fn read(bytes: &[u8], extension: &str, reader: &Reader) -> Result<GraphFile> {
    let Content { vertices, faces } = parse(bytes, extension)?;
    let points = vertices.columns("", &AXES.map(String::from))?.values;
    Mesh::checked(faces, Some(points.as_chunks().0.to_vec()))?.into_file(None, reader)
}

/// Reads the arrays `faces` and `points`. Faces of mixed sizes are one list, beside `face_sizes`.
pub(crate) fn from_archive(
    archive: &mut Archive,
    stored: Option<Graph>,
    reader: &Reader,
) -> Result<GraphFile> {
    let array = archive.array("faces")?;
    let sizes = match array.shape[..] {
        [_] if archive.has_array("face_sizes") => archive.indices("face_sizes")?,
        [count, size @ (1..)] => vec![size as u32; count],
        _ => {
            refuse!("faces need a row of corners for each polygon, not the shape {:?}", array.shape)
        }
    };
    let faces = Faces { corners: array.indices("faces")?, sizes };
    let points = archive.has_array("points").then(|| archive.array("points")).transpose()?;
    let points = match points {
        None => None,
        Some(Array { shape, complex: false, values, .. }) if matches!(shape[..], [_, 2 | 3]) => {
            let point = |row: &[f64]| [row[0], row[1], *row.get(2).unwrap_or(&0.0)];
            Some(values.chunks(shape[1]).map(point).collect())
        }
        Some(other) => {
            refuse!("points need two or three real columns, not the shape {:?}", other.shape)
        }
    };
    Mesh::checked(faces, points)?.into_file(stored, reader)
}
