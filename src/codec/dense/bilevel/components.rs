//! The connected pieces of ink in a strip that are small enough to be glyphs. Only an encoder needs them.

use std::ops::Range;

use super::glyph_list::MAX_SIDE;
use crate::{Result, codec::modeling::canvas::Canvas, sys::memory};

/// A shape has this many blank pixels around its first glyph, since later ones may be a little larger.
pub(super) const MARGIN: usize = 2;
/// The least width plus height. A smaller speck takes fewer bits than listing it does.
const MIN_SIDES: usize = 12;

pub(super) struct Component {
    pub left: usize,
    pub top: usize,
    pub width: usize,
    /// Its own pixels, the leftmost of each row in the lowest bit.
    pub rows: Vec<u128>,
}

/// A run of ink, in a forest whose trees are the components.
struct Node {
    y: u32,
    columns: Range<u32>,
    parent: u32,
}

/// In the order of their first pixels. Pixels that touch at a corner are connected.
pub(super) fn find(canvas: &Canvas<u8>, rows: usize) -> Result<Vec<Component>> {
    let mut nodes: Vec<Node> = Vec::new();
    let mut above = 0..0;
    for y in 0..rows {
        let first = nodes.len();
        let mut x = 0;
        memory::reserve(&mut nodes, canvas.width().div_ceil(2))?;
        for run in canvas.pixels[canvas.row_start(y)..][..canvas.width()].chunk_by(u8::eq) {
            let columns = x..x + run.len() as u32;
            x = columns.end;
            if run[0] == 0 {
                continue;
            }
            let index = nodes.len();
            nodes.push(Node { y: y as u32, columns: columns.clone(), parent: index as u32 });
            // Skip the runs above that end to the left of this one, and join those that touch it. The earliest run of a
            // component stays its root.
            above.start += nodes[above.clone()].iter().take_while(|it| it.columns.end < columns.start).count();
            let touching = nodes[above.clone()].iter().take_while(|it| it.columns.start <= columns.end).count();
            for other in above.start..above.start + touching {
                let roots = [root(&mut nodes, other), root(&mut nodes, index)];
                nodes[roots[0].max(roots[1])].parent = roots[0].min(roots[1]) as u32;
            }
        }
        above = first..nodes.len();
    }
    for index in 0..nodes.len() {
        nodes[index].parent = root(&mut nodes, index) as u32;
    }
    nodes.sort_unstable_by_key(|node| (node.parent, node.y, node.columns.start));
    Ok(nodes.chunk_by(|one, other| one.parent == other.parent).filter_map(component).collect())
}

/// The root of a run's tree. It halves the path on the way, so that later searches are short.
fn root(nodes: &mut [Node], mut index: usize) -> usize {
    while nodes[index].parent as usize != index {
        nodes[index].parent = nodes[nodes[index].parent as usize].parent;
        index = nodes[index].parent as usize;
    }
    index
}

/// `None` if it is too large, or too small to be worth listing.
fn component(runs: &[Node]) -> Option<Component> {
    let left = runs.iter().map(|run| run.columns.start).min()? as usize;
    let width = runs.iter().map(|run| run.columns.end).max()? as usize - left;
    let top = runs[0].y as usize;
    let height = runs.last()?.y as usize + 1 - top;
    if width.max(height) > MAX_SIDE - 2 * MARGIN || width + height < MIN_SIDES {
        return None;
    }
    let mut rows = vec![0; height];
    for run in runs {
        rows[run.y as usize - top] |= ((1 << run.columns.len()) - 1) << (run.columns.start as usize - left);
    }
    Some(Component { left, top, width, rows })
}
