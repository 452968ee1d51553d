#!/usr/bin/perl
# Installing without being a superuser; dump and restore; the catalog's descriptions.
use strict;
use warnings;

use Test::More;

use Server;

my $server = Server->new;
$server->session->run('CREATE ROLE owner; CREATE DATABASE first OWNER owner; CREATE DATABASE second OWNER owner');
my $db = $server->session('first');
$db->run(<<'SQL');
SET ROLE owner;
CREATE SCHEMA "odd schema";
CREATE EXTENSION mrapprox SCHEMA "odd schema";
CREATE TABLE edges (source, target, weight) AS VALUES (1, 2, 1), (2, 3, 5), (3, 4, 1);
CREATE TABLE weights (id, weight) AS VALUES (1, 1), (2, 9), (3, 1), (4, 9);
CREATE VIEW matched AS SELECT * FROM "odd schema".mr_weighted_matching('edges');
CREATE VIEW quality AS SELECT objective FROM "odd schema".mr_last_run;
CREATE MATERIALIZED VIEW covering AS SELECT * FROM "odd schema".mr_vertex_cover_as(NULL::text, 'edges', vertices => 'weights');
CREATE MATERIALIZED VIEW rematched AS SELECT * FROM "odd schema".mr_weighted_matching('matched');
SQL
my $CONTENTS = 'TABLE matched; TABLE quality; TABLE covering ORDER BY 1; TABLE rematched';
my $EXPECTED = "2|3|5\n5\n1|1\n3|1\n2|3|5";
is($db->value($CONTENTS), $EXPECTED, 'the owner of a database installs it in a schema');
like($db->error('DROP TABLE edges'), qr/2BP01/, 'a view depends on the relation that it names');

my $dump = "$server->{home}/dump";
Server::command('pg_dump', '-Fc', '-f', $dump, '-d', $server->conninfo('first'));
Server::command('pg_restore', '--exit-on-error', '-d', $server->conninfo('second'), $dump);
is($server->session('second')->value($CONTENTS), $EXPECTED, 'views and materialized views survive dump and restore');

$db->run('RESET ROLE; ALTER EXTENSION mrapprox SET SCHEMA public');
is($db->value($CONTENTS), $EXPECTED, '... and a move to another schema');

my %comment = map { split /[|]/, $_, 2 } $db->rows(<<'SQL');
SELECT (pg_identify_object(classid, objid, 0)).identity, obj_description(objid, classid::regclass::name)
FROM pg_depend JOIN pg_extension ON oid = refobjid
WHERE deptype = 'e' AND extname = 'mrapprox' AND classid <> 'pg_type'::regclass
SQL
is(scalar(grep { !/internal/ } keys %comment), 36, 'there are 22 table functions, 9 window functions, mr_report and 4 views');
is_deeply([ grep { $comment{$_} eq '' } keys %comment ], [], 'every object has a comment');
is_deeply([ grep { /mr_internal_/ xor $comment{$_} =~ /^internal: / } keys %comment ], [], 'internal ones say so');
done_testing();
