//! Scenes: the data behind a study's maps.
//!
//! A scene is a drawing of a graph, with one or more named values at each vertex. It is stored as
//! two tables, one of vertices and one of edges. A scene in space has two more, of its points and its
//! triangles.

use std::sync::Arc;

use anyhow::{Context, Result, bail, ensure};
pub(crate) use fgt_drawing::Drawing;
use fgt_drawing::Places;
use fgt_drawing::globe::crosses_seam;
use fgt_formats::Signal;

use super::Tables;
use super::row::Cell;

/// The endings of a scene's files.
const VERTICES: &str = "-vertices.csv";
const EDGES: &str = "-edges.csv";
const POINTS: &str = "-points.csv";
const TRIANGLES: &str = "-triangles.csv";

/// A value at each vertex, with a name.
pub(crate) type Named = (String, Vec<f64>);

/// Each channel of `signal`, with its name. A name that repeats gets the channel's number added.
pub(crate) fn named_channels(signal: &Signal) -> Vec<Named> {
    let parts: &[&str] =
        if signal.is_complex() { &[", real part", ", imaginary part"] } else { &[""] };
    let with_parts = |name| parts.iter().map(move |part| format!("{name}{part}"));
    let names: Vec<String> = signal.names().iter().flat_map(with_parts).collect();
    let channel = |(index, name): (usize, &String)| {
        let is_repeat = names[..index].contains(name);
        let name = if is_repeat { format!("{name} ({})", index + 1) } else { name.clone() };
        (name, signal.values()[index..].iter().step_by(names.len()).copied().collect())
    };
    names.iter().enumerate().map(channel).collect()
}

pub(crate) struct Scene {
    pub(crate) drawing: Drawing,
    /// A vertex without a value has NaN, which is stored as an empty cell.
    pub(crate) columns: Vec<Named>,
}

/// Rounds to seven significant digits, which is more than a figure shows.
fn rounded_cell(value: f64) -> String {
    let rounded = format!("{value:.6e}").parse().unwrap_or(value);
    if value.is_nan() { String::new() } else { format!("{rounded:?}") }
}

impl Tables {
    pub(crate) fn put_scene(&mut self, name: &str, scene: &Scene) -> Result<()> {
        let mut header = vec!["x", "y"];
        header.extend(scene.columns.iter().map(|column| column.0.as_str()));
        let row = |(vertex, point): (usize, &[f64; 2])| {
            let values = scene.columns.iter().map(|(_, values)| values[vertex]);
            point.iter().copied().chain(values).map(rounded_cell).collect::<Vec<_>>()
        };
        let mut vertices = scene.drawing.points.iter().enumerate().map(row);
        self.put_cells(&format!("{name}{VERTICES}"), &header, &mut vertices)?;
        let ends = |edge: &[u32; 2]| edge.map(|vertex| vertex.to_string()).into();
        let Drawing { points, turn, surface, is_flat, .. } = &scene.drawing;
        if let Some(surface) = surface.as_ref().filter(|_| !is_flat) {
            let mut rows = surface.points().iter().map(|point| point.map(rounded_cell).into());
            self.put_cells(&format!("{name}{POINTS}"), &["x", "y", "z"], &mut rows)?;
            if !surface.triangles().is_empty() {
                let corners = |own: &[u32; 3]| own.map(|corner| corner.to_string()).into();
                let mut rows = surface.triangles().iter().map(corners);
                self.put_cells(
                    &format!("{name}{TRIANGLES}"),
                    &["first", "second", "third"],
                    &mut rows,
                )?;
            }
        }
        // The tables do not say that a map is of the globe, so edges across its seam are left out.
        let stays_on_map =
            |edge: &&[u32; 2]| !crosses_seam(edge.map(|end| points[end as usize]), *turn);
        let mut edges = scene.drawing.edges.iter().filter(stays_on_map).map(ends);
        self.put_cells(&format!("{name}{EDGES}"), &["from", "to"], &mut edges)
    }

    /// Every scene, with its name.
    pub(crate) fn scenes(&self) -> Result<Vec<(String, Scene)>> {
        let names = self.0.keys().filter_map(|file| file.strip_suffix(VERTICES));
        let named_scene = |name: &str| {
            let scene =
                self.scene(name).with_context(|| format!("{name}{VERTICES} and its edges"))?;
            Ok((name.to_owned(), scene))
        };
        names.map(named_scene).collect()
    }

    fn scene(&self, name: &str) -> Result<Scene> {
        let records = self.cells(&format!("{name}{VERTICES}"))?;
        let (header, rows) = match &records[..] {
            [header, rows @ ..] if header.len() >= 2 && !rows.is_empty() => (header, rows),
            _ => bail!("the table needs rows of x and y"),
        };
        let number = |cell: &str| if cell.is_empty() { Ok(f64::NAN) } else { cell.parse() };
        let column = |index: usize| {
            rows.iter().map(|row| number(&row[index])).collect::<Result<Vec<f64>, _>>()
        };
        let points = column(0)?.into_iter().zip(column(1)?).map(<[f64; 2]>::from).collect();
        let edges: Arc<[[u32; 2]]> = self.rows_of(&format!("{name}{EDGES}"))?.into();
        let places = match self.rows_of(&format!("{name}{POINTS}"))? {
            in_space if in_space.len() == rows.len() => Places::Space(in_space),
            _ => Places::Plane(points),
        };
        ensure!(
            edges.as_flattened().iter().all(|&vertex| (vertex as usize) < rows.len()),
            "an edge leads to a vertex that has no row"
        );
        let columns = (2..header.len())
            .map(|index| Ok((header[index].to_owned(), column(index)?)))
            .collect::<Result<_>>()?;
        let triangles = self.rows_of(&format!("{name}{TRIANGLES}"))?;
        Ok(Scene { drawing: Drawing::new(places, edges, Some(triangles)), columns })
    }

    /// The first `N` cells of each row of `file`. It has no rows if it does not exist.
    fn rows_of<T: Cell + Copy + Default, const N: usize>(&self, file: &str) -> Result<Vec<[T; N]>> {
        let mut rows = Vec::new();
        for record in self.cells(file)?.iter().skip(1) {
            let mut row = [T::default(); N];
            for (index, cell) in row.iter_mut().enumerate() {
                *cell = T::parse(record.get(index))?;
            }
            rows.push(row);
        }
        Ok(rows)
    }
}
