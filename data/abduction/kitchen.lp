% There are crumbs in the pantry, a gnawed sack and a rustling noise. Each alone is cheaper to assume
% than to explain, but one mouse in the pantry accounts for all three.

name(pantry; crumbs; sack; noise).
observed(a(lie_in, crumbs, pantry)).
observed(a(gnawed_in, sack, pantry)).
observed(a(heard_in, noise, pantry)).

% Each sign in a place is explained by some mouse that lives there.
sign(lie_in; gnawed_in; heard_in).
needs(mouse, a(P, S, L), (a(is, maker(S), mouse); a(lives_in, maker(S), L))) :-
    candidate(a(P, S, L)), sign(P).

% A noise is also explained by some pipe that runs through the place.
needs(pipe, a(heard_in, S, L), (a(is, source(S), pipe); a(runs_through, source(S), L))) :-
    candidate(a(heard_in, S, L)).
