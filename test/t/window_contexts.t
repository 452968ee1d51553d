#!/usr/bin/perl
# The places that a window function can stand in, and that it leaves nothing behind however it ends.
use strict;
use warnings;

use Test::More;

use Calls qw(use_workers);
use Server;

my $server = Server->new('jit=off');
my $db = $server->prepared;

# With this work_mem, a partition's rows and its answers both reach temporary files.
$db->run(<<'SQL');
CREATE TABLE offers AS SELECT row_number() OVER () AS n, source % 2 AS city, * FROM random_edges(60, 10000);
CREATE ROLE reader;
GRANT SELECT ON offers TO reader;
REVOKE TEMPORARY ON DATABASE postgres FROM PUBLIC;
SET work_mem = '64kB';
SET client_min_messages = warning
SQL

my $CHOSEN = 'mr_in_matching(source, target, weight, true, 2) OVER (PARTITION BY city)';
my $COLOR = 'mr_edge_color(source::text, target, true) OVER (PARTITION BY city ORDER BY n)';
my $QUERY = "SELECT n, $CHOSEN AS answer FROM offers";
my $expected = $db->digest("$QUERY ORDER BY n");

sub gives_answer {
	my ($setup, $relation, $name) = @_;
	$db->run($setup);
	return is($db->digest("SELECT n, answer FROM $relation ORDER BY n"), $expected, $name);
}

gives_answer('', "(WITH solved AS MATERIALIZED ($QUERY) TABLE solved) AS x", 'a CTE');
gives_answer("CREATE VIEW solved AS $QUERY", 'solved', 'a view');
gives_answer("CREATE MATERIALIZED VIEW stored AS $QUERY WITH NO DATA; REFRESH MATERIALIZED VIEW stored", 'stored', 'a materialized view');
gives_answer('BEGIN READ ONLY; SET LOCAL ROLE reader', "($QUERY) AS x", 'a role with only SELECT, read-only');
$db->run('COMMIT; PREPARE bound AS SELECT n, mr_in_matching(source, target, weight, source_b => $1, bipartite => $2) '
	  . 'OVER (PARTITION BY city) AS answer FROM offers WHERE n >= $3');
for my $mode (qw(custom generic)) {
	gives_answer("SET plan_cache_mode = force_${mode}_plan; EXECUTE bound(1, false, 9990); CREATE TABLE $mode AS EXECUTE bound(2, true, 0)",
		$mode, "bind parameters in a $mode plan");
}
gives_answer('', "(SELECT n, mr_in_matching((SELECT source), target, (SELECT weight), (SELECT true), (SELECT 2)) "
	  . 'OVER (PARTITION BY city) AS answer FROM offers) AS x', 'subqueries as arguments');
gives_answer('SET jit = on; SET jit_above_cost = 0', "($QUERY) AS x", 'compiled expressions');
$db->run('RESET jit; RESET jit_above_cost');

my $several = "(SELECT n, $CHOSEN AS answer, $COLOR AS color, mr_in_assignment(source, target, weight) OVER w AS assigned, "
  . 'lag(n, 3) OVER w, sum(weight) OVER w FROM offers WINDOW w AS (PARTITION BY city ORDER BY n)) AS x';
gives_answer('', "$several WHERE color > 0 AND assigned IS NOT NULL", 'several calls in one query');
is($db->digest("SELECT n, color FROM $several WHERE answer IS NOT NULL ORDER BY n"), $db->digest("SELECT n, $COLOR FROM offers ORDER BY n"),
	'... each with its own answer');
gives_answer('', "(SELECT n, answer FROM generate_series(0, 1) AS c, LATERAL ($QUERY WHERE city = c) AS x) AS y", 'rescans');

use_workers($db, 2);
like($db->value("SET parallel_tuple_cost = 0; EXPLAIN (COSTS OFF) $QUERY"), qr/WindowAgg.*Gather/s, 'workers may read the input');
gives_answer('', "($QUERY) AS x", '... and the answer is the same');
use_workers($db, 0);

my $standby = $server->standby->session;
is($standby->value("SET work_mem = '64kB'; SELECT pg_is_in_recovery()"), 't', 'a hot standby');
is($standby->digest("$QUERY ORDER BY n"), $expected, '... gives the answer');

