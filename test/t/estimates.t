#!/usr/bin/perl
# The planner's estimates of the table functions' rows.
use strict;
use warnings;

use Test::More;

use Server;

my $server = Server->new;
my $db = $server->prepared;

sub estimate {
	my ($call) = @_;
	return $db->value("EXPLAIN SELECT * FROM $call") =~ /rows=(\d+)/ ? $1 : undef;
}

sub is_close {
	my ($call) = @_;
	my $rows = $db->value("SELECT count(*) FROM $call");
	my $estimate = estimate($call);

	return ok($estimate <= 2.5 * $rows && $rows <= 2.5 * $estimate, "$call: $estimate for $rows");
}

$db->run(<<'SQL');
CREATE TABLE edges AS SELECT * FROM random_edges(10000, 20000);
CREATE TABLE weights AS SELECT * FROM random_weights(10000, 9);
CREATE TABLE everyone AS SELECT generate_series(0, 59999) AS id;
CREATE TABLE offers AS SELECT source AS rider, target % 20 AS driver, weight FROM edges;
CREATE TABLE members AS SELECT source % 500 AS set_id, target % 300 AS element FROM edges LIMIT 5000;
CREATE TABLE parted (LIKE edges) PARTITION BY HASH (source);
CREATE TABLE part_0 PARTITION OF parted FOR VALUES WITH (MODULUS 2, REMAINDER 0);
CREATE TABLE part_1 PARTITION OF parted FOR VALUES WITH (MODULUS 2, REMAINDER 1);
INSERT INTO parted TABLE edges;
CREATE VIEW renamed AS SELECT rider AS src, driver AS dst FROM offers;
CREATE VIEW nested AS TABLE renamed;
ANALYZE
SQL

my $OFFERS = "source_column => 'rider', target_column => 'driver'";
is_close($_) for (
	(map { "mr_$_('edges', effort => 0)" }
		qw(weighted_matching vertex_cover maximal_independent_set maximal_clique vertex_coloring edge_coloring)),
	"mr_b_matching('edges', 3, effort => 0)",
	"mr_weighted_independent_set('edges', 'weights', effort => 0)",
	"mr_vertex_coloring('edges', vertices => 'everyone', effort => 0)",
	"mr_weighted_matching_as(NULL::text, 'offers', bipartite => true, $OFFERS)",
	"mr_b_matching('offers', 1, bipartite => true, target_b => 8, $OFFERS)",
	"mr_assignment('offers', target_max => 5, $OFFERS)",
	"mr_set_cover('members')",
	"mr_max_coverage('members', 4)",
	"mr_weighted_matching('parted', effort => 0)",
	"mr_weighted_matching('nested', bipartite => true)");

is($db->value(<<'SQL'), '22|22', 'every table function and twin has estimates');
SELECT count(*), count(*) FILTER (WHERE prosupport <> 0) FROM pg_proc
WHERE proname LIKE 'mr\_%' AND proname NOT LIKE 'mr\_internal%' AND proretset
SQL

$db->run('CREATE TABLE fresh AS SELECT * FROM random_edges(10000, 20000)');
is_close("mr_edge_coloring('fresh', effort => 0)");

$db->run('ALTER TABLE everyone ADD PRIMARY KEY (id)');
unlike($db->value("EXPLAIN SELECT * FROM mr_edge_coloring('edges') JOIN everyone ON id = source"), qr/Nested Loop/,
	'a large result is not joined by a nested loop');

# Planning never fails: what is wrong with the input is for the call to say.
$db->run(<<'SQL');
CREATE VIEW computed AS SELECT i AS source, 1 / (i - i) AS target FROM generate_series(1, 9) AS i;
CREATE VIEW circle AS SELECT 1 AS source, 2 AS target;
CREATE VIEW round_trip AS TABLE circle;
CREATE OR REPLACE VIEW circle AS TABLE round_trip;
CREATE TABLE bare ();
CREATE ROLE stranger
SQL
for my $input ("'computed'", "'circle'", "'bare'", "'everyone_pkey'", '4000000', 'NULL', "(SELECT 'edges'::regclass)") {
	is(estimate("mr_vertex_coloring($input)"), 1000, "no statistics for $input");
}
cmp_ok(estimate($_), '>=', 1, "$_ can be planned")
  for "mr_vertex_cover('offers')", "mr_set_cover('edges', set_column => 'absent')", "mr_b_matching('edges', -1)",
  "mr_max_coverage('members', 'NaN')";
$db->run('SET ROLE stranger');
is(estimate("mr_edge_coloring('edges')"), 1000, 'a role learns nothing of a table that it may not read');
done_testing();
