package Calls;

# The calls that tests repeat for every function, and the check of one call.
use strict;
use warnings;

use Exporter qw(import);
use Test::More;

our @EXPORT_OK = qw(graph_problems released_calls all_calls verified use_workers);

my $AS_MEMBERS = "set_column => 'source', element_column => 'target', weight_column => ''";

sub graph_problems {
	return qw(weighted_matching b_matching vertex_cover maximal_independent_set maximal_clique
	  vertex_coloring edge_coloring);
}

sub _query {
	my ($table, $arguments, $type, $problem, @more) = @_;
	my $list = join ', ', "'$table'", @more, $arguments || ();

	return $type ? "SELECT * FROM mr_${problem}_as(NULL::$type, $list)" : "SELECT * FROM mr_$problem($list)";
}

# Queries for every function and method of 0.1.0.  The edges double as memberships.
sub released_calls {
	my ($table, $arguments, $type) = @_;
	my @calls = (
		(map { [ $_, $_ eq 'b_matching' ? 3 : () ] } graph_problems()),
		[ 'maximal_independent_set', "method => 'phases'" ],
		[ 'set_cover', $AS_MEMBERS ],
		[ 'set_cover', $AS_MEMBERS, "method => 'local_ratio'" ]);

	return map { _query($table, $arguments, $type, @{$_}) } @calls;
}

sub all_calls {
	my ($table, $arguments, $type) = @_;
	my $without_effort = join ', ', grep { !/^(?:effort|mu) / } split /, /, $arguments // '';
	my $vertices = 'public.unweighted' . (($type // '') =~ /^(?:text|uuid)$/ ? "_$type" : '');

	return (released_calls($table, $arguments, $type),
		_query($table, $without_effort, $type, 'assignment'),
		_query($table, $arguments, $type, 'max_coverage', 5, $AS_MEMBERS),
		_query($table, $arguments, $type, 'weighted_independent_set', "'$vertices'"));
}

# Passes if verify() of verify.sql finds no fault.  Returns the report.
sub verified {
	my ($db, $arguments) = @_;
	my $run = $db->verify($arguments);

	local $Test::Builder::Level = $Test::Builder::Level + 1;    ## no critic (ProhibitPackageVars)
	is($run->{error}, undef, "verify($arguments)");
	return $run;
}

# Makes even a small table worth that many workers.
sub use_workers {
	my ($db, $count) = @_;
	$db->run("SET max_parallel_workers_per_gather = $count; SET parallel_setup_cost = 0;"
		  . 'SET min_parallel_table_scan_size = 0');
	return;
}

1;
