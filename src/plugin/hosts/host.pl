# Loads a propagator script, and makes the calls that the solver sends over standard input.
#
# The arguments are the script and its directory. pipe.rs describes the frames.

# A file is compiled into the package of the code that runs it, and the script belongs in main.
sub Cardinal::Host::run_file { do $_[0]; return; }

package Cardinal::Host;
use strict;
use warnings;

my ($LOAD, $TELL, $TELL_WITH_TEXT, $ASK, $PROPAGATE, $PROPAGATE_EACH, $CHECK, $FINISH) = 0 .. 7;
my ($NUMBERS, $FAILURE) = (0, 2);
my $NO_METHOD = 2**32 - 1;
my ($path, $directory) = splice @ARGV;
my (@names, @functions);

open my $requests, '<&', \*STDIN or die "cannot read requests: $!\n";
open my $replies, '>&', 0 or die "cannot write replies: $!\n";
binmode $_ for $requests, $replies;
open STDIN, '<', '/dev/null' or die "cannot open /dev/null: $!\n";
$| = 1;

sub take {
    my ($count) = @_;
    (read($requests, my $bytes, $count) // -1) == $count or exit;
    return $bytes;
}

# Unlike print, this is deaf to the separators that a script may set.
sub send_frames {
    my ($frames, $sent) = (@_, 0);
    $sent += syswrite($replies, $frames, length $frames, $sent) // ($!{EINTR} ? 0 : exit)
        while $sent < length $frames;
    return;
}

sub answer { my $calls = shift; return pack 'L5 q*', $NUMBERS, 0, $calls, scalar @_, 0, @_; }

sub failure {
    my ($method, $error) = @_;
    my $text = ref $error eq 'Cardinal::BadResult' ? $$error : "the script died\n$error";
    utf8::encode($text) if utf8::is_utf8($text);
    return pack 'L5 a*', $FAILURE, $method, 0, 0, length $text, $text;
}

# Perl's false values count as 0, and a reference to an array as its elements.
sub numbers_of {
    return map {
              !$_             ? 0
            : ref eq 'ARRAY'  ? numbers_of(@$_)
            : /\A[-+]?[0-9]{1,18}\z/ ? $_
            : die bless \"it returned '$_', which is no integer", 'Cardinal::BadResult';
    } @_;
}

sub load {
    my ($line, $library) = split /\n/, shift, 2;
    @names = split ' ', $line;
    unshift @INC, $path =~ m{(.*/)}s ? $1 : '.', $directory;
    push @INC, sub { return $_[1] eq 'wasp.pm' ? \$library : (); };
    $0 = $path;
    open my $readable, '<', $path or die "cannot read the file: $!\n";
    run_file($path =~ m{\A\.{0,2}/} ? $path : "./$path");
    die $@ if $@;
    @functions = map { scalar main->can($_) } @names;
    my $has_dictionary = $main::{atomNames} && *{ $main::{atomNames} }{HASH};
    return answer(1, map { ($names[$_] eq 'atomNames' ? $has_dictionary : $functions[$_]) ? 1 : 0 }
        0 .. $#names);
}

sub tell_with_text {
    my ($method, $number, $text) = @_;
    if ($names[$method] eq 'atomNames') { *{ $main::{atomNames} }{HASH}->{$text} = $number; }
    else                                { $functions[$method]->($number, $text); }
    return;
}

sub reason {
    my $method = shift;
    return eval { answer(1, numbers_of($functions[$method]->(@_))) } // failure($method, $@);
}

sub ask {
    my ($kind, $method, $sequel, $numbers) = @_;
    my ($calls, @result) = (0);
    if ($kind == $PROPAGATE_EACH) {
        my $level = shift @$numbers;
        while (@$numbers && (!@result || @result == 1 && $result[0] == 0)) {
            @result = numbers_of($functions[$method]->(shift @$numbers, 0 + $level));
            $calls++;
        }
    }
    else {
        @result = numbers_of($functions[$method]->(@$numbers));
    }
    my $frames  = answer($calls, @result);
    my $is_zero = @result == 1 && $result[0] == 0;
    return $frames if !@result || $sequel == $NO_METHOD || ($is_zero xor $kind == $CHECK);
    return $frames . reason($sequel) if $names[$sequel] ne 'getReasonForLiteral';
    return join '', $frames, map { reason($sequel, 0 + $_) } @result;
}

my ($kind, $method) = ($LOAD, $NO_METHOD);
eval {
    while ($kind != $FINISH) {
        ($kind, $method, my ($sequel, $count, $length)) = unpack 'L5', take(20);
        my @numbers = unpack 'q*', take(8 * $count);
        if    ($kind == $TELL)           { $functions[$method]->(@numbers); }
        elsif ($kind == $TELL_WITH_TEXT) { tell_with_text($method, $numbers[0], take($length)); }
        elsif ($kind == $LOAD)           { send_frames(load(take($length))); }
        elsif ($kind == $FINISH)         { send_frames(answer(0)); }
        else                             { send_frames(ask($kind, $method, $sequel, \@numbers)); }
    }
    1;
} or send_frames(failure($method, $@));
