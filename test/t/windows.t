#!/usr/bin/perl
# The window functions' answers: valid, and as good as the table functions', for ids of every kind.
use strict;
use warnings;

use Test::More;

use Server;

my $server = Server->new('jit=off');
my $db = $server->prepared;

# Partitions from one row up, with NULLs, loops, repeats, ties, and neighbours that have no row.
$db->run(<<'SQL');
\i test/lib/windows.sql
CREATE EXTENSION citext;
CREATE TYPE point_id AS (x int, gone int, y text);
ALTER TYPE point_id DROP ATTRIBUTE gone;
CREATE DOMAIN code AS varchar(9);
CREATE VIEW numbered AS
SELECT part, n, 1000 * part + n AS i FROM generate_series(1, 12) AS part, generate_series(1, 4 * part - 3) AS n;
CREATE TABLE pairs AS
SELECT part, n, nullif(pick(i, 1, 11), 10) AS source, nullif(pick(i, 2, 11), 10) AS target,
	nullif(pick(i, 3, 12) - 2, 9)::float8 AS weight FROM numbered;
CREATE TABLE nodes AS
SELECT part, n, nullif(id, 17) AS id, 1 + pick(id, part, 9)::float8 AS weight,
	CASE WHEN n % 7 > 0 THEN ARRAY(SELECT nullif(pick(i, k, 22), 21) FROM generate_series(5, 4 + i % 5) AS k) END AS neighbors
FROM numbered, pick(i, 1, 18) AS id;
CREATE TABLE sets AS SELECT part, n, neighbors AS elements, nullif(weight, 9) AS weight FROM nodes WHERE n <= 25;
SET mrapprox.keep_certificate = off
SQL

my $PAIR_WEIGHT = 'SELECT coalesce(sum(weight) FILTER (WHERE answer), 0) FROM answered';
my $ONCE = '(SELECT DISTINCT part, id, weight, answer FROM answered) AS x';
my $VERTEX_WEIGHT = "SELECT coalesce(sum(weight) FILTER (WHERE answer), 0) FROM $ONCE";
my $COLORS = 'SELECT count(DISTINCT answer) FROM answered';
my $MAX_DEGREE = 'SELECT max(degree) FROM (SELECT part, count(answer) AS degree FROM answered_ends(true) GROUP BY part, side, id) AS x';
my $IDS = "'edges', vertices => 'vertices'";

# The input, the call with IDS for its ids, the count of faults, the objective, and the table function.
my @PROBLEMS = (
	[ 'pairs', 'mr_in_matching(IDS, weight, false)', 'pair_faults(false)', $PAIR_WEIGHT, "mr_weighted_matching('edges')" ],
	[ 'pairs', 'mr_in_matching(IDS, weight, true, 2, 3)', "pair_faults(true, '2 + side')", $PAIR_WEIGHT,
		"mr_b_matching('edges', 2, bipartite => true, target_b => 3)" ],
	[ 'pairs', 'mr_in_assignment(IDS, weight)', 'pair_faults(true, sign => -1)', $PAIR_WEIGHT, "mr_assignment('edges')" ],
	[ 'pairs', 'mr_in_assignment(IDS, weight, true, false)', 'pair_faults(false)', $PAIR_WEIGHT,
		"mr_assignment('edges', true, false)" ],
	[ 'pairs', 'mr_edge_color(IDS, false)', 'edge_color_faults(false)' ],
	[ 'nodes', 'mr_vertex_color(IDS)', "vertex_faults(false, 'u <> v AND of_u = of_v')", $COLORS, "mr_vertex_coloring($IDS)" ],
	[ 'nodes', 'mr_in_independent_set(IDS, weight)', "vertex_faults(true, 'u <> v AND of_u::bool AND of_v::bool')",
		$VERTEX_WEIGHT, "mr_weighted_independent_set($IDS)" ],
	[ 'nodes', 'mr_in_vertex_cover(IDS, weight)', "vertex_faults(true, 'NOT (of_u::bool OR of_v::bool)')", $VERTEX_WEIGHT,
		"mr_vertex_cover($IDS)" ],
	[ 'nodes', 'mr_in_clique(IDS)', 'clique_faults()', "SELECT greatest(count(*) FILTER (WHERE answer), 1) FROM $ONCE",
		"mr_maximal_clique('edges')", 1 ],
	[ 'sets', 'mr_in_set_cover(IDS, weight)', 'set_faults(NULL)', $PAIR_WEIGHT, "mr_set_cover('members')" ],
	[ 'sets', 'mr_in_max_coverage(IDS, 9, weight)', 'set_faults(9)',
		'SELECT count(DISTINCT e) FILTER (WHERE answer) FROM answered LEFT JOIN unnest(elements) AS e ON true',
		"mr_max_coverage('members', 9)" ]);

