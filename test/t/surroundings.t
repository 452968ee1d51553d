#!/usr/bin/perl
# What stands around a call: odd types, views, keys, settings, and partitions that come and go.
use strict;
use warnings;

use Test::More;

use Calls qw(all_calls use_workers);
use Server;

my $server = Server->new;
my $db = $server->prepared;
$db->run(<<'SQL');
CREATE TABLE edges AS SELECT * FROM random_edges(300, 20000);
CREATE TABLE weights AS SELECT * FROM random_weights(300, 9);
CREATE TABLE people (id bigint, name text);
CREATE TYPE lone AS (id bigint);
CREATE DOMAIN person AS people;
CREATE TYPE mood AS ENUM ('1');
SQL

for my $type (qw(people lone person record mood bigint[] int8range date jsonb)) {
	is_deeply([ grep { $db->error($_) !~ /ERROR: +(42804|42601.*column definition list)/s } all_calls('edges', '', $type) ], [], "id type $type is refused");
}
like($db->error("SELECT mr_maximal_clique_as(ROW(1, 2), 'edges')"), qr/42804/, 'an anonymous record');

my $CALL = "SELECT * FROM mr_weighted_matching('edges')";
my $expected = $db->digest($CALL);
$db->run("CREATE VIEW with_oid AS SELECT * FROM edges WHERE tableoid <> '4000000'::regclass");
is($db->digest($CALL =~ s/edges/with_oid/r), $expected, 'a view that holds the oid of no relation');

$db->run(<<'SQL');
CREATE TABLE raw (source, target) AS VALUES ('ab'::bytea, 'cd'::bytea);
CREATE VIEW spelled AS SELECT source::text, target::text FROM raw;
CREATE VIEW settings AS SELECT concat_ws(' ', current_setting('jit'), current_setting('plan_cache_mode')) AS source,
	current_setting('enable_partitionwise_aggregate') AS target FROM edges;
SET bytea_output = escape; SET jit = on; SET plan_cache_mode = force_custom_plan; SET enable_partitionwise_aggregate = on;
SQL
for my $workers (0, 2) {
	use_workers($db, $workers);
	is($db->value("SELECT * FROM mr_weighted_matching_as(NULL::text, 'spelled')"), 'ab|cd|1', "a view sees the user's bytea_output");
	is($db->value("SELECT * FROM mr_edge_coloring_as(NULL::text, 'settings')"), 'on force_custom_plan|on|1', '... and planner settings');
}
$db->run('RESET ALL; SET client_min_messages = warning');

for my $key ('', 'DEFERRABLE', 'DEFERRABLE INITIALLY DEFERRED', 'INCLUDE (weight)') {
	$db->run("DROP TABLE IF EXISTS keyed; CREATE TABLE keyed (code bigint, weight float8, PRIMARY KEY (code) $key); INSERT INTO keyed TABLE weights");
	is($db->digest("SELECT * FROM mr_vertex_cover('edges', vertices => 'keyed', effort => 0)"),
		$db->digest("SELECT * FROM mr_vertex_cover('edges', vertices => 'weights', effort => 0)"), "PRIMARY KEY $key is the id");
}

# This holds up the first scan, so the second is planned, if at all, after the partitions have changed.
$db->run(<<'SQL');
CREATE TABLE parted (LIKE edges) PARTITION BY RANGE (source);
CREATE TABLE early PARTITION OF parted FOR VALUES FROM (0) TO (200);
INSERT INTO early SELECT * FROM edges WHERE source < 200;
CREATE TABLE late AS SELECT * FROM edges WHERE source >= 200;
CREATE VIEW gated AS SELECT * FROM parted WHERE gate();
SQL
my $other = $server->session;
for my $call (all_calls('gated', 'mu => 0')) {
	my $before = $db->value($call);

	$other->run("SELECT setval('scans_begun', 1), pg_advisory_lock(1)");
	$db->start($call);
	$other->wait_for("EXISTS (SELECT FROM pg_locks WHERE locktype = 'advisory' AND NOT granted)");
	$other->run('ALTER TABLE parted ATTACH PARTITION late FOR VALUES FROM (200) TO (300); SELECT pg_advisory_unlock(1)');
	is(join("\n", $db->finish), $before, "a partition attached meanwhile is not seen: $call");
	$other->run('ALTER TABLE parted DETACH PARTITION late');
}
done_testing();
