#!/usr/bin/perl
# The same rows give the same answer in the same order, however they are stored or read.
use strict;
use warnings;

use Test::More;

use Calls qw(all_calls use_workers);
use Server;

my $db = Server->new->prepared;

# Coarse weights make ties, and each pair of the first rows is there in both directions.
$db->run(<<'SQL');
CREATE TABLE edges AS SELECT source, target, ceil(weight * 20) AS weight FROM random_edges(1200, 80000);
INSERT INTO edges SELECT target, source, weight FROM edges LIMIT 20000;
CREATE TABLE sorted AS SELECT * FROM edges ORDER BY greatest(source, target), weight DESC;
CREATE TABLE parted (LIKE edges) PARTITION BY HASH (target);
CREATE TABLE parted_0 PARTITION OF parted FOR VALUES WITH (MODULUS 2, REMAINDER 0);
CREATE TABLE parted_1 (weight float8, target bigint, source bigint);
ALTER TABLE parted ATTACH PARTITION parted_1 FOR VALUES WITH (MODULUS 2, REMAINDER 1);
INSERT INTO parted SELECT * FROM edges;
CREATE VIEW read_once AS SELECT * FROM sorted OFFSET 0;
CREATE TABLE named AS SELECT repeat('v', source::int % 40) || source AS source, repeat('v', target::int % 40) || target AS target, weight FROM edges;
CREATE TABLE named_sorted AS SELECT * FROM named ORDER BY source DESC;
ANALYZE;
SET work_mem = '64kB';
SQL

sub answers {
	my ($table, $effort, $type) = @_;
	return [ map { $db->digest($_) . $db->value('SELECT objective, bound FROM mr_last_run') }
		  all_calls($table, "effort => $effort", $type) ];
}

for my $effort (0, 1) {
	use_workers($db, 0);
	my $expected = answers('edges', $effort);
	my $expected_named = answers('named', $effort, 'text');
	is($db->value('SELECT workers FROM mr_last_run'), 0, "effort $effort: the first answers used no worker");
	is_deeply(answers('read_once', $effort), $expected, "effort $effort: read once");

	use_workers($db, 3);
	$db->run('SET enable_partitionwise_aggregate = on; SET plan_cache_mode = force_custom_plan');
	is_deeply(answers('parted', $effort), $expected, "effort $effort: partitioned");
	is($db->value('SELECT workers FROM mr_last_run'), 3, '... with three workers');
	is_deeply(answers('named_sorted', $effort, 'text'), $expected_named, "effort $effort: text ids, sorted");

	$db->run('SET parallel_leader_participation = off');
	is_deeply(answers('sorted', $effort), $expected, "effort $effort: sorted, and read by workers alone");
	$db->run('RESET parallel_leader_participation');
}

my $call = "SELECT * FROM mr_weighted_matching('edges')";
my $expected = $db->digest($call);
$db->run('SET max_parallel_workers = 0');
is($db->digest($call), $expected, 'workers planned, but none to be had');
is($db->value('SELECT workers FROM mr_last_run'), 0, '... and the report says so');

my $forcing = $db->value("SELECT name FROM pg_settings WHERE name IN ('force_parallel_mode', 'debug_parallel_query')");
$db->run("RESET max_parallel_workers; RESET parallel_setup_cost; SET min_parallel_table_scan_size = '1GB'; SET $forcing = on");
is($db->digest($call), $expected, 'the whole round in one worker');
$db->run("RESET $forcing; SET mrapprox.keep_certificate = off");
is($db->digest($call), $expected, 'without a certificate');
isnt($db->digest("SELECT * FROM mr_weighted_matching('edges', seed => 1)"), $expected, 'another seed, another answer');
done_testing();
