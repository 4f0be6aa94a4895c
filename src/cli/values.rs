//! The values that options take. The names come from the library's lists, so help and completions keep up with it.

use std::str::FromStr;

use clap::{
    Arg, ArgMatches, Command, FromArgMatches,
    builder::{PossibleValue, PossibleValuesParser, TypedValueParser},
};
use rle_studio::{
    Error,
    files::Format,
    variant::{Parameter, Variant},
};

pub const AUTO: &str = "auto";
pub const FRAME_HELP: &str = "Take only this frame or page, from 1 [default: all]";
pub const STRIP_HELP: &str = "Leave out all metadata: profile, resolution, EXIF, XMP, IPTC and text";

/// The name that `--format` takes.
pub fn format_name(format: Format) -> &'static str {
    if format == Format::Lvgl { "lvgl" } else { format.extension() }
}

/// Accepts the name of one of the `items`, and returns that item. Each comes with its name and its help.
pub fn one_of<T: Clone + Send + Sync + 'static>(
    items: impl IntoIterator<Item = (T, &'static str, &'static str)>,
) -> impl TypedValueParser<Value = T> {
    parser_for(items.into_iter().map(|(item, name, help)| (item, PossibleValue::new(name).help(help))).collect())
}

/// Accepts the name of one of the `formats`, or another of its extensions, such as `tif`.
pub fn one_of_formats(formats: impl IntoIterator<Item = Format>) -> impl TypedValueParser<Value = Format> {
    let value = |format: Format| {
        let other_extensions = match format {
            Format::Standard(format) => &format.extensions()[1..],
            Format::Image(format) => &format.extensions()[1..],
            _ => &[],
        };
        (format, PossibleValue::new(format_name(format)).aliases(other_extensions).help(format.name()))
    };
    parser_for(formats.into_iter().map(value).collect())
}

fn parser_for<T: Clone + Send + Sync + 'static>(items: Vec<(T, PossibleValue)>) -> impl TypedValueParser<Value = T> {
    let names = PossibleValuesParser::new(items.iter().map(|(_, value)| value.clone()));
    names.try_map(move |given| {
        let found = items.iter().find(|(_, value)| value.matches(&given, false));
        found.map(|(item, _)| item.clone()).ok_or("it is not in the list")
    })
}

/// As [`one_of`], with `auto` for none.
pub fn auto_or<T: Clone + Send + Sync + 'static>(
    items: impl IntoIterator<Item = (T, &'static str, &'static str)>,
) -> impl TypedValueParser<Value = Auto<T>> {
    let items = items.into_iter().map(|(item, name, help)| (Auto(Some(item)), name, help));
    one_of([(Auto(None), AUTO, "Whichever gives the smallest file")].into_iter().chain(items))
}

/// A setting that may be left to the encoder.
#[derive(Clone, Copy)]
pub struct Auto<T>(pub Option<T>);

/// Parses what the library can parse.
pub fn parsed<T: FromStr<Err = Error>>(text: &str) -> Result<T, Error> {
    text.parse()
}

/// A number of bytes, with K, M, G or T for a power of 1024.
pub fn size(text: &str) -> Result<u64, &'static str> {
    let (digits, unit) = text.split_at(text.find(|it: char| !it.is_ascii_digit()).unwrap_or(text.len()));
    let unit = unit.to_ascii_uppercase();
    let unit = unit.strip_suffix("IB").or(unit.strip_suffix('B')).unwrap_or(&unit);
    let power = ["", "K", "M", "G", "T"].iter().position(|&known| known == unit);
    let bytes = digits.parse::<u64>().ok().zip(power).and_then(|(count, power)| count.checked_mul(1 << (10 * power)));
    bytes.ok_or("give a whole number of bytes, with K, M, G or T for a power of 1024")
}

/// People count frames from 1, and the library from 0.
pub fn frame_index(text: &str) -> Result<usize, &'static str> {
    text.parse::<usize>().ok().and_then(|number| number.checked_sub(1)).ok_or("give a whole number from 1")
}

fn byte(text: &str) -> Result<u8, &'static str> {
    let number = text.strip_prefix("0x").map_or_else(|| text.parse(), |hex| u8::from_str_radix(hex, 16));
    number.map_err(|_| "give a number from 0 to 255, or from 0x00 to 0xff")
}

/// An option for each parameter that any variant takes.
#[derive(Clone)]
pub struct Parameters(Vec<(Parameter, u8)>);

impl Parameters {
    /// One of those that were given.
    pub fn first(&self) -> Option<Parameter> {
        self.0.first().map(|&(parameter, _)| parameter)
    }

    pub fn apply(&self, variant: Variant) -> Result<Variant, Error> {
        self.0.iter().try_fold(variant, |variant, &(parameter, value)| variant.with(parameter, value))
    }
}

impl clap::Args for Parameters {
    fn augment_args(command: Command) -> Command {
        command.args(Parameter::ALL.iter().map(|&parameter| {
            let takers = Variant::ALL.iter().filter(|variant| variant.parameters().any(|taken| taken == parameter));
            let takers: Vec<_> = takers.map(|variant| variant.name()).collect();
            let (min, max) = parameter.range().into_inner();
            let help = format!("{}: {min} to {max} [for {}]", parameter.summary(), takers.join(", "));
            let option = Arg::new(parameter.name()).long(parameter.name()).value_name("N").value_parser(byte);
            option.help(help).help_heading("Variant parameters")
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Parameters {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = |&parameter: &Parameter| Some((parameter, *matches.get_one(parameter.name())?));
        Ok(Self(Parameter::ALL.iter().filter_map(given).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|given| self.0.extend(given.0))
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn sizes_take_binary_units() {
        let sizes = ["7", "7B", "2k", "3M", "4GiB", "1TB"].map(|text| super::size(text).unwrap());
        assert_eq!(sizes, [7, 7, 2 << 10, 3 << 20, 4 << 30, 1 << 40]);
        for wrong in ["", "G", "-1", "1.5G", "1X", "99999999999T"] {
            assert!(super::size(wrong).unwrap_err().starts_with("give a whole number of bytes"), "{wrong}");
        }
    }
}
