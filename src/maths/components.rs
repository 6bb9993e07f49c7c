//! Finds the cycles of a graph, and an order in which every node comes after what it leads to.

use std::ops::Range;

const UNSEEN: u32 = 0;
const DONE: u32 = u32::MAX;

/// Tarjan's algorithm with a stack of its own. It remembers what it has visited from call to call.
#[derive(Default)]
pub(crate) struct Components {
    /// For a node on the stack: the lowest place there, from 1, that it is known to reach.
    low: Vec<u32>,
}

/// Strongly connected components, each after all that it leads to.
#[derive(Default)]
pub(crate) struct Order {
    members: Vec<u32>,
    ends: Vec<End>,
}

/// Where a component ends among the members.
#[derive(Clone, Copy)]
struct End {
    at: u32,
    is_cycle: bool,
}

/// A node on the path from the root.
struct Visit {
    node: u32,
    /// On the stack, from 1.
    place: u32,
    /// Where its successors lie among those of the whole path.
    successors: Range<usize>,
    next_successor: usize,
    leads_to_itself: bool,
}

impl Order {
    /// The members of each, the first visited last, and whether they are a cycle.
    pub(crate) fn iter(&self) -> impl Iterator<Item = (&[u32], bool)> {
        let starts = std::iter::once(0).chain(self.ends.iter().map(|end| end.at));
        starts
            .zip(&self.ends)
            .map(|(start, end)| (&self.members[start as usize..end.at as usize], end.is_cycle))
    }

    pub(crate) fn nodes(&self) -> &[u32] {
        &self.members
    }
}

impl Components {
    /// The components that the roots lead to and that no earlier call gave.
    pub(crate) fn visit(
        &mut self,
        size: usize,
        roots: impl IntoIterator<Item = u32>,
        mut successors: impl FnMut(u32, &mut Vec<u32>),
    ) -> Order {
        self.low.resize(size, UNSEEN);
        let low = &mut self.low;
        let mut order = Order::default();
        let mut stack = Vec::new();
        let mut waiting = Vec::new();
        let mut path = Vec::<Visit>::new();
        for root in roots {
            let mut entering = (low[root as usize] == UNSEEN).then_some(root);
            loop {
                if let Some(node) = entering.take() {
                    stack.push(node);
                    let place = stack.len() as u32;
                    let first = waiting.len();
                    low[node as usize] = place;
                    successors(node, &mut waiting);
                    path.push(Visit {
                        node,
                        place,
                        successors: first..waiting.len(),
                        next_successor: first,
                        leads_to_itself: false,
                    });
                }
                let Some(visit) = path.last_mut() else { break };
                let node = visit.node as usize;
                if visit.next_successor < visit.successors.end {
                    let next = waiting[visit.next_successor];
                    if low[next as usize] == UNSEEN {
                        entering = Some(next);
                    } else {
                        visit.next_successor += 1;
                        visit.leads_to_itself |= next == visit.node;
                        low[node] = low[node].min(low[next as usize]);
                    }
                    continue;
                }
                if low[node] == visit.place {
                    let is_cycle = visit.leads_to_itself || stack.len() > visit.place as usize;
                    for member in stack.drain(visit.place as usize - 1..).rev() {
                        low[member as usize] = DONE;
                        order.members.push(member);
                    }
                    order.ends.push(End {
                        at: order.members.len() as u32,
                        is_cycle,
                    });
                }
                waiting.truncate(visit.successors.start);
                path.pop();
            }
        }
        order
    }
}

/// All the components of a graph, numbered so that edges never lead to a higher one.
pub(crate) struct Condensation {
    order: Order,
    /// By node.
    component: Vec<u32>,
}

impl Condensation {
    /// `edges` has the successors of each node.
    pub(crate) fn new(edges: &[Vec<u32>]) -> Self {
        let order = Components::default().visit(edges.len(), 0..edges.len() as u32, |node, out| {
            out.extend(&edges[node as usize])
        });
        let mut component = vec![0; edges.len()];
        for ((members, _), number) in order.iter().zip(0..) {
            for &member in members {
                component[member as usize] = number;
            }
        }
        Self { order, component }
    }

    /// The number of the node's component.
    pub(crate) fn of(&self, node: usize) -> u32 {
        self.component[node]
    }

    /// Whether some path leads from the node back to it.
    pub(crate) fn is_cyclic(&self, node: usize) -> bool {
        self.order.ends[self.of(node) as usize].is_cycle
    }

    pub(crate) fn order(&self) -> &Order {
        &self.order
    }

    /// The members of each cycle, the first visited last.
    pub(crate) fn cycles(&self) -> impl Iterator<Item = &[u32]> {
        self.order
            .iter()
            .filter_map(|(members, is_cycle)| is_cycle.then_some(members))
    }
}

#[cfg(test)]
mod tests {
    use super::{Components, Condensation};

    #[test]
    fn each_node_knows_its_component() {
        let graph = Condensation::new(&[vec![1], vec![2, 3], vec![1], vec![3, 4], vec![]]);
        let nodes = [0, 1, 2, 3, 4];
        assert_eq!(nodes.map(|node| graph.of(node)), [3, 2, 2, 1, 0]);
        assert_eq!(
            nodes.map(|node| graph.is_cyclic(node)),
            [false, true, true, true, false]
        );
    }

    #[test]
    fn cycles_come_after_what_they_lead_to() {
        let edges: [&[u32]; 5] = [&[1], &[2, 3], &[1], &[3, 4], &[]];
        let order =
            Components::default().visit(5, [0], |node, out| out.extend(edges[node as usize]));
        let expected: [(&[u32], bool); 4] =
            [(&[4], false), (&[3], true), (&[2, 1], true), (&[0], false)];
        assert!(order.iter().eq(expected));
    }
}
