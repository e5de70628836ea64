//! Immediate dominators by the method of Lengauer and Tarjan, with path compression alone. Blocks
//! are numbered here in the order in which the depth-first walk found them.

use super::{Cfg, NONE};
use crate::id::IdVec;

#[derive(Clone, Copy)]
struct Vertex {
    /// Its parent in the walk at first; a higher ancestor once its path is compressed.
    ancestor: u32,
    /// The vertex with the least semidominator from here up to, and without, `ancestor`.
    best: u32,
    semi: u32,
    dominator: u32,
    /// The first vertex that waits for this one as its semidominator, and the next in such a list.
    first_waiting: u32,
    next_waiting: u32,
}

struct Forest {
    vertices: Vec<Vertex>,
    path: Vec<usize>,
}

impl Forest {
    /// The vertex with the least semidominator among `vertex` and its ancestors from `linked` on,
    /// and that semidominator.
    fn least(&mut self, vertex: usize, linked: usize) -> (u32, u32) {
        let vertices = &mut self.vertices;
        let mut above = vertex;
        while vertices[above].ancestor as usize >= linked {
            self.path.push(above);
            above = vertices[above].ancestor as usize;
        }
        while let Some(below) = self.path.pop() {
            let semi = |vertex: usize| vertices[vertices[vertex].best as usize].semi;
            if semi(above) < semi(below) {
                vertices[below].best = vertices[above].best;
            }
            vertices[below].ancestor = vertices[above].ancestor;
            above = below;
        }
        let best = vertices[vertex].best;
        (best, vertices[best as usize].semi)
    }
}

/// For each position in [`Cfg::order`], the position of that block's immediate dominator.
pub(super) fn immediate_dominators(cfg: &Cfg) -> Vec<u32> {
    let mut number = IdVec::filled(0, cfg.position.len());
    let mut forest = Forest {
        vertices: Vec::with_capacity(cfg.found.len()),
        path: Vec::new(),
    };
    for (this, &(block, parent)) in (0..).zip(&cfg.found) {
        number[block] = this;
        forest.vertices.push(Vertex {
            ancestor: number[parent],
            best: this,
            semi: this,
            dominator: 0,
            first_waiting: NONE,
            next_waiting: NONE,
        });
    }

    for (this, &(block, _)) in cfg.found.iter().enumerate().rev() {
        let mut waiting = forest.vertices[this].first_waiting;
        while waiting != NONE {
            let (least, semi) = forest.least(waiting as usize, this + 1);
            let vertex = &mut forest.vertices[waiting as usize];
            vertex.dominator = if semi < vertex.semi {
                least
            } else {
                vertex.semi
            };
            waiting = vertex.next_waiting;
        }
        let sources = cfg
            .predecessors(block)
            .map(|source| number[source] as usize);
        let sources = sources.filter(|&source| source != this);
        if let Some(semi) = sources.map(|source| forest.least(source, this + 1).1).min() {
            let first = &mut forest.vertices[semi as usize].first_waiting;
            let next = std::mem::replace(first, this as u32);
            (
                forest.vertices[this].semi,
                forest.vertices[this].next_waiting,
            ) = (semi, next);
        }
    }

    let mut vertices = forest.vertices;
    let position = |vertex: u32| cfg.position[cfg.found[vertex as usize].0];
    let mut dominators = vec![0; vertices.len()];
    for this in 1..vertices.len() {
        let Vertex {
            dominator, semi, ..
        } = vertices[this];
        if dominator != semi {
            vertices[this].dominator = vertices[dominator as usize].dominator;
        }
        dominators[position(this as u32) as usize] = position(vertices[this].dominator);
    }
    dominators
}

#[cfg(test)]
mod tests {
    use crate::cfg::{Cfg, Dominators};
    use crate::id::Id;
    use crate::{Block, Exit, Function, Symbol, Terminator, Type};

    #[test]
    fn a_dominator_is_what_cuts_a_block_off() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let mut function = Function::new(Symbol::new(0), Default::default(), Type::I32);
            let blocks: Vec<Block> = (0..random.u8(1..16))
                .map(|_| function.add_block())
                .collect();
            for block in function.blocks.ids() {
                let edges =
                    (0..random.u8(1..4)).map(|_| blocks[random.usize(..blocks.len())].into());
                function[block].terminator = Terminator::new(Exit::Switch(vec![]), &[], edges);
            }
            let cfg = Cfg::new(&function);
            let dominators = Dominators::new(&cfg);
            for &a in &cfg.order {
                let mut cut = function.clone();
                cut[a].terminator = Terminator::default();
                let cut = Cfg::new(&cut);
                for &b in &cfg.order {
                    assert_eq!(dominators.dominates(a, b), a == b || !cut.is_reachable(b));
                }
            }
        }
    }
}
