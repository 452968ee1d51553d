#!/usr/bin/perl
# Rounds on Citus shards.  Skipped where Citus is not installed.
use strict;
use warnings;

use Test::More;

use Calls qw(all_calls);
use Server;
use Shards;

plan skip_all => 'Citus is not installed'
  if Server->new->session->value("SELECT count(*) FROM pg_available_extensions WHERE name = 'citus'") == 0;

my ($coordinator, @workers) = map { Server->new("shared_preload_libraries=citus", 'log_statement=all') } 1 .. 3;
$_->session->run('CREATE EXTENSION citus') for $coordinator, @workers;
my $db = $coordinator->prepared;
$db->run("SELECT citus_set_coordinator_host('127.0.0.1', " . $coordinator->port . ')');
$db->run("SELECT citus_add_node('127.0.0.1', " . $_->port . ')') for @workers;
$db->run(<<'SQL');
SET citus.shard_count = 8;
CREATE TABLE whole AS SELECT * FROM random_edges(500, 60000);
CREATE TABLE spread (LIKE whole);
SELECT create_distributed_table('spread', 'source');
INSERT INTO spread TABLE whole;
CREATE TABLE "100%s odd" ("a%" text, "b'" text);
SELECT create_distributed_table('"100%s odd"', 'a%');
INSERT INTO "100%s odd" VALUES ('x', 'y');
SET work_mem = '64kB';
SQL

for my $arguments ('effort => 0', 'effort => 1') {
	is_deeply([ map { $db->digest($_) } all_calls('spread', $arguments) ],
		[ map { $db->digest($_) } all_calls('whole', $arguments) ], "every function gives the answer of one server, $arguments");
}
$db->run('CREATE TABLE prices AS SELECT * FROM random_weights(500, 9)');
is_deeply(Shards::outcomes($db, Shards::calls_with_lists('spread')), Shards::outcomes($db, Shards::calls_with_lists('whole')),
	'assignment, weighted independent set and coverage run on the shards, with the same answers');
$db->run("SET work_mem = '64MB'");

my $CALL = "SELECT * FROM mr_weighted_matching('spread')";
my $expected = $db->digest("SELECT * FROM mr_weighted_matching('whole')");
my $log_start = length $workers[0]->log_text;
is($db->digest($CALL), $expected, 'matching');
is($db->messages, '', '... without a notice');
my @queries = substr($workers[0]->log_text, $log_start) =~ /statement: (.* FROM public[.]spread_\d+)/g;
is(scalar @queries, 2 * $db->value('SELECT scans FROM mr_last_run'), 'a node gets two queries a scan for its four shards');
is(scalar(grep { /mr_internal_shard.*UNION ALL/ } @queries), scalar @queries, '... each an aggregate over two, so one row');

my $NARROW = "SELECT * FROM mr_weighted_matching('%s', mu => 1, effort => 0)";
$db->run("SET mrapprox.max_memory = '2MB'");
my $narrow = $db->digest(sprintf $NARROW, 'whole');
is($db->digest(sprintf $NARROW, 'spread'), $narrow, 'summaries that do not fit in memory together');
like($db->messages, qr/NOTICE.*take turns/, '... come in turn');
$db->run('RESET mrapprox.max_memory');
$db->run(sprintf $NARROW, 'spread');
cmp_ok($db->value('SELECT peak_memory / (SELECT max(bytes_received) FROM mr_last_rounds) FROM mr_last_run'), '>=', 3,
	'the peak counts the copies of the messages');

$db->run('ALTER ROLE postgres SET search_path = pg_catalog; SET search_path = pg_catalog');
is($db->digest("SELECT * FROM public.mr_weighted_matching('public.spread')"), $expected, 'a search_path without public');
$db->run('ALTER ROLE postgres RESET search_path; RESET search_path');

my $ROUTED = "SELECT count(*) FROM mr_weighted_matching('%s') AS m JOIN spread AS s USING (source) WHERE s.source = 1";
like($db->error(sprintf $ROUTED, 'whole'), qr/42P01.*HINT: +Citus routed this query/s, 'a routed query over a local table');
like($db->error(sprintf $ROUTED, 'spread'), qr/^WARNING.*Citus routed this query.*report stays there/s, '... and over a distributed one');
is($db->value(<<'SQL'), 'x|y|1', 'odd names, text ids and empty shards');
SELECT * FROM mr_weighted_matching_as(NULL::text, '"100%s odd"', source_column => 'a%', target_column => 'b''')
SQL
is($db->value("BEGIN READ ONLY; SELECT count(*) > 0 FROM ($CALL) AS x; COMMIT"), 't', 'a read-only transaction');
$db->run("CREATE MATERIALIZED VIEW stored AS $CALL; REFRESH MATERIALIZED VIEW stored");
is($db->messages, '', 'a materialized view still runs its rounds on the shards');
is($db->digest('TABLE stored'), $expected, '... and holds the answer');

