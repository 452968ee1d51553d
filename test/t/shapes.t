#!/usr/bin/perl
# Graphs and set systems of extreme shapes.
use strict;
use warnings;

use Test::More;

use Calls qw(graph_problems verified use_workers);
use Server;

my $db = Server->new->prepared;
$db->run(<<'SQL');
CREATE TABLE star AS SELECT 0 AS source, i AS target FROM generate_series(1, 3000) AS i;
CREATE TABLE path AS SELECT i AS source, i + 1 AS target FROM generate_series(1, 999) AS i;
CREATE TABLE complete AS SELECT i AS source, j AS target FROM generate_series(1, 400) AS i, generate_series(1, i - 1) AS j;
CREATE TABLE loops AS SELECT i AS source, i AS target FROM generate_series(1, 50) AS i;
CREATE TABLE repeated AS SELECT 1 AS source, 2 AS target FROM generate_series(1, 150000) UNION ALL SELECT * FROM path LIMIT 150005;
CREATE TABLE empty (source int, target int);
CREATE TABLE biclique AS SELECT i AS source, j AS target FROM generate_series(1, 150) AS i, generate_series(1, 150) AS j;
CREATE TABLE planted AS SELECT source, target FROM random_edges(2000, 200000)
	UNION ALL SELECT i * 50, j * 50 FROM generate_series(1, 25) AS i, generate_series(1, i - 1) AS j;
CREATE TABLE hub AS SELECT 0 AS source, i AS target FROM generate_series(1, 1000000) AS i;
CREATE TABLE hubs AS SELECT i AS source, j AS target FROM generate_series(-25, -1) AS i, generate_series(1, 6000) AS j;
ANALYZE;
SET work_mem = '64kB';
SQL

# The optima, in the order of graph_problems(), with b = 2.
my %optima = (
	star => [ 1, 2, 1, 3000, 2, 2, 3000 ],
	path => [ 500, 999, 500, 500, 2, 2, 2 ],
	complete => [ 200, 400, 399, 1, 400, 400, undef ],
	loops => [ 0, 0, 50, 50, 1, 1, 0 ],
	repeated => [ 3, 5, 3, 3, 2, 2, 2 ],
	hubs => [ 25, 50, 25, 6000, 2, 2, undef ],
	empty => [ 0, 0, 0, 0, 0, 0, 0 ]);

for my $graph (sort keys %optima) {
	my @optima = @{ $optima{$graph} };
	for my $problem (graph_problems()) {
		my $capacity = $problem eq 'b_matching' ? 2 : 1;
		my $optimum = shift @optima;

		verified($db, "'$problem', '$graph', 'mu => 0, effort => 0', b => $capacity");
		my $run = verified($db, "'$problem', '$graph', b => $capacity");
		cmp_ok(abs($run->{objective} - $optimum), '<=', int($optimum / 100), '... the best, or within 1%') if defined $optimum;
	}
}
is(verified($db, "'maximal_clique', 'planted'")->{objective}, 25, '... finds a planted clique, though the graph does not fit');

$db->run('CREATE TABLE near_ties AS SELECT i % 300 AS set_id, i / 300 AS element FROM generate_series(0, 89999) AS i;'
	  . 'CREATE TABLE near_weights AS SELECT id, 1.5 + weight * 1e-12 AS weight FROM random_weights(300, 1000)');
is(verified($db, "'set_cover', 'near_ties', 'epsilon => 1e-15, effort => 0', 'near_weights'")->{result_rows}, 1,
	'... ends, though the ratios differ by less than they are ranked to');

$db->run("SET work_mem = '64MB'");
is(verified($db, "'edge_coloring', 'biclique', bipartite => true")->{objective}, 150, '... exactly the degree');
cmp_ok(verified($db, "'edge_coloring', 'complete'")->{objective}, '<=', 400, '... at most one more than the degree');

# A million neighbours: the answers are too plain to need the full checks.
my %on_hub = (
	"weighted_matching('hub')" => 1,
	"b_matching('hub', 500000)" => 500_000,
	"vertex_cover('hub')" => 1,
	"maximal_independent_set('hub')" => 1_000_000,
	"maximal_clique('hub')" => 2,
	"vertex_coloring('hub')" => 2,
	"edge_coloring('hub')" => 1_000_000);
for my $call (sort keys %on_hub) {
	$db->run("SELECT count(*) FROM mr_$call");
	is($db->value('SELECT objective, peak_memory <= memory_budget FROM mr_last_run'), "$on_hub{$call}|t", $call);
}

# Two uuids with one key at seed 0: their second halves cancel the difference of their first.
sub mix {
	my ($x) = @_;
	use integer;
	for my $step ([ 30, -4_658_895_280_553_007_687 ], [ 27, -7_723_592_293_110_705_685 ], [ 31, 1 ]) {
		$x = ($x ^ ($x >> $step->[0] & (1 << 64 - $step->[0]) - 1)) * $step->[1];
	}
	return $x;
}
my @uuids = do {
	use integer;
	my $golden = -7_046_029_254_386_353_131;
	map { unpack 'H*', pack 'q2', $_, mix(mix(mix($golden)) + 16 * $golden ^ $_) } 1, 2;
};
$db->run("CREATE TABLE twins AS SELECT '$uuids[0]'::uuid AS source, '$uuids[1]'::uuid AS target");
my $twins = verified($db, "'weighted_matching', 'twins', 'effort => 0'");
is("$twins->{vertices} $twins->{result_rows} $twins->{scans}", '2 1 2', '... ids that collide stay apart, for one more scan');
done_testing();
