//! The table of variants: every method's size under the chosen filter and parameters, in order, with the winners.

use rle_studio::{Layout, Method, WholeImage, variant::Variant};

use super::{Document, Entry, Settings, SortKey};

pub struct Table {
    /// One for each column.
    pub layouts: Vec<Layout>,
    /// The classic variants, with a cell for each layout.
    pub classic: Vec<TableRow>,
    /// The whole-image methods, with one cell each.
    pub whole_image: Vec<TableRow>,
}

pub struct TableRow {
    /// With the user's parameters.
    pub method: Method,
    pub cells: Vec<Cell>,
}

#[derive(Clone, Copy)]
pub struct Cell {
    /// `None` for a whole-image method.
    pub layout: Option<Layout>,
    /// Whether the chosen filter goes with the layout.
    pub is_possible: bool,
    /// `None` until it is known.
    pub entry: Option<Entry>,
    /// Whether it is the result on the screen.
    pub is_shown: bool,
    pub rank: Option<Rank>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rank {
    Smallest,
    BestInLayout,
}

impl Cell {
    /// With a layout of `None`, a classic variant's smallest in any layout.
    pub fn new(document: &Document, method: Method, layout: Option<Layout>) -> Self {
        let filter = document.options.filter;
        // An opened file need not have the size that we would give it.
        let shown = document
            .shown_entry()
            .filter(|entry| entry.recipe.method() == method && (layout.is_none() || entry.recipe.layout() == layout));
        Self {
            layout,
            is_possible: layout.zip(filter).is_none_or(|(layout, filter)| layout.filters().contains(&filter)),
            entry: shown.or_else(|| document.comparison.best_of(method, layout, filter)),
            is_shown: shown.is_some(),
            rank: None,
        }
    }
}

impl Table {
    pub fn new(document: &Document, settings: &Settings) -> Self {
        let layouts = layouts(document);
        let classic_row = |variant| {
            let method = Method::Classic(variant);
            TableRow {
                method,
                cells: layouts.iter().map(|&layout| Cell::new(document, method, Some(layout))).collect(),
            }
        };
        let whole_image_row = |&method: &WholeImage| {
            let method = Method::WholeImage(method);
            TableRow { method, cells: vec![Cell::new(document, method, None)] }
        };
        let mut table = Self {
            classic: document.options.parameters.variants().map(classic_row).collect(),
            whole_image: WholeImage::ALL.iter().map(whole_image_row).collect(),
            layouts,
        };
        table.mark_winners(document);
        sort(&mut table.classic, document, settings);
        sort(&mut table.whole_image, document, settings);
        table
    }

    pub fn rows(&self) -> impl Iterator<Item = &TableRow> {
        self.classic.iter().chain(&self.whole_image)
    }

    pub fn entries(&self) -> impl Iterator<Item = Entry> {
        self.rows().flat_map(|row| &row.cells).filter_map(|cell| cell.entry)
    }

    /// Only once every classic variant is measured. Cells that tie share the mark.
    fn mark_winners(&mut self, document: &Document) {
        let mut classic_cells = self.classic.iter().flat_map(|row| &row.cells);
        if !document.comparison.is_complete() || classic_cells.any(|cell| cell.is_possible && cell.entry.is_none()) {
            return;
        }
        let entries: Vec<_> = self.entries().collect();
        let smallest = entries.iter().map(Entry::order).min();
        for cell in self.classic.iter_mut().chain(&mut self.whole_image).flat_map(|row| &mut row.cells) {
            let Some(entry) = cell.entry else { continue };
            let best_in_layout = entries.iter().filter(|it| it.recipe.layout() == cell.layout).map(Entry::order).min();
            if Some(entry.order()) == smallest {
                cell.rank = Some(Rank::Smallest);
            } else if cell.layout.is_some() && Some(entry.order()) == best_in_layout {
                cell.rank = Some(Rank::BestInLayout);
            }
        }
    }
}

/// Scanlines beside bit-planes. Channels are the same as scanlines if a pixel is stored in one byte or less, and then
/// they get a column only while they are chosen.
fn layouts(document: &Document) -> Vec<Layout> {
    let bytes = |variant, layout| {
        let entry = document.comparison.best_of(Method::Classic(variant), Some(layout), None);
        entry.map(|entry| entry.order())
    };
    let differs = |&variant: &Variant| bytes(variant, Layout::Channels) != bytes(variant, Layout::Scanlines);
    let has_own_channels = document.comparison.is_complete() && Variant::ALL.iter().any(differs);
    let mut layouts = vec![Layout::Scanlines, Layout::BitPlanes];
    if has_own_channels || document.options.layout == Some(Layout::Channels) {
        layouts.push(Layout::Channels);
    }
    layouts
}

/// The order does not depend on the chosen layout or variant, so a click on a cell moves no row.
fn sort(rows: &mut [TableRow], document: &Document, settings: &Settings) {
    let by_size = |row: &TableRow, layout: Option<Layout>| {
        let cells = row.cells.iter().filter(|cell| layout.is_none() || cell.layout == layout);
        let known = cells.filter_map(|cell| cell.entry).map(|entry| entry.order()).min();
        // While new parameters are measured, a variant has the place of its defaults. A slow method that is still to
        // come is likely to be the smallest, so it waits at the top.
        known.or_else(|| {
            let default = row.method.name().parse().ok()?;
            document.comparison.best_of(default, layout, document.options.filter).map(|entry| entry.order())
        })
    };
    match &settings.sort_key {
        SortKey::Name => rows.sort_by_key(|row| row.method.name()),
        // Rows do not move while their sizes arrive.
        _ if !document.comparison.is_complete() => return,
        SortKey::Best => rows.sort_by_cached_key(|row| by_size(row, None)),
        SortKey::Layout(name) => {
            // An image may have no column for that layout, and a filter may leave it empty.
            let is_filled = |&layout: &Layout| {
                rows.iter().flat_map(|row| &row.cells).any(|cell| cell.layout == Some(layout) && cell.is_possible)
            };
            let layout = name.parse().ok().filter(is_filled);
            rows.sort_by_cached_key(|row| by_size(row, layout));
        }
    }
    if settings.sort_reversed {
        rows.reverse();
    }
}
