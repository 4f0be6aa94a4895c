//! Sorting a page's components into shapes. These choices are the encoder's: any others would decode too.

use std::collections::HashMap;

use super::{
    components::{Component, MARGIN},
    glyph_list::{MAX_COVERAGE, MAX_SHAPE_AREA, MIN_PIXELS_PER_GLYPH},
    glyphs::Glyph,
};
use crate::{Progress, Result};

/// The most clusters of each size that are tried, the latest first. It bounds the time on halftones and noise.
const MAX_TRIED: usize = 48;
/// A page starts no more clusters past this area, which bounds the memory where slanting strokes overlap.
const MAX_NEW_AREA: usize = 4 * MAX_SHAPE_AREA;
/// A component joins a cluster if fewer pixels differ than this many sixteenths of its outline's length. More makes
/// fewer shapes, which are blurred.
const MAX_MISMATCH: u32 = 9;
/// Each doubling of a cluster's members takes this many sixteenths off its mismatch, up to a half.
const MEMBER_DISCOUNT: u32 = 2;
/// The extra cost of a block of 2 x 2 differing pixels.
const CLUMP_COST: u32 = 2;
/// A wider gap starts a new line. More joins columns of text, whose baselines differ.
const MAX_GAP: usize = 200;

/// Components that look alike.
struct Cluster {
    width: usize,
    /// Where most of its members have ink, with the margin.
    rows: Vec<u128>,
    counts: Vec<u16>,
    members: u16,
    ink: u32,
    /// The row below its first member, from which on a decoder knows the shape.
    known_from: usize,
    /// Its number in the file, once it has one.
    shape: Option<usize>,
    first: Option<Glyph>,
}

/// They last from page to page, as the shapes do.
#[derive(Default)]
pub(super) struct Clusters {
    clusters: Vec<Cluster>,
    by_size: HashMap<(usize, usize), Vec<usize>>,
    shapes: usize,
    shape_area: usize,
    /// Of the clusters that this page has started.
    new_area: usize,
}

impl Clusters {
    /// The glyphs of a strip of that size, in reading order.
    pub fn glyphs(
        &mut self,
        components: &[Component],
        width: usize,
        rows: usize,
        progress: &Progress,
    ) -> Result<Vec<Glyph>> {
        self.start_page();
        let mut glyphs = Vec::new();
        let mut coverage = 0;
        for component in components {
            progress.advance(0)?;
            let fits = |glyph: &Glyph| glyph.left + glyph.width <= width && glyph.top + glyph.height <= rows;
            let Some(glyph) = self.best_match(component).filter(fits) else {
                self.start_cluster(component, fits);
                continue;
            };
            let cluster = &mut self.clusters[glyph.shape];
            let area = glyph.width * glyph.height;
            // Stay within the limits that a decoder checks, with room for the cluster's first glyph too.
            let has_room = glyphs.len() + 2 <= width * rows / MIN_PIXELS_PER_GLYPH
                && coverage + 2 * area <= MAX_COVERAGE * width * rows
                && (cluster.first.is_none() || self.shape_area + area <= MAX_SHAPE_AREA);
            if has_room && glyph.top >= cluster.known_from {
                cluster.add(component, glyph);
                // A cluster's first glyph is listed only once a second one can gain from it.
                if let Some(first) = cluster.first.take() {
                    self.shape_area += area;
                    coverage += area;
                    glyphs.push(first);
                }
                coverage += area;
                glyphs.push(glyph);
            }
        }
        let mut glyphs = in_reading_order(glyphs, rows);
        // The file numbers shapes in the order in which they are first listed.
        for glyph in &mut glyphs {
            let cluster = &mut self.clusters[glyph.shape];
            glyph.shape = cluster.shape.unwrap_or(self.shapes);
            if cluster.shape.is_none() {
                cluster.shape = Some(self.shapes);
                self.shapes += 1;
            }
        }
        Ok(glyphs)
    }

    /// A cluster that was never listed is unknown to a decoder, and its place is gone.
    fn start_page(&mut self) {
        self.clusters.retain(|cluster| cluster.shape.is_some());
        self.by_size.clear();
        self.new_area = 0;
        for (index, cluster) in self.clusters.iter_mut().enumerate() {
            cluster.known_from = 0;
            self.by_size.entry((cluster.width, cluster.rows.len())).or_default().push(index);
        }
    }

    fn start_cluster(&mut self, component: &Component, fits: impl Fn(&Glyph) -> bool) {
        let (width, height) = (component.width + 2 * MARGIN, component.rows.len() + 2 * MARGIN);
        if component.left < MARGIN || component.top < MARGIN || self.new_area >= MAX_NEW_AREA {
            return;
        }
        let (left, top) = (component.left - MARGIN, component.top - MARGIN);
        let shape = self.clusters.len();
        let glyph = Glyph { shape, left, top, width, height, starts_line: false };
        if !fits(&glyph) {
            return;
        }
        self.new_area += width * height;
        let mut cluster = Cluster {
            width,
            rows: vec![0; height],
            counts: vec![0; width * height],
            members: 0,
            ink: 0,
            known_from: glyph.top + height,
            shape: None,
            first: Some(glyph),
        };
        cluster.add(component, glyph);
        self.clusters.push(cluster);
        self.by_size.entry((width, height)).or_default().push(shape);
    }

