//! Plain words for variants, recipes and pixel types, where the library has the command line's names.

use rle_studio::{Choice, Filter, PixelType, Recipe};

/// Entries of the Variant list that work alike, each with its name and what it does.
struct Group {
    title: &'static str,
    entries: &'static [(&'static str, &'static str)],
}

const GROUPS: [Group; 5] = [
    Group {
        title: "Automatic",
        entries: &[
            ("auto", "Picks the smallest result that is quick to make"),
            ("auto-max", "Picks the smallest result of all, however long that takes"),
            ("auto-simple", "Picks the smallest of the classic variants"),
        ],
    },
    Group {
        title: "Classic: counts alone",
        entries: &[
            ("pairs", "Writes every run as a count and a value, even a run of one"),
            ("unbuffered", "Copies the values, and adds a count after two equal ones"),
            ("bit-runs", "Counts the 0 bits and the 1 bits in turn, as a fax does"),
        ],
    },
    Group {
        title: "Classic: a special byte announces each run",
        entries: &[
            ("escape", "Copies the values, and shortens runs of four or more"),
            ("escape-biased", "Like escape, but counts from four, so runs can be longer"),
            ("marker", "Like escape, but you choose the shortest run"),
        ],
    },
    Group {
        title: "Classic: a header says what follows",
        entries: &[
            ("jump", "One bit says whether to repeat or to copy, and seven how many"),
            ("jump-split", "Like jump, but you share out the counts between the two"),
            ("signed", "A positive count repeats a value, and a negative one copies"),
            ("packbits", "Like signed with the signs swapped, as in TIFF files"),
            ("varint", "Repeats and copies any number of values, and decodes fastest"),
            ("keep", "Repeats, copies, or keeps a stretch of the row above"),
        ],
    },
    Group {
        title: "Whole image: smaller, and harder to decode",
        entries: &[
            ("quick", "Finds runs and repeats in both directions, very fast"),
            ("adaptive", "Learns the picture as it goes, to predict the next pixel"),
            ("dense", "Predicts far more thoroughly: the smallest files, but slow"),
        ],
    },
];

/// The entries of the Variant list under their titles. A method that no group names comes last, under "Other".
pub fn grouped_choices() -> Vec<(&'static str, Vec<Choice>)> {
    let choices_of = |group: &Group| group.entries.iter().filter_map(|(name, _)| name.parse().ok()).collect();
    let mut groups: Vec<(_, Vec<Choice>)> = GROUPS.iter().map(|group| (group.title, choices_of(group))).collect();
    let others: Vec<_> = Choice::named().filter(|&choice| own_description(choice).is_none()).collect();
    if !others.is_empty() {
        groups.push(("Other", others));
    }
    groups
}

/// What an entry of the Variant list does, for someone who has not met it.
pub fn description(choice: Choice) -> &'static str {
    own_description(choice).unwrap_or(choice.summary())
}

fn own_description(choice: Choice) -> Option<&'static str> {
    let mut entries = GROUPS.iter().flat_map(|group| group.entries);
    entries.find(|(name, _)| *name == choice.name()).map(|&(_, description)| description)
}

/// `adaptive`, `pairs in scanlines`, or `pairs in bit-planes with the up filter`.
pub fn recipe(recipe: Recipe) -> String {
    let method = recipe.method();
    match (recipe.layout(), recipe.filter()) {
        (None, _) => method.to_string(),
        (Some(layout), None | Some(Filter::None)) => format!("{method} in {layout}"),
        (Some(layout), Some(filter)) => format!("{method} in {layout} with the {filter} filter"),
    }
}

/// `black and white`, `8-bit grey` or `24-bit colour`.
pub fn pixel_type(pixel_type: PixelType) -> String {
    let bits = pixel_type.bits_per_pixel();
    match pixel_type.channels() {
        _ if pixel_type.is_indexed() => format!("{bits}-bit palette"),
        1 if bits == 1 => "black and white".to_owned(),
        1 => format!("{bits}-bit grey"),
        2 => format!("{bits}-bit grey with alpha"),
        3 => format!("{bits}-bit colour"),
        _ => format!("{bits}-bit colour with alpha"),
    }
}
