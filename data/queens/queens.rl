% Place n queens on a board of n by n squares so that none attacks another.

pred queen(line, line).
var line R, C.
var diagonal D.

1 { queen(R, _) } 1.
1 { queen(_, C) } 1.

% A square off the board does not exist, so it is left out of the set.
{ queen(R, R + D - n) : line(R) } 1.
{ queen(R, D + 1 - R) : line(R) } 1.
