//! Divides the nodes of a graph into an inside and an outside at the least cost: a minimum cut.
//!
//! A node that gains from being inside has a surplus, and one that loses has a deficit. Deficits
//! draw on the nearest surpluses through the links, in rounds. The inside is what a remaining
//! surplus can still reach, so it is as small as it can be. The rounds are limited: a cut that is
//! not the best is still correct.

const ROUNDS: usize = 16;
const NONE: u32 = u32::MAX;

/// One direction of a link. The other is its neighbour in [`Network::arcs`].
#[derive(Clone, Copy)]
struct Arc {
    to: u32,
    next: u32,
    capacity: f32,
}

#[derive(Clone, Copy)]
struct Node {
    balance: f32,
    first: u32,
    /// Its position in the queue of the latest search, if that reached it.
    rank: u32,
}

#[derive(Default)]
pub(super) struct Network {
    nodes: Vec<Node>,
    arcs: Vec<Arc>,
    queue: Vec<u32>,
}

impl Network {
    /// Starts again with what each node gains from being inside. An infinite gain or loss binds.
    pub fn reset(&mut self, gains: impl Iterator<Item = f32>) {
        self.arcs.clear();
        self.queue.clear();
        self.nodes.clear();
        self.nodes.extend(gains.map(|balance| Node {
            balance,
            first: NONE,
            rank: NONE,
        }));
    }

    /// Adds a cost for having the node inside.
    #[inline]
    pub fn charge(&mut self, node: u32, cost: f32) {
        self.nodes[node as usize].balance -= cost;
    }

    /// Adds the costs of having only the first node inside, and only the second.
    #[inline]
    pub fn link(&mut self, a: u32, b: u32, only_a: f32, only_b: f32) {
        let is_barred = |node: u32| self.nodes[node as usize].balance == f32::NEG_INFINITY;
        if is_barred(a) || is_barred(b) {
            self.charge(a, only_a);
            self.charge(b, only_b);
        } else if a != b {
            for (from, to, capacity) in [(a, b, only_a), (b, a, only_b)] {
                let first = &mut self.nodes[from as usize].first;
                let next = std::mem::replace(first, self.arcs.len() as u32);
                self.arcs.push(Arc { to, next, capacity });
            }
        }
    }

    pub fn solve(&mut self) {
        for _ in 0..ROUNDS {
            if !self.search(true) {
                return;
            }
            self.draw();
        }
        self.search(false);
    }

    #[inline]
    pub fn is_inside(&self, node: u32) -> bool {
        self.nodes[node as usize].rank != NONE
    }

    /// Goes breadth first from the surpluses, and says whether it met a deficit.
    fn search(&mut self, enters_deficits: bool) -> bool {
        self.queue.clear();
        for (index, node) in self.nodes.iter_mut().enumerate() {
            node.rank = NONE;
            if node.balance > 0.0 {
                node.rank = self.queue.len() as u32;
                self.queue.push(index as u32);
            }
        }
        let mut met = false;
        let mut done = 0;
        while let Some(&node) = self.queue.get(done) {
            done += 1;
            let mut next = self.nodes[node as usize].first;
            while let Some(arc) = self.arcs.get(next as usize) {
                next = arc.next;
                let to = &mut self.nodes[arc.to as usize];
                if arc.capacity > 0.0 && to.rank == NONE && (enters_deficits || to.balance >= 0.0) {
                    met |= to.balance < 0.0;
                    to.rank = self.queue.len() as u32;
                    self.queue.push(arc.to);
                }
            }
        }
        met
    }

    /// Passes each deficit on to nodes that the search reached earlier.
    fn draw(&mut self) {
        for &node in self.queue.iter().rev() {
            let Node {
                mut balance,
                first: mut index,
                rank,
            } = self.nodes[node as usize];
            while balance < 0.0
                && let Some(&Arc { to, next, .. }) = self.arcs.get(index as usize)
            {
                let giver = &mut self.nodes[to as usize];
                if giver.rank < rank {
                    let amount = self.arcs[index as usize ^ 1].capacity.min(-balance);
                    self.arcs[index as usize ^ 1].capacity -= amount;
                    self.arcs[index as usize].capacity += amount;
                    giver.balance -= amount;
                    balance += amount;
                }
                index = next;
            }
            self.nodes[node as usize].balance = balance;
        }
    }
}
