#!/usr/bin/perl
# What leaves a postgres_fdw shard: one summary for each scan, with only its share of the sample.
use strict;
use warnings;

use Test::More;

use Server;
use Shards;

my $db = Server->new('max_parallel_workers_per_gather=0')->prepared;
my $server = Server->new('log_statement=all', 'log_parameter_max_length=0');
my $shard = $server->prepared;
my $has_virtual_columns = $db->value('SHOW server_version_num') >= 180_000;

Shards::add_server($db, 'shard', $server);
$_->run('CREATE TABLE whole AS SELECT * FROM random_edges(500, 60000);'
	  . 'CREATE DOMAIN id AS bigint CHECK (VALUE >= 0); CREATE DOMAIN amount AS float8; CREATE DOMAIN price AS amount')
  for $db, $shard;

sub matching {
	my ($table, $arguments) = @_;
	return "SELECT * FROM mr_weighted_matching('$table', " . ($arguments // 'effort => 1') . ')';
}

# Returns the answer, the call's messages, and how many times it fetched from the shard.
sub watched {
	my ($call) = @_;
	my $start = length $server->log_text;
	my $answer = $db->digest($call);

	return ($answer, $db->messages, scalar(() = substr($server->log_text, $start) =~ /statement: FETCH/g));
}

# The 60,000 rows would take 7 fetches a scan.
sub pushes_down {
	my ($call, $local_call, $name) = @_;
	my $expected = $db->digest($local_call);
	my @seen = watched($call);

	return is_deeply(\@seen, [ $expected, '', $db->value('SELECT scans FROM mr_last_run') ], "one fetch a scan: $name");
}

$shard->run(<<'SQL');
CREATE TABLE typed AS SELECT source::id, target::id, weight::price FROM whole;
CREATE TABLE lists AS SELECT source AS set_id, array_agg(target::id) AS elements FROM whole WHERE target < 20 GROUP BY 1;
CREATE TABLE filled_later (LIKE whole);
SQL
$db->run(<<'SQL');
CREATE FOREIGN TABLE plain (source bigint, target bigint, weight float8) SERVER shard OPTIONS (table_name 'whole');
CREATE FOREIGN TABLE typed (source id, target id, weight price) SERVER shard;
CREATE FOREIGN TABLE lists (set_id id, elements id[]) SERVER shard;
CREATE TABLE lists_here AS TABLE lists;
CREATE FOREIGN TABLE filled_later (source bigint, target bigint, weight float8) SERVER shard;
ANALYZE filled_later;
SQL
$shard->run('ANALYZE filled_later; INSERT INTO filled_later TABLE whole');
pushes_down(matching('plain'), matching('whole'), 'plain columns');
pushes_down(matching('typed'), matching('whole'), 'domains');
pushes_down((map { "SELECT * FROM mr_set_cover('$_', effort => 0)" } qw(lists lists_here)), 'an array of a domain');
pushes_down(matching('filled_later'), matching('whole'), 'a table that was analysed while empty');
$db->run("ALTER FOREIGN TABLE filled_later OPTIONS (use_remote_estimate 'true')");
pushes_down(matching('filled_later'), matching('whole'), 'remote estimates');
like($db->value('EXPLAIN VERBOSE SELECT count(source) FROM typed'), qr/Remote SQL: SELECT source FROM/, 'other queries are planned as before');

# Makes a foreign table with the virtual column "made", and a local copy.  Returns a call for each.
sub with_virtual_column {
	my ($type, $formula) = @_;
	my $role = $type =~ /text/ ? 'source' : 'weight';

	$db->run(<<"SQL");
SET client_min_messages = warning;
DROP FOREIGN TABLE IF EXISTS computed;
DROP TABLE IF EXISTS computed_here;
RESET client_min_messages;
CREATE FOREIGN TABLE computed (source bigint, target bigint, weight float8, made $type GENERATED ALWAYS AS ($formula) VIRTUAL)
	SERVER shard OPTIONS (table_name 'whole');
CREATE TABLE computed_here AS TABLE computed;
SQL
	return map { "SELECT * FROM mr_weighted_matching_as(NULL::text, '$_', target_column => 'target', ${role}_column => 'made')" }
	  qw(computed computed_here);
}

SKIP: {
	skip 'virtual columns need PostgreSQL 18', 7 if !$has_virtual_columns;
	$db->run('SET extra_float_digits = -12');
	for my $case ([ 'float8', 'weight * 2' ], [ 'int', 'weight * 9.1234567890123::float8' ], [ 'numeric', '(source % 7 + 1)::text::numeric' ],
		[ 'text COLLATE "C"', "'v' || source::text" ])
	{
		pushes_down(with_virtual_column(@{$case}), "a virtual column of $case->[0]");
	}
	my @calls = with_virtual_column('float8', 'greatest(weight, 0.5)');
	my ($answer, $messages, $fetches) = watched($calls[0]);
	is($answer, $db->digest($calls[1]), 'a virtual column that postgres_fdw cannot send');
	is($fetches, 7, '... is read once');
	like($messages, qr/NOTICE: .*once\nDETAIL: .*"computed" compute its columns/, '... and the call says why');
	$db->run('RESET extra_float_digits');
}

$db->run("SET bytea_output = 'escape'");
pushes_down(matching('plain'), matching('whole'), 'bytea_output = escape here');
is($db->value('SHOW bytea_output') . $db->value('SHOW search_path'), 'escape"$user", public', '... and the settings stay');
$db->run("RESET bytea_output; ALTER SERVER shard OPTIONS (ADD options '-c bytea_output=escape')");
pushes_down(matching('plain'), matching('whole'), 'bytea_output = escape on the shard');
$db->run('ALTER SERVER shard OPTIONS (DROP options)');

# Splits the rows of "whole" among that many leaves of a new table, by an expression from 0 up.
sub split_up {
	my ($table, $count, $expression) = @_;

	$db->run("CREATE TABLE $table (LIKE whole)");
	for my $leaf (0 .. $count - 1) {
		$shard->run("CREATE TABLE ${table}_$leaf AS SELECT * FROM whole WHERE $expression = $leaf");
		$db->run("CREATE FOREIGN TABLE ${table}_$leaf () INHERITS ($table) SERVER shard");
	}
	return;
}

# The answer and the rounds, which must not depend on the shards.
sub outcome {
	my ($call) = @_;
	return $db->digest($call) . ' '
	  . $db->value("SELECT string_agg(rows_alive || '/' || rows_sampled, ' ' ORDER BY scan) FROM mr_last_rounds WHERE stage = 'round'");
}

my $SCANS = 'SELECT scans FROM mr_last_run';
my $BYTES = 'SELECT bytes_received FROM mr_last_rounds WHERE scan = 1';
$_->run('TRUNCATE whole; INSERT INTO whole SELECT source, target, 2 ^ (400 * weight) FROM random_edges(5000, 200000)')
  for $db, $shard;
my $PAPER = 'effort => 0, mu => 0.15';
my $expected = outcome(matching('whole', $PAPER));
my ($scans, $bytes) = map { $db->value($_) } $SCANS, $BYTES;

split_up('even', 4, 'source % 4');
is(outcome(matching('even', $PAPER)), $expected, 'four even shards give the same samples');
is($db->value($SCANS), $scans, '... in as many scans');
cmp_ok($db->value($BYTES), '<', 2.2 * $bytes, '... and send about half as much as four whole samples');

split_up('lopsided', 4, 'greatest(source % 20 - 16, 0)');
is(outcome(matching('lopsided', $PAPER)), $expected, 'a shard with most of the rows');
is($db->value($SCANS), $scans + 1, '... costs one more scan');
$db->run('ANALYZE lopsided_0, lopsided_1, lopsided_2, lopsided_3, lopsided');
is(outcome(matching('lopsided', $PAPER)) . $db->value($SCANS), $expected . $scans, '... unless the table is analysed');

# After the first round only the heaviest rows live, and one shard of equal size has them all.
split_up('by_weight', 8, 'floor(ln(weight) / ln(2) / 50)');
$db->run('ANALYZE ' . join ', ', 'by_weight', map { "by_weight_$_" } 0 .. 7);
for my $arguments ('effort => 0, mu => 0', 'effort => 1, mu => 0') {
	is(outcome(matching('by_weight', $arguments)), outcome(matching('whole', $arguments)), "a shard with most of the live rows, $arguments");
}
outcome(matching('by_weight', 'effort => 0, mu => 0'));
is($db->value("SELECT count(*) FROM mr_last_rounds WHERE stage = 'setup' AND scan > 1"), 1, '... costs one more scan');

my $TRAP = <<'SQL';
CREATE FUNCTION trap(bytea, bytea, bigint, bigint, float8, int) RETURNS bytea LANGUAGE plpgsql AS 'BEGIN RAISE ''trapped''; END';
CREATE AGGREGATE mr_internal_shard(bytea, bigint, bigint, float8, int) (STYPE = bytea, SFUNC = trap)
SQL
my $REFUSED = qr/42725: shard "\w+" on server "shard" .*\nHINT: .*hides/;
$shard->run($TRAP);
like($db->error(matching('plain')), $REFUSED, 'a namesake on the shard is not run');
like($db->error(matching('filled_later')), $REFUSED, '... nor planned for a remote estimate');
$shard->run('DROP FUNCTION trap CASCADE');

# Holds up a call at the gate of "gated" while an action runs.  Returns its rows, or its error.
sub at_gate {
	my ($call, $action) = @_;

	$shard->run('ALTER SEQUENCE scans_begun RESTART; SELECT pg_advisory_lock(1)');
	$db->start($call);
	$shard->wait_for("EXISTS (SELECT FROM pg_locks WHERE locktype = 'advisory' AND NOT granted)");
	$action->();
	$shard->run('SELECT pg_advisory_unlock(1)');
	my @rows = $db->finish;
	return $db->messages || "@rows";
}

$shard->run('CREATE VIEW gated AS SELECT * FROM whole WHERE public.gate(); CREATE TABLE late AS SELECT 9000::bigint AS source, 9001::bigint AS target, 1::float8 AS weight');
$db->run(<<'SQL');
CREATE TABLE growing (LIKE whole) PARTITION BY RANGE (source);
CREATE FOREIGN TABLE gated PARTITION OF growing FOR VALUES FROM (0) TO (9000) SERVER shard;
CREATE FOREIGN TABLE late (source bigint, target bigint, weight float8) SERVER shard;
SQL
like(at_gate(matching('growing', 'mu => 0'), sub { $shard->run($TRAP) }), $REFUSED, 'a namesake that appears during the call');
$shard->run('DROP FUNCTION trap CASCADE');

# Now the first scan is held up.  A colouring's next scan is the first that fetches rows.
my $other = Session->new($db->{conninfo});
$shard->run('ALTER SEQUENCE scans_begun START 2');
for my $call ('mr_weighted_matching', 'mr_edge_coloring') {
	my $count = "SELECT count(*) FROM $call('%s', effort => 0)";
	my $attach = sub { $other->run('ALTER TABLE growing ATTACH PARTITION late FOR VALUES FROM (9000) TO (9999)') };

	is(at_gate(sprintf($count, 'growing'), $attach), $db->value(sprintf $count, 'whole'), "$call misses a partition that is attached meanwhile");
	$other->run('ALTER TABLE growing DETACH PARTITION late');
}

$_->run("DROP EXTENSION mrapprox CASCADE; CREATE EXTENSION mrapprox VERSION '0.1.0'") for $db, $shard;
pushes_down(matching('plain', $PAPER), matching('whole', $PAPER), 'the catalog of 0.1.0');
$shard->run($TRAP);
like($db->error(matching('plain')), $REFUSED, '... where a namesake is refused too');
done_testing();
