//! Each file of `fail/` is refused with the message beside it; `TRYBUILD=overwrite` rewrites
//! those. Each file of `pass/` builds and checks the code that it selects.

use std::path::Path;

/// A program around the examples of the reference, which form one description.
fn documented_examples() -> String {
    let manual = include_str!("../../../docs/descriptions.md");
    let blocks = manual.split("```machine").skip(1);
    let items: Vec<&str> = blocks.filter_map(|rest| rest.split("```").next()).collect();
    assert!(items.len() > 5, "the reference has lost its examples");
    format!(
        "burg_codegen::machine! {{ {} }}\nfn main() {{}}\n",
        items.concat()
    )
}

#[test]
fn descriptions() {
    let examples = Path::new(env!("CARGO_TARGET_TMPDIR")).join("documented_examples.rs");
    std::fs::write(&examples, documented_examples()).expect("the build directory is writable");
    let cases = trybuild::TestCases::new();
    cases.compile_fail("fail/*.rs");
    cases.pass("pass/*.rs");
    cases.pass(examples);
}
