//! Runs the table in `diagnostics.txt`.

use burg_cfront::preprocess::Standard;

use crate::{LP64, compile, compile_with, options};

fn messages(case: &str) -> Vec<String> {
    let outcome = match (case.strip_prefix("f:"), case.strip_prefix("c23:")) {
        (Some(body), _) => compile(&format!(
            "void f(void) {{ int i, *p; double d; struct s {{ int a, b:2; }} s; {body} }}"
        )),
        (_, Some(source)) => compile_with(source, &options(Standard::C23, false), &LP64),
        _ => compile(case),
    };
    let has_error = outcome
        .messages
        .iter()
        .any(|message| message.starts_with("error"));
    assert_eq!(outcome.module.is_none(), has_error, "{case}");
    outcome.messages
}

#[test]
fn each_fault_gives_its_message_and_no_other() {
    let table = include_str!("diagnostics.txt").lines();
    let mut lines = table
        .filter(|line| !line.is_empty() && !line.starts_with('#'))
        .peekable();
    let mut failures = String::new();
    while let Some(case) = lines.next() {
        let expected: Vec<(&str, &str)> =
            std::iter::from_fn(|| lines.next_if(|line| line.starts_with(' ')))
                .map(|line| line.trim().split_once(": ").expect("a kind and a text"))
                .collect();
        let mut found = messages(case);
        for optional in ["pedantic", "unused"] {
            if !expected.iter().any(|it| it.0.starts_with(optional)) {
                found.retain(|message| !message.starts_with(optional));
            }
        }
        let agrees = |(message, (kind, text)): (&String, &(&str, &str))| {
            message.starts_with(kind) && message.contains(text)
        };
        if found.len() != expected.len() || !found.iter().zip(&expected).all(agrees) {
            failures += &format!("{case}\n    {}\n", found.join("\n    "));
        }
    }
    assert!(
        failures.is_empty(),
        "these gave other messages:\n{failures}"
    );
}
