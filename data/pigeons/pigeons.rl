% Give each pigeon a hole of its own.

pred in(pigeon, hole).
var pigeon P.
var hole H.

1 { in(P, _) } 1.
{ in(_, H) } 1.
