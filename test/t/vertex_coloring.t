#!/usr/bin/perl
# Cliques and vertex colourings: exact when tiny, strong when hard, and better with effort and memory.
use strict;
use warnings;

use List::Util qw(any max uniq);
use Test::More;

use Calls qw(verified);
use Exact;
use Server;

my $db = Server->new->prepared;
$db->run(<<'SQL');
CREATE FUNCTION pairs(n int) RETURNS TABLE (source int, target int) LANGUAGE sql IMMUTABLE
	AS 'SELECT i, j FROM generate_series(0, n - 1) AS i, generate_series(0, i - 1) AS j';
CREATE FUNCTION random_graph(n int, density float8, stream int) RETURNS TABLE (source int, target int) LANGUAGE sql IMMUTABLE
	AS 'SELECT * FROM pairs(n) WHERE chance(source * n + target, stream) < density';
CREATE TABLE tiny (source int, target int);
SQL

sub result {
	my ($problem, $table, $arguments) = @_;
	$db->run("SELECT count(*) FROM mr_$problem('$table', $arguments)");
	return split /[|]/, $db->value('SELECT objective, bound FROM mr_last_run');
}

# Backtracking, on the vertex with the most colours beside it.
sub can_color {
	my ($beside, $colors, %color) = @_;
	my ($next, @taken);

	for my $v (grep { !$color{$_} } 0 .. $#{$beside}) {
		my @seen = uniq map { $color{$_} // () } @{ $beside->[$v] };
		($next, @taken) = ($v, @seen) if !defined $next || @seen > @taken;
	}
	return 1 if !defined $next;
	my %is_taken = map { ($_ => 1) } @taken;
	my $highest = max(0, values %color);
	return any { !$is_taken{$_} && $_ <= $colors && can_color($beside, $colors, %color, $next => $_) } 1 .. $highest + 1;
}

sub is_solved_exactly {
	my ($n, $density, $stream) = @_;
	$db->run("TRUNCATE tiny; INSERT INTO tiny SELECT * FROM random_graph($n, $density, $stream)");
	my @edges = map { [ split /[|]/ ] } $db->rows('SELECT target, source FROM tiny');
	my %color = map { split /[|]/ } $db->rows("SELECT * FROM mr_vertex_coloring('tiny')");
	my $colors = max values %color;
	my @beside = map { [] } 1 .. $n;

	return 0 if $db->value('SELECT bound FROM mr_last_run') != $colors || any { $color{ $_->[0] } == $color{ $_->[1] } } @edges;
	for my $edge (@edges) {
		push @{ $beside[ $edge->[$_] ] }, $edge->[ 1 - $_ ] for 0, 1;
	}
	my $largest = Exact::clique($n, \@edges);
	return !can_color(\@beside, $colors - 1) && !any { $_ != $largest } result('maximal_clique', 'tiny', 'effort => 1');
}

is_deeply([ grep { !is_solved_exactly(19 + $_ % 12, 0.2 + $_ % 5 / 10, $_) } 1 .. 36 ], [], 'random graphs of up to 30 vertices');

# Each needs more colours than its largest clique has vertices.
for my $case (
	[ 'six pentagons, all joined', 30, 'source / 5 <> target / 5 OR source - target IN (1, 4)', 12, 18 ],
	[ 'four complements of heptagons, all joined', 28, 'source / 7 <> target / 7 OR source - target NOT IN (1, 6)', 12, 16 ],
	[ 'a pentagon of cliques', 30, 'source / 6 - target / 6 IN (0, 1, 4)', 12, 15 ],
	[ 'a heptagon of cliques', 28, 'source / 4 - target / 4 IN (0, 1, 6)', 8, 10 ]) {
	my ($name, $n, $rule, $clique, $colors) = @{$case};

	$db->run("TRUNCATE tiny; INSERT INTO tiny SELECT * FROM pairs($n) WHERE $rule");
	is_deeply([ @{ verified($db, "'maximal_clique', 'tiny'") }{qw(objective ratio)} ], [ $clique, 1 ], "... $name");
	is_deeply([ @{ verified($db, "'vertex_coloring', 'tiny'") }{qw(objective ratio)} ], [ $colors, 1 ], '... and its colours');
}

for my $problem (qw(maximal_clique vertex_coloring)) {
	is($db->error("BEGIN; SET LOCAL temp_file_limit = 0; SELECT * FROM mr_$problem('tiny'); END"), '', "a tiny $problem makes no file");
}

$db->run(<<'SQL');
-- The clique's members have fewer neighbours than the rest, so a search by degree passes them by.
CREATE TABLE camouflaged AS SELECT * FROM pairs(480)
	WHERE source < 24 OR chance(source * 480 + target, 1) < CASE WHEN target < 24 THEN 0.52 ELSE 0.6 END;
CREATE TABLE flat AS SELECT * FROM random_graph(600, 0.52, 2) WHERE source % 30 <> target % 30;
CREATE TABLE interval_like AS SELECT * FROM pairs(300)
	WHERE point(chance(source, 1), chance(source, 2)) <-> point(chance(target, 1), chance(target, 2)) < 0.4;
CREATE TABLE half AS SELECT * FROM random_graph(130, 0.5, 3);
CREATE TABLE crowded AS SELECT source, target FROM random_edges(2500, 200000);
CREATE TABLE wide AS SELECT source, target FROM random_edges(20000, 150000);
SET client_min_messages = warning;
SQL
is(verified($db, "'maximal_clique', 'camouflaged'")->{objective}, 24, '... finds a clique of low degrees');
$db->run("SET work_mem = '64kB'");
my $from_matrix = verified($db, "'maximal_clique', 'camouflaged'");
ok($from_matrix->{objective} == 24 && $from_matrix->{scans} <= 6, '... also where only a bit matrix holds the edges');
$db->run('RESET work_mem');
is(verified($db, "'vertex_coloring', 'flat'")->{objective}, 30, '... finds the hidden classes of a dense graph');
is_deeply([ result('vertex_coloring', 'interval_like', 'effort => 1') ], [ result('maximal_clique', 'interval_like', 'effort => 1') ],
	'a colouring of points in a plane meets the largest clique, which is its bound');

for my $case ([qw(vertex_coloring half 4MB)], [qw(vertex_coloring crowded 64kB)], [qw(maximal_clique half 4MB)], [qw(maximal_clique crowded 64kB)]) {
	my ($problem, $table, $memory) = @{$case};

	$db->run("SET work_mem = '$memory'");
	for my $seed ($table eq 'half' ? (1, 2) : 1) {
		my @sizes = map { (result($problem, $table, "effort => $_, seed => $seed"))[0] } 0 .. 3;
		my @rising = $problem =~ /clique/ ? @sizes : reverse @sizes;

		ok("@rising" eq join(' ', sort { $a <=> $b } @rising) && $rising[0] < $rising[-1], "$problem of $table by effort: @sizes");
	}
}

$db->run('RESET client_min_messages; SET mrapprox.hints = on');
for my $problem (qw(maximal_clique vertex_coloring)) {
	my $call = "SELECT count(*) FROM mr_$problem('crowded')";
	my ($enough) = $db->error("SET work_mem = '64kB'; $call") =~ /tighter bound, set work_mem to ('\w+')/;

	is($db->error("SET work_mem = $enough; $call"), '', "$problem asks for $enough, and that is enough");
}

# The floors of efforts 0 and 1 are 3.5 MB and 7.2 MB.
$db->run("SET mrapprox.hints = off; SET work_mem = '64kB'; SET mrapprox.max_memory = '3600kB'");
for my $problem (qw(maximal_clique vertex_coloring)) {
	my ($plain) = result($problem, 'wide', 'effort => 0');
	my $run = verified($db, "'$problem', 'wide'");

	is($run->{memory_budget}, 3600 * 1024, '... between the floors');
	cmp_ok($run->{objective}, $problem =~ /clique/ ? '>' : '<', $plain, '... and still refined');
}
done_testing();
