#!/usr/bin/perl
# Damaged messages give errors, never crashes.  A mock shard records real ones and tampers with them.
use strict;
use warnings;

use Test::More;

use Calls qw(all_calls);
use Server;
use Shards;

my $server = Server->new;
my $db = $server->prepared;
$db->run('CREATE DATABASE mock');
my $mock = $server->session('mock');
$mock->run(<<'SQL');
CREATE SCHEMA genuine;
CREATE EXTENSION mrapprox SCHEMA genuine;
CREATE TABLE edges AS SELECT i % 7 AS source, i % 11 AS target, i::float8 AS weight FROM generate_series(1, 60) AS i;
CREATE TABLE tampering (expression text);
INSERT INTO tampering VALUES ('summary');
CREATE TABLE seen (number serial, broadcast bytea, summary bytea);

CREATE FUNCTION remember(bytea, bytea, int, int, float8, int) RETURNS bytea LANGUAGE sql RETURN $2;
CREATE FUNCTION reply(broadcast bytea) RETURNS bytea LANGUAGE plpgsql SET search_path = public AS $$
DECLARE
	summary bytea := (SELECT genuine.mr_internal_shard(broadcast, source, target, weight, 0) FROM edges);
BEGIN
	INSERT INTO seen VALUES (DEFAULT, broadcast, summary);
	EXECUTE format('SELECT %s FROM (SELECT $1) AS x (summary)', (TABLE tampering)) INTO summary USING summary;
	RETURN summary;
END $$;
CREATE AGGREGATE mr_internal_shard(bytea, int, int, float8, int) (STYPE = bytea, SFUNC = remember, FINALFUNC = reply);

CREATE FUNCTION outcome(message bytea) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
	PERFORM genuine.mr_internal_round(message, source, target, weight) FROM edges;
	RETURN 'accepted';
EXCEPTION WHEN OTHERS THEN
	RETURN SQLSTATE;
END $$;

-- Gives an altered message a checksum that fits, so that the decoders behind it are reached.
CREATE FUNCTION resealed(message bytea) RETURNS bytea LANGUAGE plpgsql AS $$
DECLARE
	crc bigint := 4294967295;
BEGIN
	FOR i IN 4 .. length(message) - 1 LOOP
		crc := crc # get_byte(message, i);
		FOR bit IN 1 .. 8 LOOP
			crc := (crc >> 1) # ((crc & 1) * 2197175160);
		END LOOP;
	END LOOP;
	FOR i IN 0 .. 3 LOOP
		message := set_byte(message, i, (~crc >> (8 * i) & 255)::int);
	END LOOP;
	RETURN message;
END $$;
SQL
Shards::add_server($db, 'mock', $server, 'mock');
$db->run('CREATE FOREIGN TABLE edges (source int, target int, weight float8) SERVER mock');
$db->run($_) for all_calls('edges', 'mu => 0');
$mock->run('DELETE FROM seen WHERE number NOT IN (SELECT min(number) FROM seen GROUP BY length(broadcast))');

sub outcomes {
	my ($message) = @_;
	return $mock->value("SELECT string_agg(DISTINCT outcome($message), ' ') FROM seen, generate_series(0, length(broadcast) - 1) AS i");
}

cmp_ok($mock->value('SELECT count(*) FROM seen'), '>=', 5, 'broadcasts of several kinds were recorded');
is(outcomes('resealed(broadcast)'), 'accepted', 'they are accepted as they are');
is(outcomes('substr(broadcast, 1, i)'), '22P03', 'truncated');
is(outcomes('resealed(substr(broadcast, 1, greatest(i, 4)))'), '22P03', 'truncated and resealed');
is(outcomes('set_byte(broadcast, i, get_byte(broadcast, i) # 64)'), '0A000 22P03', 'altered');
is(outcomes('resealed(set_byte(broadcast, i, get_byte(broadcast, i) # 129))'), '0A000 22P03 accepted', 'altered and resealed');
is(outcomes('summary'), '22P03', 'a summary for a broadcast');
is(outcomes('NULL'), '22P03', 'NULL');
like($mock->error("SELECT genuine.mr_internal_round(broadcast, 'a'::text, now(), 1) FROM seen"), qr/42804/, 'the wrong types');
like($mock->error('SELECT genuine.mr_internal_round(broadcast, 1, 2, 1) OVER () FROM seen'), qr/0A000/, 'as a window function');

# Reading the rest of a page for itself, our aggregate would take those rows from any other.
my $broadcast = $mock->value('SELECT broadcast FROM seen ORDER BY number LIMIT 1');
my $ours = "genuine.mr_internal_round('$broadcast', source, target, weight)";
is($mock->value("SELECT count(*), $ours IS NULL FROM edges") =~ s/[|].*//r, 60, 'an aggregate beside ours gets every row');
is(scalar $mock->rows("SELECT $ours IS NULL FROM edges GROUP BY source"), 7, '... and so does every group');

my %tamperings = (
	'substr(summary, 1, 40)' => qr/22P03/,
	'resealed(substr(summary, 1, length(summary) - 8))' => qr/22P03/,
	'set_byte(summary, 50, 255 - get_byte(summary, 50))' => qr/22P03/,
	'(SELECT summary FROM seen LIMIT 1)' => qr/22P03.*round number/s,
	'set_byte(summary, 8, 99)' => qr/0A000.*incompatible mrapprox version/);
for my $expression (sort keys %tamperings) {
	$mock->run("UPDATE tampering SET expression = '$expression'");
	my $error = $db->error("SELECT * FROM mr_weighted_matching('edges')");
	like($error, $tamperings{$expression}, "a shard that returns $expression");
	like($error, qr/shard "edges" on server "mock"/, '... is named');
}
done_testing();
