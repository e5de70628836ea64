//! Tests of edge splitting, frequencies and order. Each block of a test stores its own number,
//! so that it can be told from those that placement adds.

use burg_ir::{Block, Exit, Function, Module, Op};

use super::{Placement, arrange as run};

/// Places a function of `%0` and `%1`, in which every call is cold and `%2` is a condition.
fn place(body: &str) -> (Function, Placement) {
    let text = format!(
        "bir 1\nlayout ilp32 big\nfunction @g\nfunction @f(i32 %0, i32 %1) {{\n\
         %2 = LtU.i32 %0, %1\nStore.i32 %0, 0\n{body}\n}}\n"
    );
    let mut function = Module::parse(text).unwrap().functions.remove(0);
    let placement = run(&mut function, &|_| true, true);
    (function, placement)
}

fn number(function: &Function, block: Block) -> Option<u128> {
    let store = (function[block].nodes.iter()).find(|&&node| function[node].op() == Op::Store)?;
    function[function.args(*store)[1]].as_const()
}

/// The order, with a dash for each added block.
fn order(body: &str) -> String {
    let (function, placement) = place(body);
    let name = |&block| number(&function, block).map_or("-".into(), |number| number.to_string());
    placement.order.iter().map(name).collect()
}

const LOOP_WITH_COLD_CALL: &str = "jump b1
    b1:\n Store.i32 %0, 1\n branch %2, b2, b3
    b2:\n Store.i32 %0, 2\n Call @g()\n jump b3
    b3:\n Store.i32 %0, 3\n branch %2, b1, b4
    b4:\n Store.i32 %0, 4\n return";

#[test]
fn cold_code_goes_last_and_a_back_edge_before_its_header() {
    assert_eq!(order(LOOP_WITH_COLD_CALL), "0-1-342");
}

#[test]
fn a_loop_multiplies_frequency_and_flow_is_conserved() {
    let (function, placement) = place(LOOP_WITH_COLD_CALL);
    let frequency = |wanted| {
        let block =
            (placement.order.iter()).find(|&&block| number(&function, block) == Some(wanted));
        placement.frequency[*block.unwrap()]
    };
    assert!(frequency(1) > 5.0 && frequency(2) < 0.1);
    assert!((frequency(4) - 1.0).abs() < 1e-3);
}

#[test]
fn a_cycle_with_two_entries_counts_as_a_loop() {
    let (function, placement) = place(
        "branch %2, b1, b2
        b1:\n Store.i32 %0, 1\n jump b2
        b2:\n Store.i32 %0, 2\n branch %2, b1, b3
        b3:\n return",
    );
    let is_inside = |&&block: &&Block| number(&function, block).is_some_and(|number| number > 0);
    let inside: Vec<_> = placement.order.iter().filter(is_inside).collect();
    assert!(
        inside.len() == 2
            && inside
                .iter()
                .all(|&&block| placement.frequency[block] > 4.0)
    );
}

#[test]
fn a_loop_that_tests_at_the_top_is_rotated() {
    let body = "jump b1
        b1:\n Store.i32 %0, 1\n branch %2, b2, b3
        b2:\n Store.i32 %0, 2\n jump b1
        b3:\n Store.i32 %0, 3\n return";
    assert_eq!(order(body), "0213");
}

#[test]
fn the_likely_side_falls_through() {
    let body = |bias| {
        format!(
            "branch %2, b1, b2 {bias}
            b1:\n Store.i32 %0, 1\n jump b3
            b2:\n Store.i32 %0, 2\n jump b3
            b3:\n Store.i32 %0, 3\n return"
        )
    };
    assert_eq!(order(&body("likely")), "0132");
    assert_eq!(order(&body("unlikely")), "0231");
}

#[test]
fn equal_edges_share_a_block_and_only_jumps_pass_arguments() {
    let (function, placement) = place(
        "switch i32 %0 {\n default: b1(1)\n 1: b1(2)\n 2: b1(1)\n 3: b2\n }
        b1(i32 %3):\n branch %2, b2, b2
        b2:\n return",
    );
    assert_eq!(placement.order.len(), 3 + 3);
    for &block in &placement.order {
        let terminator = &function[block].terminator;
        assert!(!matches!(terminator.exit, Exit::Branch(_)));
        for edge in terminator
            .edges
            .iter()
            .filter(|_| terminator.exit != Exit::Jump)
        {
            assert!(edge.args.is_empty());
            assert!(
                placement
                    .cfg
                    .predecessors(edge.block)
                    .all(|source| source == block)
            );
        }
    }
}
