% A default with exceptions, and wording for `query --human`.

#pred flies(X) :: '@(X) flies'.
#pred -flies(X) :: '@(X) cannot fly'.
#pred bird(X) :: '@(X) is a bird'.
#pred penguin(X) :: '@(X) is a penguin'.
#pred weight(X, Kilos) :: '@(X:bird) weighs @(Kilos) kg'.

flies(X) :- bird(X), not -flies(X).

-flies(X) :- penguin(X).
-flies(X) :- weight(X, Kilos), Kilos #> 20.

bird(X) :- penguin(X).
bird(X) :- weight(X, _).

penguin(pingu).
weight(robin, 1/50).
weight(ostrich, 110).

?- flies(X).
