//! Strongly connected components, by Tarjan's algorithm on an explicit stack.

use crate::lists::Lists;

const UNSEEN: u32 = u32::MAX;

/// Numbers each node's component. No edge leads to a component with a higher number.
pub(crate) fn strong_components(successors: &Lists<u32>) -> Vec<u32> {
    struct Visit {
        node: u32,
        next_edge: u32,
        entered: u32,
    }
    let nodes = successors.len();
    let mut component = vec![UNSEEN; nodes];
    let mut lowest = vec![UNSEEN; nodes];
    let (mut open, mut path) = (Vec::new(), Vec::new());
    let (mut clock, mut components) = (0, 0);
    for root in 0..nodes {
        let mut entering = (lowest[root] == UNSEEN).then_some(root as u32);
        loop {
            if let Some(node) = entering.take() {
                lowest[node as usize] = clock;
                open.push(node);
                path.push(Visit {
                    node,
                    next_edge: 0,
                    entered: clock,
                });
                clock += 1;
            }
            let Some(visit) = path.last_mut() else { break };
            let node = visit.node as usize;
            for &next in &successors[node][visit.next_edge as usize..] {
                if lowest[next as usize] == UNSEEN {
                    entering = Some(next);
                    break;
                }
                if component[next as usize] == UNSEEN {
                    lowest[node] = lowest[node].min(lowest[next as usize]);
                }
                visit.next_edge += 1;
            }
            if entering.is_some() {
                continue;
            }
            if lowest[node] == visit.entered {
                while let Some(member) = open.pop() {
                    component[member as usize] = components;
                    if member as usize == node {
                        break;
                    }
                }
                components += 1;
            }
            path.pop();
        }
    }
    component
}
