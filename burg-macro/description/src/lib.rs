//! Parses, checks and compiles burgcc machine descriptions.
