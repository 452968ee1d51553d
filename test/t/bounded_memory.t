#!/usr/bin/perl
# Inputs far larger than the budget: checked in SQL, with their certificates, and
# compared with what the same call gives when everything fits.
use strict;
use warnings;

use POSIX qw(ceil);
use Test::More;

use Calls qw(verified use_workers);
use Server;

my ($N, $M) = (2000, 200_000);
my $db = Server->new->prepared;
$db->run(<<"SQL");
CREATE TABLE uniform AS SELECT * FROM random_edges($N, $M);
CREATE TABLE hubs AS SELECT floor(chance(i, 1) ^ 3 * $N)::bigint AS source, pick(i, 2, $N) AS target, chance(i, 3) AS weight
	FROM generate_series(1, $M) AS i;
CREATE TABLE product AS SELECT source, target, (1 + chance(source, 5)) * (1 + chance(target, 5)) AS weight FROM uniform;
CREATE TABLE spread AS SELECT source, target, 10 ^ (400 * weight - 200) AS weight FROM uniform;
CREATE TABLE members AS SELECT pick(i, 1, 800) AS set_id, pick(i, 2, 800) AS element FROM generate_series(1, $M) AS i;
CREATE TABLE weights AS SELECT * FROM random_weights($N, 200);
CREATE TABLE spread_weights AS SELECT id, CASE WHEN id % 97 > 0 THEN 10 ^ (2 * weight - 200) ELSE 0 END AS weight FROM weights;
CREATE TABLE capacities AS SELECT id, (ARRAY[0, 1, 2, 5, 100000])[1 + id % 4 + (id % 200 = 3)::int] AS capacity FROM weights;
ANALYZE;
SQL
use_workers($db, 2);

sub compare_with_plenty {
	my ($call, $tolerance) = @_;

	$db->run("SET work_mem = '256MB'");
	my $plenty = $db->verify($call);
	$db->run("SET work_mem = '64kB'");
	my $tight = verified($db, $call);
	my $quotient = $tight->{objective} / $plenty->{objective};

	cmp_ok($call =~ /cover|coloring/ ? $quotient : 1 / $quotient, '<=', $tolerance, '... near the answer with plenty');
	cmp_ok($tight->{memory_budget}, '<', $M * 16, '... in less memory than the rows take');
	return $tight;
}

$db->run("SET work_mem = '64kB'");
for my $graph (qw(uniform hubs product spread)) {
	my $paper = verified($db, "'weighted_matching', '$graph', 'effort => 0'");
	cmp_ok($paper->{rounds}, '>', 1, '... in several rounds');
	cmp_ok($paper->{workers}, '>', 0, '... with workers');
	cmp_ok($paper->{memory_budget}, '<=', 128 * $N + 2**20, '... within the floor');

	my $refined = verified($db, "'weighted_matching', '$graph'");
	cmp_ok($refined->{ratio}, '<=', 1.01, '... proven within 1%');
	cmp_ok($refined->{memory_budget}, '<=', 320 * $N + 2**20, '... within the floor');
}
verified($db, "'weighted_matching', 'product', bipartite => true");
verified($db, "'b_matching', 'hubs', '$_', 'capacities', b => 2") for 'effort => 0', '';
verified($db, "'b_matching', 'uniform', '', 'capacities', true, 40");
compare_with_plenty("'b_matching', 'product', b => 3", 1.01);
compare_with_plenty("'vertex_cover', 'uniform', list => 'weights'", 1.03);
compare_with_plenty("'vertex_cover', 'hubs', list => 'spread_weights'", 1.03);
compare_with_plenty("'maximal_independent_set', 'uniform'", 1.15);
compare_with_plenty("'maximal_clique', 'hubs'", 1.25);
compare_with_plenty("'vertex_coloring', 'uniform'", 1.25);
compare_with_plenty("'edge_coloring', 'uniform'", 1.15);
compare_with_plenty("'edge_coloring', 'hubs', bipartite => true", 1.15);
for my $method (qw(greedy local_ratio)) {
	compare_with_plenty("'set_cover', 'members', 'method => ''$method''', 'weights'", 1.05);
	verified($db, "'set_cover', 'members', 'method => ''$method'', effort => $_', 'spread_weights'") for 0, 1;
}
verified($db, "'set_cover', 'members', 'method => ''local_ratio'''");

# With m = n^(1+c), the paper takes about c / mu rounds, and log n at mu = 0.
$db->run("SET work_mem = '64MB'");
my $c = log($M) / log($N) - 1;
for my $problem (qw(weighted_matching vertex_cover maximal_independent_set maximal_clique)) {
	my @rounds;
	for my $mu (0, 0.1, 0.3, 1) {
		my $run = verified($db, "'$problem', 'uniform', 'mu => $mu, effort => 0'");
		push @rounds, $run->{rounds};
		cmp_ok($run->{rounds}, '<=', $mu ? ceil($c / $mu) : log($N) / log(2), '... in the rounds of the paper');
		cmp_ok($db->value('SELECT max(rows_sampled) FROM mr_last_rounds'), '<=', 2 * $N**(1 + $mu), '... and its space');
	}
	cmp_ok($rounds[0], '>', $rounds[-1], "$problem: a smaller mu takes more rounds");
}
for my $problem (qw(vertex_coloring edge_coloring)) {
	my ($many, $one) = map { verified($db, "'$problem', 'uniform', 'mu => $_, effort => 0'") } 0, 1;
	cmp_ok($many->{objective}, '>', $one->{objective}, '... more groups take more colours');
	is($many->{scans}, 2, '... but no more scans');
}
done_testing();
