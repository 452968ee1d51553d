#!/usr/bin/perl
# The window functions' rules and errors, on inputs small enough to read.
use strict;
use warnings;

use Test::More;

use Server;

my $server = Server->new;
my $db = $server->prepared;

# The rows have the columns a, b and perhaps c and d.
sub query {
	my ($call, $rows) = @_;
	my $width = $db->value("SELECT count(*) FROM (VALUES $rows LIMIT 1) AS v, json_each(to_json(v))");

	return "SELECT $call OVER () AS answer FROM (VALUES $rows) AS v (" . join(', ', (qw(a b c d))[ 0 .. $width - 1 ]) . ')';
}

sub answers {
	my ($call, $rows) = @_;
	return join ' ', map { $_ eq '' ? '-' : $_ } $db->rows(query($call, $rows));
}

sub class_sizes {
	my ($call, $rows) = @_;
	return join ' ', $db->rows('SELECT count(*) FROM (' . query($call, $rows) . ') AS x GROUP BY answer ORDER BY 1');
}

is(class_sizes('mr_edge_color(a, b, true)', '(1, 11), (1, 11), (1, 11), (1, 12), (2, 11), (2, 12), (2, 12)'),
	'1 2 2 2', 'seven lessons fit in four periods');
is(class_sizes('mr_vertex_color(a, b, balanced => true)',
		"(1, '{2,3}'::int[]), (2, '{3}'), (3, '{4}'), (4, NULL), (5, '{6}'), (6, '{}'), (7, NULL), (8, NULL), (9, NULL)"),
	'3 3 3', 'balanced colours');
like(answers('mr_vertex_color(a, ARRAY[a + 1], preset => b)', '(1, 1), (2, NULL), (3, NULL), (4, 1)'), qr/^1 (?:2 3|3 2) 1$/,
	'preset colours');

for my $case (
	[ 'mr_in_matching(a, b, c, false)', '(1, 2, 1), (2, 1, 7), (1, 2, 7)', 'f t f', 'the first of the best rows' ],
	[ 'mr_in_matching(a, b, c, true)', '(1, 1, 5), (2, 2, 5), (1, 2, 3)', 't t f', 'one id on both sides' ],
	[ 'mr_in_matching(a, b, c, false)', '(1, 1, 5), (2, 3, 0), (4, 5, -1)', 'f f f', 'loops, and weights up to 0' ],
	[ 'mr_in_matching(a, b, c, false)', '(1, 2, 3.5e-323::float8), (3, 4, 1e250)', 't t', 'the extreme weights' ],
	[ 'mr_in_matching(a, b, c, true, 1, d)', '(NULL, 1, 1, 1), (1, NULL, 1, NULL), (1, 1, NULL, NULL), (1, 1, 1, 1)', '- - - t', 'NULLs' ],
	[ "mr_in_matching('hub', a, b, false)", "('x', 1), ('y', 2), ('hub', 3)", 'f t f', 'a literal as text' ],
	[ "mr_in_matching('7', a, b, false)", '(6, 1), (7, 2)', 't f', 'a literal as a number' ],
	[ "mr_in_matching('hub', a, b, true)", '(6, 1), (7, 2)', 'f t', 'a literal on a side of its own' ],
	[ 'mr_in_matching(a, b, c, false)', "(0::float8, '-0'::float8, 9), (0, 1, 1)", 'f t', 'minus zero is zero' ],
	[ 'mr_in_assignment(a, b, c)', "(1, 11, 'infinity'::float8), (2, 12, 0), (3, 13, -4)", 'f t t', 'infinity forbids' ],
	[ 'mr_in_assignment(a, b, c, true)', "(1, 11, '-infinity'::float8), (2, 12, 1), (2, 12, 2)", 'f f t', 'maximize' ],
	[ 'mr_in_assignment(a, b, c, source_min => d)', '(1, 11, 1, 0), (2, 11, 9, 1)', 'f t', 'a minimum for one id' ],
	[ 'mr_in_assignment(a, b, c, bipartite => false, source_min => d)', '(1, 2, 1, 0), (3, 2, 9, 1)', 'f t', '... in one group' ],
	[ 'mr_edge_color(a, b, false)', '(1, 1), (1, 2), (NULL, 2)', '- 1 -', 'a loop has no colour' ],
	[ 'mr_vertex_color(a, ARRAY[a], preset => b)', '(1, 7), (1, NULL)', '7 7', 'a preset holds for every row of its vertex' ],
	[ 'mr_in_vertex_cover(a, ARRAY[b], c)', '(1, 1, 9), (2, 3, 1), (3, 2, NULL)', 't f -', 'a loop, and a skipped neighbour' ],
	[ 'mr_in_independent_set(a, ARRAY[a], b)', '(1, 0), (2, -1), (3, 1)', 'f f t', 'weights up to 0' ],
	[ 'mr_in_clique(a, ARRAY[b])', '(1, 9)', 't', 'a clique of one' ],
	[ 'mr_in_set_cover(a, b)', "('{{1,2},{3,4}}'::int[], 3), ('{1,NULL}', 1), (NULL, 1), ('{}', 0), ('{5}', NULL)", 't f f f -', 'odd arrays' ],
	[ 'mr_in_max_coverage(a, 2)', "('{1,2,3,4,5,6}'::int[]), ('{1,2,3,7}'), ('{4,5,6,8}'), ('{9,10,11}')", 't f f t', 'the best two sets' ])
{
	my ($call, $rows, $expected, $name) = @{$case};
	is(answers($call, $rows) . $db->messages, $expected, "$name: $call");
}

