//! Literals in English: by the program's `#pred` wording, or else by a stock phrase.

use super::Reason;
use crate::program::{Rules, Signed, Wording};
use crate::term::{Flavour, Functor, Store, Term, Writer};

pub struct Speaker<'a> {
    pub store: &'a mut Store,
    pub rules: &'a Rules,
    pub writer: &'a mut Writer,
}

impl Speaker<'_> {
    pub fn step(&mut self, reason: Reason, literal: Signed, qualifiers: &[Term]) -> String {
        let qualifiers: Vec<String> = qualifiers
            .iter()
            .map(|&term| self.constraint(term))
            .collect();
        let qualifiers = qualifiers.join(" and ");
        let mut claim = match reason {
            Reason::Unsatisfiable => return format!("it cannot be that {qualifiers}"),
            Reason::Constraint if literal.negated => {
                format!("it is false that {}", self.constraint(literal.term))
            }
            Reason::Constraint => self.constraint(literal.term),
            _ => self.literal(literal),
        };
        if !qualifiers.is_empty() {
            claim += &format!(", where {qualifiers}");
        }
        match reason {
            Reason::Proved => format!("{claim} (justified elsewhere)"),
            Reason::Assumed => format!("it is assumed that {claim}"),
            Reason::Cases => format!("nothing follows from any case in which {claim}"),
            _ => claim,
        }
    }

    /// A constant stands unquoted.
    fn value(&mut self, term: Term) -> String {
        let term = self.store.resolve(term);
        match self
            .store
            .functor(term)
            .filter(|_| self.store.arguments(term).is_empty())
        {
            Some(functor) => self.store.symbols.name(functor).to_owned(),
            None => self.writer.term(self.store, term),
        }
    }

    fn constraint(&mut self, term: Term) -> String {
        let term = self.store.resolve(term);
        let verb = match self.store.functor(term) {
            Some(Functor::NUMBER) => "is a number",
            Some(Functor::NON_NUMBER) => "is not a number",
            Some(Functor::UNIFY | Functor::IS) => "is",
            Some(Functor::DIFFER) => "is not",
            Some(Functor::EQUAL | Functor::SAME_VALUE) => "equals",
            Some(Functor::UNEQUAL | Functor::OTHER_VALUE) => "differs from",
            Some(Functor::LESS | Functor::BELOW) => "is less than",
            Some(Functor::GREATER | Functor::ABOVE) => "is greater than",
            Some(Functor::AT_MOST | Functor::NOT_ABOVE) => "is at most",
            Some(Functor::AT_LEAST | Functor::NOT_BELOW) => "is at least",
            _ => {
                let [template, goal, list] =
                    [0, 1, 2].map(|position| self.value(self.store.argument(term, position)));
                return format!("{list} lists each {template} for which {goal} holds");
            }
        };
        let mut words: Vec<String> = self
            .store
            .arguments(term)
            .to_vec()
            .into_iter()
            .map(|side| self.value(side))
            .collect();
        words.insert(1, verb.to_owned());
        words.join(" ")
    }

    fn literal(&mut self, Signed { term, negated }: Signed) -> String {
        let atom = self.store.resolve(term);
        let Some(functor) = self.store.functor(atom) else {
            return self.value(atom);
        };
        if let Some(sentence) = self.worded(atom, functor, negated) {
            return sentence;
        }
        if let Some(sentence) = self.worded(atom, functor, false) {
            return format!("there is no evidence that {sentence}");
        }
        let symbols = &self.store.symbols;
        let is_classical = symbols.flavour(functor) == Flavour::Classical;
        let plain = symbols.find(
            symbols.name(functor),
            symbols.arity(functor),
            Flavour::Plain,
        );
        let claim = plain
            .and_then(|plain| self.worded(atom, plain, false))
            .unwrap_or_else(|| self.stock(atom, functor));
        let lead = match (negated, is_classical) {
            (false, false) => "",
            (true, false) => "there is no evidence that ",
            (false, true) => "it is not the case that ",
            (true, true) => "it is not ruled out that ",
        };
        format!("{lead}{claim}")
    }

    fn stock(&mut self, atom: Term, functor: Functor) -> String {
        let values: Vec<String> = self
            .store
            .arguments(atom)
            .to_vec()
            .into_iter()
            .map(|value| self.value(value))
            .collect();
        let name = self.store.symbols.name(functor);
        match &values[..] {
            [] => format!("{name} holds"),
            [only] => format!("{name} holds for {only}"),
            [most @ .., last] => format!("{name} holds for {} and {last}", most.join(", ")),
        }
    }

    /// The first wording of a predicate whose pattern the arguments of `atom` are an instance of.
    fn worded(&mut self, atom: Term, functor: Functor, negated: bool) -> Option<String> {
        self.rules
            .wordings
            .get(&(functor, negated))?
            .iter()
            .find_map(|wording| {
                let mark = self.store.mark();
                let environment = self.store.universal_environment(wording.names.len() as u32);
                let (pattern, atom) = (
                    self.store.build(&wording.pattern, environment),
                    self.store.rename(atom, functor),
                );
                let mut equations = Vec::new();
                let matches = self.store.unify_universals(atom, pattern, &mut equations)
                    && equations.is_empty()
                    && self.store.bound_since(mark).next().is_none();
                let sentence = matches.then(|| self.filled(wording, environment));
                self.store.undo(mark);
                sentence
            })
    }

    /// The text of a wording with values for `@(X)` and `@(X:noun)`.
    fn filled(&mut self, wording: &Wording, environment: usize) -> String {
        let mut parts = wording.text.split("@(");
        let mut sentence = parts.next().unwrap_or_default().to_owned();
        for part in parts {
            let filling = part.split_once(')').and_then(|(inside, after)| {
                let (name, noun) = inside.split_once(':').unwrap_or((inside, ""));
                let slot = wording
                    .names
                    .iter()
                    .position(|known| known == name.trim())?;
                let value = self.value(self.store.slot(environment, slot as u32));
                Some(if noun.is_empty() {
                    format!("{value}{after}")
                } else {
                    format!("the {} {value}{after}", noun.trim())
                })
            });
            sentence += &filling.unwrap_or_else(|| format!("@({part}"));
        }
        sentence
    }
}