# Two spellings of the id X, which must be taken as equal.  A row of NULLs is not NULL, hence the CASE.
my $ROW = 'CASE WHEN X IS NOT NULL THEN ROW';
my %SPELLINGS = (
	'mixed widths' => [ '(X - 5)::smallint', 'X - 5' ],
	uuid => [ ('md5(X::text)::uuid') x 2 ],
	date => [ ("date '1999-12-27' + X::int") x 2 ],
	citext => [ "('id' || X)::citext", "('ID' || X)::citext" ],
	'a domain and text' => [ 'X::text::code', 'X::text' ],
	'numeric and integer' => [ '(X - 5) * 1.00', 'X - 5' ],
	'a composite type' => [ ("$ROW(X / 3, nullif(X % 3, 0))::point_id END") x 2 ],
	'nested rows' => [ "$ROW('a', ROW(X::int), 'b'::citext) END", "$ROW('a'::text, ROW(X), 'B'::citext) END" ],
	'ids with one hash' => [ ("$ROW(ARRAY[X * 4294967297]) END") x 2 ]);
if ($db->error("CREATE COLLATION caseless (provider = icu, locale = 'und-u-ks-level2', deterministic = false)") !~ /ERROR/) {
	$SPELLINGS{'a caseless collation'} = [ "('id' || X) COLLATE caseless", "('ID' || X) COLLATE caseless" ];
}

sub with_ids {
	my ($input, $call, $one, $other) = @_;
	my $array = "ARRAY(SELECT $other FROM unnest(ARRAYS) AS member)" =~ s/X/member/gr;
	my %ids = (
		pairs => ($one =~ s/X/source/gr) . ', ' . ($other =~ s/X/target/gr),
		nodes => ($one =~ s/X/id/gr) . ', ' . ($array =~ s/ARRAYS/neighbors/r),
		sets => $array =~ s/ARRAYS/elements/r);

	return $call =~ s/IDS/$ids{$input}/r;
}

sub answer {
	my ($input, $call) = @_;
	return $db->run("SELECT answer('$input', \$\$$call\$\$)");
}

sub by_part {
	my ($query) = @_;
	return join ' ', $db->rows("$query GROUP BY part ORDER BY part");
}

