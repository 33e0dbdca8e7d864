# A first propagator: at most two atoms of pick/1 are true. It only checks whole candidates.
use strict;
use warnings;

my (@members, @chosen);

sub addedVarName {
    my ($var, $name) = @_;
    push @members, $var if $name =~ /^pick\(/;
}

sub checkAnswerSet {
    @chosen = grep { $_[$_] > 0 } @members;
    return @chosen <= 2;
}

sub getReasonForCheckFailure { return map { -$_ } @chosen[0 .. 2]; }
