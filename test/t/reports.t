#!/usr/bin/perl
# mr_report(), the reports of window functions, DISCARD ALL, and mr_stat_progress.
use strict;
use warnings;

use Test::More;

use Server;

my $server = Server->new;
my $db = $server->prepared;
$db->run(<<'SQL');
CREATE TABLE edges AS SELECT * FROM random_edges(300, 20000);
CREATE TABLE path (source, target, weight) AS VALUES (1, 2, 3), (2, 3, 5), (3, 4, 3);
CREATE VIEW gated AS SELECT * FROM edges WHERE gate();
CREATE ROLE caller;
CREATE ROLE stranger;
CREATE ROLE monitor IN ROLE pg_read_all_stats;
GRANT ALL ON gated, scans_begun TO caller
SQL

my $COUNTS = 'SELECT (SELECT count(*) FROM mr_last_run), (SELECT count(*) FROM mr_last_rounds), '
  . '(SELECT count(*) FROM mr_last_certificate), num_nulls(mr_report())';
my $EMPTY = '0|0|0|1';

is($db->value($COUNTS), $EMPTY, 'no report before the first call');
is($db->value("SELECT (mr_report()).objective FROM mr_weighted_matching('path')"), "6\n6", 'mr_report() follows the call in FROM');
is($db->value("SELECT DISTINCT (mr_report()).problem FROM mr_vertex_cover('path')"), 'vertex_cover', '... and not the one before');
is($db->value('SELECT (mr_report()).*'), $db->value('TABLE mr_last_run'), '... and is the row of mr_last_run');
is($db->value("SET ROLE stranger; $COUNTS; RESET ROLE"), $EMPTY, '... but not for another role');
like($db->value("DISCARD PLANS; DISCARD TEMP; RESET ALL; $COUNTS"), qr/^1[|][1-9][|][1-9][|]0/, 'a lesser DISCARD keeps the reports');
is($db->value("DISCARD ALL; $COUNTS"), $EMPTY, 'DISCARD ALL empties them');

$db->run('SET mrapprox.keep_certificate = on; SET mrapprox.hints = off');
my $PARTS = '(VALUES (1, 1, 2, 3), (1, 2, 3, 5), (1, 2, NULL, 1), (1, 2, 4, 1), (2, 1, 2, 4)) AS v (part, s, t, w)';
my $SUMS = 'problem, input_rows, skipped_rows, vertices, result_rows, objective, bound, ratio, scans';
is(join(' ', $db->rows("SELECT (mr_report()).objective, mr_in_matching(s, t, w, true) OVER (PARTITION BY part) IS NULL FROM $PARTS LIMIT 1")),
	'8|f', 'a window reports its partitions so far');
$db->run("SELECT mr_in_matching(s, t, w, true) OVER (PARTITION BY part) FROM $PARTS");
is($db->value("SELECT $SUMS FROM mr_last_run"), 'weighted_matching|5|1|7|3|12|12|1|2', '... as sums');
is($db->value('SELECT rows_alive, (SELECT count(*) FROM mr_last_certificate) FROM mr_last_rounds'), '1|0',
	'... with the rounds of the last, and no certificate');
$db->run("SELECT mr_edge_color(s, t, false) OVER (PARTITION BY part) FROM $PARTS");
is($db->value('SELECT objective, bound, result_rows FROM mr_last_run'), '3|3|4', '... or for a colouring the greatest');
$db->error("SELECT mr_in_matching(s, t, 1 / (2 - part), true) OVER (PARTITION BY part) FROM $PARTS");
is($db->value($COUNTS), $EMPTY, 'a partition that fails leaves no report');

my $watcher = $server->session;
my $pid = $db->value('SELECT pg_backend_pid()');
my $SEEN = "SELECT pid = $pid, datid IS NOT NULL, relid::regclass, problem, stage, scans, rows_alive > 0 FROM mr_stat_progress";

# Holds the call up at its second gate(), and returns what each query shows meanwhile.
sub while_running {
	my ($call, @queries) = @_;

	# A call that was cancelled just as it got the lock still holds it.
	$db->run('SELECT pg_advisory_unlock_all()');
	$watcher->run('ALTER SEQUENCE scans_begun RESTART; SELECT pg_advisory_lock(1)');
	$db->start($call);
	$watcher->wait_for("EXISTS (SELECT FROM pg_locks WHERE locktype = 'advisory' AND NOT granted)");
	my @seen = map { $watcher->value($_) } @queries;
	$watcher->run('RESET ROLE; SELECT pg_advisory_unlock(1)');
	$db->finish;
	return @seen;
}

my $GATED = "SELECT * FROM mr_weighted_matching('gated', 0, effort => 0)";
my $ROW = 't|t|gated|weighted_matching|round|1|t';
is($watcher->value($SEEN), '', 'no call is running');
is_deeply([ while_running("SET ROLE caller; $GATED; RESET ROLE", $SEEN, map { "SET ROLE $_; $SEEN" } qw(caller monitor stranger)) ],
	[ ($ROW) x 3, 't|t|||||' ], 'a running call shows, but to a stranger only its process');
is($watcher->value($SEEN), '', '... until it ends');
is_deeply([ while_running("COPY ($GATED) TO STDOUT", $SEEN, 'SELECT command FROM pg_stat_progress_copy') ], [ $ROW, 'COPY TO' ],
	'COPY around a call keeps its own progress');
is_deeply([ while_running('SELECT mr_in_clique(i, ARRAY[i + gate()::int]) OVER () FROM generate_series(1, 3) AS i', $SEEN) ],
	['t|t||maximal_clique|setup|0|'], 'a window function shows');

my $CANCEL = "SELECT pg_cancel_backend($pid)";
while_running($GATED, $CANCEL);
like($db->messages, qr/57014/, 'a call is cancelled');
is($watcher->value($SEEN), '', '... and no longer shows');
while_running("BEGIN; SAVEPOINT s; $GATED; ROLLBACK TO s", $CANCEL);
is($watcher->value($SEEN), '', '... nor does one that fails after a savepoint');
$db->run('COMMIT');
while_running($GATED, "SELECT pg_terminate_backend($pid, 60000)");
my $successor = $server->session;
$successor->run('SELECT 1');
is($watcher->value($SEEN), '', '... nor one whose process was ended');
done_testing();
