% The Yale shooting scenario with durations, after Janhunen et al. (2017) and Arias et al. (2018).
% A turkey dies if it is shot at with powder that is at most 35 minutes old.
% The file that includes this one defines takes/2, too_early/1 and starts/1.

% plan(End, State, Actions): the actions, latest first, lead to State at minute End.
% A state is state(Turkey, Gun, AgeOfPowder).
plan(0, state(alive, Gun, 0), []) :- starts(Gun).
plan(End, After, [Action|Earlier]) :-
    takes(Action, Minutes),
    Start #= End - Minutes,
    Start #>= 0,
    not forbidden(Action, End),
    effect(Action, Minutes, Before, After),
    plan(Start, Before, Earlier).

forbidden(shoot, Time) :- too_early(Time).

effect(load, _, state(alive, _, _), state(alive, loaded, 0)).
effect(wait, Minutes, state(alive, Gun, Age), state(alive, Gun, Older)) :- Older #= Age + Minutes.
effect(shoot, _, state(alive, loaded, Age), state(dead, empty, 0)) :- not damp(Age).
effect(shoot, _, state(alive, loaded, Age), state(alive, empty, 0)) :- damp(Age).

damp(Age) :- Age #> 35.

#show plan/3, starts/1.
