//! Reads an answer off the machine's present proof.

use hashbrown::{HashMap, HashSet};

use super::{Answer, Reason, Step, wording};
use crate::engine::{Kind, Machine, Node, NodeId, Residue};
use crate::term::{Flavour, Tag, Term, Writer};
use crate::{Detail, Error, Options};

pub struct Reader<'a> {
    machine: &'a mut Machine,
    options: &'a Options,
    writer: Writer,
    /// The constraints on the nodes being written, and for each variable those that mention it.
    constraints: Vec<Term>,
    mentions: HashMap<Term, Vec<usize>>,
}

impl<'a> Reader<'a> {
    pub fn new(machine: &'a mut Machine, names: &[String], options: &'a Options) -> Self {
        let mut writer = Writer::default();
        writer.decimals = options.decimals.map(usize::from);
        let head = machine.store.resolve(machine.nodes[0].term);
        for (position, name) in names.iter().enumerate() {
            writer.name(machine.store.argument(head, position), name);
        }
        Self {
            machine,
            options,
            writer,
            constraints: Vec::new(),
            mentions: HashMap::new(),
        }
    }

    pub fn bindings(&mut self, names: &[String]) -> Answer {
        let head = self.machine.store.resolve(self.machine.nodes[0].term);
        let store = &self.machine.store;
        let values = store
            .arguments(head)
            .iter()
            .map(|&value| self.writer.term(store, value));
        let bindings = names.iter().cloned().zip(values).collect();
        let constraints = self.machine.constraints_on(&[head], Residue::All);
        let mut constraints = self.writer.literals(&self.machine.store, &constraints);
        constraints.sort_by_cached_key(|text| {
            (text.contains(" #<") || text.contains(" #=<"), text.clone())
        });
        Answer {
            bindings,
            constraints,
            ..Answer::default()
        }
    }

    /// The literals that tell this model from others, in a fixed order.
    pub fn assumptions(&mut self) -> Vec<String> {
        let mut writer = self.writer.clone();
        let written = self.machine.chosen().map(|node| {
            let mut text = String::new();
            writer.literal(&self.machine.store, node.term, node.negated, &mut text);
            text
        });
        let mut literals: Vec<String> = written.collect();
        literals.sort_unstable();
        literals.dedup();
        literals
    }

    /// Adds the model and the justification, as far as they are wanted.
    pub fn explain(mut self, answer: &mut Answer) -> Result<(), Error> {
        if !self.options.model && self.options.justification.is_none() {
            return Ok(());
        }
        self.machine.complete_proof()?;
        if self.options.model {
            let mut nodes = self.literal_nodes();
            nodes.retain(|node| !self.machine.rules.has_show || self.is_shown(node));
            self.find_constraints(&nodes);
            answer.model = self.model(&nodes)?;
        }
        if let Some(detail) = self.options.justification {
            let nodes = self.literal_nodes();
            self.find_constraints(&nodes);
            answer.justification = self.justification(detail)?;
        }
        Ok(())
    }

    /// The nodes that put a visible literal into the model, with their terms frozen.
    fn literal_nodes(&mut self) -> Vec<Node> {
        let visible = self
            .machine
            .nodes
            .iter()
            .filter(|node| node.kind.is_literal() && self.is_visible(node));
        let mut nodes: Vec<Node> = visible.copied().collect();
        for node in &mut nodes {
            node.term = self.machine.store.freeze(node.term);
        }
        nodes
    }

    /// Projects the constraints onto the variables of these nodes.
    fn find_constraints(&mut self, nodes: &[Node]) {
        let terms: Vec<Term> = nodes
            .iter()
            .map(|node| node.term)
            .filter(|term| !term.is_interned())
            .collect();
        self.constraints = self.machine.constraints_on(&terms, Residue::Local);
        self.mentions.clear();
        for (index, &constraint) in self.constraints.iter().enumerate() {
            for variable in self.machine.store.leaves(&[constraint], Tag::Variable) {
                self.mentions.entry(variable).or_default().push(index);
            }
        }
    }

    /// A node, with its term resolved.
    fn node(&self, index: usize) -> Node {
        let mut node = self.machine.nodes[index];
        node.term = self.machine.store.resolve(node.term);
        node
    }

    /// Whether a node is about one of the program's own predicates, and of a sign that is wanted.
    fn is_visible(&self, node: &Node) -> bool {
        let functor = self.machine.functor_of(node.term);
        let is_own =
            self.machine.store.symbols.flavour(functor) != Flavour::Hidden && !functor.is_builtin();
        is_own && !(node.negated && self.options.positive_only)
    }

    fn is_shown(&self, node: &Node) -> bool {
        self.machine
            .rules
            .predicate(self.machine.functor_of(node.term))
            .shown[usize::from(node.negated)]
    }

