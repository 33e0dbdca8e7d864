//! Graphs whose edges may be negative, and their strongly connected components.

#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub to: usize,
    pub negative: bool,
}

const UNSEEN: usize = usize::MAX;

/// The components over the edges that `follow` accepts, each after those that it reaches (Tarjan's
/// algorithm, with an explicit stack), and the component of each node.
pub fn components(
    edges: &[Vec<Edge>],
    follow: impl Fn(&Edge) -> bool,
) -> (Vec<Vec<usize>>, Vec<usize>) {
    let (mut order, mut lowest) = (vec![UNSEEN; edges.len()], vec![0; edges.len()]);
    let (mut found, mut component) = (Vec::new(), vec![UNSEEN; edges.len()]);
    let (mut open, mut visits, mut counter) = (Vec::new(), Vec::new(), 0);
    for root in 0..edges.len() {
        if order[root] == UNSEEN {
            visits.push((root, 0));
        }
        while let Some((node, position)) = visits.pop() {
            if order[node] == UNSEEN {
                (order[node], lowest[node]) = (counter, counter);
                counter += 1;
                open.push(node);
            }
            match edges[node].get(position) {
                Some(edge) if follow(edge) && order[edge.to] == UNSEEN => {
                    visits.extend([(node, position), (edge.to, 0)])
                }
                Some(edge) => {
                    if follow(edge) && component[edge.to] == UNSEEN {
                        lowest[node] = lowest[node].min(lowest[edge.to]);
                    }
                    visits.push((node, position + 1));
                }
                None if lowest[node] == order[node] => {
                    let members =
                        open.split_off(open.partition_point(|&other| order[other] < order[node]));
                    members
                        .iter()
                        .for_each(|&member| component[member] = found.len());
                    found.push(members);
                }
                None => {}
            }
        }
    }
    (found, component)
}

/// For each node, whether its component has a cycle with an odd number of negative edges, and for
/// each node its component.
pub fn odd_components(edges: &[Vec<Edge>]) -> (Vec<bool>, Vec<usize>) {
    let (found, component) = components(edges, |_| true);
    let (mut parity, mut odd) = (vec![None; edges.len()], vec![false; found.len()]);
    for (index, members) in found.iter().enumerate() {
        let mut pending = vec![(members[0], false)];
        while let Some((node, reached)) = pending.pop() {
            match parity[node].replace(reached) {
                Some(earlier) => odd[index] |= earlier != reached,
                None => {
                    let inner = edges[node]
                        .iter()
                        .filter(|edge| component[edge.to] == index);
                    pending.extend(inner.map(|edge| (edge.to, reached != edge.negative)));
                }
            }
        }
    }
    (
        component.iter().map(|&index| odd[index]).collect(),
        component,
    )
}
