//! Replaces constants, and folds ground terms into values.

use crate::source::{Message, Outcome};
use crate::store::{Functor, Parts, Store, Symbol, Symbols};
use crate::syntax::ast::{Constant, Precedence};
use crate::syntax::{NESTING_LIMIT, PlainFacts};
use crate::term::{Term, Unary};
use hashbrown::{DefaultHashBuilder, HashMap};
use indexmap::IndexMap;

/// The value of each constant. One that is not a [`Term::Value`] is undefined.
#[derive(Debug, Default)]
pub struct Constants(HashMap<Functor, Term>);

type Definitions = IndexMap<Functor, Constant, DefaultHashBuilder>;

impl Constants {
    /// Evaluates the definitions, which may use each other in any order.
    pub fn resolve(constants: Vec<Constant>, symbols: &mut Symbols) -> Outcome<Self> {
        let mut definitions = Definitions::default();
        for constant in constants {
            let earlier = definitions
                .get(&constant.name)
                .map(|earlier| earlier.precedence);
            if earlier == Some(constant.precedence) && earlier != Some(Precedence::Caller) {
                let cause = format!(
                    "the constant {} is defined twice",
                    symbols.name(constant.name)
                );
                let hint = "mark the definition that should win with `[override]`";
                return Err(Message::at(constant.span, cause).hint(hint).into());
            }
            if earlier <= Some(constant.precedence) {
                definitions.insert(constant.name, constant);
            }
        }
        let mut resolved = Self::default();
        for constant in definitions.values() {
            resolved.evaluate(constant, &definitions, &mut Vec::new(), symbols)?;
        }
        Ok(resolved)
    }

    fn evaluate(
        &mut self,
        constant: &Constant,
        definitions: &Definitions,
        path: &mut Vec<Functor>,
        symbols: &mut Symbols,
    ) -> Outcome {
        if self.0.contains_key(&constant.name) {
            return Ok(());
        }
        if path.contains(&constant.name) || path.len() > NESTING_LIMIT {
            let name = symbols.name(constant.name);
            let cause = match path.len() > NESTING_LIMIT {
                true => format!("constants are nested more than {NESTING_LIMIT} levels deep"),
                false => format!("the constant {name} is defined in terms of itself"),
            };
            return Err(Message::at(constant.span, cause).into());
        }
        path.push(constant.name);
        let mut waiting = vec![&constant.value];
        while let Some(term) = waiting.pop() {
            waiting.extend(term.children());
            if let Term::Function(name, arguments) = term
                && let Some(used) = definitions.get(name)
                && arguments.is_empty()
                && *name != constant.name
            {
                self.evaluate(used, definitions, path, symbols)?;
            }
        }
        path.pop();
        // Only the operation that fails is kept, so that chains of constants cannot blow up.
        let folded = self.fold(&constant.value, symbols);
        let mut value = &folded;
        while let Some(failing) = value
            .children()
            .iter()
            .find(|term| !matches!(term, Term::Value(_)))
        {
            value = failing;
        }
        self.0.insert(constant.name, value.clone());
        Ok(())
    }

    /// A term with its constants replaced and its ground parts evaluated. An operation that fails
    /// is left as it is, to be reported if a join reaches it.
    pub fn fold(&self, term: &Term, symbols: &mut Symbols) -> Term {
        let mut pair = |terms: &[Term; 2]| {
            Box::new([self.fold(&terms[0], symbols), self.fold(&terms[1], symbols)])
        };
        match term {
            Term::Value(_) | Term::Variable(_) | Term::Pool(_) => term.clone(),
            Term::Interval(ends, span) => Term::Interval(pair(ends), *span),
            Term::Binary(binary, operands, span) => {
                let operands = pair(operands);
                let integers = integer(&operands[0], symbols).zip(integer(&operands[1], symbols));
                match integers.and_then(|(left, right)| binary.apply(left, right).ok()) {
                    Some(value) => Term::Value(symbols.integer(value)),
                    None => Term::Binary(*binary, operands, *span),
                }
            }
            Term::Unary(unary, operand, span) => {
                let operand = self.fold(operand, symbols);
                fold_unary(*unary, &operand, symbols)
                    .unwrap_or_else(|| Term::Unary(*unary, Box::new(operand), *span))
            }
            Term::Function(name, arguments) => {
                if let Some(value) = self.0.get(name).filter(|_| arguments.is_empty()) {
                    return value.clone();
                }
                let arguments: Vec<_> = arguments
                    .iter()
                    .map(|term| self.fold(term, symbols))
                    .collect();
                match values(&arguments) {
                    Some(values) => Term::Value(symbols.function(*name, &values)),
                    None => Term::Function(*name, arguments),
                }
            }
        }
    }

