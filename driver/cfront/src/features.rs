//! What `__has_attribute`, `__has_c_attribute` and `__has_builtin` answer.

pub(crate) fn has_attribute(_name: &str) -> bool {
    false
}

pub(crate) fn has_c_attribute(_name: &str) -> u32 {
    0
}

pub(crate) fn has_builtin(_name: &str) -> bool {
    false
}
