#!/usr/bin/perl
# After a cancel or an error, the next call works and nothing is left behind.
use strict;
use warnings;

use List::Util qw(min);
use POSIX qw(ceil);
use Test::More;

use Calls qw(all_calls use_workers);
use Server;

my $server = Server->new;
my $db = $server->prepared;
my $other = $server->session;
$db->run(<<'SQL');
CREATE TABLE small AS SELECT * FROM random_edges(20, 60);
CREATE TABLE edges AS SELECT * FROM random_edges(20000, 400000);
CREATE TABLE dense AS SELECT * FROM random_edges(400, 100000);
CREATE TABLE poisoned AS TABLE dense UNION ALL SELECT 1, 2, 'NaN';
CREATE VIEW read_once AS SELECT * FROM edges OFFSET 0;
CREATE FUNCTION stall() RETURNS bool LANGUAGE plpgsql STABLE PARALLEL SAFE AS 'BEGIN PERFORM pg_sleep(600); RETURN true; END';
CREATE VIEW stalled AS SELECT * FROM dense WHERE source < 0 OR stall();
SET mrapprox.keep_certificate = off;
SET client_min_messages = warning;
SQL
use_workers($db, 1);

my $pid = $db->value('SELECT pg_backend_pid()');
my $SMALL_CALL = "SELECT * FROM mr_weighted_matching('small')";
my $expected = $db->digest($SMALL_CALL);

sub is_clean {
	my ($name) = @_;
	my $leftovers = $db->value("SELECT (SELECT count(*) FROM pg_backend_memory_contexts WHERE name LIKE 'mrapprox%'),"
		  . '(SELECT count(*) FROM pg_ls_tmpdir()), (SELECT count(*) FROM mr_last_run)');
	return is("$leftovers " . $db->digest($SMALL_CALL), "0|0|0 $expected", "$name: nothing is left, and the next call works");
}

# A timeout ends a call unless the call was already over, so each is a share of the call's own time.
for my $call (all_calls('edges')) {
	my $whole = min map { $db->value("SELECT count(*) FROM ($call) AS x \\g /dev/null\nSELECT extract(epoch FROM duration) * 1000 FROM mr_last_run") } 1, 2;

	for my $timeout (map { ceil($whole * $_) } 0.02, 0.1, 0.25) {
		like($db->error("SET statement_timeout = $timeout; $call; RESET statement_timeout"), qr/57014/, "statement_timeout = $timeout: $call");
		is_clean('timeout');
	}
}

$db->run('SET mrapprox.progress = on; RESET client_min_messages');
$db->start("SELECT * FROM mr_vertex_coloring('dense', effort => 9)");
$other->wait_for("(SELECT now() - query_start > '1s' FROM pg_stat_activity WHERE pid = $pid)");
$other->run("SELECT pg_cancel_backend($pid)");
$db->finish;
like($db->messages, qr/scan 1 [(]setup.*scan 2 [(]round.*57014/s, 'a cancel in a search, after a notice for each scan');
$db->run('RESET mrapprox.progress; SET client_min_messages = warning');
is_clean('cancel');

like($db->error("SELECT * FROM mr_weighted_matching('poisoned')"), qr/22023: weight of edge [(]1, 2[)] is NaN/, 'a bad row');
is_clean('error');

$db->start("SELECT * FROM mr_weighted_matching('stalled')");
$other->wait_for("EXISTS (SELECT FROM pg_stat_activity WHERE leader_pid = $pid AND wait_event = 'PgSleep')");
$other->run("SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE leader_pid = $pid");
$db->finish;
like($db->messages, qr/57P01/, 'a terminated worker');
is_clean('terminated worker');

for my $call ("mr_edge_coloring('edges')", "mr_vertex_coloring('edges', effort => 0)", "mr_weighted_matching('read_once')") {
	like($db->error("SET temp_file_limit = '500kB'; SELECT * FROM $call; RESET temp_file_limit"), qr/53400.*temp_file_limit/, $call);
	is_clean('temp_file_limit');
}

for my $call (all_calls('edges'), all_calls('edges', 'effort => 0')) {
	my ($needed) = $db->error("SET mrapprox.max_memory = '2MB'; $call") =~ /53400: this call needs (\d+MB)/;
	$db->run("SET mrapprox.max_memory = '$needed'; $call");
	is($db->value("SELECT peak_memory <= memory_budget AND memory_budget <= pg_size_bytes('$needed') FROM mr_last_run"),
		't', "the $needed asked for is enough: $call");
}
$db->run('RESET mrapprox.max_memory');

use_workers($db, 0);
$db->run('SET mrapprox.keep_certificate = on');
my $calls = join '', map { "PERFORM FROM ($_) AS x; " } all_calls('small');
my $failure = "BEGIN PERFORM FROM mr_set_cover('small'); EXCEPTION WHEN undefined_column THEN END;";
$db->run(<<"SQL");
CREATE FUNCTION memory_after(repeats int) RETURNS numeric LANGUAGE plpgsql AS \$\$
BEGIN
	FOR i IN 1 .. repeats LOOP $failure $calls END LOOP;
	RETURN (SELECT sum(total_bytes) FROM pg_backend_memory_contexts);
END \$\$
SQL
my ($warm, $later) = $db->rows('SELECT memory_after(repeats) FROM unnest(ARRAY[10, 10, 100]) AS repeats OFFSET 1');
cmp_ok($later - $warm, '<', 65_536, 'a thousand calls in one statement do not grow the connection');
done_testing();
