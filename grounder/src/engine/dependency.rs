//! Orders rules and sets so that each is grounded after all that it can be.
//!
//! A body atom depends on the head atoms that unify with it. Units go in the order of the strongly
//! connected components of that graph, and within one in the order of the components of its
//! positive edges, as in gringo. Atoms that look alike share a node, which keeps the graph small.

use crate::rule::{Atom, Literal, Rule, Set, Sign};
use crate::store::{Predicate, SliceTable, Symbol, Symbols};
use crate::term::Term;
use hashbrown::HashMap;

/// A rule or a set.
#[derive(Debug)]
pub enum Unit {
    Rule(Rule),
    Set(Box<Set>),
}

/// Units that must be grounded together.
#[derive(Debug, Default)]
pub struct Component {
    pub units: Vec<Unit>,
    /// The nodes that read what each node gives. The units are the first nodes.
    pub readers: Graph,
}

/// Lists of successors, end to end.
#[derive(Debug, Default)]
pub struct Graph {
    starts: Vec<u32>,
    targets: Vec<u32>,
}

impl Graph {
    fn new(nodes: usize, edges: impl Iterator<Item = (u32, u32)> + Clone) -> Self {
        let mut starts = vec![0; nodes + 2];
        edges
            .clone()
            .for_each(|(from, _)| starts[from as usize + 2] += 1);
        (1..starts.len()).for_each(|node| starts[node] += starts[node - 1]);
        let mut targets = vec![0; starts[nodes + 1] as usize];
        for (from, to) in edges {
            targets[starts[from as usize + 1] as usize] = to;
            starts[from as usize + 1] += 1;
        }
        starts.pop();
        Self { starts, targets }
    }

    /// The successors of a node.
    pub fn successors(&self, node: u32) -> &[u32] {
        match self.starts.get(node as usize..node as usize + 2) {
            Some(&[start, end]) => &self.targets[start as usize..end as usize],
            _ => &[],
        }
    }

    /// The component of each node, successors first, by Tarjan's algorithm without recursion.
    fn components(&self) -> Vec<u32> {
        const NONE: u32 = u32::MAX;
        let nodes = self.starts.len() - 1;
        let (mut low, mut components) = (vec![NONE; nodes], vec![NONE; nodes]);
        let (mut open, mut path, mut count) = (Vec::new(), Vec::new(), 0);
        for root in 0..nodes as u32 {
            let mut entering = (low[root as usize] == NONE).then_some(root);
            loop {
                if let Some(node) = entering.take() {
                    low[node as usize] = open.len() as u32;
                    path.push((node as usize, open.len(), self.successors(node)));
                    open.push(node);
                }
                let Some((node, depth, successors)) = path.last_mut() else {
                    break;
                };
                match successors.first().map(|&next| next as usize) {
                    Some(next) if low[next] == NONE => entering = Some(next as u32),
                    Some(next) => {
                        if components[next] == NONE {
                            low[*node] = low[*node].min(low[next]);
                        }
                        *successors = &successors[1..];
                    }
                    None => {
                        if low[*node] as usize == *depth {
                            open.drain(*depth..)
                                .for_each(|member| components[member as usize] = count);
                            count += 1;
                        }
                        path.pop();
                    }
                }
            }
        }
        components
    }
}

/// The distinct patterns of head atoms, or of body atoms.
#[derive(Default)]
struct Patterns {
    keys: SliceTable,
    /// An atom of each, and whether it is ground.
    examples: Vec<(Atom, bool)>,
    key: Vec<Symbol>,
}

impl Patterns {
    fn add(&mut self, atom: &Atom) -> u32 {
        fn encode(terms: &[Term], key: &mut Vec<Symbol>) {
            for term in terms {
                match term {
                    Term::Value(value) => key.extend([Symbol(0), *value]),
                    Term::Function(functor, arguments) => {
                        key.extend([functor.word(), Symbol(arguments.len() as u32)]);
                        encode(arguments, key);
                    }
                    _ => key.push(Symbol(1)),
                }
            }
        }
        self.key.clear();
        self.key.push(Symbol(atom.predicate.index() as u32));
        encode(&atom.arguments, &mut self.key);
        let (id, is_new) = self.keys.intern(self.key.iter().copied());
        if is_new {
            let is_ground = atom
                .arguments
                .iter()
                .all(|term| matches!(term, Term::Value(_)));
            self.examples.push((atom.clone(), is_ground));
        }
        id
    }

