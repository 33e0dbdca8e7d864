//! Turns a constraint that forbids any two of a kind into one that counts them.
//!
//! `:- at(X,T), at(Y,T), X != Y.` has an instance for each pair, and hides from the solver that it
//! says "at most one". It becomes `:- 2 <= #count { X : at(X,T) }.` for each `T`, whose size is
//! linear. The two mean the same whenever the body is symmetric in `X` and `Y`, and nothing but
//! the comparison relates them.

use crate::rule::{
    Aggregate, Atom, Effect, Element, Function, Head, Literal, Program, Rule, Set, SetKind, Sign,
    bound_by,
};
use crate::source::Span;
use crate::store::Store;
use crate::term::{Comparison, Term, Variable, variables_of};

/// Rewrites the constraints that have this form. One with head terms is left as it is.
pub fn count_exclusions(program: &mut Program, store: &mut Store) {
    for position in 0..program.rules.len() {
        let rule = &program.rules[position];
        let is_constraint = rule.head == Head::of_atoms(Effect::Derive, Vec::new());
        if let Some(span) = program.origins[rule.origin.0 as usize]
            .span
            .filter(|_| is_constraint)
            && let Some(exclusion) =
                (0..rule.body.len()).find_map(|comparison| Exclusion::find(rule, comparison))
        {
            let (groups, set, constraint) = exclusion.rewrite(rule, span, store);
            program.rules[position] = constraint;
            program.rules.push(groups);
            program.sets.push(set);
        }
    }
}

/// A symmetric constraint, by its first half.
struct Exclusion {
    /// The variables in which the two must differ.
    counted: Vec<Variable>,
    /// The literals that hold them.
    half: Vec<Literal>,
    /// The literals that hold neither them nor their twins.
    common: Vec<Literal>,
}

/// The variables of `X`, or of `(X,Y)`.
fn plain_variables(term: &Term) -> Option<Vec<Variable>> {
    let variable = |term: &Term| match term {
        Term::Variable(variable) => Some(*variable),
        _ => None,
    };
    match term {
        Term::Function(functor, terms) if functor.is_tuple() && !functor.is_negative() => {
            terms.iter().map(variable).collect()
        }
        _ => Some(vec![variable(term)?]),
    }
}

impl Exclusion {
    /// Reads a rule as an exclusion, with the literal at this position as its comparison.
    fn find(rule: &Rule, position: usize) -> Option<Self> {
        let Literal::Compare(Comparison::NotEqual | Comparison::Less | Comparison::Greater, sides) =
            &rule.body[position]
        else {
            return None;
        };
        let (counted, twins) = (plain_variables(&sides[0])?, plain_variables(&sides[1])?);
        let are_alike = std::mem::discriminant(&sides[0]) == std::mem::discriminant(&sides[1]);
        (are_alike
            && counted.len() == twins.len()
            && variables_of(sides).len() == 2 * counted.len())
        .then_some(())?;
        let (mut half, mut mirrored, mut common) = (Vec::new(), Vec::new(), Vec::new());
        for literal in rule.body[..position]
            .iter()
            .chain(&rule.body[position + 1..])
        {
            let variables = variables_of(literal.terms());
            match [&counted, &twins]
                .map(|side| side.iter().any(|variable| variables.contains(variable)))
            {
                [true, true] => return None,
                [true, false] => half.push(literal.clone()),
                [false, true] => mirrored.push(literal.clone()),
                [false, false] => common.push(literal.clone()),
            }
        }
        for term in mirrored.iter_mut().flat_map(Literal::terms_mut) {
            term.rename(&mut |variable| {
                twins
                    .iter()
                    .position(|&twin| twin == variable)
                    .map_or(variable, |at| counted[at])
            });
        }
        let is_symmetric = half.iter().all(|literal| mirrored.contains(literal))
            && mirrored.iter().all(|literal| half.contains(literal));
        // Over ranges alone there is nothing to count but numbers.
        (is_symmetric && half.iter().any(|literal| literal.positive_atom().is_some()))
            .then_some(())?;
        let all = [half.clone(), common.clone()].concat();
        (bound_by(&all, &[]).len() + twins.len() == rule.variables.len()).then_some(Self {
            counted,
            half,
            common,
        })
    }

    /// The rule for the groups, the count, and the constraint that reads it.
    fn rewrite(self, rule: &Rule, span: Span, store: &mut Store) -> (Rule, Set, Rule) {
        let mut keys = variables_of(self.half.iter().flat_map(Literal::terms));
        keys.retain(|variable| !self.counted.contains(variable));
        let [group, result] = [(); 2].map(|()| {
            let mut atom = Atom::over(store.auxiliary(keys.len() + 1), &keys);
            atom.arguments.push(Term::small(2));
            atom
        });
        let tuple = Head::of_terms(
            Effect::Element,
            self.counted.iter().copied().map(Term::Variable).collect(),
        );
        let set = Set {
            origin: rule.origin,
            span,
            kind: SetKind::Aggregate(Aggregate {
                function: Function::Count,
                sign: Sign::Positive,
                guards: vec![Comparison::GreaterOrEqual],
                assigns: false,
                distinct: true,
            }),
            groups: group.predicate,
            keys: keys.len(),
            results: result.predicate,
            used_once: self.common.is_empty(),
            elements: vec![Element {
                condition: rule.derived(&keys, tuple, self.half.clone()),
                consequents: Vec::new(),
            }],
        };
        let groups = rule.derived(
            &[],
            Head::of_atoms(Effect::Collect, vec![group]),
            [self.half, self.common.clone()].concat(),
        );
        let body = [self.common, vec![Literal::signed(Sign::Positive, result)]].concat();
        (groups, set, rule.derived(&[], rule.head.clone(), body))
    }
}
