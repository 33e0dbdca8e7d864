# Helpers for propagator scripts, under the names that WASP gives them in Python.
#
# A literal is a variable's number, negated if the variable is false. A clause is a reference to an
# array of literals. Wherever a function takes a list, a reference to an array does as well.
package wasp;
use strict;
use warnings;

sub _list { return map { ref ? @$_ : $_ } @_; }

sub coherent { return 1; }

sub incoherent { return 0; }

# The clauses, separated and enclosed by zeros. An empty one becomes the false literal 1.
sub createReasonsForCheckFailure {
    my @clauses = @_ == 1 && ref $_[0][0] ? @{ $_[0] } : @_;
    return (0, @clauses ? map { (@$_ ? @$_ : 1, 0) } @clauses : 0);
}

sub fromNogood { return [map { -$_ } _list(@_)]; }

sub fromLitImplConj { my $literal = shift; return map { [-$literal, $_] } _list(@_); }

sub fromLitImplDisj { my $literal = shift; return [-$literal, _list(@_)]; }

sub fromConjImplLit { my $literal = shift; return [$literal, map { -$_ } _list(@_)]; }

sub fromDisjImplLit { my $literal = shift; return map { [$literal, -$_] } _list(@_); }

# The atom's top-level arguments. Commas and brackets within a string are only text.
sub getTerms {
    my ($predicate, $atom) = @_;
    return () if length $atom <= length($predicate) + 2;
    my ($depth, @terms) = (0, '');
    for my $token (substr($atom, length($predicate) + 1, -1) =~ /"(?:[^"\\]|\\.)*"|./gs) {
        $depth += ($token eq '(') - ($token eq ')');
        if ($token eq ',' && $depth == 0) { push @terms, ''; } else { $terms[-1] .= $token; }
    }
    return @terms;
}

1;