# A file left open at the end of a transaction is a WARNING.
my $LEFT = "SELECT (SELECT count(*) FROM pg_ls_tmpdir()), count(*) FROM pg_backend_memory_contexts WHERE name LIKE 'mrapprox%'";

sub leaves_nothing {
	my ($sql, $messages, $name) = @_;
	like($db->error($sql), $messages, $name);
	return is($db->value($LEFT), '0|0', '... leaves no file and no memory');
}

my $FAILING = "SELECT mr_in_matching(source, target, 1.0 / (9999 - n), true) OVER (PARTITION BY n > 5000 ORDER BY n) FROM offers";
$db->run("BEGIN; DECLARE c CURSOR FOR $QUERY; FETCH 3 FROM c");
like($db->value($LEFT), qr/^[2-9][|][1-9]/, 'an open cursor holds files and memory');
leaves_nothing("$QUERY LIMIT 1; FETCH 3 FROM c; COMMIT", qr/^$/, 'a cursor fetched in part');
leaves_nothing("BEGIN; DECLARE c CURSOR FOR $QUERY; FETCH 3 FROM c; ROLLBACK", qr/^$/, '... and rolled back');
leaves_nothing("BEGIN; DECLARE c CURSOR WITH HOLD FOR $QUERY; FETCH 3 FROM c; COMMIT; FETCH 3 FROM c; CLOSE c", qr/^$/, '... and held');
leaves_nothing("$QUERY LIMIT 1", qr/^$/, 'LIMIT');
leaves_nothing("SELECT * FROM generate_series(0, 3) AS c, LATERAL ($QUERY WHERE city = c % 2 LIMIT 2) AS x", qr/^$/, 'rescans under LIMIT');
leaves_nothing("SELECT * FROM (SELECT $CHOSEN, row_number() OVER (PARTITION BY city) AS r FROM offers) AS x WHERE r < 3", qr/^$/,
	'partitions that are left early');
leaves_nothing($FAILING, qr/^ERROR:  22012(?!.*WARNING)/s, 'an error in an argument');
leaves_nothing("SELECT 1 / (n - 9000), answer FROM ($QUERY) AS x", qr/^ERROR:  22012(?!.*WARNING)/s, 'an error above the window');
leaves_nothing('SELECT mr_in_assignment(n, target, weight, source_min => 1) OVER () FROM offers', qr/^ERROR:  22000(?!.*WARNING)/s,
	'an error in the solver');
leaves_nothing("DO \$\$BEGIN PERFORM FROM ($FAILING) AS x (a) WHERE a; EXCEPTION WHEN division_by_zero THEN END\$\$", qr/^$/,
	'an error that is caught');
leaves_nothing("BEGIN; DECLARE c CURSOR FOR $FAILING; FETCH 3 FROM c; SAVEPOINT s; MOVE ALL c; ROLLBACK TO s; COMMIT",
	qr/^ERROR:  22012(?!.*WARNING)/s, 'a cursor that fails after a savepoint');
leaves_nothing("SET temp_file_limit = 300; $QUERY; RESET temp_file_limit", qr/^ERROR:  53400(?!.*WARNING)/s, 'temp_file_limit');

is($db->value("BEGIN; DECLARE c SCROLL CURSOR FOR $QUERY; MOVE 7000 c; FETCH FIRST c; COMMIT"), $db->value("$QUERY LIMIT 1"),
	'a scrolling cursor');

my $MEMORY = 'SELECT sum(total_bytes) FROM pg_backend_memory_contexts';
$db->run(<<'SQL');
BEGIN;
DECLARE c CURSOR FOR
SELECT mr_in_matching(ROW(i % 3), ROW(i % 5), 1, false) OVER w, mr_vertex_color(i::text, ARRAY[(i + 1)::text]) OVER w,
	mr_in_set_cover(ARRAY[i * 0.5]) OVER w
FROM (SELECT generate_series(1, 20000) AS i) AS numbers WINDOW w AS (PARTITION BY i / 5);
MOVE 1000 c
SQL
my $before = $db->value("$MEMORY WHERE name LIKE 'mrapprox%' OR name = 'ExecutorState'");
cmp_ok($db->value("MOVE 18000 c; $MEMORY WHERE name LIKE 'mrapprox%' OR name = 'ExecutorState'"), '<=', $before,
	'memory does not grow from partition to partition');
done_testing();