for my $case (
	[ 'mr_in_matching(a, b, c, false)', "('al', 'bo', 'NaN'::float8)", '22023: weight of edge (al, bo) is NaN' ],
	[ 'mr_in_matching(a, b, c, true)', "(date '2020-01-02', 5, 1e251)", '22003: weight of edge (2020-01-02, 5) is infinite' ],
	[ 'mr_in_assignment(ROW(a, b), b, c)', "('x', 1, '-infinity'::float8)", '22003: cost of edge ((x,1), 1) is infinite' ],
	[ 'mr_in_vertex_cover(a, ARRAY[a], b)', "('al', -1)", '22023: weight of id al is negative' ],
	[ 'mr_in_set_cover(ARRAY[a], b)', '(1, 1), (2, -1)', '22023: weight of the set in row 2 of its partition is negative' ],
	[ 'mr_in_matching(a, b, 1, true, c)', "('al', 1, 1), ('al', 2, 2)", '22023: id al is given two different capacities, 1 and 2' ],
	[ 'mr_in_matching(a, b, 1, false, 2)', '(1, 2), (2, 3)', '22023: id 2 is given two different capacities' ],
	[ 'mr_in_matching(a, b, 1, true, 1, -1)', '(1, 2)', '22023: target_b of id 2 is negative' ],
	[ 'mr_in_matching(a, b, 1, true, NULL)', '(1, 2)', '22004: source_b of id 1 is NULL' ],
	[ 'mr_in_assignment(a, b, 1, target_min => c)', '(1, 5, 0), (2, 5, 1)', '22023: id 5 is given two different minimums' ],
	[ 'mr_in_assignment(a, b, 1, source_min => c)', "('al', 5, 2), ('bo', 5, 0)", '22023: the minimum of source al' ],
	[ 'mr_in_assignment(a, b, 1, source_min => 1)', "('al', 5), ('bo', 5), ('cy', 6)", '22000', 'al and bo' ],
	[ 'mr_in_assignment(a, b, 1, source_min => 1)', "('al', 5), ('bo', NULL)", '22000', 'Source bo' ],
	[ 'mr_in_assignment(a, b, 1, bipartite => false, source_min => 1)', '(1, 2), (1, 3)', '22000' ],
	[ 'mr_in_assignment(a, b, 1, bipartite => false, source_max => 2)', '(1, 2)', '0A000' ],
	[ 'mr_in_independent_set(a, ARRAY[a], b)', "('al', 1), ('al', 2)", '22023: id al is given two different weights' ],
	[ 'mr_vertex_color(a, ARRAY[a], preset => b)', '(1, 1), (1, 2)', '22023: id 1 is given two different presets' ],
	[ 'mr_vertex_color(a, ARRAY[a], preset => 0)', '(1)', '22023: preset of id 1 is below 1' ],
	[ 'mr_vertex_color(a, ARRAY[b], preset => 2)', "('alice', 'bob'), ('bob', NULL)", '22023', 'alice', 'bob' ],
	[ 'mr_in_matching(a, a, 1, b)', '(1, true), (2, false)', '22023: bipartite must be the same in every row' ],
	[ 'mr_in_max_coverage(ARRAY[a], a)', '(1), (2)', '22023: budget must be the same in every row' ],
	[ 'mr_in_clique(a, ARRAY[a], seed => a)', '(1), (2)', '22023: seed must be the same in every row' ],
	[ 'mr_in_clique(a, ARRAY[a], effort => b)', '(1, 1), (2, NULL)', '22004: argument effort must not be NULL' ],
	[ 'mr_edge_color(a, a, NULL)', '(1)', '22004: argument bipartite must not be NULL' ],
	[ 'mr_in_clique(a, ARRAY[a], effort => 10)', '(1)', '22023: effort must be between 0 and 9' ],
	[ 'mr_in_max_coverage(ARRAY[a], -1)', '(1)', '22023' ],
	[ 'mr_edge_color(a, a::text, false)', '(1)', '42804: source and target have no common type' ],
	[ 'mr_edge_color(point(a, a), a, true)', '(1)', '42804: ids of type point cannot be hashed' ],
	[ 'mr_edge_color(ROW(to_json(a)), a, true)', '(1)', '42804: ids of type json cannot be hashed' ],
	[ 'mr_in_set_cover(ARRAY[point(a, a)])', '(1)', '42804: ids of type point cannot be hashed' ],
	[ 'mr_edge_color(ROW(a), ROW(a, a), false)', '(1)', '42804: ids that are rows differ' ])
{
	my ($call, $rows, @parts) = @{$case};
	my $error = $db->error(query($call, $rows));

	is(join(', ', grep { index($error, $_) < 0 } @parts, 'HINT:'), '', "$call: @parts") or diag($error);
}