is($db->value("BEGIN; INSERT INTO spread VALUES (900, 901, 9); $CALL WHERE source = 900; ROLLBACK"), '900|901|9',
	'a call sees the writes of its own transaction');
like($db->messages, qr/NOTICE.*would miss/s, '... by reading the rows once');
$db->run('CREATE VIEW viewed AS TABLE spread');
is($db->digest("SELECT * FROM mr_weighted_matching('viewed')"), $expected, 'a view');
like($db->messages, qr/NOTICE.*view/s, '... is read once');

$db->run('CREATE ROLE reader LOGIN PASSWORD \'' . $ENV{PGPASSWORD} . '\'; SET ROLE reader');
like($db->error($CALL), qr/42501/, 'privileges hold');
$db->run('RESET ROLE; GRANT SELECT ON spread TO reader; SET ROLE reader');
is($db->digest($CALL), $expected, '... and suffice');
$db->run('RESET ROLE; ALTER TABLE spread ENABLE ROW LEVEL SECURITY; CREATE POLICY half ON spread USING (target < 250); SET ROLE reader');
is($db->value("SELECT max(target) < 250 FROM ($CALL) AS x"), 't', 'policies hold');
$db->run('RESET ROLE');

$db->run("INSERT INTO spread VALUES (1, 2, 'NaN')");
like($db->error($CALL), qr/shard \d+ or one of 1 more on node .* edge [(]1, 2[)] is NaN/, 'a bad row');
like($db->error($CALL), qr/ERROR: +22023/, '... has its own SQLSTATE');
$db->run("DELETE FROM spread WHERE weight = 'NaN'");

my $node = $workers[1]->session;
my $port = $workers[1]->port;
my $shard = $db->value("SELECT min(shardid) FROM citus_shards WHERE table_name = 'spread'::regclass AND nodeport = $port");
my $WAITING = 'FROM pg_locks WHERE NOT granted';

sub while_blocked {
	my ($action) = @_;
	$node->run("SET citus.enable_manual_changes_to_shards = on; BEGIN; LOCK spread_$shard");
	$db->start($CALL);
	$node->wait_for("EXISTS (SELECT $WAITING)");
	$action->();
	$db->finish;
	$node->run('COMMIT');
	return $db->messages;
}

my $pid = $db->value('SELECT pg_backend_pid()');
like(while_blocked(sub { $coordinator->session->run("SELECT pg_cancel_backend($pid)") }), qr/57014/, 'a cancel');
like(while_blocked(sub { $node->run("SELECT pg_terminate_backend(pid) $WAITING") }), qr/shard $shard .*on node 127.0.0.1:$port/,
	'a shard that dies in mid-round is named');
is($db->digest($CALL), $expected, 'the next call works');
$db->run('SET citus.shard_replication_factor = 2; CREATE TABLE copied (LIKE whole);'
	  . "SELECT create_distributed_table('copied', 'source', colocate_with => 'none'); INSERT INTO copied TABLE whole");
my $COLORS = "SELECT count(*), sum(source * color) FROM mr_edge_coloring('%s', effort => 0)";
my $colors = $db->value(sprintf $COLORS, 'whole');
$node->run(<<'SQL');
SET citus.enable_ddl_propagation = off;
CREATE FUNCTION trap(bytea, bytea, bigint, bigint, float8, int) RETURNS bytea LANGUAGE plpgsql AS 'BEGIN RAISE ''trapped''; END';
CREATE AGGREGATE mr_internal_shard(bytea, bigint, bigint, float8, int) (STYPE = bytea, SFUNC = trap)
SQL
like($db->error($CALL), qr/42725: .*:$port failed.*\nHINT: .*hides/, 'a namesake on a node is not run');
$node->run('DROP FUNCTION trap CASCADE; DROP EXTENSION mrapprox CASCADE');
like($db->error($CALL), qr/on node 127.0.0.1:$port failed: .*mr_internal_shard/, 'a node without the extension');
$workers[1]->stop;
like($db->error($CALL), qr/on node 127.0.0.1:$port failed/, 'a node that is down');
is($db->digest("SELECT * FROM mr_weighted_matching('copied')"), $expected, '... is not needed if its shards have copies');
is(scalar(() = $db->messages =~ /WARNING.*:$port failed, so its shards are read on other nodes/g), 1, '... which one warning says');
$db->start(sprintf $COLORS, 'copied');
is(($db->finish)[0], $colors, '... nor to fetch rows');
done_testing();
