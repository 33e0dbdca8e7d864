% Six plans kill the turkey within 100 minutes, if no shot may end in the first 35.
#include 'world.pl'.

takes(load, 25).
takes(shoot, 5).
takes(wait, 36).

starts(empty).
too_early(Time) :- Time #< 35.

?- Time #< 100, plan(Time, state(dead, _, _), Plan).
