//! Classic recipes that share a stream. The stream is made and scanned once, and its variants only count.

use crate::{
    Arrangement, Recipe, Result,
    method::{classic::payload_len, coder::Shape},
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

    /// The length of each recipe's payload for these stored rows.
    pub fn payload_lens(&self, above: Option<&[u8]>, rows: &[u8]) -> Vec<usize> {
        let stream = self.arrangement.split_below(above, rows);
        let scan = Scan::new(&stream, self.arrangement.symbol_size()).cached();
        let mut known: Vec<(Variant, usize)> = Vec::new();
        for variant in self.recipes.iter().filter_map(|recipe| recipe.variant()) {
            let len = known.iter().find(|&&(other, _)| other == variant).map(|&(_, len)| len);
            known.push((variant, len.unwrap_or_else(|| payload_len(variant, &scan))));
        }
        known.into_iter().map(|(_, len)| len).collect()
    }

    /// A lower bound on each of those, for a fraction of the time.
    pub fn min_payload_lens(&self, rows: &[u8]) -> Vec<usize> {
        let stream = self.arrangement.split_below(None, rows);
        let scan = Scan::new(&stream, self.arrangement.symbol_size()).cached();
        let run_count = scan.run_count();
        let variants = self.recipes.iter().filter_map(|recipe| recipe.variant());
        variants.map(|variant| variant.codec().min_encoded_len(&scan, run_count)).collect()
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

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

        #[test]
        fn the_lower_bound_holds(pixel_type in select(PixelType::ALL), runs in vec((0..3_u8, 1..40_usize), 1..30)) {
            let size = pixel_type.bytes_per_pixel();
            let rows: Vec<_> = runs.into_iter().flat_map(|(byte, len)| vec![byte; len * size]).collect();
            let shape = Shape { pixel_type, width: rows.len() * 8 / pixel_type.bits_per_pixel(), rows: 1 };
            for group in Group::all(&Recipe::all(), shape).unwrap() {
                let lens = group.payload_lens(None, &rows);
                prop_assert!(group.min_payload_lens(&rows).iter().zip(lens).all(|(&min, len)| 0 < min && min <= len));
            }
        }
    }
}
