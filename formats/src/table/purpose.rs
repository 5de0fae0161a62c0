//! What a table is read for, which decides the kinds of column that are looked for in it.

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    /// Values on the vertices of a graph.
    Signal,
    /// Where to draw the vertices of a graph.
    Coordinates,
    /// Points from which a graph is yet to be made, so that there are no ids to match.
    Points,
    /// Each vertex's cluster at each level of a chain.
    Chain,
}
