//! What `__has_attribute`, `__has_c_attribute` and `__has_builtin` answer.

pub(crate) use crate::sema::{has_attribute, has_builtin, has_c_attribute};
