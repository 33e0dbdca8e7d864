# Keeps queens apart by inference, with a reason for each literal.
use strict;
use warnings;
use wasp;

our %atomNames;
my (%squares, @placed);
($\, $,) = ("\n", ' ');

sub getLiterals {
    $squares{ $atomNames{$_} } = [wasp::getTerms('q', $_)] for grep {/^q\(/} keys %atomNames;
    return keys %squares;
}

sub onLiteralTrue {
    my ($queen) = @_;
    push @placed, $queen;
    my ($row, $column) = @{ $squares{$queen} };
    return map { -$_ } grep {
        my ($rows, $columns) = (abs($squares{$_}[0] - $row), abs($squares{$_}[1] - $column));
        $_ != $queen && ($columns == 0 || $columns == $rows);
    } sort keys %squares;
}

sub getReasonForLiteral { return -$placed[-1]; }

sub onLiteralsUndefined { shift; pop(@placed) == $_ or die "undone out of order" for @_; }
