//! The parameters that the user has given each classic variant.

use rle_studio::variant::{Parameter, Variant};

/// A variant keeps its parameters while another is chosen, so its figures in the table stay as they were.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Parameters {
    /// By variant and parameter, in the library's order. `None` is the default.
    values: [[Option<u8>; Parameter::ALL.len()]; Variant::ALL.len()],
}

impl Parameters {
    pub const DEFAULT: Self = Self { values: [[None; Parameter::ALL.len()]; Variant::ALL.len()] };

    /// Every classic variant, with its parameters.
    pub fn variants(self) -> impl Iterator<Item = Variant> {
        Variant::ALL.iter().zip(self.values).map(|(&default, values)| {
            let mut variant = default;
            for (&parameter, value) in Parameter::ALL.iter().zip(values) {
                if let Some(Ok(changed)) = value.map(|value| variant.with(parameter, value)) {
                    variant = changed;
                }
            }
            variant
        })
    }

    /// The variants whose parameters are not the defaults.
    pub fn changed_variants(self) -> impl Iterator<Item = Variant> {
        self.variants().filter(|variant| !Variant::ALL.contains(variant))
    }

    /// The variant of the same name as `variant`, with these parameters.
    pub fn applied_to(self, variant: Variant) -> Variant {
        self.variants().find(|own| own.name() == variant.name()).unwrap_or(variant)
    }

    /// Takes over the parameters of one variant.
    pub fn set(&mut self, variant: Variant) {
        let Some(index) = Variant::ALL.iter().position(|default| default.name() == variant.name()) else { return };
        for (value, &parameter) in self.values[index].iter_mut().zip(Parameter::ALL) {
            let is_default = variant.get(parameter) == Variant::ALL[index].get(parameter);
            *value = if is_default { None } else { variant.get(parameter) };
        }
    }
}
