#!/usr/bin/perl
# Where a matching must be the best: small input, small components, and effort 9.
use strict;
use warnings;

use Test::More;

use Calls qw(verified use_workers);
use Server;

my $db = Server->new->prepared;
$db->run('CREATE TABLE listed_rows (source int, target int, weight float8)');

# Rows are written u-v:w, or u-v for a weight of 1.
sub load {
	my ($rows) = @_;
	my @values = map { /(\d+)-(\d+):?(.*)/ ? "($1, $2, '" . ($3 || 1) . "')" : () } split ' ', $rows;

	$db->run('TRUNCATE listed_rows; INSERT INTO listed_rows VALUES ' . join ', ', @values);
	return;
}

sub answer {
	my ($rows, $arguments) = @_;

	load($rows);
	return $db->value("SELECT string_agg(source || '-' || target, ' ' ORDER BY source)"
		  . " FROM mr_weighted_matching('listed_rows', $arguments)");
}

# The objective and the ratio, which a certificate would keep above 1 on odd cycles.
sub outcome {
	my ($call) = @_;
	return $db->value("SET mrapprox.keep_certificate = off; SELECT FROM mr_$call OFFSET 1e9;"
		  . 'SET mrapprox.keep_certificate = on;'
		  . 'SELECT objective, ratio FROM mr_last_run WHERE peak_memory <= memory_budget');
}

my $TWO_TRIANGLES = '1-2:13 1-4:11 2-4:12 3-5:17 3-6:15 4-5:7 4-6:1 5-6:16';
for my $case (
	[ 'subnormal weights', '0-1:3.5e-323 5-0:1e-323 3-5:3.5e-323', '0-1 3-5' ],
	[ 'a triangle with a tail', '1-2:7 1-5:18 1-6:17 2-6:9 5-6:19', '1-5 2-6' ],
	[ 'two triangles', $TWO_TRIANGLES, '1-2 3-6 4-5' ],
	[ 'best-first is poor', '1-11:.95 1-12:.94 2-11:.93 2-12:.01', '1-12 2-11' ],
	[ 'weights below 1', '1-2:.4 3-4:.6', '1-2 3-4' ],
	[ 'parallel edges', '1-2:1 2-1:7', '2-1' ],
	[ 'loops', '1-1:5 2-2:5 1-2:3', '1-2' ],
	[ 'one id on both sides', '1-1:5 2-2:5 1-2:3', '1-1 2-2', 'true' ])
{
	my ($name, $rows, $best, $bipartite) = (@{$case}, 'false');

	is(answer($rows, "bipartite => $bipartite, effort => $_"), $best, "$name, effort $_") for 1, 9;
	next if $name =~ /subnormal/;    # The checks in SQL would underflow.
	verified($db, "'weighted_matching', 'listed_rows', 'effort => $_', bipartite => $bipartite") for 0, 1;
}
is(answer('1-11 1-12', 'seed => 0'), answer('1-12 1-11', 'seed => 0'), 'a tie does not follow the order of the rows');
like(answer('1-2 2-1 3-2', 'seed => 0'), qr/^\d-\d$/, 'direction makes no second edge');
like(answer('1-4 2-4 2-5 2-6 3-4 3-5 3-6', 'seed => 0'), qr/^1-4 2-\d 3-\d$/, 'equal weights');

# Any other matching of the triangles loses 1 or more, so no link is worth taking.
load($TWO_TRIANGLES);
$db->run(<<'SQL');
CREATE TABLE apart AS SELECT 6 * i + source AS source, 6 * i + target AS target, weight
	FROM listed_rows, generate_series(0, 399) AS i;
CREATE TABLE linked AS TABLE apart UNION ALL SELECT 6 * i, 6 * i + 1, 0.25 FROM generate_series(1, 399) AS i;
CREATE VIEW small AS SELECT * FROM linked WHERE greatest(source, target) <= 996;
CREATE TABLE in_runs AS SELECT * FROM linked WHERE weight >= 1 OR source % 996 <> 0;
CREATE TABLE crowded AS TABLE small
	UNION ALL SELECT 1 + source, 1 + target, weight / 8 FROM random_edges(996, 60000);
CREATE TABLE beside_giant AS TABLE apart
	UNION ALL SELECT -1 - source, -1 - target, weight FROM random_edges(3000, 30000);
CREATE TABLE dense AS SELECT i AS source, j AS target, 1 + i * j / 100 + pick(i * 1000 + j, 1, 50) AS weight
	FROM generate_series(1, 200) AS i, generate_series(1, 200) AS j;
CREATE TABLE sparse AS SELECT source, target, ceil(weight * 1000) AS weight FROM random_edges(1500, 20000);
CREATE TABLE blocks AS SELECT source, source / 100 * 100 + target % 100 AS target, weight FROM sparse;
CREATE TABLE capacities AS SELECT id, weight - 1 AS capacity FROM random_weights(1500, 4);
ANALYZE;
SET client_min_messages = warning;
SQL
use_workers($db, 1);

for my $memory (qw(64kB 64MB)) {
	$db->run("SET work_mem = '$memory'");
	is(outcome("weighted_matching('$_')"), 35 * 166 . '|1', "996 vertices, $_, in $memory") for qw(small crowded);
	is(outcome("b_matching('small', 1)"), 35 * 166 . '|1', '... as a b-matching too');
	is(outcome("weighted_matching('$_')"), 35 * 400 . '|1', "small components, $_") for qw(apart in_runs);
	is(outcome("weighted_matching('linked', effort => 9)"), 35 * 400 . '|1', 'one large component at effort 9');
	verified($db, "'weighted_matching', $_") for "'crowded'", "'in_runs'", "'beside_giant'", "'linked', 'effort => 9'";
	is($db->value("SELECT sum(weight) FROM mr_weighted_matching('beside_giant') WHERE source > 0"),
		35 * 400, 'small components beside a large one');

	# On two sides, a certificate that passes its check with a ratio of 1 proves the answer best.
	for my $call ("'dense'", "'blocks'", "'sparse', 'effort => 9'") {
		is(verified($db, "$_, bipartite => true")->{ratio}, 1, '... is proven best')
		  for "'weighted_matching', $call", "'b_matching', $call, b => 3, list => 'capacities'";
	}
}
isnt(outcome("weighted_matching('linked', effort => 8)") =~ s/.*[|]//r, 1, 'below effort 9, a large component is only refined');

$db->run('CREATE VIEW marked AS TABLE small UNION ALL VALUES (-1, -2, 1e250::float8)');
is($db->value("SELECT sum(weight) FROM mr_weighted_matching('marked') WHERE source > 0"), 35 * 166, 'a marker of 1e250 hides no other edge');

# Half of each edge of both triangles weighs 42, and no certificate proves less.
is(verified($db, "'weighted_matching', 'listed_rows'")->{bound}, 42, '... the certificate is the best there is');

$db->run("SET work_mem = '64kB'; SET mrapprox.max_memory = '2MB'; RESET client_min_messages");
my $refined = $db->value("SELECT sum(weight) FROM mr_weighted_matching('linked', effort => 9)");
my ($needed) = $db->messages =~ /instead of solving exactly.*?max_memory to '(\w+)'/s;
ok($needed, 'without the memory for it, effort 9 says so');
cmp_ok($refined, '>', $db->value("SELECT sum(weight) FROM mr_weighted_matching('linked', effort => 0)"), '... and refines');
$db->run("SET mrapprox.max_memory = '$needed'");
is(outcome("weighted_matching('linked', effort => 9)"), 35 * 400 . '|1', '... and its hint is enough');
done_testing();