    /// For each predicate, its patterns that are not ground, and those that are.
    fn by_predicate(&self) -> HashMap<Predicate, [Vec<u32>; 2]> {
        let mut lists: HashMap<_, [Vec<u32>; 2]> = HashMap::new();
        for (id, (atom, is_ground)) in (0..).zip(&self.examples) {
            lists.entry(atom.predicate).or_default()[usize::from(*is_ground)].push(id);
        }
        lists
    }
}

/// Whether two terms may be equal, with every variable taken as a different one.
fn may_unify(left: &Term, right: &Term, symbols: &Symbols) -> bool {
    match (left, right) {
        (Term::Value(left), Term::Value(right)) => left == right,
        (Term::Function(f, left), Term::Function(g, right)) => {
            (f, left.len()) == (g, right.len())
                && left
                    .iter()
                    .zip(right)
                    .all(|(a, b)| may_unify(a, b, symbols))
        }
        (Term::Function(functor, terms), Term::Value(value))
        | (Term::Value(value), Term::Function(functor, terms)) => {
            let values = symbols.arguments(*value, *functor, terms.len());
            values.is_some_and(|values| {
                terms
                    .iter()
                    .zip(values)
                    .all(|(term, &value)| may_unify(term, &Term::Value(value), symbols))
            })
        }
        _ => true,
    }
}

impl Unit {
    fn heads(&self, set_head: impl FnOnce(&Set) -> Atom) -> Vec<Atom> {
        match self {
            Self::Rule(rule) if rule.head.effect.derives() => rule.head.atoms.clone(),
            Self::Rule(_) => Vec::new(),
            Self::Set(set) => vec![set_head(set)],
        }
    }

    fn for_each_atom(&mut self, mut visit: impl FnMut(&Atom, Sign, &mut bool)) {
        let mut body = |rule: &mut Rule| {
            for literal in &mut rule.body {
                if let Literal::Atom { atom, sign, open } = literal {
                    visit(atom, *sign, open);
                }
            }
        };
        match self {
            Self::Rule(rule) => body(rule),
            Self::Set(set) => {
                for element in &mut set.elements {
                    body(&mut element.condition);
                    element.consequents.iter_mut().for_each(&mut body);
                }
            }
        }
    }
}

/// An atom that unifies with every atom of its predicate.
fn any_atom(predicate: Predicate) -> Atom {
    let arguments = vec![Term::Pool(Vec::new())];
    Atom {
        predicate,
        arguments,
    }
}

/// The nodes are the units, then the body patterns, the head patterns, and a hub for each
/// predicate that has too many patterns to try in pairs. An edge leads to what a node needs.
struct Network {
    /// With whether each is positive.
    edges: Vec<(u32, u32, bool)>,
    nodes: u32,
    /// The node of each body atom, in the order of [`Unit::for_each_atom`].
    occurrences: Vec<u32>,
}

impl Network {
    fn new(units: &mut [Unit], symbols: &Symbols) -> Self {
        let (mut bodies, mut heads) = (Patterns::default(), Patterns::default());
        let (mut edges, mut occurrences) = (Vec::new(), Vec::new());
        let first_body = units.len() as u32;
        for (node, unit) in (0..).zip(units.iter_mut()) {
            unit.for_each_atom(|atom, sign, _| {
                occurrences.push(first_body + bodies.add(atom));
                edges.push((
                    node,
                    occurrences[occurrences.len() - 1],
                    sign == Sign::Positive,
                ));
            });
            if let Unit::Set(set) = unit {
                edges.push((node, first_body + bodies.add(&any_atom(set.groups)), true));
            }
        }
        let first_head = first_body + bodies.keys.len();
        for (node, unit) in (0..).zip(units.iter()) {
            for atom in unit.heads(|set| any_atom(set.results)) {
                edges.push((first_head + heads.add(&atom), node, true));
            }
        }
        let mut network = Self {
            edges,
            nodes: first_head + heads.keys.len(),
            occurrences,
        };
        network.connect((&bodies, first_body), (&heads, first_head), symbols);
        network
    }

