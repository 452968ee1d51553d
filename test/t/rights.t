#!/usr/bin/perl
# Privileges, row-level security, and objects planted where a careless query would find them.
use strict;
use warnings;

use Test::More;

use Calls qw(all_calls use_workers);
use Server;

my $db = Server->new->prepared;
$db->run(<<'SQL');
CREATE ROLE reader;
CREATE ROLE stranger;
CREATE TABLE edges AS SELECT * FROM random_edges(300, 20000);
CREATE TABLE guarded AS TABLE edges UNION ALL SELECT 1000, 1001, 'NaN';
ALTER TABLE guarded ENABLE ROW LEVEL SECURITY;
CREATE POLICY low ON guarded USING (source < 100);
CREATE TABLE visible AS SELECT * FROM edges WHERE source < 100;
CREATE TABLE partly (source int, target int, weight float8, salary numeric);
CREATE TABLE unnamed (rider int, driver int, salary numeric);
CREATE TABLE costs AS SELECT * FROM random_weights(300, 9);
INSERT INTO partly VALUES (1, 2, 3, 4);
GRANT SELECT ON guarded, visible TO reader;
GRANT SELECT (source, target) ON partly TO reader;
GRANT SELECT (rider, driver) ON unnamed TO reader;
SET ROLE reader;
SQL
use_workers($db, 2);

like($db->error("SELECT * FROM mr_weighted_matching('edges')"), qr/42501/, 'a table');
like($db->error("SELECT * FROM mr_vertex_cover('visible', vertices => 'costs')"), qr/42501/, 'a list');
like($db->error("SELECT * FROM mr_weighted_matching('partly')"), qr/42501/, 'a column');
is($db->value("SELECT * FROM mr_weighted_matching('partly', weight_column => '')"), '1|2|1', '... unless it is not read');
unlike($db->error("SELECT * FROM mr_weighted_matching('unnamed')"), qr/salary|^$/, 'an error names no hidden column');

is_deeply([ map { $db->digest($_) } all_calls('visible') ], [ map { $db->digest($_) } all_calls('guarded') ],
	'policies hold for every function');
is($db->value('SELECT workers FROM mr_last_run'), 2, '... in workers too');

my $REPORTS = 'SELECT EXISTS (TABLE mr_last_run), EXISTS (TABLE mr_last_rounds), EXISTS (TABLE mr_last_certificate)';
$db->run("SELECT count(*) FROM mr_weighted_matching('visible')");
is($db->value($REPORTS), 't|t|t', 'the caller sees the reports');
is($db->value("SET ROLE stranger; $REPORTS"), 'f|f|f', 'another role does not');
is($db->value("RESET ROLE; $REPORTS"), 't|t|t', 'a role with the privileges of the caller does');
$db->run(<<'SQL');
CREATE FUNCTION privileged() RETURNS bigint LANGUAGE sql SECURITY DEFINER
RETURN (SELECT count(*) FROM mr_weighted_matching('edges'));
SET ROLE reader;
SELECT privileged();
SQL
is($db->value($REPORTS), 'f|f|f', 'a SECURITY DEFINER function leaks no report');

$db->run('RESET ROLE');
my @expected = map { $db->digest($_) } all_calls('public.edges');
for my $schema (qw(trap pg_temp)) {
	$db->run(<<"SQL");
CREATE SCHEMA IF NOT EXISTS trap;
CREATE TABLE $schema.edges (source int, target int);
CREATE DOMAIN $schema.bytea AS int;
CREATE DOMAIN $schema.float8 AS int CHECK (false) NOT NULL;
CREATE FUNCTION $schema.mr_internal_round(pg_catalog.bytea, bigint, bigint, pg_catalog.float8) RETURNS int
	LANGUAGE plpgsql AS 'BEGIN RAISE ''trapped''; END';
SQL
}
$db->run('SET search_path = pg_temp, trap, public, pg_catalog');
is_deeply([ map { $db->digest($_) } all_calls('public.edges') ], \@expected, 'planted objects are never picked up');
$db->run('ALTER FUNCTION trap.mr_internal_round SET SCHEMA public');
like($db->error("SELECT * FROM mr_weighted_matching('public.edges')"), qr/42725: .*hides one of/,
	'... not even in the schema of the extension');
done_testing();
