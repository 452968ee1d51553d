#!/usr/bin/perl
# The places that a call can stand in, and the snapshot that it sees.
use strict;
use warnings;

use Test::More;

use Calls qw(all_calls use_workers);
use Server;

my $server = Server->new;
my $db = $server->prepared;
$db->run('CREATE TABLE edges AS SELECT * FROM random_edges(300, 20000)');
use_workers($db, 2);

my $CALL = "SELECT * FROM mr_weighted_matching('edges', 0)";
my $expected = $db->digest("$CALL ORDER BY 1");

sub gives_answer {
	my ($setup, $relation, $name) = @_;
	$db->run($setup);
	return is($db->digest("SELECT * FROM $relation ORDER BY 1"), $expected, $name);
}

gives_answer('BEGIN READ ONLY ISOLATION LEVEL SERIALIZABLE', "($CALL) AS x", 'a read-only transaction');
gives_answer("COMMIT; CREATE TABLE copied AS $CALL", 'copied', 'CREATE TABLE AS');
gives_answer("CREATE MATERIALIZED VIEW stored AS $CALL WITH NO DATA; REFRESH MATERIALIZED VIEW stored", 'stored', 'REFRESH');
gives_answer("CREATE UNIQUE INDEX ON stored (source); SET search_path = ''; REFRESH MATERIALIZED VIEW CONCURRENTLY public.stored",
	'public.stored', 'REFRESH CONCURRENTLY, with an empty search_path');
gives_answer(<<"SQL", 'looped()', 'PL/pgSQL');
RESET search_path;
CREATE FUNCTION looped() RETURNS SETOF edges LANGUAGE plpgsql AS \$\$
DECLARE found_row edges;
BEGIN FOR found_row IN $CALL LOOP RETURN NEXT found_row; END LOOP; END \$\$
SQL
gives_answer('PREPARE untyped AS SELECT * FROM mr_weighted_matching($1, $2); '
	  . "CREATE TABLE executed AS EXECUTE untyped('edges', '0')", 'executed', 'untyped parameters');
gives_answer('', "($CALL INTERSECT $CALL) AS x", 'twice in one query');
gives_answer("CREATE VIEW matched AS $CALL", "mr_weighted_matching('matched')", 'on a view that calls it');
is($db->value('SELECT input_rows = result_rows FROM mr_last_run'), 't', '... and the report is of the outer call');
is($db->value("SELECT mr_maximal_clique('matched') IS NOT NULL"), "t\nt", 'in a select list');
is($db->value("BEGIN; DECLARE c SCROLL CURSOR FOR $CALL; MOVE LAST c; FETCH FIRST c; COMMIT"),
	$db->value("$CALL LIMIT 1"), 'a scrolling cursor');
is($db->value("SET jit = on; SELECT FROM ($CALL) AS x LIMIT 0; $CALL OFFSET 1000; SHOW jit"), 'on', 'settings are put back');

is($db->value("BEGIN; INSERT INTO edges VALUES (900, 901, 1); $CALL WHERE source = 900; ROLLBACK"), '900|901|1',
	'a call sees the writes of its own transaction');

my $standby = $server->standby->session;
is($standby->value('SELECT pg_is_in_recovery()'), 't', 'a hot standby');
$_->run("SET work_mem = '64kB'") for $db, $standby;
is_deeply([ map { $standby->digest($_) } all_calls('edges') ], [ map { $db->digest($_) } all_calls('edges') ],
	'... gives every answer');

my $writer = $server->session;
$db->run('CREATE TABLE changing (LIKE edges); CREATE VIEW gated AS SELECT * FROM changing WHERE gate()');
for my $call (all_calls('gated', 'mu => 0')) {
	$db->run('TRUNCATE changing; INSERT INTO changing TABLE edges');
	my $before = $db->value($call);

	$writer->run('ALTER SEQUENCE scans_begun RESTART; SELECT pg_advisory_lock(1)');
	$db->start($call);
	$writer->wait_for("EXISTS (SELECT FROM pg_locks WHERE locktype = 'advisory' AND NOT granted)");
	$writer->run('DELETE FROM changing WHERE source < 50; UPDATE changing SET weight = 1 - weight, target = target + 1;'
		  . 'INSERT INTO changing VALUES (900, 901, 99); SELECT pg_advisory_unlock(1)');
	is(join("\n", $db->finish), $before, "writes between rounds change nothing: $call");
}
done_testing();
