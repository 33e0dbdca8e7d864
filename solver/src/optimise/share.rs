//! Shares the work between the two sides, by measured progress.
//!
//! Cores show their progress as they go, but branch and bound shows none until its proof is
//! complete. So it is challenged now and then to prove a bound that the cores have proven, in the
//! ticks that they took. The faster prover gets more of the next rounds.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    /// Branch and bound.
    Above,
    /// Cores.
    Below,
}

/// Cores proved that no model costs less than `bound`, in this many ticks.
#[derive(Clone, Copy, Debug)]
pub(super) struct Challenge {
    pub bound: i64,
    pub ticks: u64,
}

/// The most that one side may get is 2 to this power times the other's turn.
const STRONGEST_FAVOUR: i32 = 3;
/// Branch and bound goes first, briefly: it settles an easy level without a second engine.
const FIRST_TURN: u64 = 20_000;
const SHORTEST_ROUND: u64 = 800_000;

pub(super) struct Share {
    side: Side,
    /// The ticks left of the turn.
    left: u64,
    /// The ticks of each side so far.
    spent: [u64; 2],
    /// The ticks of the shortest round.
    unit: u64,
    /// Cores get 2 to this power times the turn of branch and bound.
    favour: i32,
    /// Each rise of the cores' bound, from the one they began with.
    history: Vec<Challenge>,
    /// The position in `history` of the last challenge.
    challenged: usize,
    /// Whether each side found a better model in its latest turn.
    improved: [bool; 2],
}

impl Share {
    /// With `only`, the other side never gets a turn.
    pub fn new(only: Option<Side>, bound: i64, sweep: u64) -> Self {
        Self {
            side: only.unwrap_or(Side::Above),
            left: if only.is_some() {
                u64::MAX
            } else {
                FIRST_TURN + sweep
            },
            spent: [0; 2],
            unit: SHORTEST_ROUND + 2 * sweep,
            favour: 0,
            history: vec![Challenge { bound, ticks: 0 }],
            challenged: 0,
            improved: [false; 2],
        }
    }

    pub fn side(&self) -> Side {
        self.side
    }

    pub fn left(&self) -> u64 {
        self.left
    }

    /// The ticks so far of the side whose turn it is.
    pub fn spent(&self) -> u64 {
        self.spent[self.side as usize]
    }

    pub fn charge(&mut self, ticks: u64) {
        self.spent[self.side as usize] += ticks;
        self.left = self.left.saturating_sub(ticks);
    }

    pub fn note_better_model(&mut self) {
        self.improved[self.side as usize] = true;
    }

    /// Notes the bound that cores have reached.
    pub fn note_bound(&mut self, bound: i64) {
        if bound > self.bound_after(u64::MAX) {
            let ticks = self.spent[Side::Below as usize];
            self.history.push(Challenge { bound, ticks });
        }
    }

    /// Notes whether branch and bound met its challenge.
    pub fn note_verdict(&mut self, met: bool) {
        let favour = if met {
            self.favour.min(0) - 2
        } else {
            self.favour + 1
        };
        self.favour = favour.clamp(-STRONGEST_FAVOUR, STRONGEST_FAVOUR);
    }

    /// The highest new bound that branch and bound can afford to try.
    pub fn take_challenge(&mut self) -> Option<Challenge> {
        let affordable = (self.spent[Side::Above as usize] / 2).max(self.unit / 2);
        let latest = self.position_after(affordable);
        (latest > self.challenged).then(|| {
            self.challenged = latest;
            self.history[latest]
        })
    }

    /// Begins the other side's turn.
    pub fn turn(&mut self, best: i64) {
        let odds = self.odds(best);
        let round = self.unit.max((self.spent[0] + self.spent[1]) / 3) as f64;
        (self.side, self.left) = match self.side {
            Side::Above => (Side::Below, (round * odds / (1.0 + odds)) as u64),
            Side::Below => (Side::Above, (round / (1.0 + odds)) as u64),
        };
        self.improved[self.side as usize] = false;
    }

    /// The turn of the cores over that of branch and bound. Cores lose their favour when the gap
    /// is far more than they closed lately, unless it is they that find the better models.
    fn odds(&self, best: i64) -> f64 {
        let (spent, bound) = (self.spent[Side::Below as usize], self.bound_after(u64::MAX));
        let recent = bound.saturating_sub(self.bound_after(spent / 8));
        let in_sight = recent.saturating_mul(3) >= best.saturating_sub(bound);
        let favour = match self.improved {
            _ if spent == 0 => 0,
            [false, true] => self.favour.max(0),
            [true, false] if !in_sight => self.favour.min(-2),
            _ if !in_sight => self.favour.min(-1),
            _ => self.favour,
        };
        2f64.powi(favour)
    }

    fn position_after(&self, ticks: u64) -> usize {
        self.history.partition_point(|point| point.ticks <= ticks) - 1
    }

    fn bound_after(&self, ticks: u64) -> i64 {
        self.history[self.position_after(ticks)].bound
    }
}
