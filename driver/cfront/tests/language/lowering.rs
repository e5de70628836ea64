//! What the IR tells the optimizer beyond a program's results.

use burg_cfront::Options;
use burg_ir::{Linkage, Node, Op};

use crate::{LP64, compile, compile_with};

/// The nodes with that operator in the entry block of the first function.
fn nodes(source: &str, options: &Options, op: Op) -> Vec<Node> {
    let module = compile_with(source, options, &LP64).module();
    let function = &module.functions[0];
    function[function.entry()]
        .nodes
        .iter()
        .map(|&value| function[value])
        .filter(|node| node.op() == op)
        .collect()
}

#[test]
fn only_signed_arithmetic_may_not_wrap() {
    let source = "int i; unsigned u; void f(void) { i + i; u + u; }";
    let mut options = Options::default();
    let flags = |options: &Options| {
        nodes(source, options, Op::Add)
            .iter()
            .map(Node::no_wrap)
            .collect::<Vec<_>>()
    };
    assert_eq!(flags(&options), [true, false]);
    options.wrapv = true;
    assert_eq!(flags(&options), [false, false]);
}

#[test]
fn alias_classes_follow_the_effective_type() {
    let source = "int *i; unsigned *u; float *f; char *c; union { int a[2]; } *n; int __attribute__((may_alias)) *m;
        void g(void) { *i = 0; *u = 0; *f = 0; *c = 0; n->a[*i] = 0; *m = 0; }";
    let mut options = Options::default();
    let classes = |options: &Options| {
        nodes(source, options, Op::Store)
            .iter()
            .map(|it| it.access().alias)
            .collect::<Vec<_>>()
    };
    let strict = classes(&options);
    assert!(strict[0] != 0 && strict[0] == strict[1] && strict[2] != 0 && strict[2] != strict[0]);
    assert_eq!(strict[3..], [0; 3]);
    options.strict_aliasing = false;
    assert_eq!(classes(&options), [0; 6]);
}

#[test]
fn accesses_know_their_alignment_and_volatility() {
    let source = "volatile struct __attribute__((packed)) { char c; int a[2]; } *p; int i; void f(void) { p->a[i] = 0; i = 0; }";
    let stores = nodes(source, &Options::default(), Op::Store);
    let accesses: Vec<_> = stores
        .iter()
        .map(|it| (it.access().align, it.access().volatile))
        .collect();
    assert_eq!(accesses, [(1, true), (4, false)]);
}

#[test]
fn a_bit_field_store_leaves_other_members_alone() {
    let loads = nodes(
        "struct { char c; int bits : 24; } s; void f(void) { s.bits = 1; }",
        &Options::default(),
        Op::Load,
    );
    assert!(loads.is_empty(), "whole bytes need no read");
}

#[test]
fn unreferenced_static_and_inline_definitions_are_dropped() {
    let module = compile("static int a(void) { return 1; } static int b(void) { return 2; } static int (*c)(void) = b;
        inline int d(void) { return 3; } int e(void) { return a(); }").module();
    let names: Vec<_> = module
        .functions
        .iter()
        .map(|function| module[function.symbol].name())
        .collect();
    assert_eq!(names, ["e", "a"]);
    assert!(module.data.is_empty());
}

#[test]
fn only_tentative_definitions_are_common() {
    let mut options = Options::default();
    options.common = true;
    let module = compile_with("int a; int b = 0;", &options, &LP64).module();
    let linkages: Vec<_> = module
        .data
        .iter()
        .map(|data| module[data.symbol].linkage)
        .collect();
    assert_eq!(linkages, [Linkage::Common, Linkage::External]);
}

#[test]
fn asm_operands_are_numbered_and_tied() {
    let module = compile(r#"void f(int a, int m) { register int r asm("%r9") = 1; asm("%[x] %k[y] %%" : [x] "+r"(a) : [y] "m"(m), "r"(r)); }"#).module();
    let asm = &module.functions[0].asms[0];
    let constraints: Vec<_> = asm
        .operands
        .iter()
        .map(|it| (it.constraint.as_str(), it.memory))
        .collect();
    assert_eq!(asm.template, "%0 %k1 %%");
    assert_eq!(
        constraints,
        [("=r", false), ("m#4", true), ("{r9}", false), ("0", false)]
    );
}

#[test]
fn an_object_that_holds_a_label_is_kept_with_its_function() {
    let objects = |storage| {
        let body = "static void *p __attribute__((used)) = &&here; here:;";
        compile(&format!("{storage} void f(void) {{ {body} }}"))
            .module()
            .data
            .len()
    };
    assert_eq!(
        (objects("extern"), objects("static"), objects("inline")),
        (1, 0, 0)
    );
}
