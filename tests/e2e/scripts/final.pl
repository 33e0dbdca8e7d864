# Keeps queens apart by rejecting candidates, with several clauses.
use strict;
use warnings;
use wasp;

my (@squares, @clauses);

sub addedVarName { push @squares, [$_[0], wasp::getTerms('q', $_[1])] if $_[1] =~ /^q\(/; }

sub checkAnswerSet {
    my @queens = grep { $_[ $_->[0] ] > 0 } @squares;
    @clauses = ();
    while (my $one = pop @queens) {
        push @clauses, map { wasp::fromNogood($one->[0], $_->[0]) }
            grep { $one->[2] == $_->[2] || abs($one->[2] - $_->[2]) == abs($one->[1] - $_->[1]) }
            @queens;
    }
    return !@clauses;
}

sub getReasonsForCheckFailure { return wasp::createReasonsForCheckFailure(@clauses); }
