#!/usr/bin/perl
# Every kind of relation, and those that must be read only once.
use strict;
use warnings;

use Test::More;

use Calls qw(all_calls graph_problems verified use_workers);
use Server;

my $server = Server->new;
my $db = $server->prepared;
$db->run(<<"SQL");
CREATE TABLE edges AS SELECT * FROM random_edges(300, 6000);
CREATE TEMP TABLE temporary AS TABLE edges;
CREATE VIEW viewed AS TABLE edges;
CREATE MATERIALIZED VIEW materialized AS TABLE edges;
CREATE TABLE parent AS SELECT * FROM edges WHERE source < 100;
CREATE TABLE child (note text) INHERITS (parent);
INSERT INTO child SELECT * FROM edges WHERE source >= 100;
CREATE VIEW grouped AS SELECT source, target, max(weight) AS weight FROM edges GROUP BY weight, 1, 2;
CREATE EXTENSION file_fdw;
CREATE SERVER files FOREIGN DATA WRAPPER file_fdw;
COPY edges TO '$server->{home}/edges';
CREATE FOREIGN TABLE filed (source bigint, target bigint, weight float8) SERVER files OPTIONS (filename '$server->{home}/edges');
CREATE TABLE uuids AS SELECT md5(source::text)::uuid AS source, md5(target::text)::uuid AS target, weight FROM edges;
CREATE TABLE texts AS SELECT 'é' || source AS source, 'é' || target AS target, weight FROM edges;
SQL
use_workers($db, 2);

my $expected = $db->digest("SELECT * FROM mr_weighted_matching('edges', 0)");
for my $relation (qw(temporary viewed materialized parent grouped filed)) {
	is($db->digest("SELECT * FROM mr_weighted_matching('$relation', 0)"), $expected, $relation);
}
for my $table (qw(uuids texts)) {
	cmp_ok(verified($db, "'$_', '$table'")->{workers}, '>', 0, '... with workers') for graph_problems();
}

# The sequence counts the rows read.  A reading that changed between rounds would be an error.
$db->run(<<'SQL');
CREATE SEQUENCE rows_read;
CREATE VIEW fickle AS SELECT * FROM edges WHERE nextval('rows_read') * random() > source;
CREATE VIEW sampled AS SELECT * FROM edges TABLESAMPLE BERNOULLI (50);
CREATE VIEW limited AS SELECT * FROM edges LIMIT 3000;
CREATE VIEW nested AS SELECT * FROM edges WHERE source IN (SELECT source FROM sampled LIMIT 150);
SQL
for my $call (all_calls('fickle', 'mu => 0')) {
	$db->run("ALTER SEQUENCE rows_read RESTART; $call");
	is($db->value("SELECT last_value, scans > 1 OR problem = 'assignment' FROM rows_read, mr_last_run"), '6000|t', "one reading: $call");
}
for my $view (qw(fickle sampled limited nested)) {
	is($db->value(<<"SQL"), 't', "$view gives a matching");
WITH answer AS MATERIALIZED (SELECT * FROM mr_weighted_matching('$view', 0))
SELECT count(*) > 50 AND count(*) = count(DISTINCT id) AND NOT EXISTS (TABLE answer EXCEPT TABLE edges)
FROM answer, unnest(ARRAY[source, target]) AS id
SQL
}

$db->run(<<'SQL');
CREATE FUNCTION lying() RETURNS float8 LANGUAGE plpgsql STABLE COST 1 AS 'BEGIN RETURN random(); END';
CREATE VIEW mislabelled AS SELECT * FROM edges WHERE weight < lying();
CREATE EXTENSION citext;
CREATE TABLE folded (source citext, target citext);
SQL
like($db->error("SELECT * FROM mr_weighted_matching('mislabelled')"), qr/40001: .*changed between rounds/,
	'a function that is wrongly marked stable is noticed');
like($db->error("SELECT * FROM mr_weighted_matching_as(NULL::text, 'folded')"), qr/42804.*HINT/s, 'citext is refused');

SKIP: {
	skip 'this server has no ICU', 1
	  if $db->error("CREATE COLLATION loose (provider = icu, locale = 'und-u-ks-level2', deterministic = false)") =~ /ERROR/;
	$db->run('CREATE TABLE collated (source text COLLATE loose, target text)');
	like($db->error("SELECT * FROM mr_weighted_matching_as(NULL::text, 'collated')"), qr/42804.*nondeterministic/,
		'so is a nondeterministic collation');
}
done_testing();
