#!/usr/bin/perl
# Refining a matching that is too large for the exact solvers.
use strict;
use warnings;

use List::Util qw(all);
use Test::More;

use Calls qw(verified);
use Server;

my $db = Server->new->prepared;
$db->run(<<'SQL');
CREATE TABLE hub AS SELECT i AS source, 0 AS target, 1000 + i % 100 AS weight FROM generate_series(1, 10000) AS i
	UNION ALL SELECT i, i, 1 FROM generate_series(1, 10000) AS i;
CREATE TABLE products AS SELECT a AS source, 1000 + b AS target, (a * b / 3600 + (a * 7919 + b * 104729) % 11 + 1)::float8 AS weight
	FROM generate_series(1, 600) AS a, generate_series(1, 600) AS b;
CREATE TABLE uniform AS SELECT * FROM random_edges(3000, 30000);
CREATE TABLE skewed AS SELECT source, target, (1 + source) * (1 + target) * (1 + weight / 10) AS weight FROM random_edges(1200, 40000);
CREATE TABLE triangles AS SELECT source, (source + 1 + target % 4) % 3000 AS target, ceil(3 * weight) AS weight FROM random_edges(3000, 9000);
CREATE TABLE wide AS SELECT * FROM random_edges(10000, 60000);
CREATE TABLE outlier (source bigint, target bigint, weight float8);
CREATE VIEW products_and_outlier AS TABLE products UNION ALL TABLE outlier;
CREATE VIEW skewed_and_outlier AS TABLE skewed UNION ALL TABLE outlier;
ANALYZE;
SET client_min_messages = warning;
SQL

my $hub = verified($db, "'b_matching', 'hub', 'effort => 0', bipartite => true, b => 1");
ok($hub->{bound} >= 11_098 && $hub->{objective} >= 11_098 / 2, '... at capacity 1, a true bound and half of the best');

for my $call ("weighted_matching('products%s', bipartite => true)", "weighted_matching('skewed%s')", "b_matching('skewed%s', 3)") {
	my $rest_of = "SELECT sum(weight) FROM mr_$call WHERE source <> 9001";
	my $alone = $db->value(sprintf $rest_of, '');

	# The outlier is a component of its own, or hangs on the rest by an edge of no account.
	for my $rows ('(9001, 9002, 1e7)', '(9001, 9002, 1e15)', '(9001, 9002, 1e15), (1, 9002, 1e-3)') {
		$db->run("TRUNCATE outlier; INSERT INTO outlier VALUES $rows");
		cmp_ok($db->value(sprintf $rest_of, '_and_outlier'), '>=', 0.995 * $alone, sprintf "$call beside $rows", '');
	}
}

$db->run("SET work_mem = '64kB'; SET mrapprox.keep_certificate = off");
for my $call ("weighted_matching('uniform'", "weighted_matching('triangles'", "b_matching('skewed', 2") {
	for my $seed (1, 2) {
		my @runs = map { [ split /[|]/, $db->value("SELECT FROM mr_$call, effort => $_, seed => $seed) OFFSET 1e9; SELECT objective, bound FROM mr_last_run") ] } 0 .. 4;

		ok((all { $runs[$_][0] >= $runs[ $_ - 1 ][0] && $runs[$_][1] <= $runs[ $_ - 1 ][1] } 1 .. $#runs),
			"$call), seed $seed: neither the answer nor the bound gets worse with effort");
		cmp_ok($runs[-1][1] / $runs[-1][0], '<', $runs[1][1] / $runs[1][0], '... and their gap narrows');
	}
}

# The floors of these 20,000 vertices are 3.4MB at effort 0, and 7.1MB from effort 1.
$db->run('SET mrapprox.keep_certificate = on');
my $paper = verified($db, "'weighted_matching', 'wide', 'effort => 0', bipartite => true");
for my $case ([ '3600kB', 1 ], [ '4500kB', 1.05 ], [ '6500kB', 1.1 ]) {
	my ($memory, $gain) = @{$case};

	$db->run("SET mrapprox.max_memory = '$memory'");
	cmp_ok(verified($db, "'weighted_matching', 'wide', bipartite => true")->{objective},
		'>=', $gain * $paper->{objective}, "... between the floors, $memory gains a factor of $gain");
}
$db->run("RESET client_min_messages; SELECT count(*) FROM mr_weighted_matching('wide', bipartite => true)");
like($db->messages, qr/only as far as mrapprox.max_memory allows/, '... and the call says so');
done_testing();
