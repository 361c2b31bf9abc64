//! The one graph walk that every pass uses. It keeps its own stack, because logic can be very deep.

use std::collections::HashMap;
use std::hash::Hash;

/// Lists all that `roots` reach, each node once and after its `children`, or else the nodes of a cycle.
pub(crate) fn try_post_order<K: Clone + Eq + Hash>(
    roots: impl IntoIterator<Item = K>,
    mut children: impl FnMut(&K) -> Vec<K>,
) -> Result<Vec<K>, Vec<K>> {
    let mut order = Vec::new();
    let mut finished: HashMap<K, bool> = HashMap::new();
    let mut path: Vec<(K, std::vec::IntoIter<K>)> = Vec::new();
    let mut roots = roots.into_iter();
    loop {
        let next = match path.last_mut() {
            Some((_, waiting)) => waiting.next(),
            None => roots.next(),
        };
        let Some(node) = next else {
            let Some((node, _)) = path.pop() else { return Ok(order) };
            finished.insert(node.clone(), true);
            order.push(node);
            continue;
        };
        match finished.get(&node) {
            Some(true) => {}
            Some(false) => return Err(path.into_iter().map(|(k, _)| k).skip_while(|k| *k != node).collect()),
            None => {
                finished.insert(node.clone(), false);
                let waiting = children(&node).into_iter();
                path.push((node, waiting));
            }
        }
    }
}

/// [`try_post_order`] for a graph that is known to have no cycle.
pub(crate) fn post_order<K: Clone + Eq + Hash>(
    roots: impl IntoIterator<Item = K>,
    children: impl FnMut(&K) -> Vec<K>,
) -> Vec<K> {
    try_post_order(roots, children).unwrap_or_else(|_| unreachable!("a checked circuit has no loop"))
}