for my $problem (@PROBLEMS) {
	my ($input, $call, $faults, $objective, $table_call, $least) = @{$problem};
	my $expected = $table_call && join ' ',
	  map { $_ || $least // 0 } $db->rows("SELECT table_objectives('$input', \$\$$table_call\$\$)");

	for my $kind ('bigint', sort keys %SPELLINGS) {
		answer($input, with_ids($input, $call, @{ $SPELLINGS{$kind} // [qw(X X)] }));
		is($db->value("SELECT $faults") . ' ' . ($table_call ? by_part($objective) : ''),
			'0 ' . ($expected // ''), "$call is valid and exact on $kind");
	}
}

answer('pairs', 'mr_edge_color(source, target::text, true)');
is($db->value('SELECT edge_color_faults(true)'), 0, 'bipartite rows are coloured');
is(by_part($COLORS), by_part($MAX_DEGREE), '... with as many colours as the busiest vertex has rows');

# Limits by id, against the table functions' lists.
$db->run('CREATE TABLE seats AS SELECT id, id % 3 AS capacity FROM generate_series(0, 9) AS id');
for my $case (
	[ 'mr_in_matching(source::text, target, weight, true, source::int % 3, 2)', 'id % 3 * (1 - side) + 2 * side', 1,
		"mr_b_matching('edges', 2, capacities => 'seats', bipartite => true)" ],
	[ 'mr_in_assignment(source, target::text, weight, target_max => target::int % 3)', '1 - side + id % 3 * side', -1,
		"mr_assignment('edges', target_limits => 'seats')" ])
{
	my ($call, $capacity, $sign, $table_call) = @{$case};

	answer('pairs', $call);
	is($db->value("SELECT pair_faults(true, '$capacity', $sign)"), 0, "$call keeps each id's limit");
	is(by_part($PAIR_WEIGHT), join(' ', $db->rows("SELECT table_objectives('pairs', \$\$$table_call\$\$)")), '... and is exact');
}
answer('pairs', 'mr_in_matching(source, target, weight, false, source::int % 3, target::int % 3)');
is($db->value("SELECT pair_faults(false, 'id % 3'), count(*) > 15 FROM answered WHERE answer"), '0|t', 'capacities in one group');

# The order of rows decides only between rows that are alike.
for my $problem (grep { $_->[1] !~ /edge_color/ } @PROBLEMS) {
	my ($input, $call) = @{$problem};
	my $text_call = with_ids($input, $call, 'X::text', 'X::text');
	my %identity = (pairs => 'source + target, source * target', nodes => 'id', sets => 'ARRAY(SELECT unnest(elements) EXCEPT ALL SELECT NULL ORDER BY 1)');
	my @digests = map {
		$db->digest("SELECT part, $identity{$input}, weight, $text_call OVER (PARTITION BY part ORDER BY $_) FROM $input ORDER BY 1, 2, 3, 4"
			  . ($input eq 'pairs' ? ', 5' : ''))
	} 'n', 'n DESC ROWS BETWEEN CURRENT ROW AND 1 FOLLOWING';

	is($digests[0], $digests[1], "$call does not depend on the order or the frame");
	is($db->value("SELECT $text_call OVER () FROM $input WHERE false"), '', '... and gives no rows for none');
}

# One large partition, in so little memory that it is spooled and goes through rounds.
$db->run(<<'SQL');
DROP TABLE pairs, nodes, sets;
CREATE TABLE pairs AS SELECT 1 AS part, row_number() OVER () AS n, nullif(source, 7) AS source, target, weight FROM random_edges(700, 40000);
CREATE TABLE nodes AS SELECT part, min(n) AS n, source AS id, array_agg(target) AS neighbors, 1 + source % 5::int AS weight
FROM pairs GROUP BY part, source, n % 3;
CREATE TABLE sets AS SELECT part, n, neighbors AS elements, weight FROM nodes;
SET work_mem = '64kB'
SQL
for my $problem (@PROBLEMS) {
	my ($input, $call, $faults, $objective) = @{$problem};

	answer($input, with_ids($input, $call, 'X::text', 'X::text'));
	$db->run("SET work_mem = '64MB'");
	my $reported = $db->value('SELECT round(objective::numeric, 6) FROM mr_last_run WHERE peak_memory <= memory_budget '
		  . 'AND memory_budget <= 1048576 + 900 * vertices AND scans > 1');

	is($db->value("SELECT $faults"), 0, "$call is valid in little memory");
	is($reported, $db->value('SELECT round((' . ($objective // $COLORS) . ')::numeric, 6)'), '... keeps its budget, and reports its objective');
	$db->run("SET work_mem = '64kB'");
}
done_testing();
