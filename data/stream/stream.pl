% Stream reasoning, after Arias et al. (2018): a report stands unless one of higher rank contradicts
% it. A goal reads only the reports that bear on it, and a report may be about every door at once.

stands(Rank, Claim) :- report(Rank, Claim), not overruled(Rank, Claim).

overruled(Rank, Claim) :- Higher #> Rank, report(Higher, Other), contradicts(Claim, Other).

contradicts(shut(Door), open(Door)).
contradicts(open(Door), shut(Door)).

report(1, shut(_)).
report(2, open(front)).
report(2, open(garage)).
report(3, shut(front)).

?- stands(Rank, Claim).
