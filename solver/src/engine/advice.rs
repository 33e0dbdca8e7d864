//! The domain heuristic: `#heuristic` statements steer the order and the phases while their
//! conditions hold (Gebser et al., 2013).

use super::heap::Heap;
use super::phases::Phases;
use crate::kernel::Trail;
use crate::lists::Lists;
use crate::literal::{Lit, Var};
use crate::theory::Advice;
use cardinal_formats::Modifier;
use hashbrown::HashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Aspect {
    Level,
    Sign,
    Factor,
}

/// A value for one aspect of one variable. The highest priority wins, then the latest.
#[derive(Clone, Copy, Debug)]
struct Setting {
    var: Var,
    aspect: Aspect,
    value: i16,
    priority: u32,
}

#[derive(Clone, Debug)]
pub(super) struct Adviser {
    /// By condition.
    settings: Lists<Setting>,
    in_force: HashMap<(Var, Aspect), Setting>,
    /// Settings that were overridden, each with the trail position of the overriding condition.
    overridden: Vec<(usize, Setting)>,
    head: usize,
}

impl Adviser {
    /// Applies `init` statements whose condition holds from the start, and keeps the others.
    pub fn new(advice: &[Advice], trail: &Trail, heap: &mut Heap) -> Self {
        let mut settings = Vec::new();
        let mut initial: HashMap<Var, (u32, i16)> = HashMap::new();
        for one in advice {
            let var = one.target.var();
            let bias = one.bias.clamp(i16::MIN.into(), i16::MAX.into()) as i16;
            let towards = if one.target.is_positive() { 1 } else { -1 };
            let aspects: &[(Aspect, i16)] = match one.modifier {
                Modifier::Level => &[(Aspect::Level, bias)],
                Modifier::Sign => &[(Aspect::Sign, bias.signum() * towards)],
                Modifier::Factor => &[(Aspect::Factor, bias)],
                Modifier::True => &[(Aspect::Level, bias), (Aspect::Sign, towards)],
                Modifier::False => &[(Aspect::Level, bias), (Aspect::Sign, -towards)],
                Modifier::Init => {
                    if trail.is_true(one.condition) {
                        let best = initial.entry(var).or_insert((0, 0));
                        if one.priority >= best.0 {
                            *best = (one.priority, bias);
                        }
                    }
                    &[]
                }
            };
            settings.extend(aspects.iter().map(|&(aspect, value)| {
                let priority = one.priority;
                let setting = Setting {
                    var,
                    aspect,
                    value,
                    priority,
                };
                (one.condition.index(), setting)
            }));
        }
        let mut initial: Vec<_> = initial.into_iter().collect();
        initial.sort_unstable();
        for (var, (_, bias)) in initial {
            heap.add_activity(var, f64::from(bias));
        }
        Self {
            settings: Lists::grouped(2 * trail.variables(), settings.iter().copied()),
            in_force: HashMap::new(),
            overridden: Vec::new(),
            head: 0,
        }
    }

    /// Applies the settings whose conditions have become true.
    pub fn update(&mut self, trail: &Trail, heap: &mut Heap, phases: &mut Phases) {
        for position in self.head..trail.len() {
            let condition: Lit = trail.lits()[position];
            if condition.index() >= self.settings.len() {
                continue;
            }
            for &setting in &self.settings[condition.index()] {
                let neutral = Setting {
                    value: i16::from(setting.aspect == Aspect::Factor),
                    priority: 0,
                    ..setting
                };
                let key = (setting.var, setting.aspect);
                let current = self.in_force.entry(key).or_insert(neutral);
                if setting.priority >= current.priority {
                    self.overridden.push((position, *current));
                    *current = setting;
                    setting.apply(heap, phases);
                }
            }
        }
        self.head = trail.len();
    }

    /// Withdraws the settings whose conditions have left the trail.
    pub fn backtrack(&mut self, trail: &Trail, heap: &mut Heap, phases: &mut Phases) {
        self.head = self.head.min(trail.len());
        while let Some((_, setting)) = self.overridden.pop_if(|entry| entry.0 >= trail.len()) {
            self.in_force.insert((setting.var, setting.aspect), setting);
            setting.apply(heap, phases);
        }
    }
}

impl Setting {
    fn apply(self, heap: &mut Heap, phases: &mut Phases) {
        match self.aspect {
            Aspect::Level => heap.set_level(self.var, self.value),
            Aspect::Factor => heap.set_factor(self.var, self.value),
            Aspect::Sign => phases.force(self.var, (self.value != 0).then_some(self.value > 0)),
        }
    }
}
