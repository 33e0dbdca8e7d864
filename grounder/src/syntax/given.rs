//! Takes in the facts that a caller gives as data.

use super::{NESTING_LIMIT, is_name};
use crate::source::{Message, Outcome};
use crate::store::{Functor, Signature, Store, Symbol, Symbols};
use crate::{Fact, Value};
use hashbrown::HashMap;

/// Adds facts to the store. No predicate of theirs may be `declared` by a PS+ theory.
pub fn add_facts(facts: &[Fact], store: &mut Store, declared: impl Fn(Functor) -> bool) -> Outcome {
    let mut names = Names::default();
    for fact in facts {
        let functor = names.functor(&fact.predicate, &mut store.symbols)?;
        if declared(functor) {
            let cause = format!(
                "{} is a program predicate, so it has no facts",
                fact.predicate
            );
            return Err(Message::general(cause).into());
        }
        let arguments = names.symbols(&fact.arguments, &mut store.symbols, 0)?;
        let arity = arguments.len();
        let predicate = store.predicate(Signature { functor, arity });
        store.relation_mut(predicate).insert(arguments.into_iter());
    }
    Ok(())
}

/// The names that were found valid.
#[derive(Default)]
struct Names<'a>(HashMap<&'a str, Functor>);

impl<'a> Names<'a> {
    fn functor(&mut self, name: &'a str, symbols: &mut Symbols) -> Outcome<Functor> {
        if let Some(&known) = self.0.get(name) {
            return Ok(known);
        }
        let functor = match name.strip_prefix('-') {
            Some(positive) if is_name(positive) => symbols.functor(positive).negated(),
            None if is_name(name) => symbols.functor(name),
            _ => {
                let message = Message::general(format!("{name:?} in a fact is not a name"));
                return Err(message.hint("a name starts with a small letter").into());
            }
        };
        self.0.insert(name, functor);
        Ok(functor)
    }

    fn symbols(
        &mut self,
        values: &'a [Value],
        symbols: &mut Symbols,
        depth: usize,
    ) -> Outcome<Vec<Symbol>> {
        if depth > NESTING_LIMIT {
            let cause = format!("a fact is nested more than {NESTING_LIMIT} levels deep");
            return Err(Message::general(cause).into());
        }
        let symbol = |value: &'a Value| {
            Ok(match value {
                Value::Integer(value) => symbols.integer(*value),
                Value::String(text) => symbols.string(text),
                Value::Infimum => Symbol::INFIMUM,
                Value::Supremum => Symbol::SUPREMUM,
                Value::Function { name, arguments } => {
                    let functor = match name.as_str() {
                        "" => Functor::TUPLE,
                        name => self.functor(name, symbols)?,
                    };
                    let arguments = self.symbols(arguments, symbols, depth + 1)?;
                    symbols.function(functor, &arguments)
                }
            })
        };
        values.iter().map(symbol).collect()
    }
}
