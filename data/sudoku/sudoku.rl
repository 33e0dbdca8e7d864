% Fill a grid so that each row, each column and each box has each digit once.

pred cell(digit, digit, digit).   % row, column, digit
var digit R, C, D, Box.
var side S.

given(R, C, D) -> cell(R, C, D).

1 { cell(R, C, _) } 1.
1 { cell(R, _, D) } 1.
1 { cell(_, C, D) } 1.
1 { cell(R, C, D)[R, C] : (R - 1) / S * S + (C - 1) / S + 1 == Box } 1.
