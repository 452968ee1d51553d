package Measure;

# Timing, checking and tabulating.
use strict;
use warnings;

use Carp qw(croak);
use Exporter qw(import);
use Time::HiRes qw(time);

our @EXPORT_OK = qw(scaled make_table make_graph seconds median_seconds checked measure timed_calls table is_checked unchecked_note);

# SCALE shrinks every input, to try the benchmark itself quickly.
sub scaled {
	my ($count) = @_;
	return int($count * ($ENV{SCALE} // 1)) || 1;
}

# CHECK_MILLIONS spares the checks of large answers, which take most of a run's time.
sub is_checked {
	my ($millions) = @_;
	return !$ENV{CHECK_MILLIONS} || $millions <= $ENV{CHECK_MILLIONS};
}

sub unchecked_note {
	my ($millions) = @_;
	return is_checked($millions) ? '' : "\nIn this run, answers on more than $ENV{CHECK_MILLIONS}M rows were not checked.\n";
}

sub make_table {
	my ($db, $name, $query) = @_;
	$db->run("DROP TABLE IF EXISTS $name CASCADE; CREATE UNLOGGED TABLE $name AS $query; VACUUM ANALYZE $name");
	return;
}

# Uniform, with ids scattered over all of bigint.
sub make_graph {
	my ($db, $name, $vertices, $rows) = @_;
	return make_table($db, $name, 'SELECT hashint8extended(source, 9) AS source, hashint8extended(target, 9) AS target, weight '
		  . sprintf 'FROM random_edges(%d, %d)', scaled($vertices), scaled($rows));
}

sub seconds {
	my ($db, $sql) = @_;
	my $start = time;
	$db->run($sql);
	return time - $start;
}

sub median_seconds {
	my ($db, $sql, $runs) = @_;
	my @times = sort { $a <=> $b } map { seconds($db, $sql) } 1 .. $runs;
	return $times[ $runs / 2 ];
}

# Takes the arguments of verify(), and returns the report of an answer that passed, with the call's own time.
sub checked {
	my ($db, $arguments) = @_;
	my $run = $db->verify($arguments);

	croak "verify($arguments): $run->{error}" if $run->{error};
	my ($hours, $minutes, $seconds) = split /:/, $run->{duration};
	$run->{seconds} = 3600 * $hours + 60 * $minutes + $seconds;
	return $run;
}

# The same, but timed from the client, until the last row has been counted.
sub measure {
	my ($db, $arguments, $runs) = @_;
	my $query = 'SELECT count(*) FROM (' . $db->value("SELECT call_of($arguments)") . ') AS x';
	my $seconds = median_seconds($db, $query, $runs // 1);
	my %run = map { split /[|]/, $_, 2 } $db->rows('SELECT key, value FROM mr_last_run AS run, json_each_text(to_json(run))');

	checked($db, $arguments) if is_checked($run{input_rows} / 1e6);
	return { %run, seconds => $seconds };
}

# Each is a name, and the arguments of verify() for a table.
sub timed_calls {
	my ($table) = @_;
	return (
		[ 'matching', "'weighted_matching', '$table'" ],
		[ 'b-matching, b = 3', "'b_matching', '$table', b => 3" ],
		[ 'vertex cover', "'vertex_cover', '$table'" ],
		[ 'independent set', "'maximal_independent_set', '$table'" ],
		[ 'clique', "'maximal_clique', '$table'" ],
		[ 'vertex colouring', "'vertex_coloring', '$table'" ],
		[ 'edge colouring', "'edge_coloring', '$table'" ]);
}

sub table {
	my ($heading, @rows) = @_;
	return join '', map { '| ' . join(' | ', @{$_}) . " |\n" } $heading, [ '---', ('---:') x $#{$heading} ], @rows;
}

1;
