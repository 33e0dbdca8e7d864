% First-order Horn abduction: find the fewest assumptions that explain the observations.
%
% An atom is a(Predicate, Subject, Object). The axioms say which bodies can explain a head, and
% invent a term for each variable that only the body has. Two assumptions count once if their terms
% are taken to be the same thing. That `same` is transitive is left to transitive.lp or to
% transitive.py.

% What an explanation could need.
candidate(A) :- observed(A).
candidate(B) :- needs(_, _, B).

% Each atom that holds is either explained by one axiom, or assumed.
holds(A) :- observed(A).
{ explains(X, A) : needs(X, A, _) } 1 :- holds(A).
holds(B) :- explains(X, A), needs(X, A, B).
open(A) :- holds(A), not explains(_, A).

% Any two things may be the same, unless both have names.
thing(T) :- candidate(a(_, T, _)).
thing(T) :- candidate(a(P, _, T)), P != is.
{ same(S, T) } :- thing(S), thing(T), S < T.
same(T, S) :- same(S, T).
:- same(S, T), name(S), name(T).

% Nothing is of two kinds, and only the things that the explanation mentions are equated.
:- holds(a(is, S, K)), holds(a(is, T, L)), same(S, T), K != L.
mentioned(T) :- holds(a(_, T, _)).
mentioned(T) :- holds(a(_, _, T)).
:- same(S, _), not mentioned(S).

% Of the assumptions that say the same, only the first is paid for.
alike(T, T) :- candidate(a(_, T, _)).
alike(T, T) :- candidate(a(_, _, T)).
alike(S, T) :- same(S, T).
repeated(a(P, S, O)) :- open(a(P, S, O)), open(a(P, T, U)), (T, U) < (S, O), alike(S, T), alike(O, U).
assumed(A) :- open(A), not repeated(A).

#minimize { 1, A : assumed(A) }.
#show assumed/1.
#show same/2.
