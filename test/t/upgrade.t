#!/usr/bin/perl
# What was stored with 0.1.0 works under this library: before the update, after it, and from a dump.
use strict;
use warnings;

use Digest::SHA qw(sha256_hex);
use Test::More;

use Calls qw(released_calls use_workers);
use Server;

is(sha256_hex(Server::read_file('sql/mrapprox--0.1.0.sql')), '203adfc616f2be3c7c0f74713cc8ba94c2a5eb8eb69eddddc237da06629d08db',
	'the released script is as it was released');

my $server = Server->new;
$server->session->run(join ';', map { "CREATE DATABASE $_" } qw(old restored_old restored_updated fresh));
my $db = $server->session('old');
my @calls = (released_calls('edges'), released_calls('named', '', 'text'));

$db->run(<<'SQL');
CREATE EXTENSION mrapprox VERSION '0.1.0';
\i test/lib/generate.sql
CREATE TABLE edges AS SELECT * FROM random_edges(40, 300);
CREATE TABLE named AS SELECT 'v' || source AS source, 'v' || target AS target, weight FROM edges;
CREATE TABLE path (source, target, weight) AS VALUES (1, 2, 1), (2, 3, 5), (3, 4, 1);
CREATE TABLE history AS SELECT now() AS at, * FROM mr_last_run;
CREATE TABLE round_history AS SELECT now() AS at, * FROM mr_last_rounds;
CREATE VIEW last_run AS SELECT * FROM mr_last_run;
CREATE VIEW proof AS SELECT * FROM mr_last_certificate;
SQL
$db->run("CREATE VIEW view_$_ AS $calls[$_]; CREATE MATERIALIZED VIEW stored_$_ AS $calls[$_]") for 0 .. $#calls;
my @expected = map { $db->digest($_) } @calls;

sub everything_works {
	my ($session, $version, $name) = @_;
	my $runs = $session->value('SELECT count(*) FROM history');

	use_workers($session, 1);
	is($session->value("SELECT extversion FROM pg_extension WHERE extname = 'mrapprox'"), $version, "$name: catalog $version");
	is_deeply([ map { $session->digest("TABLE view_$_") } 0 .. $#calls ], \@expected, '... views');
	is_deeply([ map { $session->digest("TABLE stored_$_") } 0 .. $#calls ], \@expected, '... materialized views');
	$session->run("REFRESH MATERIALIZED VIEW stored_$_") for 0 .. $#calls;
	is_deeply([ map { $session->digest("TABLE stored_$_") } 0 .. $#calls ], \@expected, '... refreshed');
	is($session->value(<<'SQL'), "2|3|5\n5|t|" . ($runs + 1), '... the reports, and a history of them');
SET mrapprox.keep_certificate = on;
SELECT * FROM mr_weighted_matching('path');
INSERT INTO history SELECT now(), * FROM mr_last_run;
INSERT INTO round_history SELECT now(), * FROM mr_last_rounds;
SELECT objective, EXISTS (TABLE proof), (SELECT count(*) FROM history) FROM last_run;
RESET mrapprox.keep_certificate
SQL
	return;
}

sub restored {
	my ($database) = @_;
	my $dump = "$server->{home}/$database";

	Server::command('pg_dump', '-Fc', '-f', $dump, '-d', $server->conninfo('old'));
	Server::command('pg_restore', '--exit-on-error', '-d', $server->conninfo($database), $dump);
	return $server->session($database);
}

sub catalog {
	my ($session) = @_;
	return [ $session->rows(<<'SQL') ];
SELECT pg_describe_object(classid, objid, 0), obj_description(objid, classid::regclass::name),
	CASE WHEN prokind <> 'a' THEN pg_get_functiondef(objid) END, proacl,
	to_jsonb(pg_aggregate), CASE WHEN relkind = 'v' THEN pg_get_viewdef(objid) END, relacl
FROM pg_depend JOIN pg_extension ON pg_extension.oid = refobjid
LEFT JOIN pg_proc ON (classid, objid) = ('pg_proc'::regclass, pg_proc.oid)
LEFT JOIN pg_aggregate ON aggfnoid = pg_proc.oid
LEFT JOIN pg_class ON (classid, objid) = ('pg_class'::regclass, pg_class.oid)
WHERE deptype = 'e' AND extname = 'mrapprox' ORDER BY 1
SQL
}

my $SIGNATURES = "SELECT proname, pg_get_function_arguments(oid), pg_get_function_result(oid), provolatile FROM pg_proc WHERE proname ~ '^mr_'";
my @released = $db->rows($SIGNATURES);

everything_works($db, '0.1.0', 'before the update');
everything_works(restored('restored_old'), '0.2.0', 'a dump of 0.1.0');
$db->run('ALTER EXTENSION mrapprox UPDATE');
everything_works($db, '0.2.0', 'after the update');
everything_works(restored('restored_updated'), '0.2.0', 'a dump of that');

my %current = map { ($_ => 1) } $db->rows($SIGNATURES);
is_deeply([ grep { !$current{$_} } @released ], [], 'every released signature is still there');
is($db->value("SELECT proname FROM pg_proc WHERE proname ~ '^mr_(?!internal)' GROUP BY 1 HAVING count(*) > 1"), '', '... with no overload');

my $fresh = $server->session('fresh');
$fresh->run('CREATE EXTENSION mrapprox');
is_deeply(catalog($db), catalog($fresh), 'an updated catalog equals a new one');
done_testing();
