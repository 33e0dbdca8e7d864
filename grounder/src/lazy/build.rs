//! Compiles constraints into a matcher, once all their atoms are known.

use super::account::{AFFORDABLE, Account};
use super::chains::Chains;
use super::code::{Code, Values};
use super::matcher::{Matcher, Memory, State, Trigger};
use super::search::{Join, World};
use super::select::Laziness;
use super::translate::Tables;
use crate::join::poll;
use crate::plan::{Part, Problem, Statistics, compile, parts_of};
use crate::rule::{Atom, Literal, Rule, Sign};
use crate::source::{Message, Outcome, Span, Texts};
use crate::store::{Predicate, Store, Symbol, Symbols};
use crate::term::{Term, Variable, variables_of};
use cardinal_formats::Control;

/// A matcher in the making.
#[derive(Debug, Default)]
pub struct Builder {
    tables: Tables,
    last_atom: u32,
    /// Whether a constraint may be grounded during the search.
    adapts: bool,
    accounts: Vec<Account>,
    spans: Vec<Span>,
    openers: Vec<(Span, Join)>,
    triggers: Vec<Trigger>,
    firings: Chains<(u32, u32)>,
}

impl Builder {
    /// A builder with no constraints.
    pub fn new(laziness: Laziness) -> Self {
        Self {
            adapts: laziness != Laziness::Always,
            ..Self::default()
        }
    }

    /// Whether [`Builder::describe`] has been called for this predicate.
    pub fn knows(&self, predicate: Predicate) -> bool {
        self.tables.codes.contains_key(&predicate)
    }

    /// Gives the literal of each row of a predicate; none for a fact.
    pub fn describe(
        &mut self,
        predicate: Predicate,
        literals: impl Iterator<Item = Option<cardinal_formats::Literal>>,
    ) {
        let code = |literal: Option<_>| literal.map_or(Code::TRUE, Code::of);
        let codes: Vec<_> = literals.map(code).collect();
        let atoms = codes.iter().map(|code| code.0 / 2);
        self.last_atom = atoms.fold(self.last_atom, u32::max);
        self.tables.codes.insert(predicate, codes);
    }

    /// The greatest atom that was described, if there is one.
    pub fn last_atom(&self) -> Option<cardinal_formats::Literal> {
        Code(2 * self.last_atom).literal()
    }

    /// Adds a constraint whose predicates have all been described.
    pub fn add(
        &mut self,
        (rule, span): (Rule, Span),
        store: &mut Store,
        statistics: &mut Statistics,
        control: &Control,
    ) -> Outcome {
        let rule = with_plain_atoms(rule);
        self.spans.push(span);
        let joins = self.joins(&rule, store, statistics);
        // With two conditions, remembering the targets is as good as storing the clauses.
        let (adapts, firings) = (self.adapts && joins.len() > 2, self.firings.len());
        (self.openers).extend(joins.into_iter().map(|join| (span, join)));
        for (position, literal) in rule.body.iter().enumerate() {
            poll(control)?;
            let Literal::Atom { atom, sign, .. } = literal else {
                continue;
            };
            if store.relation(atom.predicate).has_only_facts() {
                continue;
            }
            let given = variables_of(&atom.arguments);
            let others = [&rule.body[..position], &rule.body[position + 1..]].concat();
            let rest = Rule::new(rule.origin, &given, rule.head.clone(), others);
            let mut trigger = Trigger {
                constraint: self.accounts.len(),
                joins: self.joins(&rest, store, statistics),
                arguments: Vec::new(),
                width: given.len(),
                memories: Vec::new(),
            };
            self.watch(&mut trigger, atom, *sign, store);
            self.triggers.push(trigger);
        }
        let rows = self.firings.len() - firings;
        let account = adapts.then(|| self.account(&rule, rows, store, statistics));
        self.accounts.push(account.flatten().unwrap_or_default());
        if self.firings.len().max(self.tables.listings.len()) >= u32::MAX as usize {
            return Err(Message::at(span, "this constraint reads too many atoms").into());
        }
        Ok(())
    }

    /// The matcher, which takes over the terms and the sources.
    pub fn finish(self, symbols: Symbols, texts: Texts, control: Control) -> Matcher {
        Matcher {
            world: World {
                symbols,
                indexes: self.tables.indexes,
                lookups: self.tables.lookups,
                matrices: self.tables.matrices,
                cells: self.tables.cells,
                values: Values::new(self.last_atom),
                control,
                steps: 0,
            },
            accounts: self.accounts,
            texts,
            spans: self.spans,
            openers: self.openers,
            triggers: self.triggers,
            firings: self.firings,
            listings: self.tables.listings,
            last_atom: self.last_atom,
            state: State::default(),
        }
    }

