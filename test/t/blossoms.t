#!/usr/bin/perl
# Exact matching and pairing in graphs with odd cycles: against exhaustive search, in memory and by
# pricing scans, and against optima that follow from the shape.  INPUTS makes it a long run.
use strict;
use warnings;

use Test::More;

use Calls qw(verified use_workers);
use Server;

alarm 0 if $ENV{INPUTS};
my $server = Server->new;
my $db = $server->prepared;
my $module = $server->property_module('blossoms');

$db->run(<<"SQL");
CREATE FUNCTION draw_input(seed int, is_pairing bool, parts int) RETURNS void AS '$module' LANGUAGE C;
CREATE FUNCTION input_rows() RETURNS TABLE (source int, target int, weight float8) AS '$module' LANGUAGE C STABLE;
CREATE FUNCTION input_limits() RETURNS TABLE (id int, minimum int, maximum float8) AS '$module' LANGUAGE C STABLE;
CREATE FUNCTION judge_call(query text, detail text) RETURNS text AS '$module' LANGUAGE C;
CREATE VIEW edges AS SELECT * FROM input_rows();
CREATE VIEW limits AS SELECT id, minimum, maximum::int FROM input_limits();

CREATE FUNCTION verdict(seed int, is_pairing bool, parts int) RETURNS text LANGUAGE plpgsql AS \$\$
DECLARE
	detail text;
BEGIN
	PERFORM draw_input(seed, is_pairing, parts);
	RETURN judge_call('SELECT source::float8, target::float8, ' || CASE WHEN is_pairing
		THEN 'cost FROM mr_assignment(''edges'', maximize => true, bipartite => false, source_limits => ''limits'''
		ELSE 'weight FROM mr_weighted_matching(''edges'', effort => 9' END || ', seed => ' || seed || ')', NULL);
EXCEPTION WHEN data_exception THEN
	GET STACKED DIAGNOSTICS detail = PG_EXCEPTION_DETAIL;
	RETURN judge_call(NULL, detail);
END \$\$;
SET mrapprox.hints = off;
SET mrapprox.keep_certificate = off;
SET client_min_messages = warning;
SQL

my $INPUTS = $ENV{INPUTS} // 2000;

sub verdicts {
	my ($is_pairing) = @_;
	return $db->value("SELECT string_agg(DISTINCT verdict(seed, $is_pairing, 1), '; ') FROM generate_series(1, $INPUTS) AS seed");
}

is(verdicts('false'), 'best', "$INPUTS small matchings");
like(verdicts('true'), qr/^best; best, though heavy weights cancel; (refused; )?refused, by name$/, "$INPUTS small pairings");

my $trims;

# Runs a query at the floor.  Returns its value, and each pricing scan's kernel edges and blossoms.
sub priced {
	my ($query) = @_;
	my $value = $db->value("SET work_mem = '64kB'; SET client_min_messages = debug1; $query");
	my @kernels = map { /priced a kernel of (\d+) edges and (\d+) blossoms/ ? { edges => $1, blossoms => $2 } : () } split /\n/, $db->messages;

	$trims = () = $db->messages =~ /dropped \d+ edges from a full kernel/g;
	$db->run('SET client_min_messages = warning');
	$value .= ', over the budget' if $db->value('SELECT peak_memory > memory_budget FROM mr_last_run') eq 't';
	return ($value, @kernels);
}

for my $seed (1 .. $INPUTS / 500) {
	my $is_pairing = $seed % 2 ? 'true' : 'false';
	my ($verdict, @kernels) = priced("SELECT verdict($seed, $is_pairing, 560)");

	is($verdict, 'best', "560 dense parts at the floor, seed $seed");
	ok(@kernels >= 2 && $kernels[0]{blossoms} > 100, '... in several pricing scans, against blossoms');
}

$db->run(<<'SQL');
CREATE TABLE people (a int, b int, cost float8);
INSERT INTO people VALUES (1, 2, 56), (1, 3, 50), (1, 4, 22), (1, 5, 13), (1, 6, 55), (2, 3, 22), (2, 4, 62), (2, 5, 42),
	(2, 6, 3), (3, 4, 64), (3, 5, 38), (3, 6, 24), (4, 5, 26), (4, 6, 61), (5, 6, 41);

