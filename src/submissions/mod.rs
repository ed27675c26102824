//! A class as it is handed in: from the paths that the user names to one submission for each student.
//!
//! ```text
//! folder or archive → layout (whose is what) → unpack (a folder of her own) → choice (her interpreter)
//! ```

mod choice;
mod container;
mod gather;
mod layout;
mod limits;
mod names;
mod outline;
mod roster;
mod submission;
mod unpack;

pub use gather::Submissions;
pub use names::name_key;
pub use roster::Roster;
pub use submission::Submission;
