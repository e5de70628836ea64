//! Long chains take no stack, deep nesting is refused, and damaged input never panics.

use crate::{LP64, compile, compile_with};

const LONG: usize = 40_000;

#[test]
fn long_chains_work() {
    let numbered = |text: &str| {
        (0..LONG)
            .map(|n| text.replace('#', &n.to_string()))
            .collect::<String>()
    };
    let bodies = [
        format!("return {} 8 - {LONG} * x;", "x + ".repeat(LONG)),
        format!("return {} 8;", "x++, ".repeat(LONG)),
        format!("return ({} 1) + 7;", "x && ".repeat(LONG)),
        format!("return {} 0;", numbered("x == # ? # + 1 : ")),
        format!("{} return 0;", numbered("if (x == #) return # + 1; else ")),
        format!("switch (x) {} return 8;", numbered("case #: ")),
    ];
    for body in bodies {
        assert_eq!(
            compile(&format!("int main(void) {{ int x = 7; {body} }}")).run(),
            8
        );
    }
}

#[test]
fn nesting_works_up_to_the_limit_and_is_refused_beyond() {
    let shapes = [
        ("int f(int x) { return ", "(", "x", ")", "; }"),
        (
            "int f(int x) { return ",
            "x || x && x | x ^ x & x == x < x << x + x * (",
            "x",
            ")",
            "; }",
        ),
        ("int f(int x) { return ", "- ", "x", "", "; }"),
        ("int f(int x) { return ", "x = ", "x", "", "; }"),
        ("int f(int x) { return ", "f(", "x", ")", "; }"),
        ("void f(int x) {", "if (x) ", ";", "", "}"),
        ("void f(int x) {", "({", "x;", "});", "}"),
        (
            "struct s { struct s *n; } *f(struct s *p) { return p",
            "",
            "",
            "->n",
            "; }",
        ),
        ("int ", "(", "x", ")", ";"),
        ("int ", "*", "x", "", ";"),
        ("int x = ", "{", "1", "}", ";"),
        ("", "struct { ", "int x;", "} x;", ""),
        ("", "__typeof__(", "int", ")", " x;"),
    ];
    for (start, open, middle, close, end) in shapes {
        let nested = |depth| {
            compile(&format!(
                "{start}{}{middle}{}{end}",
                open.repeat(depth),
                close.repeat(depth)
            ))
        };
        nested(2000).module();
        let messages = nested(5000).messages;
        let errors: Vec<_> = messages
            .iter()
            .filter(|it| it.starts_with("error"))
            .collect();
        assert!(
            matches!(errors[..], [only] if only.contains("4096")),
            "{open}: {errors:?}"
        );
    }
}

#[test]
fn a_sparse_initializer_costs_only_its_values() {
    let module = compile("char huge[1L << 40] = { 1, [1L << 39] = 2 };").module();
    assert_eq!(
        (module.data[0].size, module.data[0].items.len()),
        (1 << 40, 2)
    );
    assert!(
        compile("char huge[1L << 40] = { [0 ... 1L << 39] = 2 };")
            .module
            .is_none()
    );
}

/// Whatever comes of swapping words at random, it is an error or verified IR.
#[test]
fn damaged_programs_are_refused_or_lowered() {
    let sample = "typedef int V __attribute__ ( ( vector_size ( 8 ) ) ) ; enum e { A = 1 , B } ; \
        struct s { int a : 3 ; union { char c [ 4 ] ; double d ; } ; _Complex float z ; } g = { 1 , \"ab\" , . z = 2i } ; \
        static _Atomic long n ; int old ( a ) char a ; { return a ; } \
        struct s f ( int k , int ( * p ) [ k ] , ... ) { V v = { k } ; int w [ k ] ; struct s t = g ; void * l = && out ; \
        for ( int i = 0 ; i < sizeof w ; i ++ ) switch ( i ) { case A : n += p [ i ] [ 0 ] ; continue ; default : goto * l ; } \
        t . z *= k ? t . d : ( { v + v ; } ) [ 1 ] ; out : t . a = old ( ! & t ) ; return ( struct s ) { t . a } ; }";
    let words: Vec<&str> = sample.split(' ').collect();
    compile(sample).module();
    let mut random = fastrand::Rng::with_seed(1);
    let mut lowered = 0;
    for _ in 0..1500 {
        let mut damaged = words.clone();
        let at = random.usize(..words.len());
        match random.u8(..3) {
            0 => damaged[at] = "",
            1 => damaged[at] = words[random.usize(..words.len())],
            _ => damaged.insert(at, words[random.usize(..words.len())]),
        }
        let outcome = compile_with(&damaged.join(" "), &burg_cfront::Options::default(), &LP64);
        assert_eq!(
            outcome.module.is_none(),
            outcome.messages.iter().any(|it| it.starts_with("error"))
        );
        lowered += usize::from(outcome.module.is_some());
    }
    assert!(lowered > 50, "too few damaged programs reach lowering");
}

