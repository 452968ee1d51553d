#!/usr/bin/perl
# Dense input takes few scans, and repeated rows do not count as degree.
use strict;
use warnings;

use Test::More;

use Calls qw(all_calls graph_problems verified use_workers);
use Server;

my $db = Server->new->prepared;
$db->run(<<'SQL');
CREATE TABLE complete AS SELECT i AS source, j AS target, chance(i * 1000 + j, 1) AS weight
	FROM generate_series(1, 1000) AS i, generate_series(1, i - 1) AS j;
CREATE TABLE half AS SELECT source, target FROM random_edges(500, 90000);
CREATE TABLE cycle AS SELECT i AS source, (i + 1) % 100 AS target FROM generate_series(0, 99) AS i;
CREATE TABLE sparse AS SELECT DISTINCT source, target FROM random_edges(6000, 9000) WHERE source < target;
CREATE TABLE cycle_repeated AS SELECT cycle.* FROM cycle, generate_series(1, 5000);
CREATE TABLE sparse_repeated AS SELECT sparse.* FROM sparse, generate_series(1, 1 + source % 40);
CREATE TABLE sparse_in_triplicate AS SELECT sparse.* FROM sparse, generate_series(1, 3);
ANALYZE;
SET client_min_messages = warning;
SQL
use_workers($db, 1);

for my $call (all_calls('complete'), all_calls('complete', 'effort => 0'), "SELECT * FROM mr_b_matching('complete', 300)") {
	$db->run("SELECT count(*) FROM ($call) AS x");
	my ($scans, $fits) = split /[|]/, $db->value('SELECT scans, peak_memory <= memory_budget FROM mr_last_run');
	ok($scans <= 12 && $fits eq 't', "$scans scans within the budget: $call");
}

$db->run("SET work_mem = '64kB'");
is(verified($db, "'maximal_clique', 'complete', 'effort => 0'")->{objective}, 1000, '... all of them, from the matrix');
for my $problem (qw(vertex_cover maximal_independent_set maximal_clique)) {
	cmp_ok(verified($db, "'$problem', 'half'")->{scans}, '<=', 6, '... in few scans, though no list of its edges fits');
}

$db->run('RESET work_mem');
for my $pair ([qw(cycle cycle_repeated)], [qw(sparse sparse_repeated)], [qw(sparse sparse_in_triplicate)]) {
	for my $problem (graph_problems()) {
		my $arguments = ($problem eq 'b_matching' ? '2, ' : '') . 'effort => 0';
		my ($once, $often) = map { $db->digest("SELECT * FROM mr_$problem('$_', $arguments)") } @{$pair};
		is($often, $once, "$problem on $pair->[1]: as without repeats");
	}
}
done_testing();