CREATE TABLE pairs AS SELECT a AS source, b AS target FROM generate_series(1, 601) AS a, generate_series(a + 1, 601) AS b;
CREATE TABLE products AS SELECT source, target, (source * target)::float8 AS weight FROM pairs;
CREATE TABLE squares AS SELECT source, target, (target ^ 2 - source ^ 2)::float8 AS cost FROM pairs;
CREATE TABLE forbidding AS SELECT source, target, CASE WHEN (target - source) % 7 = 0 THEN 1e250 ELSE cost END AS cost FROM squares;
CREATE TABLE marked AS SELECT * FROM products UNION ALL VALUES (-1, -2, 1e250::float8), (-2, 601, 1e-9);
CREATE TABLE few_marked AS SELECT * FROM marked WHERE target <= 41;
CREATE TABLE crowded AS SELECT * FROM squares WHERE source > 5 UNION ALL SELECT i, 6 + i % 3, 1 FROM generate_series(1, 5) AS i;
CREATE TABLE required AS SELECT id, 1 AS minimum FROM generate_series(1, 5) AS id;
CREATE TABLE sums AS SELECT source, target, (source + target)::float8 AS weight FROM random_edges(4001, 120000);
CREATE TABLE sorted_sums AS SELECT * FROM sums ORDER BY weight;
CREATE TABLE strip AS SELECT i AS source, i + step AS target, 1::float8 AS cost
	FROM generate_series(1, 40000) AS i, generate_series(1, 2) AS step WHERE i + step <= 40001;
SQL

sub pairing {
	my ($table, $arguments) = @_;
	return "mr_assignment('$table', bipartite => false" . ($arguments ? ", $arguments)" : ')');
}

is($db->value("SELECT string_agg(source || '-' || target, ' ' ORDER BY source), sum(cost) FROM " . pairing('people')),
	'1-4 2-6 3-5|63', 'pairing one group');
is($db->value('SELECT count(*) FROM ' . pairing('strip')), 20_000, 'a long strip of triangles');

# Products are greatest when neighbours pair, and gaps between squares least when the last is left out.
my $PRODUCTS = $db->value('SELECT sum(2 * i * (2 * i + 1)) FROM generate_series(1, 300) AS i');
my $GAPS = '300|' . 600 * 601 / 2;
for my $case (
	[ 'products', "sum(weight) FROM mr_weighted_matching('products')", $PRODUCTS ],
	[ 'products beside an edge of 1e250', "sum(weight) FROM mr_weighted_matching('marked') WHERE source > 0", $PRODUCTS ],
	[ 'points on a line', 'count(*), sum(cost) FROM ' . pairing('squares'), $GAPS ],
	[ 'the same, with pairs that cost 1e250', 'count(*), sum(cost) FROM ' . pairing('forbidding'), $GAPS ])
{
	my ($name, $query, $best) = @{$case};
	my ($value, @kernels) = priced("SELECT $query");

	is($value, $best, $name);
	ok(@kernels >= 1 && @kernels <= 30, '... in a few pricing scans');
	cmp_ok($trims, '>', 0, '... which fill the kernel') if $name =~ /products/;
}
is($db->value("SELECT sum(weight) FROM mr_weighted_matching('few_marked') WHERE source > 0"),
	$db->value('SELECT sum(2 * i * (2 * i + 1)) FROM generate_series(1, 20) AS i'), 'an edge of 1e250 in memory');
like($db->error('SELECT * FROM ' . pairing('crowded', "source_limits => 'required'")),
	qr/22000.*together need (?:5 pairs, but can get only 3|4 pairs, but can get only 2|2 pairs, but can get only 1)/s,
	'pricing finds who is short');

# Every edge is tight in the end, so there are many optima to choose from.
my $ANSWER = "SELECT sum(weight), md5(string_agg(x::text, ' ')) FROM mr_weighted_matching('%s', effort => 9) AS x";
my ($answer, @kernels) = priced(sprintf $ANSWER, 'sums');

like($answer, qr/^8002000[|]\w+$/, 'sums: all but vertex 0 pair, within the budget');
use_workers($db, 2);
is((priced(sprintf $ANSWER, 'sorted_sums'))[0], $answer, '... alike in another order');
is($db->value('SELECT workers FROM mr_last_run'), 2, '... with workers');

$db->run('SET mrapprox.keep_certificate = on');
verified($db, "'weighted_matching', 'products'");
done_testing();