/// Lines numbered from 1 to `count`, in which `#` is the line's number and `@` the one before.
fn ladder(line: &str, count: usize) -> String {
    let rung = |n: usize| {
        line.replace('#', &n.to_string())
            .replace('@', &(n - 1).to_string())
    };
    (1..=count).map(rung).collect()
}

#[test]
fn types_of_exponential_size_cost_little() {
    let unions = ladder("union u# { union u@ a, b; };", 100);
    compile(&format!(
        "union u0 {{ int n; }}; {unions} union u100 all[2];"
    ))
    .module();

    let functions = ladder("typedef void a#(a@ *, a@ *), b#(b@ *, b@ *);", 100);
    let source = format!("typedef int a0(), b0(int); {functions} a100 f; b100 f;");
    compile(&source).module();
    let messages = compile(&format!("{source} int f;")).messages;
    assert!(matches!(&messages[..], [only] if only.contains("conflicting types")));
}

#[test]
fn what_multiplies_is_refused() {
    let copies = ladder(
        "const struct s# { struct s@ a[4]; } c# = { c@, c@, c@, c@ };",
        14,
    );
    let text = "a".repeat(10_000);
    let cleanups = ladder("__attribute__((cleanup(f))) int v#; if (x) return;", 3000);
    for source in [
        format!("const struct s0 {{ char a[10001]; }} c0 = {{ \"{text}\" }}; {copies}"),
        format!("void f(int *); void g(int x) {{ {cleanups} }}"),
    ] {
        let mut messages = compile(&source).messages;
        messages.retain(|message| message.starts_with("error"));
        assert!(
            matches!(&messages[..], [only] if only.contains("too large")),
            "{messages:?}"
        );
    }
}

#[test]
fn attributes_are_limited() {
    let declare = |count| {
        compile(&format!(
            "int {} a, b;",
            "__attribute__((used))".repeat(count)
        ))
    };
    declare(256).module();
    assert!(declare(257).messages[0].contains("more than 256 attributes"));
}

#[test]
fn messages_are_few_and_short() {
    let excess = compile(&format!("int a[1] = {{ {} }};", "1,".repeat(100_010))).messages;
    assert_eq!(excess.len(), 100_000);
    assert!(excess[99_999].contains("no more are sought"));

    let errors = compile(&format!("int a[] = {{ {} }};", "absent,".repeat(1000)));
    assert_eq!(errors.messages.len(), 20);

    let long = compile(&format!("int a = 1{};", "z".repeat(100_000))).messages;
    assert!(long[0].contains("invalid suffix") && long[0].len() < 1100);
}

#[test]
fn a_table_is_one_run_of_bytes_or_none() {
    let table = |number: &str| compile(&format!("char a[] = {{ {} }};", number.repeat(1000)));
    let items = |number| table(number).module().data.remove(0).items.len();
    assert_eq!((items("7,"), items("0,")), (1, 0));
    assert_eq!(table("256,").messages.len(), 1000);
}

#[test]
fn a_chain_of_conditions_whose_types_alternate_takes_no_stack() {
    let chain = "x ? p : x ? q : ".repeat(4 * LONG);
    let types = "typedef int A __attribute__((aligned(8))); A a = 8, *p = &a; int x, *q;";
    assert_eq!(
        compile(&format!(
            "{types} int main(void) {{ return *({chain} p); }}"
        ))
        .run(),
        8
    );
}

#[test]
fn the_largest_local_may_be_aligned() {
    let source = "void f(void) { _Alignas(4096) char a[__PTRDIFF_MAX__]; a[1] = 1; }";
    assert_eq!(compile(source).module().functions.len(), 1);
}
