#!/usr/bin/perl
# Rounds on postgres_fdw shards.
use strict;
use warnings;

use Test::More;

use Calls qw(all_calls);
use Server;
use Shards;

my $db = Server->new->prepared;
my %server = map { ($_ => Server->new('log_statement=all')) } qw(east west);
my %shard = map { ($_ => $server{$_}->prepared) } keys %server;

Shards::add_server($db, $_, $server{$_}) for keys %server;
$shard{east}->run('CREATE TABLE part AS SELECT * FROM random_edges(500, 60000) WHERE source < 200');
$shard{west}->run('CREATE TABLE part AS SELECT weight, target, source FROM random_edges(500, 60000) WHERE source BETWEEN 200 AND 399;'
	  . 'CREATE TABLE nothing (LIKE part)');
$db->run(<<'SQL');
CREATE TABLE whole AS SELECT * FROM random_edges(500, 60000);
CREATE TABLE sharded (LIKE whole) PARTITION BY RANGE (source);
CREATE FOREIGN TABLE in_east PARTITION OF sharded FOR VALUES FROM (0) TO (200) SERVER east OPTIONS (table_name 'part');
CREATE TABLE upper PARTITION OF sharded DEFAULT PARTITION BY RANGE (source);
CREATE FOREIGN TABLE in_west (weight float8, target bigint, source bigint) SERVER west OPTIONS (table_name 'part');
ALTER TABLE upper ATTACH PARTITION in_west FOR VALUES FROM (200) TO (400);
CREATE TABLE here PARTITION OF upper FOR VALUES FROM (400) TO (500);
CREATE FOREIGN TABLE in_none PARTITION OF upper FOR VALUES FROM (500) TO (600) SERVER west OPTIONS (table_name 'nothing');
INSERT INTO here SELECT * FROM whole WHERE source >= 400;
SET work_mem = '64kB';
SQL

for my $arguments ('effort => 0', 'effort => 1') {
	is_deeply([ map { $db->digest($_) } all_calls('sharded', $arguments) ],
		[ map { $db->digest($_) } all_calls('whole', $arguments) ], "every function gives the answer of one server, $arguments");
}
$db->run('CREATE TABLE prices AS SELECT * FROM random_weights(500, 9)');
is_deeply(Shards::outcomes($db, Shards::calls_with_lists('sharded')), Shards::outcomes($db, Shards::calls_with_lists('whole')),
	'assignment, weighted independent set and coverage run on the shards, with the same answers');
$db->run("SET work_mem = '64MB'");

