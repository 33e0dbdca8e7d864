//! Seeded random programs over the numbers 1 and 2, in a syntax that a grounder reads as well.

/// Marsaglia's xorshift generator.
pub struct Random(u64);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15) | 1)
    }

    pub fn below(&mut self, limit: usize) -> usize {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        (self.0 >> 24) as usize % limit
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }
}

/// The seeds to run. `CARDINAL_TEST_SCALE` multiplies their number.
pub fn seeds(count: u64) -> std::ops::Range<u64> {
    let scale = std::env::var("CARDINAL_TEST_SCALE")
        .ok()
        .and_then(|scale| scale.parse().ok());
    0..count * scale.unwrap_or(1)
}

/// Vocabularies: names with arities.
pub const PROPOSITIONAL: &[(&str, usize)] =
    &[("a", 0), ("b", 0), ("c", 0), ("e", 0), ("f", 0), ("-a", 0)];
pub const MONADIC: &[(&str, usize)] = &[("a", 0), ("p", 1), ("q", 1)];
pub const RELATIONAL: &[(&str, usize)] = &[("a", 0), ("p", 1), ("q", 1), ("-p", 1), ("r", 2)];

/// A rule as text. A denial has an empty head. The variables are `X` and `Y`.
pub struct Rule {
    pub head: String,
    pub body: Vec<String>,
}

impl Rule {
    pub fn mentions(&self, variable: &str) -> bool {
        self.body
            .iter()
            .chain([&self.head])
            .any(|literal| literal.contains(variable))
    }
}

pub fn atom(random: &mut Random, vocabulary: &[(&str, usize)], terms: &[&str]) -> String {
    let (name, arity) = random.pick(vocabulary);
    let arguments: Vec<&str> = (0..arity).map(|_| random.pick(terms)).collect();
    if arity == 0 {
        name.to_owned()
    } else {
        format!("{name}({})", arguments.join(","))
    }
}

pub fn literal(random: &mut Random, vocabulary: &[(&str, usize)], terms: &[&str]) -> String {
    let sign = random.pick(&["", "", "", "not ", "not "]);
    format!("{sign}{}", atom(random, vocabulary, terms))
}

/// If `is_safe`, each variable gets a literal of `d/1` somewhere in its rule, which holds of 1 and 2.
pub fn program(random: &mut Random, vocabulary: &[(&str, usize)], is_safe: bool) -> Vec<Rule> {
    const TERMS: &[&str] = &["X", "X", "X", "Y", "Y", "1", "2"];
    let comparisons: &[&str] = if is_safe {
        &["\\=", "\\=", "=", "<", ">="]
    } else {
        &["\\=", "="]
    };
    let mut rules = Vec::new();
    for _ in 0..random.below(3) {
        let [one, other] = [(); 2].map(|()| atom(random, vocabulary, &["X"]));
        rules.push(Rule {
            head: one.clone(),
            body: vec![format!("not {other}")],
        });
        rules.push(Rule {
            head: other,
            body: vec![format!("not {one}")],
        });
    }
    for _ in 0..2 + random.below(6) {
        let head = if random.below(8) == 0 {
            String::new()
        } else {
            atom(random, vocabulary, TERMS)
        };
        let length = random.below(4).max(usize::from(head.is_empty()));
        let mut body: Vec<String> = (0..length)
            .map(|_| literal(random, vocabulary, TERMS))
            .collect();
        if vocabulary != PROPOSITIONAL && random.below(4) == 0 {
            let comparison = format!(
                "{} {} {}",
                random.pick(TERMS),
                random.pick(comparisons),
                random.pick(TERMS)
            );
            body.insert(random.below(length + 1), comparison);
        }
        rules.insert(random.below(rules.len() + 1), Rule { head, body });
    }
    for rule in rules.iter_mut().filter(|_| is_safe) {
        for variable in ["X", "Y"] {
            if rule.mentions(variable) {
                rule.body
                    .insert(random.below(rule.body.len() + 1), format!("d({variable})"));
            }
        }
    }
    rules
}

pub fn text(rules: &[Rule]) -> String {
    let line = |Rule { head, body }: &Rule| match body.is_empty() {
        true => format!("{head}.\n"),
        false => format!("{head} :- {}.\n", body.join(", ")),
    };
    rules
        .iter()
        .map(line)
        .chain(["d(1). d(2).\n".to_owned()])
        .collect()
}

/// Whether a model, given as its atoms, satisfies a ground literal.
pub fn satisfies(model: &[String], literal: &str) -> bool {
    let atom = literal.strip_prefix("not ");
    model.iter().any(|held| held == atom.unwrap_or(literal)) != atom.is_some()
}
