use serde::{Deserialize, Serialize};

/// What one addition was taken to be.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Understood {
    pub constructors: Vec<String>,
    /// Nothing, if it was not recognised.
    pub family: Option<String>,
    pub sentence: String,
}
