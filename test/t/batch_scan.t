#!/usr/bin/perl
# Reading pages directly gives what the executor gives, on every kind of stored row.
use strict;
use warnings;

use List::Util qw(sum0);
use Test::More;

use Calls qw(use_workers);
use Server;

my $server = Server->new;
my $db = $server->prepared;
$db->run(<<'SQL');
CREATE TABLE plain AS SELECT * FROM random_edges(300, 6000);
CREATE TABLE narrow AS SELECT true AS flag, (source - 150)::int2 AS source, (target - 150)::int AS target, weight::float4 FROM plain;
CREATE TABLE whole AS SELECT 'x'::text AS note, source::numeric * 10000 AS source, target * 10000 AS target, (weight * 100 - 5)::int AS weight FROM plain;
CREATE TABLE uuids AS SELECT md5(source::text)::uuid AS source, md5(target::text)::uuid AS target, (weight * 1e15)::bigint AS weight FROM plain;
CREATE TABLE padded AS SELECT source::char(9), target::varchar, weight::text FROM plain;
CREATE TABLE nulls AS SELECT nullif(source % 3, 0) AS before, nullif(source, 7) AS source, nullif(target, 9) AS target,
	CASE WHEN weight > 0.01 THEN weight END AS weight, nullif(target % 2, 0) AS after FROM plain;

CREATE TABLE altered AS SELECT repeat('d', source::int % 200) AS dropped, source, 1::int2 AS gone, target FROM plain LIMIT 3000;
ALTER TABLE altered DROP dropped, DROP gone, ADD weight float8 DEFAULT 0.75;
INSERT INTO altered SELECT * FROM plain OFFSET 3000;

-- Ids that are packed, unpacked, compressed and out of line.
CREATE FUNCTION long_name(id bigint) RETURNS text LANGUAGE sql IMMUTABLE RETURN id || CASE id % 30
	WHEN 0 THEN repeat('c', 5000) WHEN 1 THEN (SELECT string_agg(md5(i::text), '') FROM generate_series(1, 150) AS i)
	ELSE repeat('v', id::int) END;
CREATE TABLE toasted AS SELECT long_name(source) AS source, long_name(target) AS target, weight FROM plain;

CREATE TABLE churned AS TABLE plain;
DELETE FROM churned WHERE source % 3 = 0;
UPDATE churned SET weight = 1 - weight WHERE target % 2 = 0;
BEGIN; INSERT INTO churned SELECT source, target, 'NaN' FROM plain; ROLLBACK;

CREATE TABLE parted (LIKE plain) PARTITION BY HASH (source);
CREATE TABLE parted_0 PARTITION OF parted FOR VALUES WITH (MODULUS 2, REMAINDER 0);
CREATE TABLE parted_1 (weight float8, target bigint, source bigint);
ALTER TABLE parted ATTACH PARTITION parted_1 FOR VALUES WITH (MODULUS 2, REMAINDER 1);
INSERT INTO parted TABLE plain;
CREATE VIEW renamed AS SELECT target AS source, source AS target, weight FROM plain UNION ALL TABLE churned;
CREATE VIEW filtered AS SELECT * FROM plain WHERE source > 100;
CREATE VIEW computed AS SELECT source * 2 AS source, target, weight FROM plain;
CREATE TABLE guarded AS TABLE plain UNION ALL SELECT 1000, 1001, 'NaN';
ALTER TABLE guarded ENABLE ROW LEVEL SECURITY;
CREATE POLICY low ON guarded USING (source < 100);
CREATE ROLE reader;
GRANT SELECT ON guarded TO reader;
ANALYZE;
SET client_min_messages = debug1;
SQL

# With a capacity for every edge, a b-matching returns each pair's heaviest row.
sub every_edge {
	my ($relation) = @_;
	return "SELECT * FROM mr_b_matching_as(NULL::text, '$relation', 9999, epsilon => 1e-9)";
}

# The answers, and the share of the rows that came straight from pages.
sub read_with {
	my ($setting, @queries) = @_;
	my ($messages, @answers) = ('');

	$db->run("SET mrapprox.batch_scan = $setting");
	for my $query (@queries) {
		push @answers, $db->digest($query);
		$messages .= $db->messages;
		push @answers, $db->value('SELECT input_rows, skipped_rows, vertices FROM mr_last_run');
	}
	return ("@answers", sum0($messages =~ /read (\d+) of/g) / sum0($messages =~ /of (\d+) rows straight/g));
}

