//! Multiplies out pools, and the negated chains of comparisons, which are disjunctions too.

use crate::rule::Sign;
use crate::source::{Message, Outcome};
use crate::syntax::ast::{Aggregate, Claim, Element, Head, Item, Literal};
use crate::term::Term;

/// The most combinations that the pools of one statement may have.
const PRODUCT_LIMIT: usize = 1_000_000;

/// Every way to take one from each factor.
pub fn product<T: Clone>(factors: impl Iterator<Item = Outcome<Vec<T>>>) -> Outcome<Vec<Vec<T>>> {
    let mut combinations = vec![Vec::new()];
    for factor in factors {
        let mut factor = factor?;
        if let ([only], 1) = (&mut combinations[..], factor.len()) {
            only.append(&mut factor);
            continue;
        }
        if factor.len() == 1 {
            combinations
                .iter_mut()
                .for_each(|start| start.push(factor[0].clone()));
            continue;
        }
        check_product(combinations.len(), factor.len())?;
        let extend = |start: &Vec<T>| {
            let longer = |last: &T| start.iter().chain([last]).cloned().collect();
            factor.iter().map(longer).collect::<Vec<_>>()
        };
        combinations = combinations.iter().flat_map(extend).collect();
    }
    Ok(combinations)
}

/// Refuses to multiply two pools if the result is too large. One pool may have any size.
pub fn check_product(left: usize, right: usize) -> Outcome {
    if left.min(right) > 1 && left.saturating_mul(right) > PRODUCT_LIMIT {
        let cause = format!("the pools here have more than {PRODUCT_LIMIT} combinations");
        return Err(Message::general(cause)
            .hint("state each pool as facts, and join those")
            .into());
    }
    Ok(())
}

fn has_pool(term: &Term) -> bool {
    term.any(&|term| matches!(term, Term::Pool(_)))
}

fn term(term: &Term) -> Outcome<Vec<Term>> {
    if let Term::Pool(members) = term {
        let mut all = Vec::new();
        for member in members {
            all.append(&mut self::term(member)?);
        }
        return Ok(all);
    }
    let rebuild = |mut children: Vec<Term>| match term {
        Term::Function(functor, _) => Term::Function(*functor, children),
        Term::Unary(unary, _, span) => Term::Unary(*unary, Box::new(children.remove(0)), *span),
        Term::Binary(binary, _, span) => Term::Binary(
            *binary,
            Box::new([children.remove(0), children.remove(0)]),
            *span,
        ),
        Term::Interval(_, span) => {
            Term::Interval(Box::new([children.remove(0), children.remove(0)]), *span)
        }
        leaf => leaf.clone(),
    };
    let children = product(term.children().iter().map(self::term))?;
    Ok(children.into_iter().map(rebuild).collect())
}

/// The lists of terms that a list with pools stands for.
pub fn terms(terms: &[Term]) -> Outcome<Vec<Vec<Term>>> {
    match terms.iter().any(has_pool) {
        true => product(terms.iter().map(term)),
        false => Ok(vec![terms.to_vec()]),
    }
}

/// The literals that one with pools stands for.
pub fn literal(literal: &Literal) -> Outcome<Vec<Literal>> {
    let rebuild = |mut terms: Vec<Term>| Literal {
        claim: match &literal.claim {
            Claim::Boolean(value) => Claim::Boolean(*value),
            Claim::Atom(_) => Claim::Atom(terms.remove(0)),
            Claim::Chain(_, comparisons) => Claim::Chain(terms, comparisons.clone()),
        },
        ..*literal
    };
    Ok(terms(literal.terms())?.into_iter().map(rebuild).collect())
}

/// The links of a negated chain, of which one must fail; any other literal as it is.
pub fn links(literal: Literal) -> Vec<Literal> {
    match &literal.claim {
        Claim::Chain(terms, comparisons) if literal.sign == Sign::Negative => {
            let link = |(ends, &comparison): (&[Term], _)| Literal {
                claim: Claim::Chain(ends.to_vec(), vec![comparison]),
                ..literal
            };
            terms.windows(2).zip(comparisons).map(link).collect()
        }
        _ => vec![literal],
    }
}

/// The plain literals of which one must hold, for a literal to hold in a body.
pub fn alternatives(of: &Literal) -> Outcome<Vec<Literal>> {
    Ok(literal(of)?.into_iter().flat_map(links).collect())
}

/// The plain conditions of which one must hold.
pub fn condition(literals: &[Literal]) -> Outcome<Vec<Vec<Literal>>> {
    product(literals.iter().map(alternatives))
}

/// An aggregate for each choice among its guards. The elements keep their pools.
fn guards(aggregate: &Aggregate) -> Outcome<Vec<Aggregate>> {
    let bounds = product(aggregate.guards.iter().map(|(_, bound)| term(bound)))?;
    let rebuild = |bounds: Vec<Term>| {
        let mut aggregate = aggregate.clone();
        for (guard, bound) in aggregate.guards.iter_mut().zip(bounds) {
            guard.1 = bound;
        }
        aggregate
    };
    Ok(bounds.into_iter().map(rebuild).collect())
}

/// The bodies that one stands for. Elements keep their pools.
pub fn body(items: &[Item]) -> Outcome<Vec<Vec<Item>>> {
    product(items.iter().map(|item| {
        Ok(match item {
            Item::Literal(literal) => alternatives(literal)?
                .into_iter()
                .map(Item::Literal)
                .collect(),
            Item::Conditional(_) => vec![item.clone()],
            Item::Aggregate(sign, aggregate) => {
                let signed = |aggregate| Item::Aggregate(*sign, aggregate);
                guards(aggregate)?.into_iter().map(signed).collect()
            }
        })
    }))
}

/// The heads that one stands for. Elements keep their pools, unless none has a condition.
pub fn head(head: &Head) -> Outcome<Vec<Head>> {
    Ok(match head {
        Head::Aggregate(aggregate) => guards(aggregate)?
            .into_iter()
            .map(Head::Aggregate)
            .collect(),
        Head::Disjunction(elements)
            if elements.iter().any(|element| !element.condition.is_empty()) =>
        {
            vec![head.clone()]
        }
        Head::Disjunction(elements) => {
            let literals = elements.iter().flat_map(|element| &element.literal);
            let plain = |literals: Vec<_>| {
                Head::Disjunction(literals.into_iter().map(Element::of).collect())
            };
            product(literals.map(literal))?
                .into_iter()
                .map(plain)
                .collect()
        }
        Head::Directive {
            effect,
            atom,
            terms,
        } => {
            let atoms = product(atom.iter().map(literal))?;
            let lists = self::terms(terms)?;
            check_product(atoms.len(), lists.len())?;
            let pairs = atoms
                .iter()
                .flat_map(|atom| lists.iter().map(move |terms| (atom, terms)));
            let directive = |(atom, terms): (&Vec<Literal>, &Vec<Term>)| Head::Directive {
                effect: *effect,
                atom: atom.first().cloned(),
                terms: terms.clone(),
            };
            pairs.map(directive).collect()
        }
    })
}
