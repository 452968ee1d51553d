#!/usr/bin/perl
# Assignments too large for one kernel, at the memory floor.  Plain SQL checks each certificate.
use strict;
use warnings;

use Test::More;

use Calls qw(verified use_workers);
use Server;

my $db = Server->new->prepared;
my $DISTANCE = 'sqrt((chance(a, 1) - chance(b, 2)) ^ 2 + (chance(a, 3) - chance(b, 4)) ^ 2)';
my $NOISE = 'chance(1000 * a + b, 5)';

sub fill {
	my ($cost, $sources, $targets) = @_;
	$db->run("DROP TABLE IF EXISTS pairs CASCADE; CREATE TABLE pairs AS SELECT a AS source, b AS target, ($cost)::float8 AS cost"
		  . " FROM generate_series(1, $sources) AS a, generate_series(1, $targets) AS b; ANALYZE pairs");
	return;
}

sub is_priced {
	my ($name, $arguments) = @_;
	my $run = verified($db, "'assignment', 'pairs', \$\$$arguments\$\$");

	is($db->value("SELECT count(*) > 0 AND max(rows_sampled) < $run->{input_rows} FROM mr_last_rounds WHERE stage = 'refine'"),
		't', "$name: priced, and never held whole");
	return $run;
}

$db->run(<<'SQL');
SET work_mem = '64kB';
CREATE TABLE loads AS SELECT id, id % 2 AS min, id % 2 + id % 3 AS max FROM generate_series(1, 150) AS id;
SQL

for my $case (
	[ 'a plane', $DISTANCE, 200, 200, '' ],
	[ 'a line', 'abs(chance(a, 1) - chance(b, 2))', 200, 200, '' ],
	[ 'products', 'a * b', 200, 200, 'maximize => true' ],
	[ 'ties', "floor(3 * $NOISE) - 1 + a % 7", 260, 150, 'source_max => 2, target_min => 1, target_max => 3' ],
	[ 'every scale', "10 ^ (550 * $NOISE - 300)", 200, 200, '' ],
	[ 'limits', $DISTANCE, 150, 260, "source_limits => 'loads', target_limits => 'loads'" ],
	[ 'one way to pair everyone', "CASE WHEN b > a THEN 'inf' WHEN b = a THEN 9 ELSE $NOISE END", 290, 290, '' ],
	[ 'too few on both sides', "CASE WHEN a > 90 AND b > 90 THEN 'inf' ELSE $DISTANCE END", 290, 290, '' ],
	[ 'many partners', $DISTANCE, 20, 2000, 'source_min => 90, source_max => 110' ])
{
	fill(@{$case}[ 1 .. 3 ]);
	is_priced(@{$case}[ 0, 4 ]);
}

fill("CASE WHEN b > a THEN 'inf' ELSE 1::float8 END", 400, 400);
cmp_ok(is_priced('a staircase of equal costs', '')->{scans}, '<=', 6, '... in few scans');

# Sparse inputs are held whole.  An auction starts each, on costs that it can round to, and that it cannot.
$db->run('CREATE TABLE sparse AS SELECT * FROM random_edges(700, 4000)');
for my $cost ('weight', 'floor(9 * weight) - 3', 'CASE WHEN weight > 0.6 THEN 1e30 ELSE round(weight::numeric, 1) END') {
	$db->run("DROP TABLE pairs CASCADE; CREATE TABLE pairs AS SELECT source, target % 300 AS target, ($cost)::float8 AS cost FROM sparse");
	verified($db, "'assignment', 'pairs', '$_'") for 'source_max => 2, target_min => 2, target_max => 4', 'maximize => true';
}

# A hundred sources share 99 targets.
fill("CASE WHEN a <= 100 AND b > 99 THEN 'inf' ELSE $DISTANCE END", 260, 260);
like($db->error("SELECT * FROM mr_assignment('pairs', source_min => 1)"),
	qr/22000.*Sources (?:\d\d?, |100, ){4}(?:\d\d?|100) and 95 more together need 100 pairs, but can get only 99[.]/s, 'who is short, from prices alone');

fill($NOISE, 200, 200);
$db->run('RESET work_mem; SET mrapprox.keep_certificate = off');
my $run = is_priced('uniform costs', '');
is($run->{scans}, 2, '... and the best pairs of one scan prove themselves');
$db->run('SET mrapprox.keep_certificate = on');
is(is_priced('with a certificate', '')->{objective}, $run->{objective}, '... which confirms it');

fill("floor(20 * $DISTANCE)", 200, 220);
$db->run("CREATE TABLE shuffled AS SELECT * FROM pairs ORDER BY chance(1000 * source + target, 6); SET work_mem = '64kB'");
use_workers($db, 0);
my $expected = $db->digest("SELECT * FROM mr_assignment('pairs')");
use_workers($db, 2);
$db->run('SET mrapprox.keep_certificate = off');
is($db->digest("SELECT * FROM mr_assignment('shuffled')"), $expected, 'ties fall alike in another order, with workers and no certificate');
is($db->value('SELECT workers FROM mr_last_run'), 2, '... and the workers ran');
done_testing();