sub both_ways {
	my ($relation, $is_paged, $name) = @_;
	my @queries = (every_edge($relation), "SELECT * FROM mr_edge_coloring_as(NULL::text, '$relation', effort => 0)");
	my ($by_rows, $none) = read_with('off', @queries);
	my ($by_pages, $share) = read_with('on', @queries);

	is($by_pages, $by_rows, $name // $relation);
	return ok($none == 0 && ($is_paged ? $share > 0.8 : $share == 0), sprintf '... %.0f%% of the rows came from pages', 100 * $share);
}

for my $workers (0, 2) {
	use_workers($db, $workers);
	both_ways($_, 1) for qw(plain narrow whole uuids padded nulls altered toasted churned parted renamed);
	both_ways($_, 0) for qw(filtered computed);
	$db->run('SET ROLE reader');
	both_ways('guarded', 0, 'a policy');
	$db->run('RESET ROLE');
}
is($db->value('SELECT workers FROM mr_last_rounds WHERE scan = 1'), 2, 'workers took part');

# Each row is an edge of its own, so the weights that come back are all that were read.
$db->run(<<'SQL');
CREATE TABLE decimals AS
	SELECT (-i)::numeric * 10::numeric ^ (i % 15) AS source, i AS target,
		(left(hashint8extended(i, 1)::text || abs(hashint8extended(i, 2)) || abs(hashint8extended(i, 3)), 2 + i % 45)
			|| 'e' || CASE WHEN i % 50 = 0 THEN pick(i, 4, 500) - 300 ELSE pick(i, 4, 60) - 45 END)::numeric AS weight
	FROM generate_series(1, 20000) AS i WHERE i % 10 > 0 OR i % 50 = 0 AND i % 15 = 0
	UNION ALL SELECT -i - 0.000, i, (9007199254740992 + i) / 4.0 FROM generate_series(30001, 30099) AS i WHERE i % 10 > 0;
SQL
for my $setting (qw(on off)) {
	is($db->value(<<"SQL"), 't|0', "numerics are read exactly as they are cast, with batch_scan $setting");
SET mrapprox.batch_scan = $setting;
SELECT count(*) > 8000, count(*) FILTER (WHERE given.weight::float8 IS DISTINCT FROM answer.weight)
FROM (SELECT * FROM decimals WHERE weight > 0) AS given FULL JOIN mr_weighted_matching('decimals', effort => 0, bipartite => true) AS answer USING (source, target)
SQL
}

my $writer = $server->session;
$db->run('SET mrapprox.batch_scan = on; BEGIN ISOLATION LEVEL REPEATABLE READ');
my $before = $db->digest(every_edge('churned'));
$writer->run('DELETE FROM churned WHERE source < 50; VACUUM churned; BEGIN; UPDATE churned SET weight = 2 WHERE target < 50');
is($db->digest(every_edge('churned')), $before, 'writes after the snapshot are not seen');
$db->run('UPDATE churned SET weight = 3 WHERE source > 250 AND target > 250');
both_ways('churned', 1, "the transaction's own writes, beside another's");
isnt($db->digest(every_edge('churned')), $before, '... are seen');
$_->run('ROLLBACK') for $db, $writer;

# Each transaction changes what the other read, so one of them must fail.
for my $setting (qw(on off)) {
	$db->run("SET mrapprox.batch_scan = $setting");
	$_->run('BEGIN ISOLATION LEVEL SERIALIZABLE') for $db, $writer;
	$writer->run('SELECT count(*) FROM narrow; UPDATE plain SET weight = weight WHERE ctid = (SELECT min(ctid) FROM plain WHERE ctid > \'(3,50)\')');
	$db->run(every_edge('plain'));
	$writer->run('COMMIT');
	like($db->error('INSERT INTO narrow VALUES (true, 1, 2, 3); COMMIT'), qr/40001/, "SERIALIZABLE sees the reads, with batch_scan $setting");
}
done_testing();