my $CALL = "SELECT * FROM mr_weighted_matching('sharded')";
my $expected = $db->digest("SELECT * FROM mr_weighted_matching('whole')");
my $log_start = length $server{east}->log_text;
is($db->digest($CALL), $expected, 'matching');
is($db->messages, '', '... without a notice');
my @queries = substr($server{east}->log_text, $log_start) =~ /execute .*CURSOR FOR\s+(SELECT .*)/g;
is(scalar @queries, $db->value('SELECT scans FROM mr_last_run'), 'a shard gets one query for each scan');
is_deeply([ grep { !/^SELECT public[.]mr_internal_shard[(].* FROM public[.]part$/ } @queries ], [], '... an aggregate, so one row');

my $BYTES = "SELECT FROM mr_weighted_matching('in_east') OFFSET 9999; SELECT max(bytes_received) FROM mr_last_rounds WHERE stage = 'round'";
my $bytes = $db->value($BYTES);
$shard{east}->run('INSERT INTO part SELECT source, target, weight / i FROM part, generate_series(2, 8) AS i');
cmp_ok($db->value($BYTES), '<', 1.1 * $bytes, 'eight times the rows of a single foreign table bring no more bytes');
$shard{east}->run('DELETE FROM part; INSERT INTO part SELECT * FROM random_edges(500, 60000) WHERE source < 200');

$shard{east}->run("CREATE VIEW named AS SELECT 'v' || source AS source, 'v' || target AS target, weight FROM part");
$db->run(<<'SQL');
CREATE FOREIGN TABLE named (source text, target varchar(9), weight float8) SERVER east;
CREATE TABLE named_here AS TABLE named;
SQL
is($db->digest("SELECT * FROM mr_weighted_matching_as(NULL::text, 'named')"),
	$db->digest("SELECT * FROM mr_weighted_matching_as(NULL::text, 'named_here')"), 'text ids');
is($db->value("BEGIN; INSERT INTO in_east VALUES (0, 900, 9); $CALL WHERE target = 900; ROLLBACK"), '0|900|9',
	'a call sees the writes of its own transaction');

sub reads_once {
	my ($call, $answer, $reason, $name) = @_;
	is($db->digest($call), $answer, $name);
	is(scalar(() = $db->messages =~ /NOTICE/g), 1, '... with one notice');
	return like($db->messages, qr/DETAIL: .*$reason.*\nHINT/, '... that says why');
}

$db->run("CREATE ROLE reader; GRANT SELECT ON sharded TO reader; SET ROLE reader");
reads_once($CALL, $expected, qr/may not select/, 'rights on the parent alone');
$db->run('RESET ROLE; GRANT SELECT ON ALL TABLES IN SCHEMA public TO reader; REVOKE SELECT ON sharded FROM reader; SET ROLE reader');
like($db->error($CALL), qr/42501/, 'rights on the leaves alone');
$db->run(<<'SQL');
RESET ROLE;
CREATE VIEW allowed AS SELECT * FROM whole WHERE target < 250;
GRANT SELECT ON sharded, allowed TO reader;
ALTER TABLE sharded ENABLE ROW LEVEL SECURITY;
CREATE POLICY half ON sharded USING (target < 250);
SET ROLE reader;
SQL
reads_once($CALL, $db->digest("SELECT * FROM mr_weighted_matching('allowed')"), qr/Row-level/, 'a policy on the parent');
$db->run('RESET ROLE; CREATE VIEW viewed AS TABLE sharded');
reads_once("SELECT * FROM mr_weighted_matching('viewed')", $expected, qr/view/, 'a view');
$db->run('ALTER SERVER west OPTIONS (DROP extensions)');
reads_once($CALL, $expected, qr/"west" does not list/, 'a server without the option');
$db->run("ALTER SERVER west OPTIONS (ADD extensions 'mrapprox')");

$shard{west}->run('ALTER TABLE part RENAME TO stored; CREATE VIEW part AS SELECT * FROM stored WHERE public.gate()');
my $WAITING = "FROM pg_locks WHERE locktype = 'advisory' AND NOT granted";

sub in_second_round {
	my ($action) = @_;
	$shard{west}->run('ALTER SEQUENCE scans_begun RESTART; SELECT pg_advisory_lock(1)');
	$db->start($CALL);
	$shard{west}->wait_for("EXISTS (SELECT $WAITING)");
	$action->();
	my $rows = $db->finish;
	return $db->messages || "$rows rows";
}

my $UNLOCK = 'SELECT pg_advisory_unlock(1)';
like(in_second_round(sub { $shard{west}->run("DELETE FROM stored WHERE target = 1; $UNLOCK") }), qr/^2\d\d rows/,
	'each shard keeps one snapshot through the rounds');
like(in_second_round(sub { $shard{west}->run("SELECT pg_terminate_backend(pid) $WAITING; $UNLOCK") }),
	qr/ERROR: .*shard "in_(west|none)" on server "west"/, 'a shard that dies in mid-round is named');

my $pid = $db->value('SELECT pg_backend_pid()');
my $canceller = Session->new($db->{conninfo});
like(in_second_round(sub { $canceller->run("SELECT pg_cancel_backend($pid)") }), qr/57014/, 'a cancel');
is($shard{west}->value("SELECT count(*) $WAITING"), 0, '... reaches the shard');
$shard{west}->run("$UNLOCK; CREATE OR REPLACE VIEW part AS SELECT * FROM stored WHERE random() < 0.5");
like($db->error($CALL), qr/40001: .*changed between rounds/, 'rows that change between rounds');

$shard{east}->run('DROP EXTENSION mrapprox CASCADE');
like($db->error($CALL), qr/shard "in_east" on server "east".*HINT: .*CREATE EXTENSION/s, 'a shard without the extension');
$server{east}->stop;
like($db->error($CALL), qr/08001.*server "east"/, 'a shard that is down');
done_testing();
