//! The machine! macro, which turns a machine description into a tree matcher.
