//! The machine-independent optimizer of burgcc.
