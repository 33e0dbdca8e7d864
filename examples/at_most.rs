//! A first propagator: at most `limit` atoms of one predicate are true.
//!
//! Run it with `cargo run --example at_most`.

use cardinal::{Atom, Context, Error, Literal, Loader, Propagator, PropagatorError};

struct AtMost {
    limit: usize,
    prefix: &'static str,
    members: Vec<Literal>,
}

impl AtMost {
    fn enforce(&self, context: &mut Context<'_>) -> Result<(), PropagatorError> {
        let is_true = |member: &Literal| context.value(*member) == Some(true);
        let chosen = self.members.iter().copied().filter(is_true);
        // A reason is the rest of a clause, so all of its literals are false.
        let reason: Vec<Literal> = chosen.take(self.limit).map(|member| !member).collect();
        if reason.len() < self.limit {
            return Ok(());
        }
        let mut others: Vec<Literal> = self.members.iter().map(|&member| !member).collect();
        others.retain(|other| !reason.contains(other));
        context.imply(&others, &reason)
    }
}

impl Propagator for AtMost {
    fn name(&mut self, atom: Atom, name: &str) -> Result<(), PropagatorError> {
        if name.starts_with(self.prefix) {
            self.members.push(atom.positive());
        }
        Ok(())
    }

    fn watches(&mut self, _: u32, _: &[Literal]) -> Result<Vec<Literal>, PropagatorError> {
        Ok(self.members.clone())
    }

    /// What is true from the beginning is never notified, so it is dealt with here.
    fn simplify(&mut self, context: &mut Context<'_>) -> Result<(), PropagatorError> {
        self.enforce(context)
    }

    fn literals_true(
        &mut self,
        _: &[Literal],
        context: &mut Context<'_>,
    ) -> Result<(), PropagatorError> {
        self.enforce(context)
    }
}

fn models(program: &str) -> Result<Vec<String>, Error> {
    let theory = Loader::new().text("pick.lp", program).load()?;
    let propagator = Box::new(AtMost {
        limit: 2,
        prefix: "pick(",
        members: Vec::new(),
    });
    let search = theory.search_with(Default::default(), vec![propagator])?;
    search.map(|model| Ok(model?.to_string())).collect()
}

fn main() -> Result<(), Error> {
    for model in models("{ pick(1..4) }.")? {
        println!("{{{model}}}");
    }
    Ok(())
}

#[test]
fn no_model_picks_more_than_two() -> Result<(), Error> {
    assert_eq!(models("{ pick(1..4) }.")?.len(), 1 + 4 + 6);
    assert_eq!(models("{ pick(1..4) }. pick(1;3).")?, ["pick(1) pick(3)"]);
    assert!(models("pick(1..3).")?.is_empty());
    Ok(())
}
