//! The methods that code a strip of rows, and the recipes that name them. Nothing here knows of files.

pub(crate) mod adaptive;
pub(crate) mod choice;
pub(crate) mod dense;
pub(crate) mod layout;
pub(crate) mod method;
mod modeling;
mod quick;
pub(crate) mod recipe;
