#!/usr/bin/perl
# The peak stays within the budget however the backend and its workers share the rows.
use strict;
use warnings;

use Test::More;

use Calls qw(use_workers);
use Server;

my $db = Server->new->prepared;

$db->run(<<'SQL');
CREATE TABLE few AS SELECT * FROM random_edges(500, 120000);
CREATE TABLE many AS SELECT * FROM random_edges(23000, 190000);
CREATE TABLE few_then_many AS TABLE few UNION ALL TABLE many;
CREATE TABLE many_then_few AS TABLE many UNION ALL TABLE few;
CREATE TABLE clustered AS SELECT i / 8 AS source, i / 8 + 1 + i % 8 AS target, chance(i, 3) AS weight FROM generate_series(0, 190000) AS i;
CREATE TABLE uuids AS SELECT md5(source::text)::uuid AS source, md5(target::text)::uuid AS target, weight FROM many;
CREATE TABLE long_ids AS SELECT repeat('v', 600) || source AS source, repeat('v', 600) || target AS target FROM random_edges(6000, 12000);
CREATE TABLE medium_ids AS SELECT repeat('v', 100) || source AS source, repeat('v', 100) || target AS target FROM random_edges(9000, 20000);
ANALYZE;
SET client_min_messages = warning;
SQL

sub run_of {
	my ($call, $workers, $takes_part) = @_;
	my %run;

	use_workers($db, $workers);
	$db->run("SET parallel_leader_participation = $takes_part");
	$run{answer} = $db->digest($call);
	@run{qw(peak budget scans workers)} = split /[|]/, $db->value('SELECT peak_memory, memory_budget, scans, workers FROM mr_last_run');
	return \%run;
}

for my $table (qw(many few_then_many many_then_few clustered uuids long_ids)) {
	for my $mu (0.2, 1) {
		my $call = "SELECT * FROM mr_weighted_matching_as(NULL::text, '$table', $mu, effort => 0)";
		my ($alone, @shared) = map { run_of($call, @{$_}) } [ 0, 'on' ], [ 2, 'off' ], [ 1, 'on' ], [ 4, 'on' ], [ 4, 'off' ];

		is_deeply([ map { "$_->{peak} of $_->{budget}" } grep { $_->{peak} > $_->{budget} } $alone, @shared ], [], "$table, mu $mu");
		ok(!(grep { $_->{answer} ne $alone->{answer} || $_->{workers} == 0 } @shared), '... with workers, and one answer');
	}
}

my $CALL = "SELECT * FROM mr_maximal_clique_as(NULL::text, 'medium_ids', 0)";
cmp_ok(run_of($CALL, 2, 'off')->{peak}, '>', 1.8 * 8500 * 100, "a worker's copy of the ids counts in the peak");
$CALL =~ s/medium/long/;
is(run_of($CALL, 2, 'off')->{scans}, run_of($CALL, 0, 'on')->{scans} + 1, 'ids too long to copy are read again, by the backend');
done_testing();
