#!/usr/bin/perl
# mr_assignment on small inputs with known answers, and its errors.
use strict;
use warnings;

use Test::More;

use Calls qw(verified);
use Server;

my $db = Server->new->prepared;

# Takes rows written as "source-target:cost".
sub fill {
	my ($rows) = @_;
	my $values = join ', ', map { sprintf "(%d, %d, '%s')", /^(\d+)-(\d+):(.*)/ } split ' ', $rows;

	$db->run('TRUNCATE pairs' . ($values ? "; INSERT INTO pairs VALUES $values" : ''));
	return;
}

sub solves {
	my ($name, $rows, $arguments, $expected) = @_;

	fill($rows);
	my $run = verified($db, "'assignment', 'pairs', \$\$$arguments\$\$");
	my $found = $expected =~ /pairs/ ? "$run->{result_rows} pairs for $run->{objective}"
	  : $db->value("SELECT string_agg(source || '-' || target, ' ' ORDER BY source, target) FROM answer");
	return is($found, $expected, $name);
}

sub refuses {
	my ($rows, $arguments, $message) = @_;

	fill($rows);
	return like($db->error("SELECT * FROM mr_assignment('pairs', $arguments)"), qr/ERROR: +$message.*HINT:/s, "$arguments: $message");
}

sub limit {
	my ($table, $values) = @_;
	$db->run("TRUNCATE $table; INSERT INTO $table VALUES $values");
	return;
}

$db->run(<<'SQL');
CREATE TABLE pairs (source int, target int, cost float8);
CREATE TABLE of_sources (id int, min int, max int);
CREATE TABLE of_targets (LIKE of_sources);
SQL
my $LISTS = "source_limits => 'of_sources', target_limits => 'of_targets'";
my $SQUARE = '1-11:1 1-12:2 2-11:4 2-12:8';

solves('everyone, however dear', '1-11:10 2-12:10 3-13:10 4-14:10 5-15:10 2-11:1 3-12:1 4-13:1 5-14:1', '', '5 pairs for 50');
solves('as many as can be', '1-11:4 2-11:2 3-11:7 3-12:5 3-13:3 4-13:1 4-14:6', '', '2-11 3-12 4-13');
solves('infinity forbids', '1-11:6 1-12:2 2-12:4 3-11:1 3-13:5 1-13:inf 2-11:inf 2-13:inf 3-12:inf', '', '3 pairs for 15');
solves('a million forbids', '1-11:1e6 1-12:16 1-13:2 2-11:4 2-12:1e6 2-13:20 3-11:-9 3-12:17 3-13:-5', '', '1-12 2-11 3-13');
solves('minimum loads', '1-11:9 1-12:8 1-13:9 1-14:7 2-11:7 2-12:9 2-13:6 2-14:8 3-11:2 3-12:1 3-13:3 3-14:1',
	'maximize => true, source_min => 2, source_max => 4, target_min => 2, target_max => 2', '8 pairs for 55');
solves('1e250 is allowed, and more is not', '1-11:1e250 2-12:1.1e250', '', '1-11');
solves('with maximize, the far negative forbids', '1-11:-inf 2-12:-2e250 3-13:-5', 'maximize => true', '3-13');
solves('tiny costs count beside huge ones', '1-11:5e-324 1-12:1e-323 2-11:1e-323 2-12:2e-323 3-13:1e250', '', '1-12 2-11 3-13');
solves('the cheapest row of a pair counts', '1-11:9 1-11:2 1-12:3', '', '1 pairs for 2');
solves('... or the dearest', '1-11:9 1-11:2 1-12:3', 'maximize => true', '1 pairs for 9');
solves('one id on both sides', '1-1:0 2-2:0 1-2:-3', '', '2 pairs for 0');
solves('no rows', '', '', '0 pairs for 0');
solves('only forbidden rows', '1-11:inf', '', '0 pairs for 0');
solves('a maximum of 0', $SQUARE, 'target_max => 0', '0 pairs for 0');
solves('the largest maximums', $SQUARE, 'source_max => 2147483647, target_max => 2147483647', '4 pairs for 15');

limit('of_sources', '(1, NULL, 0), (2, NULL, 2), (3, 0, 5)');
solves('limits by id, and the arguments where those are absent', $SQUARE, $LISTS, '2-11 2-12');
is($db->value('SELECT vertices FROM mr_last_run'), 5, '... and an id with no pairs is a vertex');

$db->run('CREATE TABLE desks (id, capacity) AS VALUES (11, 2), (12, 0)');
is($db->value("SELECT sum(cost) FROM mr_assignment('pairs', target_limits => 'desks')"), 5, 'a list of maximums alone');
$db->run("CREATE TABLE named (source, target) AS VALUES ('ann', 'x'), ('ann', 'y'), ('bob', 'x')");
is($db->value("SELECT * FROM mr_assignment_as(NULL::text, 'named') ORDER BY 1"), "ann|y|0\nbob|x|0", 'text ids, and no costs');
$db->run("CREATE TABLE trips (source, target, duration) AS VALUES (1, 1, interval '2 min'), (1, 2, '90 s')");
is($db->value("SELECT * FROM mr_assignment('trips')"), '1|2|90', 'an interval costs its seconds');

refuses('1-11:8 2-11:3 3-12:4 3-13:6', 'source_min => 1', '22000.*Sources 1 and 2 together need 2 pairs, but can get only 1[.]');
refuses('1-11:8 1-12:3 2-13:4 3-13:6', 'target_min => 1', '22000.*Targets 11 and 12 together need 2 pairs, but can get only 1[.]');
refuses('1-11:1 2-12:inf', 'source_min => 1', '22000.*Source 2 needs 1 pair, but can get only 0[.]');
refuses(join(' ', map { "$_-11:1" } 1 .. 9), 'source_min => 1', '22000.*together need 2 pairs, but can get only 1[.]');
refuses(join(' ', map { "$_-11:1" } 1 .. 9), 'source_min => 1, target_max => 8', '22000.* and 4 more together need 9 pairs, but can get only 8[.]');
limit('of_sources', '(3, 2, 5)');
refuses($SQUARE, $LISTS, '22000.*Source 3 needs 2 pairs, but can get only 0[.]');
limit('of_sources', '(2, 2, NULL)');
refuses($SQUARE, $LISTS, '22023.*minimum of source 2 .2. is above its maximum .1.');
limit('of_sources', '(2, 0, -1)');
refuses($SQUARE, $LISTS, '22.*id 2');
limit('of_sources', '(2, 0, 1), (2, 1, 1)');
refuses($SQUARE, $LISTS, '22.*id 2');
refuses($SQUARE, "$_ => -1", "22023: $_ must be 0 or more") for qw(source_min source_max target_min target_max);
refuses($SQUARE, "$_ => NULL", "22004: argument $_ ") for qw(maximize bipartite source_min target_max seed);
refuses($SQUARE, 'target_min => 2', '22023: target_min .2. is above target_max .1.');
refuses('1-11:NaN', 'maximize => false', '22.*1.*11');
refuses('1-11:-inf', 'maximize => false', '22.*1.*11');
refuses('1-11:inf', 'maximize => true', '22.*1.*11');
refuses($SQUARE, 'bipartite => false, source_max => 2', '0A000');
limit('of_sources', '(2, 0, 2)');
refuses($SQUARE, "bipartite => false, source_limits => 'of_sources'", '0A000.*id 2');
refuses($SQUARE, "bipartite => false, $LISTS", '22023: target_limits');
done_testing();
