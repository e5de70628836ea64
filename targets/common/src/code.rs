//! The forms that a function takes on its way, and the facts that the steps share.

pub(crate) mod alternatives;
mod care;
pub(crate) mod consistency;
mod error;
pub(crate) mod explain;
mod feasible;
pub(crate) mod fixed;
pub(crate) mod frame_use;
pub(crate) mod frameless;
pub(crate) mod homes;
pub(crate) mod layout;
pub(crate) mod listing;
pub(crate) mod lowered;
pub(crate) mod mir;
mod options;
mod placement;
pub(crate) mod probe;
pub(crate) mod reduce;
mod selected;
pub(crate) mod shifts;
pub(crate) mod spilling;
mod unit;
pub(crate) mod usage;
pub(crate) mod ways;

pub use care::Care;
pub use error::Error;
pub use options::Options;
pub(crate) use placement::Placement;
pub(crate) use selected::Selected;
pub(crate) use unit::{Definitions, Unit};
