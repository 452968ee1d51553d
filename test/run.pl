#!/usr/bin/perl
# Runs the TAP tests against the PostgreSQL on PATH.  "make test" sets that up.
use strict;
use warnings;

use FindBin;
use TAP::Harness;

chdir "$FindBin::Bin/.." or die "chdir: $!\n";
my @names = split ' ', $ENV{TESTS} // '*';
my %is_left_out = map { ("test/t/$_.t" => 1) } split ' ', $ENV{EXCEPT} // '';
my @files = grep { !$is_left_out{$_} } map { glob "test/t/$_.t" } @names;
die "no test is named @names\n" if !@files;

my $results = TAP::Harness->new({ lib => ['test/lib'], jobs => 2, timer => 1, failures => 1 })->runtests(@files);
my ($failed, $skipped) = (0, scalar $results->skipped);
for my $file (@files) {
	my ($parser) = $results->parsers($file);

	# A file that dies has failed, even if every check before that passed.
	$failed += $parser->failed || ($parser->has_problems ? 1 : 0);
	$skipped++ if $parser->skip_all;
}
print "$skipped skipped\n" if $skipped;
printf "%d passed, %d failed\n", $results->passed - $results->skipped, $failed;
exit($failed ? 1 : 0);
