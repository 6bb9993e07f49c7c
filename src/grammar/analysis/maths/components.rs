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
    /// Where each ends among the members, and whether it is a cycle.
    ends: Vec<(u32, bool)>,
}

struct Visit {
    node: u32,
    place: u32,
    waiting: Range<u32>,
    first_waiting: u32,
    loops: bool,
}

impl Order {
    pub(crate) fn iter(&self) -> impl Iterator<Item = (&[u32], bool)> {
        let starts = std::iter::once(0).chain(self.ends.iter().map(|end| end.0));
        starts
            .zip(&self.ends)
            .map(|(start, &(end, cycles))| (&self.members[start as usize..end as usize], cycles))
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
                    let first_waiting = waiting.len() as u32;
                    low[node as usize] = place;
                    successors(node, &mut waiting);
                    let waiting = first_waiting..waiting.len() as u32;
                    path.push(Visit {
                        node,
                        place,
                        waiting,
                        first_waiting,
                        loops: false,
                    });
                }
                let Some(visit) = path.last_mut() else { break };
                let node = visit.node as usize;
                if let Some(&next) =
                    waiting[visit.waiting.start as usize..visit.waiting.end as usize].first()
                {
                    if low[next as usize] == UNSEEN {
                        entering = Some(next);
                    } else {
                        visit.waiting.start += 1;
                        visit.loops |= next == visit.node;
                        low[node] = low[node].min(low[next as usize]);
                    }
                    continue;
                }
                if low[node] == visit.place {
                    let cycles = visit.loops || stack.len() > visit.place as usize;
                    let members = stack.drain(visit.place as usize - 1..).rev();
                    order
                        .members
                        .extend(members.inspect(|&member| low[member as usize] = DONE));
                    order.ends.push((order.members.len() as u32, cycles));
                }
                waiting.truncate(visit.first_waiting as usize);
                path.pop();
            }
        }
        order
    }
}

#[cfg(test)]
mod tests {
    use super::Components;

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
