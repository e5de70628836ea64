//! Generates the reducer's step: given the form that won at a node, the node of each operand.

use std::collections::BTreeMap;

use proc_macro2::TokenStream;

use super::labeller::node_at;
use super::number;
use crate::grammar::{Grammar, Tree};

pub fn generate(grammar: &Grammar) -> TokenStream {
    let mut shapes = BTreeMap::<Vec<(usize, Vec<usize>)>, Vec<usize>>::new();
    for (index, form) in grammar.forms.iter().enumerate() {
        let places = form
            .tree
            .nodes()
            .into_iter()
            .filter_map(|(path, node)| match *node {
                Tree::Operand(_, operand, _) | Tree::Leaf(_, Some(operand), _) => {
                    Some((operand, path))
                }
                _ => None,
            });
        shapes.entry(places.collect()).or_default().push(index);
    }
    let arms = shapes.iter().map(|(places, forms)| {
        let forms = forms.iter().map(|&form| number(form));
        let places = places.iter().map(|(operand, path)| {
            let (operand, at) = (number(*operand), node_at(path));
            code!(operands[#operand] = #at;)
        });
        code!(#(#forms)|* => { #(#places)* })
    });
    code! {
        fn __reduce(tree: &__burg::Forest, form: u16, node: __burg::NodeId, operands: &mut [__burg::NodeId]) {
            let [kid0, kid1, kid2] = tree.kids(node);
            match form {
                #(#arms)*
                _ => unreachable!("the labeller chose an unknown form"),
            }
        }
    }
}
