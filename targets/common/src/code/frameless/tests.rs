use burg_ir::Block;
use burg_ir::id::Id;

use super::mark_frameless;
use crate::code::mir::{Code, MachineBlock};

/// Which blocks of a graph are frameless, when each branch is even and these need the frame.
fn frameless(successors: &[&[usize]], needy: &[usize]) -> Vec<usize> {
    let mut code = Code::default();
    for next in successors {
        code.order.push(code.blocks.push(MachineBlock {
            successors: next.iter().map(|&index| Block::new(index)).collect(),
            frequency: f32::from(code.order.is_empty()),
            ..MachineBlock::default()
        }));
    }
    for block in code.blocks.ids() {
        let MachineBlock {
            successors,
            frequency,
            ..
        } = code.blocks[block].clone();
        for &next in successors.iter().filter(|&&next| next > block) {
            code.blocks[next].frequency += frequency / successors.len() as f32;
        }
    }
    mark_frameless(&mut code, |_, block| needy.contains(&block.index()));
    let blocks = code.blocks.iter().filter(|(_, data)| data.is_frameless);
    blocks.map(|(block, _)| block.index()).collect()
}

#[test]
fn the_frame_is_made_only_on_the_way_to_what_needs_it() {
    let diamond: &[&[usize]] = &[&[1, 2], &[3], &[3], &[]];
    assert_eq!(frameless(diamond, &[1]), [0, 2, 3]);
    assert_eq!(frameless(diamond, &[1, 2]), []);
    assert_eq!(frameless(diamond, &[3]), []);
}

#[test]
fn the_frame_is_made_before_a_loop_and_not_in_it() {
    let guarded_loop: &[&[usize]] = &[&[1, 2], &[], &[3], &[4, 5], &[3], &[]];
    assert_eq!(frameless(guarded_loop, &[4]), [0, 1]);
}