    /// Replaces the constants in the plain facts, and moves those into their relations.
    pub fn load(&self, facts: PlainFacts, store: &mut Store) {
        let replacements = self.replacements(&mut store.symbols);
        for (predicate, mut tuples) in facts.tuples.into_iter().flatten() {
            let relation = store.relation_mut(predicate);
            let arity = relation.arity();
            if arity == 0 {
                relation.insert(std::iter::empty());
                continue;
            }
            if let Some(replacements) = &replacements {
                tuples
                    .iter_mut()
                    .for_each(|symbol| *symbol = replace(*symbol, replacements));
                if tuples.contains(&Symbol::ABSENT) {
                    let defined = tuples
                        .chunks(arity)
                        .filter(|tuple| !tuple.contains(&Symbol::ABSENT));
                    tuples = defined.flatten().copied().collect();
                }
            }
            relation.reserve(tuples.len() / arity);
            relation.add_facts(&tuples);
        }
    }

    /// What each interned symbol becomes, or `None` if no symbol is a constant.
    fn replacements(&self, symbols: &mut Symbols) -> Option<Vec<Symbol>> {
        let is_used = |name: &Functor| symbols.find([name.word()].into_iter()) != Symbol::ABSENT;
        self.0.keys().any(is_used).then_some(())?;
        let (mut replacements, mut replaced) = (Vec::new(), Vec::new());
        for symbol in symbols.interned() {
            replacements.push(match symbols.parts(symbol) {
                Parts::Function(name, []) => match self.0.get(&name) {
                    Some(Term::Value(value)) => *value,
                    Some(_) => Symbol::ABSENT,
                    None => symbol,
                },
                Parts::Function(name, arguments) => {
                    replaced.clear();
                    replaced.extend(arguments.iter().map(|&term| replace(term, &replacements)));
                    match replaced.contains(&Symbol::ABSENT) {
                        true => Symbol::ABSENT,
                        false => symbols.function(name, &replaced),
                    }
                }
                _ => symbol,
            });
        }
        Some(replacements)
    }
}

fn replace(symbol: Symbol, replacements: &[Symbol]) -> Symbol {
    Symbols::position(symbol).map_or(symbol, |position| replacements[position])
}

/// The value of a term that is an integer.
pub fn integer(term: &Term, symbols: &Symbols) -> Option<i64> {
    match term {
        Term::Value(value) => symbols.as_integer(*value),
        _ => None,
    }
}

/// The values of some terms, if all are values.
pub fn values(terms: &[Term]) -> Option<Vec<Symbol>> {
    let value = |term: &Term| match term {
        Term::Value(value) => Some(*value),
        _ => None,
    };
    terms.iter().map(value).collect()
}

fn fold_unary(unary: Unary, operand: &Term, symbols: &mut Symbols) -> Option<Term> {
    match (unary, operand) {
        (Unary::Minus, Term::Function(name, arguments)) => {
            Some(Term::Function(name.negated(), arguments.clone()))
        }
        (_, Term::Value(value)) => Some(Term::Value(match symbols.parts(*value) {
            Parts::Integer(value) => symbols.integer(unary.apply(value).ok()?),
            Parts::Function(name, arguments) if unary == Unary::Minus => {
                let arguments = arguments.to_vec();
                symbols.function(name.negated(), &arguments)
            }
            _ => return None,
        })),
        _ => None,
    }
}