    /// The glyph's `shape` is the index of the cluster.
    fn best_match(&self, component: &Component) -> Option<Glyph> {
        let own = &component.rows;
        let ink: u32 = own.iter().map(|row| row.count_ones()).sum();
        // The outline's length: the changes between ink and paper along the rows, and from row to row.
        let sides: u32 = own.iter().map(|row| (row ^ row << 1).count_ones()).sum();
        let tops: u32 = own.windows(2).map(|rows| (rows[0] ^ rows[1]).count_ones()).sum();
        let mut least = (sides + tops) * MAX_MISMATCH;
        let mut best = None;
        let sizes = |len: usize| len + MARGIN..=len + 3 * MARGIN;
        for (width, height) in
            sizes(component.width).flat_map(|width| sizes(own.len()).map(move |height| (width, height)))
        {
            for &index in self.by_size.get(&(width, height)).into_iter().flatten().rev().take(MAX_TRIED) {
                let cluster = &self.clusters[index];
                // The mean of many predicts better than one, and a frequent shape is cheaper to name.
                let factor = 16 - (MEMBER_DISCOUNT * cluster.members.ilog2()).min(8);
                let around = |slack: usize| slack / 2 - 1..=slack.div_ceil(2) + 1;
                // At least as many pixels differ as the amounts of ink do, which rules out most clusters cheaply.
                if cluster.ink.abs_diff(ink) * factor >= least {
                    continue;
                }
                for (right, down) in
                    around(width - component.width).flat_map(|x| around(height - own.len()).map(move |y| (x, y)))
                {
                    if let Some(cost) = cluster.mismatch(own, right, down, least / factor)
                        && let (Some(left), Some(top)) =
                            (component.left.checked_sub(right), component.top.checked_sub(down))
                    {
                        least = cost * factor;
                        best = Some(Glyph { shape: index, left, top, width, height, starts_line: false });
                    }
                }
            }
        }
        best
    }
}

impl Cluster {
    /// The pixels that differ with the component at that offset, if they are fewer than `limit`. Those in a clump
    /// count more: noise lies thinly along edges, and a clump means another letter.
    fn mismatch(&self, own: &[u128], right: usize, down: usize, limit: u32) -> Option<u32> {
        let mut cost = 0;
        let mut above = 0;
        for (y, row) in self.rows.iter().enumerate() {
            let differences = row ^ own.get(y.wrapping_sub(down)).map_or(0, |own| own << right);
            let tall = differences & above;
            cost += differences.count_ones() + CLUMP_COST * (tall & tall >> 1).count_ones();
            above = differences;
            if cost >= limit {
                return None;
            }
        }
        Some(cost)
    }

    fn add(&mut self, component: &Component, glyph: Glyph) {
        if self.members == u16::MAX / 2 {
            return;
        }
        self.members += 1;
        for ((row, counts), y) in self.rows.iter_mut().zip(self.counts.chunks_exact_mut(self.width)).zip(glyph.top..) {
            let own =
                component.rows.get(y.wrapping_sub(component.top)).map_or(0, |own| own << (component.left - glyph.left));
            for (x, count) in counts.iter_mut().enumerate() {
                *count += (own >> x) as u16 & 1;
                // The pixel follows the majority, and stays as it is on a tie.
                if 2 * *count != self.members {
                    *row = *row & !(1 << x) | u128::from(2 * *count > self.members) << x;
                }
            }
        }
        self.ink = self.rows.iter().map(|row| row.count_ones()).sum();
    }
}

/// Chains glyphs from left to right into lines, so that each is near the one before.
fn in_reading_order(mut glyphs: Vec<Glyph>, rows: usize) -> Vec<Glyph> {
    glyphs.sort_by_key(|glyph| glyph.left);
    let mut lines: Vec<Vec<Glyph>> = Vec::new();
    // The line that last passed through each row.
    let mut owners = vec![None::<usize>; rows];
    for glyph in glyphs {
        let middle = glyph.top + glyph.height / 2;
        let is_near = |&line: &usize| lines[line].last().is_some_and(|it| glyph.left < it.left + it.width + MAX_GAP);
        let line =
            [middle, glyph.top + glyph.height - 1, glyph.top].into_iter().find_map(|y| owners[y].filter(is_near));
        let starts_line = line.is_none();
        let line = line.unwrap_or(lines.len());
        if starts_line {
            lines.push(Vec::new());
        }
        lines[line].push(Glyph { starts_line, ..glyph });
        owners[glyph.top + MARGIN..glyph.top + glyph.height - MARGIN].fill(Some(line));
    }
    lines.sort_by_key(|line| line[0].top + line[0].height);
    lines.concat()
}