is($db->value('SELECT mr_edge_color(1, 1, b) OVER (PARTITION BY b) FROM unnest(ARRAY[false, true]) AS b'), "\n1",
	'an option may differ from one partition to the next');

$db->run('CREATE SEQUENCE calls; CREATE FUNCTION counted(x anyelement) RETURNS anyelement LANGUAGE plpgsql '
	  . q{AS $$BEGIN PERFORM nextval('calls'); RETURN x; END$$});
$db->run('SELECT mr_in_matching(counted(nullif(i, 3)), counted(i), counted(i), counted(true), counted(1), seed => counted(0)) '
	  . 'OVER (PARTITION BY i % 3) FROM generate_series(1, 100) AS i');
is($db->value("SELECT currval('calls')"), 600, 'each argument is evaluated once for each row');

$db->run("CREATE TABLE long_ids AS SELECT repeat(i::text, 100000) AS id FROM generate_series(1, 3) AS i");
is($db->value("SELECT count(DISTINCT c) FROM (SELECT mr_vertex_color(id, ARRAY[repeat('1', 100000), repeat('2', 100000)]) OVER () AS c "
		  . 'FROM long_ids) AS x'), 3, 'a compressed id equals a plain one');

# Memory.
$db->run('SET temp_file_limit = 0; SELECT mr_vertex_color(i::text, ARRAY(SELECT generate_series(i, 60)::text)) OVER (), '
	  . 'mr_edge_color(i, i / 2, true) OVER () FROM generate_series(1, 60) AS i');
is($db->value('RESET temp_file_limit; SELECT input_rows FROM mr_last_run'), 60, 'a small partition needs no file');
$db->run("SELECT count(x) FROM (SELECT mr_in_set_cover(ARRAY[]::int[]) OVER () AS x FROM generate_series(1, 50000)) AS x");
is($db->value('SELECT peak_memory < 1000000, objective FROM mr_last_run'), 't|0', 'empty sets take no memory');
$db->run("SET work_mem = '2MB'; SELECT mr_in_set_cover(ARRAY(SELECT pick(i, k, 4000) FROM generate_series(1, 100) AS k)) OVER () "
	  . 'FROM generate_series(1, 1300) AS i');
is($db->value('SELECT peak_memory <= memory_budget FROM mr_last_run'), 't', 'few rows with long arrays keep the budget');
my $CHAINS = 'SELECT count(x) FROM (SELECT mr_in_matching(md5(i::text), md5((i + 1)::text), 1, false, effort => 0) '
  . 'OVER (PARTITION BY i / 20000) AS x FROM generate_series(0, 39999) AS i) AS x';
$db->run("SET work_mem = '64kB'; $CHAINS");
is(scalar(() = $db->messages =~ /more than work_mem/g), 1, 'one notice about memory for all partitions');
is($db->value('SELECT peak_memory <= memory_budget, memory_budget FROM mr_last_run'), 't|' . (2**20 + 20_001 * (128 + 32)),
	'the floor counts the bytes of the ids');
my ($needed) = $db->error("SET mrapprox.max_memory = '2MB'; $CHAINS") =~ /53400.*max_memory to '(\d+MB)'/s;
is($needed, '5MB', 'ids that outgrow mrapprox.max_memory are counted for the error');
is($db->value("SET mrapprox.max_memory = '$needed'; $CHAINS"), 40_000, '... and its figure suffices');
$db->run("SET mrapprox.max_memory = '2MB'; SELECT mr_in_clique(i::text, ARRAY(SELECT generate_series(i, 100000, 3)::text)) OVER () "
	  . 'FROM generate_series(1, 3) AS i');
is($db->value('SELECT vertices, peak_memory < 500000 FROM mr_last_run'), '3|t', 'neighbours that have no row take no memory');
done_testing();
