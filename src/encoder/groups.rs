//! Classic recipes that share a stream. The stream is made and scanned once, and its variants only count.

use crate::{
    Arrangement, Recipe, Result,
    codec::method::{classic::payload_len, coder::Shape},
    variant::{Variant, scan::Scan},
};

/// With one channel, recipes of different layouts share a stream too.
pub(super) struct Group {
    arrangement: Arrangement,
    pub recipes: Vec<Recipe>,
}

impl Group {
    /// Sorts the classic ones among `recipes` into groups, for rows of that width and pixel type.
    pub fn all(recipes: &[Recipe], shape: Shape) -> Result<Vec<Self>> {
        let mut groups: Vec<Self> = Vec::new();
        for (recipe, classic) in recipes.iter().filter_map(|&recipe| Some((recipe, recipe.as_classic()?))) {
            let arrangement = classic.arrangement(shape)?;
            match groups.iter_mut().find(|group| group.arrangement.has_stream_of(&arrangement)) {
                Some(group) => group.recipes.push(recipe),
                None => groups.push(Self { arrangement, recipes: vec![recipe] }),
            }
        }
        Ok(groups)
    }

    /// The length of each recipe's payload for these stored rows. With a row `above`, it is what they add to a strip.
    pub fn payload_lens(&self, above: Option<&[u8]>, rows: &[u8]) -> Vec<usize> {
        let stream = self.arrangement.split_below(above, rows);
        let scan = Scan::new(&stream, self.arrangement.symbol_size()).cached();
        let mut known: Vec<(Variant, usize)> = Vec::new();
        let measure = |variant: Variant| match above {
            Some(above) if variant.uses_rows() => self.added_len(variant, above, rows),
            _ => payload_len(variant, &scan),
        };
        for variant in self.variants() {
            let len = known.iter().find(|&&(other, _)| other == variant).map(|&(_, len)| len);
            known.push((variant, len.unwrap_or_else(|| measure(variant))));
        }
        known.into_iter().map(|(_, len)| len).collect()
    }

    /// A lower bound on each of those, for a fraction of the time.
    pub fn min_payload_lens(&self, above: Option<&[u8]>, rows: &[u8]) -> Vec<usize> {
        let stream = self.arrangement.split_below(above, rows);
        let scan = Scan::new(&stream, self.arrangement.symbol_size()).cached();
        let run_count = scan.run_count();
        self.variants().map(|variant| variant.codec().min_encoded_len(&scan, run_count)).collect()
    }

    /// The channels or planes in its stream.
    pub fn part_count(&self) -> usize {
        self.arrangement.part_count()
    }

    fn variants(&self) -> impl Iterator<Item = Variant> {
        let variants = self.recipes.iter().filter_map(|recipe| recipe.variant());
        variants.map(|variant| variant.in_rows_of(self.arrangement.row_len()))
    }

    /// What `rows` add to the payload of the row `above` them.
    fn added_len(&self, variant: Variant, above: &[u8], rows: &[u8]) -> usize {
        let len = |rows: &[u8]| {
            let stream = self.arrangement.split_below(Some(above), rows);
            payload_len(variant, &Scan::new(&stream, self.arrangement.symbol_size()))
        };
        len(&[above, rows].concat()).saturating_sub(len(above))
    }
}

#[cfg(test)]
mod tests {
    use proptest::{
        collection::vec,
        prelude::*,
        sample::select,
        test_runner::{Config, RngSeed},
    };

    use super::*;
    use crate::PixelType;

    #[test]
    fn a_sampled_row_may_keep_the_one_above_it() {
        let row: Vec<_> = (0..200).collect();
        let recipe = Recipe::classic(Variant::KEEP, crate::Layout::Scanlines, crate::Filter::None).unwrap();
        let group = &Group::all(&[recipe], Shape { pixel_type: PixelType::Gray8, width: 200, rows: 1 }).unwrap()[0];
        assert_eq!([None, Some(&row[..])].map(|above| group.payload_lens(above, &row)[0]), [202, 3]);
    }

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

        #[test]
        fn the_lower_bound_holds(
            pixel_type in select(PixelType::ALL),
            runs in vec((0..3_u8, prop_oneof![1..3_usize, 1..40_usize]), 1..90),
            height in 1..6_usize,
        ) {
            let size = pixel_type.bytes_per_pixel();
            let mut rows: Vec<_> = runs.into_iter().flat_map(|(byte, len)| vec![byte; len * size]).collect();
            rows.resize(rows.len().next_multiple_of(height * size), 0);
            let width = rows.len() / height * 8 / pixel_type.bits_per_pixel();
            let shape = Shape { pixel_type, width, rows: height };
            for group in Group::all(&Recipe::all(), shape).unwrap() {
                let lens = group.payload_lens(None, &rows);
                prop_assert!(group.min_payload_lens(None, &rows).iter().zip(lens).all(|(&min, len)| 0 < min && min <= len));
            }
        }
    }
}