    /// The constraints to write beside a node.
    fn qualifiers(&mut self, node: &Node) -> Vec<Term> {
        let mut qualifiers = self.machine.store.items(node.conditions);
        if node.kind.is_literal() && !node.term.is_interned() {
            let variables = self.machine.store.leaves(&[node.term], Tag::Variable);
            let mut indexes: Vec<usize> = variables
                .iter()
                .filter_map(|variable| self.mentions.get(variable))
                .flatten()
                .copied()
                .collect();
            indexes.sort_unstable();
            indexes.dedup();
            qualifiers.extend(indexes.into_iter().map(|index| self.constraints[index]));
        }
        qualifiers
    }

    fn literal(&mut self, node: &Node) -> String {
        let (mut text, qualifiers) = (String::with_capacity(96), self.qualifiers(node));
        let store = &self.machine.store;
        if node.kind == Kind::Impossible {
            return self.writer.literals(store, &qualifiers).join(", ");
        }
        self.writer
            .literal(store, node.term, node.negated, &mut text);
        if !qualifiers.is_empty() {
            text += &format!(
                " | {{{}}}",
                self.writer.literals(store, &qualifiers).join(", ")
            );
        }
        text
    }

    fn model(&mut self, nodes: &[Node]) -> Result<Vec<String>, Error> {
        let mut model = Vec::with_capacity(nodes.len());
        let (mut ground, mut general) = (HashSet::with_capacity(nodes.len()), HashSet::new());
        for node in nodes {
            self.machine.stopped()?;
            if !node.term.is_interned() || node.conditions != Term::NIL {
                let text = self.literal(node);
                model.extend(general.insert(text.clone()).then_some(text));
            } else if ground.insert(node.literal()) {
                model.push(self.literal(node));
            }
        }
        Ok(model)
    }

    /// The kind of step that a node becomes, if it becomes one.
    fn reason(&self, node: &Node, detail: Detail) -> Option<Reason> {
        let reason = match node.kind {
            Kind::Root | Kind::Pending => return None,
            Kind::Check => return Some(Reason::Check),
            Kind::Constraint => return Some(Reason::Constraint),
            Kind::Impossible => return Some(Reason::Unsatisfiable),
            Kind::Call | Kind::Absent | Kind::Tabled => Reason::Rule,
            Kind::Proved => Reason::Proved,
            Kind::Assumed => Reason::Assumed,
            Kind::Cases => Reason::Cases,
        };
        let has_wording = |negated| {
            self.machine
                .rules
                .wordings
                .contains_key(&(self.machine.functor_of(node.term), negated))
        };
        let is_named = || self.is_shown(node) || has_wording(false) || has_wording(node.negated);
        (self.is_visible(node) && (detail != Detail::Named || is_named())).then_some(reason)
    }

    fn justification(&mut self, detail: Detail) -> Result<Vec<Step>, Error> {
        // Children as linked lists, latest first, which is the order that the stack below needs.
        let count = self.machine.nodes.len();
        let (mut last_child, mut before) = (vec![None; count], vec![None; count]);
        for (index, node) in self.machine.nodes.iter().enumerate().skip(1) {
            before[index] = last_child[node.parent.index()].replace(index);
        }
        let (mut steps, mut pending) = (Vec::<Step>::new(), vec![(NodeId::ROOT.index(), 0)]);
        while let Some((index, mut depth)) = pending.pop() {
            self.machine.stopped()?;
            let node = self.node(index);
            if let Some(reason) = self.reason(&node, detail) {
                let step = self.step(&node, reason, depth);
                // An abducible rests on nothing but its own assumption.
                let caller = self
                    .machine
                    .functor_of(self.machine.nodes[node.parent.index()].term);
                let is_partner = self.machine.rules.predicate(caller).is_partner;
                let is_abduced = |above: &mut Step| {
                    is_partner && above.depth + 1 == depth && above.literal == step.literal
                };
                let depth_now = steps.pop_if(is_abduced).map_or(depth, |above| above.depth);
                steps.push(Step {
                    depth: depth_now,
                    ..step
                });
                depth += 1;
            }
            pending.extend(
                std::iter::successors(last_child[index], |&child| before[child])
                    .map(|child| (child, depth)),
            );
        }
        Ok(steps)
    }

    fn step(&mut self, node: &Node, reason: Reason, depth: usize) -> Step {
        if reason == Reason::Check {
            let rules = &self.machine.rules;
            let clause = rules.predicate(self.machine.functor_of(node.term)).clauses[0];
            let literal = rules.position(rules.clause(clause).place);
            return Step {
                depth,
                reason,
                sentence: format!("the statement at {literal} is respected"),
                literal,
            };
        }
        let (literal, qualifiers) = (self.literal(node), self.qualifiers(node));
        let Machine { store, rules, .. } = self.machine;
        let sentence = wording::Speaker {
            store,
            rules,
            writer: &mut self.writer,
        }
        .step(reason, node.literal(), &qualifiers);
        Step {
            depth,
            reason,
            literal,
            sentence,
        }
    }
}
