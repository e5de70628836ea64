//! Makes the test at the bottom of a loop use a counter's new value in place of its old one, as
//! in `while (n--)`. The two then need not live side by side.

use burg_ir::Function;

use super::linear::{Counter, Ending};
use super::nest::Nest;
use crate::program::Context;

pub fn run(function: &mut Function, context: &Context) -> bool {
    let Some(mut nest) = Nest::new(function, context) else {
        return false;
    };
    let mut changed = false;
    for body in std::mem::take(&mut nest.bodies) {
        let counters = Counter::all(function, &nest, &body);
        let ending = Ending::new(function, context, &nest, &body, &counters);
        if let Some(ending) = ending.filter(|ending| ending.tests_old_value) {
            let end = nest.append(function, body.preheader, |cursor| ending.end(cursor));
            ending.replace_test(function, &mut nest, ending.counter.next, end);
            changed = true;
        }
    }
    changed
}