    fn connect(
        &mut self,
        (bodies, first_body): (&Patterns, u32),
        (heads, first_head): (&Patterns, u32),
        symbols: &Symbols,
    ) {
        let (readers, writers) = (bodies.by_predicate(), heads.by_predicate());
        let mut hubs = HashMap::new();
        for (body, (atom, is_ground)) in (0..).zip(&bodies.examples) {
            let (Some([general, ground]), [general_readers, ground_readers]) =
                (writers.get(&atom.predicate), &readers[&atom.predicate])
            else {
                continue;
            };
            let pairs = general_readers.len() * (general.len() + ground.len())
                + ground_readers.len() * general.len();
            if pairs > 250_000 + 32 * (ground.len() + ground_readers.len()) {
                let hub = *hubs.entry(atom.predicate).or_insert_with(|| {
                    let to_heads = general
                        .iter()
                        .chain(ground)
                        .map(|head| (self.nodes, first_head + head, true));
                    self.edges.extend(to_heads);
                    self.nodes += 1;
                    self.nodes - 1
                });
                self.edges.push((first_body + body, hub, true));
                continue;
            }
            let same = heads
                .keys
                .find(bodies.keys.get(body).iter().copied())
                .filter(|_| *is_ground);
            let unifies = |head: &u32| {
                let other = &heads.examples[*head as usize].0;
                atom.arguments
                    .iter()
                    .zip(&other.arguments)
                    .all(|(a, b)| may_unify(a, b, symbols))
            };
            let candidates = general
                .iter()
                .chain(if *is_ground { &[][..] } else { ground });
            for head in candidates.copied().filter(unifies).chain(same) {
                self.edges
                    .push((first_body + body, first_head + head, true));
            }
        }
    }

    fn graph(&self, only_positive: bool) -> Graph {
        let edges = self
            .edges
            .iter()
            .filter(move |edge| edge.2 || !only_positive);
        Graph::new(self.nodes as usize, edges.map(|edge| (edge.0, edge.1)))
    }
}

/// The components in the order in which to ground them. Marks the literals that are open.
pub fn order(mut units: Vec<Unit>, symbols: &Symbols) -> Vec<Component> {
    let network = Network::new(&mut units, symbols);
    let graph = network.graph(false);
    let ranks: Vec<_> = graph
        .components()
        .into_iter()
        .zip(network.graph(true).components())
        .collect();

    // The rank of the last unit that can give rows to each node: one pass settles the heads and
    // the hubs, and a second the bodies.
    let mut last: Vec<_> = (0..ranks.len())
        .map(|node| (node < units.len()).then_some(ranks[node]))
        .collect();
    for _ in 0..2 {
        for node in units.len()..ranks.len() {
            last[node] = graph
                .successors(node as u32)
                .iter()
                .filter_map(|&next| last[next as usize])
                .max();
        }
    }
    let mut occurrences = network.occurrences.iter();
    for (unit, &rank) in units.iter_mut().zip(&ranks) {
        unit.for_each_atom(|_, _, open| {
            *open = occurrences
                .next()
                .is_some_and(|&node| last[node as usize] >= Some(rank))
        });
    }

    let mut nodes: Vec<u32> = (0..network.nodes).collect();
    nodes.sort_by_key(|&node| ranks[node as usize]);
    let mut units: Vec<_> = units.into_iter().map(Some).collect();
    let mut places = vec![0; nodes.len()];
    let mut components = Vec::new();
    for members in nodes.chunk_by(|&a, &b| ranks[a as usize] == ranks[b as usize]) {
        let own = members
            .iter()
            .filter_map(|&node| units.get_mut(node as usize)?.take());
        let mut component = Component {
            units: own.collect(),
            ..Component::default()
        };
        if members.len() > 1 {
            (0..)
                .zip(members)
                .for_each(|(place, &node)| places[node as usize] = place);
            let edges = members
                .iter()
                .flat_map(|&node| graph.successors(node).iter().map(move |&next| (next, node)));
            let inner = edges.filter(|&(a, b)| ranks[a as usize] == ranks[b as usize]);
            component.readers = Graph::new(
                members.len(),
                inner.map(|(a, b)| (places[a as usize], places[b as usize])),
            );
        }
        if !component.units.is_empty() {
            components.push(component);
        }
    }
    components
}
