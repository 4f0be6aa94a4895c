//! What a file says of its masks and pictures besides their pixels.

use std::marker::PhantomData;

use serde::{Deserialize, Serialize, de::DeserializeOwned};
use serde_json::{Map, Value};

/// Named values that we carry along without knowing what they mean.
pub(super) type Fields = Map<String, Value>;

/// The attribute that holds CVAT's order of drawing.
pub(super) const Z_ORDER: &str = "z_order";

/// What is known of one mask.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Details {
    #[serde(skip_serializing_if = "is_default")]
    pub id: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    pub score: Option<f64>,
    #[serde(skip_serializing_if = "is_default")]
    pub is_crowd: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub attributes: Fields,
    /// The other members of a COCO annotation, such as `bbox` and `keypoints`.
    #[serde(skip_serializing_if = "is_default")]
    pub coco: Fields,
}

impl Details {
    pub fn z_order(&self) -> i64 {
        self.attributes.get(Z_ORDER).and_then(Value::as_i64).unwrap_or(0)
    }
}

/// A value that is kept as JSON text, which takes a fraction of the memory of its tree. The default takes none.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Packed<T>(Box<str>, PhantomData<T>);

impl<T: Default + PartialEq + Serialize + DeserializeOwned> Packed<T> {
    pub fn new(value: &T) -> Self {
        if is_default(value) {
            return Self::default();
        }
        // A copy, since shrinking in place would leave a hole behind each of millions of values.
        Self(serde_json::to_string(value).unwrap_or_default().as_str().into(), PhantomData)
    }

    pub fn get(&self) -> T {
        if self.is_empty() { T::default() } else { serde_json::from_str(&self.0).unwrap_or_default() }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// The members of an object that have none of the `known` names.
pub(super) fn other_fields(object: &Value, known: &[&str]) -> Fields {
    let members = object.as_object().into_iter().flatten();
    members.filter(|(name, _)| !known.contains(&name.as_str())).map(|(name, it)| (name.clone(), it.clone())).collect()
}

/// The number that an id stands for, if that number is written the same way and any reader of JSON keeps it exact.
pub(super) fn id_number(id: &str) -> Option<i64> {
    let is_exact = |number: &i64| number.unsigned_abs() <= 1 << f64::MANTISSA_DIGITS && number.to_string() == id;
    id.parse().ok().filter(is_exact)
}
