//! Disjunctive rules, the only statement that the layers know, and the names of their atoms.

use cardinal_formats::{Atom, Literal, OutputKind, Program};
use hashbrown::HashMap;

/// One of `head` holds if all of `body` does. No atom or literal is repeated in either.
#[derive(Clone, Debug)]
pub struct Rule {
    pub head: Vec<Atom>,
    pub body: Vec<Literal>,
}

fn distinct<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items: Vec<T> = items.into_iter().collect();
    items.sort_unstable();
    items.dedup();
    items
}

impl Rule {
    pub fn new(
        head: impl IntoIterator<Item = Atom>,
        body: impl IntoIterator<Item = Literal>,
    ) -> Self {
        let (head, body) = (distinct(head), distinct(body));
        Self { head, body }
    }

    /// The constraint that is identified with this clause.
    pub fn from_clause(literals: impl IntoIterator<Item = Literal>) -> Self {
        Self::new([], literals.into_iter().map(|literal| !literal))
    }

    /// The literals of the clause that the rule is identified with.
    pub fn clause(&self) -> impl Iterator<Item = Literal> + Clone {
        let head = self.head.iter().map(|atom| atom.positive());
        head.chain(self.body.iter().map(|&literal| !literal))
    }

    pub fn positive_body(&self) -> impl Iterator<Item = Literal> + Clone {
        self.body.iter().copied().filter(|one| one.is_positive())
    }

    /// What must hold for the rule to support `atom`: its body, and no other atom of its head.
    pub fn support_of(&self, atom: Atom) -> impl Iterator<Item = Literal> + Clone {
        let others = self.head.iter().filter(move |&&other| other != atom);
        (self.body.iter().copied()).chain(others.map(|other| other.negative()))
    }
}

/// The atoms so far, and what a trace calls them.
pub struct Names {
    /// By atom number, from 1.
    names: Vec<String>,
    companions: HashMap<(Atom, &'static str), Atom>,
}

impl Names {
    /// An atom without a name goes by its number.
    pub fn of(program: &Program) -> Self {
        let numbers = 1..=program.max_atom();
        let mut names: Vec<String> = numbers.map(|number| format!("#{number}")).collect();
        for output in program.outputs().iter() {
            if let &[literal] = output.condition
                && literal.is_positive()
                && output.kind != OutputKind::ShownTerm
            {
                names[literal.atom().index() - 1] = output.text.to_owned();
            }
        }
        Self {
            names,
            companions: HashMap::new(),
        }
    }

    pub fn atoms(&self) -> impl Iterator<Item = Atom> + use<> {
        (1..=self.names.len() as u32).map(Atom::new)
    }

    pub fn len(&self) -> usize {
        self.names.len()
    }

    pub fn get(&self, atom: Atom) -> &str {
        &self.names[atom.index() - 1]
    }

    pub fn fresh(&mut self, name: String) -> Atom {
        self.names.push(name);
        Atom::new(self.names.len() as u32)
    }

    /// The auxiliary atom that is written as `atom` with this mark, the same each time.
    pub fn companion(&mut self, atom: Atom, mark: &'static str) -> Atom {
        if let Some(&companion) = self.companions.get(&(atom, mark)) {
            return companion;
        }
        let companion = self.fresh(format!("{}{mark}", self.get(atom)));
        self.companions.insert((atom, mark), companion);
        companion
    }
}
