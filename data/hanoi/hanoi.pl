% The towers of Hanoi. The moves are assumptions, so the model is the plan.

#abducible move(Step, From, To).

hanoi(Discs, Steps) :- shift(Discs, left, right, middle, 0, Steps).

% shift(Discs, From, To, Spare, Before, After): the steps after Before, up to After, shift a pile.
shift(0, _, _, _, Step, Step).
shift(Discs, From, To, Spare, Before, After) :-
    Discs #> 0,
    Smaller #= Discs - 1,
    shift(Smaller, From, Spare, To, Before, Cleared),
    Step #= Cleared + 1,
    move(Step, From, To),
    shift(Smaller, Spare, To, From, Step, After).

#show move/3.

?- hanoi(3, Steps).
