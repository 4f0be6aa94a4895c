//! The classes of a file's masks, and the value that each has in a label image.

use std::collections::HashMap;

/// A category or label that masks belong to.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Class {
    /// Its name, or its id if the file gives no name. It may hold any character.
    pub name: String,
    /// Its value under [`Values::Class`](super::Values::Class). That is its id if all ids are from 1 to 65,535.
    /// Otherwise the classes are sorted, and numbered from 1.
    pub value: u32,
}

impl Class {
    /// The colour that a name such as `#804080` stands for.
    pub(super) fn color(&self) -> Option<[u8; 3]> {
        let digits = self.name.strip_prefix('#').filter(|digits| digits.len() == 6 && !digits.starts_with('+'))?;
        let [_, red, green, blue] = u32::from_str_radix(digits, 16).ok()?.to_be_bytes();
        Some([red, green, blue])
    }
}

/// The classes that have been met so far.
#[derive(Default)]
pub(super) struct ClassTable {
    index_by_id: HashMap<String, u32>,
    names: Vec<String>,
}

impl ClassTable {
    pub fn index_of(&mut self, id: &str) -> u32 {
        self.index_by_id.get(id).copied().unwrap_or_else(|| {
            let index = self.names.len() as u32;
            self.index_by_id.insert(id.to_owned(), index);
            self.names.push(id.to_owned());
            index
        })
    }

    pub fn rename(&mut self, id: &str, name: &str) {
        if let Some(&index) = self.index_by_id.get(id) {
            self.names[index as usize] = name.to_owned();
        }
    }

    pub fn finish(self) -> Vec<Class> {
        let mut ids: Vec<_> =
            self.index_by_id.into_iter().map(|(id, index)| (id.parse::<i64>().ok(), id, index)).collect();
        ids.sort_unstable();
        let are_values = ids.iter().all(|(number, ..)| matches!(number, Some(1..=0xffff)))
            && ids.is_sorted_by(|one, next| one.0 < next.0);
        let mut classes: Vec<_> = self.names.into_iter().map(|name| Class { name, value: 0 }).collect();
        for ((number, _, index), rank) in ids.into_iter().zip(1..) {
            classes[index as usize].value = match number {
                Some(number) if are_values => number as u32,
                _ => rank,
            };
        }
        classes
    }
}
