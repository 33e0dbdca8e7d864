% Time is dense: a shot takes anything between 5 and 7.5 minutes, so an answer is an interval.
% The gun may start loaded or empty, and only an empty one has to wait for minute 35.
#include 'world.pl'.

takes(load, 25).
takes(shoot, Minutes) :- Minutes #> 5, Minutes #< 15/2.
takes(wait, 36).

starts(loaded) :- not starts(empty).
starts(empty) :- not starts(loaded).
too_early(Time) :- Time #< 35, starts(empty).

?- Time #< 60, plan(Time, state(dead, _, _), Plan).