    /// The account of a constraint, if it is small enough to be grounded later.
    fn account(
        &mut self,
        rule: &Rule,
        rows: usize,
        store: &mut Store,
        statistics: &mut Statistics,
    ) -> Option<Account> {
        let parts = parts_of(rule, store, statistics);
        let order = Problem::new(&parts, rule, &[]).solve(None);
        let order = order.filter(|order| order.rows <= AFFORDABLE)?;
        let plan = compile(rule, &parts, &order.sequence, store);
        Some(Account::new(
            self.tables.join(plan, false, store),
            order.rows,
            rows,
        ))
    }

    /// Has each row that matches an atom set off the next trigger.
    fn watch(&mut self, trigger: &mut Trigger, atom: &Atom, sign: Sign, store: &Store) {
        let (relation, given) = (
            store.relation(atom.predicate),
            variables_of(&atom.arguments),
        );
        let mut values = vec![Symbol::ABSENT; given.last().map_or(0, |last| last.index() + 1)];
        let mut rows = 0;
        for (row, &code) in (0..).zip(&self.tables.codes[&atom.predicate]) {
            values.fill(Symbol::ABSENT);
            if code != Code::TRUE && bind(&atom.arguments, relation.row(row), &mut values, store) {
                let code = code.negated_if(sign == Sign::Negative);
                self.firings.push(code, (self.triggers.len() as u32, rows));
                (trigger.arguments).extend(given.iter().map(|variable| values[variable.index()]));
                rows += 1;
            }
        }
        if trigger.joins.len() == 1 {
            trigger.memories = vec![Memory::Unused; rows as usize];
        }
    }

    /// A join for each literal that can be false, with that as its target. The cheapest is first.
    fn joins(&mut self, rule: &Rule, store: &mut Store, statistics: &mut Statistics) -> Vec<Join> {
        let parts = parts_of(rule, store, statistics);
        let mut plans = Vec::new();
        for target in (0..parts.len()).filter(|&target| parts[target].is_conditional) {
            let mut parts = parts.clone();
            (parts.iter_mut().enumerate())
                .filter(|(position, part)| *position != target && part.is_conditional)
                .for_each(|(_, part)| require_true(part));
            let order = Problem::new(&parts, rule, &[]).solve(None);
            let order = order.expect("every rule is safe");
            plans.push((order.cost, compile(rule, &parts, &order.sequence, store)));
        }
        plans.sort_by(|a, b| a.0.total_cmp(&b.0));
        // The matcher remembers what a lone join finds, whatever the assignment: it must not sieve.
        let may_sieve = plans.len() > 1;
        let join = |(_, plan)| self.tables.join(plan, may_sieve, store);
        plans.into_iter().map(join).collect()
    }
}

/// Plans a part as one of which only the true rows count. Those are guessed to be a few for each
/// value of its widest column, as in a function or a sparse graph.
fn require_true(part: &mut Part) {
    part.is_conditional = false;
    let estimate = &mut part.estimate;
    let widest = (estimate.distinct.iter()).fold(1.0, |widest, column| column.1.max(widest));
    estimate.rows = (estimate.rows / 4.0).min(2.0 * widest).max(1.0);
}

/// An equivalent constraint in which any atom can bind its variables: it has no double negation,
/// and no arithmetic in a negative atom.
fn with_plain_atoms(mut rule: Rule) -> Rule {
    fn lift(terms: &mut [Term], variables: &mut Vec<Variable>, equations: &mut Vec<Literal>) {
        for term in terms {
            match term {
                Term::Value(_) | Term::Variable(_) => {}
                Term::Function(_, arguments) => lift(arguments, variables, equations),
                _ => {
                    let fresh = Variable(variables.len() as u32);
                    variables.push(fresh);
                    let value = std::mem::replace(term, Term::Variable(fresh));
                    equations.push(Literal::assignment(fresh, value));
                }
            }
        }
    }
    let mut equations = Vec::new();
    for literal in &mut rule.body {
        if let Literal::Atom { atom, sign, .. } = literal {
            lift(&mut atom.arguments, &mut rule.variables, &mut equations);
            if *sign == Sign::Double {
                *sign = Sign::Positive;
            }
        }
    }
    rule.body.append(&mut equations);
    rule
}

/// Whether terms without arithmetic match a row. Binds their variables in `values`.
fn bind(terms: &[Term], row: &[Symbol], values: &mut [Symbol], store: &Store) -> bool {
    terms.iter().zip(row).all(|(term, &symbol)| match term {
        Term::Variable(variable) => {
            let before = std::mem::replace(&mut values[variable.index()], symbol);
            before == Symbol::ABSENT || before == symbol
        }
        Term::Function(functor, terms) => (store.symbols.arguments(symbol, *functor, terms.len()))
            .is_some_and(|arguments| bind(terms, arguments, values, store)),
        _ => *term == Term::Value(symbol),
    })
}
