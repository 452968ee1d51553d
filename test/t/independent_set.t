#!/usr/bin/perl
# Vertex cover and both independent sets: their input rules, where they are exact, and what
# effort, memory, a certificate and a heavy vertex may change.
use strict;
use warnings;

use List::Util qw(max min sum0);
use Test::More;

use Calls qw(verified);
use Server;

my $db = Server->new->prepared;
$db->run(<<'SQL');
SET client_min_messages = error;
SET mrapprox.keep_certificate = off;
CREATE TABLE edges (source int, target int);
CREATE TABLE weights (id int, weight float8);
SQL
srand 1;

sub load {
	my ($pairs, %weight) = @_;
	my $edges = join ', ', map { '(' . tr/-/,/r . ')' } split ' ', $pairs;
	my $weights = join ', ', map { "($_, $weight{$_})" } sort keys %weight;

	$db->run('TRUNCATE edges, weights;'
		  . ($edges ? "INSERT INTO edges VALUES $edges;" : '')
		  . ($weights ? "INSERT INTO weights VALUES $weights" : ''));
	return;
}

sub call {
	my ($problem, $table, $list, $arguments) = @_;
	my $vertices = $problem eq 'maximal_independent_set' ? '' : ", vertices => '$list'";
	return "mr_$problem('$table'$vertices, " . ($arguments // 'effort => 1') . ')';
}

sub report {
	my (@call) = @_;
	my %run;

	$db->run('SELECT count(*) FROM ' . call(@call));
	@run{qw(objective bound ratio scans)} = split /[|]/, $db->value('SELECT objective, bound, ratio, scans FROM mr_last_run');
	return \%run;
}

my ($COVER, $SET, $HEAVY_SET) = my @PROBLEMS = qw(vertex_cover maximal_independent_set weighted_independent_set);
my $CHOSEN = "SELECT string_agg(vertex::text, ' ' ORDER BY vertex) FROM";
my $CALL = call($HEAVY_SET, 'edges', 'weights');

load('1-2 1-3 1-4 1-5 4-5 5-6 6-7 6-8 6-9 7-8', (map { $_ => 1 } 1 .. 10), 1 => 100, 6 => 100);
is($db->value("$CHOSEN $CALL"), '1 6 10', 'the precious vertices are kept');
is($db->value('SELECT problem, method, objective, bound, ratio, guarantee FROM mr_last_run'),
	'weighted_independent_set|greedy|201|201|1|8', '... and reported');
is($db->value("$CHOSEN mr_weighted_independent_set_as(NULL::text, 'edges', 'weights')"), '1 10 6', '... by the twin too');

load('0-2 3-2 4-6 2-6 5-3 0-5 0-6 1-5', 0 => 63, 1 => 100, 2 => 1e12, 3 => 4, 4 => 34, 5 => 50, 6 => 1e12);
is(report($COVER, 'edges', 'weights')->{objective}, 1e12 + 117, 'light vertices count beside heavy ones');

load('1-1 1-2 2-1 3-4 5-6', 1 => 5, 2 => 4, 3 => 0, 4 => -2, 5 => -1, 6 => 1, 7 => 0, 8 => 2);
is($db->value("$CHOSEN " . call($HEAVY_SET, 'edges', 'weights', "effort => $_")), '1 6 8',
	"effort $_ ignores loops, and takes nothing worthless") for 0, 1;
load('');
is($db->value("SELECT count(*) FROM $CALL"), 0, 'no rows');
like($db->error("SELECT * FROM mr_weighted_independent_set('edges', NULL)"), qr/22004.*vertices/, 'vertices are required');
for my $fault ([ 'missing', 1 => 1 ], map { [ $_, 1 => 1, 27 => $_ ] } 'NULL', "'NaN'", '1e251') {
	load('1-27', @{$fault}[ 1 .. $#{$fault} ]);
	like($db->error("SELECT * FROM $CALL"), qr/ERROR: +22.*27/s, "a weight that is $fault->[0] is an error that names its id");
}

# The weight of the best set among the vertices in a mask: its lowest vertex is in, or is not.
sub heaviest {
	my ($graph, $among) = @_;
	return 0 if $among == 0;
	return $graph->{known}{$among} //= do {
		my $v = length(sprintf '%b', $among & -$among) - 1;
		my $rest = $among & ($among - 1);
		max(heaviest($graph, $rest), $graph->{weight}[$v] + heaviest($graph, $rest & ~$graph->{near}[$v]));
	};
}

# The same for a cover, which beside a heavy vertex no subtraction would give.
sub lightest {
	my ($graph, $among) = @_;
	return 0 if $among == 0;
	return $graph->{known}{$among} //= do {
		my $v = length(sprintf '%b', $among & -$among) - 1;
		my $rest = $among & ($among - 1);
		my $near = $rest & $graph->{near}[$v];
		my $instead = sum0 map { $graph->{weight}[$_] } grep { $near >> $_ & 1 } $v .. $#{ $graph->{weight} };
		min($graph->{weight}[$v] + lightest($graph, $rest), $instead + lightest($graph, $rest & ~$near));
	};
}

# Loads a graph with no isolated vertex, and returns each problem's optimum.
sub random_graph {
	my ($n, $density, $draw) = @_;
	my @weight = map { $draw->() } 1 .. $n;
	my @near = (0) x $n;
	my @pairs;

	for my $u (0 .. $n - 1) {
		for my $v (grep { $_ == $u + 1 || rand() < $density } $u + 1 .. $n - 1) {
			$near[$u] |= 1 << $v;
			push @pairs, rand() < 0.5 ? "$u-$v" : "$v-$u";
		}
	}
	load("@pairs", map { $_ => sprintf "'%.17g'", $weight[$_] } 0 .. $n - 1);
	my ($size, $best) = map { heaviest({ near => \@near, weight => $_ }, (1 << $n) - 1) } [ (1) x $n ], \@weight;
	return ($COVER => lightest({ near => \@near, weight => \@weight }, (1 << $n) - 1), $SET => $size, $HEAVY_SET => $best);
}

my @DRAWS = (
	sub { 1 },
	sub { 1 + int rand 50 },
	sub { 1 + rand },
	sub { 2**-1074 * (1 + int rand 9) },
	sub { 10**(rand(550) - 300) },
	sub { (1 + int rand 50) * (rand() < 0.2 ? 1e240 : 1) },
	sub { 10**rand 9 });

my (@inexact, @false, $unproven);
for my $trial (1 .. $ENV{TRIALS} // 28) {
	my $is_tiny = $trial % 2;
	my %best = random_graph($is_tiny ? 30 : 36 + int rand 4, 0.08 + rand 0.5, $DRAWS[ $trial % @DRAWS ]);

	for my $problem (@PROBLEMS) {
		my $run = report($problem, 'edges', 'weights', 'mu => ' . $trial % 3 / 2);
		my $excess = ($run->{bound} / $best{$problem} - 1) * ($problem eq $COVER ? 1 : -1);

		push @inexact, "$problem $trial" if $is_tiny && (abs($run->{objective} / $best{$problem} - 1) > 1e-12 || $run->{ratio} != 1);
		push @inexact, "$problem $trial" if abs($run->{objective} / $best{$problem} - 1) > 1e-3;
		push @false, "$problem $trial" if $excess > 1e-12;
		$unproven++ if $run->{ratio} > 1;
	}
}
is("@inexact", '', 'at every scale, small input is all but solved, and up to 30 vertices proven');
is("@false", '', '... its bounds are true');
cmp_ok($unproven, '>', 12, '... and the larger were left to the search');

$db->run(<<'SQL');
CREATE TABLE spread AS SELECT * FROM random_weights(6000, 200);
CREATE TABLE sparse AS SELECT source, target FROM random_edges(1200, 5000);
CREATE TABLE crowded AS SELECT source, target FROM random_edges(4000, 85000);
CREATE TABLE grid AS SELECT i AS source, i + step AS target FROM generate_series(0, 4899) AS i, unnest('{1,70}'::int[]) AS step
	WHERE i + step < 4900 AND (step > 1 OR i % 70 < 69);
CREATE TABLE pentagons AS SELECT i AS source, i / 5 * 5 + (i + 1) % 5 AS target FROM generate_series(0, 999) AS i;

-- 30 cliques of 15, with random edges between them that spare one vertex of each.
CREATE TABLE planted AS SELECT u AS source, v AS target FROM generate_series(0, 449) AS u, generate_series(0, u - 1) AS v
	WHERE u / 15 = v / 15 OR chance(u / 15 * 30 + v / 15, 5) < 0.5 AND chance(u * 450 + v, 6) < 0.28 AND u % 15 + v % 15 > 0;

-- Bids pay about 100 an item.  The first eight share out the 200 items, and pay more than any other.
CREATE TABLE wanted AS SELECT i % 8 AS bid, i AS item FROM generate_series(0, 199) AS i
	UNION SELECT bid, pick(bid * 100 + i, 7, 200) FROM generate_series(8, 399) AS bid, generate_series(1, 15) AS i;
CREATE TABLE bids AS SELECT bid AS id, count(*) * CASE WHEN bid < 8 THEN 101 ELSE 100 - pick(bid, 8, 9) END AS weight
	FROM wanted GROUP BY bid;
CREATE TABLE clashes AS SELECT DISTINCT a.bid AS source, b.bid AS target FROM wanted AS a JOIN wanted AS b USING (item);
ANALYZE;
SQL

is(verified($db, "'$SET', 'planted'")->{objective}, 30, '... finds a set planted in a dense graph');
is(verified($db, "'$HEAVY_SET', 'clashes', list => 'bids'")->{objective}, 20_200, '... finds the best bids');
is(join(' ', @{ verified($db, "'$SET', 'pentagons'") }{qw(objective ratio)}), '400 1', '... proves small components');
is(verified($db, "'$COVER', 'grid', list => 'spread'")->{ratio}, 1, '... proves a bipartite graph');
$db->run('SET mrapprox.keep_certificate = on');
is(verified($db, "'$COVER', 'grid', list => 'spread'")->{ratio}, 1, '... as its certificate does');
is(verified($db, "'$COVER', 'pentagons'")->{bound}, 500, '... which cannot prove an odd cycle');
$db->run('SET mrapprox.keep_certificate = off');

my $rounds = verified($db, "'$HEAVY_SET', 'crowded', 'effort => 0, mu => 0', list => 'spread'");
cmp_ok($rounds->{rounds}, '>', 2, '... in several rounds');
cmp_ok($rounds->{bound}, '>=', report($HEAVY_SET, 'crowded', 'spread')->{objective}, '... with a bound above the refined answer');

for my $problem (@PROBLEMS) {
	my @gains = map { report($problem, 'sparse', 'spread', "effort => $_")->{objective} * ($problem eq $COVER ? -1 : 1) } 0 .. 3;

	is("@gains", join(' ', sort { $a <=> $b } @gains), "$problem: effort only helps");
	cmp_ok($gains[-1], '>', $gains[1], '... and does help');
}

# In a part of its own, or tied to the rest by a vertex that any good cover takes.
sub cover_beside {
	my ($table, $heavy, $pairs) = @_;

	$db->run("CREATE OR REPLACE VIEW widened AS TABLE $table UNION ALL VALUES $pairs;"
		  . "CREATE OR REPLACE VIEW tilted AS TABLE spread UNION ALL VALUES (-1, $heavy), (-2, $heavy), (-3, 1)");
	return $db->value('SELECT sum(weight) FROM ' . call($COVER, 'widened', 'tilted') . ' WHERE vertex >= 0');
}

my $alone = report($COVER, 'sparse', 'spread')->{objective};
for my $heavy (qw(1e8 1e15)) {
	cmp_ok(cover_beside('sparse', $heavy, $_), '<=', 1.005 * $alone, "a weight of $heavy at $_ does not spoil the rest")
	  for '(-1, -2)', '(-1, -2), (-1, -3), (-2, 7), (-3, 8)';
}

$db->run("SET work_mem = '64kB'; SET mrapprox.max_memory = '1900kB'");
for my $problem (@PROBLEMS) {
	my $list = $problem eq $SET ? '' : ", list => 'spread'";
	my @runs = map { $_ == 1 ? verified($db, "'$problem', 'crowded'$list") : report($problem, 'crowded', 'spread', "effort => $_") } 0 .. 2;
	my @gains = map { $_->{objective} * ($problem eq $COVER ? -1 : 1) } @runs;

	ok($gains[0] < $gains[1] && $gains[1] <= $gains[2], "... between the two floors, effort helps: @gains");
	cmp_ok($runs[1]{scans}, '>', $runs[0]{scans} + 3, '... in one kernel after another');
}

$db->run('RESET mrapprox.max_memory');
my $plain = $db->digest('SELECT * FROM ' . call($COVER, 'crowded', 'spread'));
$alone = $db->value('SELECT objective FROM mr_last_run');
cmp_ok(cover_beside('crowded', '1e15', '(-1, -2)'), '<=', 1.005 * $alone, 'a heavy weight does not spoil the kernels');
$db->run('SET mrapprox.keep_certificate = on');
verified($db, "'$COVER', 'crowded', list => 'spread'");
is($db->digest('TABLE answer'), $plain, '... and the certificate does not change the answer');
done_testing();
