#!/usr/bin/perl
# Rounds on Citus shards.  Skipped where Citus is not installed.
use strict;
use warnings;

use Test::More;

use Calls qw(all_calls);
use Server;

plan skip_all => 'Citus is not installed'
  if Server->new->session->value("SELECT count(*) FROM pg_available_extensions WHERE name = 'citus'") == 0;

my ($coordinator, @workers) = map { Server->new("shared_preload_libraries=citus", 'log_statement=all') } 1 .. 3;
$_->session->run('CREATE EXTENSION citus') for $coordinator, @workers;
my $db = $coordinator->prepared;
$db->run("SELECT citus_set_coordinator_host('127.0.0.1', " . $coordinator->port . ')');
$db->run("SELECT citus_add_node('127.0.0.1', " . $_->port . ')') for @workers;
$db->run(<<'SQL');
SET citus.shard_count = 4;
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
$db->run("SET work_mem = '64MB'");

my $CALL = "SELECT * FROM mr_weighted_matching('spread')";
my $expected = $db->digest("SELECT * FROM mr_weighted_matching('whole')");
my $log_start = length $workers[0]->log_text;
is($db->digest($CALL), $expected, 'matching');
is($db->messages, '', '... without a notice');
my @queries = substr($workers[0]->log_text, $log_start) =~ /statement: (.* FROM (?:public[.])?spread_\d+)/g;
is(scalar @queries, 2 * $db->value('SELECT scans FROM mr_last_run'), 'each of the two shards of a node gets one query a scan');
is(scalar(grep { /mr_internal_shard/ } @queries), scalar @queries, '... an aggregate, so one row');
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
like($db->error($CALL), qr/shard \d+ on node .* edge [(]1, 2[)] is NaN/, 'a bad row');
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
like(while_blocked(sub { $node->run("SELECT pg_terminate_backend(pid) $WAITING") }), qr/shard $shard on node 127.0.0.1:$port/,
	'a shard that dies in mid-round is named');
is($db->digest($CALL), $expected, 'the next call works');
$node->run('SET citus.enable_ddl_propagation = off; DROP EXTENSION mrapprox CASCADE');
like($db->error($CALL), qr/on node 127.0.0.1:$port failed: .*mr_internal_shard/, 'a node without the extension');
$workers[1]->stop;
like($db->error($CALL), qr/on node 127.0.0.1:$port failed/, 'a node that is down');
done_testing();
