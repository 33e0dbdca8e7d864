% Is there a choice of m outer variables under which every choice of n inner ones makes one of k
% pseudo-random terms true? Saturation turns the second quantifier into minimality.

inner(T, I, ((T * 37 + I * 211) \ 997) * ((T * 53 + I * 89) \ 991) \ (2 * n)) :- T = 1..k, I = 1..3.

{ set(0..m - 1) }.
outer(T) :- T = 1..k, set(T \ m), (T / m) \ 2 = 0.
outer(T) :- T = 1..k, not set(T \ m), (T / m) \ 2 = 1.

holds(2 * V) | holds(2 * V + 1) :- V = 0..n - 1.
covered :- outer(T), holds(L) : inner(T, _, L).
holds(0..2 * n - 1) :- covered.
:- not covered.

#show set/1.
