//! The cycles of a directed graph.

/// Strongly connected components, numbered so that edges never lead to a higher one.
pub(super) struct Components {
    component: Vec<u32>,
    members: Vec<Vec<u32>>,
    cyclic: Vec<bool>,
}

impl Components {
    /// Tarjan's algorithm, with its own stack.
    pub(super) fn new(edges: &[Vec<u32>]) -> Self {
        const NONE: u32 = u32::MAX;
        let mut found = Self {
            component: vec![NONE; edges.len()],
            members: Vec::new(),
            cyclic: Vec::new(),
        };
        let mut lowest = vec![NONE; edges.len()];
        let mut unplaced = Vec::new();
        // Each entry is a node, its height among the unplaced, and the next of its edges to follow.
        let mut path: Vec<(usize, u32, usize)> = Vec::new();
        for root in 0..edges.len() {
            let mut entering = (lowest[root] == NONE).then_some(root);
            loop {
                if let Some(node) = entering.take() {
                    lowest[node] = unplaced.len() as u32;
                    path.push((node, lowest[node], 0));
                    unplaced.push(node as u32);
                }
                let Some((node, height, next)) = path.last_mut() else {
                    break;
                };
                match edges[*node].get(*next).map(|&target| target as usize) {
                    Some(target) if lowest[target] == NONE => entering = Some(target),
                    Some(target) => {
                        if found.component[target] == NONE {
                            lowest[*node] = lowest[*node].min(lowest[target]);
                        }
                        *next += 1;
                    }
                    None => {
                        if lowest[*node] == *height {
                            let members = unplaced.split_off(*height as usize);
                            let number = found.members.len() as u32;
                            members
                                .iter()
                                .for_each(|&member| found.component[member as usize] = number);
                            found
                                .cyclic
                                .push(members.len() > 1 || edges[*node].contains(&(*node as u32)));
                            found.members.push(members);
                        }
                        path.pop();
                    }
                }
            }
        }
        found
    }

    pub(super) fn of(&self, node: usize) -> u32 {
        self.component[node]
    }

    /// Whether some path leads from the node back to it.
    pub(super) fn is_cyclic(&self, node: usize) -> bool {
        self.cyclic[self.of(node) as usize]
    }

    /// Each comes after all that it leads to.
    pub(super) fn in_order(&self) -> &[Vec<u32>] {
        &self.members
    }
}

#[cfg(test)]
mod tests {
    use super::Components;

    #[test]
    fn cycles_are_grouped_and_come_after_what_they_lead_to() {
        let components = Components::new(&[vec![1], vec![2, 3], vec![1], vec![3, 4], vec![]]);
        assert_eq!(
            components.in_order(),
            [vec![4], vec![3], vec![1, 2], vec![0]]
        );
        assert_eq!(
            [0, 1, 2, 3, 4].map(|node| components.is_cyclic(node)),
            [false, true, true, true, false]
        );
    }
}
